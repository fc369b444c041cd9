//! All five problems against a brute force, on small random files. It shares no code with the models or the checker.

mod day;
mod plan;

use fractio_rtsp::Status;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde::Serialize;
use serde_json::Value;

use crate::{problem, solve};

type Period = [i64; 2];

#[derive(Clone, Serialize)]
struct Hours {
    open: Period,
    regular_end: i64,
    closed: Vec<Period>,
}

impl Hours {
    fn allow(&self, period: Period) -> bool {
        self.open[0] <= period[0]
            && period[1] <= self.open[1]
            && !self.closed.iter().any(|&closed| overlap(closed, period))
    }
}

#[derive(Clone, Serialize)]
struct Use {
    resource: usize,
    during: Period,
}

impl Use {
    fn at(&self, start: i64) -> Period {
        self.during.map(|offset| start + offset)
    }
}

/// Some of the first `resources`, each for a part of `duration` units.
fn draw_uses(random: &mut Random, resources: usize, duration: i64, unit: i64) -> Vec<Use> {
    let used = |resource| {
        let from = random.random_range(0..duration);
        let during = [from, random.random_range(from + 1..=duration)].map(|offset| offset * unit);
        random.random_ratio(3, 4).then_some(Use { resource, during })
    };
    (0..resources).filter_map(used).collect()
}

fn overlap(a: Period, b: Period) -> bool {
    a[0].max(b[0]) < a[1].min(b[1])
}

/// `draw` gives a file and its optimum, if it has one. Returns how many had none.
fn compare(cases: u64, draw: impl Fn(&mut Random) -> (Value, Option<i64>)) -> u64 {
    let mut infeasible = 0;
    for seed in 0..cases {
        let (file, optimum) = draw(&mut Random::seed_from_u64(seed));
        let outcome = solve(&problem(&file.to_string()));
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        let found = (outcome.status, outcome.best.map(|best| best.objective()), outcome.bound);
        assert_eq!(found, (status, optimum, optimum), "seed {seed}: {file}");
        infeasible += u64::from(optimum.is_none());
    }
    infeasible
}

/// Like [`compare`], where both answers must be common.
#[track_caller]
fn compare_mixed(cases: u64, draw: impl Fn(&mut Random) -> (Value, Option<i64>)) {
    let infeasible = compare(cases, draw);
    assert!((cases / 20..=cases * 3 / 4).contains(&infeasible), "{infeasible} of {cases} are infeasible");
}
