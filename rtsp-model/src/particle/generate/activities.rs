//! Chains of activities at a high resolution of time, as in Jatschka (2017).

use std::array;
use std::ops::{Range, RangeInclusive};

use rand::Rng;

use super::Random;
use crate::particle::department::{Job, Resource, Role, Shift, Use};
use crate::particle::problem::{Day, Lag, Task, Work};
use crate::particle::{Kind, Problem};

/// The activities of one patient.
pub(super) const CHAIN: usize = 5;

const DURATION: RangeInclusive<i64> = 100..=10_000;
const MIN_LAG: i64 = 100;
const MAX_LAG: i64 = 10_000;

const BEAM: usize = 0;
const ROOMS: RangeInclusive<usize> = 1..=3;
const ANAESTHETIST: usize = 4;

/// After this many clashes of one chain, the whole draw is given up.
const MAX_TRIES: usize = 1000;

type Chain = [Job; CHAIN];

/// By resource, when it is taken.
struct Diary(Vec<Vec<Range<i64>>>);

/// As a substitute, a draw that is not shown to have a schedule is drawn again.
pub(super) fn draw(activities: usize, is_hard: bool, random: &mut Random) -> Problem {
    loop {
        if let Some(problem) = attempt(activities, is_hard, random) {
            return problem;
        }
    }
}

fn attempt(activities: usize, is_hard: bool, random: &mut Random) -> Option<Problem> {
    let (size, oncologists) = (activities as i64, activities.div_ceil(10));
    // A substitute for the published scale, which misses the horizons reported for 20, 60 and 100 activities.
    let horizon = 221_000 + (size - 60) * if size < 60 { 2900 } else { 2400 };
    let resources = resources(oncologists, horizon, random);
    let chains = Vec::from_iter((0..activities / CHAIN).map(|_| chain(oncologists, random)));

    // The windows surround a loose schedule, which is then shrunk to the horizon.
    let loose: i64 = chains.iter().flatten().map(|job| job.duration + MAX_LAG).sum();
    let margin = loose * (4000 - 8 * size) / 8000 * if is_hard { 5 } else { 4 } / 5;
    let shrunk = |time: i64| time.clamp(0, loose) * horizon / loose;
    let mut diary = Diary(vec![Vec::new(); resources.len()]);
    let (mut tasks, mut lags) = (Vec::new(), Vec::new());
    for (number, chain) in (1..).zip(chains) {
        let starts = (0..MAX_TRIES).find_map(|_| diary.scatter(&chain, loose, random))?;
        let first = tasks.len();
        lags.extend((first + 1..first + CHAIN).map(|to| Lag {
            from: to - 1,
            to,
            min: MIN_LAG,
            max: Some(MAX_LAG),
        }));
        for ((step, job), start) in ('a'..).zip(chain).zip(starts) {
            let window = shrunk(start - margin)..shrunk(start + job.duration + margin);
            tasks.push(Task::new(format!("P{number}{step}"), job, window));
        }
    }

    let mut diary = Diary(resources.iter().map(|resource| resource.usual.closed.clone()).collect());
    let mut by_deadline = Vec::from_iter(tasks.chunks(CHAIN));
    by_deadline.sort_by_key(|chain| (chain[0].windows[0].end, chain[0].windows[0].start));
    let has_schedule = by_deadline.into_iter().all(|chain| diary.fit(chain));
    has_schedule.then_some(Problem {
        kind: Kind::Activities,
        resources,
        work: Work::Day(Day { tasks, lags }),
    })
}

fn resources(oncologists: usize, horizon: i64, random: &mut Random) -> Vec<Resource> {
    let mut ids = vec![("beam".to_owned(), Role::Beam)];
    ids.extend(ROOMS.map(|room| (format!("R{room}"), Role::Room)));
    ids.push(("anaesthetist".to_owned(), Role::Staff));
    ids.extend((1..=oncologists).map(|number| (format!("O{number}"), Role::Staff)));
    let resource = |(id, role): (String, Role)| {
        let mut shift = Shift::throughout(0..horizon);
        for _ in 0..random.random_range(5..=7) {
            let length = random.random_range(700..=1500);
            let start = random.random_range(0..=horizon - length);
            shift.closed.push(start..start + length);
        }
        shift.closed.sort_by_key(|closed| closed.start);
        Resource::new(id, role, shift)
    };
    ids.into_iter().map(resource).collect()
}

fn chain(oncologists: usize, random: &mut Random) -> Chain {
    let (room, oncologist) =
        (random.random_range(ROOMS), ANAESTHETIST + random.random_range(1..=oncologists));
    let sedation = random.random_ratio(1, 4).then_some(ANAESTHETIST);
    let needs: [&[usize]; CHAIN] = [&[oncologist], &[room], &[BEAM, room], &[room], &[oncologist]];
    needs.map(|needs| {
        let duration = random.random_range(DURATION);
        let uses =
            needs.iter().copied().chain(sedation).map(|resource| Use { resource, during: 0..duration });
        Job { duration, uses: uses.collect() }
    })
}

impl Diary {
    /// Enters a chain at a random start and with random lags, unless it clashes there.
    fn scatter(&mut self, chain: &Chain, horizon: i64, random: &mut Random) -> Option<[i64; CHAIN]> {
        let mut offsets = [0; CHAIN];
        for step in 1..CHAIN {
            offsets[step] =
                offsets[step - 1] + chain[step - 1].duration + random.random_range(MIN_LAG..=MAX_LAG);
        }
        let first = random.random_range(0..=horizon - offsets[CHAIN - 1] - chain[CHAIN - 1].duration);
        let starts = offsets.map(|offset| first + offset);
        if chain.iter().zip(starts).any(|(job, start)| self.clash(job, start).is_some()) {
            return None;
        }
        chain.iter().zip(starts).for_each(|(job, start)| self.enter(job, start));
        Some(starts)
    }

    /// Enters a chain as early as its windows, its lags and the entries so far allow, if they do.
    fn fit(&mut self, chain: &[Task]) -> bool {
        let mut starts: [i64; CHAIN] = array::from_fn(|step| chain[step].windows[0].start);
        loop {
            let before = starts;
            for (step, Task { job, windows, .. }) in chain.iter().enumerate() {
                let after_previous = step
                    .checked_sub(1)
                    .map(|previous| starts[previous] + chain[previous].job.duration + MIN_LAG);
                let near_next = starts.get(step + 1).map(|next| next - MAX_LAG - job.duration);
                let limits = [after_previous, near_next, self.clash(job, starts[step])];
                starts[step] = limits.into_iter().flatten().fold(starts[step], i64::max);
                if starts[step] + job.duration > windows[0].end {
                    return false;
                }
            }
            if starts == before {
                chain.iter().zip(starts).for_each(|(task, start)| self.enter(&task.job, start));
                return true;
            }
        }
    }

    /// The last end of the entries that are in the job's way.
    fn clash(&self, job: &Job, start: i64) -> Option<i64> {
        let entries = job.uses.iter().flat_map(|used| &self.0[used.resource]);
        entries
            .filter(|entry| entry.start < start + job.duration && start < entry.end)
            .map(|entry| entry.end)
            .max()
    }

    fn enter(&mut self, job: &Job, start: i64) {
        job.uses.iter().for_each(|used| self.0[used.resource].push(start..start + job.duration));
    }
}
