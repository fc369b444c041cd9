//! Stating a model as an integer program.
//!
//! `narrow` finds what an optimal solution can use, and `compact` or `routes` states the paths
//! within that. `encoding` gives every variable of the model a form in the program, and
//! `constraints` states the rest in those forms.

mod builder;
mod charges;
mod compact;
mod constraints;
mod encoding;
mod narrow;
mod ranges;
mod routes;
mod usage;

use std::sync::Arc;

pub(crate) use builder::{Halt, Limits};
use encoding::Encoder;
use ranges::Ranges;
use usage::Usage;

use super::label::Label;
use super::{Hints, IpError, Program};
use crate::error::Error;
use crate::graph::Route;
use crate::model::{Model, Solution};

/// A model as an integer program with the same optimum.
#[derive(Debug)]
pub struct Formulation {
    pub(super) program: Arc<Program>,
    /// By variable of the program.
    pub(super) labels: Vec<Label>,
    /// The incumbent, in the variables of the program.
    pub(super) start: Option<Solution>,
    /// By path: what the [`Label::Route`]s refer to.
    routes: Vec<Vec<Route>>,
}

impl Formulation {
    /// The compact program. It minimises the first objective, negated if that is to be maximised.
    ///
    /// An `incumbent` becomes its start, and whatever cannot be part of a solution that is at least as
    /// good is left out. The better the incumbent, the smaller the program.
    pub fn new(model: &Model, incumbent: Option<&Solution>) -> Result<Self, Error> {
        model.validate()?;
        let own =
            |incumbent: &Solution| model.solution(incumbent.values.clone()).ok_or(IpError::ForeignIncumbent);
        let incumbent = incumbent.map(own).transpose()?;
        Self::compact(model, incumbent.as_ref(), &Limits::default()).map_err(|halt| match halt {
            Halt::Refused(error) => error.into(),
            Halt::Stopped => Error::Internal("a formulation without a deadline was stopped".to_owned()),
        })
    }

    /// The program itself.
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub(crate) fn compact(
        model: &Model,
        incumbent: Option<&Solution>,
        limits: &Limits,
    ) -> Result<Self, Halt> {
        let usage = Usage::new(model);
        let Some((ranges, reaches)) = narrow::narrow(model, &usage, incumbent, limits)? else {
            return Ok(Encoder::contradiction(limits));
        };
        let mut encoder = Encoder::new(model, ranges, incumbent, limits)?;
        for (index, (path, reach)) in model.paths().zip(&reaches).enumerate() {
            compact::state(&mut encoder, index, path, reach, &usage)?;
        }
        encoder.finish(&usage)
    }

    /// A restriction, in which each path takes the incumbent's route or one of those listed for it.
    ///
    /// Where the limits require, only the last routes of each list are kept.
    pub(crate) fn over_routes(
        model: &Model,
        incumbent: &Solution,
        mut routes: Vec<Vec<Route>>,
        limits: &Limits,
    ) -> Result<Self, Halt> {
        let usage = Usage::new(model);
        let mut encoder = Encoder::new(model, Ranges::of(model), Some(incumbent), limits)?;
        // Half of the room is left for the other constraints' variables.
        routes::keep_latest(&mut routes, limits.variables / 2);
        for (index, (path, routes)) in model.paths().zip(&mut routes).enumerate() {
            routes::state(&mut encoder, index, path, routes, &usage)?;
        }
        Ok(Self { routes, ..encoder.finish(&usage)? })
    }

    /// The solution of `model` that these values of the program's variables describe, if any.
    pub(super) fn decode(&self, model: &Model, values: &[f64]) -> Option<Solution> {
        let paths: Vec<_> = model.paths().collect();
        let mut assignment = Vec::new();
        for (&label, value) in self.labels.iter().zip(values) {
            match (label, value.round() as i64) {
                (_, 0) => {}
                (Label::Route { path, route }, _) => {
                    let visits = routes::visits(path, &paths[path].graph, &self.routes[path][route]);
                    assignment.extend(visits.map(|visit| (visit, 1)));
                }
                entry => assignment.push(entry),
            }
        }
        model.solution(Hints::decode(model, assignment).into_complete()?)
    }
}
