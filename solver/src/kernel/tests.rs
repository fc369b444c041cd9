//! The engine as a whole. The ladder in `constraints::testing` checks its lessons against brute force.

use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};

use super::{Bounds, Engine, Halt};
use crate::base::budget::{Budget, Stop};
use crate::base::variable::IntVar;
use crate::constraints::load;
use crate::constraints::testing::Random;
use crate::model::Model;

#[test]
fn a_lesson_names_the_weakest_bounds_and_skips_idle_levels() {
    let mut model = Model::new();
    let [x, y, idle] = [0; 3].map(|_| model.int(0..=100));
    let b = model.bool();
    model.clause([x.at_most(9), y.at_most(19), b.into()]);
    model.clause([x.at_most(4), y.at_most(29), (!b).into()]);
    let (mut engine, budget) = (load(&model).0, &mut Budget::unlimited());
    for decision in [x.at_least(50), idle.at_least(1), y.at_least(50)] {
        engine.propagate(budget).unwrap();
        engine.decide(decision);
    }
    assert_eq!(engine.propagate(budget), Err(Halt::Conflict));
    let (lesson, _) = engine.analyse(budget).unwrap();
    assert_eq!((&lesson.clause[..], lesson.backjump_level), (&[y.at_most(29), x.at_most(9)][..], 1));
    engine.backjump();
    assert_eq!((engine.domains().max(y), engine.domains().min(idle)), (29, 0));
}

#[test]
fn creeping_below_the_root_takes_bounded_memory_and_blames_the_decisions() {
    let mut model = Model::new();
    let [x, y] = [0; 2].map(|_| model.int(0..=100_000));
    let (gap, [first, second]) = (model.int(1..=2), [0; 2].map(|_| model.bool()));
    model.require((x + gap).le(y).only_if(first));
    model.require((y + gap).le(x).only_if(second));
    let mut engine = load(&model).0;
    for decision in [first, second] {
        engine.propagate(&mut Budget::unlimited()).unwrap();
        engine.decide(decision.into());
    }
    while engine.propagate(&mut Budget::new(1000, Stop::default())) == Err(Halt::Paused) {
        assert!(engine.domains().trail().len() < 20_000);
    }
    let (lesson, _) = engine.analyse(&mut Budget::unlimited()).unwrap();
    assert_eq!(lesson.clause, [(!second).into(), (!first).into()]);
}

#[test]
fn creeping_at_the_root_pauses_and_resumes_in_bounded_memory() {
    let mut model = Model::new();
    let [x, y, follower] = [0; 3].map(|_| model.int(0..=100_000));
    // The first two climb in steps of about one, up to 10,000.
    model.require((10_000 * x).ge(9_999 * y + 10_000));
    model.require(y.ge(x));
    model.require(follower.ge(x + 5));
    let (mut engine, mut pauses) = (load(&model).0, 0);
    while engine.propagate(&mut Budget::new(1000, Stop::default())) == Err(Halt::Paused) {
        assert!(engine.domains().trail().len() < 100);
        pauses += 1;
    }
    assert!(pauses > 10);
    assert_eq!([x, y, follower].map(|x| engine.domains().min(x)), [10_000, 10_000, 10_005]);
}

/// Counts the solutions by blocking each, with random decisions and frequent restarts.
fn count_while_forgetting(engine: &mut Engine, rng: &mut Random) -> usize {
    let (mut solutions, budget) = (0, &mut Budget::unlimited());
    loop {
        if engine.propagate(budget).is_err() {
            if engine.analyse(budget).is_none() {
                return solutions;
            }
            engine.backjump();
            if rng.random_ratio(1, 100) {
                engine.backtrack(0);
                engine.forget_clauses();
            }
            continue;
        }
        let domains = engine.domains();
        let variables = (0..domains.variable_count()).map(IntVar::new);
        if let Some(x) = variables.clone().filter(|&x| !domains.is_settled(x)).choose(rng) {
            engine.decide(x.at_most(rng.random_range(domains.min(x)..domains.max(x))));
        } else {
            let other: Vec<_> =
                variables.flat_map(|x| [!domains.min_literal(x), !domains.max_literal(x)]).collect();
            engine.backtrack(0);
            engine.add_clause(other);
            solutions += 1;
        }
    }
}

#[test]
fn forgetting_clauses_loses_none_of_the_eight_queens_solutions() {
    let mut model = Model::new();
    let rows = [0; 8].map(|_| model.int(0..=7));
    let differs = |x: IntVar, value| [x.at_most(value - 1), x.at_least(value + 1)];
    for (a, b) in (0..8).flat_map(|b| (0..b).map(move |a| (a, b))) {
        for (row, slope) in (0..8).flat_map(|row| [-1, 0, 1].map(|slope| (row, slope))) {
            model.clause([differs(rows[a], row), differs(rows[b], row + slope * (b - a) as i64)].concat());
        }
    }
    assert_eq!(count_while_forgetting(&mut load(&model).0, &mut Random::seed_from_u64(0)), 92);
}
