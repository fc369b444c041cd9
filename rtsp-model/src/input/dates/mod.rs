//! Dates and times as people and programs write them.
//!
//! What has one possible meaning is read. What has two, such as `03/04/2027`, is settled by the other
//! dates of its table or by a setting, or else refused.

mod written;

use std::ops::{Range, RangeInclusive};

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{Offset, TimeZone};

use self::written::{Day, Written};
pub(crate) use self::written::{may_share_pm, split_range, weekday};
use super::{Cell, InputError};
use crate::dates::{SECONDS_PER_DAY, from_serial};

pub(crate) const YEARS: RangeInclusive<i16> = 1901..=2199;

/// How far from the present a year of two digits may be. Beyond that, `27-01-04` is more likely year first.
const MAX_SHORT_YEAR_DISTANCE: i16 = 10;

const WRITE_DATE: &str = "write a date such as 2027-01-04";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// What the dates of a table reveal about their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    /// No date depends on it.
    Needless,
    Lacking,
    For(DateOrder),
}

impl Evidence {
    /// The first date that can be read in only one order decides.
    pub(crate) fn gather<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Self {
        // Most cells are a time of day or start with their year, and are not worth parsing twice.
        let may_tell = |cell: &Cell| {
            cell.as_str().len() > "08:00".len() && !cell.as_str().bytes().take(4).all(|b| b.is_ascii_digit())
        };
        let texts = cells.filter(may_tell).flat_map(|cell| cell.items().into_iter().chain([cell]));
        let written = texts.map(|cell| cell.as_str()).flat_map(|text| match Written::parse(text) {
            Some(only) => [Some(only), None],
            None => Written::parse_range(text).map_or([None; 2], |(from, to)| [Some(from), Some(to)]),
        });
        let mut evidence = Self::Needless;
        for day in written.filter_map(|written| written?.day) {
            match day {
                Day::Numeric { first: 13..=31, second: 1..=12, .. } => return Self::For(DateOrder::DayFirst),
                Day::Numeric { first: 1..=12, second: 13..=31, .. } => {
                    return Self::For(DateOrder::MonthFirst);
                }
                Day::Numeric { .. } => evidence = Self::Lacking,
                _ => {}
            }
        }
        evidence
    }
}

/// A date, a time of day or both, on the reader's own clocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    pub(crate) date: Option<Date>,
    /// From midnight, up to 24:00.
    pub(crate) seconds: Option<u32>,
}

/// What it takes to understand the dates of one table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dates {
    pub(crate) order: Option<DateOrder>,
    /// The year that the input is about.
    pub(crate) present: Option<i16>,
    /// Whether day numbers count from 1904.
    pub(crate) is_1904: bool,
    pub(crate) timezone: Option<TimeZone>,
}

impl Dates {
    /// A date. A time of day after it is dropped.
    pub(crate) fn date(&self, cell: Cell) -> Result<Date, InputError> {
        let written =
            Written::parse(cell.as_str()).ok_or_else(|| cell.refuse("is not a date", WRITE_DATE))?;
        self.resolve(written, cell)?.date.ok_or_else(|| cell.refuse("is not a date", WRITE_DATE))
    }

    pub(crate) fn moment(&self, cell: Cell) -> Result<Moment, InputError> {
        let remedy = "write it as in 2027-01-04 08:00, or as 08:00 beside a date";
        self.resolve(Written::parse(cell.as_str()).ok_or_else(|| cell.refuse("is not a time", remedy))?, cell)
    }

    /// A day, a range of days, hours on a day, or the time from one moment to another, if it is any of them.
    pub(crate) fn period(&self, cell: Cell) -> Option<Result<Range<DateTime>, InputError>> {
        let (from, to) = Written::parse_range(cell.as_str()).or_else(|| {
            let is_day = |written: &Written| written.day.is_some() && written.seconds.unwrap_or(0) == 0;
            let day = Written { seconds: None, ..Written::parse(cell.as_str()).filter(is_day)? };
            Some((day, day))
        })?;
        Some(self.resolve(from, cell).and_then(|from| {
            let (to, first) = (self.resolve(to, cell)?, from.date.ok_or_else(|| cell.invalid(WRITE_DATE))?);
            let until = at(to.date.unwrap_or(first), to.seconds.unwrap_or(SECONDS_PER_DAY));
            let period = at(first, from.seconds.unwrap_or(0))..until;
            if period.is_empty() {
                return Err(cell.refuse("does not end after it starts", "put the earlier end first"));
            }
            Ok(period)
        }))
    }

