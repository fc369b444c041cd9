//! Filtering and explanations, one module for each constraint.

mod alternative;
mod competition;
mod cumulative;
mod disjunctive;
mod element;
mod entailment;
mod implied;
mod ledger;
mod linear;
mod maximum;
mod packing;
mod path;
mod precedence;
mod task;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use entailment::is_entailed;
pub(crate) use implied::Order;
use precedence::Precedences;

use crate::base::budget::Budget;
use crate::base::variable::{Domain, IntVar};
use crate::kernel::{Bounds, Engine};
use crate::model::{Constraint, LinearExpr, Model};

/// The most work that goes into finding the bounds that a search starts from.
const NARROWING: u64 = 20_000_000;

/// How much goes into reasoning that only speeds the search up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Filtering {
    /// For a search that is over in a moment.
    Light,
    /// Adds the disjunctive resources that hide in cumulative ones, and the bounds on sums that compete for one.
    Usual,
    /// Adds energy reasoning.
    Strong,
}

pub(crate) struct Loaded {
    pub(crate) engine: Engine,
    /// At least the model's objective.
    pub(crate) objective: IntVar,
    /// In the order of their variables.
    pub(crate) orders: Vec<Order>,
}

/// An engine that enforces `model`, and a view that is at least the model's objective.
///
/// The model's variables keep their numbers; any others come after them.
pub(crate) fn load(model: &Model) -> (Engine, IntVar) {
    let Loaded { engine, objective, .. } = build(model, &model.domains, Filtering::Strong, |_, _| Vec::new());
    (engine, objective)
}

/// Like [`load`], for solutions that cost at most `limit`, and with what the model only implies.
///
/// The same model and limit always give the same variables, unless the whole run is being stopped.
pub(crate) fn load_for_search(
    model: &Model,
    limit: i64,
    filtering: Filtering,
    budget: &mut Budget,
) -> Loaded {
    let mut plain = build(model, &model.domains, Filtering::Light, |_, _| Vec::new());
    plain.engine.add_fact(plain.objective.at_most(limit));
    // What is worth adding depends on the bounds, so they are found first.
    if !model.constraints.iter().any(Constraint::is_resource)
        || budget.with_allowance(NARROWING, |budget| plain.engine.propagate(budget)).is_err()
    {
        return plain;
    }
    let narrowed = |(variable, domain): (usize, &Domain)| {
        let (x, bounds) = (IntVar::new(variable), plain.engine.domains());
        Domain { min: bounds.min(x), max: bounds.max(x), ..*domain }
    };
    let domains: Vec<Domain> = model.domains.iter().enumerate().map(narrowed).collect();
    let mut loaded = build(model, &domains, filtering, |engine, precedences| {
        implied::post(engine, precedences, model, filtering)
    });
    loaded.engine.add_fact(loaded.objective.at_most(limit));
    budget.spend(50 * loaded.orders.len() as u64);
    loaded
}

/// `add_orders` runs before the graph of precedences is closed.
fn build(
    model: &Model,
    domains: &[Domain],
    filtering: Filtering,
    add_orders: impl FnOnce(&mut Engine, &mut Precedences) -> Vec<Order>,
) -> Loaded {
    let mut engine = Engine::new(domains);
    let (objective, definition) = objective_view(model, &mut engine);
    let mut precedences = Precedences::default();
    for constraint in model.constraints.iter().chain(&definition) {
        match constraint {
            Constraint::Clause(literals) => engine.add_clause(literals.iter().copied()),
            Constraint::Linear { excess, conditions } => linear::post(&mut engine, excess, conditions),
            Constraint::Precedence { before, after, conditions } => {
                precedences.add(engine.domains(), *before, *after, conditions);
            }
            Constraint::Maximum { target, operands } => {
                maximum::post(&mut engine, &mut precedences, *target, operands);
            }
            Constraint::Element { target, index, array } => {
                element::post(&mut engine, *target, *index, array);
            }
            Constraint::Alternative { task, options } => {
                alternative::post(&mut engine, &mut precedences, *task, options);
            }
            Constraint::Disjunctive(tasks) => disjunctive::post(&mut engine, tasks),
            Constraint::Cumulative { tasks, capacity } => {
                cumulative::post(&mut engine, tasks, *capacity, filtering);
            }
            Constraint::Packing(packing) => packing::post(&mut engine, packing),
            Constraint::Path(_) => {}
        }
    }
    if filtering > Filtering::Light {
        competition::post(&mut engine, model.constraints.iter().chain(&definition));
    }
    model.intervals.iter().for_each(|&interval| precedences.add_span(engine.domains(), interval));
    let orders = add_orders(&mut engine, &mut precedences);
    precedence::post(&mut engine, precedences);
    path::post(&mut engine, model);
    Loaded { engine, objective, orders }
}

/// The objective as a view, with the constraint that defines it if it is a sum.
fn objective_view(model: &Model, engine: &mut Engine) -> (IntVar, Option<Constraint>) {
    let LinearExpr { terms, constant, .. } = &model.objective;
    match terms[..] {
        [] => (IntVar::from(*constant), None),
        [(1, x)] => (x + *constant, None),
        [(-1, x)] => (-x + *constant, None),
        _ => {
            let (min, max) = model.range_of(&model.objective);
            let total = engine.add_variable(Domain::new(min, max));
            (total, Some(Constraint::linear(model.objective.clone() - total, Vec::new())))
        }
    }
}
