//! Limits, progress and warm starts.

use std::time::Duration;

use fractio_rtsp::booking::{
    Course, Department, GeneratorSettings, Outcome, Priority, Problem, Rule, Schedule, Solver, WarmStart,
    check, generate,
};
use fractio_rtsp::{Search, Status};

use crate::{on_threads, schedule};

/// Too full to be proved within the limits of these tests.
fn crowded() -> Problem {
    generate(&GeneratorSettings::from_toml("format = 1\nlinacs = 4\narrivals = 11").unwrap()).unwrap()
}

fn briefly() -> Search {
    let mut search = on_threads(1);
    search.work_limit = Some(20_000_000);
    search
}

fn solve_briefly(problem: &Problem) -> Outcome {
    Solver::new(problem).search(briefly()).solve().unwrap()
}

/// Three courses of two fractions, of which a window holds two.
fn three_courses() -> Problem {
    let department = Department::new(1, &[20], 6);
    let courses = vec![Course::new(&department, Priority::C, vec![10, 10]); 3];
    Problem::new(department, courses, Vec::new()).unwrap()
}

#[test]
fn an_empty_batch_has_an_empty_optimal_schedule() {
    let problem = Problem::new(Department::new(1, &[60], 1), Vec::new(), Vec::new()).unwrap();
    let outcome = Solver::new(&problem).solve().unwrap();
    assert_eq!((outcome.status, outcome.bound), (Status::Optimal, Some(1)));
    assert_eq!(outcome.best.unwrap().schedule(), &Schedule::default());
}

#[test]
fn progress_is_valid_only_improves_and_ends_on_the_outcome() {
    let problem = crowded();
    let mut heard = Vec::new();
    let outcome = Solver::new(&problem).search(briefly()).solve_with(|progress| {
        assert!(check(&problem, progress.best.schedule()).is_valid());
        heard.push((progress.best.objective(), progress.bound));
    });
    let outcome = outcome.unwrap();
    assert!(heard.is_sorted_by(|a, b| a != b && a.0 >= b.0 && a.1 <= b.1), "{heard:?}");
    assert_eq!(heard.last(), Some(&(outcome.best.unwrap().objective(), outcome.bound.unwrap())));
}

#[test]
fn one_thread_with_a_work_limit_repeats_exactly() {
    let problem = crowded();
    let outcome = solve_briefly(&problem);
    assert_eq!(outcome.status, Status::Feasible);
    assert_eq!(solve_briefly(&problem), outcome);
}

#[test]
fn a_listener_can_cancel_a_search_that_has_no_limit() {
    let (problem, search) = (crowded(), on_threads(2));
    let cancellation = search.cancellation.clone();
    let outcome = Solver::new(&problem).search(search).solve_with(|_| cancellation.cancel()).unwrap();
    assert_eq!(outcome.status, Status::Feasible);
}

#[test]
fn a_valid_warm_start_is_kept_even_with_no_time_at_all() {
    let problem = crowded();
    let earlier = solve_briefly(&problem).best.unwrap();
    let mut search = on_threads(1);
    search.time_limit = Some(Duration::ZERO);
    let warm_start = WarmStart::new(&problem, earlier.schedule());
    let outcome = Solver::from_warm_start(warm_start).search(search).solve().unwrap();
    assert!(outcome.best.unwrap().objective() <= earlier.objective());
}

#[test]
fn a_poor_warm_start_is_reported_first_and_then_improved() {
    let problem = three_courses();
    let poor = schedule(&[(0, &[(0, 0); 2]), (2, &[(0, 0); 2]), (4, &[(0, 0); 2])]);
    let mut objectives = Vec::new();
    let solver = Solver::from_warm_start(WarmStart::new(&problem, &poor));
    let outcome = solver.solve_with(|progress| objectives.push(progress.best.objective())).unwrap();
    assert_eq!(
        (outcome.status, objectives.first(), objectives.last()),
        (Status::Optimal, Some(&601), Some(&201))
    );
}

#[test]
fn a_faulty_warm_start_loses_only_the_courses_that_it_must() {
    let problem = three_courses();
    let plan: (usize, &[_]) = (0, &[(0, 0); 2]);
    let cases = [
        (schedule(&[plan, plan, plan]), Rule::Capacity, 2),
        (schedule(&[plan]), Rule::ConsecutiveDays, 1),
        (schedule(&[(2, &[(0, 0)]), plan, plan]), Rule::ConsecutiveDays, 2),
        (schedule(&[plan, (9, &[(7, 7); 5]), plan, plan]), Rule::ConsecutiveDays, 2),
        (schedule(&[]), Rule::ConsecutiveDays, 0),
    ];
    for (faulty, rule, usable) in cases {
        let warm_start = WarmStart::new(&problem, &faulty);
        assert_eq!((warm_start.faults()[0].rule(), warm_start.kept()), (rule, usable), "{faulty:?}");
        let outcome = Solver::from_warm_start(warm_start).solve().unwrap();
        assert_eq!((outcome.status, outcome.bound), (Status::Optimal, Some(201)), "{faulty:?}");
    }
}
