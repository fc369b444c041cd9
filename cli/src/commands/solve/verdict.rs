//! How a run ended, for people and for scripts.

use std::time::Duration;

use fractio_rtsp::{Outcome, Solution, Status};
use serde::Serialize;

use super::Arguments;
use crate::exit::{Exit, Failure};
use crate::files::Format;
use crate::kinds::{Answer, Best, Kind};
use crate::values::Method;
use crate::{files, screen};

pub(super) struct Verdict<'a, K: Kind> {
    pub(super) arguments: &'a Arguments,
    pub(super) kind: &'a K,
    pub(super) outcome: Answer<K>,
    pub(super) elapsed: Duration,
    pub(super) was_interrupted: bool,
}

#[derive(Serialize)]
struct Json<'a, Terms, Conflict> {
    status: &'static str,
    objective: Option<i64>,
    bound: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    narrowed_by: Option<String>,
    seconds: f64,
    terms: Option<&'a Terms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<&'a Conflict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    review: Option<serde_json::Value>,
}

impl<K: Kind> Verdict<'_, K> {
    pub(super) fn print(&self, is_saved: bool) -> Result<(), Failure> {
        let Outcome { status, best, bound, conflict, .. } = &self.outcome;
        if self.arguments.json {
            return screen::print_json(&Json {
                status: name(*status),
                objective: best.as_ref().map(Solution::objective),
                bound: *bound,
                narrowed_by: self.kind.narrowed_by(),
                seconds: seconds(self.elapsed),
                terms: best.as_ref().map(Solution::terms),
                conflict: conflict.as_ref(),
                review: best.as_ref().and_then(|best| self.kind.review(best.schedule())),
            });
        }
        let (Some(best), Some(bound)) = (best, *bound) else { return Ok(()) };
        let summary = self.summary(best, bound, is_saved);
        let mut outputs = self.arguments.out.iter().chain(&self.arguments.stream);
        if outputs.any(|path| files::is_stdout(path)) {
            screen::note(summary.trim_end());
            return Ok(());
        }
        screen::print(&summary)
    }

    pub(super) fn exit(&self) -> Result<Exit, Failure> {
        let input = self.arguments.problem.input.display();
        match (&self.outcome.best, &self.outcome.conflict) {
            (Some(_), _) => Ok(Exit::Success),
            (None, Some(conflict)) => {
                let (cause, remedy) = K::explain(conflict);
                Err(Failure::new(Exit::Infeasible, format_args!("{input}: {cause}"), remedy))
            }
            (None, None) => Err(Failure::new(
                Exit::NoSchedule,
                format_args!("{input}: the search {} before it found a schedule", self.ending()),
                match self.arguments.method {
                    Method::Ip => "leave out --method, let it run for longer, or give it a --warm-start",
                    _ => "let it run for longer, or give it a --warm-start",
                },
            )),
        }
    }

    fn summary(&self, best: &Best<K>, bound: i64, is_saved: bool) -> String {
        let (objective, elapsed) = (best.objective(), self.elapsed.as_secs_f64());
        let quality = if let Some(policy) = self.arguments.policy {
            format!("Under the policy {policy}: objective {objective}, after {elapsed:.2} s.")
        } else if self.outcome.status == Status::Optimal {
            format!("Optimal: objective {objective}, proved to be the best in {elapsed:.2} s.")
        } else {
            let (gap, side) =
                (screen::gap(objective, bound), if bound < objective { "below" } else { "above" });
            let distance = if bound == objective {
                "which is the best, but the later objectives are not proved".to_owned()
            } else {
                format!("within {gap} of the best (none is {side} {bound})")
            };
            format!(
                "Feasible: objective {objective}, {distance}.\nThe search {} after {elapsed:.2} s.",
                self.ending()
            )
        };
        let (size, figures) =
            (self.kind.size_of(best.schedule()), self.kind.figures(best.schedule(), best.terms()));
        let whereabouts = match &self.arguments.out {
            None => "\nAdd --out schedule.csv to save the schedule.\n".to_owned(),
            Some(path) if is_saved && !files::is_stdout(path) => {
                let omission = self.kind.omission().filter(|_| Format::of(path) != Some(Format::Html));
                let omission = omission.map_or(String::new(), |sentence| format!("{sentence}\n"));
                format!("\nThe schedule is in {}.\n{omission}", path.display())
            }
            Some(_) => String::new(),
        };
        format!("{} {size}.\n{quality}\n\n{figures}{whereabouts}", K::DONE)
    }

    fn ending(&self) -> &'static str {
        let has_time_left = self.arguments.time_limit().is_some_and(|limit| self.elapsed < limit / 2);
        match () {
            () if self.was_interrupted => "was interrupted",
            () if has_time_left && self.arguments.work_limit.is_none() => "had nothing left to try",
            () => "reached its limit",
        }
    }
}

fn name(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Unknown => "unknown",
    }
}

/// To the millisecond.
pub(super) fn seconds(elapsed: Duration) -> f64 {
    elapsed.as_millis() as f64 / 1000.0
}
