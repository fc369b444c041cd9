//! `fractio export`, and the way back through `--warm-start`. Other software reads the exports in `readers/`.

use crate::folder::{BEST, Folder, assert_transcript};

#[test]
fn the_program_and_its_starts() {
    let folder = Folder::new();
    assert_transcript!(
        folder,
        "export problem.json --out pruned.mps --time-limit 5m",
        "export problem.json --out whole.MPS --no-start",
        "export problem.json --out pruned.mps --time-limit 5m --json",
    );
    assert_eq!(
        folder.files(),
        ["problem.json", "pruned.mps", "pruned.start.mst", "pruned.start.sol", "whole.MPS"]
    );
    assert!(folder.read("pruned.mps").ends_with("ENDATA\n"));
}

#[test]
fn a_solution_file_is_a_warm_start_whatever_its_name() {
    let folder = Folder::new();
    folder.write("best.csv", BEST);
    folder.run("export problem.json --out program.mps --warm-start best.csv --time-limit 0").succeeded();
    for start in ["program.start.sol", "program.start.mst"] {
        folder.write("answer.txt", folder.read(start));
        let run = folder.run("solve problem.json --warm-start answer.txt --time-limit 0 --out -").succeeded();
        assert_eq!(run.stdout, BEST);
        assert!(!run.stderr.contains("warning"), "{run}");
    }
}

#[test]
fn a_damaged_solution_is_repaired_with_a_warning() {
    let folder = Folder::new();
    folder.run("export problem.json --out program.mps --time-limit 5m").succeeded();
    folder.write("answer.sol", folder.read("program.start.sol").replace("f1_visit_p0_s0", "# "));
    let run = folder.run("solve problem.json --warm-start answer.sol --time-limit 5m --json").succeeded();
    assert!(run.stderr.contains("starts from 2 of the 3 courses"), "{run}");
    assert_eq!(run.json()["objective"], 527);
}

#[test]
fn exported_ids_never_change() {
    let folder = Folder::new();
    folder.write("clinic.toml", include_str!("readers/clinic.toml"));
    folder.run("solve clinic.toml --replan --out plan.csv").succeeded();
    for out in ["plan.ics", "plan.json"] {
        folder.run(&format!("export clinic.toml plan.csv --replan --out {out}")).succeeded();
        assert!(
            folder.read(out).contains("4795b59c-3a76-5b40-bfae-e74e69aba529"),
            "the id of Late-1 is not in {out}"
        );
    }
}

#[test]
fn solve_warns_of_a_calendar_as_export_does() {
    let folder = Folder::new();
    folder.write("clinic.toml", include_str!("readers/clinic.toml"));
    let flags = "--replan --include-booked --out";
    let plain = folder.run(&format!("solve clinic.toml {flags} plan.csv")).succeeded();
    let solved = folder.run(&format!("solve clinic.toml {flags} plan.ics")).succeeded();
    let exported = folder.run(&format!("export clinic.toml plan.csv {flags} plan.ics")).succeeded();
    assert_ne!(solved.stderr, plain.stderr);
    assert_eq!(solved.stderr, exported.stderr);
}

#[test]
fn no_export_replaces_a_table_of_the_clinic() {
    let folder = Folder::new();
    folder.write("clinic.toml", include_str!("readers/clinic.toml"));
    folder.run("solve clinic.toml --replan --out booked.xlsx").succeeded();
    folder.run("solve clinic.toml --booked booked.xlsx --include-booked --out plan.csv").succeeded();
    for command in ["solve clinic.toml", "export clinic.toml plan.csv", "report clinic.toml plan.csv"] {
        let run = folder.run(&format!("{command} --booked booked.xlsx --out booked.xlsx"));
        assert!(run.code == Some(2) && run.stderr.contains("--out would overwrite"), "{run}");
    }
}

#[test]
fn mistakes_are_explained_and_touch_no_file() {
    let folder = Folder::new();
    folder.write("none.sol", "Model status\nInfeasible\n");
    folder.write("relaxed.sol", "f1_one 1\nf1_visit_p0_s0_d0_o0 0.5\n");
    folder.write("foreign.sol", "f1_visit_p9_s0_d0_o0 1\n");
    folder.write("mine.start.sol", "f1_one 1\n");
    let before = folder.files();
    assert_transcript!(
        folder,
        "export problem.json --out program.lp",
        "export problem.json --out nowhere/program.mps",
        "export problem.json --out program.mps --no-start --time-limit 1",
        "export problem.json --out program.mps --warm-start none.sol",
        "solve problem.json --warm-start relaxed.sol",
        "solve problem.json --warm-start foreign.sol",
        "solve problem.json --method mip",
    );
    assert_eq!(folder.run("export problem.json --out mine.mps --warm-start mine.start.sol").code, Some(2));
    assert_eq!(folder.files(), before);
}
