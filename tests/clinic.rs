//! A department's own files, from evening to evening.

use serde_json::json;

use crate::folder::{Folder, Run, assert_transcript};

/// There is one free slot a day, so that no output depends on how the search breaks ties.
const CLINIC: &str = r#"
name = "Riverside"
calendar = { first_day = 2027-01-04, windows = ["08:00-08:30"] }
machines = [{ id = "M1" }]
protocols = [{ id = "Bone", priority = "A", minutes = 30 }]
courses = { file = "courses.csv" }
"#;

const COURSES: &str = "id,patient,protocol,fractions,requested,latest_start\n007,P1,Bone,3,2027-01-01,\nC2,P2,Bone,1,2027-01-04,\n";

fn department() -> Folder {
    let folder = Folder::new();
    folder.write("clinic.toml", CLINIC);
    folder.write("courses.csv", COURSES);
    folder
}

#[test]
fn each_evening_builds_on_the_last_and_a_breakdown_moves_little() {
    let folder = department();
    folder.write("broken.toml", CLINIC.replace(r#""M1" }"#, r#""M1", down = ["2027-01-06"] }"#));
    assert_transcript!(
        folder,
        "solve clinic.toml --requested-by 2027-01-01 --include-booked --out friday.csv --json",
        "solve clinic.toml --first-day 2027-01-05 --booked friday.csv --include-booked --out monday.csv",
        "check clinic.toml monday.csv --first-day 2027-01-05 --booked friday.csv --json",
        "solve broken.toml --first-day 2027-01-06 --booked monday.csv --out -",
        "solve broken.toml --first-day 2027-01-06 --booked monday.csv --replan --include-booked --out -",
    );
}

#[test]
fn an_output_that_leaves_out_yesterdays_appointments_says_so() {
    let folder = department();
    folder.run("solve clinic.toml --out old.csv").succeeded();
    let says_so = |command: &str| {
        let run = folder.run(&format!("{command} --booked old.csv --out new.csv")).succeeded();
        run.to_string().contains("Add --include-booked")
    };
    for command in ["solve clinic.toml", "export clinic.toml old.csv"] {
        assert!(says_so(command) && !says_so(&format!("{command} --include-booked")), "{command}");
    }
}

#[test]
fn a_replanned_output_supersedes_the_table_that_it_came_from() {
    let folder = department();
    folder.run("solve clinic.toml --out old.csv").succeeded();
    folder.write("clinic.toml", CLINIC.replace(r#""M1" }"#, r#""M1", down = ["2027-01-05"] }"#));
    folder.run("solve clinic.toml --booked old.csv --replan --out moved.csv").succeeded();
    folder.run("check clinic.toml moved.csv --booked old.csv").succeeded();

    let next =
        folder.run("solve clinic.toml --booked old.csv --booked moved.csv --replan --json").succeeded();
    assert_eq!(next.json()["review"]["appointments"], 0, "{next}");
}

#[test]
fn an_impossible_batch_exits_3_unless_a_part_will_do() {
    let folder = department();
    folder.write("courses.csv", COURSES.replace(",\n", ",2027-01-05\n"));
    assert_transcript!(
        folder,
        "solve clinic.toml --json",
        "solve clinic.toml --partial --out part.csv",
        "check clinic.toml part.csv"
    );
    folder.run("check clinic.toml part.csv --partial").succeeded();
}

#[test]
fn no_output_overwrites_a_table_and_other_inputs_refuse_a_clinics_flags() {
    let folder = department();
    assert_transcript!(
        folder,
        "solve clinic.toml --out courses.csv",
        "solve problem.json --replan",
        "solve clinic.toml --first-day 4/1/2027"
    );
    assert_eq!(folder.read("courses.csv"), COURSES);
}

#[test]
fn the_files_end_on_the_last_schedule_even_if_no_term_is_better() {
    let folder = Folder::new();
    folder.write(
        "clinic.toml",
        r#"
        calendar = { first_day = 2027-01-04, windows = ["08:00-09:00"] }
        machines = [{ id = "M1" }, { id = "M2" }]
        protocols = [
            { id = "P", priority = "A", minutes = 30, preferred = ["M1"] },
            { id = "Q", priority = "A", minutes = 30, preferred = ["M2"] },
        ]
        courses = [
            { id = "C1", patient = "X", protocol = "P", fractions = 1 },
            { id = "C2", patient = "X", protocol = "Q", fractions = 1 },
        ]
        "#,
    );
    folder.run("solve --out schedule.csv --stream stream.jsonl").succeeded();
    let rows = folder.json_lines("stream.jsonl").pop().unwrap()["schedule"].take();
    assert_ne!(rows[0]["start"], rows[1]["start"]);
    assert!(folder.read("schedule.csv").contains("08:30,09:00"));
}

#[test]
fn the_stream_has_dates_and_times() {
    let folder = department();
    folder.run("solve clinic.toml --stream stream.jsonl --out schedule.csv").succeeded();
    let last = folder.json_lines("stream.jsonl").pop().unwrap();
    let row = json!({"course": "C2", "fraction": 1, "day": 3, "machine": "M1", "window": 0, "patient": "P2",
        "date": "2027-01-07", "start": "08:00", "end": "08:30", "appointment": "C2-1", "protocol": "Bone",
        "fractions": 1, "follows": "", "status": "new", "revision": 0});
    assert_eq!(last["schedule"][3], row);
    let header = folder.read("schedule.csv").lines().next().unwrap().to_owned();
    assert!(header.split(',').all(|column| row.get(column).is_some()), "{header}");
}

#[test]
#[ignore = "needs the published data in ../shared/data"]
fn the_first_iridium_week_is_booked_within_a_percent_of_its_bound() {
    let folder = Folder::new();
    let clinic = concat!(env!("CARGO_MANIFEST_DIR"), "/../benchmarks/iridium/clinic.toml");
    let run = |command: &str, arguments: &str| {
        let flags = "--first-day 2020-01-09 --requested-by 2020-01-08 --json".split(' ');
        let output = folder.command(command).arg(clinic).args(arguments.split(' ').chain(flags)).output();
        Run::new(arguments, output.unwrap()).succeeded().json()
    };
    let solved = run("solve", "--work-limit 5e7 --threads 1 --out week.csv");
    assert_eq!(solved["review"]["courses"], 82);
    assert!(solved["objective"].as_f64().unwrap() <= 1.01 * solved["bound"].as_f64().unwrap());
    assert_eq!(run("check", "week.csv")["objective"], solved["objective"]);
}
