//! Small clinics in January 2027, whose first day is Monday the 4th.

mod cancellations;
mod conflicts;
mod enumeration;
mod extremes;
mod random;
mod replanning;
mod routine;
mod rules;

use std::num::NonZeroUsize;

use super::{Appointment, Clinic, Outcome, Review, Schedule, Solution, Solver, check};
use crate::Search;

const CALENDAR: &str = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-09:00"] }"#;
const MACHINES: &str = r#"machines = [{ id = "M1" }]"#;
const PROTOCOLS: &str = r#"protocols = [{ id = "P", priority = "C", minutes = 30 }]"#;

/// Unless `lines` say otherwise: one linac that is open for an hour, and a protocol P of half an hour.
fn clinic(lines: &[&str]) -> Clinic {
    let key = |line: &str| line.split(' ').next().map(str::to_owned);
    let all: Vec<&str> = [CALENDAR, MACHINES, PROTOCOLS].into_iter().chain(lines.iter().copied()).collect();
    let latest = all
        .iter()
        .enumerate()
        .filter(|&(at, line)| all[at + 1..].iter().all(|later| key(later) != key(line)));
    let text = latest.map(|(_, line)| *line).collect::<Vec<_>>().join("\n");
    Clinic::from_toml(&text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The booked table of one course, from entries such as `04 M1 08:00-08:30`, numbered from `first`.
fn booked(course: &str, first: u32, entries: &[&str]) -> String {
    let rows = entries.iter().zip(first..).map(|(entry, fraction)| {
        let [day, machine, start, end] = entry.split([' ', '-']).collect::<Vec<_>>()[..] else {
            panic!("{entry}")
        };
        let times = format!("start = 2027-01-{day}T{start}:00, end = 2027-01-{day}T{end}:00");
        format!(r#"{{ course = "{course}", fraction = {fraction}, machine = "{machine}", {times} }},"#)
    });
    rows.collect()
}

fn table(rows: &[String]) -> String {
    format!("booked = [{}]", rows.concat())
}

fn outcome(clinic: &Clinic) -> Outcome {
    let search = Search { threads: NonZeroUsize::new(1), work_limit: Some(3_000_000), ..Search::default() };
    Solver::new(clinic).search(search).solve().unwrap()
}

fn best(clinic: &Clinic) -> Solution {
    let outcome = outcome(clinic);
    outcome.best.unwrap_or_else(|| panic!("{:?}: {:?}", outcome.status, outcome.conflict))
}

fn review(clinic: &Clinic) -> Review {
    Review::new(clinic, best(clinic).schedule())
}

/// `A 04 05; B 06`, with `describe` for each appointment.
fn show(schedule: &Schedule, describe: impl Fn(&Appointment) -> String) -> String {
    let courses = schedule.appointments().chunk_by(|a, b| a.course == b.course);
    let courses = courses.map(|rows| {
        format!("{} {}", rows[0].course, rows.iter().map(&describe).collect::<Vec<_>>().join(" "))
    });
    courses.collect::<Vec<_>>().join("; ")
}

fn day(row: &Appointment) -> String {
    row.start.strftime("%d").to_string()
}

fn day_and_linac(row: &Appointment) -> String {
    format!("{}/{}", day(row), row.machine)
}

fn day_and_time(row: &Appointment) -> String {
    row.start.strftime("%d/%H:%M").to_string()
}

fn breaches(clinic: &Clinic, schedule: &Schedule) -> String {
    check(clinic, schedule).breaches.iter().map(|breach| format!("{breach}\n")).collect()
}

/// The same clinic on another day, with a schedule booked.
fn later(clinic: &Clinic, schedule: &Schedule, first_day: i8) -> Clinic {
    let mut later = Clinic { booked: schedule.with_booked(clinic).appointments, ..clinic.clone() };
    later.calendar.first_day = jiff::civil::date(2027, 1, first_day);
    later
}

/// What a re-planning on this day adds, and its warnings.
fn evening(first_day: u32, lines: &[&str]) -> (String, String) {
    let calendar = CALENDAR.replace("01-04", &format!("01-{first_day:02}"));
    let clinic = clinic(&[&[&*calendar], lines].concat()).replanning(true);
    (show(best(&clinic).schedule(), day), clinic.warnings().join("\n"))
}
