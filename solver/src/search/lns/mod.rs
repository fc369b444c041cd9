//! Adaptive large neighbourhood search, for any model.
//!
//! A step frees a few groups of variables, extracts the small model that is left, and gives that a
//! short complete search. A bandit picks the kind of neighbourhood, and each kind grows while its
//! searches finish and shrinks while they do not.

mod groups;

use self::groups::{Groups, Neighbourhood};
use super::complete::{CompleteSearch, Step};
use super::submodel::{Frozen, Incidence};
use crate::bandit::Bandit;
use crate::budget::Budget;
use crate::model::{Model, Solution, Values};
use crate::strategy::{Findings, Random, Standing, Strategy};

/// The work allowed for one step, at least and for each free variable.
const STEP_WORK: (u64, u64) = (100_000, 2000);

/// The factor by which a neighbourhood grows or shrinks after a step.
const GROWTH: f64 = 1.05;

pub(super) struct NeighbourhoodSearch {
    incidence: Incidence,
    groups: Groups,
    bandit: Bandit,
    /// By neighbourhood: the number of groups to free.
    sizes: [f64; Neighbourhood::ALL.len()],
    random: Random,
    /// The current solution and its objective.
    current: Option<(Frozen, i64)>,
}

impl NeighbourhoodSearch {
    pub(super) fn new(model: &Model, random: Random) -> Self {
        let incidence = Incidence::new(model);
        Self {
            groups: Groups::new(model, &incidence),
            incidence,
            bandit: Bandit::new(Neighbourhood::ALL.len()),
            sizes: [4.0; Neighbourhood::ALL.len()],
            random,
            current: None,
        }
    }

    fn adopt(&self, model: &Model, solution: &Solution) -> (Frozen, i64) {
        let mut frozen = Frozen::new(model, &self.incidence, solution.values.clone());
        (1..model.domains.len()).for_each(|variable| frozen.load(&self.incidence, variable));
        (frozen, solution.objective)
    }

    /// Returns by how much the objective fell.
    fn step(&mut self, model: &Model, current: &mut Frozen, budget: &mut Budget) -> i64 {
        let (arm, spent) = (self.bandit.choose(&mut self.random), budget.spent());
        let count = (self.sizes[arm].round() as usize).min(self.groups.len());
        let free = self.groups.draw(Neighbourhood::ALL[arm], count, &self.incidence, &mut self.random);
        free.iter().for_each(|&variable| current.unload(&self.incidence, variable));

        let sub = current.extract(model, &self.incidence, &free, model);
        budget.spend(500 + 40 * (free.len() + sub.constraints.len()) as u64);
        let mut values: Vec<i64> =
            [0].iter().chain(&free).map(|&variable| current.values()[variable]).collect();
        let before = Values(&values).sum(&sub.objective);
        let allowance = STEP_WORK.0.max(STEP_WORK.1 * free.len() as u64);
        let is_finished = budget.with_allowance(allowance, |budget| improve(&sub, &mut values, budget));

        for (&variable, &value) in free.iter().zip(&values[1..]) {
            current.set(variable, value);
            current.load(&self.incidence, variable);
        }
        let gain = before - Values(&values).sum(&sub.objective);
        self.bandit.record(arm, gain as f64, budget.spent() - spent);
        let size = self.sizes[arm] * if is_finished { GROWTH } else { 1.0 / GROWTH };
        self.sizes[arm] = size.min(self.groups.len() as f64).max(1.0);
        gain
    }
}

/// Replaces `values` by the best solution found, and tells whether that is the best there is.
///
/// The first may be merely as good, which lets the search drift across plateaus.
fn improve(model: &Model, values: &mut Vec<i64>, budget: &mut Budget) -> bool {
    let mut search = CompleteSearch::new(model);
    search.demand_below(Values(values).sum(&model.objective) + 1);
    loop {
        match search.next_solution(budget) {
            Step::Solution(found) => *values = found,
            Step::Exhausted => return true,
            Step::Paused => return false,
        }
        search.improve_on(values, Values(values).sum(&model.objective));
    }
}

impl Strategy for NeighbourhoodSearch {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let Some(best) = standing.best.as_ref().filter(|_| self.groups.len() > 0) else {
            return Findings { is_last: self.groups.len() == 0, ..Findings::default() };
        };
        let own = self.current.take().filter(|&(_, objective)| objective <= best.objective);
        let (mut current, mut objective) = own.unwrap_or_else(|| self.adopt(model, best));
        self.groups.sort_by_time(current.values());
        while !budget.is_exhausted() && objective > standing.bound {
            objective -= self.step(model, &mut current, budget);
        }
        let solution = (objective < best.objective).then(|| current.values().to_vec());
        self.current = Some((current, objective));
        Findings { solution, ..Findings::default() }
    }
}
