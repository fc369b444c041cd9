//! Dates and times, as rules count them, as messages write them and as spreadsheets number them.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};

pub(crate) const SECONDS_PER_DAY: u32 = 24 * 60 * 60;

/// The day from which spreadsheets count, for dates from March 1900 on.
const DAY_ZERO: Date = date(1899, 12, 30);

/// The number of 29 February 1900, which only spreadsheets have.
const FALSE_LEAP_DAY: u32 = 60;

/// Calendar days, negative if `until` is the earlier.
pub(crate) fn days_between(from: Date, until: Date) -> i64 {
    from.duration_until(until).as_hours() / 24
}

/// `Mon 2027-01-04`.
pub(crate) fn name_date(date: Date) -> String {
    date.strftime("%a %Y-%m-%d").to_string()
}

/// `Mon 2027-01-04 08:00`.
pub(crate) fn name_moment(moment: DateTime) -> String {
    moment.strftime("%a %Y-%m-%d %H:%M").to_string()
}

/// `08:05`, for so many minutes from midnight.
pub(crate) fn name_minute(minute: u32) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

/// The date that a spreadsheet's day number stands for. Old Mac workbooks count from 1904.
pub(crate) fn from_serial(days: u32, is_1904: bool) -> Option<Date> {
    let day_zero = match days {
        _ if is_1904 => date(1904, 1, 1),
        ..FALSE_LEAP_DAY => date(1899, 12, 31),
        FALSE_LEAP_DAY => return None,
        _ => DAY_ZERO,
    };
    day_zero.checked_add(SignedDuration::from_hours(24 * i64::from(days))).ok()
}

/// A spreadsheet's number for a date from March 1900 on.
pub(crate) fn to_serial(date: Date) -> i64 {
    days_between(DAY_ZERO, date)
}

/// The Monday of the week that holds `date`.
pub(crate) fn monday_of(date: Date) -> Date {
    date - jiff::Span::new().days(date.weekday().to_monday_zero_offset())
}
