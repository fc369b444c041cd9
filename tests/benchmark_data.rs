//! The published benchmark files, which are not ours to include. See `docs/booking.md` and `docs/classic.md`.

use std::fs;
use std::path::Path;

use crate::folder::Folder;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data");

/// Solves each case of a suite briefly, and holds the answer against its known bounds.
fn answers_agree_with_known_bounds(suite: &str) {
    let suite = Path::new(DATA).join(suite);
    let cases = fs::read_to_string(&suite).expect("the benchmark data is in ../shared");
    assert!(cases.lines().count() > 1);
    for case in cases.lines().skip(1) {
        let [instance, preset, lower, upper] = case.split(',').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let folder = Folder::new();
        let instance = suite.with_file_name(instance);
        let name = instance.file_name().unwrap().to_str().unwrap();
        folder.write(name, fs::read(&instance).unwrap());

        let flags =
            if preset.is_empty() { "--json".to_owned() } else { format!("--objective {preset} --json") };
        let solved =
            folder.run(&format!("solve {name} --work-limit 30000000 --out s.csv {flags}")).succeeded().json();
        let checked = folder.run(&format!("check {name} s.csv {flags}")).succeeded().json();
        assert_eq!(solved["objective"], checked["objective"], "{case}");
        assert!(solved["objective"].as_i64().unwrap() >= lower.parse().unwrap(), "{case}: {solved}");
        assert!(solved["bound"].as_i64().unwrap() <= upper.parse().unwrap(), "{case}: {solved}");
    }
}

#[test]
#[ignore = "needs the benchmark data"]
fn iridium() {
    answers_agree_with_known_bounds("booking/iridium.csv");
}

#[test]
#[ignore = "needs the benchmark data"]
fn congested() {
    answers_agree_with_known_bounds("booking/congested.csv");
}

#[test]
#[ignore = "needs the benchmark data"]
fn job_shops() {
    answers_agree_with_known_bounds("jobshop/suite.csv");
}

#[test]
#[ignore = "needs the benchmark data"]
fn flexible_job_shops() {
    answers_agree_with_known_bounds("fjsp/suite.csv");
}

#[test]
#[ignore = "needs the benchmark data"]
fn projects() {
    answers_agree_with_known_bounds("rcpsp/suite.csv");
}
