//! One real evening, decided by the code that the simulation runs.

use fractio_solver::Status;
use hashbrown::HashMap;

use super::ledger::{Answer, Ledger};
use super::policies::{self, Desk, Evening};
use super::requests;
use crate::booking::TRIVIAL_BOUND;
use crate::clinic::{self, Clinic, Depth, LeftOut, Outcome, Schedule, Solution};
use crate::simulation::Policy;
use crate::simulation::timetable::MEMORY;
use crate::{InputError, InternalError, Search, SolveError};

/// A policy that can book a clinic's batch.
#[derive(Clone, Copy, Debug)]
pub struct Tonight(Policy);

impl Tonight {
    /// Fails for the policies that need a scenario's rates and costs.
    pub fn new(policy: Policy) -> Result<Self, InputError> {
        policy.admit(policies::lacks).map(|()| Self(policy))
    }

    /// Books what the policy would on the evening before the clinic's first day.
    ///
    /// The listed courses that are booked already are the past that it learns from. Those that it holds for a
    /// later evening are left out of the schedule, and so are any that cannot be booked: a
    /// [`Review`](crate::clinic::Review) lists both with their reasons. Nothing is planned again, whatever the
    /// clinic says, and the bound is the trivial one.
    pub fn solve(self, clinic: &Clinic, search: Search) -> Result<Outcome, SolveError> {
        let clinic = &clinic.clone().replanning(false).allowing_partial(true);
        let oldest = clinic.courses.iter().filter_map(|course| course.requested).min();
        let today = oldest.map_or(0, |date| -clinic.calendar.day_of(date)).clamp(0, MEMORY as i64) as usize;
        let mut requests = requests::of(clinic, today);
        requests.iter_mut().for_each(|request| request.admitted = request.admitted.min(today));
        let open = clinic.open_courses();
        let waiting: Vec<usize> =
            (0..requests.len()).filter(|&at| open.contains(&requests[at].course.id)).collect();

        let cancellation = search.cancellation.clone();
        let evening =
            Evening { today, department: &Ledger::new(clinic), requests: &requests, waiting: &waiting };
        let decisions =
            policies::build(self.0, Desk { search, depth: Depth::BestTimes }, None).decide(&evening)?;
        if decisions.is_empty() && !waiting.is_empty() && cancellation.is_cancelled() {
            return Ok(Outcome::new(None, TRIVIAL_BOUND));
        }

        let answers: HashMap<usize, Answer> = decisions.into_iter().collect();
        let booked =
            waiting.iter().filter_map(|position| answers.get(position)).flat_map(Answer::appointments);
        let schedule = Schedule::new(booked.cloned().collect::<Vec<_>>());
        let report = clinic::check(clinic, &schedule);
        if let Some(breach) = report.breaches.first() {
            return Err(InternalError::invalid_schedule(breach).into());
        }
        let left_out = |(position, request): (usize, &requests::Request)| {
            let (course, patient) = (request.course.id.clone(), request.course.patient.clone());
            match answers.get(&position) {
                Some(Answer::Appointments(_)) => None,
                Some(Answer::Impossible(left_out)) => Some(left_out.clone()),
                None => {
                    let reason = format!("the policy {} holds course {course} for a later evening", self.0);
                    Some(LeftOut { course, patient, reason, is_held: true })
                }
            }
        };
        let schedule = schedule.leaving_out(clinic, evening.queue().filter_map(left_out).collect());
        let best = Solution::new(schedule, report.terms, report.terms.objective(clinic.weights()));
        Ok(Outcome { status: Status::Feasible, best: Some(best), bound: Some(TRIVIAL_BOUND), conflict: None })
    }
}
