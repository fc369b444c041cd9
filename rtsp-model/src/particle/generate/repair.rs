//! Disrupted days, as in Höfler (2018).
//!
//! That takes its days from solved plans. Our substitute lays out the same treatments by a dispatch rule, so that a
//! file depends on no search.

use std::cmp::Reverse;

use rand::Rng;

use super::Random;
use super::centre::{self, BEAM, FULL_DAY, Prescription, ROOMS};
use crate::particle::department::{Job, Resource, Use};
use crate::particle::problem::{Day, Task, Work};
use crate::particle::{Kind, Problem};

const HOUR: i64 = 60;

/// How much earlier than planned a task may start, and how far a running one may be off its plan.
const LEEWAY: i64 = 30;

/// The treatments of a full day.
const USUAL_TREATMENTS: usize = 60;

/// More than can have begun within two hours, at five minutes of beam each.
const MOST_BEGUN: usize = 25;

pub(super) fn draw(tasks_left: usize, set: usize, random: &mut Random) -> Problem {
    let mut resources = centre::resources(FULL_DAY);
    let treatment = |_| {
        let Prescription { treatments, first, later } = Prescription::draw(random);
        if random.random_range(0..treatments) == 0 { first } else { later }
    };
    let planned =
        dispatch(&resources, (0..USUAL_TREATMENTS.max(tasks_left + MOST_BEGUN)).map(treatment).collect());

    let now = if set % 2 == 1 { HOUR } else { 2 * HOUR };
    let is_beam_down = matches!(set, 3 | 4);
    let mut free_from = vec![now; resources.len()];
    let mut tasks = Vec::new();
    for (number, (start, job)) in (1..).zip(planned) {
        let is_left = if start >= now || is_beam_down {
            true
        } else if start + job.duration <= now {
            random.random_ratio((now + 4 * start) as u32, 100 * now as u32)
        } else {
            // The difference of two uniform numbers is triangular.
            let delay = random.random_range(0..=LEEWAY) - random.random_range(0..=LEEWAY);
            for Use { resource, during } in &job.uses {
                free_from[*resource] = free_from[*resource].max(start + delay + during.end);
            }
            false
        };
        if is_left && tasks.len() < tasks_left {
            // The end of the window is a substitute.
            let window = (start - LEEWAY).max(0)..resources[BEAM].usual.open.end;
            tasks.push(Task { planned: start, ..Task::new(format!("T{number}"), job, window) });
        }
    }

    let blocked = now + HOUR..now + 2 * HOUR;
    match set {
        3 | 4 => free_from[BEAM] = now + HOUR,
        5 | 6 => resources[BEAM].usual.closed.insert(0, blocked),
        7 | 8 => resources[second_busiest_room(&tasks)].usual.closed.insert(0, blocked),
        _ => {}
    }
    for (resource, free_from) in resources.iter_mut().zip(free_from) {
        resource.usual.open.start = resource.usual.open.start.max(free_from);
    }
    // A substitute.
    resources[BEAM].idle_weight = 1;
    Problem { kind: Kind::Repair, resources, work: Work::Day(Day { tasks, lags: Vec::new() }) }
}

/// The jobs in order of their starts. The beam always takes the one that it can begin soonest, and of those the one
/// whose resources' regular hours end first.
fn dispatch(resources: &[Resource], mut waiting: Vec<Job>) -> Vec<(i64, Job)> {
    let mut free_from = Vec::from_iter(resources.iter().map(|resource| resource.usual.open.start));
    let mut planned = Vec::new();
    loop {
        let offers = waiting.iter().enumerate().map(|(position, job)| {
            let start = first_start(resources, &free_from, job);
            let regular_end = job.uses.iter().map(|used| resources[used.resource].usual.regular_end).min();
            (start + job.uses[0].during.start, regular_end, position, start)
        });
        let Some((.., position, start)) = offers.min() else { break };
        let job = waiting.remove(position);
        job.uses.iter().for_each(|used| free_from[used.resource] = start + used.during.end);
        planned.push((start, job));
    }
    planned.sort_by_key(|&(start, _)| start);
    planned
}

/// The room is held throughout, and everyone has lunch together, so the room's break is the only one to avoid.
fn first_start(resources: &[Resource], free_from: &[i64], job: &Job) -> i64 {
    let start = job.uses.iter().map(|used| free_from[used.resource] - used.during.start).fold(0, i64::max);
    let lunch = &resources[job.uses[1].resource].usual.closed[0];
    if start < lunch.end && start + job.duration > lunch.start { lunch.end } else { start }
}

fn second_busiest_room(tasks: &[Task]) -> usize {
    let minutes = |room: usize| -> i64 {
        tasks.iter().filter(|task| task.job.uses[1].resource == room).map(|task| task.job.duration).sum()
    };
    let mut rooms = ROOMS;
    rooms.sort_by_key(|&room| Reverse(minutes(room)));
    rooms[1]
}
