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

#[test]
#[ignore = "needs the benchmark data"]
fn chum() {
    let data = Path::new(DATA).join("chum");
    let files_in = |name| fs::read_dir(data.join(name)).unwrap().map(|entry| entry.unwrap().path());
    let batches = files_in("batch").map(|file| (file, "1e7"));
    let arrivals = files_in("flows").chain([data.join("real.csv")]).map(|file| (file, "0"));
    let cases: Vec<_> = batches.chain(arrivals).collect();
    assert_eq!(cases.len(), 13);
    for (file, work) in cases {
        let folder = Folder::new();
        folder.write("chum.csv", fs::read(&file).unwrap());
        let solved =
            folder.run(&format!("solve chum.csv --work-limit {work} --out s.csv --json")).succeeded().json();

        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../benchmarks/check_chum.py");
        let mut checker = std::process::Command::new("python3");
        let checked = checker.arg("-B").arg(script).arg(&file).arg(folder.path("s.csv")).output().unwrap();
        let checked = crate::folder::Run::new("check_chum.py", checked).succeeded().json();
        for term in ["day_cost", "time_cost", "outside", "spread", "moved", "unscheduled"] {
            assert_eq!(solved["terms"][term].as_i64().unwrap(), checked[term], "{}: {term}", file.display());
        }
    }
}
