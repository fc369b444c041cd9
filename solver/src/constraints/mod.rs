//! Filtering and explanations, one module for each constraint.

mod alternative;
mod cumulative;
mod disjunctive;
mod element;
mod jagged;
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

use precedence::Precedences;

use crate::kernel::Engine;
use crate::model::{Constraint, LinearExpr, Model};
use crate::variable::{Domain, IntVar};

/// An engine that enforces `model`, and a view that is at least the model's objective.
///
/// The model's variables keep their numbers; any others come after them.
pub(crate) fn load(model: &Model) -> (Engine, IntVar) {
    let mut engine = Engine::new(&model.domains);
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
                maximum::post(&mut engine, &mut precedences, *target, operands)
            }
            Constraint::Element { target, index, array } => {
                element::post(&mut engine, *target, *index, array);
            }
            Constraint::Alternative { task, options } => {
                alternative::post(&mut engine, &mut precedences, *task, options);
            }
            Constraint::Disjunctive(tasks) => disjunctive::post(&mut engine, tasks),
            Constraint::Cumulative { tasks, capacity } => cumulative::post(&mut engine, tasks, *capacity),
            Constraint::Packing(packing) => packing::post(&mut engine, packing),
            Constraint::Path(_) => {}
        }
    }
    model.intervals.iter().for_each(|&interval| precedences.add_span(engine.domains(), interval));
    precedence::post(&mut engine, precedences);
    path::post(&mut engine, &model.constraints);
    (engine, objective)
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
