//! `fractio check`.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::exit::{Exit, Failure};
use crate::kinds::{Checked, ForAnyKind, Kind, ProblemArguments};
use crate::screen;

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio check clinic.toml schedule.csv
  fractio check clinic.toml schedule.csv --json";

const BREACHES_SHOWN_PER_RULE: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: ProblemArguments,

    /// The schedule: a CSV or XLSX file with the columns that `fractio solve` writes
    schedule: PathBuf,

    /// Print one JSON object, which lists every breach
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<Terms, Breach> {
    valid: bool,
    objective: Option<i64>,
    terms: Terms,
    breaches: Vec<Breach>,
    #[serde(skip_serializing_if = "Option::is_none")]
    review: Option<serde_json::Value>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    arguments.problem.read()?.give_to(arguments)
}

impl ForAnyKind for &Arguments {
    fn run<K: Kind>(self, kind: &K) -> Result<Exit, Failure> {
        let Checked { schedule, breaches, terms, objective } = kind.check(&self.schedule)?;
        let valid = breaches.is_empty();
        if self.json {
            let review = valid.then(|| kind.review(&schedule)).flatten();
            screen::print_json(&Json {
                valid,
                objective: valid.then_some(objective),
                terms,
                breaches,
                review,
            })?;
        } else if valid {
            let (size, figures) = (kind.size_of(&schedule), kind.figures(&schedule, &terms));
            screen::print(&format!("Valid: {size}, and every rule is kept.\n\n{figures}"))?;
        } else {
            let faults = screen::count(breaches.len(), "fault");
            let list = screen::breaches(&breaches, BREACHES_SHOWN_PER_RULE);
            let hint =
                K::FLAGS_TO_REPEAT.map_or(String::new(), |hint| format!("If it is unchanged, {hint}.\n"));
            screen::print(&format!("Not valid: {faults}.\n{list}{hint}"))?;
        }
        Ok(if valid { Exit::Success } else { Exit::RulesBroken })
    }
}

/// Reads a schedule that is to be passed on, and fails with its breaches if it has any.
pub(super) fn read_valid<K: Kind>(kind: &K, path: &Path) -> Result<Checked<K>, Failure> {
    let checked = kind.check(path)?;
    if checked.breaches.is_empty() {
        return Ok(checked);
    }
    let faults = screen::count(checked.breaches.len(), "fault");
    let list = screen::breaches(&checked.breaches, BREACHES_SHOWN_PER_RULE);
    let hint = K::FLAGS_TO_REPEAT.map_or(String::new(), |hint| format!("{hint}; or "));
    Err(Failure::new(
        Exit::RulesBroken,
        format_args!(
            "{}: the schedule has {faults}, so nothing is written\n{}",
            path.display(),
            list.trim_end()
        ),
        format_args!("{hint}correct the schedule, or repair it with `fractio solve --warm-start`"),
    ))
}
