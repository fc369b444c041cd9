//! From the values of a program's variables back to those of the model.

use super::label::Label;
use super::{SolutionFileError, solution_file};
use crate::base::variable::IntVar;
use crate::graph::{Graph, Route};
use crate::model::Model;

/// What a solution of a [`Formulation`](super::Formulation) says about the variables of its model.
///
/// It is not checked against the constraints. It says nothing of a path that it does not route
/// from end to end, nor of a variable that it puts outside its range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hints {
    /// By variable.
    values: Vec<Option<i64>>,
}

impl Hints {
    /// Reads a solution file of HiGHS, SCIP, Gurobi or CPLEX, for any export of `model`.
    pub fn read(model: &Model, text: &str) -> Result<Self, SolutionFileError> {
        Ok(Self::decode(model, solution_file::read(model, text)?))
    }

    /// Whether `text` names a variable of an export, and so is meant for [`read`](Self::read).
    pub fn are_in(text: &str) -> bool {
        text.split(|c: char| c.is_whitespace() || c == '"').any(Label::is_name)
    }

    /// The value of a variable, if the solution gives one.
    pub fn value(&self, variable: impl Into<IntVar>) -> Option<i64> {
        let view = variable.into();
        Some(view.apply((*self.values.get(view.variable())?)?))
    }

    /// Suggests every value to `model`, as [`Model::hint`] does.
    pub fn give_to(&self, model: &mut Model) {
        for (variable, value) in self.values.iter().enumerate() {
            if let Some(value) = *value {
                model.hint(IntVar::new(variable), value);
            }
        }
    }

    /// Variables that are left out are zero. Every label must refer to something in `model`.
    pub(super) fn decode(model: &Model, assignment: impl IntoIterator<Item = (Label, i64)>) -> Self {
        let paths: Vec<_> = model.paths().collect();
        let mut values = vec![Some(0); model.domains.len()];
        let mut visits = vec![Vec::new(); paths.len()];
        for (label, value) in assignment {
            match label {
                Label::Value { variable } => values[variable] = Some(value),
                Label::Visit { path, step, period, option } if value != 0 => {
                    visits[path].push((step, period, option));
                }
                _ => {}
            }
        }
        for (path, visits) in paths.into_iter().zip(visits) {
            path.vars.variables().for_each(|x| values[x.variable()] = None);
            if let Some(route) = follow(&path.graph, visits) {
                path.assignment(&route).for_each(|(x, value)| values[x.variable()] = Some(value));
            }
        }
        for (value, domain) in values.iter_mut().zip(&model.domains) {
            *value = value.filter(|value| (domain.min..=domain.max).contains(value));
        }
        Self { values }
    }

    /// A value for every variable, if each has one.
    pub(super) fn into_complete(self) -> Option<Vec<i64>> {
        self.values.into_iter().collect()
    }
}

/// The route that a path's visits make, if they make one.
fn follow(graph: &Graph, mut visits: Vec<(usize, u32, usize)>) -> Option<Route> {
    // Steps share a run only where periods increase, so this is the order of the steps.
    visits.sort_unstable();
    let options = graph.options() as i64;
    graph.route(visits.into_iter().map(|(_, period, option)| i64::from(period) * options + option as i64))
}
