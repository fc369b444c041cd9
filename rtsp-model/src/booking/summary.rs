//! The figures by which a planner judges a schedule.

use std::collections::BTreeMap;

use super::{Appointment, Priority, Problem, Schedule};

/// Load is measured over four weeks. Later days are emptier only because their patients are yet to come.
const LOAD_DAYS: usize = 20;

/// Waiting by priority and load by linac. Appointments that the problem does not know are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The waiting of each priority that has courses, most urgent first.
    pub waiting: Vec<Waiting>,
    /// The load of each linac.
    pub loads: Vec<Load>,
    /// The number of days, from day 0, over which the shares in `loads` are measured.
    pub load_days: usize,
}

/// How long the courses of one priority wait, in treatment days.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waiting {
    /// The priority.
    pub priority: Priority,
    /// How many courses have it.
    pub courses: usize,
    /// The mean number of days from ready to start.
    pub mean_wait: f64,
    /// The most days from ready to start.
    pub longest_wait: usize,
    /// How many courses start after their target day.
    pub late_courses: usize,
    /// The most days by which one does.
    pub most_days_late: usize,
}

/// How full one linac is. Shares run from 0 to 1, and are 0 for a linac that is never open.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// The fractions that the schedule puts on it, on any day.
    pub fractions: usize,
    /// The share of its time that earlier bookings take.
    pub share_before: f64,
    /// The share that is taken with the schedule added.
    pub share_after: f64,
    /// The share that is taken on its fullest day.
    pub peak_share: f64,
}

impl Summary {
    /// Works out the figures of a schedule.
    pub fn new(problem: &Problem, schedule: &Schedule) -> Self {
        let load_days = LOAD_DAYS.min(problem.department().days());
        let mut by_linac = vec![Vec::new(); problem.department().linacs()];
        for appointment in schedule.appointments() {
            by_linac.get_mut(appointment.linac).into_iter().for_each(|own| own.push(appointment));
        }
        let loads = by_linac.iter().enumerate().map(|(linac, own)| load(problem, own, linac, load_days));
        Self { waiting: waiting(problem, schedule), loads: loads.collect(), load_days }
    }
}

fn waiting(problem: &Problem, schedule: &Schedule) -> Vec<Waiting> {
    let mut delays: BTreeMap<Priority, (Vec<usize>, Vec<usize>)> = BTreeMap::new();
    for (index, course) in problem.courses().iter().enumerate() {
        let first = schedule.course(index).first();
        let Some(first) = first.filter(|first| first.day < problem.department().days()) else { continue };
        let (waits, lateness) = delays.entry(course.priority).or_default();
        waits.push(first.day.saturating_sub(course.ready));
        lateness.push((first.day as i64 - course.target).max(0) as usize);
    }
    let figures = delays.into_iter().map(|(priority, (waits, lateness))| Waiting {
        priority,
        courses: waits.len(),
        mean_wait: waits.iter().sum::<usize>() as f64 / waits.len() as f64,
        longest_wait: waits.into_iter().max().unwrap_or(0),
        late_courses: lateness.iter().filter(|&&days| days > 0).count(),
        most_days_late: lateness.into_iter().max().unwrap_or(0),
    });
    figures.collect()
}

fn load(problem: &Problem, appointments: &[&Appointment], linac: usize, days: usize) -> Load {
    let department = problem.department();
    let total = |by_slot: &[u32]| -> f64 {
        by_slot[linac * department.windows..][..department.windows].iter().sum::<u32>().into()
    };
    let open = total(&department.open_minutes);
    let share = |minutes: f64| if open > 0.0 { minutes / open } else { 0.0 };
    let mean_share = |by_day: &[f64]| share(by_day.iter().sum::<f64>() / days as f64);

    let mut taken: Vec<f64> = department.free_minutes[..days].iter().map(|free| open - total(free)).collect();
    let share_before = mean_share(&taken);
    let mut fractions = 0;
    for appointment in appointments {
        let course = problem.courses().get(appointment.course);
        let minutes = course.and_then(|course| course.minutes.get(appointment.fraction.checked_sub(1)?));
        let Some(&minutes) = minutes else { continue };
        fractions += 1;
        if let Some(taken) = taken.get_mut(appointment.day) {
            *taken += f64::from(minutes);
        }
    }
    let peak_share = share(taken.iter().copied().fold(0.0, f64::max));
    Load { fractions, share_before, share_after: mean_share(&taken), peak_share }
}
