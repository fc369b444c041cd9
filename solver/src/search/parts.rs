//! Independent parts: sets of variables that share no constraint which could still be broken.

use hashbrown::HashMap;

use super::rivals::join_rivals;
use super::submodel::{Frozen, Incidence, Thaw};
use crate::base::budget::Budget;
use crate::base::disjoint_sets::DisjointSets;
use crate::base::variable::{IntVar, Literal};
use crate::constraints::{self, is_entailed};
use crate::kernel::{Bounds, Domains, Halt};
use crate::model::{Constraint, Model, Values};

/// Beyond this many parts, bookkeeping would cost more than solving some of them together.
const MAX_PARTS: usize = 512;

/// A model of some variables of a larger one.
pub(super) struct Piece {
    pub(super) model: Model,
    /// The larger model's numbers for this one's variables 1, 2 and so on.
    pub(super) variables: Vec<usize>,
}

/// A model whose solutions are any combination of its pieces' solutions.
pub(super) struct Split {
    pub(super) pieces: Vec<Piece>,
    /// The values of the variables that are in no piece; the other entries mean nothing.
    pub(super) values: Vec<i64>,
    /// What the objective adds to the sum of the pieces' objectives.
    pub(super) offset: i64,
}

impl Split {
    /// Whether the pieces are so much smaller than `model` that it pays to start afresh on them.
    pub(super) fn is_worthwhile(&self, model: &Model) -> bool {
        self.pieces.len() > 1
            && self.pieces.iter().all(|piece| 5 * piece.variables.len() < 4 * model.domains.len())
    }
}

/// Propagates, and splits what is left. Only solutions that obey `facts` and cost at most `limit` count.
pub(super) fn split(
    model: &Model,
    facts: &[Literal],
    limit: i64,
    budget: &mut Budget,
) -> Result<Split, Halt> {
    let (mut engine, objective) = constraints::load(model);
    facts.iter().chain([&objective.at_most(limit)]).for_each(|&fact| engine.add_fact(fact));
    engine.propagate(budget)?;
    let domains = engine.domains();

    let incidence = Incidence::new(model);
    let variables = (1..model.domains.len()).map(IntVar::new);
    let values: Vec<i64> = [0].into_iter().chain(variables.clone().map(|x| domains.min(x))).collect();
    let mut frozen = Frozen::new(model, &incidence, values.clone());
    variables.filter(|&x| domains.is_settled(x)).for_each(|x| frozen.load(&incidence, x.variable()));

    let hints = model.hinted_values();
    let mut pieces = Vec::new();
    let mut piece_of = vec![None; model.domains.len()];
    for variables in components(model, &incidence, domains) {
        let mut model =
            frozen.extract(model, &incidence, Thaw { free: &variables, ..Thaw::default() }, domains);
        model.hints =
            variables.iter().zip(1..).filter_map(|(&x, number)| Some((number, hints[x]?))).collect();
        variables.iter().zip(1..).for_each(|(&x, number)| piece_of[x] = Some((pieces.len(), number)));
        pieces.push(Piece { model, variables });
    }
    for group in &model.groups {
        let mut members: Vec<(usize, usize)> = group.iter().filter_map(|&x| piece_of[x]).collect();
        members.sort_unstable();
        for members in members.chunk_by(|a, b| a.0 == b.0) {
            pieces[members[0].0].model.groups.push(members.iter().map(|&(_, number)| number).collect());
        }
    }
    let settled_terms = model.objective.terms.iter().filter(|(_, x)| piece_of[x.variable()].is_none());
    let offset = settled_terms.map(|&(weight, x)| weight * Values(&values).of(x)).sum::<i64>();
    Ok(Split { pieces, values, offset: offset + model.objective.constant })
}

/// The unsettled variables, grouped by what connects them.
fn components(model: &Model, incidence: &Incidence, domains: &Domains) -> Vec<Vec<usize>> {
    let is_open = |&variable: &usize| !domains.is_settled(IntVar::new(variable));
    let mut sets = DisjointSets::new(model.domains.len());
    for (variable, domain) in model.domains.iter().enumerate() {
        sets.join_all([variable, domain.presence.variable()].into_iter().filter(is_open));
    }
    for (index, constraint) in model.constraints.iter().enumerate() {
        match constraint {
            Constraint::Packing(packing) if !incidence.has_variable_limits[index] => {
                join_rivals(model, packing, domains, &mut sets);
            }
            _ if is_entailed(constraint, domains) => {}
            _ => sets.join_all(incidence.variables_of[index].iter().copied().filter(is_open)),
        }
    }
    let mut number_of = HashMap::new();
    let mut components: Vec<Vec<usize>> = Vec::new();
    for variable in (1..model.domains.len()).filter(is_open) {
        let next = number_of.len() % MAX_PARTS;
        let number = *number_of.entry(sets.find(variable)).or_insert(next);
        components.resize(components.len().max(number + 1), Vec::new());
        components[number].push(variable);
    }
    components
}
