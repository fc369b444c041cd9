//! Stopping a run from outside.

use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::folder::{Folder, Run};
use crate::methods::METHODS;

/// The limit only keeps a broken build from hanging the tests.
const SOLVE: &str = "solve problem.json --time-limit 2m --out out.csv --stream log.jsonl";

fn start(folder: &Folder, flags: &str) -> Child {
    folder.command(&format!("{SOLVE} {flags}")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Waits for a line in the stream, which must come while the search still runs.
fn await_schedule(folder: &Folder, child: &mut Child) {
    while !fs::read(folder.path("log.jsonl")).is_ok_and(|log| log.contains(&b'\n')) {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended before it streamed a schedule");
        sleep(Duration::from_millis(2));
    }
    assert!(folder.path("out.csv").exists());
}

fn interrupt(folder: &Folder, flags: &str, signal: Signal) -> Run {
    let mut child = start(folder, flags);
    await_schedule(folder, &mut child);
    kill_process(Pid::from_child(&child), signal).unwrap();
    Run::new(SOLVE, child.wait_with_output().unwrap()).succeeded()
}

#[test]
fn ctrl_c_keeps_the_best_schedule_and_says_what_happened() {
    let folder = Folder::crowded();
    let run = interrupt(&folder, "", Signal::INT);
    assert!(
        run.stdout.contains(&format!("Feasible: objective {},", folder.objective_of("out.csv"))),
        "{run}"
    );
    assert!(run.stdout.contains("The search was interrupted"), "{run}");
}

#[test]
fn ctrl_c_stops_every_method() {
    let solved =
        Folder::crowded().run("solve problem.json --threads 1 --work-limit 30000000 --out -").succeeded();
    let first_course: String =
        solved.stdout.split_inclusive('\n').filter(|row| row.starts_with("0,")).collect();
    for method in METHODS {
        // The embedded solver refuses so large a compact program. The engine's tests stop a stuck one.
        if method.ends_with("ip") && !cfg!(feature = "highs") {
            continue;
        }
        let folder = Folder::crowded();
        // Repairing this gives even `ip` a schedule to stream.
        folder.write("partial.csv", "course,fraction,day,machine,window\n".to_owned() + &first_course);
        let answer =
            interrupt(&folder, &format!("--json --method {method} --warm-start partial.csv"), Signal::INT)
                .json();
        assert!(answer["seconds"].as_f64().unwrap() < 100.0, "the time limit ended {method}, not the signal");
        assert_eq!(folder.objective_of("out.csv"), answer["objective"]);
    }
}

#[test]
fn sigterm_leaves_the_same_answer_everywhere() {
    let folder = Folder::crowded();
    let answer = interrupt(&folder, "--json", Signal::TERM).json();
    assert_eq!(answer["status"], "feasible");
    assert!(answer["seconds"].as_f64().unwrap() < 100.0, "the time limit ended the run, not the signal");
    assert_eq!(folder.objective_of("out.csv"), answer["objective"]);
    assert_eq!(folder.json_lines("log.jsonl").last().unwrap()["objective"], answer["objective"]);
}

#[test]
fn sigkill_leaves_the_out_file_absent_or_valid() {
    for milliseconds in [0, 5, 10, 20, 40, 80, 160, 320] {
        let folder = Folder::crowded();
        let mut child = start(&folder, "");
        sleep(Duration::from_millis(milliseconds));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(!folder.path("out.csv").exists() || folder.objective_of("out.csv").is_i64());
    }
}

/// A reader sees at each moment what SIGKILL would leave at that moment.
#[test]
fn the_out_file_is_whole_at_every_moment() {
    let folder = Folder::crowded();
    let mut child = start(&folder, "--work-limit 100000000");
    await_schedule(&folder, &mut child);
    let mut versions = vec![folder.read("out.csv")];
    while child.try_wait().unwrap().is_none() {
        versions.push(folder.read("out.csv"));
        versions.dedup();
    }
    for version in versions {
        folder.write("seen.csv", version);
        assert!(folder.objective_of("seen.csv").is_i64());
    }
}
