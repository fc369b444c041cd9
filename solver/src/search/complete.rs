//! Conflict-driven search with restarts, which ends in a proof.

use std::sync::Arc;

use super::branching::Brancher;
use crate::budget::Budget;
use crate::constraints;
use crate::kernel::{Bounds, Engine, Halt};
use crate::model::{Model, Solution, Values};
use crate::strategy::{Findings, NO_SOLUTION, Standing, Strategy};
use crate::variable::{IntVar, Literal};

/// The number of conflicts that the Luby sequence of restarts is multiplied by.
const RESTART_UNIT: u64 = 100;

pub(super) struct CompleteSearch {
    engine: Engine,
    brancher: Brancher,
    /// At least the model's objective.
    objective: IntVar,
    /// The number of variables that are the model's.
    variables: usize,
    /// The objective that a solution must stay below.
    to_beat: i64,
    /// How far below that to look first. It doubles while solutions come easily, so that a wide
    /// objective is not descended one unit at a time.
    ambition: i64,
    restarts: u64,
    conflicts_since_restart: u64,
    /// The facts and the suggestion that were last taken from the standing.
    heard: [Arc<[Literal]>; 2],
}

/// Why the search returned.
pub(super) enum Step {
    Solution(Vec<i64>),
    /// No better solution exists.
    Exhausted,
    Paused,
}

impl CompleteSearch {
    pub(super) fn new(model: &Model) -> Self {
        let (engine, objective) = constraints::load(model);
        Self {
            brancher: Brancher::new(model, engine.domains().variable_count()),
            engine,
            objective,
            variables: model.domains.len(),
            to_beat: NO_SOLUTION,
            ambition: 1,
            restarts: 0,
            conflicts_since_restart: 0,
            heard: Default::default(),
        }
    }

    /// From now on, accepts only solutions below `objective`.
    pub(super) fn demand_below(&mut self, objective: i64) {
        self.backtrack(0);
        self.to_beat = objective;
        self.engine.add_fact(self.objective.at_most(objective - 1));
    }

    /// From now on, accepts only solutions in which one of the literals holds.
    pub(super) fn add_clause(&mut self, literals: Vec<Literal>) {
        self.backtrack(0);
        self.engine.add_clause(literals);
    }

    /// Looks for something better than `values`, and near them.
    pub(super) fn improve_on(&mut self, values: &[i64], objective: i64) {
        let came_easily = self.to_beat < NO_SOLUTION && self.conflicts_since_restart == 0;
        self.ambition = if came_easily { self.ambition.saturating_mul(2) } else { 1 };
        self.conflicts_since_restart = 0;
        self.demand_below(objective);
        self.brancher.aim_at(values);
    }

    pub(super) fn next_solution(&mut self, budget: &mut Budget) -> Step {
        loop {
            match self.engine.propagate(budget) {
                Err(Halt::Paused) => return Step::Paused,
                Err(Halt::Conflict) => {
                    let Some((lesson, _)) = self.engine.analyse(budget) else { return Step::Exhausted };
                    self.brancher.on_conflict(&lesson.involved);
                    self.brancher.on_backtrack(lesson.backjump_level);
                    self.engine.backjump();
                    self.conflicts_since_restart += 1;
                }
                Ok(()) if budget.is_exhausted() => return Step::Paused,
                Ok(()) if self.conflicts_since_restart >= RESTART_UNIT * luby(self.restarts) => {
                    self.restart()
                }
                Ok(()) => match self.ambitious_bound().or_else(|| self.brancher.next(&mut self.engine)) {
                    Some(decision) => {
                        budget.spend(8);
                        self.engine.decide(decision);
                    }
                    None => return Step::Solution(self.values()),
                },
            }
        }
    }

    fn take_advice(&mut self, Standing { facts, suggestion, .. }: &Standing) {
        if *facts != self.heard[0] {
            self.backtrack(0);
            facts.iter().for_each(|&fact| self.engine.add_fact(fact));
        }
        if *suggestion != self.heard[1] {
            self.backtrack(0);
            self.brancher.follow(suggestion);
        }
        self.heard = [facts, suggestion].map(Arc::clone);
    }

    fn ambitious_bound(&self) -> Option<Literal> {
        let domains = self.engine.domains();
        let (min, max) = (domains.min(self.objective), domains.max(self.objective));
        let step = (self.ambition - 1).min((max - min) / 2);
        (domains.level() == 0 && step > 0).then(|| self.objective.at_most(max - step))
    }

    fn values(&self) -> Vec<i64> {
        (0..self.variables).map(|variable| self.engine.domains().min(IntVar::new(variable))).collect()
    }

    fn restart(&mut self) {
        self.backtrack(0);
        self.engine.tidy_clauses();
        self.restarts += 1;
        (self.conflicts_since_restart, self.ambition) = (0, 1);
    }

    fn backtrack(&mut self, level: usize) {
        self.brancher.on_backtrack(level);
        self.engine.backtrack(level);
    }

    /// No solution is better than this.
    fn bound(&self) -> i64 {
        let domains = self.engine.domains();
        domains.before(domains.trail().len()).root().min(self.objective).min(self.to_beat)
    }
}

impl Strategy for CompleteSearch {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        if let Some(Solution { values, objective }) = standing.best.as_deref()
            && *objective < self.to_beat
        {
            self.improve_on(values, *objective);
        }
        self.take_advice(standing);
        match self.next_solution(budget) {
            Step::Solution(values) => {
                self.improve_on(&values, Values(&values).sum(&model.objective));
                Findings { solution: Some(values), bound: Some(self.bound()), ..Findings::default() }
            }
            Step::Exhausted => Findings { bound: Some(self.to_beat), ..Findings::default() },
            Step::Paused => Findings { bound: Some(self.bound()), ..Findings::default() },
        }
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, 1, ... of Luby, Sinclair and Zuckerman, counted from 0.
fn luby(index: u64) -> u64 {
    let mut position = index + 1;
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn restarts_follow_the_luby_sequence() {
        assert_eq!((0..15).map(luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
