//! `fractio solve` and `check` on shops and projects.

use crate::folder::{Folder, PROBLEM, assert_transcript};

const EXAMPLES: [(&str, &str); 3] = [
    ("workshop.jss", include_str!("../instances/workshop.jss")),
    ("workshop.fjs", include_str!("../instances/workshop.fjs")),
    ("project.sm", include_str!("../instances/project.sm")),
];

fn with_examples() -> Folder {
    let folder = Folder::new();
    for (name, text) in EXAMPLES {
        folder.write(name, text);
    }
    folder
}

#[test]
fn the_examples_are_solved_and_checked() {
    let folder = with_examples();
    folder.write("instant.jss", "1 1\n0 0\n");
    assert_transcript!(
        folder,
        "solve workshop.jss --out jss.csv",
        "check workshop.jss jss.csv --json",
        "solve workshop.fjs --out fjs.csv --json",
        "check workshop.fjs fjs.csv --json",
        "solve project.sm --out sm.csv --json",
        "check project.sm sm.csv",
        "solve instant.jss --out -",
    );
}

#[test]
fn the_stream_ends_on_the_schedule_in_the_out_file() {
    let folder = with_examples();
    let result = folder.run("solve workshop.fjs --out s.csv --stream log.jsonl --json").succeeded().json();
    let last = folder.json_lines("log.jsonl").pop().unwrap();
    assert_eq!([&last["objective"], &last["bound"]], [&result["objective"]; 2]);
    let rows = last["schedule"].as_array().unwrap().iter();
    let rows =
        rows.map(|row| format!("{},{},{},{}\n", row["task"], row["machine"], row["start"], row["end"]));
    assert_eq!(folder.read("s.csv"), format!("task,machine,start,end\n{}", rows.collect::<String>()));
}

#[test]
fn a_faulty_schedule_fails_the_check_and_is_repaired_as_a_warm_start() {
    let folder = with_examples();
    folder.write("faulty.csv", "task,start\n0,0\n1,0\n2,0\n3,4\n4,7\n5,6\n6,13\n");
    assert_transcript!(
        folder,
        "check project.sm faulty.csv",
        "check project.sm faulty.csv --json",
        "solve project.sm --warm-start faulty.csv --json",
    );
}

#[test]
fn the_content_tells_the_kind_when_the_name_does_not() {
    let folder = with_examples();
    let without_average = EXAMPLES[1].1.replace("3 3 1.75", "3 3");
    for (name, text) in
        EXAMPLES.into_iter().chain([("workshop.fjs", &*without_average), ("problem.json", PROBLEM)])
    {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        folder.write("unnamed.txt", Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes)));
        let [named, unnamed] =
            [name, "unnamed.txt"].map(|name| folder.run(&format!("solve {name} --json")).succeeded().json());
        assert_eq!(named["terms"], unnamed["terms"], "{name}");
    }
}

#[test]
fn what_does_not_suit_the_kind_is_refused() {
    let folder = with_examples();
    folder.write("misnamed.JSS", EXAMPLES[1].1);
    folder.write("typo.txt", EXAMPLES[0].1.replace("1 6", "1 six"));
    folder.write("notes.txt", "Solve the workshop by Friday.");
    assert_transcript!(
        folder,
        "solve misnamed.JSS",
        "solve typo.txt",
        "solve notes.txt",
        "solve workshop.jss --objective 2",
        "export workshop.jss --out workshop.mps",
    );
}
