//! A shop or a project as a planner reads it.

use fractio_rtsp::classic::{Format, Problem, Schedule, Summary, Terms};

use super::table::table;
use super::{count, percent};

/// `a job shop of 6 jobs (36 tasks) on 6 machines`.
pub(crate) fn size(problem: &Problem, format: Format) -> String {
    let tasks = count(problem.tasks().len(), "task");
    let shop = match format {
        Format::JobShop => "job shop",
        Format::FlexibleJobShop => "flexible job shop",
        _ => return format!("a project of {tasks} with {}", count(problem.capacities().len(), "resource")),
    };
    let jobs = count(problem.tasks().iter().filter(|task| task.successors.is_empty()).count(), "job");
    format!("a {shop} of {jobs} ({tasks}) on {}", count(problem.machines().len(), "machine"))
}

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
