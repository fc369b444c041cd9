//! The ways in which dates and times are written, before it is known what they mean.

use jiff::civil::Weekday;

use crate::dates::SECONDS_PER_DAY;
use crate::input::names::bare_number;

/// In English, Dutch, French and German. Three letters or more stand for the only month that they begin.
const MONTHS: [&[&str]; 12] = [
    &["january", "januari", "janvier"],
    &["february", "februari", "février", "fevrier"],
    &["march", "maart", "mrt", "mars", "märz", "mrz"],
    &["april", "avril"],
    &["may", "mei", "mai"],
    &["june", "juni", "juin"],
    &["july", "juli", "juillet"],
    &["augustus", "août", "aout"],
    &["september", "septembre"],
    &["october", "oktober", "octobre"],
    &["november", "novembre"],
    &["december", "décembre", "dezember"],
];

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The words of `the 4th of January at 8:00` that say nothing.
const FILLERS: [&str; 7] = ["the", "st", "nd", "rd", "th", "of", "at"];

const RANGE_MARKS: [&str; 7] = ["..", "to", "until", "–", "—", "-", "/"];

/// No date is longer. Parsing tries many splits, so it must not start on a long note.
const MAX_LENGTH: usize = 80;

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Written {
    pub(super) day: Option<Day>,
    /// From midnight, up to 24:00.
    pub(super) seconds: Option<u32>,
    /// Seconds east of Greenwich. Only a date with a time has one.
    pub(super) offset: Option<i32>,
}

/// A year below 100 was written with two digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Day {
    Known {
        year: u32,
        month: u32,
        day: u32,
    },
    /// A day and a month, in one order or the other.
    Numeric {
        first: u32,
        second: u32,
        year: u32,
        has_dots: bool,
    },
    /// A spreadsheet's day number.
    Serial(u32),
}

impl Written {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if text.len() > MAX_LENGTH {
            return None;
        }
        let both = |date: &str, time: &str| Some(Self { day: Some(day(date)?), ..clock(time)? });
        serial(text)
            // Without a date, `08:00-12:00` is a range and not an offset.
            .or_else(|| clock(text).filter(|time| time.offset.is_none()))
            .or_else(|| Some(Self { day: Some(day(text)?), ..Self::default() }))
            .or_else(|| {
                text.match_indices(|c: char| c == 'T' || c.is_whitespace()).find_map(|(at, mark)| {
                    let time = &text[at + mark.len()..];
                    let is_range =
                        mark != "T" && time.split_once('-').is_some_and(|(from, _)| from.trim().len() <= 5);
                    both(&text[..at], time).filter(|_| !is_range)
                })
            })
            .or_else(|| {
                bare_number(text).and_then(|_| text.split_at_checked(8)).and_then(|(d, t)| both(d, t))
            })
    }

    /// Both ends of a range that starts on a date, such as `2027-01-12 08:00-12:00`.
    pub(super) fn parse_range(text: &str) -> Option<(Self, Self)> {
        split_range(text, |from, to| {
            let ends = (Self::parse(from).filter(|from| from.day.is_some())?, Self::parse(to)?);
            let on_one_day = ends.0.seconds.zip(ends.1.seconds).filter(|_| ends.1.day.is_none());
            let is_unclear = on_one_day.is_some_and(|(a, b)| may_share_pm((from, a / 60), (to, b / 60)));
            (!is_unclear).then_some(ends)
        })
    }
}

/// Splits `text` at the first dash, or the like, at which `read` accepts both sides.
pub(crate) fn split_range<'a, T>(text: &'a str, read: impl Fn(&'a str, &'a str) -> Option<T>) -> Option<T> {
    let mut splits = RANGE_MARKS.iter().flat_map(|&mark| text.match_indices(mark));
    if text.len() > 2 * MAX_LENGTH {
        return None;
    }
    splits.find_map(|(at, mark)| read(text[..at].trim(), text[at + mark.len()..].trim()))
}

/// Whether a range such as `1:00-5:00 PM` could begin at night or in the afternoon. Each end comes with its minute.
pub(crate) fn may_share_pm((from, first): (&str, u32), (until, last): (&str, u32)) -> bool {
    let letters = |text: &str| text.to_ascii_lowercase().replace('.', "");
    letters(until).ends_with("pm") && !letters(from).ends_with('m') && first + 12 * 60 < last
}

/// The day of the week that a word names or begins, with two letters or more.
pub(crate) fn weekday(word: &str) -> Option<Weekday> {
    let word = word.trim_end_matches('.').to_ascii_lowercase();
    let fits = |name: &&str| name.starts_with(&word) || word.strip_suffix('s') == Some(name);
    let position = WEEKDAYS.iter().position(fits).filter(|_| word.len() >= 2)?;
    Some(Weekday::Monday.wrapping_add(position as i64))
}

pub(super) fn month(word: &str) -> Option<u32> {
    let word = Some(word).filter(|word| word.starts_with(char::is_alphabetic))?.to_lowercase();
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| names.iter().any(|name| name.starts_with(&word)));
    let (number, _) = months.next()?;
    (word.len() >= 3 && months.next().is_none()).then_some(number)
}

/// A spreadsheet's number of days, of which a part is a time. Few decimals may be left, so it counts minutes.
fn serial(text: &str) -> Option<Written> {
    let (days, decimals) =
        text.split_once(['.', ',']).map_or((text, None), |(days, rest)| (days, Some(rest)));
    let day = match days {
        "0" if decimals.is_some() => None,
        _ if days.len() == 5 => Some(Day::Serial(days.parse().ok().filter(|&days| days >= 20_000)?)),
        _ => return None,
    };
    let Some(decimals) = decimals else { return Some(Written { day, ..Written::default() }) };
    let part: f64 = bare_number(decimals).and(format!("0.{decimals}").parse().ok())?;
    Some(Written { day, seconds: Some(60 * (part * 1440.0).round() as u32), offset: None })
}

