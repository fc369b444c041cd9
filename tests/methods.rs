//! `--method`.

use crate::folder::{BEST, Folder, PROBLEM};

pub(crate) const METHODS: [&str; 5] = ["auto", "cp", "ip", "cp-ip", "cg"];

/// The optimum that a method proves, once its files are seen to say the same.
fn prove(folder: &Folder, flags: &str) -> i64 {
    let files = "--out out.csv --stream log.jsonl --json";
    let answer =
        folder.run(&format!("solve problem.json --time-limit 5m {files} {flags}")).succeeded().json();
    assert_eq!(answer["status"], "optimal", "{flags}");
    let last = folder.json_lines("log.jsonl").pop().unwrap();
    assert_eq!([&last["objective"], &last["bound"]], [&answer["objective"]; 2], "{flags}");
    answer["objective"].as_i64().unwrap()
}

#[test]
fn every_method_finds_the_one_best_schedule() {
    for method in METHODS {
        let folder = Folder::new();
        assert_eq!(prove(&folder, &format!("--method {method}")), 527);
        assert_eq!(folder.read("out.csv"), BEST);
    }
}

#[test]
fn all_methods_prove_the_same_optima() {
    let folder = Folder::new();
    for (seed, preset) in (0..8).zip([1, 2, 3, 4].into_iter().cycle()) {
        let settings = "--linacs 2 --windows 2 --arrivals 6 --max-courses 6 --spare-days 2";
        folder.run(&format!("generate {settings} --seed {seed} --out problem.json")).succeeded();
        let optima = METHODS.map(|method| prove(&folder, &format!("--objective {preset} --method {method}")));
        assert_eq!(optima, [optima[0]; 5], "seed {seed}");
    }
}

#[test]
fn every_method_proves_infeasibility_and_names_the_conflict() {
    let folder = Folder::new();
    folder.write(
        "problem.json",
        PROBLEM.replace("[24, 0, 0, 12], [60, 60, 60, 60]", "[0, 0, 0, 0], [0, 0, 0, 0]"),
    );
    for method in METHODS {
        let run = folder.run(&format!("solve problem.json --json --method {method}"));
        assert_eq!(run.code, Some(3), "{run}");
        assert_eq!(run.json()["conflict"]["rule"], 5, "{run}");
    }
}

#[test]
fn every_method_keeps_a_warm_start_and_repairs_a_partial_one() {
    let folder = Folder::new();
    folder.write("whole.csv", BEST);
    folder.write(
        "partial.csv",
        BEST.lines().filter(|row| !row.starts_with("0,")).collect::<Vec<_>>().join("\n"),
    );
    for method in METHODS {
        let run = folder.run(&format!(
            "solve problem.json --json --method {method} --warm-start whole.csv --time-limit 0"
        ));
        assert_eq!(run.succeeded().json()["objective"], 527);
        assert_eq!(prove(&folder, &format!("--method {method} --warm-start partial.csv")), 527);
    }
}

#[cfg(not(feature = "highs"))]
#[test]
fn the_embedded_solver_refuses_a_department_and_names_the_feature() {
    let folder = Folder::crowded();
    for method in ["ip", "cp-ip"] {
        let run = folder.run(&format!("solve problem.json --time-limit 5m --method {method}"));
        assert_eq!(run.code, Some(2), "{run}");
        assert!(run.stderr.contains("`--features highs`"), "{run}");
    }
}