    /// A day or a range of days, with both ends included.
    pub(crate) fn days(&self, cell: Cell) -> Result<RangeInclusive<Date>, InputError> {
        let remedy = "write a day such as 2027-01-04, or whole days such as \"2027-01-04 to 2027-01-08\"";
        let Range { start, end } = self.period(cell).ok_or_else(|| cell.invalid(remedy))??;
        let is_whole = start.time() == Time::midnight() && end.time() == Time::midnight();
        let last = end.date().yesterday().ok().filter(|_| is_whole).ok_or_else(|| cell.invalid(remedy))?;
        Ok(start.date()..=last)
    }

    fn resolve(&self, Written { day, seconds, offset }: Written, cell: Cell) -> Result<Moment, InputError> {
        let date = match day {
            // Databases and spreadsheets put a time that has no date on their day zero.
            Some(Day::Known { year, .. } | Day::Numeric { year, .. })
                if seconds.is_some() && matches!(year, 1899 | 1900 | 1904) =>
            {
                None
            }
            Some(
                Day::Known { year: 1970, month: 1, day: 1 }
                | Day::Numeric { year: 1970, first: 1, second: 1, .. },
            ) if seconds.is_some() => None,
            _ => day.map(|day| self.resolve_day(day, cell)).transpose()?,
        };
        let (Some(date), Some(seconds), Some(offset)) = (date, seconds, offset) else {
            return Ok(Moment { date, seconds });
        };
        let zone = self.timezone.as_ref().ok_or_else(|| {
            let remedy = "add a line such as timezone = \"Europe/Brussels\" at the top of the clinic file";
            cell.error("the time has an offset from UTC, and the clinic has no time zone", remedy)
        })?;
        let instant = Offset::from_seconds(offset).and_then(|offset| offset.to_timestamp(at(date, seconds)));
        let local = zone.to_datetime(instant.map_err(|_| cell.invalid(WRITE_DATE))?);
        let seconds = local.start_of_day().duration_until(local).as_secs() as u32;
        Ok(Moment { date: Some(local.date()), seconds: Some(seconds) })
    }

    fn resolve_day(&self, written: Day, cell: Cell) -> Result<Date, InputError> {
        let build = |year, month: u32, day: u32| -> Result<_, InputError> {
            Ok(Date::new(self.resolve_year(year, cell)?, month as i8, day as i8).ok())
        };
        let date = match written {
            Day::Serial(days) => from_serial(days, self.is_1904),
            Day::Known { year, month, day } => build(year, month, day)?,
            Day::Numeric { first, second, year, has_dots } => {
                // No country puts the month first between dots.
                let order = self.order.or(has_dots.then_some(DateOrder::DayFirst));
                choose(order, build(year, second, first)?, build(year, first, second)?, cell)?
            }
        };
        let date =
            date.ok_or_else(|| cell.refuse("is no day of the calendar", "correct the day or the month"))?;
        if !YEARS.contains(&date.year()) {
            return Err(cell.refuse("is in an unlikely year", "correct the year, or leave the date out"));
        }
        Ok(date)
    }

    fn resolve_year(&self, written: u32, cell: Cell) -> Result<i16, InputError> {
        let year = written as i16 + if written < 100 { 2000 } else { 0 };
        if written < 100
            && self.present.is_some_and(|present| (year - present).abs() > MAX_SHORT_YEAR_DISTANCE)
        {
            return Err(cell.refuse(&format!("would be in {year}"), "write the year with four digits"));
        }
        Ok(year)
    }
}

