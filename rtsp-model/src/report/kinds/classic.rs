//! A shop has a lane for each machine, and a project one for each task.

use std::collections::BTreeMap;

use crate::classic::{Placement, Problem, Schedule, Summary};
use crate::report::Page;
use crate::report::gantt::{Bar, Gantt, Lane, Profile};
use crate::report::page::{Figure, Objective};

impl Page {
    /// The page of a job shop or a project.
    pub fn of_classic(problem: &Problem, schedule: &Schedule) -> Self {
        let placed =
            schedule.placements().iter().filter_map(|placement| Some((placement, bar(problem, placement)?)));
        let Summary { machines, resources } = Summary::new(problem, schedule);
        let (gantt, means) = if machines.is_empty() {
            (project(problem, placed.collect()), Figure::count(resources.len(), ["resource", "resources"]))
        } else {
            (shop(problem, placed), Figure::count(machines.len(), ["machine", "machines"]))
        };
        let machines = machines.into_iter().map(|(machine, load)| (machine_name(machine), load));
        let resources = resources.into_iter().enumerate().map(|(index, load)| (resource_name(index), load));
        let loads = machines
            .chain(resources)
            .map(|(name, load)| [name, load.tasks.to_string(), format!("{:.0}%", 100.0 * load.share)]);
        let page = Self {
            objective: Objective { name: "makespan", ..Objective::default() },
            figures: vec![Figure::count(problem.tasks().len(), ["task", "tasks"]), means],
            gantt: Some(gantt),
            ..Self::default()
        };
        page.with_table("Use over the makespan", ["name", "tasks", "in use"], loads)
    }
}

fn bar(problem: &Problem, &Placement { task, machine, start, .. }: &Placement) -> Option<Bar> {
    let end = start.checked_add(problem.tasks().get(task)?.duration_on(machine)?)?;
    Some(Bar { name: format!("Task {task}"), label: task.to_string(), start, end, ..Bar::default() })
}

fn shop<'a>(problem: &Problem, placed: impl Iterator<Item = (&'a Placement, Bar)>) -> Gantt {
    // A job's tasks follow each other in the file.
    let tasks = problem.tasks();
    let last_tasks = Vec::from_iter((0..tasks.len()).filter(|&task| tasks[task].successors.is_empty()));
    let mut lanes = BTreeMap::from_iter(problem.machines().into_iter().map(|machine| (machine, Vec::new())));
    for (placement, bar) in placed {
        let job = last_tasks.partition_point(|&last| last < placement.task);
        if let Some(lane) = placement.machine.and_then(|machine| lanes.get_mut(&machine)) {
            lane.push(Bar { label: format!("J{job}"), group: Some(job), ..bar });
        }
    }
    Gantt {
        lanes: lanes.into_iter().map(|(machine, bars)| Lane::new(machine_name(machine), bars)).collect(),
        groups: (0..last_tasks.len()).map(|job| format!("Job {job}")).collect(),
        profiles: Vec::new(),
    }
}

fn project(problem: &Problem, mut placed: Vec<(&Placement, Bar)>) -> Gantt {
    let demands = |placement: &Placement| &problem.tasks()[placement.task].demands;
    let profiles = problem.capacities().iter().enumerate().map(|(resource, &capacity)| {
        let uses = placed.iter().map(|(placement, bar)| (bar, demands(placement)[resource]));
        Profile::new(resource_name(resource), capacity, uses)
    });
    let profiles = profiles.collect();

    placed.sort_by_key(|(_, bar)| (bar.start, bar.end));
    let lanes = placed.into_iter().map(|(placement, bar)| {
        let needs = demands(placement).iter().enumerate().filter(|&(_, &demand)| demand > 0);
        let needs = needs.map(|(resource, demand)| format!("{demand} of {}", resource_name(resource)));
        Lane::new(bar.name.clone(), vec![Bar { note: Vec::from_iter(needs).join(", "), ..bar }])
    });
    Gantt { lanes: lanes.collect(), groups: Vec::new(), profiles }
}

fn machine_name(machine: usize) -> String {
    format!("Machine {machine}")
}

/// Resources count from 1, as in the file.
fn resource_name(index: usize) -> String {
    format!("Resource {}", index + 1)
}
