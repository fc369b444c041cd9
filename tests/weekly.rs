//! `fractio generate`, `solve` and `check` on weeks.

use crate::folder::{Folder, assert_transcript};

const EXAMPLE: &str = include_str!("../instances/week.json");

/// Only one of the two patients can have the first half-hour.
const PAIR: &str = r#"{
  "kind": "week", "format": 1, "days": 2, "linacs": 1, "opens": "08:00", "slots": 4, "slot_minutes": 15,
  "new_per_linac_day": 1, "staffed": [[0, 60], [0, 60]],
  "patients": [
    {"sessions": 2, "minutes": 30, "current": 1, "window": [0, 0]},
    {"sessions": 2, "minutes": 15, "latest_start": 2, "window": [0, 0]}
  ]
}"#;

#[test]
fn the_example_is_generated_solved_and_checked_with_and_without_pre_assignment() {
    let folder = Folder::new();
    folder.run("generate --week --linacs 2 --seed 1 --out week.json").succeeded();
    assert_eq!(folder.read("week.json"), EXAMPLE);
    for flags in ["", " --preassign single"] {
        let solve = format!("solve week.json --work-limit 2e6 --out week.csv --json{flags}");
        let solved = folder.run(&solve).succeeded().json();
        let checked = folder.run("check week.json week.csv --json").succeeded().json();
        assert_eq!([&solved["objective"], &solved["terms"]], [&checked["objective"], &checked["terms"]]);
    }
}

#[test]
fn results_faults_and_conflicts_are_explained() {
    let folder = Folder::new();
    folder.write("pair.json", PAIR);
    folder.write("full.json", PAIR.replace("\"minutes\": 15", "\"minutes\": 45"));
    folder.write("clash.csv", "patient,day,linac,start\n1,1,1,0\n1,2,1,0\n2,2,1,15\n");
    assert_transcript!(
        folder,
        "solve pair.json --warm-start clash.csv --out -",
        "check pair.json clash.csv",
        "solve full.json",
        "solve pair.json --preassign 1,2",
        "solve pair.json --preassign 1-2",
        "solve problem.json --preassign single",
        "generate --week --patients 0",
    );
}

#[test]
fn a_report_takes_no_bound_from_a_narrower_week() {
    let folder = Folder::new();
    folder.run("generate --week --linacs 2 --out week.json").succeeded();
    let solve = "solve week.json --preassign single --work-limit 3e6 --out s.csv --stream s.jsonl --json";
    assert_eq!(folder.run(solve).succeeded().json()["narrowed_by"], "--preassign single");
    for other in ["", " --preassign 1,2"] {
        let refused = folder.run(&format!("report week.json s.csv --stream s.jsonl --out r.html{other}"));
        assert!(refused.code == Some(2) && refused.stderr.contains("--preassign single"), "{refused}");
    }
    folder.run("report week.json s.csv --stream s.jsonl --out r.html --preassign single").succeeded();
}

#[test]
fn an_impossible_week_names_its_rule_and_its_patients() {
    let folder = Folder::new();
    let patients = r#"[{"sessions": 5, "minutes": 15}, {"sessions": 1, "minutes": 10, "latest_start": 3}, {"sessions": 5, "minutes": 15}]"#;
    let day = r#""days": 5, "linacs": 1, "opens": "07:30", "slots": 120, "slot_minutes": 5, "new_per_linac_day": 1"#;
    let staffed = r#""staffed": [[60, 570], [60, 570], [60, 570], [60, 570], [60, 570]]"#;
    folder.write(
        "week.json",
        format!(r#"{{"kind": "week", "format": 1, {day}, {staffed}, "patients": {patients}}}"#),
    );
    let run = folder.run("solve week.json --json");
    assert_eq!(
        (run.code, &run.json()["conflict"]),
        (Some(3), &serde_json::json!({"rule": 6, "patients": [1, 3]})),
        "{run}"
    );
}