/// Picks one of the two readings of a date.
fn choose(
    order: Option<DateOrder>,
    day_first: Option<Date>,
    month_first: Option<Date>,
    cell: Cell,
) -> Result<Option<Date>, InputError> {
    const ONE_ORDER: &str =
        "write all dates of the table in one order, and check `date_order` in the clinic file";
    match (order, day_first, month_first) {
        (Some(DateOrder::DayFirst), None, Some(_)) => {
            Err(cell.refuse("has the month first, but this table's dates have the day first", ONE_ORDER))
        }
        (Some(DateOrder::MonthFirst), Some(_), None) => {
            Err(cell.refuse("has the day first, but this table's dates have the month first", ONE_ORDER))
        }
        (Some(DateOrder::MonthFirst), ..) => Ok(month_first),
        (None, Some(one), Some(other)) if one != other => Err(cell.refuse(
            &format!("could be {} or {}", one.strftime("%-d %B"), other.strftime("%-d %B")),
            "add date_order = \"day-first\" or date_order = \"month-first\" at the top of the clinic file",
        )),
        _ => Ok(day_first.or(month_first)),
    }
}

/// The moment so many seconds after the start of a day.
pub(crate) fn at(date: Date, seconds: u32) -> DateTime {
    date.to_datetime(Time::midnight()).saturating_add(SignedDuration::from_secs(seconds.into()))
}

/// Whether a text is how a spreadsheet shows a date, even in short, as in `Jan-80` or `4-Jan`.
pub(crate) fn looks_like_date(text: &str) -> bool {
    let is_short = text.split_once(['-', ' ', '/']).is_some_and(|(a, b)| {
        let is_pair = |month, number: &str| written::month(month).is_some() && number.parse::<u8>().is_ok();
        is_pair(a, b) || is_pair(b, a)
    });
    let is_whole = || text.len() >= 8 && Written::parse(text).is_some_and(|written| written.day.is_some());
    is_short || (text.matches(['-', '/']).count() == 2 && is_whole())
}

