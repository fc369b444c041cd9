//! The work of a multi-week plan.

use std::collections::BTreeSet;
use std::iter;
use std::ops::RangeInclusive;

use super::department::Job;

pub(super) const MINUTES_PER_DAY: i64 = 24 * 60;

/// Weekdays count from 0 for Monday, as days do.
pub(super) const SATURDAY: i64 = 5;

/// How far a start may be from its week's nominal start at no cost.
pub(super) const TOLERANCE_WITHIN_WEEK: i64 = 30;

/// How far a nominal start may be from that of the week before at no cost.
pub(super) const TOLERANCE_BETWEEN_WEEKS: i64 = 120;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub(super) calendar: Calendar,
    pub(super) therapies: Vec<Therapy>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Calendar {
    pub(super) days: i64,
    pub(super) holidays: BTreeSet<i64>,
    /// Those that are worked.
    pub(super) saturdays: BTreeSet<i64>,
    /// Those on which a therapy may begin.
    pub(super) start_weekdays: BTreeSet<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Therapy {
    pub(super) id: String,
    pub(super) per_week: RangeInclusive<i64>,
    /// The days from one treatment to the next, at least 1.
    pub(super) gap: RangeInclusive<i64>,
    /// In order, each with how often it is repeated. There is at least one.
    pub(super) series: Vec<(Treatment, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Treatment {
    /// Within the calendar.
    pub(super) days: RangeInclusive<i64>,
    pub(super) job: Job,
}

impl Plan {
    pub(super) fn treatments(&self) -> usize {
        self.therapies.iter().map(Therapy::len).sum()
    }
}

impl Calendar {
    /// Monday to Friday, and therapies begin on a Monday or a Tuesday.
    pub(super) fn plain(days: i64) -> Self {
        Self { days, holidays: BTreeSet::new(), saturdays: BTreeSet::new(), start_weekdays: [0, 1].into() }
    }
}

impl Therapy {
    pub(super) fn len(&self) -> usize {
        self.series.iter().map(|(_, count)| count).sum()
    }

    pub(super) fn treatments(&self) -> impl Iterator<Item = &Treatment> {
        self.series.iter().flat_map(|(treatment, count)| iter::repeat_n(treatment, *count))
    }
}
