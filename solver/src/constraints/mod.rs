//! Filtering and explanations, one module for each constraint.

mod jagged;
mod linear;
mod packing;
mod path;
mod precedence;
#[cfg(test)]
pub(crate) mod testing;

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
            Constraint::Packing(packing) => packing::post(&mut engine, packing),
            Constraint::Path(_) => {}
            _ => {}
        }
    }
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
