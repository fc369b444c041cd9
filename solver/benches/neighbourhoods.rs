//! The cost of a step of neighbourhood search, in a small model and in one ten times as large.
//!
//! Every run is given the same work, nearly all of which goes into steps that free a few paths. The
//! time should therefore hardly grow with the model: a step costs what it frees.

use criterion::{BenchmarkId, Criterion, Throughput};
use fractio_solver::{LinearExpr, Model, Path, Solver, Transitions};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const WORK: u64 = 30_000_000;
const OPTIONS: usize = 12;

/// Paths that arrive over time and crowd into a favourite option. A side constraint, which the
/// blocks cannot express, makes the steps go through the kernel.
fn crowded_paths(count: usize, has_side_constraint: bool) -> Model {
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
    if has_side_constraint {
        model.require((paths[0].start() + paths[1].start() + paths[2].start()).ge(1));
    }
    model.minimize(paths.iter().map(|path| path.cost()).sum::<LinearExpr>());
    model
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("neighbourhood steps");
    group.throughput(Throughput::Elements(WORK));
    for (name, has_side_constraint) in [("replanning", false), ("through the kernel", true)] {
        for count in [100, 1000] {
            let model = crowded_paths(count, has_side_constraint);
            group.bench_function(BenchmarkId::new(name, count), |bencher| {
                bencher.iter(|| Solver::new(&model).threads(1).work_limit(WORK).solve());
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
