//! The model, against brute force, and warm starts.

use std::time::Duration;

use fractio_rtsp::Status;
use fractio_rtsp::classic::{Outcome, Placement, Problem, Schedule, Solver, WarmStart};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{examples, on_threads, random};

#[track_caller]
fn proved(outcome: Outcome) -> i64 {
    assert_eq!(outcome.status, Status::Optimal);
    outcome.best.unwrap().objective()
}

fn solve(problem: &Problem, threads: usize) -> Outcome {
    Solver::new(problem).search(on_threads(threads)).solve().unwrap()
}

#[test]
fn the_proved_optimum_is_that_of_brute_force() {
    for seed in 0..300 {
        let problem = random::problem(seed, 1);
        assert_eq!(proved(solve(&problem, 1 + seed as usize % 2)), random::optimum(&problem), "seed {seed}");
    }
}

#[test]
fn the_unit_of_time_only_scales_the_optimum() {
    for seed in 0..30 {
        let optimum = random::optimum(&random::problem(seed, 1));
        for unit in [1_000_000, 10_000_000_000_000] {
            let mut search = on_threads(1);
            search.work_limit = Some(2_000_000);
            let problem = random::problem(seed, unit);
            let outcome = Solver::new(&problem).search(search).solve().unwrap();
            assert_eq!(proved(outcome), optimum * unit, "seed {seed}");
        }
    }
}

#[test]
fn no_warm_start_changes_the_optimum() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for seed in 0..90 {
        let problem = random::problem(seed, 1);
        let schedule = random::placements(&problem, &mut rng).into_iter().collect();
        let solver = Solver::from_warm_start(WarmStart::new(&problem, &schedule)).search(on_threads(1));
        assert_eq!(proved(solver.solve().unwrap()), random::optimum(&problem), "seed {seed}");
    }
}

#[test]
fn a_valid_warm_start_is_kept_without_any_time_and_gains_its_ends() {
    for problem in examples() {
        let best = solve(&problem, 1).best.unwrap();
        // Far beyond any horizon that the model needs.
        let delayed = |p: &Placement| Placement::new(p.task, p.machine, p.start + (1 << 52));
        let schedule: Schedule = best.schedule().placements().iter().map(delayed).collect();
        let warm_start = WarmStart::new(&problem, &schedule);
        assert_eq!(warm_start.faults(), []);

        let mut no_time = on_threads(1);
        no_time.time_limit = Some(Duration::ZERO);
        let kept = Solver::from_warm_start(warm_start.clone()).search(no_time).solve().unwrap().best.unwrap();
        assert!(kept.objective() <= best.objective() + (1 << 52));
        assert!(kept.schedule().placements().iter().all(|placement| placement.end.is_some()));
        assert_eq!(proved(Solver::from_warm_start(warm_start).solve().unwrap()), best.objective());
    }
}
