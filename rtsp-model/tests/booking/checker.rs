//! The checker catches a breach of each rule, and counts each term as worked out by hand.

use fractio_rtsp::booking::{
    Appointment, Course, Department, Eligibility, Late, Priority, Problem, Queue, Schedule, Summary, Term,
    Weights, check,
};
use insta::assert_snapshot;

use crate::{match_linacs, schedule};

/// Linacs 0 and 1 are partly matched, and 2 and 3 fully. Course 0 is ahead of course 1 in their queue.
fn problem_with_targets(targets: [i64; 2]) -> Problem {
    use Eligibility::{Allowed, Forbidden, Preferred};

    let mut department = Department::new(4, &[30, 30, 30], 8);
    match_linacs(&mut department, &[(0, 0), (0, 1), (1, 0), (1, 0)]);
    department.set_free(7, 0, 0, 9);

    let mut first = Course::new(&department, Priority::A, vec![20, 10, 10]);
    (first.ready, first.target) = (1, targets[0]);
    first.start_days = vec![true, true, true, true, false, true];
    first.eligibility = vec![Preferred, Allowed, Preferred, Forbidden];
    first.preferred_window = Some(0);

    let mut second = Course::new(&department, Priority::B, vec![20, 10]);
    second.target = targets[1];
    Problem::new(department, vec![first, second], vec![Queue::new("lung", vec![0, 1])]).unwrap()
}

fn problem() -> Problem {
    problem_with_targets([2, 2])
}

fn breaches(schedule: &Schedule) -> String {
    check(&problem(), schedule).breaches.iter().map(|breach| format!("{breach}\n")).collect()
}

/// What is wrong with a valid schedule after `change`.
fn breaches_after(change: impl FnOnce(&mut Vec<Appointment>)) -> String {
    let valid = schedule(&[(1, &[(0, 0); 3]), (5, &[(2, 0); 2])]);
    assert_eq!(breaches(&valid), "");
    let mut appointments = valid.appointments().to_vec();
    change(&mut appointments);
    breaches(&appointments.into_iter().collect())
}

#[test]
fn each_term_is_counted_and_each_preset_weighs_them() {
    let report = check(&problem(), &schedule(&[(3, &[(0, 2), (1, 2), (1, 1)]), (4, &[(2, 0), (3, 1)])]));
    assert!(report.is_valid());
    let amounts: Vec<i64> = report.terms.listed().map(|term| report.terms[term]).collect();
    assert_eq!(amounts, [10 * 2 + 3 * 4, 10 + 3 * 2, 2, 5, 2, 1]);
    let objectives = [1, 2, 3, 4].map(|preset| report.terms.objective(&Weights::preset(preset).unwrap()));
    assert_eq!(objectives, [3233, 3208, 3223, 3258]);
    assert_eq!(report.terms.objective(&Weights::default().with(Term::Wait, 0)), 58);
    assert_eq!([0, 5].map(Weights::preset), [None, None]);
}

#[test]
fn the_summary_gives_waiting_by_priority_and_load_by_linac() {
    let summary = Summary::new(&problem(), &schedule(&[(2, &[(0, 0); 3]), (5, &[(0, 1); 2])]));
    let waiting =
        summary.waiting.iter().map(|w| (w.priority, w.longest_wait, w.late_courses, w.most_days_late));
    assert_eq!(waiting.collect::<Vec<_>>(), [(Priority::A, 1, 0, 0), (Priority::B, 5, 1, 3)]);
    let load = &summary.loads[0];
    assert_eq!(load.fractions, 5);
    assert_eq!(
        [load.share_before, load.share_after, load.peak_share],
        [21.0 / 720.0, 91.0 / 720.0, 21.0 / 90.0]
    );
}

#[test]
fn a_late_course_is_told_what_blocks_each_earlier_start() {
    let late = Late::all(&problem(), &schedule(&[(2, &[(0, 0); 3]), (3, &[(0, 1); 2])]));
    assert_eq!(Vec::from_iter(late.iter().map(|late| (late.course, late.days))), [(1, 1)]);
    assert!(late[0].reasons[0].starts_with("day 0 to day 1: course 0 has an earlier target"), "{late:?}");
}

