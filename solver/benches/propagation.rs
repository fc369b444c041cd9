//! The speed of search on models that each lean on one kind of propagator.
//!
//! Every run is given the same work, so the throughput is in units of work a second. It shows how fast
//! a propagator is, and whether it charges what it costs: about 100 million is the aim.

use criterion::{Criterion, Throughput};
use fractio_solver::{IntVar, Interval, LinearExpr, Model, Solver};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const WORK: u64 = 10_000_000;
const HORIZON: i64 = 100_000;

fn minimize_makespan(mut model: Model, tasks: &[Interval]) -> Model {
    let makespan = model.max(tasks.iter().map(|task| task.end()));
    model.minimize(makespan);
    model
}

/// 15 jobs that each visit 15 machines, or for each visit one of several `choices`.
fn job_shop(rng: &mut Random, choices: usize) -> Model {
    let mut model = Model::new();
    let mut machines = vec![Vec::new(); 15];
    let mut last_tasks = Vec::new();
    for _ in 0..15 {
        let mut route: Vec<usize> = (0..machines.len()).collect();
        route.shuffle(rng);
        let mut job = Vec::new();
        for machine in route {
            if choices == 1 {
                job.push(model.interval(0..=HORIZON, rng.random_range(1..100)));
                machines[machine].extend(job.last());
                continue;
            }
            let size = model.int(1..=99);
            let task = model.interval(0..=HORIZON, size);
            let options: Vec<_> = (0..choices)
                .map(|_| model.optional_interval(0..=HORIZON, rng.random_range(1..100)))
                .collect();
            for (shift, &option) in options.iter().enumerate() {
                machines[(machine + shift) % 15].push(option);
            }
            model.alternative(task, options);
            job.push(task);
        }
        job.windows(2).for_each(|pair| model.precedence(pair[0], pair[1]));
        last_tasks.extend(job.last());
    }
    machines.into_iter().for_each(|machine| model.disjunctive(machine));
    minimize_makespan(model, &last_tasks)
}

/// 60 tasks with precedences, on four resources.
fn project(rng: &mut Random) -> Model {
    let mut model = Model::new();
    let tasks: Vec<_> = (0..60).map(|_| model.interval(0..=HORIZON, rng.random_range(1..=10))).collect();
    for later in 10..tasks.len() {
        model.precedence(tasks[rng.random_range(0..later)], tasks[later]);
    }
    for _ in 0..4 {
        model.cumulative(tasks.iter().map(|&task| (task, rng.random_range(0..=10))), 20);
    }
    minimize_makespan(model, &tasks)
}

/// 80 items, in a knapsack of five dimensions.
fn knapsack(rng: &mut Random) -> Model {
    let mut model = Model::new();
    let items: Vec<_> = (0..80).map(|_| model.bool()).collect();
    let mut weighted = || items.iter().map(|&item| rng.random_range(1..100) * item).sum::<LinearExpr>();
    (0..5).for_each(|_| model.require(weighted().le(1500)));
    model.minimize(-weighted());
    model
}

/// 40 choices, each of a cost and a weight from a table of 30.
fn tables(rng: &mut Random) -> Model {
    let mut model = Model::new();
    let choices: Vec<IntVar> = (0..40).map(|_| model.int(0..=29)).collect();
    let [cost, weight] = [0; 2].map(|_| {
        let entries =
            choices.iter().map(|&choice| model.element(choice, (0..30).map(|_| rng.random_range(0..1000))));
        entries.sum::<LinearExpr>()
    });
    model.require(weight.le(6000));
    model.minimize(cost);
    model
}

fn main() {
    let rng = &mut Random::seed_from_u64(0);
    let models = [
        ("disjunctive", job_shop(rng, 1)),
        ("alternative", job_shop(rng, 3)),
        ("cumulative", project(rng)),
        ("linear", knapsack(rng)),
        ("element", tables(rng)),
    ];
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("propagation");
    for (name, model) in &models {
        let solve = || Solver::new(model).threads(1).work_limit(WORK).solve().expect("the model is valid");
        group.throughput(Throughput::Elements(solve().work()));
        group.bench_function(*name, |bencher| bencher.iter(solve));
    }
    group.finish();
    criterion.final_summary();
}
