//! The units that neighbourhoods free.

use fixedbitset::FixedBitSet;

use crate::base::jagged::Jagged;
use crate::base::variable::IntVar;
use crate::model::{Constraint, Model, Values};
use crate::search::submodel::Incidence;

/// The groups that the model names, then its paths and tasks. A model with none of these has one for
/// each variable. Variables outside all groups follow from the others, like a makespan.
pub(super) struct Groups {
    /// By group: its variables.
    pub(super) members: Vec<Vec<usize>>,
    /// By variable.
    pub(super) group_of: Vec<Option<usize>>,
    /// By group: when it starts, or else any of its variables.
    pub(super) time: Vec<IntVar>,
    /// The groups by their time in a recent solution.
    pub(super) chronology: Vec<usize>,
    /// By group: those that it has a precedence with.
    pub(super) linked: Jagged<usize>,
    /// The disjunctive and cumulative constraints.
    pub(super) resources: Vec<usize>,
    /// By constraint: its variables that are in no group.
    followers: Vec<Vec<usize>>,
    is_thawed: FixedBitSet,
    is_followed: FixedBitSet,
}

impl Groups {
    pub(super) fn new(model: &Model, incidence: &Incidence) -> Self {
        let members = members(model);
        let mut group_of = vec![None; model.domains.len()];
        for (group, variables) in members.iter().enumerate().rev() {
            variables.iter().for_each(|&variable| group_of[variable] = Some(group));
        }
        let mut time: Vec<IntVar> = members.iter().map(|group| IntVar::new(group[0])).collect();
        let paths = model.paths().map(|path| path.vars.start);
        for start in model.intervals.iter().map(|task| task.start).chain(paths) {
            group_of[start.variable()].into_iter().for_each(|group| time[group] = start);
        }
        let links = model.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Precedence { before, after, conditions } if conditions.is_empty() => {
                group_of[before.variable()].zip(group_of[after.variable()])
            }
            _ => None,
        });
        let is_resource = |&at: &usize| model.constraints[at].is_resource();
        let ungrouped =
            |variables: &Vec<usize>| variables.iter().copied().filter(|&x| group_of[x].is_none()).collect();
        Self {
            chronology: (0..members.len()).collect(),
            linked: Jagged::new(members.len(), links.flat_map(|(a, b)| [(a, b), (b, a)])),
            resources: (0..model.constraints.len()).filter(is_resource).collect(),
            followers: incidence.variables_of.iter().map(ungrouped).collect(),
            is_thawed: FixedBitSet::with_capacity(model.domains.len()),
            is_followed: FixedBitSet::with_capacity(model.constraints.len()),
            members,
            group_of,
            time,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    pub(super) fn sort_by_time(&mut self, values: Values<'_>) {
        self.chronology.sort_by_key(|&group| values.of(self.time[group]));
    }

    /// The variables and all that follow from them, in order.
    pub(super) fn with_followers(
        &mut self,
        variables: impl Iterator<Item = usize>,
        incidence: &Incidence,
    ) -> Vec<usize> {
        let mut thawed: Vec<usize> = variables.filter(|&x| !self.is_thawed.put(x)).collect();
        let (mut followed, mut next) = (Vec::new(), 0);
        while let Some(&variable) = thawed.get(next) {
            next += 1;
            for &constraint in
                incidence.constraints_of[variable].iter().filter(|&&c| !self.is_followed.put(c))
            {
                followed.push(constraint);
                thawed.extend(self.followers[constraint].iter().filter(|&&x| !self.is_thawed.put(x)));
            }
        }
        followed.into_iter().for_each(|constraint| self.is_followed.remove(constraint));
        thawed.iter().for_each(|&variable| self.is_thawed.remove(variable));
        thawed.sort_unstable();
        thawed
    }
}

fn members(model: &Model) -> Vec<Vec<usize>> {
    let structural = model
        .constraints
        .iter()
        .filter(|c| matches!(c, Constraint::Path(_) | Constraint::Alternative { .. }));
    let tasks = model
        .intervals
        .iter()
        .map(|task| [task.start, task.size, task.end, task.presence.0].map(IntVar::variable).to_vec());
    let mut is_grouped = FixedBitSet::with_capacity(model.domains.len());
    let mut members = Vec::new();
    for mut group in model.groups.iter().cloned().chain(structural.map(Constraint::variables)).chain(tasks) {
        group.retain(|&variable| variable != 0);
        if group.iter().any(|&variable| !is_grouped.contains(variable)) {
            is_grouped.extend(group.iter().copied());
            members.push(group);
        }
    }
    if members.is_empty() {
        let defined = model.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Maximum { target, .. } | Constraint::Element { target, .. } => {
                Some(target.variable())
            }
            _ => None,
        });
        let is_defined: FixedBitSet = defined.collect();
        members.extend((1..model.domains.len()).filter(|&x| !is_defined.contains(x)).map(|x| vec![x]));
    }
    members
}
