//! `fractio solve` and `check` on model files.

use crate::folder::{Folder, assert_transcript};

const SHOP: &str = include_str!("../instances/shop.toml");
const SAMPLE: &str = include_str!("../solver/tests/data/format-1.json");

#[test]
fn a_model_is_solved_and_checked() {
    let folder = Folder::new();
    folder.write("shop.toml", SHOP);
    folder
        .write("slow.toml", SHOP.replace(r#"minimize = "makespan""#, r#"maximize = "weld.start - cut.end""#));
    assert_transcript!(
        folder,
        "solve shop.toml --out s.csv",
        "check shop.toml s.csv --json",
        "solve slow.toml --json",
        "solve slow.toml --method ip --json",
        "solve slow.toml --warm-start s.csv --work-limit 0 --out s.csv",
    );
}

#[test]
fn the_outputs_end_on_the_solution_that_is_best_by_every_objective() {
    let folder = Folder::new();
    folder.write("shop.toml", SHOP.replace(r#"minimize = "crew""#, r#"maximize = "crew""#));
    folder.run("solve shop.toml --out s.csv").succeeded();
    folder.write("s.csv", folder.read("s.csv").replace("crew,5", "crew,3"));
    folder.run("solve shop.toml --warm-start s.csv --out s.csv --stream log.jsonl").succeeded();
    let lines = folder.json_lines("log.jsonl");
    assert_eq!(lines.last().unwrap()["schedule"]["crew"], 5);
    assert!(folder.read("s.csv").starts_with("variable,value\ncrew,5\n"));
}

#[test]
fn the_content_tells_a_model_under_any_name() {
    let folder = Folder::new();
    for (name, text) in [("model.json", SAMPLE), ("json.txt", SAMPLE), ("toml.txt", SHOP)] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        folder.write(name, Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes)));
        let result = folder.run(&format!("solve {name} --out s.csv --json")).succeeded().json();
        let verdict = folder.run(&format!("check {name} s.csv --json")).succeeded().json();
        assert_eq!((&result["status"], &result["terms"]), (&"optimal".into(), &verdict["terms"]), "{name}");
    }
}

#[test]
fn faults_and_conflicts_are_named() {
    let folder = Folder::new();
    folder.write("shop.toml", SHOP);
    folder.write("typo.toml", SHOP.replace(r#"capacity = "crew""#, r#"capacity = "crow""#));
    folder.write("cut.json", &SAMPLE[..300]);
    folder.write("tight.toml", SHOP.replace("[1, 5]", "[1, 2]").replace("[0, 30]", "[0, 7]"));
    folder.write("short.toml", SHOP.replace("[0, 30]", "[0, 4]"));
    folder.run("solve shop.toml --out s.csv").succeeded();
    folder.write("s.csv", folder.read("s.csv").replace("crew,3", "crew,2"));
    assert_transcript!(
        folder,
        "check shop.toml s.csv",
        "check shop.toml s.csv --json",
        "solve shop.toml --warm-start s.csv --json",
        "solve tight.toml --json",
        "solve short.toml",
        "solve typo.toml",
        "solve cut.json",
        "solve shop.toml --objective 2",
        "export shop.toml --out shop.mps",
    );
}
