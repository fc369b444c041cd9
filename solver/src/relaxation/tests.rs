//! Everything that works on blocks, held against enumeration.

use std::sync::Arc;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::node::{Node, Workshop};
use super::{Diver, Prover, Relaxation};
use crate::base::budget::{Budget, Stop};
use crate::graph::Route;
use crate::model::{LinearExpr, Model, Path, PathConstraint, Transitions, Values};
use crate::strategy::{NO_SOLUTION, Random, Standing, Strategy};
use crate::views::blocks::Replanner;
use crate::{Solver, Status};

const PERIODS: usize = 4;

/// Paths in one or two packings, with precedences. Costs are multiples of `scale`.
fn draw_model(random: &mut Random, scale: i64) -> Model {
    let options = random.random_range(1..=3);
    let cost = |random: &mut Random, most: i64| {
        random.random_ratio(9, 10).then(|| scale * random.random_range(-1..=most))
    };
    let moves = Transitions::new(options, |_, _| cost(random, 2));
    let mut model = Model::new();
    let mut paths = Vec::new();
    for _ in 0..random.random_range(2..=4) {
        let (mut path, steps) = (Path::new(&moves), random.random_range(1..=2));
        path.steps(steps, (0..options).map(|_| cost(random, 3)).collect::<Vec<_>>());
        if random.random_ratio(1, 3) {
            let costs: Vec<_> = (0..options).map(|_| cost(random, 3)).collect();
            path.exception(0..steps, random.random_range(0..PERIODS), costs);
        }
        for start in 0..PERIODS - 1 {
            let stride = usize::from(random.random_ratio(9, 10));
            path.timing(scale * 4 * start as i64, (0..steps).map(|step| start + stride * step));
        }
        paths.push(model.path(path));
    }
    for _ in 0..random.random_range(1..=2) {
        let nodes = paths.iter().flat_map(|path| path.nodes());
        let items: Vec<_> = nodes.map(|&node| (node, random.random_range(0..=5))).collect();
        let width = if random.random_ratio(1, 3) { 2 } else { 1 };
        let limits: Vec<_> =
            (0..PERIODS * options / width).map(|_| random.random_range(3..=8 * width as i64)).collect();
        model.wide_bin_packing(items, width as u32, limits);
    }
    for _ in 0..random.random_range(0..=2) {
        paths.shuffle(random);
        let before = if random.random() { paths[0].start() } else { paths[0].end() };
        model.require((before + random.random_range(-1..=1_i64)).le(paths[1].start()));
    }
    model.minimize(paths.iter().map(|path| path.cost()).sum::<LinearExpr>() + 7);
    model
}

fn all_routes(path: &PathConstraint) -> Vec<Route> {
    let (nodes, steps) = ((PERIODS * path.graph.options()) as i64, path.graph.steps() as u32);
    (0..nodes.pow(steps))
        .filter_map(|code| path.graph.route((0..steps).map(|step| code / nodes.pow(step) % nodes)))
        .collect()
}

/// Every solution, with its objective.
fn enumerate(model: &Model) -> Vec<(i64, Vec<i64>)> {
    let mut assignments = vec![vec![0; model.domains.len()]];
    for path in model.paths() {
        let routes = all_routes(path);
        let extended = assignments.iter().flat_map(|values| {
            routes.iter().map(|route| {
                let mut values = values.clone();
                path.write(route, &mut values);
                values
            })
        });
        assignments = extended.collect();
    }
    assignments
        .into_iter()
        .filter_map(|values| model.solution(values))
        .map(|s| (s.objective, s.values))
        .collect()
}

/// Calls `test` with seeded models, their solutions and their optimum.
fn for_each_model(test: impl Fn(&Model, &[(i64, Vec<i64>)], i64, Random)) {
    let mut feasible = 0;
    for seed in 0..150 {
        let mut random = Random::seed_from_u64(seed);
        let model = draw_model(&mut random, [1, 1, 1000, 1 << 40][seed as usize % 4]);
        let solutions = enumerate(&model);
        let optimum = solutions.iter().map(|(objective, _)| *objective).min().unwrap_or(NO_SOLUTION);
        feasible += usize::from(optimum < NO_SOLUTION);
        // Shown only if the test fails.
        println!("seed {seed}");
        test(&model, &solutions, optimum, random);
    }
    assert!((60..140).contains(&feasible), "{feasible} models are feasible");
}

