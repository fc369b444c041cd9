use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::{Evolution, Project};
use crate::base::budget::{Budget, Stop};
use crate::base::variable::Interval;
use crate::model::Model;
use crate::strategy::{Random, Standing, Strategy};
use crate::{Solver, Status};

const HORIZON: i64 = 1000;

/// Tasks with releases, lags, empty sizes and alternatives, on machines and, unless `is_shop`, on a
/// cumulative resource too.
fn draw_project(random: &mut Random, count: usize, is_shop: bool) -> (Model, Vec<Interval>) {
    let mut model = Model::new();
    let (mut machines, mut tasks) = (vec![Vec::new(); 3], Vec::<Interval>::new());
    for _ in 0..count {
        let window = random.random_range(0..4)..=HORIZON;
        let task = if random.random_ratio(1, 3) {
            let size = model.int(0..=9);
            let task = model.interval(window, size);
            let options = [(); 2].map(|()| model.optional_interval(0..=HORIZON, random.random_range(0..=9)));
            options.iter().for_each(|&option| machines[random.random_range(0..3)].push(option));
            model.alternative(task, options);
            task
        } else {
            let task = model.interval(window, random.random_range(0..=9));
            machines.get_mut(random.random_range(0..4)).into_iter().for_each(|machine| machine.push(task));
            task
        };
        let predecessors = random.random_range(0..3);
        for before in tasks.choose_multiple(random, predecessors) {
            model.require((before.end() + random.random_range(0..=3_i64) / 2).le(task.start()));
        }
        tasks.push(task);
    }
    machines.into_iter().for_each(|machine| model.disjunctive(machine));
    if !is_shop {
        model.cumulative(
            tasks.iter().map(|&task| (task, random.random_range(0..=4_i64))).collect::<Vec<_>>(),
            5,
        );
    }
    let makespan =
        model.max(tasks.iter().map(|task| task.end() + random.random_range(0..=1)).collect::<Vec<_>>());
    model.minimize(makespan);
    (model, tasks)
}

/// The optimum, by complete search alone: a second term keeps the model from being a project.
fn optimum(model: &Model) -> (i64, Vec<i64>) {
    let mut model = model.clone();
    let (makespan, spare) = (model.objective.terms[0].1, model.int(0..=1));
    model.require((makespan + spare).ge(1));
    model.minimize(makespan + spare);
    let outcome = Solver::new(&model).threads(1).solve().unwrap();
    assert_eq!(outcome.status(), Status::Optimal);
    let values = &outcome.solution().unwrap().values;
    (values[makespan.variable()], values[..spare.variable()].to_vec())
}

#[test]
fn local_search_gives_valid_solutions_and_nearly_always_the_best() {
    let mut misses = 0;
    for seed in 0..120 {
        let mut random = Random::seed_from_u64(seed);
        let (model, _) = draw_project(&mut random, 3 + seed as usize % 12, seed % 2 == 0);
        let project = Project::find(&model).unwrap();
        assert!(project.is_shop() || seed % 2 == 1);
        let mut standing = Standing { bound: optimum(&model).0, ..Standing::new(&model) };
        let mut evolution = Evolution::new(Arc::new(project), random);
        for _ in 0..10 {
            let findings = evolution.run(&model, &standing, &mut Budget::new(100_000, Stop::default()));
            standing.best =
                findings.solution.map(|values| Arc::new(model.solution(values).unwrap())).or(standing.best);
        }
        assert!(standing.best.is_some() && standing.objective() >= standing.bound, "seed {seed}");
        misses += usize::from(!standing.is_proved());
    }
    assert!(misses <= 4, "{misses} optima were missed");
}

#[test]
fn load_limits_keep_the_optimum_and_the_portfolio_finds_it() {
    for seed in 0..120 {
        let (model, _) =
            draw_project(&mut Random::seed_from_u64(seed), 3 + seed as usize % 12, seed % 2 == 0);
        let (makespan, values) = optimum(&model);
        let mut limited = model.clone();
        limited.constraints.extend(Project::find(&model).unwrap().load_limits(&model));
        assert!(
            limited.constraints.len() > model.constraints.len() && limited.accepts(&values),
            "seed {seed}"
        );
        let outcome = Solver::new(&model).threads(1 + seed as usize % 5).solve().unwrap();
        assert_eq!((outcome.status(), outcome.bound()), (Status::Optimal, Some(makespan)), "seed {seed}");
    }
}

#[test]
fn a_maximum_lag_or_another_objective_is_no_project() {
    let (model, tasks) = draw_project(&mut Random::seed_from_u64(0), 5, true);
    let (mut with_lag, mut with_sum) = (model.clone(), model);
    with_lag.require(tasks[4].start().le(tasks[0].end() + 50));
    with_sum.minimize(tasks[3].end() + tasks[4].end());
    assert!(Project::find(&with_lag).is_none() && Project::find(&with_sum).is_none());
}

#[test]
fn a_deadline_is_kept_although_local_search_does_not_know_it() {
    let mut model = Model::new();
    let (urgent, long, after) =
        (model.interval(0..=9, 4), model.interval(0..=99, 6), model.interval(0..=99, 20));
    model.disjunctive([urgent, long]);
    model.precedence(long, after);
    let makespan = model.max([urgent.end(), after.end()]);
    model.minimize(makespan);
    let mut evolution = Evolution::new(Arc::new(Project::find(&model).unwrap()), Random::seed_from_u64(0));
    let findings = evolution.run(&model, &Standing::new(&model), &mut Budget::new(100_000, Stop::default()));
    assert!(findings.solution.is_none_or(|values| model.accepts(&values)));
    assert_eq!(Solver::new(&model).solve().unwrap().bound(), Some(30));
}

#[test]
fn load_limits_do_not_overflow_on_the_earliest_of_times() {
    let (mut model, capacity) = (Model::new(), 1 << 20);
    let tasks =
        [-crate::MAX_VALUE, -crate::MAX_VALUE, 0, 0, 0].map(|release| model.interval(release..=50, 4));
    model.cumulative(tasks.map(|task| (task, capacity)), capacity);
    let makespan = model.max(tasks.map(|task| task.end()));
    model.minimize(makespan);
    assert_eq!(Solver::new(&model).threads(1).solve().unwrap().bound(), Some(12));
}
