//! A program has the optimum of its model, whatever the incumbent.

use super::models::{competing_paths, odd_paths, routes, solutions, tasks};
use super::{evaluate, optimum};
use crate::error::Error;
use crate::ip::{Formulation, IpError, Limits};
use crate::model::{MAX_VALUE, Model, Path, Solution, Transitions};

/// Also checks that the start is the incumbent, in every respect.
fn optimum_from(model: &Model, formulation: &Formulation, incumbent: &Solution) -> Option<i64> {
    let start = &formulation.start.as_ref().unwrap().values;
    assert_eq!(evaluate(&formulation.program, start), Some(incumbent.objective));
    let floats: Vec<f64> = start.iter().map(|&value| value as f64).collect();
    assert_eq!(formulation.decode(model, &floats).as_ref(), Some(incumbent));
    optimum(model, formulation)
}

fn agrees_with_brute_force(cases: u64, model: impl Fn(u64) -> Model) {
    // HiGHS takes far longer to start on each program. Setting the variable runs every case with it too.
    let is_sampled = cfg!(feature = "highs") && std::env::var_os("FRACTIO_TEST_MODELS").is_none();
    let cases = if is_sampled { 50 } else { cases };
    let mut feasible = 0;
    for seed in 0..cases {
        let model = model(seed);
        let solutions = solutions(&model);
        let best = solutions.first().map(Solution::objective);
        assert_eq!(optimum(&model, &Formulation::new(&model, None).unwrap()), best, "seed {seed}");
        feasible += u64::from(best.is_some());

        let count = solutions.len();
        for incumbent in [0, count / 16, count / 2].into_iter().filter_map(|rank| solutions.get(rank)) {
            let formulation = Formulation::new(&model, Some(incumbent)).unwrap();
            assert_eq!(optimum_from(&model, &formulation, incumbent), best, "seed {seed}");
        }
        if let Some(worst) = solutions.last() {
            let all = model.paths().map(routes).collect();
            let formulation = Formulation::over_routes(&model, worst, all, &Limits::default()).unwrap();
            assert_eq!(optimum_from(&model, &formulation, worst), best, "seed {seed}");
        }
    }
    let is_mixed = feasible > cases / 3 && (feasible < cases || is_sampled);
    assert!(is_mixed, "{feasible} of {cases} cases are feasible");
}

#[test]
fn paths_of_every_shape() {
    agrees_with_brute_force(600, odd_paths);
}

#[test]
fn every_other_constraint() {
    agrees_with_brute_force(600, tasks);
}

#[test]
fn paths_that_compete_for_bins() {
    agrees_with_brute_force(150, |seed| competing_paths(seed, 3, 2, 3));
}

#[test]
fn the_size_grows_with_periods_and_not_with_steps() {
    let size = |steps: usize| {
        let mut path = Path::new(&Transitions::new(40, |from, to| Some(i64::from(from % 4 != to % 4))));
        path.steps(steps, [Some(0); 40]);
        (0..50).for_each(|start| path.timing(0, start..start + steps));
        let mut model = Model::new();
        let path = model.path(path);
        model.bin_packing(path.nodes().iter().map(|&node| (node, 1)), [1; 4000]);
        model.minimize(path.cost());
        Formulation::new(&model, None).unwrap().program().variables.len()
    };
    // Each further step is one more period, of 40 options and 4 classes.
    assert_eq!(size(30) - size(20), 10 * (40 + 4));
}

#[test]
fn an_incumbent_prunes_each_independent_part_by_its_own_slack() {
    let mut model = Model::new();
    let paths = [(); 2].map(|()| {
        let mut path = Path::new(&Transitions::new(1, |_, _| Some(0)));
        path.steps(1, [Some(0)]);
        (0..10).for_each(|start| path.timing(start as i64, [start]));
        model.path(path)
    });
    model.minimize(paths[0].cost() + paths[1].cost());
    model.hint(paths[0].nodes()[0], 1);
    model.hint(paths[1].nodes()[0], 5);

    let formulation = Formulation::new(&model, model.hinted_solution().as_ref()).unwrap();
    let timings = |path| formulation.labels.iter().filter(|label| label.to_string().contains(path)).count();
    assert_eq!([timings("timing_p0"), timings("timing_p1")], [2, 6]);
}

#[test]
fn the_program_over_routes_keeps_the_incumbent_and_fits_the_solver() {
    let model = competing_paths(1, 3, 2, 3);
    let worst = solutions(&model).pop().unwrap();
    let limits = Limits { variables: 13, ..Limits::default() };
    let formulation =
        Formulation::over_routes(&model, &worst, model.paths().map(routes).collect(), &limits).unwrap();
    assert!(formulation.program().variables.len() <= 13);
    assert!(optimum_from(&model, &formulation, &worst).is_some_and(|objective| objective <= worst.objective));
}

#[test]
fn numbers_that_tolerances_would_blur_are_refused() {
    let refusal = |horizon| {
        let mut model = Model::new();
        let tasks = [3, 4].map(|size| model.interval(0..=horizon, size));
        model.disjunctive(tasks);
        Formulation::new(&model, None).unwrap_err().to_string()
    };
    insta::assert_snapshot!(refusal(5_000_000), @"constraint 0 (disjunctive) needs the number 5000000 in an integer program, whose solvers are reliable only up to ±1000000; use tighter bounds, a coarser unit, or the method cp");
    assert!(refusal(MAX_VALUE).starts_with("variable 1 needs the number 281474976710653"));
}

#[test]
fn an_incumbent_of_another_model_is_refused() {
    let foreign = solutions(&competing_paths(1, 3, 2, 3)).remove(0);
    let error = Formulation::new(&Model::new(), Some(&foreign)).unwrap_err();
    assert_eq!(error, Error::Ip(IpError::ForeignIncumbent));
}
