//! The published benchmark files, which are not ours to include. See `docs/booking.md`.

use std::fs;
use std::path::Path;

use crate::folder::Folder;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data/booking");

/// Solves each case of a suite briefly, and holds the answer against its known bounds.
fn answers_agree_with_known_bounds(suite: &str) {
    let data = Path::new(DATA);
    let cases = fs::read_to_string(data.join(suite)).expect("the benchmark data is in ../shared");
    assert!(cases.lines().count() > 1);
    for case in cases.lines().skip(1) {
        let [instance, preset, lower, upper] = case.split(',').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let folder = Folder::new();
        folder.write("problem.json", fs::read(data.join(instance)).unwrap());

        let flags = format!("--objective {preset} --json");
        let solved = folder
            .run(&format!("solve problem.json --work-limit 30000000 --out s.csv {flags}"))
            .succeeded()
            .json();
        let checked = folder.run(&format!("check problem.json s.csv {flags}")).succeeded().json();
        assert_eq!(solved["objective"], checked["objective"], "{case}");
        assert!(solved["objective"].as_i64().unwrap() >= lower.parse().unwrap(), "{case}: {solved}");
        assert!(solved["bound"].as_i64().unwrap() <= upper.parse().unwrap(), "{case}: {solved}");
    }
}

#[test]
#[ignore = "needs the benchmark data"]
fn iridium() {
    answers_agree_with_known_bounds("iridium.csv");
}

#[test]
#[ignore = "needs the benchmark data"]
fn congested() {
    answers_agree_with_known_bounds("congested.csv");
}
