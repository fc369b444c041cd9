//! Particle therapy as a planner reads it.

use fractio_rtsp::particle::{Problem, Schedule, Summary, Term, Terms};

use super::COST_COLUMNS;
use super::table::{cost_row, sum_row, table};

/// The objective, and the work of each resource that has any.
pub(crate) fn figures(problem: &Problem, schedule: &Schedule, terms: &Terms) -> String {
    let objective = match terms.as_slice() {
        [only] => format!("The {} is {}.\n", only.name, only.amount),
        _ => table(COST_COLUMNS, costs(terms)) + "\n",
    };
    let loads = Summary::new(problem, schedule).loads.into_iter().filter(|load| load.uses > 0);
    let rows = loads.map(|load| [load.resource, load.uses.to_string(), load.time.to_string()]);
    objective + &table(["resource", "uses", "time"], rows)
}

/// A row for each term and one for their sum, unless the objective is its only term.
pub(crate) fn costs(terms: &Terms) -> Vec<[String; 4]> {
    if terms.as_slice().len() == 1 {
        return Vec::new();
    }
    let row = |&Term { name, amount, weight, .. }: &Term| cost_row(&name.replace('_', " "), amount, weight);
    terms.as_slice().iter().map(row).chain([sum_row("objective", terms.objective())]).collect()
}
