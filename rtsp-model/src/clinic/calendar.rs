//! Treatment days and opening hours.

use std::collections::BTreeSet;
use std::ops::Range;

use jiff::civil::{Date, Time, Weekday};

use crate::dates::days_between;

/// Part of a day, in minutes from midnight. It may end at 24:00.
pub(crate) type Hours = Range<u32>;

pub(crate) const MINUTES_PER_DAY: u32 = 24 * 60;

/// The minutes from midnight, rounded down.
pub(crate) fn minute_of(time: Time) -> u32 {
    60 * time.hour() as u32 + time.minute() as u32
}

/// A set of days of the week.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Weekdays(u8);

impl Weekdays {
    pub(crate) const ALL: Self = Self(0b111_1111);
    pub(crate) const MONDAY_TO_FRIDAY: Self = Self(0b1_1111);

    pub(crate) fn contains(self, day: Weekday) -> bool {
        self.0 >> day.to_monday_zero_offset() & 1 == 1
    }

    pub(crate) fn len(self) -> u32 {
        self.0.count_ones()
    }
}

impl FromIterator<Weekday> for Weekdays {
    fn from_iter<I: IntoIterator<Item = Weekday>>(days: I) -> Self {
        Self(days.into_iter().fold(0, |set, day| set | 1 << day.to_monday_zero_offset()))
    }
}

/// When the department treats. All dates lie between the years 1900 and 2200, so arithmetic cannot overflow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Calendar {
    /// Day 0 is the first treatment day from this date on.
    pub(crate) first_day: Date,
    /// Not empty.
    pub(crate) treatment_days: Weekdays,
    pub(crate) holidays: BTreeSet<Date>,
    /// At least one, in order and without overlap.
    pub(crate) windows: Vec<Hours>,
}

impl Calendar {
    pub(crate) fn is_treatment_day(&self, date: Date) -> bool {
        self.treatment_days.contains(date.weekday()) && !self.holidays.contains(&date)
    }

    /// The treatment days from `date` on.
    pub(crate) fn days_from(&self, date: Date) -> impl Iterator<Item = Date> {
        std::iter::successors(Some(date), |date| date.tomorrow().ok())
            .filter(|&date| self.is_treatment_day(date))
    }

    /// The first treatment day that can be booked.
    pub(crate) fn day_zero(&self) -> Date {
        self.days_from(self.first_day).next().unwrap_or(self.first_day)
    }

    /// The `days`th treatment day after `date`, or `date` itself for 0.
    pub(crate) fn after(&self, date: Date, days: u32) -> Date {
        let mut later = self.days_from(date).filter(|&later| later > date);
        days.checked_sub(1).and_then(|skipped| later.nth(skipped as usize)).unwrap_or(date)
    }

    /// The number of the first treatment day from `date` on. It is negative before day 0.
    pub(crate) fn day_of(&self, date: Date) -> i64 {
        let (from, until) = (date.min(self.first_day), date.max(self.first_day));
        let days = days_between(from, until);
        let is_open = |offset: &i64| self.treatment_days.contains(from.weekday().wrapping_add(*offset));
        let open =
            days / 7 * i64::from(self.treatment_days.len()) + (0..days % 7).filter(is_open).count() as i64;
        let closed =
            self.holidays.range(from..until).filter(|day| self.treatment_days.contains(day.weekday()));
        (open - closed.count() as i64) * if date < self.first_day { -1 } else { 1 }
    }

    /// The window in which an appointment at this minute starts, or else the nearest.
    pub(crate) fn window_at(&self, minute: u32) -> usize {
        let distance =
            |hours: &Hours| hours.start.saturating_sub(minute) + (minute + 1).saturating_sub(hours.end);
        (0..self.windows.len()).min_by_key(|&window| distance(&self.windows[window])).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn days_are_numbered_across_weekends_and_holidays_in_both_directions() {
        let calendar = Calendar {
            first_day: date(2027, 1, 3),
            treatment_days: Weekdays::MONDAY_TO_FRIDAY,
            holidays: [date(2026, 12, 25), date(2027, 1, 6), date(2027, 1, 9)].into(),
            windows: vec![480..720, 780..1020],
        };
        let earliest = calendar.day_of(date(2026, 12, 14));
        assert_eq!(earliest, -14);
        for (day, date) in (earliest..40).zip(calendar.days_from(date(2026, 12, 14))) {
            assert_eq!(calendar.day_of(date), day, "{date}");
        }
        assert_eq!(calendar.day_of(date(2027, 1, 6)), 2);
        assert_eq!(calendar.after(date(2027, 1, 5), 3), date(2027, 1, 11));
        assert_eq!([0, 719, 740, 770, 1200].map(|minute| calendar.window_at(minute)), [0, 0, 0, 1, 1]);
    }
}
