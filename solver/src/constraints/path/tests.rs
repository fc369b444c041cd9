use rand::Rng;

use crate::constraints::testing::{self, Random, Trial, draw};
use crate::model::{Model, Path, PathVars, Transitions};

/// Two steps on consecutive days from day 0, 1 or 2, in a free option 0 or an option 1 that costs 3.
fn two_steps(model: &mut Model) -> PathVars {
    let mut path = Path::new(&Transitions::new(2, |from, to| Some(i64::from(from != to))));
    path.steps(2, [Some(0), Some(3)]);
    (0..3).for_each(|start| path.timing(10 * start as i64, start..start + 2));
    model.path(path)
}

#[test]
fn a_late_start_raises_the_cost() {
    let mut model = Model::new();
    let path = two_steps(&mut model);
    let mut trial = Trial::new(&model);
    trial.assume(path.start().at_least(1));
    assert_eq!(*trial.range(path.cost()).start(), 10);
    trial.assert_premises(path.cost().at_least(10), &[path.start().at_least(1)]);
}

#[test]
fn a_limit_on_the_cost_removes_timings_and_then_nodes() {
    let mut model = Model::new();
    let path = two_steps(&mut model);
    let mut trial = Trial::new(&model);
    assert_eq!(trial.assume(path.cost().at_most(19)).range(path.end()), 1..=2);
    assert_eq!(trial.assume(path.cost().at_most(9)).range(path.nodes()[1]), 2..=3);
    assert_eq!(trial.assume(path.cost().at_most(3)).range(path.nodes()[1]), 2..=2);
}

#[test]
fn a_full_bin_inside_a_range_is_avoided_and_blamed() {
    let mut model = Model::new();
    let (path, rival) = (two_steps(&mut model), model.int(0..=7));
    model.bin_packing([(path.nodes()[0], 1), (rival, 1)], [1; 8]);
    let mut trial = Trial::new(&model);
    trial.assume(path.start().at_least(1)).assume(rival.at_least(2)).assume(rival.at_most(2));
    assert_eq!(*trial.range(path.cost()).start(), 14);
    assert!(trial.assume(path.cost().at_most(14)).holds(path.nodes()[1].at_most(4)));
}

#[test]
fn a_path_without_timings_has_no_route() {
    let mut model = Model::new();
    let mut path = Path::new(&Transitions::new(1, |_, _| Some(0)));
    path.steps(1, [Some(0)]);
    model.path(path);
    assert!(!Trial::new(&model).is_consistent());
}

fn draw_path(rng: &mut Random, model: &mut Model, moves: &Transitions, options: usize) -> PathVars {
    let (mut path, steps) = (Path::new(moves), rng.random_range(1..=2));
    for _ in 0..steps {
        path.steps(
            1,
            (0..options)
                .map(|_| rng.random_ratio(7, 8).then(|| rng.random_range(-1..=1)))
                .collect::<Vec<_>>(),
        );
    }
    if rng.random_ratio(1, 3) {
        let costs: Vec<_> =
            (0..options).map(|_| rng.random_ratio(7, 8).then(|| rng.random_range(-2..=2))).collect();
        path.exception(rng.random_range(0..steps)..steps, rng.random_range(0..2), costs);
    }
    let origin = draw::origin(rng) / 2;
    for _ in 0..rng.random_range(1..=3) {
        path.timing(
            origin + rng.random_range(0..=2),
            (0..steps).map(|_| rng.random_range(0..2)).collect::<Vec<_>>(),
        );
    }
    model.path(path)
}

#[test]
fn paths_in_packings_agree_with_brute_force() {
    testing::check(|rng| {
        let mut model = Model::new();
        let options = rng.random_range(1..=2);
        let moves =
            Transitions::new(options, |_, _| rng.random_ratio(7, 8).then(|| rng.random_range(-1..=1)));
        let paths: Vec<_> =
            (0..rng.random_range(1..=2)).map(|_| draw_path(rng, &mut model, &moves, options)).collect();
        for _ in 0..rng.random_range(0..=2) {
            let shift = rng.random_range(0..=1_i64);
            let mut bins: Vec<_> =
                paths.iter().flat_map(|path| path.nodes()).map(|&node| node + shift).collect();
            bins.extend(draw::some(rng, 1, |_| bins[0]));
            let items: Vec<_> = bins.into_iter().map(|bin| (bin, rng.random_range(0..=2))).collect();
            let mut limits: Vec<_> = (0..=2 * options).map(|_| rng.random_range(1..=3_i64).into()).collect();
            limits[1] = draw::amount(rng, &mut model, 3);
            model.wide_bin_packing(items, rng.random_range(1..=2), limits);
        }
        model
    });
}

#[test]
fn wide_bands_agree_with_a_plain_recurrence() {
    use rand::SeedableRng;
    for options in [3, 8, 9, 20, 30, 33, 70] {
        let rng = &mut Random::seed_from_u64(options as u64);
        let mut draw_costs = |count| (0..count).map(|_| rng.random_range(-5..40)).collect::<Vec<i64>>();
        let (moves, visits) = (draw_costs(options * options), draw_costs(4 * options));
        let mut path = Path::new(&Transitions::new(options, |from, to| Some(moves[from * options + to])));
        visits.chunks(options).for_each(|costs| path.steps(1, costs.iter().copied().map(Some)));
        path.timing(0, 0..4);
        let mut model = Model::new();
        let cost = model.path(path).cost();

        let reach = |before: &[i64], to| {
            (0..options).map(|from| before[from] + moves[from * options + to]).min().unwrap()
        };
        let layers = visits.chunks(options).map(<[i64]>::to_vec);
        let last = layers.reduce(|before, own| (0..options).map(|to| own[to] + reach(&before, to)).collect());
        assert_eq!(Some(*Trial::new(&model).range(cost).start()), last.unwrap().into_iter().min());
    }
}
