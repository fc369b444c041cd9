//! A clinic's courses in the order in which they become known.

use hashbrown::{HashMap, HashSet};
use jiff::ToSpan;

use crate::clinic::Clinic;
use crate::clinic::data::Course;
use crate::simulation::day_loop::Day;

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub(super) course: Course,
    /// The first evening on which it can be booked.
    pub(super) admitted: Day,
    pub(super) is_urgent: bool,
    /// Whether it has appointments on record, so that the rest of it cannot wait.
    pub(super) is_begun: bool,
    /// The id of the first course of its chain, which may be its own.
    pub(super) chain: String,
}

/// In order of admission and then of request, with no course before one that it follows.
///
/// `first_evening` is the number of the evening before the calendar's first day. A course without a request
/// date is admitted then.
pub(super) fn of(clinic: &Clinic, first_evening: Day) -> Vec<Request> {
    let by_id: HashMap<&str, &Course> =
        clinic.courses.iter().map(|course| (course.id.as_str(), course)).collect();
    let begun: HashSet<&str> =
        clinic.booked.iter().chain(&clinic.cancelled).map(|row| &*row.course).collect();
    let evening = |course: &Course| {
        let day = course.requested.map_or(0, |date| clinic.calendar.day_of(date.saturating_add(1.day())));
        (first_evening as i64 + day).max(0) as Day
    };
    let request = |course: &Course| {
        let head = |course: &&Course| by_id.get(course.follows.as_ref()?.course.as_str()).copied();
        let chain: Vec<&Course> = std::iter::successors(Some(course), head).collect();
        let request = Request {
            course: course.clone(),
            admitted: chain.iter().copied().map(evening).max().unwrap_or(0),
            is_urgent: clinic.urgent.priorities.contains(&course.priority),
            is_begun: begun.contains(&*course.id),
            chain: chain[chain.len() - 1].id.clone(),
        };
        (request, (chain.iter().filter_map(|course| course.requested).max(), chain.len()))
    };
    let mut requests: Vec<_> = clinic.courses.iter().map(request).collect();
    requests.sort_by_key(|(request, turn)| (request.admitted, *turn));
    requests.into_iter().map(|(request, _)| request).collect()
}
