//! Propagation and clause learning over bound literals.
//!
//! The kernel knows variables, clauses and the [`Propagator`] interface, and no constraint by name.

mod analysis;
mod clauses;
mod domains;
mod engine;
mod propagator;
mod queue;
#[cfg(test)]
mod tests;

pub(crate) use domains::{Bounds, Conflict, Domains, Past};
pub(crate) use engine::{Engine, Halt};
pub(crate) use propagator::{Context, Priority, Propagator, Watches};
