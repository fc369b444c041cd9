//! First fit and the batches of Pham et al. (2022).

use super::{Decisions, Evening};
use crate::SolveError;
use crate::simulation::day_loop::{Day, Policy};
use crate::simulation::effort::Effort;
use crate::simulation::slots::batch::{Batch, Candidate, Tariff};
use crate::simulation::slots::data::{Booking, DAYS_PER_WEEK, Request};
use crate::simulation::slots::diary::Diary;
use crate::simulation::slots::room::Room;
use crate::simulation::timetable::{Rhythm, Timetable};

/// For each course of a batch.
const WORK: u64 = 200_000;

/// A routine course that is due within this many days may use the reserve.
const PRESSING: usize = 2;

pub(super) struct Timetabled {
    pub(super) timetable: Timetable,
    pub(super) effort: Effort,
}

/// The study's first phase, with each course on one linac.
struct SquaredDelay;

impl Tariff for SquaredDelay {
    fn start_cost(&self, candidate: &Candidate, start: Day) -> i64 {
        let [wait, late] =
            [candidate.request.ready, candidate.request.due].map(|day| start.saturating_sub(day) as i64);
        wait * wait + crate::chum::DayTerms::LATENESS_WEIGHT * late * late
    }
}

impl Timetabled {
    fn earliest(&self, diary: &Diary, request: &Request) -> Day {
        let is_delayed = self.timetable.delays_starts && !request.is_urgent;
        diary.earliest(request).max(if is_delayed { request.admitted.midpoint(request.due) } else { 0 })
    }

    fn first_fit(&self, evening: &Evening) -> Result<Decisions, SolveError> {
        let mut draft = evening.department.draft();
        let book = |(position, request): (usize, &Request)| {
            let room = Room::free(&draft).less_evenly(reserve(evening, &[request]));
            let mut places = room.places(request, self.earliest(&draft, request));
            let place =
                places.find_map(|place| draft.with_time(request, place)).expect("the places never end");
            draft.book(request, place)?;
            Ok((position, Booking::Start(place)))
        };
        evening.queue().map(book).collect()
    }

    /// Books those that may use the reserve, and then on the right days the others.
    fn batches(&self, evening: &Evening) -> Result<Decisions, SolveError> {
        let is_batch_day = self.timetable.rhythm.falls_on([evening.today % DAYS_PER_WEEK].into_iter());
        let due = evening.queue().filter(|(_, request)| is_batch_day || request.is_urgent);
        let (pressing, routine): (Vec<_>, Vec<_>) =
            due.partition(|(_, request)| is_pressing(evening, request));

        let (mut room, mut decisions) = (Room::free(evening.department), Vec::new());
        for batch in [pressing, routine] {
            let requests: Vec<&Request> = batch.iter().map(|&(_, request)| request).collect();
            let candidate = |&request| Candidate {
                request,
                earliest: self.earliest(evening.department, request),
                hint: None,
            };
            let candidates: Vec<Candidate> = requests.iter().map(candidate).collect();
            let model =
                Batch::new(&room.less_evenly(reserve(evening, &requests)), &candidates, &SquaredDelay)?;
            for (&(position, request), place) in
                batch.iter().zip(model.solve(self.effort, WORK * batch.len() as u64)?)
            {
                room.take(request, place);
                decisions.push((position, Booking::Start(place)));
            }
        }
        Ok(decisions)
    }
}

impl Policy<Diary<'_>> for Timetabled {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        if self.timetable.rhythm == Rhythm::OnArrival {
            self.first_fit(evening)
        } else {
            self.batches(evening)
        }
    }
}

fn is_pressing(evening: &Evening, request: &Request) -> bool {
    request.is_urgent || request.due <= evening.today + PRESSING
}

/// The slots of each linac-day that the requests leave free. It never keeps one out of an empty day.
fn reserve(evening: &Evening, requests: &[&Request]) -> u32 {
    let setting = evening.department.setting;
    let wanted = (setting.parameters.reserve * f64::from(setting.facility.slots)).round() as u32;
    let allows = |request: &&Request| {
        if is_pressing(evening, request) { 0 } else { setting.facility.slots - request.largest_session() }
    };
    requests.iter().map(allows).fold(wanted, u32::min)
}