/// Runs a strategy on its own, and returns what it has then established.
fn run_alone(strategy: &mut dyn Strategy, model: &Model, mut standing: Standing, slices: usize) -> Standing {
    for _ in 0..slices {
        let findings = strategy.run(model, &standing, &mut Budget::new(20_000, Stop::default()));
        standing.hear(&findings, model);
        if let Some(values) = findings.solution {
            standing.best = Some(Arc::new(model.solution(values).expect("the solution is valid")));
        }
        if findings.is_last || standing.is_proved() {
            break;
        }
    }
    standing
}

#[test]
fn no_round_gives_a_bound_above_the_optimum() {
    for_each_model(|model, _, optimum, random| {
        let view = Relaxation::of(model).unwrap().view;
        let (mut workshop, mut node) = (Workshop::new(&view, random), Node::root(view));
        for _ in 0..30 {
            node.round(&mut workshop, &mut Budget::unlimited());
            assert!(node.bound.whole() <= optimum, "{:?} is above {optimum}", node.bound);
        }
    });
}

#[test]
fn pruning_keeps_every_solution_within_the_limit() {
    for_each_model(|model, solutions, optimum, random| {
        let view = Relaxation::of(model).unwrap().view;
        let (mut workshop, mut node) = (Workshop::new(&view, random), Node::root(Arc::clone(&view)));
        (0..15).for_each(|_| node.round(&mut workshop, &mut Budget::unlimited()));
        let limit = optimum.saturating_add(2);
        node.prune(limit, &mut workshop, &mut Budget::unlimited());
        for (_, values) in solutions.iter().filter(|(objective, _)| *objective <= limit) {
            assert!(view.routes(values).iter().zip(&node.scopes).all(|(route, scope)| scope.admits(route)));
        }
    });
}

#[test]
fn branching_alone_finds_and_proves_the_optimum() {
    for_each_model(|model, solutions, optimum, random| {
        let mut prover = Prover::new(Arc::new(Relaxation::of(model).unwrap()), random);
        let standing = run_alone(&mut prover, model, Standing::new(model), 10_000);
        assert_eq!(standing.objective(), optimum);
        // Beyond that, the allowance for rounding errors is more than one unit.
        assert!(
            standing.bound == optimum
                || (standing.bound < optimum && model.range_of(&model.objective).1 > 1 << 38),
            "the bound is {}, and the optimum {optimum}",
            standing.bound
        );
        for (_, values) in solutions.iter().filter(|(objective, _)| *objective == optimum) {
            assert!(standing.facts.iter().all(|&fact| Values(values).holds(fact)));
        }
    });
}

#[test]
fn replanning_and_diving_give_valid_solutions_and_mostly_the_best() {
    let misses = std::cell::Cell::new([0, 0]);
    for_each_model(|model, solutions, optimum, random| {
        let Some((_, worst)) = solutions.iter().max() else { return };
        let start = Standing {
            best: model.solution(worst.clone()).map(Arc::new),
            bound: optimum,
            ..Standing::new(model)
        };
        let relaxation = Arc::new(Relaxation::of(model).unwrap());
        let mut replanner =
            Replanner::new(Arc::clone(&relaxation.view), relaxation.prices.clone(), random.clone());
        let replanned = run_alone(&mut replanner, model, start.clone(), 20).objective();

        run_alone(
            &mut Prover::new(Arc::clone(&relaxation), random.clone()),
            model,
            Standing::new(model),
            100,
        );
        let dived = run_alone(&mut Diver::new(relaxation, random), model, start, 20).objective();
        let [a, b] = misses.get();
        misses.set([a + usize::from(replanned > optimum), b + usize::from(dived > optimum)]);
    });
    assert!(misses.get().iter().all(|&count| count <= 8), "{misses:?}");
}

#[test]
fn the_portfolio_agrees_with_enumeration_with_and_without_side_constraints() {
    for_each_model(|model, solutions, _, mut random| {
        let mut model = model.clone();
        let starts: Vec<_> = model.paths().map(|path| path.vars.start).collect();
        if random.random() {
            model.require((starts[0] + 2 * starts[1]).ge(3));
        }
        let optimum = solutions
            .iter()
            .filter(|(_, values)| model.accepts(values))
            .map(|(objective, _)| *objective)
            .min();
        let outcome =
            Solver::new(&model).threads(random.random_range(1..=3)).seed(random.random()).solve().unwrap();
        assert_eq!(outcome.status(), if optimum.is_some() { Status::Optimal } else { Status::Infeasible });
        assert_eq!(outcome.bound(), optimum);
    });
}
