//! Optimising the objectives of a model one after the other.
//!
//! Everything below this minimises one cost. Here its findings become the user's objectives and bounds.

use std::borrow::Cow;

use super::{Attempt, Job, Method};
use crate::model::{Constraint, Goal, Model, Solution};
use crate::outcome::Outcome;
use crate::search::{Inbox, Settings};
use crate::solver::Error;

/// Hears of each improvement, and whether it is one of the solution.
type Listener<'a> = dyn FnMut(&Outcome, bool) + 'a;

impl Job<'_> {
    pub(crate) fn optimize(&self, method: Method, listener: &mut Listener<'_>) -> Result<Outcome, Error> {
        let mut ranking = Ranking { goals: self.model.goals(), outcome: Outcome::default() };
        let mut stage = Cow::Borrowed(self.model);
        for rank in 0..ranking.goals.len() {
            let work_limit = self.settings.work_limit.saturating_sub(ranking.outcome.work);
            let settings = Settings { work_limit, inbox: Inbox::default(), ..self.settings };
            let job =
                Job { model: &stage, settings, ip_solver: self.ip_solver.clone(), stop: self.stop.clone() };
            let Attempt { solution, bound, work } = job.run(method, &mut |solution, is_new, bound| {
                ranking.update(rank, solution.filter(|_| is_new), bound, listener);
            })?;
            ranking.outcome.work += work;
            match bound {
                Some(bound) => ranking.update(rank, solution.as_ref(), bound, listener),
                None => ranking.outcome.bounds.clear(),
            }
            let proved = solution.filter(|best| Some(best.objective) == bound);
            let (Some(best), Some(next)) = (proved, ranking.goals.get(rank + 1)) else { break };
            stage = Cow::Owned(next_stage(&stage, &best, next));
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
