//! The kinds of value that a clinic's files hold, each in the spellings that people use.

use std::ops::RangeInclusive;

use jiff::civil::{Time, Weekday};

use crate::InputError;
use crate::booking::{Eligibility, Pattern};
use crate::clinic::calendar::{Hours, MINUTES_PER_DAY, Weekdays};
use crate::clinic::data::Doctor;
use crate::clinic::limits;
use crate::input::Cell;
use crate::input::dates::{self, DateOrder, may_share_pm, minute_of_day, split_range};
use crate::input::limits::Limit;
use crate::input::names::is_same_word;

const MAX_FRACTIONS: u32 = 200;

/// No wait that a clinic plans for is longer.
const MAX_DAYS: u32 = 366;

type Parsed<T> = Result<T, InputError>;

pub(super) fn id(cell: Cell) -> Parsed<String> {
    no_longer_than(limits::ID, cell)?.id()
}

pub(super) fn appointment_id(cell: Cell) -> Parsed<String> {
    no_longer_than(limits::APPOINTMENT_ID, cell)?.id()
}

pub(super) fn name(cell: Cell<'_>) -> Parsed<&str> {
    no_longer_than(limits::ID, cell)?.text()
}

fn no_longer_than(limit: Limit, cell: Cell<'_>) -> Parsed<Cell<'_>> {
    limit.check(cell.text()?.chars().count()).map(|()| cell).map_err(|error| cell.locate(error))
}

pub(super) fn fractions(cell: Cell) -> Parsed<u32> {
    cell.within(1..=MAX_FRACTIONS)
}

pub(super) fn days(cell: Cell) -> Parsed<u32> {
    without_unit(cell, &["days", "day"]).within(0..=MAX_DAYS)
}

pub(super) fn per_week(cell: Cell) -> Parsed<u32> {
    cell.within(0..=14)
}

/// A length of time such as `12`, `12 min` or `0:12`. It may be 0.
pub(super) fn minutes(cell: Cell) -> Parsed<u32> {
    // `12:00` is more likely minutes and seconds than a fraction of twelve hours.
    let as_clock = || minute_of_day(cell.as_str()).filter(|&minutes| minutes < 4 * 60);
    match cell.as_str().contains(':').then(as_clock).flatten() {
        Some(minutes) => Ok(minutes),
        None => without_unit(cell, &["minutes", "mins", "min.", "min", "'"]).within(0..=MINUTES_PER_DAY),
    }
}

pub(super) fn positive_minutes(cell: Cell) -> Parsed<u32> {
    match minutes(cell)? {
        0 => Err(cell.invalid(format!("write a whole number from 1 to {MINUTES_PER_DAY}"))),
        minutes => Ok(minutes),
    }
}

fn without_unit<'a>(cell: Cell<'a>, units: &[&str]) -> Cell<'a> {
    let number = units.iter().find_map(|unit| cell.as_str().strip_suffix(unit)).map(|text| cell.part(text));
    number.filter(|number| number.decimal().is_some()).unwrap_or(cell)
}

/// Treatment days between two courses: `2`, `"1-3"` or `[1, 3]`.
pub(super) fn gap(cell: Cell) -> Parsed<RangeInclusive<u32>> {
    let day = |cell: Cell| cell.within(1..=MAX_DAYS).ok();
    let ends = match cell.entries()[..] {
        [least, most] => day(least).zip(day(most)),
        [only] => day(only).map(|days| (days, days)).or_else(|| {
            split_range(only.as_str(), |least, most| day(only.part(least)).zip(day(only.part(most))))
        }),
        _ => None,
    };
    let gap = ends.map(|(least, most)| least..=most).filter(|gap| !gap.is_empty());
    gap.ok_or_else(|| cell.invalid("write treatment days from 1 on, as in 2 or \"1 to 3\""))
}

pub(super) fn date_order(cell: Cell) -> Parsed<DateOrder> {
    cell.one_of(&[
        (DateOrder::DayFirst, &["day-first", "dmy", "dd/mm/yyyy"]),
        (DateOrder::MonthFirst, &["month-first", "mdy", "mm/dd/yyyy"]),
    ])
}

pub(super) fn pattern(cell: Cell) -> Parsed<Pattern> {
    cell.one_of(&[
        (Pattern::Daily, &["daily", "every day", "once a day", "once daily", "qd", "od"]),
        (
            Pattern::EveryOtherDay,
            &["every other day", "alternate days", "alternating", "every second day", "eod", "qod"],
        ),
        (Pattern::Weekly, &["weekly", "every week", "once a week", "once weekly", "qw"]),
        (Pattern::TwiceDaily, &["twice daily", "twice a day", "twice per day", "bid", "bd"]),
    ])
}

