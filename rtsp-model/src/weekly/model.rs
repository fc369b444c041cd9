//! A week as a timetable with choices.
//!
//! A patient has a session for each linac and day that could be used, and chooses a linac and a first
//! day. That plan says which of the sessions take place.

use std::collections::BTreeMap;
use std::ops::Range;

use fractio_solver::{Model, Solution};

use super::hours::Hours;
use super::{Problem, Schedule, Session};
use crate::times::{self, Choices, Quota, TimeModel, TimeWeights, Timetable};

pub(super) struct WeeklyModel<'a> {
    problem: &'a Problem,
    times: TimeModel,
    /// Those of the timetable, without their times.
    sessions: Vec<Session>,
}

impl<'a> WeeklyModel<'a> {
    /// `hints` holds all sessions of some patients, who keep every rule among themselves.
    pub(super) fn new(problem: &'a Problem, hints: &Schedule) -> Self {
        let key = |session: &Session| (session.patient, session.linac, session.day);
        let hints: BTreeMap<_, _> =
            hints.sessions().iter().map(|own| (key(own), own.start / problem.slot_minutes)).collect();
        let weights = TimeWeights { outside: problem.slot_minutes, ..TimeWeights::default() };
        let (mut timetable, mut sessions) = (Timetable { weights, ..Timetable::default() }, Vec::new());
        let hours = Hours::new(problem);
        let (mut choices, mut beginnings) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());

        for (number, patient) in (1..).zip(&problem.patients) {
            let (mut plans, mut own) = (Vec::new(), BTreeMap::new());
            for (linac, days) in hours.plans_of(patient) {
                if patient.current.is_none() {
                    beginnings.entry((linac, days[0])).or_default().push((choices.len(), plans.len()));
                }
                let mut add = |day| {
                    let hint = hints.get(&(number, linac, day)).copied();
                    timetable.sessions.push(times::Session { hint, ..hours.timed(patient, linac, day) });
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