#[test]
fn a_gap_between_fractions_is_caught() {
    assert_snapshot!(breaches_after(|rows| rows[2].day += 1), @"rule 1 (consecutive days): course 0, fraction 3: on day 4, but the one before is on day 2");
}

#[test]
fn missing_and_repeated_fractions_are_caught() {
    assert_snapshot!(breaches_after(|rows| *rows = vec![rows[0], rows[2], rows[2]]), @"
    rule 1 (consecutive days): course 0, fraction 2: not booked
    rule 1 (consecutive days): course 0, fraction 3: booked 2 times
    rule 1 (consecutive days): course 1 is not booked
    ");
}

#[test]
fn what_the_problem_does_not_have_is_caught() {
    let breaches = breaches_after(|rows| {
        rows[1].linac = 4;
        rows[2].window = 3;
        rows[4].day = usize::MAX;
        rows.extend(
            [(2, 1), (0, 0), (0, 4)].map(|(course, fraction)| Appointment::new(course, fraction, 0, 0, 0)),
        );
    });
    assert_snapshot!(breaches, @"
    rule 1 (consecutive days): course 0, fraction 0: the course's fractions run from 1 to 3
    rule 1 (consecutive days): course 0, fraction 4: the course's fractions run from 1 to 3
    rule 1 (consecutive days): course 1, fraction 2: day 18446744073709551615 is after the last day, 7
    rule 1 (consecutive days): course 2, fraction 1: there is no such course
    rule 3 (allowed linacs): course 0, fraction 2: there is no linac 4
    rule 5 (free minutes): course 0, fraction 3: there is no window 3
    ");
}

#[test]
fn a_window_can_be_given_another_length() {
    let mut department = Department::new(2, &[30, 30], 2);
    department.set_open(1, 0, 45);
    assert_eq!([department.open(1, 0), department.free(1, 1, 0), department.open(0, 1)], [45, 45, 30]);
}

#[test]
fn a_start_on_the_wrong_day_is_caught() {
    let starting_on = |day| breaches(&schedule(&[(day, &[(0, 1); 3]), (6, &[(2, 0); 2])]));
    assert_snapshot!([0, 4, 6].map(starting_on).concat(), @"
    rule 2 (start day): course 0, fraction 1: on day 0, but it is not ready before day 1
    rule 2 (start day): course 0, fraction 1: its protocol allows no start on day 4
    rule 1 (consecutive days): course 0, fraction 3: day 8 is after the last day, 7
    rule 2 (start day): course 0, fraction 1: its protocol allows no start on day 6
    ");
}

#[test]
fn a_forbidden_linac_is_caught() {
    assert_snapshot!(breaches(&schedule(&[(1, &[(2, 0), (3, 0), (2, 0)]), (5, &[(2, 0); 2])])), @"rule 3 (allowed linacs): course 0, fraction 2: linac 3 is not allowed");
}

#[test]
fn leaving_the_beam_group_is_caught() {
    assert_snapshot!(breaches_after(|rows| rows[2].linac = 2), @"rule 4 (one beam group): course 0, fraction 3: linac 2 is not beam-matched with linac 0");
}

#[test]
fn a_window_may_be_full_but_not_overfull() {
    let second_starting_on = |day| breaches(&schedule(&[(1, &[(0, 0); 3]), (day, &[(0, 0); 2])]));
    assert_eq!(second_starting_on(2), "");
    assert_snapshot!([1, 6].map(second_starting_on).concat(), @"
    rule 5 (free minutes): day 1, linac 0, window 0: 40 minutes are booked for courses 0 and 1, but 30 are free
    rule 5 (free minutes): day 7, linac 0, window 0: 10 minutes are booked for course 1, but 9 are free
    ");
}

#[test]
fn jumping_the_queue_is_caught_unless_the_target_is_earlier() {
    let jumped = schedule(&[(2, &[(0, 0); 3]), (1, &[(2, 0); 2])]);
    assert_snapshot!(breaches(&jumped), @"rule 6 (queue order): course 1 starts on day 1, but course 0 is ahead of it and starts on day 2");
    assert!(check(&problem_with_targets([3, 2]), &jumped).is_valid());
}