/// The minutes from midnight to a time of day, which may be a bare hour.
pub(crate) fn minute_of_day(text: &str) -> Option<u32> {
    let hour = text.parse().ok().filter(|&hour: &u32| hour <= 24 && text.len() <= 2);
    let time = || Written::parse(text).filter(|written| written.day.is_none())?.seconds;
    hour.map(|hour| 60 * hour).or_else(|| Some(time()? / 60))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::toml;

    /// What `read` makes of the text, or its error.
    fn outcome<T: std::fmt::Debug>(text: &str, read: impl Fn(Cell) -> Result<T, InputError>) -> String {
        let document = format!("x = '{text}'");
        let root = toml::parse(&document).unwrap();
        match read(root.get("x").unwrap().cell()) {
            Ok(value) => format!("{value:?}"),
            Err(error) => error.to_string().replace("line 1, column 1 (x): ", ""),
        }
    }

    fn in_brussels(order: Option<DateOrder>) -> Dates {
        Dates { order, present: Some(2027), is_1904: false, timezone: TimeZone::get("Europe/Brussels").ok() }
    }

    #[test]
    fn every_spelling_of_a_moment_means_the_same() {
        let dates = in_brussels(None);
        for text in [
            "2027-01-14T13:30:00",
            "2027-01-14 13:30:00.000",
            "2027/1/14 1:30 PM",
            "14/01/2027 13:30",
            "1/14/27 1:30\u{202f}pm",
            "14.01.2027 13.30",
            "14-JAN-27 13h30",
            "Thursday, January 14th, 2027 at 1:30 p.m.",
            "Jan 14 2027  1:30:00:000PM",
            "14 janv. 2027\u{a0}13:30",
            "20270114T133000",
            "202701141330",
            "46401.5625",
            "46401,56250",
            "2027-01-14T12:30:00Z",
            "2027-01-14T07:30-05:00",
            "2027-01-14 12:30:00 UTC",
            "2027-01-14 14:30:00 +0200",
            "2027-01-14T13:30:00+01:00[Europe/Brussels]",
        ] {
            let expected = "Moment { date: Some(2027-01-14), seconds: Some(48600) }";
            assert_eq!(outcome(text, |cell| dates.moment(cell)), expected, "{text}");
        }
    }

    #[test]
    fn a_time_on_a_day_zero_has_no_date() {
        for text in [
            "1899-12-30 08:00",
            "12/30/1899 8:00 AM",
            "1/0/1900 8:00",
            "1904-01-01 08:00",
            "1970-01-01 08:00",
        ] {
            let expected = "Moment { date: None, seconds: Some(28800) }";
            assert_eq!(outcome(text, |cell| in_brussels(None).moment(cell)), expected, "{text}");
        }
    }

    #[test]
    fn times_of_day_are_read_with_or_without_minutes() {
        let minutes =
            ["8", "0830", "12 AM", "12:05 pm", "24:00", "0.5", "8u", "24:01", "8:60", "13 pm", "8.5"];
        let expected = [480, 510, 0, 725, 1440, 720, 480].map(Some).into_iter().chain([None; 4]);
        assert_eq!(minutes.map(minute_of_day).to_vec(), expected.collect::<Vec<_>>());
    }

    #[test]
    fn what_has_two_meanings_or_none_is_refused() {
        for (order, text, message) in [
            (None, "03/04/2027", "could be 3 April or 4 March"),
            (
                Some(DateOrder::MonthFirst),
                "13/04/2027",
                "has the day first, but this table's dates have the month first",
            ),
            (None, "2027-02-29", "is no day of the calendar"),
            (None, "27-01-04", "would be in 2004"),
            (None, "9999-12-31", "is in an unlikely year"),
            (None, "4-Jan", "is not a time"),
            (None, "08:00-12:00", "is not a time"),
            (None, "2027-01-04 08:00-12:00", "is not a time"),
            (None, "2027-01-04 08:00 EST", "is not a time"),
            (None, "2027-01-04T08:00+01:75", "is not a time"),
        ] {
            assert_eq!(
                outcome(text, |cell| in_brussels(order).moment(cell)),
                format!("\"{text}\" {message}")
            );
        }
    }

    #[test]
    fn one_telling_date_settles_the_order() {
        let evidence = |texts: &[&str]| {
            let document = format!("x = {texts:?}");
            Evidence::gather(toml::parse(&document).unwrap().get("x").unwrap().cell().entries().into_iter())
        };
        assert_eq!(evidence(&["2027-01-04", "08:00", "4 Jan 2027"]), Evidence::Needless);
        assert_eq!(evidence(&["03/04/2027"]), Evidence::Lacking);
        assert_eq!(evidence(&["03/04/2027", "04/13/2027 08:00"]), Evidence::For(DateOrder::MonthFirst));
        assert_eq!(evidence(&["03/04/2027-13/04/2027"]), Evidence::For(DateOrder::DayFirst));
    }

    #[test]
    fn a_range_that_leaves_half_unsaid_is_no_period() {
        let is_period = |text| outcome(text, |cell| Ok(in_brussels(None).period(cell).is_some())) == "true";
        assert_eq!(["Jan 18-22", "Jan 18, 27", "Jan-18-27"].map(is_period), [false, true, true]);
        let hours = ["2027-01-12 1:00-5:00 PM", "2027-01-12 9:00-5:00 PM", "2027-01-12 1:00 AM-5:00 PM"];
        assert_eq!(hours.map(is_period), [false, true, true]);
    }

    #[test]
    fn a_period_includes_its_last_day_but_not_its_last_moment() {
        for (text, period) in [
            ("2027-01-12", "2027-01-12T00:00:00..2027-01-13T00:00:00"),
            ("2027-01-12 - 2027-01-13", "2027-01-12T00:00:00..2027-01-14T00:00:00"),
            ("2 October 2027\u{a0}to\u{a0}3 October 2027", "2027-10-02T00:00:00..2027-10-04T00:00:00"),
            ("2027-01-12 08:00-12:00", "2027-01-12T08:00:00..2027-01-12T12:00:00"),
            ("2027-01-12 14:00 to 2027-01-14 10:00", "2027-01-12T14:00:00..2027-01-14T10:00:00"),
            ("2027-01-12T14:00/2027-01-14", "2027-01-12T14:00:00..2027-01-15T00:00:00"),
        ] {
            assert_eq!(outcome(text, |cell| in_brussels(None).period(cell).unwrap()), period);
        }
    }
}
