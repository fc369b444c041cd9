//! Files that are too large, or hold values at the edge of what is allowed.

use super::*;
use crate::clinic::file::size::check_appointments;
use crate::clinic::{Appointment, Schedule};

fn refusal(text: &str) -> String {
    Clinic::from_toml(text).unwrap_err().faults()[0].to_string()
}

fn repeated(count: usize, entry: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(entry)).join(",")
}

#[test]
fn settings_are_limited() {
    let clinic = |machines, windows| {
        let machines = repeated(machines, |number| format!("{{ id = 'M{number}' }}"));
        format!("machines = [{machines}]\ncalendar.windows = '{}'", repeated(windows, |_| "8-9".into()))
    };
    let priorities = format!("priorities = {{ {} }}", repeated(101, |number| format!("P{number} = 1")));
    let calendar =
        |holidays: String| SETTINGS.replace("windows", &format!("holidays = [{holidays}], windows"));
    let years = repeated(14, |year| format!("'{0}-01-01 to {0}-12-31'", 2030 + year));
    let stream = "[[urgent.expected]]\nprotocol = 'P'\nper_week = 200\nweeks = 26\n";
    let protocol = "protocols = [{ id = 'P', priority = 'A', fractions = 1, minutes = 5 }]\n";
    for (text, message) in [
        (clinic(201, 1), "(machines): the clinic has 201 machines, and the limit is 200"),
        (clinic(1, 97), "(calendar.windows): the calendar has 97 windows, and the limit is 96"),
        (clinic(50, 50), "the clinic has 2500 windows on all its machines together, and the limit is 2048"),
        (priorities, "(priorities): the clinic has 101 priorities, and the limit is 100"),
        (calendar(repeated(2_001, |_| "0".into())), "the list has 2001 entries, and the limit is 2000"),
        (calendar(years), "(calendar.holidays): the calendar has more than 5000 holidays"),
        (format!("{SETTINGS}{protocol}{stream}{stream}"), "10400 expected arrivals, and the limit is 10000"),
        (
            format!("name = '{}'", "é".repeat(201)),
            "(name): the text has 201 characters, and the limit is 200",
        ),
        (
            format!("{SETTINGS}booked = [{}]", repeated(1_001, |_| "'a'".into())),
            "1001 files, and the limit is 1000",
        ),
    ] {
        let refusal = refusal(&text);
        assert!(refusal.ends_with(message), "{refusal}");
    }
}

#[test]
fn the_rows_of_all_files_of_a_table_count_together() {
    let rows = format!("id\n{}\n", repeated(3_000, |number| format!("P{number}")).replace(',', "\n"));
    let clinic = format!("{SETTINGS}protocols = ['protocols.csv', 'more.csv']");
    let folder =
        Folder::new().with("protocols.csv", &rows).with("more.csv", &rows).with("clinic.toml", clinic);
    let messages = folder.messages();
    assert!(
        messages.starts_with("more.csv: line 2002: the clinic has more than 5000 protocols\n"),
        "{messages}"
    );
}

#[test]
fn appointments_may_not_crowd_a_course_or_a_day() {
    let one =
        inline("booked = [{ course = 'C', machine = 210462, start = 2027-01-04T08:00:00, minutes = 5 }]");
    let one = &one.booked[0];
    let crowded = check_appointments([one; 2_001]).unwrap_err();
    assert_eq!(crowded.to_string(), "machine 0210462, 2027-01-04: the day has more than 2000 appointments");
    let spread =
        Vec::from_iter((0..6).map(|linac| Appointment { machine: linac.to_string(), ..one.clone() }));
    let long = check_appointments(spread.iter().cycle().take(10_001)).unwrap_err();
    assert_eq!(long.to_string(), "course C: the course has more than 10000 appointments");
}

#[test]
fn the_longest_id_survives_a_round_trip_and_a_longer_one_is_refused() {
    let booked = |length| {
        let course = "é".repeat(length);
        format!(
            "booked = [{{ course = '{course}', machine = 210462, start = 2027-01-04T08:00:00, minutes = 5 }}]"
        )
    };
    let clinic = inline(&booked(200));
    let schedule = Schedule::new(clinic.booked.clone());
    assert_eq!(Schedule::read(&clinic, Folder::new().write("out", schedule.to_csv(&clinic))), Ok(schedule));
    assert!(refusal(&format!("{SETTINGS}{}", booked(201))).ends_with("201 characters, and the limit is 200"));
}

#[test]
fn what_only_seems_to_be_an_id_or_a_zone_is_refused() {
    let invisible = refusal(&SETTINGS.replace("Linac é", "\\u0001\\u200b"));
    assert!(invisible.ends_with("(machines.id): the value is empty"), "{invisible}");
    for zone in ["Etc/Unknown", "Factory"] {
        assert!(refusal(&SETTINGS.replace("Europe/Brussels", zone)).ends_with("is not a time zone"));
    }
}
