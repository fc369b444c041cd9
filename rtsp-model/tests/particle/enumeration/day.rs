//! The four problems on one line of time. Every start of every task is tried.

use rand::Rng;
use serde_json::{Value, json};

use super::{Hours, Period, Random, Use, compare, compare_mixed, draw_uses, overlap};

const CASES: u64 = 60;
const HORIZON: i64 = 16;

struct Task {
    duration: i64,
    uses: Vec<Use>,
    /// `None` stands for skipping it.
    starts: Vec<Option<i64>>,
}

/// The least cost of the starts that cause no overlap. `cost` may refuse some.
fn least(
    tasks: &[Task],
    chosen: &mut Vec<Option<i64>>,
    cost: &impl Fn(&[Option<i64>]) -> Option<i64>,
) -> Option<i64> {
    let Some(task) = tasks.get(chosen.len()) else { return cost(chosen) };
    let try_start = |&start: &Option<i64>| {
        let clashes = |(other, own): (&Task, &Option<i64>)| {
            start.zip(*own).is_some_and(|(start, own)| {
                let is_shared =
                    |a: &Use, b: &Use| a.resource == b.resource && overlap(a.at(start), b.at(own));
                task.uses.iter().any(|a| other.uses.iter().any(|b| is_shared(a, b)))
            })
        };
        if tasks.iter().zip(chosen.iter()).any(clashes) {
            return None;
        }
        chosen.push(start);
        let best = least(tasks, chosen, cost);
        chosen.pop();
        best
    };
    task.starts.iter().filter_map(try_start).min()
}

fn makespan(tasks: &[Task], starts: &[Option<i64>]) -> Option<i64> {
    tasks.iter().zip(starts.iter().flatten()).map(|(task, start)| start + task.duration).max()
}

fn beam_job(random: &mut Random, id: usize) -> (Value, Task) {
    let [room, before, beam, after]: [i64; 4] =
        [1..=2, 0..=2, 1..=2, 0..=1].map(|range| random.random_range(range));
    let duration = before + beam + after;
    let uses = vec![
        Use { resource: 0, during: [before, before + beam] },
        Use { resource: room as usize, during: [0, duration] },
    ];
    (
        json!({"id": id, "room": room, "before": before, "beam": beam, "after": after}),
        Task { duration, uses, starts: Vec::new() },
    )
}

fn hours(random: &mut Random) -> Hours {
    let open = [random.random_range(0..=2), random.random_range(11..=HORIZON)];
    let closed =
        [0; 2].map(|_| random.random_range(0..HORIZON)).map(|from| [from, from + random.random_range(0..=2)]);
    Hours { open, regular_end: random.random_range(open[0]..=open[1]), closed: closed.into() }
}

/// A task that starts within `first..=last`, at times that suit its resources.
fn task(random: &mut Random, resources: &[Hours], duration: i64, [first, last]: Period) -> Task {
    let uses = draw_uses(random, resources.len(), duration, 1);
    let starts = (first..=last)
        .filter(|&start| uses.iter().all(|used| resources[used.resource].allow(used.at(start))));
    Task { duration, starts: starts.map(Some).collect(), uses }
}

#[test]
fn makespans_match() {
    let infeasible = compare(CASES, |random| {
        let (jobs, mut tasks): (Vec<_>, Vec<_>) =
            (0..random.random_range(1..=4)).map(|id| beam_job(random, id)).unzip();
        let all: i64 = tasks.iter().map(|task| task.duration).sum();
        tasks.iter_mut().for_each(|task| task.starts = (0..=all - task.duration).map(Some).collect());
        let file = json!({"format": 1, "kind": "beam-day", "objective": "makespan", "jobs": jobs});
        (file, least(&tasks, &mut Vec::new(), &|starts| makespan(&tasks, starts)))
    });
    assert_eq!(infeasible, 0);
}

