//! Beam days: for the makespan as in Kaufmann and others (2020), and for prizes as in Horn and others (2018).

use std::collections::BTreeSet;
use std::ops::Range;

use rand::Rng;

use super::Random;
use crate::particle::department::{Job, NEVER};
use crate::particle::problem::Task;
use crate::particle::{Kind, Problem};

pub(super) fn draw(kind: Kind, jobs: usize, rooms: usize, is_skewed: bool, random: &mut Random) -> Problem {
    let (longest_side, longest_beam): (i64, i64) = match (kind, is_skewed) {
        (Kind::Prize, false) => (8, 8),
        (Kind::Prize, true) => (5, 13),
        (_, false) => (1000, 1000),
        // A substitute, which loads the beam and the busiest room about equally.
        (_, true) => (1000, 2500),
    };
    let busiest = if kind == Kind::Prize { rooms } else { 1 };
    // The beam time of three jobs in ten.
    let horizon = 3 * jobs as i64 * (1 + longest_beam) / 20;

    let mut tasks = Vec::new();
    for number in 1..=jobs {
        let room = match is_skewed && rooms > 1 {
            false => random.random_range(1..=rooms),
            true if random.random() => busiest,
            true => (busiest - 1 + random.random_range(1..rooms)) % rooms + 1,
        };
        let times =
            [0..=longest_side, 1..=longest_beam, 0..=longest_side].map(|range| random.random_range(range));
        let mut task = Task::new(format!("J{number}"), Job::irradiation(room, times), 0..NEVER);
        if kind == Kind::Prize {
            task.prize = random.random_range(times[1]..=2 * times[1]);
            task.windows = windows(task.job.duration, horizon, random);
        }
        tasks.push(task);
    }

    // A file has only the rooms that its jobs name.
    let used = Vec::from_iter(BTreeSet::from_iter(tasks.iter().map(|task| task.job.uses[1].resource)));
    for room in tasks.iter_mut().map(|task| &mut task.job.uses[1].resource) {
        *room = 1 + used.partition_point(|other| other < room);
    }
    Problem::beam_day(kind, used.iter().map(|room| format!("R{room}")), tasks)
}

fn windows(duration: i64, horizon: i64, random: &mut Random) -> Vec<Range<i64>> {
    let count = random.random_range(1..=3);
    let [shortest, longest] = [1, 4].map(|tenths| (tenths * horizon + 5 * count) / (10 * count));
    let mut window = || {
        // A substitute: a job that is longer than the horizon starts at 0.
        let start = random.random_range(0..=(horizon - duration).max(0));
        start..start + duration.max(random.random_range(shortest..=longest))
    };
    let mut windows = Vec::from_iter((0..count).map(|_| window()));
    windows.sort_by_key(|window| window.start);
    windows.dedup_by(|later, kept| {
        let overlaps = later.start <= kept.end;
        if overlaps {
            kept.end = kept.end.max(later.end);
        }
        overlaps
    });
    windows
}
