//! `fractio solve` and `check` on CHUM files.

use crate::folder::{Folder, assert_transcript};

const EXAMPLE: &str = include_str!("../instances/mornings.csv");

/// It has one best schedule, so no output depends on how the search breaks ties.
const SMALL: &str = "\
K;1
S;12
no patients;3
index;priority;noSections;admissionDay;releaseDay;dueDay;duration;TWMin;TWMax
0;P3;1;-1;0;0;6;0;12
1;P1;1;0;0;1;6;0;12
2;P4;2;0;0;0;6;9;12
fixed appointment;1
0;0;0;0;5
";

#[test]
fn a_batch_is_solved_and_checked() {
    let folder = Folder::new();
    folder.write("small.csv", SMALL);
    folder.write("days.csv", "course,day,machine\n1,0,0\n2,1,0\n2,2,0\n");
    assert_transcript!(
        folder,
        "solve small.csv --out best.csv",
        "check small.csv best.csv --json",
        "check small.csv best.csv --reserve 10%",
        "solve small.csv --reserve 1 --json",
        "check small.csv days.csv",
        "solve small.csv --phase times --warm-start days.csv --json",
        "solve small.csv --warm-start best.csv --reserve 1 --json",
    );
    assert_eq!(
        folder.read("best.csv"),
        "course,fraction,day,machine,block\n0,1,0,0,0\n1,1,1,0,0\n2,1,0,0,6\n2,2,1,0,6\n"
    );
}

#[test]
fn the_example_is_proved_and_the_stream_ends_on_its_schedule() {
    let folder = Folder::new();
    folder.write("export.txt", EXAMPLE);
    let solved = folder.run("solve export.txt --out s.csv --stream log.jsonl --json").succeeded().json();
    assert_eq!((&solved["status"], &solved["bound"]), (&"optimal".into(), &solved["terms"]["day_cost"]));
    assert_eq!(folder.run("check export.txt s.csv --json").succeeded().json()["terms"], solved["terms"]);

    let last = folder.json_lines("log.jsonl").pop().unwrap();
    let columns = ["course", "fraction", "day", "machine", "block"];
    let rows = last["schedule"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| columns.map(|name| row[name].to_string()).join(","));
    assert!(rows.eq(folder.read("s.csv").lines().skip(1)));
}

#[test]
fn even_without_time_there_is_a_schedule_with_clock_times() {
    let folder = Folder::new();
    folder.write("batch.csv", EXAMPLE);
    folder.run("solve batch.csv --time-limit 0 --out s.csv").succeeded();
    assert!(folder.run("check batch.csv s.csv --json").succeeded().json()["terms"]["time_cost"].is_i64());
}

#[test]
fn what_cannot_be_done_is_explained() {
    let folder = Folder::new();
    folder.write("small.csv", SMALL);
    folder.write("typo.csv", SMALL.replace("P4;2", "P4;two"));
    assert_transcript!(
        folder,
        "solve small.csv --reserve 60% --json",
        "solve small.csv --reserve 1.5",
        "solve small.csv --objective 2",
        "solve problem.json --reserve 12",
        "solve typo.csv",
    );
}
