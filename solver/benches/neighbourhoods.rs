//! The cost of a step of neighbourhood search, in a small model and in one ten times as large.
//!
//! A step costs what it frees, so the time should hardly grow with the model.

use criterion::{BenchmarkId, Criterion};
use fractio_solver::{LinearExpr, Model, Path, Solver, Transitions, steps};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const OPTIONS: usize = 12;

/// Paths that arrive over time and crowd into a favourite option.
fn crowded_paths(count: usize) -> Model {
    let random = &mut Random::seed_from_u64(0);
    let moves = Transitions::new(OPTIONS, |from, to| Some(i64::from(from != to)));
    let mut model = Model::new();
    let (mut paths, mut items) = (Vec::new(), Vec::new());
    for ready in (0..count).map(|path| path / 5) {
        let (mut path, steps) = (Path::new(&moves), random.random_range(2..=14));
        let favourite = random.random_range(0..3);
        path.steps(steps, (0..OPTIONS).map(|option| Some(option.abs_diff(favourite) as i64)));
        (0..20).for_each(|wait| path.timing(20 * wait as i64, ready + wait..ready + wait + steps));
        let (path, size) = (model.path(path), random.random_range(7..=19));
        items.extend(path.nodes().iter().map(|&node| (node, size)));
        paths.push(path);
    }
    model.bin_packing(items, vec![50; (count / 5 + 40) * OPTIONS]);
    model.minimize(paths.iter().map(|path| path.cost()).sum::<LinearExpr>());
    model
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("one step");
    for count in [100, 1000] {
        let model = crowded_paths(count);
        let outcome =
            Solver::new(&model).threads(1).work_limit(5_000_000).solve().expect("the model is valid");
        let start = outcome.solution().expect("there is room for every path");
        let (mut replan, mut search) =
            (steps::replanning(&model, start), steps::through_the_kernel(&model, start));
        group.bench_function(BenchmarkId::new("replanning", count), |bencher| bencher.iter(&mut replan));
        group.bench_function(BenchmarkId::new("through the kernel", count), |bencher| {
            bencher.iter(&mut search);
        });
    }
    group.finish();
    criterion.final_summary();
}
