//! Independent parts: sets of variables that share no constraint which could still be broken.

use hashbrown::HashMap;

use super::submodel::{Frozen, Incidence, is_entailed};
use crate::budget::Budget;
use crate::constraints;
use crate::disjoint_sets::DisjointSets;
use crate::kernel::{Bounds, Domains, Halt};
use crate::model::{Constraint, Model, Packing, PathConstraint, Values};
use crate::variable::{IntVar, Literal};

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
        let mut model = frozen.extract(model, &incidence, &variables, domains);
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

/// Connects the items that can meet in a bin which could overflow.
fn join_rivals(model: &Model, packing: &Packing, domains: &Domains, sets: &mut DisjointSets) {
    let mut room: Vec<i64> = packing.limits.iter().map(|&limit| domains.max(limit)).collect();
    for_each_claim(model, packing, domains, |_, bin, size| room[bin] -= size);
    let mut claimant = vec![None; room.len()];
    let mut joined = [0, 0];
    for_each_claim(model, packing, domains, |variable, bin, _| {
        if let Some(variable) = variable.filter(|_| room[bin] < 0) {
            let pair = [*claimant[bin].get_or_insert(variable), variable];
            // Neighbouring bins mostly have the same rivals.
            if std::mem::replace(&mut joined, pair) != pair {
                sets.join_all(pair);
            }
        }
    });
}

/// Calls `claim(variable, bin, size)` for the most that each item, or each path, could put in each bin.
/// The variable is `None` for an item that is settled.
fn for_each_claim(
    model: &Model,
    packing: &Packing,
    domains: &Domains,
    mut claim: impl FnMut(Option<usize>, usize, i64),
) {
    let mut by_variable: HashMap<_, Vec<_>> = HashMap::new();
    packing.items.iter().for_each(|item| by_variable.entry(item.bin.signed).or_default().push(*item));
    for PathConstraint { graph, vars } in model.constraints.iter().filter_map(Constraint::as_path) {
        // The steps that are one item each, numbered like the first, are counted together.
        let (options, mut first) = (graph.options() as i64, None);
        let mut by_period: Vec<i64> = Vec::new();
        let periods = (0..graph.steps()).map(|step| domains.min(vars.nodes[step]) / options);
        let earliest = periods.min().unwrap_or(0);
        let is_alone_in_period = graph.is_spread_out();
        for &node in vars.nodes.iter().filter(|&&node| !domains.is_settled(node)) {
            let Some(&[item]) = by_variable.get(&node.signed).map(Vec::as_slice) else { continue };
            let shift = item.bin.offset - node.offset;
            if first.get_or_insert((node.variable(), shift)).1 != shift {
                continue;
            }
            by_variable.remove(&node.signed);
            let [from, to] =
                [domains.min(node), domains.max(node)].map(|n| (n / options - earliest) as usize);
            by_period.resize(by_period.len().max(to + 1), 0);
            for size in &mut by_period[from..=to] {
                *size = if is_alone_in_period { item.size.max(*size) } else { item.size + *size };
            }
        }
        let Some((variable, shift)) = first else { continue };
        let usable: Vec<i64> = graph.usable_options().map(|option| option as i64).collect();
        for (period, &size) in (earliest..).zip(&by_period).filter(|(_, size)| **size > 0) {
            let bins =
                usable.iter().filter_map(|option| usize::try_from(period * options + option + shift).ok());
            bins.filter(|&bin| bin < packing.limits.len()).for_each(|bin| claim(Some(variable), bin, size));
        }
    }
    for item in packing.items.iter().filter(|item| by_variable.contains_key(&item.bin.signed)) {
        let variable = (!domains.is_settled(item.bin)).then_some(item.bin.variable());
        for bin in domains.min(item.bin)..=domains.max(item.bin) {
            claim(variable, bin as usize, item.size);
        }
    }
}
