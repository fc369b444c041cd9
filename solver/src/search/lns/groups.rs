//! The units that neighbourhoods free, and the ways of choosing some.

use fixedbitset::FixedBitSet;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::model::{Constraint, Model, Values};
use crate::search::submodel::Incidence;
use crate::strategy::Random;
use crate::variable::IntVar;

/// A way to choose groups.
#[derive(Clone, Copy)]
pub(super) enum Neighbourhood {
    /// Any groups.
    Scattered,
    /// Groups that share constraints.
    Connected,
    /// Groups that start at about the same time.
    Contemporary,
}

impl Neighbourhood {
    pub(super) const ALL: [Self; 3] = [Self::Scattered, Self::Connected, Self::Contemporary];
}

/// The groups that the model names, then its paths and tasks. A model with none of these has one for
/// each variable. Variables outside all groups follow from the others, like a makespan.
pub(super) struct Groups {
    members: Vec<Vec<usize>>,
    /// By variable.
    group_of: Vec<Option<usize>>,
    /// By constraint: its variables that are in no group.
    followers: Vec<Vec<usize>>,
    /// By group: when it starts, or else any of its variables.
    time: Vec<IntVar>,
    /// The groups by their time in a recent solution.
    chronology: Vec<usize>,
    is_chosen: FixedBitSet,
    is_free: FixedBitSet,
    is_followed: FixedBitSet,
}

impl Groups {
    pub(super) fn new(model: &Model, incidence: &Incidence) -> Self {
        let paths = || model.constraints.iter().filter_map(Constraint::as_path);
        let structural = model
            .constraints
            .iter()
            .filter(|c| matches!(c, Constraint::Path(_) | Constraint::Alternative { .. }));
        let tasks = model.intervals.iter().map(|task| [task.start, task.size, task.end, task.presence.0]);
        let candidates = (model.groups.iter().cloned())
            .chain(structural.map(Constraint::variables))
            .chain(tasks.map(|views| views.map(IntVar::variable).to_vec()));

        let mut group_of = vec![None; model.domains.len()];
        let mut members: Vec<Vec<usize>> = Vec::new();
        for group in candidates {
            if group.iter().any(|&x| x != 0 && group_of[x].is_none()) {
                group.iter().for_each(|&x| _ = group_of[x].get_or_insert(members.len()));
                members.push(group.into_iter().filter(|&x| x != 0).collect());
            }
        }
        if members.is_empty() {
            let mut is_defined = FixedBitSet::with_capacity(model.domains.len());
            for constraint in &model.constraints {
                if let Constraint::Maximum { target, .. } | Constraint::Element { target, .. } = constraint {
                    is_defined.insert(target.variable());
                }
            }
            for variable in (1..model.domains.len()).filter(|&x| !is_defined.contains(x)) {
                group_of[variable] = Some(members.len());
                members.push(vec![variable]);
            }
        }

        let mut time: Vec<IntVar> = members.iter().map(|group| IntVar::new(group[0])).collect();
        let starts = model.intervals.iter().map(|task| task.start).chain(paths().map(|path| path.vars.start));
        for start in starts.filter(|start| start.as_constant().is_none()) {
            group_of[start.variable()].into_iter().for_each(|group| time[group] = start);
        }
        let ungrouped =
            |variables: &Vec<usize>| variables.iter().copied().filter(|&x| group_of[x].is_none()).collect();
        Self {
            followers: incidence.variables_of.iter().map(ungrouped).collect(),
            chronology: (0..members.len()).collect(),
            is_chosen: FixedBitSet::with_capacity(members.len()),
            is_free: FixedBitSet::with_capacity(model.domains.len()),
            is_followed: FixedBitSet::with_capacity(model.constraints.len()),
            members,
            group_of,
            time,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    pub(super) fn sort_by_time(&mut self, values: &[i64]) {
        self.chronology.sort_by_key(|&group| Values(values).of(self.time[group]));
    }

    /// The variables of about `count` groups and those that follow from them, in order.
    pub(super) fn draw(
        &mut self,
        kind: Neighbourhood,
        count: usize,
        incidence: &Incidence,
        random: &mut Random,
    ) -> Vec<usize> {
        let first = random.random_range(0..=self.len() - count);
        let mut chosen: Vec<usize> = Vec::new();
        for attempt in 0..4 * count {
            let group = match kind {
                Neighbourhood::Contemporary => Some(self.chronology[first + attempt]),
                Neighbourhood::Connected if attempt > 0 => self.neighbour(&chosen, incidence, random),
                _ => Some(random.random_range(0..self.len())),
            };
            chosen.extend(group.filter(|&group| !self.is_chosen.put(group)));
            if chosen.len() == count {
                break;
            }
        }
        chosen.iter().for_each(|&group| self.is_chosen.remove(group));
        self.with_followers(&chosen, incidence)
    }

    fn neighbour(&self, chosen: &[usize], incidence: &Incidence, random: &mut Random) -> Option<usize> {
        let variable = *self.members[*chosen.choose(random)?].choose(random)?;
        let constraint = *incidence.constraints_of[variable].choose(random)?;
        self.group_of[*incidence.variables_of[constraint].choose(random)?]
    }

    fn with_followers(&mut self, chosen: &[usize], incidence: &Incidence) -> Vec<usize> {
        let members = chosen.iter().flat_map(|&group| &self.members[group]);
        let mut free: Vec<usize> = members.copied().filter(|&x| !self.is_free.put(x)).collect();
        let mut followed = Vec::new();
        let mut next = 0;
        while let Some(&variable) = free.get(next) {
            next += 1;
            for &constraint in
                incidence.constraints_of[variable].iter().filter(|&&c| !self.is_followed.put(c))
            {
                followed.push(constraint);
                free.extend(self.followers[constraint].iter().filter(|&&x| !self.is_free.put(x)));
            }
        }
        followed.into_iter().for_each(|constraint| self.is_followed.remove(constraint));
        free.iter().for_each(|&variable| self.is_free.remove(variable));
        free.sort_unstable();
        free
    }
}
