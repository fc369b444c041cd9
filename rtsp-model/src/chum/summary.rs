//! The figures by which a planner judges a schedule.

use super::{Priority, Problem, Schedule, calendar_day};

/// The figures of a schedule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The waiting of each priority that has courses, most urgent first, and then that of all.
    pub waiting: Vec<Waiting>,
}

/// How long the new courses of one priority wait, in calendar days, as the published studies count.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waiting {
    /// The priority, or `None` for all courses together.
    pub priority: Option<Priority>,
    /// How many such courses the schedule books.
    pub courses: usize,
    /// The mean number of days from admission to start.
    pub mean_wait: f64,
    /// How many courses start after their due day.
    pub late_courses: usize,
    /// The mean number of days from due to start, with 0 for a course that is in time.
    pub mean_lateness: f64,
    /// The most days by which a course is late.
    pub most_days_late: usize,
}

impl Summary {
    /// Works out the figures of a schedule.
    pub fn new(problem: &Problem, schedule: &Schedule) -> Self {
        let groups = Priority::ALL.map(Some).into_iter().chain([None]);
        Self { waiting: groups.filter_map(|priority| Waiting::of(problem, schedule, priority)).collect() }
    }
}

impl Waiting {
    fn of(problem: &Problem, schedule: &Schedule, priority: Option<Priority>) -> Option<Self> {
        let courses =
            problem.new_courses().filter(|(_, course)| priority.is_none_or(|own| own == course.priority));
        let delays = courses.filter_map(|(number, course)| {
            let start = calendar_day(schedule.course(number).first()?.day);
            let since = |day| start.saturating_sub(calendar_day(day));
            Some((since(course.admitted?), since(course.due)))
        });
        let (waits, lateness): (Vec<usize>, Vec<usize>) = delays.unzip();
        let mean = |days: &[usize]| days.iter().map(|&days| days as f64).sum::<f64>() / days.len() as f64;
        Some(Self {
            priority,
            most_days_late: *lateness.iter().max()?,
            courses: waits.len(),
            mean_wait: mean(&waits),
            late_courses: lateness.iter().filter(|&&days| days > 0).count(),
            mean_lateness: mean(&lateness),
        })
    }
}
