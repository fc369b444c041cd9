//! The methods against each other, and against IP solvers that misbehave.

use std::sync::{Mutex, mpsc};
use std::time::Duration;

use crate::ip::tests::models::{competing_paths, odd_paths, solutions, tasks};
use crate::ip::{Embedded, Failure, IpError, IpSolver, Program, Run, Verdict};
use crate::{Cancellation, Error, IntVar, LinearExpr, Method, Model, Solution, Solver, Status};

const METHODS: [Method; 5] = [Method::Auto, Method::Cp, Method::Ip, Method::CpIp, Method::ColumnGeneration];

/// A solver that does as a test says.
struct Scripted<F>(F);

impl<F: Fn(&Program, &Run) -> Result<Verdict, Failure> + Send + Sync> IpSolver for Scripted<F> {
    fn solve(&self, program: &Program, run: &Run) -> Result<Verdict, Failure> {
        self.0(program, run)
    }
}

fn hint(model: &mut Model, solution: &Solution) {
    (1..solution.values.len()).for_each(|x| model.hint(IntVar::new(x), solution.values[x]));
}

/// Twice a sum cannot be odd, so the optimum is 1. A search that reasons on bounds never proves that.
fn parity() -> Model {
    let mut model = Model::new();
    let odd = model.bool();
    let even: LinearExpr = (0..200).map(|index| model.bool() * (2 * (1000 + index))).sum();
    model.require((even + 220_001 * odd).equals(220_001));
    model.hint(odd, 1);
    model.minimize(odd);
    model
}

#[test]
fn all_methods_prove_the_same_and_report_it() {
    let models = (0..40).flat_map(|seed| [odd_paths(seed), tasks(seed), competing_paths(seed, 5, 3, 5)]);
    for (case, model) in models.enumerate() {
        let answers = METHODS.map(|method| {
            let mut heard = Vec::new();
            let solver = Solver::new(&model).method(method).threads(2);
            let outcome = solver.on_progress(|p| heard.push((p.solution.map(Solution::objective), p.bound)));
            let outcome = outcome.solve().unwrap();
            let objective = outcome.solution().map(Solution::objective);
            assert_eq!(outcome.bound(), objective, "case {case}, {method:?}");
            assert!(heard.is_sorted_by(|a, b| a.0.is_none_or(|old| b.0 <= Some(old)) && a.1 <= b.1));
            assert!(objective.is_none_or(|best| heard.last() == Some(&(Some(best), best))));
            objective
        });
        assert_eq!(answers, [answers[0]; 5], "case {case}");
    }
}

#[test]
fn no_method_loses_a_hint_when_there_is_no_time() {
    let mut model = competing_paths(1, 3, 2, 3);
    let worst = solutions(&model).pop().unwrap();
    hint(&mut model, &worst);
    for method in METHODS {
        let outcome = Solver::new(&model).method(method).time_limit(Duration::ZERO).solve().unwrap();
        assert!(outcome.solution().is_some_and(|best| best.objective <= worst.objective), "{method:?}");
    }
}

#[test]
fn a_solver_that_never_returns_is_left_behind() {
    let model = competing_paths(1, 3, 2, 3);
    for is_cancelled in [false, true] {
        let (cancellation, (_release, released)) = (Cancellation::new(), mpsc::channel::<()>());
        let (flag, released) = (cancellation.clone(), Mutex::new(released));
        let stuck = Scripted(move |_: &Program, _: &Run| {
            if is_cancelled {
                flag.cancel();
            }
            Err(released.lock().unwrap().recv().unwrap_err().into())
        });
        let limit = if is_cancelled { Duration::MAX } else { Duration::from_millis(50) };
        let solver = Solver::new(&model).method(Method::Ip).ip_solver(stuck);
        let outcome = solver.time_limit(limit).cancelled_by(&cancellation).solve().unwrap();
        assert_eq!(outcome.status(), Status::Unknown);
    }
}

#[test]
fn false_claims_and_failures_are_errors() {
    type Script = fn(&Program, &Run) -> Result<Verdict, Failure>;
    let scripts: [(Script, &str); 5] = [
        (|_, _| Ok(Verdict::Infeasible), "it called a feasible program infeasible"),
        (|_, _| Err("no licence".into()), "no licence"),
        (|_, _| panic!("out of {}", "pivots"), "it panicked: out of pivots"),
        (
            |_, run| {
                run.report_bound(1e6);
                Ok(Verdict::Stopped)
            },
            "it gave the bound 1000000",
        ),
        (
            |program, run| {
                run.report_solution(vec![0.0; program.variables.len()]);
                Ok(Verdict::Optimal(0.0))
            },
            "it gave no valid solution for its optimum of 0",
        ),
    ];
    let mut model = competing_paths(1, 3, 2, 3);
    let worst = solutions(&model).pop().unwrap();
    hint(&mut model, &worst);
    for (script, expected) in scripts {
        let error = Solver::new(&model).method(Method::Ip).ip_solver(Scripted(script)).solve().unwrap_err();
        assert!(
            matches!(&error, Error::Ip(IpError::SolverFailed(why)) if why.starts_with(expected)),
            "{error}"
        );
    }
}

