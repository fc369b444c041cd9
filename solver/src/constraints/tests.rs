//! Clauses, and whole models that mix the constraints.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::testing::{Trial, check, draw};
use crate::base::variable::IntVar;
use crate::model::Model;

#[test]
fn a_clause_infers_its_last_open_bound() {
    let mut model = Model::new();
    let (x, b) = (model.int(0..=20), model.bool());
    model.clause([x.at_most(3), x.at_least(9), b.into()]);
    let mut trial = Trial::new(&model);
    assert_eq!(trial.assume(x.at_least(6)).assume(!b).range(x), 9..=20);
    trial.assert_premises(x.at_least(9), &[x.at_least(4), (!b).into()]);
}

#[test]
fn clauses_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let origin = draw::origin(rng);
        let pool = draw::some(rng, 7, |rng| draw::int(rng, &mut model, origin, 4));
        for _ in 0..rng.random_range(0..=4 * pool.len()) {
            let length =
                if rng.random_ratio(1, 50) { rng.random_range(0..2) } else { rng.random_range(3..=4) };
            model.clause((0..length).map(|_| draw::literal(rng, &model, &pool)).collect::<Vec<_>>());
        }
        model
    });
}

#[test]
fn flexible_shops_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let origin = draw::origin(rng);
        let window = origin..=origin + rng.random_range(3..=5);
        let (mut tasks, mut machines) = (Vec::new(), [Vec::new(), Vec::new()]);
        for _ in 0..3 {
            let size = model.int(1..=2);
            let task = model.interval(window.clone(), size);
            let options = [0; 2].map(|_| model.optional_interval(window.clone(), rng.random_range(1..=2)));
            model.alternative(task, options);
            machines.iter_mut().zip(options).for_each(|(machine, option)| machine.push(option));
            if let Some(&earlier) = tasks.choose(rng).filter(|_| rng.random_ratio(1, 3)) {
                model.precedence(earlier, task);
            }
            tasks.push(task);
        }
        machines.into_iter().for_each(|machine| model.disjunctive(machine));
        let makespan = model.max(tasks.iter().map(|task| task.end()));
        model.minimize(makespan);
        model
    });
}

#[test]
fn mixed_models_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let tasks = draw::intervals(rng, &mut model, 4, 6);
        let amounts = tasks.iter().flat_map(|task| [task.size(), task.presence().into()]);
        let mut pool: Vec<IntVar> = amounts.filter(|x| x.as_constant().is_none()).collect();
        pool.push(model.int(0..=2));
        for _ in 0..rng.random_range(2..=4) {
            let some_tasks: Vec<_> = tasks.choose_multiple(rng, 3).copied().collect();
            let [x, y, z] = [0; 3].map(|_| draw::view(rng, &pool, 0));
            match (rng.random_range(0..7), &some_tasks[..]) {
                (0, _) => model.disjunctive(some_tasks),
                (1, _) => {
                    let demands: Vec<IntVar> = (0..3).map(|_| *pool.choose(rng).unwrap()).collect();
                    model.cumulative(some_tasks.into_iter().zip(demands), 2);
                }
                (2, &[a, b, ..]) => model.require((a.start() + x).le(b.end() + 1)),
                (3, &[a, b, ..]) => model.precedence(a, b),
                (4, _) => {
                    let entry = model.element(*pool.choose(rng).unwrap(), [x, y, z]);
                    model.require(entry.le(1));
                }
                (5, _) => {
                    let largest = model.max([x, y]);
                    model.require(largest.ge(z));
                }
                _ => model.clause([0; 3].map(|_| draw::literal(rng, &model, &pool))),
            }
        }
        model
    });
}
