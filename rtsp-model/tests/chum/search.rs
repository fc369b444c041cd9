//! Limits, warm starts, phases, and problems without a schedule.

use fractio_rtsp::Status;
use fractio_rtsp::chum::{
    Appointment, Booked, Course, Department, Phases, Priority, Problem, Schedule, Solution, Solver,
    WarmStart, check,
};

use crate::{example, on_one_thread, under_way};

fn best(solver: Solver, work_limit: Option<u64>) -> Solution {
    solver.search(on_one_thread(work_limit)).solve().unwrap().best.unwrap()
}

fn costs(solution: &Solution) -> (i64, i64) {
    (solution.terms().days.day_cost, solution.terms().times.unwrap().time_cost)
}

fn without_times(schedule: &Schedule) -> Schedule {
    schedule
        .appointments()
        .iter()
        .map(|a| Appointment::new(a.course, a.fraction, a.day, a.linac, None))
        .collect()
}

#[test]
fn every_report_is_a_valid_schedule_with_times_and_none_is_worse_than_the_last() {
    let (problem, mut heard) = (example(), Vec::new());
    let outcome = Solver::new(&problem).search(on_one_thread(None)).solve_with(|progress| {
        assert_eq!(check(&problem, progress.best.schedule()).breaches, []);
        heard.push((costs(progress.best), -progress.bound));
    });
    let best = outcome.unwrap().best.unwrap();
    assert!(heard.len() > 2 && heard.is_sorted_by(|earlier, later| earlier > later), "{heard:?}");
    assert_eq!(heard.last(), Some(&(costs(&best), -best.objective())));
}

#[test]
fn a_valid_warm_start_survives_a_search_without_any_work() {
    let problem = example();
    let (first, optimum) = (best(Solver::new(&problem), Some(0)), best(Solver::new(&problem), None));
    assert!(costs(&optimum) < costs(&first));
    assert_eq!(best(Solver::from_warm_start(WarmStart::new(&problem, optimum.schedule())), Some(0)), optimum);
}

#[test]
fn phase_2_alone_keeps_the_days_and_linacs() {
    let problem = example();
    let first = best(Solver::new(&problem), Some(0));
    let days = without_times(first.schedule());
    let timed = best(Solver::from_warm_start(WarmStart::new(&problem, &days)).phases(Phases::Times), None);
    assert_eq!(without_times(timed.schedule()), days);
    assert!(timed.objective() == costs(&timed).1 && timed.objective() < costs(&first).1);
}

#[test]
fn booked_appointments_that_clash_are_moved_apart() {
    let department = Department::new(1, 10);
    let courses = vec![under_way(&department); 2];
    let booked = vec![Booked::new(0, 0, 0, 4, 4), Booked::new(1, 0, 0, 7, 4)];
    let problem = Problem::new(department, courses, booked).unwrap();
    assert_eq!(costs(&best(Solver::new(&problem), None)), (0, 60 * (2 + 1)));
}

#[test]
fn nothing_to_book_costs_nothing() {
    let problem = Problem::new(Department::new(1, 10), Vec::new(), Vec::new()).unwrap();
    let outcome = Solver::new(&problem).solve().unwrap();
    assert_eq!((outcome.status, costs(&outcome.best.unwrap())), (Status::Optimal, (0, 0)));
}

#[test]
fn a_problem_without_a_schedule_says_why() {
    let department = Department::new(1, 10);
    let reason = |priority, blocks, booked_blocks| {
        let mut courses = vec![under_way(&department); 2];
        courses.push(Course::new(&department, priority, 1, blocks));
        let booked = [0, 1].map(|course| Booked::new(course, 3, 0, 0, booked_blocks));
        let problem = Problem::new(department.clone(), courses, booked.into()).unwrap().with_reserve(2);
        Solver::new(&problem).solve().unwrap().conflict.map(|conflict| conflict.message().to_owned())
    };
    assert_eq!([reason(Priority::P1, 10, 5), reason(Priority::P3, 8, 5)], [None, None]);
    assert_eq!(reason(Priority::P1, 11, 5).unwrap(), "course 2 needs 11 blocks, but a day has 10");
    assert_eq!(
        reason(Priority::P3, 9, 5).unwrap(),
        "course 2 needs 9 blocks, but a reserve of 2 leaves 8 for curative courses"
    );
    assert_eq!(
        reason(Priority::P3, 1, 6).unwrap(),
        "on day 3, linac 0 has 10 blocks, but 12 are booked for courses 0 and 1"
    );
}
