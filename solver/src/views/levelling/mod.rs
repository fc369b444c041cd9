//! A model seen as groups that meet only in bins whose limits can be raised at a price.
//!
//! Overtime on the days of a plan is such a model. Whatever constraints hold a group together, all its solutions are
//! compiled into a [`diagram`], in which the cheapest under any prices is a shortest path. The [`search`] takes one
//! group out of the bins at a time, and puts it back where it adds least.

mod diagram;
mod search;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use self::diagram::Diagram;
use crate::base::disjoint_sets::DisjointSets;
use crate::base::jagged::Jagged;
use crate::base::variable::{Domain, IntVar};
use crate::model::Model;

/// The most variables of a group, and the most values that they have between them. A step prices every value.
const MAX_GROUP: (usize, i64) = (500, 1 << 13);

pub(crate) struct Levelling {
    /// The number of the model's variables.
    variables: usize,
    groups: Vec<Group>,
    /// Those of all packings.
    bins: Vec<Bin>,
    /// By variable.
    items: Jagged<Item>,
    /// By variable: its coefficient in the objective.
    weights: Vec<i64>,
}

/// Variables that constraints other than bin packings tie together.
struct Group {
    /// The whole model's numbers for the variables 1, 2 and so on of the group's own.
    variables: Vec<usize>,
    model: Model,
    /// Made on first use. `None` if it would be too large.
    diagram: OnceLock<Option<Diagram>>,
}

#[derive(Clone, Copy)]
struct Bin {
    limit: IntVar,
    /// The least and the greatest limit.
    free: i64,
    most: i64,
    /// What a unit of the limit costs.
    weight: i64,
}

#[derive(Clone, Copy)]
struct Item {
    place: IntVar,
    size: i64,
    /// Those of its packing.
    first_bin: usize,
    width: i64,
}

impl Item {
    /// The bin that it is in if its variable has this value.
    #[inline]
    fn bin(&self, value: i64) -> usize {
        let place = self.place.apply(value);
        self.first_bin + if self.width == 1 { place } else { place / self.width } as usize
    }
}

impl Levelling {
    /// `None` unless some limit is a variable, and each such variable does nothing but cost.
    pub(crate) fn find(model: &Model) -> Option<Self> {
        let (count, packings) = (model.domains.len(), model.packings());
        packings
            .clone()
            .flat_map(|packing| &packing.limits)
            .any(|limit| limit.as_constant().is_none())
            .then_some(())?;
        (!model.domains.iter().any(Domain::is_optional)).then_some(())?;
        let (mut weights, mut is_limit) = (vec![0; count], vec![false; count]);
        model.objective.terms.iter().for_each(|&(weight, x)| weights[x.variable()] += weight);

        let (mut bins, mut items) = (Vec::new(), Vec::new());
        for packing in packings {
            for item in &packing.items {
                (model.min_of(item.place) >= 0 && model.max_of(item.place) < packing.places())
                    .then_some(())?;
                items.push((
                    item.place.variable(),
                    Item { place: item.place, size: item.size, first_bin: bins.len(), width: packing.width },
                ));
            }
            for &limit in &packing.limits {
                let (variable, weight) = (limit.variable(), weights[limit.variable()]);
                let is_new = variable == 0 || !std::mem::replace(&mut is_limit[variable], true);
                (is_new && weight >= 0 && (variable == 0 || limit.signed.is_plus())).then_some(())?;
                bins.push(Bin { limit, free: model.min_of(limit), most: model.max_of(limit), weight });
            }
        }
        items.iter().all(|&(variable, _)| !is_limit[variable]).then_some(())?;
        let groups = find_groups(model, &is_limit).filter(|groups| groups.len() > 1)?;
        Some(Self { variables: count, groups, bins, items: Jagged::new(count, items.into_iter()), weights })
    }
}

fn find_groups(model: &Model, is_limit: &[bool]) -> Option<Vec<Group>> {
    let (mut sets, mut rules) = (DisjointSets::new(is_limit.len()), Vec::new());
    for constraint in model.constraints.iter().filter(|constraint| constraint.as_packing().is_none()) {
        let variables = constraint.variables();
        (constraint.as_path().is_none() && variables.iter().all(|&variable| !is_limit[variable]))
            .then_some(())?;
        rules.push((*variables.first()?, constraint));
        sets.join_all(variables);
    }
    let (mut groups, mut renamed) = (BTreeMap::new(), vec![IntVar::ZERO; is_limit.len()]);
    for variable in (1..is_limit.len()).filter(|&variable| !is_limit[variable]) {
        let empty = || Group { variables: Vec::new(), model: Model::new(), diagram: OnceLock::new() };
        let group = groups.entry(sets.find(variable)).or_insert_with(empty);
        group.variables.push(variable);
        renamed[variable] = group.model.add_variable(model.domains[variable]);
    }
    for (variable, rule) in rules {
        groups.get_mut(&sets.find(variable))?.model.constraints.push(rule.substitute(&mut |x| renamed[x]));
    }
    let is_small = |Group { model, .. }: &Group| {
        let values = model.domains.iter().map(|domain| domain.max - domain.min + 1);
        model.domains.len() <= MAX_GROUP.0 && values.sum::<i64>() <= MAX_GROUP.1
    };
    groups.into_values().map(|group| is_small(&group).then_some(group)).collect()
}
