//! A shop or a project as a planner reads it.

use fractio_rtsp::classic::{Problem, Schedule, Summary, Terms};

use super::percent;
use super::table::table;

/// The makespan, and how much of it each machine or resource is in use.
pub(crate) fn figures(problem: &Problem, schedule: &Schedule, terms: &Terms) -> String {
    let Summary { machines, resources, .. } = Summary::new(problem, schedule);
    let mut figures = format!("The makespan is {}.\n", terms.makespan);
    if !machines.is_empty() {
        let rows = machines
            .iter()
            .map(|(machine, load)| [machine.to_string(), load.tasks.to_string(), percent(load.share)]);
        figures += &table(["machine", "tasks", "busy"], rows);
    }
    if !resources.is_empty() {
        let rows = resources.iter().zip(problem.capacities()).enumerate().map(|(index, (load, capacity))| {
            [(index + 1).to_string(), capacity.to_string(), load.tasks.to_string(), percent(load.share)]
        });
        figures += &table(["resource", "capacity", "tasks", "used"], rows);
    }
    figures
}
