//! Particle therapy, through the public API.

mod checker;
mod enumeration;
mod files;
mod generators;
mod search;

use std::num::NonZeroUsize;

use fractio_rtsp::Search;
use fractio_rtsp::particle::{Outcome, Problem, Schedule, Solver};

const BEAM_DAY: &str = r#"{"format": 1, "kind": "beam-day", "objective": "makespan", "jobs": [
  {"id": "J1", "room": "R1", "before": 2, "beam": 3, "after": 1},
  {"id": "J2", "room": "R2", "before": 1, "beam": 2, "after": 2},
  {"id": "J3", "room": "R1", "before": 0, "beam": 1, "after": 0}]}"#;

const PRIZES: &str = r#"{"format": 1, "kind": "beam-day", "objective": "prize", "jobs": [
  {"id": "J1", "room": "R1", "before": 2, "beam": 3, "after": 1, "prize": 5, "windows": [[0, 6], [6, 12]]},
  {"id": "J2", "room": "R1", "before": 1, "beam": 2, "after": 2, "prize": 4, "windows": [[0, 5]]},
  {"id": "J3", "room": "R1", "before": 0, "beam": 4, "after": 0, "prize": 3, "windows": [[2, 9]]}]}"#;

const REPAIR: &str = r#"{"format": 1, "kind": "beam-repair",
  "resources": [
    {"id": "beam", "role": "beam", "open": [10, 60], "regular_end": 30, "closed": [[20, 25]], "idle_weight": 2},
    {"id": "R1", "role": "room", "open": [5, 60]}],
  "tasks": [
    {"id": "T1", "planned": 6, "earliest": 4, "latest": 40, "duration": 10,
     "uses": [{"resource": "R1"}, {"resource": "beam", "during": [2, 7]}]},
    {"id": "T2", "planned": 30, "duration": 8, "uses": [{"resource": "beam"}]}]}"#;

const ACTIVITIES: &str = r#"{"format": 1, "kind": "beam-activities",
  "resources": [{"id": "R1", "role": "room", "closed": [[400, 900]]}, {"id": "O1", "role": "staff"}],
  "activities": [
    {"id": "A1", "deadline": 2000, "duration": 300, "uses": [{"resource": "O1"}]},
    {"id": "A2", "release": 100, "deadline": 2000, "duration": 200, "uses": [{"resource": "R1"}]}],
  "lags": [{"from": "A1", "to": "A2", "min": 50, "max": 100}]}"#;

const PLAN: &str = r#"{"format": 1, "kind": "beam-plan", "days": 21, "holidays": [9], "saturdays": [5],
  "resources": [{"id": "R1", "role": "room", "open": [0, 600], "regular_end": 300, "days_off": [11],
                 "special_days": [{"day": 8, "open": [200, 500], "regular_end": 210}]}],
  "therapies": [{"id": "T1", "per_week": [2, 3], "gap": [1, 6], "treatments": [
    {"days": [0, 7], "duration": 30, "uses": [{"resource": "R1"}]},
    {"count": 3, "duration": 20, "uses": [{"resource": "R1"}]}]}]}"#;

#[track_caller]
fn problem(json: &str) -> Problem {
    Problem::from_json(json).unwrap_or_else(|error| panic!("{error}\n{json}"))
}

/// From rows with spaces between them.
fn schedule(problem: &Problem, rows: &str) -> Schedule {
    let is_plan = problem.kind() == fractio_rtsp::particle::Kind::Plan;
    let header = if is_plan { "task,fraction,day,start,nominal" } else { "task,start,machine,end" };
    Schedule::from_csv(problem, &format!("{header}\n{}\n", rows.replace(' ', "\n"))).unwrap()
}

fn on_one_thread() -> Search {
    let mut search = Search::default();
    search.threads = NonZeroUsize::new(1);
    search
}

#[track_caller]
fn solve(problem: &Problem) -> Outcome {
    let outcome = Solver::new(problem).search(on_one_thread()).solve();
    outcome.unwrap_or_else(|error| panic!("{error}\n{}", problem.to_json()))
}