fn day(text: &str) -> Option<Day> {
    #[derive(Clone, Copy)]
    enum Part {
        /// Its value and its digits.
        Number(u32, usize),
        Month(u32),
    }
    use Part::{Month, Number};

    let (mut parts, mut count) = ([Month(0); 3], 0);
    let mut rest = Rest(text);
    loop {
        rest.take(|c| matches!(c, '-' | '/' | '.' | ',') || c.is_whitespace());
        let part = match (rest.digits(), rest.0.is_empty()) {
            ("", true) => break,
            ("", false) => match rest.take(char::is_alphabetic) {
                word if FILLERS.iter().any(|filler| word.eq_ignore_ascii_case(filler)) => continue,
                word if weekday(word).is_some() => continue,
                word => Month(month(word)?),
            },
            (digits, _) => Number(digits.parse().ok()?, digits.len()),
        };
        *parts.get_mut(count)? = part;
        count += 1;
    }
    match parts[..count] {
        // `Jan 18-22` is five days, and not one in 2022.
        [Month(_), Number(..), Number(_, 2)] if text.matches(['-', '/']).count() == 1 => None,
        [Number(year @ 100.., 4), Number(month, 1..=2) | Month(month), Number(day, 1..=2)]
        | [Number(day, 1..=2), Month(month), Number(year, 2 | 4)]
        | [Month(month), Number(day, 1..=2), Number(year, 2 | 4)] => Some(Day::Known { year, month, day }),
        [Number(first, 1..=2), Number(second, 1..=2), Number(year, 2 | 4)] => Some(Day::Numeric {
            first,
            second,
            year,
            has_dots: !text.contains(['/', '-']) && text.contains('.'),
        }),
        [Number(all @ 1_000_000.., 8)] => {
            Some(Day::Known { year: all / 10_000, month: all / 100 % 100, day: all % 100 })
        }
        _ => None,
    }
}

/// A time such as `08:30`, `8.30`, `8h30`, `0830`, `8:30 AM` or `08:30:00.000+01:00`.
fn clock(text: &str) -> Option<Written> {
    let number = |digits: &str| digits.parse::<u32>().ok();
    let mut rest = Rest(text.trim());
    let digits = rest.digits();
    let (mut hour, minute, second) = match digits.len() {
        4 | 6 => (number(&digits[..2])?, number(&digits[2..4]), number(&digits[4..])),
        1 | 2 if rest.skip(":") || rest.skip(".") => {
            let minute = rest.pair()?;
            (number(digits)?, Some(minute), if rest.skip(":") { Some(rest.pair()?) } else { None })
        }
        1 | 2 if rest.skip("h") || rest.skip("u") => {
            (number(digits)?, Some(if rest.0.is_empty() { 0 } else { rest.pair()? }), None)
        }
        1 | 2 => (number(digits)?, None, None),
        _ => return None,
    };
    if second.is_some() && (rest.skip(".") || rest.skip(",") || rest.skip(":")) {
        rest.digits();
    }

    rest.take(char::is_whitespace);
    let halves = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
    match halves.into_iter().find(|(mark, _)| rest.skip(mark)) {
        Some((_, noon)) if hour <= 12 => hour = hour % 12 + noon,
        None if minute.is_some() => {}
        _ => return None,
    }
    let (minute, second) = (minute.unwrap_or(0), second.unwrap_or(0));
    let seconds = 3600 * hour + 60 * minute + second;
    if minute >= 60 || second >= 60 || seconds > SECONDS_PER_DAY {
        return None;
    }
    let offset = if rest.0.is_empty() { None } else { Some(offset(rest.0)?) };
    Some(Written { day: None, seconds: Some(seconds), offset })
}

/// An offset such as `Z`, `UTC`, `+01:00`, `-0500` or `+01:00[Europe/Brussels]`.
fn offset(text: &str) -> Option<i32> {
    let mut rest = Rest(text.split('[').next()?.trim());
    if (rest.skip("Z") || rest.skip("UTC") || rest.skip("GMT")) && rest.0.is_empty() {
        return Some(0);
    }
    let sign = [("+", 1), ("-", -1)].into_iter().find(|(mark, _)| rest.skip(mark))?.1;
    let hours = rest.pair().filter(|&hours| hours <= 14)?;
    rest.skip(":");
    let minutes = if rest.0.is_empty() {
        0
    } else {
        rest.pair().filter(|minutes| matches!(minutes, 0 | 15 | 30 | 45))?
    };
    rest.0.is_empty().then_some(sign * (3600 * hours + 60 * minutes) as i32)
}

/// The text that has not been read yet.
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !belongs(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|c| c.is_ascii_digit())
    }

    /// A number of two digits.
    fn pair(&mut self) -> Option<u32> {
        let (pair, rest) = self.0.split_at_checked(2)?;
        self.0 = rest;
        bare_number(pair)?.parse().ok()
    }

    /// Moves past `mark`, in upper or lower case, if it comes next.
    fn skip(&mut self, mark: &str) -> bool {
        let found = self.0.split_at_checked(mark.len()).filter(|(start, _)| start.eq_ignore_ascii_case(mark));
        found.map(|(_, rest)| self.0 = rest).is_some()
    }
}
