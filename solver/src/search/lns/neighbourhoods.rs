//! The ways of choosing groups to free.

use fixedbitset::FixedBitSet;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::groups::Groups;
use crate::base::variable::Interval;
use crate::model::{Constraint, Model, Values};
use crate::search::submodel::Incidence;
use crate::strategy::Random;

#[derive(Clone, Copy)]
pub(super) enum Neighbourhood {
    /// Any groups.
    Scattered,
    /// Groups that share constraints.
    Connected,
    /// All groups that start within a period.
    Period,
    /// Some of those that start within a longer one.
    PartOfPeriod,
    /// The tasks of some resources.
    Resources,
    /// The tasks of some resources within a period.
    ResourcesInPeriod,
    /// Groups that precedences tie together, such as jobs.
    Chains,
}

/// What groups are chosen from.
pub(super) struct Scene<'a> {
    pub(super) model: &'a Model,
    pub(super) incidence: &'a Incidence,
    pub(super) groups: &'a Groups,
    pub(super) values: Values<'a>,
}

impl Neighbourhood {
    pub(super) const ALL: [Self; 7] = [
        Self::Scattered,
        Self::Connected,
        Self::Period,
        Self::PartOfPeriod,
        Self::Resources,
        Self::ResourcesInPeriod,
        Self::Chains,
    ];

    pub(super) fn suits(self, groups: &Groups) -> bool {
        !matches!(self, Self::Resources | Self::ResourcesInPeriod) || !groups.resources.is_empty()
    }

    /// At most `count` groups, and usually that many.
    pub(super) fn draw(self, count: usize, scene: &Scene<'_>, random: &mut Random) -> Vec<usize> {
        let period = self.period(count, &scene.groups.chronology, random);
        let (mut chosen, mut batch) = (Vec::new(), Vec::new());
        let mut is_chosen = FixedBitSet::with_capacity(scene.groups.len());
        for _ in 0..4 * count {
            match self {
                Self::Period => batch.extend(period),
                Self::Connected if !chosen.is_empty() => batch.extend(scene.neighbour(&chosen, random)),
                Self::Scattered | Self::PartOfPeriod | Self::Connected => batch.extend(period.choose(random)),
                Self::Resources | Self::ResourcesInPeriod => scene.add_resource(period, &mut batch, random),
                Self::Chains => {
                    scene.add_chain(period[random.random_range(0..period.len())], count, &mut batch);
                }
            }
            let missing = count - chosen.len();
            chosen.extend(batch.drain(..).filter(|&group| !is_chosen.put(group)).take(missing));
            if chosen.len() == count {
                break;
            }
        }
        chosen
    }

    /// A stretch of the groups by time. It may be pushed against either end, which so get their due.
    fn period<'a>(self, count: usize, chronology: &'a [usize], random: &mut Random) -> &'a [usize] {
        let length = match self {
            Self::Period => count,
            Self::PartOfPeriod | Self::ResourcesInPeriod => {
                (count as f64 * random.random_range(1.3..3.0)) as usize
            }
            _ => chronology.len(),
        };
        let length = length.min(chronology.len());
        let first = random.random_range(0..chronology.len() + length / 2).saturating_sub(3 * length / 4);
        &chronology[first.min(chronology.len() - length)..][..length]
    }
}

impl Scene<'_> {
    fn neighbour(&self, chosen: &[usize], random: &mut Random) -> Option<usize> {
        let variable = *self.groups.members[*chosen.choose(random)?].choose(random)?;
        let constraint = *self.incidence.constraints_of[variable].choose(random)?;
        self.groups.group_of[*self.incidence.variables_of[constraint].choose(random)?]
    }

    fn add_resource(&self, period: &[usize], batch: &mut Vec<usize>, random: &mut Random) {
        let time = |group: usize| self.values.of(self.groups.time[group]);
        let times = time(period[0])..=time(period[period.len() - 1]);
        let add = |task: &Interval| {
            let is_inside =
                self.values.holds(task.presence.into()) && times.contains(&self.values.of(task.start));
            batch.extend(self.groups.group_of[task.start.variable()].filter(|_| is_inside));
        };
        match self.groups.resources.choose(random).map(|&resource| &self.model.constraints[resource]) {
            Some(Constraint::Disjunctive(tasks)) => tasks.iter().for_each(add),
            Some(Constraint::Cumulative { tasks, .. }) => tasks.iter().map(|(task, _)| task).for_each(add),
            _ => {}
        }
        batch.shuffle(random);
    }

    fn add_chain(&self, first: usize, count: usize, batch: &mut Vec<usize>) {
        batch.push(first);
        let mut next = 0;
        while next < batch.len() && batch.len() < count {
            for &other in &self.groups.linked[batch[next]] {
                if !batch.contains(&other) {
                    batch.push(other);
                }
            }
            next += 1;
        }
    }
}
