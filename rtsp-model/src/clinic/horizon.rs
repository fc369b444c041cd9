//! How many treatment days a caseload needs.

use super::caseload::{Case, Caseload};
use super::data::Downtime;
use super::limits::MAX_DAYS;
use crate::booking::Eligibility;

/// The days that the horizon reaches beyond a first schedule, as in the published study.
pub(super) const SPARE_DAYS: usize = 30;

impl Caseload<'_> {
    /// Enough for every promise.
    pub(super) fn promised_days(&self) -> usize {
        let last = self
            .cases
            .iter()
            .filter_map(|case| case.promises.last())
            .map(|promise| promise.start.date())
            .max();
        last.map_or(0, |date| self.clinic.calendar.day_of(date) as usize + 1)
    }

    /// Enough unless the department is much fuller than the batch alone would make it.
    pub(super) fn likely_days(&self) -> usize {
        let mut minutes = vec![0; self.clinic.machines.len()];
        for case in &self.cases {
            let allowed = case.protocol.eligibility.iter().map(|&linac| linac != Eligibility::Forbidden);
            let share =
                case.minutes.iter().sum::<u32>() as usize / allowed.clone().filter(|&is| is).count().max(1);
            minutes
                .iter_mut()
                .zip(allowed)
                .for_each(|(minutes, is_allowed)| *minutes += share * usize::from(is_allowed));
        }
        let open: usize = self.clinic.calendar.windows.iter().map(ExactSizeIterator::len).sum();
        let longest = |is_follower: bool| {
            let cases = self.cases.iter().filter(|case| case.course.follows.is_some() == is_follower);
            cases.map(|case| self.span(case)).max().unwrap_or(0)
        };
        let ready = self.cases.iter().map(|case| self.ready_day(case)).max().unwrap_or(0);
        ready.max(self.promised_days())
            + longest(false)
            + longest(true)
            + minutes.into_iter().max().unwrap_or(0) / open.max(1)
            + SPARE_DAYS
    }

    /// Enough for `cases` to run one after the other, once the last booking, outage and absence is over.
    pub(super) fn ample_days(&self, cases: &[Case<'_>]) -> usize {
        let outages =
            self.clinic.machines.iter().flat_map(|machine| &machine.down).filter_map(
                |downtime| match downtime {
                    Downtime::Once { until, .. } => Some(until.date()),
                    Downtime::Weekly(..) => None,
                },
            );
        let absences = cases.iter().flat_map(|case| &case.course.unavailable).map(|days| *days.end());
        let last = outages.chain(absences).chain(self.occupancy.last_date).max();
        let settled = last.map_or(0, |date| self.clinic.calendar.day_of(date).max(0) as usize);
        let ready = cases.iter().map(|case| self.ready_day(case)).max().unwrap_or(0);
        let closed = self.most_closed_weekdays;
        let spans: usize = cases.iter().map(|case| self.span(case) + closed * case.minutes.len()).sum();
        (settled.max(ready) + spans + SPARE_DAYS).min(MAX_DAYS)
    }

    /// The days that a case takes, with a week to find a start day and the gap before it.
    fn span(&self, case: &Case<'_>) -> usize {
        let (pattern, week) = (case.protocol.pattern, self.clinic.calendar.treatment_days.len() as usize);
        // Weekly downtime may take one day in two.
        let has_weekly_downtime = self
            .clinic
            .machines
            .iter()
            .flat_map(|m| &m.down)
            .any(|down| matches!(down, Downtime::Weekly(..)));
        let spacing = (pattern.spacing() as usize).max(1 + usize::from(has_weekly_downtime)).min(week.max(2));
        let gap = case.course.follows.as_ref().map_or(0, |chain| *chain.gap.start() as usize);
        case.minutes.len().div_ceil(pattern.per_day()) * spacing + week + gap
    }

    fn ready_day(&self, case: &Case<'_>) -> usize {
        let head = case.course.follows.iter().filter_map(|chain| self.booked_of(&chain.course).last());
        let booked = head.chain(case.settled.last()).map(|row| row.start.date());
        self.clinic.calendar.day_of(booked.fold(case.course.ready, Ord::max)).max(0) as usize
    }
}
