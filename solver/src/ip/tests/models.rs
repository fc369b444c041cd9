//! Random models, and all their solutions.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::base::variable::{IntVar, Interval};
use crate::graph::Route;
use crate::model::{LinearExpr, Model, Path, PathConstraint, PathVars, Solution, Transitions};

/// Paths of every shape, whose variables are used in every way.
pub(crate) fn odd_paths(seed: u64) -> Model {
    let rng = &mut Random::seed_from_u64(seed);
    let (options, periods) = (rng.random_range(1..4), 6);
    let moves = Transitions::new(options, |_, _| rng.random_bool(0.8).then(|| rng.random_range(-1..4)));
    let mut model = Model::new();
    let lengths = [rng.random_range(1..5), rng.random_range(1..3)];
    let paths = lengths.map(|steps| model.path(odd_path(rng, &moves, options, periods, steps)));

    let (shift, spare) = (rng.random_range(0..2), model.int(0..=2));
    let mut items = Vec::new();
    for path in &paths {
        let usual = rng.random_range(1..4);
        items
            .extend(path.nodes().iter().map(|&node| (node + shift, usual + i64::from(rng.random_bool(0.2)))));
    }
    let mut limit = || if rng.random_bool(0.1) { spare + 2 } else { rng.random_range(1..8).into() };
    let limits: Vec<IntVar> = (0..options * periods).map(|_| limit()).collect();
    model.wide_bin_packing(items, rng.random_range(1..3), limits);

    let variables: Vec<IntVar> = paths.iter().flat_map(PathVars::variables).chain([spare]).collect();
    for _ in 0..rng.random_range(0..3) {
        let [x, y] = [(); 2].map(|()| *variables.choose(rng).unwrap());
        match rng.random_range(0..4) {
            0 => model.require(paths[0].start().le(paths[1].end() + rng.random_range(-1..2))),
            1 => model.require(x.le(y + rng.random_range(0..4))),
            2 => model.clause([x.at_most(rng.random_range(0..6)), y.at_least(rng.random_range(0..9))]),
            _ => model.bin_packing([(-x + 9, 1), (y, 1), (3.into(), 1)], [1; 12]),
        }
    }
    let costs: LinearExpr =
        paths.iter().map(|path| path.cost() * *[1, 1, 1, 2, 0, -1].choose(rng).unwrap()).sum();
    model.minimize(costs + *variables.choose(rng).unwrap() * rng.random_range(-1..2) + spare + 7);
    model
}

fn odd_path(rng: &mut Random, moves: &Transitions, options: usize, periods: usize, steps: usize) -> Path {
    let mut path = Path::new(moves);
    let first_run = rng.random_range(0..=steps);
    for count in [first_run, steps - first_run] {
        path.steps(count, (0..options).map(|_| rng.random_bool(0.9).then(|| rng.random_range(-2..5))));
    }
    if rng.random_bool(0.3) {
        let costs: Vec<_> =
            (0..options).map(|_| rng.random_bool(0.9).then(|| rng.random_range(-2..5))).collect();
        path.exception(rng.random_range(0..steps)..steps, rng.random_range(0..periods), costs);
    }
    let increases = rng.random_bool(0.8);
    for _ in 0..rng.random_range(1..5) {
        let mut timing: Vec<usize> = (0..steps).map(|_| rng.random_range(0..periods)).collect();
        if increases {
            timing = (0..periods).collect();
            while timing.len() > steps {
                timing.remove(rng.random_range(0..timing.len()));
            }
        }
        path.timing(rng.random_range(-2..6), timing);
    }
    path
}

