//! Conflict-driven search with restarts, which ends in a proof.

use super::branching::{Aim, Brancher};
use super::choices::Choices;
use crate::base::budget::Budget;
use crate::base::variable::{IntVar, Literal};
use crate::constraints::{self, Filtering, Loaded};
use crate::kernel::{Bounds, Engine, Halt};
use crate::model::{Constraint, Model, Values};
use crate::strategy::NO_SOLUTION;

/// The number of conflicts that the Luby sequence of restarts is multiplied by.
const RESTART_UNIT: u64 = 50;

/// Lessons of at most this glue, or this length, are worth passing on.
const SHORT: (u32, usize) = (3, 6);

pub(super) struct CompleteSearch {
    engine: Engine,
    pub(super) brancher: Brancher,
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
    /// Whether the minima have been tried as a solution since the last backtrack.
    has_tried_minima: bool,
    /// The short lessons, each with its glue, if somebody takes them.
    pub(super) short_lessons: Option<Vec<(Vec<Literal>, u32)>>,
}

/// Why the search returned.
pub(super) enum Step {
    Solution(Vec<i64>),
    /// No better solution exists.
    Exhausted,
    Paused,
}

impl CompleteSearch {
    /// A search for any solution, on the model's own variables alone.
    pub(super) fn new(model: &Model) -> Self {
        let (engine, objective) = constraints::load(model);
        Self::on(model, Loaded { engine, objective, orders: Vec::new() }, NO_SOLUTION, Aim::Solutions, false)
    }

    /// A search for solutions below `to_beat`.
    pub(super) fn below(
        model: &Model,
        to_beat: i64,
        filtering: Filtering,
        aim: Aim,
        budget: &mut Budget,
    ) -> Self {
        // A proof for a sum of costs must bound each of them, which orders alone are slow to do.
        let needs_times = filtering > Filtering::Light && model.objective.terms.len() > 1;
        Self::on(
            model,
            constraints::load_for_search(model, to_beat - 1, filtering, budget),
            to_beat,
            aim,
            needs_times,
        )
    }

    fn on(
        model: &Model,
        Loaded { engine, objective, orders }: Loaded,
        to_beat: i64,
        aim: Aim,
        needs_times: bool,
    ) -> Self {
        // Where orders settle every resource, deciding times as well only dilutes them.
        let with_bounds = orders.is_empty()
            || needs_times
            || model.constraints.iter().any(|c| matches!(c, Constraint::Cumulative { .. }));
        let choices = Choices::new(engine.domains(), orders, objective, with_bounds);
        Self {
            brancher: Brancher::new(model, choices, aim),
            engine,
            objective,
            variables: model.domains.len(),
            to_beat,
            ambition: 1,
            restarts: 0,
            conflicts_since_restart: 0,
            has_tried_minima: false,
            short_lessons: None,
        }
    }

    pub(super) fn to_beat(&self) -> i64 {
        self.to_beat
    }

    /// Returns to the root, where facts and clauses can be added to the engine.
    pub(super) fn at_root(&mut self) -> &mut Engine {
        self.on_backtrack(0);
        self.engine.backtrack(0);
        &mut self.engine
    }

    /// From now on, accepts only solutions below `objective`.
    pub(super) fn demand_below(&mut self, objective: i64) {
        self.to_beat = self.to_beat.min(objective);
        let fact = self.objective.at_most(objective - 1);
        self.at_root().add_fact(fact);
    }

    /// From now on, accepts only solutions in which one of the literals holds.
    pub(super) fn add_clause(&mut self, literals: Vec<Literal>) {
        self.at_root().add_clause(literals);
    }

    /// Looks for something better than `values`, and near them.
    pub(super) fn improve_on(&mut self, values: &[i64], objective: i64) {
        let came_easily = self.to_beat < NO_SOLUTION && self.conflicts_since_restart == 0;
        self.ambition = if came_easily { self.ambition.saturating_mul(2) } else { 1 };
        self.conflicts_since_restart = 0;
        self.demand_below(objective);
        self.brancher.aim_at(values);
    }

    /// Searches until every variable of the model is settled.
    pub(super) fn next_solution(&mut self, budget: &mut Budget) -> Step {
        self.search(budget, |_| false)
    }

