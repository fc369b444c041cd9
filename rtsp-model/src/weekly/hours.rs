//! When a patient's sessions could take place, whoever else is treated.

use std::ops::Range;

use super::{Patient, Problem};
use crate::times;

pub(super) struct Hours<'a> {
    problem: &'a Problem,
    /// By linac and day, both from 0.
    open: Vec<Vec<Vec<Range<i64>>>>,
}

impl<'a> Hours<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let week = |linac| (1..=problem.days()).map(|day| problem.open_minutes(linac, day)).collect();
        Self { problem, open: (1..=problem.linacs).map(week).collect() }
    }

    /// Each linac that the patient may have, with each set of days on which every session has some open time.
    pub(super) fn plans_of(&self, patient: &Patient) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let problem = self.problem;
        let linacs =
            patient.linacs.iter().filter(|&&linac| patient.current.is_none_or(|current| current == linac));
        let days_from =
            |first| (first..=problem.days()).step_by(patient.spacing).take(patient.sessions).collect();
        let plans = linacs
            .flat_map(move |&linac| (1..=patient.latest_start).map(move |first| (linac, days_from(first))));
        plans.filter(|(linac, days): &(usize, Vec<usize>)| {
            days.iter().all(|&day| self.timed(patient, *linac, day).starts().next().is_some())
        })
    }

    /// A session in slots.
    pub(super) fn timed(&self, patient: &Patient, linac: usize, day: usize) -> times::Session {
        let problem = self.problem;
        let slots = |minutes: i64| minutes / problem.slot_minutes;
        let staffed = &problem.staffed[day - 1];
        let allowed = match patient.needs_doctor {
            true => *staffed.start()..staffed.end() + patient.minutes,
            false => 0..problem.day_minutes(),
        };
        let open = self.open[linac - 1][day - 1].iter();
        times::Session {
            track: linac * problem.days() + day,
            length: slots(patient.minutes),
            open: open
                .map(|open| slots(open.start.max(allowed.start))..slots(open.end.min(allowed.end)))
                .collect(),
            preferred: Some(slots(*patient.window.start())..=slots(*patient.window.end())),
            ..times::Session::default()
        }
    }
}
