//! The courses that start after their target day, and why they do.

use super::{Obstacles, Problem, Schedule, check};

/// A course that starts after its target day.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Late {
    /// The course.
    pub course: usize,
    /// By how many treatment days.
    pub days: usize,
    /// What blocks each earlier start while all else stays, in a sentence for each run of days.
    pub reasons: Vec<String>,
}

impl Late {
    /// The late courses, latest first. There are none unless the schedule is valid.
    pub fn all(problem: &Problem, schedule: &Schedule) -> Vec<Self> {
        if !check(problem, schedule).is_valid() {
            return Vec::new();
        }
        let obstacles = Obstacles::new(problem, schedule);
        let late = problem.courses().iter().enumerate().filter_map(|(index, course)| {
            let start = schedule.course(index)[0].day;
            let days = usize::try_from(start as i64 - course.target).ok().filter(|&days| days > 0)?;
            let mut reasons = obstacles.before(index, start);
            if course.target < course.ready as i64 {
                reasons.insert(0, format!("it is not ready before day {}", course.ready));
            }
            Some(Self { course: index, days, reasons })
        });
        let mut late: Vec<_> = late.collect();
        late.sort_by_key(|late| std::cmp::Reverse(late.days));
        late
    }
}