    /// The same for a search that holds nothing but `model`, with a short cut: once all orders are
    /// decided, starting every task at its earliest is usually a solution.
    pub(super) fn next_solution_of(&mut self, model: &Model, budget: &mut Budget) -> Step {
        let to_beat = self.to_beat;
        let is_schedule =
            !model.intervals.is_empty() && model.objective.terms.iter().all(|&(weight, _)| weight > 0);
        self.search(budget, |values| {
            is_schedule && Values(values).sum(&model.objective) < to_beat && model.accepts(values)
        })
    }

    fn search(&mut self, budget: &mut Budget, accepts: impl Fn(&[i64]) -> bool) -> Step {
        loop {
            match self.engine.propagate(budget) {
                Err(Halt::Paused) => return Step::Paused,
                Err(Halt::Conflict) if self.learn(budget) => continue,
                Err(Halt::Conflict) => return Step::Exhausted,
                Ok(()) if budget.is_exhausted() => return Step::Paused,
                Ok(()) => {}
            }
            if self.conflicts_since_restart >= RESTART_UNIT * luby(self.restarts) {
                self.at_root().tidy_clauses();
                self.restarts += 1;
                (self.conflicts_since_restart, self.ambition) = (0, 1);
            }
            let choice = self.ambitious_bound().or_else(|| self.brancher.next_choice(self.engine.domains()));
            if choice.is_none() && !std::mem::replace(&mut self.has_tried_minima, true) {
                budget.spend(self.variables as u64);
                if let Some(values) = Some(self.minima()).filter(|values| accepts(values)) {
                    return Step::Solution(values);
                }
            }
            let Some(decision) = choice.or_else(|| self.brancher.next_completion(&mut self.engine, budget))
            else {
                return Step::Solution(self.minima());
            };
            budget.spend(20);
            self.engine.decide(decision);
        }
    }

    /// Tells whether any solution may be left.
    fn learn(&mut self, budget: &mut Budget) -> bool {
        let Some((lesson, _)) = self.engine.analyse(budget) else { return false };
        self.brancher.on_conflict(&lesson.involved);
        if let Some(short) =
            self.short_lessons.as_mut().filter(|_| lesson.glue <= SHORT.0 || lesson.clause.len() <= SHORT.1)
        {
            short.push((lesson.clause.clone(), lesson.glue));
        }
        let level = lesson.backjump_level;
        self.on_backtrack(level);
        self.engine.backjump();
        self.conflicts_since_restart += 1;
        true
    }

    fn on_backtrack(&mut self, level: usize) {
        self.brancher.on_backtrack(level);
        self.has_tried_minima = false;
    }

    /// Raises the bound by bisection, as far as propagation alone refutes a lower objective.
    pub(super) fn probe_bound(&mut self, budget: &mut Budget) {
        let objective = self.objective;
        let engine = self.at_root();
        let mut unrefuted = i64::MAX;
        while engine.propagate(budget).is_ok() {
            let (min, max) =
                (engine.domains().min(objective), engine.domains().max(objective).min(unrefuted));
            if min >= max {
                break;
            }
            let limit = min + (max - min) / 2;
            engine.decide(objective.at_most(limit));
            let result = engine.propagate(budget);
            engine.backtrack(0);
            match result {
                Err(Halt::Conflict) => engine.add_fact(objective.at_least(limit + 1)),
                Err(Halt::Paused) => break,
                Ok(()) => unrefuted = limit,
            }
        }
    }

    fn ambitious_bound(&self) -> Option<Literal> {
        let domains = self.engine.domains();
        let (min, max) = (domains.min(self.objective), domains.max(self.objective));
        let step = (self.ambition - 1).min((max - min) / 2);
        (domains.level() == 0 && step > 0).then(|| self.objective.at_most(max - step))
    }

    fn minima(&self) -> Vec<i64> {
        (0..self.variables).map(|variable| self.engine.domains().min(IntVar::new(variable))).collect()
    }

    /// No solution is better than this.
    pub(super) fn bound(&self) -> i64 {
        let domains = self.engine.domains();
        domains.before(domains.trail().len()).root().min(self.objective).min(self.to_beat)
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
