//! Clinics with every rule at once, drawn at random.

use hashbrown::HashSet;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::clinic::data::Downtime;

fn pick<'a>(random: &mut Random, choices: &[&'a str]) -> &'a str {
    choices.choose(random).unwrap()
}

fn draw(random: &mut Random) -> Clinic {
    let calendar = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-09:30", "14:30-16:00"], holidays = [2027-01-13] }"#;
    let machines = (1..=3).map(|id| {
        let down =
            pick(random, &["", "", r#""2027-01-07""#, r#""wed 08:00-08:45""#, r#""2027-01-11 14:00-15:10""#]);
        format!(
            r#"{{ id = "M{id}", beam = "{}", site = "{}", down = [{down}] }},"#,
            pick(random, &["T", "T", "S"]),
            ["N", "S"][id % 2]
        )
    });
    let machines = format!("machines = [{}]", machines.collect::<String>());
    let protocols = (0..3).map(|id| {
        let pattern = pick(random, &["daily", "daily", "every other day", "weekly", "twice daily"]);
        let more = pick(random, &["", "", r#", doctor = "first""#, r#", doctor = "always""#, r#", preferred = ["M1"], allowed = ["M2"]"#]);
        format!(r#"{{ id = "P{id}", priority = "{}", first_minutes = 30, minutes = {}, pattern = "{pattern}"{more} }},"#, ["A", "B", "C"][id], random.random_range(10..=30))
    });
    let protocols = format!("protocols = [{}]", protocols.collect::<String>());
    let courses = (0..7).map(|id| {
        let follows = format!(r#", follows = "C{}""#, id.max(1) - 1);
        let more = ["", "", ", unavailable = [2027-01-08]", r#", preferred_times = "15:00-15:30""#, r#", preferred_site = "S""#, ", latest_start = 2027-01-07", &follows];
        let (protocol, fractions, ready) = (random.random_range(0..3), random.random_range(1..=7), random.random_range(4..=7));
        format!(r#"{{ id = "C{id}", patient = "X{}", protocol = "P{protocol}", fractions = {fractions}, ready = 2027-01-0{ready}{} }},"#, id % 5, pick(random, &more))
    });
    let courses = format!("courses = [{}]", courses.collect::<String>());
    let doctor = pick(random, &[r#""08:20-16:00""#, r#""08:10-09:00", "14:45-15:40""#]);
    let staffing = format!(
        "staffing = {{ max_starts_per_day = {}, doctor_hours = [{doctor}] }}",
        random.random_range(1..=2)
    );
    let urgent = pick(
        random,
        &[
            "",
            "urgent = { reserve_minutes = 60 }",
            r#"urgent = { expected = [{ protocol = "P0", per_week = 1, weeks = 2, fractions = 1 }] }"#,
        ],
    );
    clinic(&[calendar, &machines, &protocols, &courses, &staffing, urgent]).allowing_partial(true)
}

/// A search fails if the checker objects to anything that it finds, or counts other costs.
#[test]
fn booking_and_then_replanning_pass_the_checker() {
    let mut moved = 0;
    for seed in 0..25 {
        println!("seed {seed}");
        let random = &mut Random::seed_from_u64(seed);
        let first = draw(random);
        let schedule = best(&first).schedule().clone();
        assert_eq!(breaches(&first, &schedule), "");

        let mut broken = later(&first, &schedule, random.random_range(4..=8)).replanning(true);
        let [from, until] =
            [6, 12].map(|day| jiff::civil::date(2027, 1, day + random.random_range(0..3)).at(9, 0, 0, 0));
        broken.machines[random.random_range(0..3)].down.push(Downtime::Once { from, until });
        let mended = best(&broken).schedule().clone();
        assert_eq!(breaches(&broken, &mended), "");
        let review = Review::new(&broken, &mended);
        assert!(review.fewest_changes <= Some(review.changes.len()));
        moved += review.changes.len();

        let after = later(&broken, &mended, broken.calendar.first_day.day()).replanning(false);
        let lost = after
            .booked
            .iter()
            .filter(|row| row.start.date() >= after.calendar.first_day && after.is_in_downtime(row));
        assert!(lost.into_iter().all(|row| review.left_out.iter().any(|course| course.course == row.course)));
    }
    assert!(moved > 50, "only {moved} appointments were moved");
}

/// Each evening, some appointments are cancelled and the export leaves out much of the past.
#[test]
fn every_course_keeps_its_number_of_fractions_from_evening_to_evening() {
    let mut made_up = 0;
    for seed in 100..106 {
        println!("seed {seed}");
        let random = &mut Random::seed_from_u64(seed);
        let mut today = draw(random).replanning(true);
        for first_day in [5, 7, 11, 12] {
            let found = best(&today);
            assert_eq!(breaches(&today, &found.schedule().with_booked(&today)), "");
            let left_out = HashSet::<_>::from_iter(found.schedule().left_out().iter().map(|out| &out.course));
            made_up += today.cancelled.len();
            today = later(&today, found.schedule(), first_day);
            today.courses.retain(|course| !left_out.contains(&course.id));
            today.booked.retain(|row| !left_out.contains(&row.course));
            for course in &today.courses {
                let own = today.booked.iter().filter(|row| row.course == course.id);
                let numbers = Vec::from_iter(own.map(|row| row.fraction.unwrap()));
                assert_eq!(numbers, Vec::from_iter(numbers[0]..=course.fractions), "{}", course.id);
            }

            let cut = random.random_range(4..=first_day);
            today.booked.retain(|row| {
                row.start.date() >= jiff::civil::date(2027, 1, cut) || row.fraction == row.fractions
            });
            today.cancelled = today.booked.extract_if(.., |_| random.random_ratio(1, 10)).collect();
        }
    }
    assert!(made_up > 20, "only {made_up} appointments were cancelled");
}
