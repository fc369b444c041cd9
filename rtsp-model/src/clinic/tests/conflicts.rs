//! Why there is no schedule, what can be booked all the same, and why a course is late.

use insta::assert_snapshot;

use super::*;
use crate::Status;

/// Three courses of an hour that must start by Tuesday, among others that can wait.
const PRESSED: &str = r#"courses = [
  { id = "W1", protocol = "P", fractions = 4 },
  { id = "A", protocol = "U", fractions = 1, latest_start = 2027-01-05 },
  { id = "B", protocol = "U", fractions = 1, latest_start = 2027-01-05, priority = "B", due = 2027-01-06 },
  { id = "C", protocol = "U", fractions = 1, latest_start = 2027-01-05 },
  { id = "W2", protocol = "P", fractions = 2, follows = "B" },
]"#;
const BOTH: &str =
    r#"protocols = [{ id = "P", priority = "C", minutes = 30 }, { id = "U", priority = "A", minutes = 60 }]"#;

fn conflict(lines: &[&str]) -> String {
    let outcome = outcome(&clinic(lines));
    assert_eq!(outcome.status, Status::Infeasible);
    outcome.conflict.unwrap().to_string()
}

fn lone(protocol: &str, more: &str) -> String {
    let protocol = format!(r#"protocols = [{{ id = "P", priority = "C", {protocol} }}]"#);
    conflict(&[&protocol, r#"courses = [{ id = "A", protocol = "P", fractions = 10 }]"#, more])
}

#[test]
fn a_course_that_fits_nowhere_says_what_it_lacks() {
    let reasons = [
        lone("minutes = 61", ""),
        lone("minutes = 30, preferred = [], allowed = []", ""),
        lone(r#"minutes = 20, pattern = "twice daily""#, ""),
        lone(r#"minutes = 30, doctor = "first""#, r#"staffing = { doctor_hours = ["08:40-10:00"] }"#),
        lone("minutes = 30", "urgent = { reserve_minutes = 31 }"),
        lone("minutes = 30, min_per_week = 5", r#"machines = [{ id = "M1", down = ["wed 08:00-09:00"] }]"#),
        conflict(&[
            r#"courses = [{ id = "A", protocol = "P", fractions = 1, latest_start = 2027-01-05 }]"#,
            &table(&[booked("Z", 2, &["04 M1 08:00-09:00", "05 M1 08:10-08:50"])]),
        ]),
    ];
    assert_snapshot!(reasons.join("\n"), @r"
    rule 5 (free minutes): course A cannot start on any day; for example, no 61 minutes are free on linac M1 on Mon 2027-03-08
    rule 3 (allowed linacs): course A is allowed on no linac
    rule 14 (clock times): course A cannot start on any day; for example, no two times six hours apart are free on linac M1 on Mon 2027-03-01
    rule 11 (doctor present): course A cannot start on any day; for example, no 30 minutes are free while a doctor is present on linac M1 on Mon 2027-03-01
    rule 12 (reserve): course A cannot start on any day; for example, only the reserve is free on linac M1 on Mon 2027-03-01
    rule 7 (weekly minimum): course A cannot start on any day; for example, downtime or an absence would leave a week with too few fractions
    rule 5 (free minutes): course A cannot start by Tue 2027-01-05, its latest start (Mon 2027-01-04 to Tue 2027-01-05: no 30 minutes are free on linac M1)
    ");
}

#[test]
fn a_conflict_names_only_the_courses_in_it_and_the_rule() {
    let short =
        PRESSED.replace(r#""U", fractions = 1"#, r#""U", minutes = 10, first_minutes = 10, fractions = 1"#);
    let queue = r#"courses = [{ id = "A", protocol = "P", fractions = 1, ready = 2027-01-11, due = 2027-01-11 }, { id = "B", protocol = "P", fractions = 1, latest_start = 2027-01-06 }]"#;
    let chain = r#"courses = [{ id = "A", protocol = "P", fractions = 1, latest_start = 2027-01-04 }, { id = "B", protocol = "P", fractions = 1, follows = "A", ready = 2027-01-20 }]"#;
    let reasons = [
        conflict(&[BOTH, PRESSED]),
        conflict(&[BOTH, &short, "staffing = { max_starts_per_day = 1 }"]),
        conflict(&[queue]),
        conflict(&[chain]),
    ];
    assert_snapshot!(reasons.join("\n"), @r"
    rule 5 (free minutes): there is no room for courses A, B and C together, since A, B and C must start by Tue 2027-01-05
    rule 10 (starts per day): courses A, B and C can be booked only with more first fractions on one linac-day, since A, B and C must start by Tue 2027-01-05
    rule 6 (queue order): courses A and B can be booked only out of turn, since B must start by Wed 2027-01-06
    rule 9 (chains): courses A and B can be booked only with another gap between a course and the one that follows it, since A must start by Mon 2027-01-04
    ");
}

#[test]
fn a_partial_schedule_leaves_out_the_least_urgent_and_what_follows_it() {
    let strict = clinic(&[BOTH, PRESSED]);
    let lenient = strict.clone().allowing_partial(true);
    let schedule = best(&lenient).schedule().clone();
    let left_out = Review::new(&lenient, &schedule)
        .left_out
        .into_iter()
        .map(|course| format!("{}: {}\n", course.course, course.reason));
    assert_snapshot!(left_out.collect::<String>(), @r"
    B: there is no room for courses A, B and C together, since A, B and C must start by Tue 2027-01-05
    W2: course W2 follows course B, which is left out
    ");
    assert_eq!(breaches(&lenient, &schedule), "");
    let from_a_file = Review::new(&lenient, &Schedule::new(schedule.appointments.clone())).left_out;
    assert!(
        from_a_file[0].reason.contains("no 60 minutes are free")
            && from_a_file[1].reason.contains("follows course B")
    );
    assert_snapshot!(breaches(&strict, &schedule), @r"
    rule 1 (consecutive days): course B is not booked
    rule 1 (consecutive days): course W2 is not booked
    ");
}

#[test]
fn a_late_course_says_what_blocks_each_earlier_start() {
    let protocols = r#"protocols = [{ id = "P", priority = "A", minutes = 40, start_days = "mon-thu" }]"#;
    let courses = r#"courses = [{ id = "A", protocol = "P", fractions = 1, unavailable = [2027-01-05], due = 2027-01-07 }, { id = "B", protocol = "P", fractions = 1, due = 2027-01-06, priority = "B" }]"#;
    let busy = table(&[booked("Z", 2, &["04 M1 08:00-08:30", "05 M1 08:00-08:30"])]);
    let late =
        review(&clinic(&[protocols, courses, &busy, r#"machines = [{ id = "M1", down = ["2027-01-06"] }]"#]))
            .late;
    let late = late
        .iter()
        .map(|late| format!("{} on {}\n  {}\n", late.course, late.start, late.reasons.join("\n  ")));
    assert_snapshot!(late.collect::<String>(), @r"
    A on 2027-01-11
      Mon 2027-01-04: no 40 minutes are free on linac M1
      Tue 2027-01-05: the patient cannot come
      Wed 2027-01-06: there is downtime on linac M1
      Thu 2027-01-07: no 40 minutes are free on linac M1, beside course B
      Fri 2027-01-08: its protocol allows no start
    B on 2027-01-07
      Mon 2027-01-04 to Tue 2027-01-05: no 40 minutes are free on linac M1
      Wed 2027-01-06: there is downtime on linac M1
    ");
}

#[test]
fn a_chain_that_no_week_suits_leaves_the_rest_to_be_booked() {
    let protocols = r#"protocols = [
        { id = "P", priority = "A", minutes = 20, start_days = ["mon"] },
        { id = "Q", priority = "A", minutes = 20, start_days = ["thu"] },
    ]"#;
    let courses = r#"courses = [
        { id = "A", protocol = "P", fractions = 5, latest_start = 2027-01-04 },
        { id = "B", protocol = "Q", fractions = 2, follows = "A" },
        { id = "Z", protocol = "P", fractions = 1 },
    ]"#;
    let review = review(&clinic(&[protocols, courses]).allowing_partial(true));
    assert_eq!((review.courses, &*review.left_out[0].course), (2, "B"));
}