#[test]
fn a_bound_of_the_ip_solver_ends_the_search_that_started_it() {
    let clever = Scripted(|_: &Program, run: &Run| {
        run.report_bound(1.0);
        Ok(Verdict::Stopped)
    });
    let outcome = Solver::new(&parity()).method(Method::CpIp).ip_solver(clever).solve().unwrap();
    assert_eq!((outcome.status(), outcome.bound()), (Status::Optimal, Some(1)));
}

#[test]
fn the_optimum_over_the_columns_is_not_a_bound() {
    let mut improved = 0;
    for seed in 0..30 {
        let mut model = competing_paths(seed, 3, 2, 3);
        let solutions = solutions(&model);
        let (Some(best), Some(worst)) = (solutions.first(), solutions.last()) else { continue };
        hint(&mut model, worst);
        let complacent = Scripted(|program: &Program, run: &Run| {
            let costs =
                program.variables.iter().zip(run.start().unwrap()).map(|(x, value)| x.cost as f64 * value);
            Ok(Verdict::Optimal(costs.sum()))
        });
        let outcome =
            Solver::new(&model).method(Method::ColumnGeneration).ip_solver(complacent).solve().unwrap();
        assert_eq!((outcome.status(), outcome.bound()), (Status::Optimal, Some(best.objective)));
        improved += usize::from(best.objective < worst.objective);
    }
    assert!(improved > 10);
}

#[test]
fn the_embedded_solver_refuses_a_large_program_and_names_the_remedy() {
    let model = competing_paths(0, 100, 10, 100);
    let error = Solver::new(&model).method(Method::Ip).ip_solver(Embedded).solve().unwrap_err();
    assert!(matches!(error, Error::Ip(IpError::TooLargeForSolver { .. })), "{error}");
    assert!(error.to_string().contains("feature `highs`"));
}

/// A solver that does as a test says when it is asked for its limit, which is before its own thread begins.
struct Preparing<F>(F);

impl<F: Fn() -> usize + Send + Sync> IpSolver for Preparing<F> {
    fn solve(&self, _: &Program, _: &Run) -> Result<Verdict, Failure> {
        Ok(Verdict::Stopped)
    }

    fn max_variables(&self) -> usize {
        self.0()
    }
}

#[test]
fn a_method_that_is_stuck_in_its_preparations_is_left_behind() {
    let (model, cancellation, (_release, released)) =
        (parity(), Cancellation::new(), mpsc::channel::<usize>());
    let (flag, released) = (cancellation.clone(), Mutex::new(released));
    let stuck = Preparing(move || {
        flag.cancel();
        released.lock().unwrap().recv().unwrap_or(0)
    });
    let outcome = Solver::new(&model).method(Method::Ip).ip_solver(stuck).cancelled_by(&cancellation).solve();
    assert_eq!(outcome.unwrap().objectives(), [1]);
}

#[test]
fn a_panic_beside_an_endless_search_ends_it() {
    for method in [Method::Ip, Method::CpIp] {
        let (model, faulty, mut heard) =
            (parity(), Preparing(|| -> usize { panic!("no limit") }), Vec::new());
        let solver = Solver::new(&model).method(method).ip_solver(faulty);
        let result = solver.on_progress(|progress| heard.extend(progress.solution.cloned())).solve();
        assert_eq!(result.unwrap_err(), Error::Internal("the search panicked: no limit".to_owned()));
        assert!(!heard.is_empty() && heard.iter().all(|solution| model.accepts(&solution.values)));
    }
}

#[test]
fn a_listener_that_panics_ends_the_search() {
    // Without hints, the listener is first called while the search runs.
    let mut model = parity();
    model.hints.clear();
    let rest = model.int(0..=9);
    model.require(rest.ge(3));
    model.minimize(model.objective.clone() + rest);
    for method in [Method::Cp, Method::CpIp, Method::ColumnGeneration] {
        let result = Solver::new(&model).method(method).on_progress(|_| panic!("no screen")).solve();
        assert_eq!(result.unwrap_err(), Error::Listener("no screen".to_owned()));
    }
}
