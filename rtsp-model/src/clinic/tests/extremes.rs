//! Clinics at the edge of what the reader lets through.

use super::*;
use crate::SolveError;

#[test]
fn a_long_chain_is_checked_without_recursion() {
    let mut clinic = clinic(&["courses = [{ id = '0', protocol = 'P', fractions = 1 }]"]);
    let first = clinic.courses[0].clone();
    clinic.courses.extend((1..2_000).map(|number: u32| {
        let follows = Some(crate::clinic::data::Chain { course: (number - 1).to_string(), gap: 1..=3 });
        crate::clinic::data::Course { id: number.to_string(), follows, ..first.clone() }
    }));
    let on_small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let report = on_small_stack.spawn(move || check(&clinic, &Schedule::default())).unwrap().join().unwrap();
    assert_eq!(report.breaches.len(), 2_000);
}

#[test]
fn the_heaviest_weights_on_the_earliest_date_do_not_overflow() {
    let clinic = clinic(&[
        "objective = { wait = 1000000, late = 1000000 }",
        "priorities = { C = { weight = 1000 } }",
        "courses = [{ id = 'A', protocol = 'P', fractions = 1, ready = 1901-01-01 }]",
    ]);
    assert!(best(&clinic).objective() > 30_000 * 1_000_000_000);
}

#[test]
fn a_promise_beyond_any_horizon_is_not_planned_again() {
    let rows = booked("A", 1, &["04 M1 08:00-08:30"])
        + &booked("A", 2, &["05 M1 08:00-08:30"]).replace("2027", "2072");
    let clinic =
        clinic(&["machines = [{ id = 'M1', down = [2027-01-04] }]", &table(&[rows])]).replanning(true);
    let Err(SolveError::TooLarge(error)) = Solver::new(&clinic).solve() else { panic!("it was planned") };
    assert_eq!(error.to_string(), "course A is booked more than 1990 treatment days after the first day");
    assert!(breaches(&clinic, &Schedule::default()).contains("that is too far ahead"));
}

#[test]
fn an_unlisted_course_follows_at_the_clinics_own_gap() {
    let follower = booked("B", 1, &["11 M1 08:00-08:30"]).replace("fraction", "follows = 'A', fraction");
    let clinic = clinic(&[
        "chains = { gap = 5 }",
        "machines = [{ id = 'M1', down = [2027-01-04] }]",
        &table(&[booked("A", 1, &["04 M1 08:00-08:30"]), follower]),
    ])
    .replanning(true);
    assert_eq!(show(best(&clinic).schedule(), day), "A 05; B 12");
    assert_eq!(review(&clinic).warnings, [""; 0]);
}
