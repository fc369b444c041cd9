//! How busy a timetable keeps each linac.

use super::{Problem, Schedule};

/// The figures of a valid timetable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// By linac, of which the first is number 1.
    pub loads: Vec<Load>,
}

/// The work of one linac.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Load {
    /// The number of its sessions.
    pub sessions: usize,
    /// The minutes that they take.
    pub minutes: i64,
    /// How many of them start outside their windows.
    pub sessions_outside: usize,
}

impl Summary {
    /// Sums up `schedule`. Sessions of unknown patients or linacs are left out.
    pub fn new(problem: &Problem, schedule: &Schedule) -> Self {
        let mut loads = vec![Load::default(); problem.linacs];
        for session in schedule.sessions() {
            let patient = session.patient.checked_sub(1).and_then(|at| problem.patients.get(at));
            let load = session.linac.checked_sub(1).and_then(|at| loads.get_mut(at));
            let (Some(patient), Some(load)) = (patient, load) else { continue };
            load.sessions += 1;
            load.minutes += patient.minutes;
            load.sessions_outside += usize::from(!patient.window.contains(&session.start));
        }
        Self { loads }
    }
}
