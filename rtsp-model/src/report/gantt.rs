//! Tasks over time.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Gantt {
    pub(super) lanes: Vec<Lane>,
    /// The names of the sets of bars that belong together, such as jobs.
    pub(super) groups: Vec<String>,
    pub(super) profiles: Vec<Profile>,
}

/// One of several charts, of which the page shows one at a time.
#[derive(Clone, Debug, Serialize)]
pub(super) struct GanttDay {
    pub(super) name: String,
    pub(super) gantt: Gantt,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Lane {
    name: String,
    bars: Vec<Bar>,
    /// These and `overtime` are shaded, as far as the chart reaches.
    closed: Vec<Range<i64>>,
    overtime: Option<Range<i64>>,
}

impl Lane {
    pub(super) fn new(name: String, mut bars: Vec<Bar>) -> Self {
        bars.sort_by_key(|bar| (bar.start, bar.end));
        Self { name, bars, closed: Vec::new(), overtime: None }
    }

    pub(super) fn closed_during(self, periods: impl IntoIterator<Item = Range<i64>>) -> Self {
        Self { closed: periods.into_iter().filter(|period| !period.is_empty()).collect(), ..self }
    }

    pub(super) fn with_overtime(self, period: Range<i64>) -> Self {
        Self { overtime: Some(period).filter(|period| !period.is_empty()), ..self }
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Bar {
    pub(super) name: String,
    /// What is written on it, where there is little room.
    pub(super) label: String,
    pub(super) note: String,
    /// A position in [`Gantt::groups`].
    pub(super) group: Option<usize>,
    pub(super) start: i64,
    pub(super) end: i64,
}

/// The use of a resource over time.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Profile {
    name: String,
    capacity: i64,
    /// Times in order, each with the use from then on.
    steps: Vec<(i64, i64)>,
}

impl Profile {
    /// Sums up the demands of bars.
    pub(super) fn new<'a>(name: String, capacity: i64, uses: impl Iterator<Item = (&'a Bar, i64)>) -> Self {
        let mut changes = BTreeMap::<i64, i64>::new();
        for (bar, demand) in uses {
            *changes.entry(bar.start).or_default() += demand;
            *changes.entry(bar.end).or_default() -= demand;
        }
        let steps =
            changes.into_iter().filter(|&(_, change)| change != 0).scan(0, |level, (time, change)| {
                *level += change;
                Some((time, *level))
            });
        Self { name, capacity, steps: steps.collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_profile_steps_only_where_the_use_changes() {
        let bars = [(0, 4), (2, 6), (4, 5), (3, 3)].map(|(start, end)| Bar { start, end, ..Bar::default() });
        let profile = Profile::new(String::new(), 5, bars.iter().zip([2, 3, 2, 9]));
        assert_eq!(profile.steps, [(0, 2), (2, 5), (5, 3), (6, 0)]);
    }
}