#[test]
fn prizes_match() {
    let infeasible = compare(CASES, |random| {
        let (mut jobs, mut tasks, mut prizes) = (Vec::new(), Vec::new(), Vec::new());
        for id in 0..random.random_range(1..=6) {
            let (mut job, mut task) = beam_job(random, id);
            let count = random.random_range(1..=3);
            let starts = Vec::from_iter((0..count).map(|_| random.random_range(0..8)));
            let windows =
                Vec::from_iter(starts.into_iter().map(|from: i64| [from, from + random.random_range(0..=6)]));
            let fits = |&start: &i64| {
                windows.iter().any(|window| window[0] <= start && start + task.duration <= window[1])
            };
            task.starts = (0..HORIZON).filter(fits).map(Some).chain([None]).collect();
            prizes.push(random.random_range(0..10_i64));
            (job["prize"], job["windows"]) = (json!(prizes[id]), json!(windows));
            jobs.push(job);
            tasks.push(task);
        }
        let loss = |starts: &[Option<i64>]| {
            Some(starts.iter().zip(&prizes).map(|(start, prize)| start.map_or(0, |_| -prize)).sum())
        };
        let file = json!({"format": 1, "kind": "beam-day", "objective": "prize", "jobs": jobs});
        (file, least(&tasks, &mut Vec::new(), &loss).map(|loss| -loss))
    });
    assert_eq!(infeasible, 0);
}

#[test]
fn disrupted_days_match() {
    compare_mixed(CASES, |random| {
        let resources = [0; 2].map(|_| hours(random));
        let weights = [0; 2].map(|_| random.random_range(0..=2_i64));
        let (mut entries, mut tasks, mut plans) = (Vec::new(), Vec::new(), Vec::new());
        for id in 0..random.random_range(2..=4) {
            let [duration, planned, first, width] =
                [1..=4, 0..=10, 0..=5, 1..=8].map(|range| random.random_range(range));
            let task = task(random, &resources, duration, [first, first + width]);
            entries.push(json!({"id": id, "planned": planned, "earliest": first, "latest": first + width, "duration": duration, "uses": task.uses}));
            tasks.push(task);
            plans.push(planned);
        }
        let cost = |starts: &[Option<i64>]| {
            let late: i64 =
                starts.iter().flatten().zip(&plans).map(|(start, planned)| (start - planned).max(0)).sum();
            let mut cost = 100 * late;
            for (resource, (hours, weight)) in resources.iter().zip(weights).enumerate() {
                let (mut last, mut busy) = (hours.open[0], 0);
                for (task, &start) in tasks.iter().zip(starts.iter().flatten()) {
                    for [from, until] in
                        task.uses.iter().filter(|used| used.resource == resource).map(|used| used.at(start))
                    {
                        (last, busy) = (last.max(until), busy + until - from);
                    }
                }
                cost += 1000 * (last - hours.regular_end).max(0) + weight * (last - hours.open[0] - busy);
            }
            Some(cost)
        };
        let listed = [0, 1].map(|id| {
            let mut resource = json!(resources[id]);
            (resource["id"], resource["idle_weight"]) = (json!(id), json!(weights[id]));
            resource
        });
        let file = json!({"format": 1, "kind": "beam-repair", "resources": listed, "tasks": entries});
        (file, least(&tasks, &mut Vec::new(), &cost))
    });
}

#[test]
fn activities_match() {
    compare_mixed(CASES, |random| {
        let (resources, count) = ([0; 2].map(|_| hours(random)), random.random_range(2..=4));
        let (mut entries, mut tasks) = (Vec::new(), Vec::new());
        for id in 0..count {
            let [duration, release, deadline] =
                [1..=3, 0..=4, 9..=HORIZON].map(|range| random.random_range(range));
            let task = task(random, &resources, duration, [release, deadline - duration]);
            entries.push(json!({"id": id, "release": release, "deadline": deadline, "duration": duration, "uses": task.uses}));
            tasks.push(task);
        }
        let mut lags = Vec::new();
        for _ in 0..random.random_range(0..=2) {
            let (from, min) = (random.random_range(0..count), random.random_range(0..=2_i64));
            let max = random.random::<bool>().then(|| min + random.random_range(0..=2));
            lags.push((from, (from + random.random_range(1..count)) % count, min, max));
        }
        let cost = |starts: &[Option<i64>]| {
            for &(from, to, min, max) in &lags {
                let lag = starts[to]? - starts[from]? - tasks[from].duration;
                (min..=max.unwrap_or(lag)).contains(&lag).then_some(())?;
            }
            makespan(&tasks, starts)
        };
        let file = json!({
            "format": 1, "kind": "beam-activities", "activities": entries,
            "resources": ([0, 1].map(|id| json!({"id": id, "open": resources[id].open, "closed": resources[id].closed}))),
            "lags": Vec::from_iter(lags.iter().map(|(from, to, min, max)| json!({"from": from, "to": to, "min": min, "max": max}))),
        });
        (file, least(&tasks, &mut Vec::new(), &cost))
    });
}