pub(super) fn doctor(cell: Cell) -> Parsed<Doctor> {
    cell.one_of(&[
        (Doctor::First, &["first", "first fraction"]),
        (Doctor::Always, &["always", "every fraction", "all", "true", "yes", "y", "1"]),
        (Doctor::Never, &["never", "none", "false", "no", "n", "0"]),
    ])
}

pub(super) fn eligibility(cell: Cell) -> Parsed<Eligibility> {
    let words: &[(_, &[_])] = &[
        (Eligibility::Preferred, &["preferred", "yes", "true", "x"]),
        (Eligibility::Allowed, &["allowed"]),
        (Eligibility::Forbidden, &["forbidden", "no", "false"]),
    ];
    let meaning = match cell.integer() {
        Ok(1) => Some(Eligibility::Preferred),
        Ok(0) => Some(Eligibility::Allowed),
        Ok(-1) => Some(Eligibility::Forbidden),
        _ => cell.one_of(words).ok(),
    };
    meaning.ok_or_else(|| cell.invalid("write 1 for preferred, 0 for allowed or -1 for forbidden"))
}

/// Part of a day, such as `08:00-12:00`.
pub(super) fn hours(cell: Cell) -> Parsed<Hours> {
    let ends = split_range(cell.as_str(), |from, until| {
        let ends = minute_of_day(from).zip(minute_of_day(until));
        ends.filter(|&(first, last)| !may_share_pm((from, first), (until, last)))
    });
    match ends.ok_or_else(|| cell.invalid("write hours such as \"08:00-12:00\""))? {
        (from @ 1..MINUTES_PER_DAY, 0) => Ok(from..MINUTES_PER_DAY),
        (from, until) if from < until => Ok(from..until),
        _ => {
            Err(cell.refuse("does not end after it starts", "use the 24-hour clock, and stay within one day"))
        }
    }
}

/// Starting times: hours, `after 14:00` or `before 10:00`.
pub(super) fn times(cell: Cell) -> Parsed<RangeInclusive<Time>> {
    let text = cell.as_str().to_lowercase();
    let bound =
        |words: [&str; 2]| words.iter().find_map(|word| minute_of_day(text.strip_prefix(word)?.trim()));
    let hours = match (bound(["after", "from"]), bound(["before", "until"])) {
        (Some(from), _) => from..MINUTES_PER_DAY,
        (_, Some(until)) => 0..until,
        _ => hours(cell).map_err(|error| error.or("write \"after 14:00\" or \"before 10:00\""))?,
    };
    let time = |minute: u32| {
        let minute = minute.min(MINUTES_PER_DAY - 1);
        Time::constant((minute / 60) as i8, (minute % 60) as i8, 0, 0)
    };
    Ok(time(hours.start)..=time(hours.end))
}

/// Days of the week, such as `["mon", "tue"]`, `mon-thu` or `Mon, Wed, Fri`.
pub(super) fn weekdays(cell: Cell) -> Parsed<Weekdays> {
    let mut days = Vec::new();
    for item in cell.items() {
        let remedy = "write days of the week, as in \"mon\" or \"mon-thu\"";
        days.extend(weekdays_in(item.as_str()).ok_or_else(|| item.invalid(remedy))?);
    }
    if days.is_empty() {
        return Err(cell.refuse("names no day", "name at least one, or leave it out"));
    }
    Ok(days.into_iter().collect())
}

fn weekdays_in(text: &str) -> Option<Vec<Weekday>> {
    let through = |first: Weekday, last: Weekday| {
        (0..=last.since(first)).map(|days| first.wrapping_add(days)).collect::<Vec<_>>()
    };
    if ["any", "all", "daily", "every day"].iter().any(|word| is_same_word(word, text)) {
        return Some(through(Weekday::Monday, Weekday::Sunday));
    }
    if is_same_word("weekdays", text) {
        return Some(through(Weekday::Monday, Weekday::Friday));
    }
    // Between days of the week, a slash makes a list and not a range.
    let listed: Option<Vec<_>> = text
        .split(|c: char| c == '/' || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .map(dates::weekday)
        .collect();
    listed.or_else(|| {
        split_range(text, |first, last| Some(through(dates::weekday(first)?, dates::weekday(last)?)))
    })
}

/// Days of the week, hours or both, such as `mon-thu 09:00-12:00`. What is left out means all.
pub(super) fn weekly_hours(cell: Cell) -> Parsed<(Weekdays, Hours)> {
    let text = cell.text()?;
    let (days, times) = text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(text.len()));
    match (days.is_empty(), times.is_empty()) {
        (true, _) => Ok((Weekdays::ALL, hours(cell)?)),
        (false, true) => Ok((weekdays(cell)?, 0..MINUTES_PER_DAY)),
        (false, false) => Ok((weekdays(cell.part(days))?, hours(cell.part(times))?)),
    }
}
