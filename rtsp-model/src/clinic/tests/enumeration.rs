//! The model has exactly the schedules that the checker accepts, at the same cost.

use std::collections::BTreeSet;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::{booked, clinic, table};
use crate::booking::{self, Appointment, BookingModel, Problem, Room, Weights};
use crate::clinic::batch::Fit;
use crate::clinic::caseload::Caseload;

type Found = BTreeSet<(Vec<Appointment>, i64)>;

fn pick<'a>(random: &mut Random, choices: &[&'a str]) -> &'a str {
    choices.choose(random).unwrap()
}

/// Every way to put one course's fractions on ascending days.
fn placements(problem: &Problem, course: usize) -> Vec<Vec<Appointment>> {
    let (department, promises) = (problem.department(), &problem.courses()[course].needs.promises);
    let mut slots = Vec::new();
    for day in 0..department.days() {
        slots.extend((0..department.linacs()).map(|linac| (day, linac, Room::Gap(0))));
        for promise in promises.iter().filter(|promise| promise.day == day) {
            slots.extend([Room::Promised, Room::Refitted].map(|room| (day, promise.linac, room)));
        }
    }
    (1..=problem.courses()[course].minutes.len()).fold(vec![Vec::new()], |begun, fraction| {
        let longer = begun.iter().flat_map(|begun: &Vec<Appointment>| {
            // The booking checker takes a refit on trust, since only the clock can tell.
            let own = &problem.courses()[course];
            let refit = |day| own.refit(own.promise_for(department, fraction - 1, day)?, fraction - 1);
            let real = slots.iter().filter(move |slot| slot.2 != Room::Refitted || refit(slot.0).is_some());
            let later = real.filter(|slot| begun.last().is_none_or(|last| last.day < slot.0));
            later.map(|&(day, linac, room)| {
                [&begun[..], &[Appointment { course, fraction, day, linac, window: 0, room }]].concat()
            })
        });
        longer.collect()
    })
}

fn accepted(problem: &Problem, weights: &Weights) -> Found {
    let mut schedules = vec![Vec::new()];
    for course in 0..problem.courses().len() {
        let own = placements(problem, course);
        schedules = schedules
            .iter()
            .flat_map(|others| own.iter().map(move |own| [&others[..], own].concat()))
            .collect();
    }
    let valid = schedules.into_iter().filter_map(|appointments| {
        let report = booking::check(problem, &appointments.iter().copied().collect());
        report.is_valid().then(|| (appointments, report.terms.objective(weights)))
    });
    valid.collect()
}

fn stated(problem: &Problem, weights: &Weights) -> Found {
    let model = BookingModel::new(problem, weights);
    let solutions = fractio_solver::Solver::new(model.model()).solutions().unwrap().map(Result::unwrap);
    solutions
        .map(|solution| (model.decode(&solution).appointments().to_vec(), solution.objective()))
        .collect()
}

/// Compares the two on seeded clinics, over the days that `days` reach into.
fn compare(seeds: u64, days: usize, draw: impl Fn(&mut Random) -> Vec<String>) {
    let mut schedules = 0;
    for seed in 0..seeds {
        let lines = draw(&mut Random::seed_from_u64(seed));
        let clinic = clinic(&lines.iter().map(String::as_str).collect::<Vec<_>>());
        let caseload = Caseload::new(&clinic, true);
        let problem = caseload.problem(&caseload.cases, days, Fit::Possible);
        let weights = Weights::preset(1).unwrap();
        let accepted = accepted(&problem, &weights);
        assert_eq!(stated(&problem, &weights), accepted, "{lines:#?}");
        schedules += accepted.len() as u64;
    }
    assert!(schedules > 4 * seeds, "only {schedules} schedules were compared");
}

/// Short weeks, so that three fractions can fill one.
const CALENDAR: &str = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-09:00"], treatment_days = ["mon", "tue", "thu"] }"#;

fn machines(random: &mut Random) -> String {
    let outages = [
        "",
        r#""2027-01-05""#,
        r#""2027-01-05", "2027-01-12 08:00-08:20""#,
        r#""tue 08:00-08:40""#,
        r#""2027-01-07 08:00-08:20", "2027-01-11""#,
    ];
    let [first, second] = [(); 2].map(|()| pick(random, &outages));
    let beam = pick(random, &["T", "T", "S"]);
    format!(
        r#"machines = [{{ id = "M1", beam = "T", site = "N", down = [{first}] }}, {{ id = "M2", beam = "{beam}", site = "S", down = [{second}] }}]"#
    )
}

#[test]
fn one_course_with_downtime_absences_and_promises() {
    compare(60, 9, |random| {
        let pattern = pick(random, &["daily", "daily", "daily", "every other day", "weekly"]);
        let linacs = pick(random, &[r#"preferred = ["M1"]"#, r#"preferred = ["M1"], allowed = ["M2"]"#]);
        let first = random.random_range(1..=2);
        let history = match random.random_range(0..4) {
            0 => booked("A", first, &["04 M1 08:30-09:00"]),
            1 => booked("A", first, &["04 M1 08:00-08:30", "05 M1 08:00-08:30", "11 M1 08:00-08:20"]),
            2 => booked("A", first, &["05 M1 08:00-08:30", "07 M1 08:00-08:20"]),
            _ => String::new(),
        };
        let fractions = if history.is_empty() { 3 } else { 2 + first };
        let more = pick(
            random,
            &[
                "",
                "",
                ", unavailable = [2027-01-07]",
                r#", preferred_site = "S""#,
                ", latest_start = 2027-01-07",
            ],
        );
        vec![
            CALENDAR.to_owned(),
            machines(random),
            format!(
                r#"protocols = [{{ id = "P", priority = "B", first_minutes = 30, minutes = 20, pattern = "{pattern}", min_per_week = {}, {linacs} }}]"#,
                random.random_range(1..=3)
            ),
            format!(
                r#"courses = [{{ id = "A", protocol = "P", fractions = {fractions}, due = 2027-01-05{more} }}]"#
            ),
            table(&[history]),
        ]
    });
}

#[test]
fn two_courses_with_queues_chains_staffing_and_a_reserve() {
    compare(40, 6, |random| {
        let tie = pick(
            random,
            &["", r#", follows = "A", gap = "1-2""#, ", due = 2027-01-05", r#", priority = "A""#],
        );
        vec![
            CALENDAR.to_owned(),
            machines(random),
            format!(
                r#"courses = [{{ id = "A", protocol = "P", fractions = 2 }}, {{ id = "B", protocol = "P", fractions = 1{tie} }}]"#
            ),
            pick(
                random,
                &[
                    "",
                    "staffing = { max_starts_per_day = 1 }",
                    "urgent = { reserve_minutes = 15, release_days = 1 }",
                ],
            )
            .to_owned(),
        ]
    });
}
