use rand::Rng;
use rand::seq::IndexedRandom;

use crate::base::variable::{IntVar, Literal};
use crate::constraints::testing::{Trial, check, draw};
use crate::model::{Constraint, Model};

const HORIZON: i64 = 1_000_000_000_000;

fn order_if(model: &mut Model, condition: impl Into<Literal>, before: IntVar, after: IntVar) {
    model.constraints.push(Constraint::Precedence { before, after, conditions: vec![condition.into()] });
}

#[test]
fn bounds_travel_both_ways_and_are_explained_as_far_as_asked() {
    let mut model = Model::new();
    let [a, b, c] = [2, 3, 4].map(|size| model.interval(0..=20, size));
    model.precedence(a, b);
    model.precedence(b, c);
    let mut trial = Trial::new(&model);
    assert_eq!([a, b, c].map(|task| trial.range(task.start())), [0..=11, 2..=13, 5..=16]);
    trial.assume(a.start().at_least(9)).assert_premises(b.start().at_least(6), &[a.start().at_least(4)]);
}

#[test]
fn bounds_that_rule_an_order_out_enforce_the_other() {
    let mut model = Model::new();
    let [a, b] = [5, 5].map(|size| model.interval(0..=20, size));
    let a_first = model.bool();
    order_if(&mut model, a_first, a.end(), b.start());
    order_if(&mut model, !a_first, b.end(), a.start());
    let mut trial = Trial::new(&model);
    trial.assume(b.start().at_most(8)).assume(b.start().at_least(2)).assume(a.start().at_least(6));
    trial.assert_premises(!a_first, &[b.start().at_most(8), a.start().at_least(4)]);
    assert_eq!(trial.range(a.start()), 7..=15);
}

#[test]
fn an_undecided_task_is_pushed_but_does_not_push() {
    let mut model = Model::new();
    let [first, last] = [3, 3].map(|size| model.interval(0..=20, size));
    let middle = model.optional_interval(0..=20, 4);
    model.precedence(first, middle);
    model.precedence(middle, last);
    let mut trial = Trial::new(&model);
    assert_eq!((trial.range(middle.start()), trial.range(last.start())), (3..=13, 0..=17));
    assert!(trial.assume(last.start().at_most(6)).holds(!middle.presence()));
}

#[test]
fn a_cycle_is_explained_by_its_conditions_alone() {
    let mut model = Model::new();
    let [x, y, z] = [0; 3].map(|_| model.int(0..=HORIZON));
    let [p, q] = [0; 2].map(|_| model.bool());
    model.require(x.le(y));
    order_if(&mut model, p, y + 1, z);
    order_if(&mut model, q, z, x);
    Trial::new(&model).assume(x.at_least(7)).assume(p).assume(q).assert_conflict(&[p.into(), q.into()]);
}

#[test]
fn a_cycle_within_an_optional_task_makes_it_absent() {
    let mut model = Model::new();
    let size = model.int(0..=HORIZON);
    let task = model.optional_interval(0..=HORIZON, size);
    model.require((task.start() + 2).le(task.end()));
    model.require(task.end().le(task.start() + 1));
    assert!(Trial::new(&model).holds(!task.presence()));
}

#[test]
fn a_cycle_through_tasks_of_variable_size_fails_at_once() {
    let mut model = Model::new();
    let size = model.int(1..=5);
    let [a, b] = [0; 2].map(|_| model.interval(0..=HORIZON, size));
    model.precedence(a, b);
    model.precedence(b, a);
    assert!(!Trial::new(&model).is_consistent());
}

#[test]
fn a_long_chain_takes_linear_work() {
    let mut model = Model::new();
    let tasks: Vec<_> = (0..5000).map(|_| model.interval(0..=HORIZON, 1)).collect();
    tasks.windows(2).for_each(|pair| model.precedence(pair[0], pair[1]));
    let trial = Trial::new(&model);
    assert_eq!(trial.range(tasks[2000].start()), 2000..=HORIZON - 3000);
    assert!(trial.work() < 50 * 5000, "{}", trial.work());
}

#[test]
fn conditional_graphs_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let origin = draw::origin(rng);
        let mut switches = draw::some(rng, 3, |_| IntVar::from(model.bool()));
        let mut times = draw::some(rng, 4, |rng| draw::int(rng, &mut model, origin, 6));
        if rng.random_ratio(1, 4) {
            // Conditions become nodes, and nodes conditions.
            times.extend(switches.iter().map(|&switch| switch + origin));
            switches.clone_from(&times);
        }
        for _ in 0..rng.random_range(1..=8) {
            let [before, after] = [0; 2].map(|_| draw::view(rng, &times, origin));
            let count = *[0, 1, 1, 1, 2, 3].choose(rng).unwrap();
            let conditions = (0..count).map(|_| draw::literal(rng, &model, &switches)).collect();
            model.constraints.push(Constraint::Precedence { before, after: after + 1, conditions });
        }
        model
    });
}

#[test]
fn lags_between_optional_tasks_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let tasks = draw::intervals(rng, &mut model, 4, 6);
        let times: Vec<_> = tasks.iter().flat_map(|task| [task.start(), task.end()]).collect();
        for _ in 0..rng.random_range(0..=tasks.len() + 1).min(times.len()) {
            let [before, after] = [0; 2].map(|_| *times.choose(rng).unwrap());
            model.require(before.le(after + rng.random_range(-1..=3)));
        }
        model
    });
}
