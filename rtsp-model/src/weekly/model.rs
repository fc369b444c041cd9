//! A week as a timetable with choices.
//!
//! A patient has a session for each linac and day that could be used, and chooses a linac and a first
//! day. That plan says which of the sessions take place.

use std::collections::BTreeMap;
use std::ops::Range;

use fractio_solver::{Model, Solution};

use super::{Patient, Problem, Schedule, Session};
use crate::times::{self, Choices, Quota, TimeModel, TimeWeights, Timetable};

pub(super) struct WeeklyModel<'a> {
    problem: &'a Problem,
    times: TimeModel,
    /// Those of the timetable, without their times.
    sessions: Vec<Session>,
}

impl<'a> WeeklyModel<'a> {
    /// `hints` is empty, or a valid timetable.
    pub(super) fn new(problem: &'a Problem, hints: &Schedule) -> Self {
        let key = |session: &Session| (session.patient, session.linac, session.day);
        let hints: BTreeMap<_, _> =
            hints.sessions().iter().map(|own| (key(own), own.start / problem.slot_minutes)).collect();
        let weights = TimeWeights { outside: problem.slot_minutes, ..TimeWeights::default() };
        let (mut timetable, mut sessions) = (Timetable { weights, ..Timetable::default() }, Vec::new());
        let (mut choices, mut beginnings) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());

        for (number, patient) in (1..).zip(&problem.patients) {
            let (mut plans, mut own) = (Vec::new(), BTreeMap::new());
            for (linac, days) in plans_of(problem, patient) {
                if patient.current.is_none() {
                    beginnings.entry((linac, days[0])).or_default().push((choices.len(), plans.len()));
                }
                let mut add = |day| {
                    let hint = hints.get(&(number, linac, day)).copied();
                    timetable.sessions.push(times::Session { hint, ..timed(problem, patient, linac, day) });
                    sessions.push(Session::new(number, day, linac, 0));
                    sessions.len() - 1
                };
                plans.push(
                    days.into_iter()
                        .map(|day| *own.entry((linac, day)).or_insert_with(|| add(day)))
                        .collect(),
                );
            }
            choices.push(plans);
        }
        let quotas = beginnings.into_values().map(|plans| Quota { plans, limit: problem.new_per_linac_day });
        let times =
            TimeModel::with_choices(&timetable, &Choices { plans: choices, quotas: quotas.collect() });
        Self { problem, times, sessions }
    }

    pub(super) fn model(&self) -> &Model {
        self.times.model()
    }

    pub(super) fn decode(&self, solution: &Solution) -> Schedule {
        let in_minutes = |(session, slots): (&Session, Option<Range<i64>>)| {
            let (slots, minutes) = (slots?, self.problem.slot_minutes);
            Some(Session { start: slots.start * minutes, end: Some(slots.end * minutes), ..*session })
        };
        self.sessions.iter().zip(self.times.times(solution)).filter_map(in_minutes).collect()
    }
}

/// Each linac that the patient may have, with each set of days on which every session has some open time.
pub(super) fn plans_of(problem: &Problem, patient: &Patient) -> impl Iterator<Item = (usize, Vec<usize>)> {
    let linacs =
        patient.linacs.iter().filter(|&&linac| patient.current.is_none_or(|current| current == linac));
    let days_from =
        |first| (first..=problem.days()).step_by(patient.spacing).take(patient.sessions).collect();
    let plans =
        linacs.flat_map(move |&linac| (1..=patient.latest_start).map(move |first| (linac, days_from(first))));
    plans.filter(|(linac, days): &(usize, Vec<usize>)| {
        days.iter().all(|&day| timed(problem, patient, *linac, day).starts().next().is_some())
    })
}

/// A session in slots.
fn timed(problem: &Problem, patient: &Patient, linac: usize, day: usize) -> times::Session {
    let slots = |minutes: i64| minutes / problem.slot_minutes;
    let staffed = &problem.staffed[day - 1];
    let allowed = match patient.needs_doctor {
        true => *staffed.start()..staffed.end() + patient.minutes,
        false => 0..problem.day_minutes(),
    };
    let open = problem.open_minutes(linac, day).into_iter();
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
