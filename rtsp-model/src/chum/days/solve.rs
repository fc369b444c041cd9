//! The models of phase 1, in the order in which the engine gets them.
//!
//! 1. Switches are free. This finds the start days, which make most of the cost, and gives a bound.
//! 2. Switches are charged, and the start days hardly move. This takes courses off needless linacs. A quick model
//!    that charges every switch takes turns with a slower one in which a course may go to and fro between two.
//! 3. Ever more linacs are counted exactly, each time that the model before is solved and leaves a gap.

use super::model::{DayModel, Starts};
use super::tally::{Switch, Tally};
use super::{Batch, Placement};
use crate::search::{Allowance, Run};
use crate::{InternalError, SolveError};

/// The shares of the first two kinds of model, each in what is left of the limits by then.
const START_SHARE: f64 = 0.5;
const SWITCH_SHARE: f64 = 0.95;

/// The turns that the models of the second kind take between them.
const SWITCH_TURNS: usize = 6;

/// A tally with more options than this is too slow to prove anything.
const MAX_OPTIONS: usize = 1024;

/// Placements for a whole batch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Plan {
    /// By request.
    pub(crate) placements: Vec<Placement>,
    /// Their day cost.
    pub(crate) cost: i64,
    /// No placements cost less than this.
    pub(crate) bound: i64,
}

impl Plan {
    pub(crate) fn is_optimal(&self) -> bool {
        self.cost == self.bound
    }
}

impl Batch<'_> {
    /// Improves a `plan`, such as that of [`complete`](Self::complete), until a proof or a limit.
    ///
    /// `listener` hears of better placements and bounds. An error from it ends the search.
    pub(crate) fn solve(
        &self,
        plan: Plan,
        allowance: &mut Allowance,
        listener: impl FnMut(&Plan) -> Result<(), InternalError>,
    ) -> Result<Plan, SolveError> {
        let mut stages = Stages { batch: self, allowance, plan, listener };
        stages.run(0, Switch::Free, Starts::Any, START_SHARE)?;
        let linacs = self.room.linacs();
        let pairs = if Tally::size(linacs, 2) <= MAX_OPTIONS { 2 } else { 0 };
        for (turn, memory) in [0, pairs].repeat(SWITCH_TURNS / 2).into_iter().enumerate() {
            stages.run(
                memory,
                Switch::Charged,
                Starts::Similar,
                SWITCH_SHARE / (SWITCH_TURNS - turn) as f64,
            )?;
        }
        for memory in (1..linacs as u32).take_while(|&memory| Tally::size(linacs, memory) <= MAX_OPTIONS) {
            stages.run(memory, Switch::Free, Starts::Any, 1.0)?;
        }
        Ok(stages.plan)
    }
}

struct Stages<'a, 's, Listener> {
    batch: &'a Batch<'a>,
    allowance: &'a mut Allowance<'s>,
    plan: Plan,
    listener: Listener,
}

impl<Listener: FnMut(&Plan) -> Result<(), InternalError>> Stages<'_, '_, Listener> {
    /// Gives one model a `share` of what is left, unless there is nothing left to do.
    fn run(&mut self, memory: u32, switch: Switch, starts: Starts, share: f64) -> Result<(), SolveError> {
        if self.plan.is_optimal() || self.allowance.is_used_up() {
            return Ok(());
        }
        let search = self.allowance.share(share);
        let run = Run::begin(&search);
        let tally = Tally::new(self.batch.room.linacs(), memory, switch);
        let model = self.allowance.state(|| DayModel::new(self.batch, tally, starts, &self.plan.placements));
        let outcome = run.solve(model.model(), |found, bound| self.receive(&model, Some(found), bound))?;
        self.allowance.spend(outcome.work());
        let bound = outcome.bound().ok_or_else(InternalError::false_infeasibility)?;
        Ok(self.receive(&model, outcome.solution(), bound)?)
    }

    /// A model's objective is only an estimate, so its solutions are judged by their true cost.
    fn receive(
        &mut self,
        model: &DayModel,
        found: Option<&fractio_solver::Solution>,
        bound: i64,
    ) -> Result<(), InternalError> {
        let plan = &mut self.plan;
        let before = (plan.cost, plan.bound);
        if let Some(placements) = found.map(|found| model.decode(found)) {
            let cost = self.batch.cost(&placements);
            if cost < plan.cost {
                (plan.placements, plan.cost) = (placements, cost);
            }
        }
        if model.is_relaxation() {
            plan.bound = plan.bound.max(bound);
        }
        if (plan.cost, plan.bound) == before { Ok(()) } else { (self.listener)(plan) }
    }
}
