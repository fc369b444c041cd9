//! Optimising the objectives of a model one after the other.
//!
//! Everything below this minimises one cost. Here its findings become the user's objectives and bounds.

use std::sync::Arc;

use super::method::{Job, Method};
use super::outcome::Outcome;
use crate::error::Error;
use crate::model::{Constraint, Goal, Model, Solution};
use crate::search::Record;
use crate::strategy::NO_SOLUTION;

/// Hears of each improvement, and whether it is one of the solution.
type Listener<'a> = dyn FnMut(&Outcome, bool) + 'a;

impl Job {
    pub(super) fn optimize(mut self, method: Method, listener: &mut Listener<'_>) -> Result<Outcome, Error> {
        let mut ranking = Ranking { goals: self.model.goals(), outcome: Outcome::default() };
        for rank in 0..ranking.goals.len() {
            let least = self.model.range_of(&self.model.objective).0;
            let mut record =
                Record::new(None, least, |solution, bound| ranking.update(rank, solution, bound, listener));
            record.offer(self.model.hinted_solution());
            self.watch(method, &mut record)?;
            let (best, bound) = record.conclude()?;
            ranking.update(rank, None, bound, listener);

            let proved = best.filter(|best| best.objective == bound && !self.stop.is_due());
            let (Some(best), Some(next)) = (proved, ranking.goals.get(rank + 1)) else { break };
            self.model = Arc::new(next_stage(&self.model, &best, next));
        }
        Ok(ranking.outcome)
    }
}

/// The model of the solutions that are as good as the optimal `best`, with the next objective.
fn next_stage(model: &Model, best: &Solution, next: &Goal) -> Model {
    let mut stage = model.with_cost(next.cost.clone());
    stage.constraints.push(Constraint::linear(model.objective.clone() - best.objective, Vec::new()));
    stage.hint_all(&best.values);
    stage
}

struct Ranking {
    goals: Vec<Goal>,
    outcome: Outcome,
}

impl Ranking {
    /// Takes in a solution and a bound of the stage for objective `rank`, as far as they are news.
    fn update(&mut self, rank: usize, solution: Option<&Solution>, bound: i64, listener: &mut Listener<'_>) {
        let (outcome, sign) = (&mut self.outcome, self.goals[rank].sign);
        if bound == NO_SOLUTION {
            return outcome.bounds.clear();
        }
        let better =
            solution.filter(|new| outcome.objectives.get(rank).is_none_or(|old| new.objective < sign * old));
        let is_tighter = outcome.bounds.get(rank).is_none_or(|old| bound > sign * old);
        if let Some(better) = better {
            outcome.objectives =
                self.goals.iter().map(|goal| goal.sign * goal.cost_of(&better.values)).collect();
            outcome.solution =
                Some(Solution { values: better.values.clone(), objective: outcome.objectives[0] });
        }
        if is_tighter {
            outcome.bounds.truncate(rank);
            outcome.bounds.push(sign * bound);
        }
        if better.is_some() || is_tighter {
            listener(outcome, better.is_some());
        }
    }
}