/// Intervals and integers under every other kind of constraint.
pub(crate) fn tasks(seed: u64) -> Model {
    let rng = &mut Random::seed_from_u64(seed);
    let mut model = Model::new();
    let (amount, signed) = (model.int(0..=2), model.int(-1..=1));
    let some_amount =
        |rng: &mut Random| if rng.random_bool(0.2) { amount } else { rng.random_range(0..3).into() };
    let tasks: [Interval; 3] = [(); 3].map(|()| {
        let (window, size) = (rng.random_range(0..2)..=rng.random_range(2..5), some_amount(rng));
        if rng.random_bool(0.5) {
            model.optional_interval(window, size)
        } else {
            model.interval(window, size)
        }
    });
    let mut terms = vec![amount, signed];
    for task in tasks {
        let presence = IntVar::from(task.presence());
        terms.push(if presence.as_constant().is_some() { task.end() } else { presence });
    }
    let any = |rng: &mut Random, terms: &[IntVar]| *terms.choose(rng).unwrap();
    let [x, y, z] = [(); 3].map(|()| any(rng, &terms));
    match rng.random_range(0..5) {
        0 => terms.push(model.max([x, y - 1, -z + 2])),
        1 => terms.push(model.element(x, [y, 2.into(), -z])),
        2 => terms.push(model.element(-x + 2, [3, -1, 1])),
        3 => model.bin_packing([(x, 2), (y, 1), (-z + 2, 2)], [amount + 1, 3.into(), 2.into(), 4.into()]),
        _ => model.require((2 * x - y + z).equals(rng.random_range(0..4))),
    }
    for _ in 0..rng.random_range(1..3) {
        match rng.random_range(0..5) {
            0 => model.disjunctive(tasks),
            1 => model.cumulative(tasks.map(|task| (task, some_amount(rng))), some_amount(rng) + 1),
            2 => model.alternative(tasks[0], [tasks[1], tasks[2]]),
            3 => model.precedence(tasks[1], tasks[2]),
            _ => model.clause([any(rng, &terms).at_most(0), any(rng, &terms).at_least(2)]),
        }
    }
    model.minimize(terms.iter().map(|&x| x * rng.random_range(-3..4)).sum::<LinearExpr>());
    model
}

/// Paths that compete for two windows on each of three machines, of which the last stands apart.
pub(crate) fn competing_paths(seed: u64, count: usize, most_steps: usize, periods: usize) -> Model {
    let rng = &mut Random::seed_from_u64(seed);
    let moves = Transitions::new(6, |from, to| {
        (from / 4 == to / 4).then_some(i64::from(from % 2 != to % 2) + 10 * i64::from(from / 2 != to / 2))
    });
    let mut model = Model::new();
    let (mut paths, mut items) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let (steps, weight, band) =
            (rng.random_range(1..=most_steps), rng.random_range(5..20), rng.random_range(0..3));
        let mut path = Path::new(&moves);
        path.steps(steps, (0..6).map(|option| (option / 4 != band).then(|| rng.random_range(0..6))));
        (0..=periods - steps).for_each(|start| path.timing(weight * start as i64, start..start + steps));
        let (path, size) = (model.path(path), rng.random_range(2..4));
        items
            .extend(path.nodes().iter().enumerate().map(|(step, &node)| (node, size + i64::from(step == 0))));
        model.group(path.variables());
        paths.push(path);
    }
    model.bin_packing(items, (0..6 * periods).map(|_| rng.random_range(2..8)));
    model.require(paths[0].start().le(paths[1].start()));
    model.minimize(paths.iter().map(PathVars::cost).sum::<LinearExpr>() + 1);
    model
}

/// Every route of a path.
pub(crate) fn routes(path: &PathConstraint) -> Vec<Route> {
    let options = path.graph.options() as u32;
    let mut routes = Vec::new();
    for (timing, periods) in path.graph.timings().iter().map(|timing| &timing.periods).enumerate() {
        for code in 0..options.pow(periods.len() as u32) {
            let nodes = (0..)
                .zip(periods)
                .map(|(step, period)| period * options + code / options.pow(step) % options);
            routes.push(Route { timing, nodes: nodes.collect() });
        }
    }
    routes.retain(|route| path.graph.cost(route).is_some());
    routes
}

/// Every solution, best first, found by trying everything.
pub(crate) fn solutions(model: &Model) -> Vec<Solution> {
    let paths: Vec<_> = model.paths().collect();
    let mut candidates = vec![vec![0; model.domains.len()]];
    let mut vary = |count: usize, set: &dyn Fn(usize, &mut [i64])| {
        let varied = candidates.iter().flat_map(|values| {
            (0..count).map(|choice| {
                let mut values = values.clone();
                set(choice, &mut values);
                values
            })
        });
        candidates = varied.collect();
    };
    for path in &paths {
        let routes = routes(path);
        vary(routes.len(), &|choice, values| path.write(&routes[choice], values));
    }
    for (variable, domain) in model.domains.iter().enumerate() {
        if !paths.iter().flat_map(|path| path.vars.variables()).any(|x| x.variable() == variable) {
            let count = (domain.max - domain.min + 1) as usize;
            vary(count, &|choice, values| values[variable] = domain.min + choice as i64);
        }
    }
    let mut solutions: Vec<_> = candidates.into_iter().filter_map(|values| model.solution(values)).collect();
    solutions.sort_by_key(Solution::objective);
    solutions
}
