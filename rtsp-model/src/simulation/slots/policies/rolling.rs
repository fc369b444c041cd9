//! Rolling re-optimisation with placeholders (Frimodig et al. 2023).
//!
//! Each evening all waiting courses are booked afresh, beside placeholders for the urgent arrivals to come.
//! Urgent courses and those that start soon are then fixed, and the others wait for the next evening.

use hashbrown::HashMap;

use super::{Decisions, Evening};
use crate::SolveError;
use crate::simulation::day_loop::{Day, Policy};
use crate::simulation::effort::Effort;
use crate::simulation::slots::arrivals::repeated;
use crate::simulation::slots::batch::{Batch, Candidate, Tariff};
use crate::simulation::slots::data::{Booking, DAYS_PER_WEEK, Place, Request};
use crate::simulation::slots::diary::Diary;
use crate::simulation::slots::room::Room;
use crate::simulation::timetable::{NOTICE, PLACEHOLDER_WEEKS};

const WORK: u64 = 10_000_000;

/// A routine course weighs more if its target is at most this many working days away.
const SOON: usize = 10;

pub(super) struct Rolling {
    effort: Effort,
    /// By position: where last evening's plan had the courses that it did not fix.
    pencilled: HashMap<usize, Place>,
}

/// Waiting, by the study's weights for its three priorities.
struct WeightedWait;

impl Tariff for WeightedWait {
    fn start_cost(&self, &Candidate { request, earliest, .. }: &Candidate, start: Day) -> i64 {
        let weight = match request.due.saturating_sub(request.admitted) {
            _ if request.is_urgent => 10,
            ..=SOON => 3,
            _ => 1,
        };
        weight * (start - earliest) as i64
    }
}

impl Rolling {
    pub(super) fn new(effort: Effort) -> Self {
        Self { effort, pencilled: HashMap::new() }
    }
}

impl Policy<Diary<'_>> for Rolling {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        if evening.waiting.is_empty() {
            return Ok(Vec::new());
        }
        let (diary, placeholders) = (evening.department, placeholders(evening));
        let real = evening.queue().map(|(position, request)| (Some(position), request));
        let mut courses: Vec<_> = real.chain(placeholders.iter().map(|request| (None, request))).collect();
        courses.sort_by_key(|(_, request)| !request.is_urgent);

        // Urgent courses get their places first, and the pencilled ones keep theirs where they still fit.
        let mut room = Room::free(diary);
        let candidate = |&(position, request): &(Option<usize>, _)| {
            let (request, earliest): (&Request, _) = (request, diary.earliest(request));
            let hint = if request.is_urgent {
                Some(room.first_fit(request, earliest)).inspect(|&place| room.take(request, place))
            } else {
                position.and_then(|position| self.pencilled.get(&position).copied())
            };
            Candidate { request, earliest, hint }
        };
        let candidates: Vec<Candidate> = courses.iter().map(candidate).collect();
        let places = Batch::new(&Room::free(diary), &candidates, &WeightedWait)?.solve(self.effort, WORK)?;

        self.pencilled.clear();
        let mut decisions = Vec::new();
        for (&(position, request), place) in courses.iter().zip(places) {
            match position {
                Some(position) if request.is_urgent || place.start <= diary.first_day() + NOTICE => {
                    decisions.push((position, Booking::Start(place)));
                }
                Some(position) => _ = self.pencilled.insert(position, place),
                None => {}
            }
        }
        Ok(decisions)
    }
}

/// The urgent arrivals of the last weeks, as if they came again from tomorrow on.
fn placeholders(evening: &Evening) -> Vec<Request> {
    let ahead = PLACEHOLDER_WEEKS * DAYS_PER_WEEK;
    let known = ahead.min(evening.today + 1);
    let urgent = evening.recent(known).iter().filter(|request| request.is_urgent);
    let mut placeholders = Vec::new();
    for model in urgent {
        let days = (model.admitted + known..=evening.today + ahead).step_by(known);
        placeholders.extend(days.map(|day| repeated(model, day, &evening.department.setting.facility)));
    }
    placeholders.sort_by_key(|request| request.admitted);
    placeholders
}
