//! A constraint-programming engine for scheduling.
//!
//! State a [`Model`], give it to a [`Solver`], and read the [`Outcome`]:
//!
//! ```
//! use fractio_solver::{Model, Solver, Status};
//!
//! let mut model = Model::new();
//! let tasks = [3, 5, 2].map(|size| model.interval(0..=100, size));
//! model.disjunctive(tasks);
//! model.precedence(tasks[2], tasks[0]);
//! let makespan = model.max(tasks.map(|task| task.end()));
//! model.minimize(makespan);
//!
//! let outcome = Solver::new(&model).solve()?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.solution().unwrap().value(makespan), 10);
//! # Ok::<(), fractio_solver::Error>(())
//! ```
//!
//! The methods of [`Model`] are the whole modelling language, and a [`ModelFile`] says the same in JSON or
//! TOML. The guide, `docs/library.md` in the repository, fixes the meaning of the edge cases.

mod base;
mod constraints;
mod error;
mod file;
mod graph;
pub mod ip;
mod kernel;
#[cfg(test)]
mod layers;
mod model;
mod relaxation;
mod search;
mod solve;
mod strategy;
mod views;

pub use base::budget::Cancellation;
pub use base::variable::{BoolVar, IntVar, Interval, Literal};
pub use error::Error;
pub use file::{Breach, FileError, ModelFile};
pub use model::{
    Comparison, LinearExpr, MAX_VALUE, Model, ModelError, ModelFault, Path, PathVars, Solution, Transitions,
};
pub use search::Solutions;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use search::steps;
pub use solve::{Method, Outcome, Progress, Solver, Status};

/// Runs the example in the guide.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Guide;

/// Runs the example in the repository's README.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
