//! `fractio simulate`, and `fractio solve --policy`.

use serde_json::Value;

use crate::folder::{Folder, assert_transcript};

const PATRICK: &str = include_str!("../instances/studies/patrick.toml");

/// One linac of an hour a day. Course 0 is under way; the others arrive on days 0 to 3.
const CHUM: &str = "\
Name;Small
K;1
S;12
Lambda;-1
T;20
scope in days;30
noSimulationDays;4
current day;0
no patients;5
index;treatmentID;patID;careplan;priority;noSections;admissionDay;releaseDay;dueDay;duration;TWMin;TWMax
0;;;;P3;2;-1;0;0;6;0;12
1;;;;P4;5;0;1;20;9;0;12
2;;;;P2;1;1;1;3;6;0;12
3;;;;P1;2;2;2;2;6;0;12
4;;;;P3;3;3;4;13;3;0;12
fixed appointment;2
day;linac;patientid;appointmenttime
0;0;0;0;5
1;0;0;0;5
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("patrick.toml", PATRICK);
    folder.write("chum.csv", CHUM);
    folder
}

fn mean(results: &Value, figure: &str) -> f64 {
    results["policies"][0]["all"][figure]["mean"].as_f64().unwrap()
}

#[test]
fn policies_are_compared_in_tables() {
    assert_transcript!(folder(), "simulate patrick.toml --days 400 --runs 3");
}

#[test]
fn a_simulated_chum_schedule_passes_the_check_and_has_the_figures_worked_out_by_hand() {
    let folder = folder();
    let results = folder.run("simulate chum.csv --policy first-fit --out s.csv --json").succeeded().json();
    folder.run("check chum.csv s.csv").succeeded();
    // Course 1 takes days 2 to 6, so course 3 starts on day 7, a Wednesday: a week late. Course 4 must
    // leave a block free beside it too, and starts with it, six days after its admission on a Thursday.
    assert_eq!(mean(&results, "wait"), f64::from(2 + 7 + 6) / 4.0);
    assert_eq!(mean(&results, "late"), 7.0 / 4.0);
    assert_eq!(mean(&results, "on_time"), 75.0);
    assert_eq!(mean(&results, "utilisation"), 100.0 * f64::from(6 + 12 + 9 + 9) / 48.0);
}

#[test]
fn the_results_depend_on_the_seed_and_not_on_the_threads() {
    let folder = folder();
    let [one, many, other] = ["--threads 1", "--threads 3", "--seed 1"].map(|flag| {
        folder.run(&format!("simulate patrick.toml --days 200 --runs 3 --json {flag}")).succeeded().json()
    });
    assert_eq!(one, many);
    // Each further run takes the next seed, so a study can be split between machines.
    let costs = |results: &Value| results["policies"][1]["run_costs"].as_array().unwrap().clone();
    assert_eq!(costs(&one)[1..], costs(&other)[..2]);
    assert_ne!(costs(&one), costs(&other));
}

#[test]
fn more_capacity_or_less_demand_shortens_the_wait() {
    let folder = folder();
    for input in ["patrick.toml", "chum.csv --resample"] {
        let wait = |flags: &str| {
            let command = format!("simulate {input} --policy first-fit --days 100 --runs 1 --json {flags}");
            mean(&folder.run(&command).succeeded().json(), "wait")
        };
        let usual = wait("");
        for flags in ["--linacs 2", "--hours 12", "--demand 0.5"] {
            assert!(wait(flags) < usual, "{input} {flags}");
        }
    }
}

#[test]
fn the_report_holds_the_results() {
    let folder = folder();
    let results = folder.run("simulate chum.csv --work-limit 1e4 --report r.html --json").succeeded().json();
    let html = folder.read("r.html");
    let data = html.split(r#"id="data">"#).nth(1).unwrap().split('<').next().unwrap();
    assert_eq!(serde_json::from_str::<Value>(data).unwrap()["comparison"]["results"], results);
}

#[test]
fn a_policy_books_tonights_batch_and_names_what_it_holds() {
    let folder = Folder::new();
    let clinic = r#"
        format = 1
        calendar = { first_day = 2027-01-05, windows = ["08:00-12:00"] }
        machines = [{ id = "M1" }]
        protocols = [{ id = "Bone", priority = "A", minutes = 20 }, { id = "Breast", priority = "C", minutes = 12 }]
        courses = [
            { id = "urgent", protocol = "Bone", fractions = 1, requested = 2027-01-04 },
            { id = "fresh", protocol = "Breast", fractions = 2, requested = 2027-01-04, ready = 2027-01-18 },
            { id = "waited", protocol = "Breast", fractions = 2, requested = 2026-12-28, ready = 2027-01-18 },
        ]"#;
    folder.write("clinic.toml", clinic);
    let results = folder
        .run("solve clinic.toml --policy recommended --work-limit 1e5 --out s.csv --json")
        .succeeded()
        .json();
    let held = &results["review"]["left_out"];
    assert_eq!((held.as_array().unwrap().len(), &held[0]["course"]), (1, &Value::from("fresh")));
    assert_eq!(folder.read("s.csv").lines().count(), 1 + 1 + 2);
    folder.run("check clinic.toml s.csv --partial").succeeded();
    assert_eq!(
        mean(&folder.run("simulate clinic.toml --policy first-fit --json").succeeded().json(), "courses"),
        3.0
    );
}

#[test]
fn mistakes_are_explained_and_touch_no_file() {
    let folder = folder();
    folder.write("typo.toml", PATRICK.replace("diversions", "diversion"));
    folder.write("rate.toml", PATRICK.replace("rate = 3", "rate = -3"));
    folder.write("newer.toml", PATRICK.replace("format = 1", "format = 2"));
    assert_transcript!(
        folder,
        "simulate patrick.toml --policy fastest",
        "simulate chum.csv --policy myopic",
        "simulate patrick.toml --policy overtime-rule --linacs 2",
        "simulate patrick.toml --out s.csv",
        "simulate patrick.toml --days 10 --warm-up 10",
        "simulate patrick.toml --demand 0",
        "simulate chum.csv --hours 0.5",
        "simulate chum.csv --policy daily --out chum.csv",
        "simulate chum.csv --report r.csv",
        "simulate typo.toml",
        "simulate rate.toml",
        "simulate newer.toml",
        "simulate problem.json",
        "solve patrick.toml",
        "solve chum.csv --policy daily",
    );
    assert_eq!(folder.read("chum.csv"), CHUM);
    assert_eq!(folder.files().len(), 6);
}
