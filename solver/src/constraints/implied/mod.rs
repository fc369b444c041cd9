//! What a model implies without saying so, stated for the search to use.

mod cliques;
mod orders;
mod overloads;
mod sequence;
#[cfg(test)]
mod tests;

pub(crate) use orders::Order;

use self::overloads::Overloads;
use self::sequence::Sequence;
use super::Filtering;
use super::precedence::Precedences;
use crate::kernel::Engine;
use crate::model::Model;

/// Returns the order literals that it has made.
pub(super) fn post(
    engine: &mut Engine,
    precedences: &mut Precedences,
    model: &Model,
    filtering: Filtering,
) -> Vec<Order> {
    let sequence = Sequence::new(model);
    let overloads = Overloads::new(model, engine.domains());
    if filtering > Filtering::Light {
        for clique in cliques::find(&overloads, &sequence, engine.domains()) {
            super::disjunctive::post(engine, &clique);
        }
    }
    orders::post(engine, precedences, model, &overloads, &sequence)
}
