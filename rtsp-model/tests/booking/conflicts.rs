//! An infeasible problem is explained by the few courses and the one rule that matter.

use fractio_rtsp::Status;
use fractio_rtsp::booking::{Course, Department, Eligibility, Priority, Problem, Queue, Solver};
use insta::assert_snapshot;

use crate::{match_linacs, on_threads};

/// The conflict among twenty short courses on two linacs over four days, once `spoil` has made one.
fn conflict(spoil: impl FnOnce(&mut Department, &mut [Course], &mut Vec<usize>)) -> String {
    let mut department = Department::new(2, &[60], 4);
    let mut courses = vec![Course::new(&department, Priority::B, vec![1]); 20];
    let mut queue = Vec::new();
    spoil(&mut department, &mut courses, &mut queue);
    let problem = Problem::new(department, courses, vec![Queue::new("breast", queue)]).unwrap();

    let outcome = Solver::new(&problem).search(on_threads(1)).solve().unwrap();
    assert_eq!((outcome.status, outcome.best, outcome.bound), (Status::Infeasible, None, None));
    outcome.conflict.unwrap().to_string()
}

#[test]
fn a_course_that_outlasts_the_horizon() {
    let conflict = conflict(|_, courses, _| (courses[7].ready, courses[7].minutes) = (2, vec![1; 3]));
    assert_snapshot!(conflict, @"rule 1 (consecutive days): course 7 cannot end before day 4, but the last day is 3");
}

#[test]
fn a_course_with_no_start_day() {
    let conflict = conflict(|_, courses, _| courses[7].start_days = vec![false; 2]);
    assert_snapshot!(conflict, @"rule 2 (start day): course 7 may start on none of the days from 0 to 3");
}

#[test]
fn a_course_with_no_linac() {
    let conflict = conflict(|_, courses, _| courses[7].eligibility.fill(Eligibility::Forbidden));
    assert_snapshot!(conflict, @"rule 3 (allowed linacs): course 7 is allowed on no linac");
}

#[test]
fn a_course_that_would_have_to_change_beam() {
    let conflict = conflict(|department, courses, _| {
        match_linacs(department, &[(0, 0), (1, 0)]);
        [1, 1, 0, 0].into_iter().enumerate().for_each(|(day, linac)| department.set_free(day, linac, 0, 0));
        courses[7].minutes = vec![10; 3];
    });
    assert_snapshot!(conflict, @"rule 4 (one beam group): course 7 can be booked only by moving between linacs that are not matched");
}

#[test]
fn a_fraction_longer_than_any_window() {
    let conflict = conflict(|_, courses, _| courses[7].minutes = vec![61]);
    assert_snapshot!(conflict, @"rule 5 (free minutes): there is no room for course 7 on any start day, even without the others");
}

#[test]
fn three_courses_that_need_two_linacs_on_the_same_day() {
    let conflict =
        conflict(|_, courses, _| [2, 9, 17].into_iter().for_each(|c| courses[c].minutes = vec![40; 3]));
    assert_snapshot!(conflict, @"rule 5 (free minutes): there is no room for courses 2, 9 and 17 together");
}

#[test]
fn a_queue_that_contradicts_the_start_days() {
    let conflict = conflict(|_, courses, queue| {
        *queue = vec![1, 12, 5, 8, 3];
        courses[12].ready = 2;
        courses[8].start_days.truncate(2);
    });
    assert_snapshot!(conflict, @"rule 6 (queue order): courses 5, 8 and 12 can be booked only out of turn");
}
