//! `fractio solve`: its answers, limits, warm starts and errors.

use crate::folder::{BEST, Folder, PROBLEM, assert_transcript};

#[test]
fn the_summary_and_the_json() {
    let folder = Folder::new();
    assert_transcript!(
        folder,
        "solve problem.json --out schedule.csv",
        "solve problem.json --json",
        "solve problem.json --json --objective 1 --threads 1 --seed 7 --time-limit 1m",
    );
    assert_eq!(folder.read("schedule.csv"), BEST);
}

#[test]
fn the_tiny_example_is_proved_optimal_under_every_preset() {
    let folder = Folder::new();
    folder.write("problem.json", include_str!("../instances/tiny.json"));
    for preset in 1..=4 {
        let flags = format!("--objective {preset} --json");
        let solved = folder.run(&format!("solve problem.json --time-limit 5m --out s.csv {flags}")).json();
        let checked = folder.run(&format!("check problem.json s.csv {flags}")).succeeded().json();
        assert_eq!(solved["status"], "optimal");
        assert_eq!([&solved["objective"], &solved["bound"]], [&checked["objective"]; 2]);
        assert_eq!(solved["terms"], checked["terms"]);
    }
}

#[test]
fn the_time_limit_ends_a_search_that_would_not_end() {
    let result = Folder::crowded().run("solve problem.json --time-limit 300ms --json").json();
    assert!(result["status"] == "feasible" || result["status"] == "unknown", "{result}");
}

#[test]
fn one_thread_with_a_work_limit_repeats_exactly() {
    let folder = Folder::crowded();
    let [first, second] = ["first.csv", "second.csv"].map(|out| {
        let arguments =
            format!("solve problem.json --threads 1 --seed 3 --work-limit 30000000 --json --out {out}");
        let result = folder.run(&arguments).succeeded().json();
        (result["objective"].clone(), result["bound"].clone(), folder.read(out))
    });
    assert_eq!(first, second);
}

#[test]
fn without_a_schedule_the_out_file_is_left_alone() {
    let folder = Folder::crowded();
    folder.write(
        "contested.json",
        PROBLEM.replace("[24, 0, 0, 12], [60, 60, 60, 60]", "[0, 0, 0, 0], [0, 0, 0, 0]"),
    );
    folder.write("old.csv", "yesterday");
    assert_transcript!(
        folder,
        "solve contested.json --out old.csv",
        "solve contested.json --out new.csv --json",
        "solve problem.json --out old.csv --time-limit 0",
    );
    assert_eq!(folder.read("old.csv"), "yesterday");
    assert_eq!(folder.files(), ["contested.json", "old.csv", "problem.json"]);
}

#[test]
fn a_valid_warm_start_survives_a_time_limit_of_zero() {
    let folder = Folder::crowded();
    folder.run("solve problem.json --work-limit 30000000 --out old.csv").succeeded();
    let run = folder.run("solve problem.json --time-limit 0 --warm-start old.csv --out new.csv").succeeded();
    assert_eq!(run.stderr, "");
    assert!(folder.objective_of("new.csv").as_i64() <= folder.objective_of("old.csv").as_i64());
}

#[test]
fn a_schedule_can_be_improved_in_place() {
    let folder = Folder::new();
    folder.write("schedule.csv", BEST.replace("2,1,3,0,0", "2,1,4,0,1"));
    folder.run("solve problem.json --warm-start schedule.csv --out schedule.csv").succeeded();
    assert_eq!(folder.read("schedule.csv"), BEST);
}

#[test]
fn a_faulty_warm_start_is_repaired_with_a_warning() {
    let folder = Folder::new();
    folder.write("faulty.csv", BEST.replace("2,1,3,0,0\n", "").replace("1,1,1,1,1", "1,1,1,0,0"));
    assert_transcript!(folder, "solve problem.json --warm-start faulty.csv --json");
}

#[test]
fn bad_input_is_explained_and_touches_no_output() {
    let folder = Folder::new();
    folder.write("cut.json", &PROBLEM[..300]);
    folder.write("empty.json", "");
    folder.write("negative.json", PROBLEM.replace("\"dMin\": 1", "\"dMin\": -1"));
    folder.write("typo.csv", BEST.replace("1,2,2,1,1", "1,2,two,1,1"));
    folder.write("out.csv", "yesterday");
    folder.write("log.jsonl", "yesterday");
    assert_transcript!(
        folder,
        "solve missing.json --out out.csv --stream log.jsonl",
        "solve . --out out.csv --stream log.jsonl",
        "solve cut.json --out out.csv --stream log.jsonl",
        "solve empty.json --out out.csv --stream log.jsonl",
        "solve negative.json --out out.csv --stream log.jsonl --json",
        "solve problem.json --out out.csv --stream log.jsonl --warm-start typo.csv",
    );
    assert_eq!([folder.read("out.csv"), folder.read("log.jsonl")], ["yesterday"; 2]);
}

#[test]
fn bad_flags_are_explained() {
    assert_transcript!(
        Folder::new(),
        "solve problem.json --objective 5",
        "solve problem.json --time-limit soon",
        "solve problem.json --time-limit -1",
        "solve problem.json --threads 0",
    );
}
