//! A simulation's page compares policies, and shows no schedule.

use serde::Serialize;

use crate::report::Page;
use crate::simulation::{self, Table};

#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Comparison {
    results: simulation::Comparison,
    tables: Vec<Table>,
    notes: Vec<String>,
}

impl Page {
    /// The page of a simulation: each figure by priority and policy, as charts and as tables.
    pub fn of_comparison(results: &simulation::Comparison) -> Self {
        let comparison =
            Comparison { results: results.clone(), tables: results.tables(), notes: results.notes() };
        let page = Self { title: results.name.clone(), comparison: Some(comparison), ..Self::default() };
        page.titled("Booking policies", results.extent())
    }
}
