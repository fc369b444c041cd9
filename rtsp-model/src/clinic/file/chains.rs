//! Courses that follow others.

use hashbrown::{HashMap, HashSet};
use jiff::civil::Date;

use super::courses::Request;
use super::respell::Spellings;
use crate::clinic::data::{Chain, Course};
use crate::input::{Findings, excerpt, names};

/// Ties each course to the one that it follows. `known` has the ids of all listed and booked courses.
pub(super) fn link(mut requests: Vec<Request>, known: &Spellings, is_complete: bool) -> Vec<Course> {
    for request in &mut requests {
        let Some(id) = request.follows.take() else { continue };
        let found = known.find(&id);
        if found.is_none() && is_complete {
            let cause = format!("the course \"{}\" is neither listed nor booked", excerpt(&id));
            request.record.fault(
                "follows",
                cause,
                "add it or its appointments, or clear this cell if it is over",
            );
        }
        // Some systems mark the head of a chain by letting it follow itself.
        request.follows = found.filter(|&id| id != request.id).map(str::to_owned);
    }
    refuse_circles(&requests);
    let courses = requests.into_iter().filter_map(|Request { course, follows, gap, .. }| {
        Some(Course { follows: follows.map(|course| Chain { course, gap }), ..course? })
    });
    courses.collect()
}

fn refuse_circles(requests: &[Request]) {
    let positions: HashMap<_, _> =
        requests.iter().enumerate().map(|(at, request)| (request.id.as_str(), at)).collect();
    let before = |&at: &usize| positions.get(requests[at].follows.as_deref()?).copied();
    // A walk that meets its own track has gone round. One that meets an earlier track has nothing new to find.
    let mut walked_from = vec![None; requests.len()];
    for start in 0..requests.len() {
        let mut next = Some(start);
        while let Some(at) = next.filter(|&at| walked_from[at].is_none()) {
            walked_from[at] = Some(start);
            next = before(&at);
        }
        let Some(entry) = next.filter(|&at| walked_from[at] == Some(start)) else { continue };
        let circle = std::iter::successors(Some(entry), |at| before(at).filter(|&next| next != entry));
        let ids: Vec<_> = circle.map(|at| &requests[at].id).collect();
        let cause = format!("the courses {} follow each other in a circle", names::list(&ids, "and"));
        requests[entry].record.fault("follows", cause, "clear this cell in the one that comes first");
    }
}

/// Leaves out the courses requested after `date`, and those that follow one that is left out.
pub(super) fn hold_back(mut courses: Vec<Course>, date: Option<Date>, findings: &Findings) -> Vec<Course> {
    let Some(date) = date else { return courses };
    let mut followers = HashMap::<&str, Vec<&Course>>::new();
    for course in &courses {
        if let Some(chain) = &course.follows {
            followers.entry(&chain.course).or_default().push(course);
        }
    }
    let mut pending: Vec<_> = courses.iter().filter(|course| course.requested > Some(date)).collect();
    let mut held = HashSet::new();
    while let Some(course) = pending.pop() {
        held.insert(course.id.clone());
        pending.extend(followers.remove(course.id.as_str()).unwrap_or_default());
    }
    match held.len() {
        0 => {}
        1 => findings.notice(format!("1 course is held back, as it was requested after {date}")),
        count => findings.notice(format!(
            "{count} courses are held back, as they were requested after {date} or follow one that was"
        )),
    }
    drop(followers);
    courses.retain(|course| !held.contains(&course.id));
    courses
}
