//! Dates and times, as rules count them and as messages write them.

use jiff::civil::{Date, DateTime};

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
