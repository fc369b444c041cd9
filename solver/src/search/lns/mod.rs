//! Adaptive large neighbourhood search, for any model.
//!
//! A step frees a few groups of variables, extracts the small model that is left, and gives that a
//! short complete search. A bandit picks the kind of neighbourhood, and each kind grows while its
//! searches finish and shrinks while they do not.

mod groups;
mod neighbourhoods;
mod sliding;
mod window;

use fixedbitset::FixedBitSet;
use rand::Rng;

use self::groups::Groups;
use self::neighbourhoods::{Neighbourhood, Scene};
use self::sliding::Sliding;
use self::window::Window;
use super::branching::Aim;
use super::complete::{CompleteSearch, Step};
use super::submodel::{Frozen, Incidence, Thaw};
use crate::base::budget::Budget;
use crate::constraints::Filtering;
use crate::model::{Model, Solution, Values};
use crate::strategy::bandit::Bandit;
use crate::strategy::{Findings, Random, Standing, Strategy};

/// The work allowed for one step's search, at least and for each free variable.
const STEP_WORK: (u64, u64) = (100_000, 500);

/// The factor by which a neighbourhood grows or shrinks after a step.
const GROWTH: f64 = 1.05;

/// What the bandit credits for a different solution that is merely as good; a better one earns 1.
const DRIFT_REWARD: f64 = 0.02;

pub(super) struct NeighbourhoodSearch {
    incidence: Incidence,
    groups: Groups,
    /// Each with the number of groups that it frees.
    neighbourhoods: Vec<(Neighbourhood, f64)>,
    bandit: Bandit,
    random: Random,
    /// The current solution and its objective.
    current: Option<(Frozen, i64)>,
}

impl NeighbourhoodSearch {
    pub(super) fn new(model: &Model, random: Random) -> Self {
        let incidence = Incidence::new(model);
        let groups = Groups::new(model, &incidence);
        let suitable = Neighbourhood::ALL.into_iter().filter(|neighbourhood| neighbourhood.suits(&groups));
        let first_size = if groups.resources.is_empty() { 4.0 } else { 30.0 };
        let neighbourhoods: Vec<_> = suitable.map(|neighbourhood| (neighbourhood, first_size)).collect();
        Self {
            bandit: Bandit::new(neighbourhoods.len()),
            incidence,
            groups,
            neighbourhoods,
            random,
            current: None,
        }
    }

    pub(super) fn adopt(&self, model: &Model, solution: &Solution) -> (Frozen, i64) {
        let mut frozen = Frozen::new(model, &self.incidence, solution.values.clone());
        (1..model.domains.len()).for_each(|variable| frozen.load(&self.incidence, variable));
        (frozen, solution.objective)
    }

    /// Returns by how much the objective fell.
    pub(super) fn step(&mut self, model: &Model, current: &mut Frozen, budget: &mut Budget) -> i64 {
        let (arm, spent) = (self.bandit.choose(&mut self.random), budget.spent());
        let (neighbourhood, size) = self.neighbourhoods[arm];
        let values = Values(current.values());
        let scene = Scene { model, incidence: &self.incidence, groups: &self.groups, values };
        let chosen =
            neighbourhood.draw((size.round() as usize).min(self.groups.len()), &scene, &mut self.random);
        let freed: Vec<usize> =
            chosen.iter().flat_map(|&group| &self.groups.members[group]).copied().collect();
        let window = Window::around(&chosen, &self.groups, model, values);
        let Sliding { variables: sliding, ties, order } = match self.groups.resources.is_empty() {
            true => Sliding::default(),
            false => Sliding::new(model, values, &freed.iter().copied().collect(), &window),
        };
        let tied = ties.iter().map(|&(variable, _)| variable);
        let thawed =
            self.groups.with_followers(freed.into_iter().chain(sliding).chain(tied.clone()), &self.incidence);
        let is_tied: FixedBitSet = tied.collect();
        let free: Vec<usize> =
            thawed.iter().copied().filter(|&variable| !is_tied.contains(variable)).collect();
        let old: Vec<i64> = [0].iter().chain(&free).map(|&variable| values.0[variable]).collect();

        thawed.iter().for_each(|&variable| current.unload(&self.incidence, variable));
        let mut sub =
            current.extract(model, &self.incidence, Thaw { free: &free, ties: &ties, extra: &order }, model);
        window.confine(&mut sub, Values(&old));
        budget.spend(500 + model.intervals.len() as u64 + 60 * (thawed.len() + sub.constraints.len()) as u64);
        let allowance = STEP_WORK.0.max(STEP_WORK.1 * free.len() as u64);
        let (new, is_finished) =
            budget.with_allowance(allowance, |budget| improve(&sub, old.clone(), &mut self.random, budget));
        free.iter().zip(&new[1..]).for_each(|(&variable, &value)| current.set(variable, value));
        ties.iter().for_each(|&(variable, view)| current.set(variable, Values(current.values()).of(view)));
        thawed.iter().for_each(|&variable| current.load(&self.incidence, variable));

        let gain = Values(&old).sum(&sub.objective) - Values(&new).sum(&sub.objective);
        let reward = if gain > 0 { 1.0 } else { DRIFT_REWARD * f64::from(new != old) };
        self.bandit.record(arm, reward, budget.spent() - spent);
        let size = size * if is_finished { GROWTH } else { GROWTH.recip() };
        self.neighbourhoods[arm].1 = size.min(self.groups.len() as f64).max(1.0);
        gain
    }
}

/// The best solution found that is at least as good as `values`, and whether it is the best there is.
///
/// Some searches first look for one that is merely as good, which lets the steps drift across plateaus.
fn improve(
    model: &Model,
    mut values: Vec<i64>,
    random: &mut Random,
    budget: &mut Budget,
) -> (Vec<i64>, bool) {
    let drifts = random.random_bool(0.2);
    let to_beat = Values(&values).sum(&model.objective) + i64::from(drifts);
    let mut search = CompleteSearch::below(model, to_beat, Filtering::Light, Aim::Solutions, budget);
    if drifts {
        search.brancher.stray_from(&values, random);
    } else {
        search.brancher.aim_at(&values);
    }
    loop {
        match search.next_solution_of(model, budget) {
            Step::Solution(found) => values = found,
            Step::Exhausted => return (values, true),
            Step::Paused => return (values, false),
        }
        search.improve_on(&values, Values(&values).sum(&model.objective));
    }
}

impl Strategy for NeighbourhoodSearch {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let Some(best) = standing.best.as_ref().filter(|_| self.groups.len() > 0) else {
            return Findings { is_last: self.groups.len() == 0, ..Findings::default() };
        };
        let own = self.current.take().filter(|&(_, objective)| objective <= best.objective);
        let (mut current, mut objective) = own.unwrap_or_else(|| self.adopt(model, best));
        self.groups.sort_by_time(Values(current.values()));
        while !budget.is_exhausted() && objective > standing.bound {
            objective -= self.step(model, &mut current, budget);
        }
        let solution = (objective < best.objective).then(|| current.values().to_vec());
        self.current = Some((current, objective));
        Findings { solution, ..Findings::default() }
    }
}
