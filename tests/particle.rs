//! `fractio generate`, `solve`, `check` and `report` on particle therapy.

use crate::folder::{Folder, assert_transcript};

/// Each with the flags that generate it.
const EXAMPLES: [(&str, &str); 5] = [
    ("makespan --jobs 12 --seed 1", include_str!("../instances/beam-makespan.json")),
    ("prize --jobs 30 --seed 1", include_str!("../instances/beam-prize.json")),
    ("repair --tasks 12 --seed 5", include_str!("../instances/beam-repair.json")),
    ("activities --activities 20 --seed 1", include_str!("../instances/beam-activities.json")),
    ("plan --therapies 4 --seed 1", include_str!("../instances/beam-plan.json")),
];

/// The two jobs with the lower prizes fit together, and beat the third.
const PRIZES: &str = r#"{"format": 1, "kind": "beam-day", "objective": "prize", "jobs": [
  {"id": "J1", "room": "R1", "before": 2, "beam": 3, "after": 1, "prize": 5, "windows": [[0, 6]]},
  {"id": "J2", "room": "R2", "before": 1, "beam": 2, "after": 2, "prize": 4, "windows": [[4, 9]]},
  {"id": "J3", "room": "R1", "before": 0, "beam": 8, "after": 0, "prize": 8, "windows": [[0, 9]]}]}"#;

const REPAIR: &str = r#"{"format": 1, "kind": "beam-repair",
  "resources": [{"id": "beam", "role": "beam", "open": [10, 60], "regular_end": 20, "idle_weight": 1}],
  "tasks": [{"id": "T1", "planned": 10, "duration": 8, "uses": [{"resource": "beam"}]},
            {"id": "T2", "planned": 15, "duration": 8, "uses": [{"resource": "beam"}]}]}"#;

#[test]
fn the_examples_are_generated_solved_checked_and_charted() {
    for (flags, example) in EXAMPLES {
        let folder = Folder::new();
        folder.run(&format!("generate --particle {flags} --out p.json")).succeeded();
        assert_eq!(folder.read("p.json"), example.replace("\r\n", "\n"));

        let solve = "solve p.json --threads 1 --work-limit 5e6 --out s.csv --stream s.jsonl --json";
        let solved = folder.run(solve).succeeded().json();
        let checked = folder.run("check p.json s.csv --json").succeeded().json();
        assert_eq!([&solved["objective"], &solved["terms"]], [&checked["objective"], &checked["terms"]]);
        let last = folder.json_lines("s.jsonl").pop().unwrap();
        assert_eq!([&last["objective"], &last["bound"]], [&solved["objective"], &solved["bound"]]);
        assert_eq!(last["schedule"].as_array().unwrap().len(), folder.read("s.csv").lines().count() - 1);

        folder.run("report p.json s.csv --stream s.jsonl --out r.html").succeeded();
        let page = folder.page("r.html");
        let chart = page["gantt_days"].get(0).unwrap_or(&page);
        assert_eq!(page["objective"]["bound"], solved["bound"]);
        assert_eq!(
            [0, 1].map(|lane| chart["gantt"]["lanes"][lane]["name"].as_str()),
            [Some("beam"), Some("R1")]
        );
    }
}

#[test]
fn an_unproved_prize_has_its_bound_above_it() {
    let folder = Folder::new();
    folder.run("generate --particle prize --jobs 200 --out p.json").succeeded();
    folder.write("none.csv", "task,start\n");
    let run = folder.run("solve p.json --warm-start none.csv --time-limit 0").succeeded();
    assert!(run.stdout.contains("Feasible") && run.stdout.contains("(none is above "), "{run}");
}

#[test]
fn results_faults_and_conflicts_are_explained() {
    let folder = Folder::new();
    folder.write("prizes.json", PRIZES);
    folder.write("repair.json", REPAIR);
    folder.write("short.json", REPAIR.replace("60", "25"));
    folder.write(
        "faulty.json",
        PRIZES.replace("\"after\": 1", "\"after\": -1").replace("[[0, 9]]", "[[9, 0]]"),
    );
    folder.write("clash.csv", "task,machine,start,end\nJ1,R1,0,6\nJ3,R1,1,9\n");
    assert_transcript!(
        folder,
        "solve prizes.json --warm-start clash.csv --out -",
        "check prizes.json clash.csv --json",
        "solve repair.json",
        "solve short.json --json",
        "solve faulty.json",
        "solve prizes.json --objective 2",
        "generate --particle activities --activities 12",
        "generate --particle plan --jobs 12",
        "generate --particle prize --class hard",
    );
}

#[test]
fn the_flags_of_other_generators_are_refused() {
    let folder = Folder::new();
    for flags in [
        "--jobs 5",
        "--particle plan --week",
        "--particle plan --linacs 2",
        "--particle plan --windows 2",
        "--week --set 1",
    ] {
        let run = folder.run(&format!("generate {flags}"));
        assert!(run.code == Some(2) && run.stdout.is_empty(), "{run}");
    }
}
