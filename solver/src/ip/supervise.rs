//! Running an IP solver without relying on it to be punctual or right.

use std::sync::Arc;
use std::time::Duration;

use super::hook::Message;
use super::{Formulation, IpError, IpSolver, Run, Verdict};
use crate::base::budget::Stop;
use crate::base::threads::{Errand, Outbox, Panic};
use crate::model::{Model, Solution};

/// How long a solver that must stop is given to hand in what it has.
const GRACE: Duration = Duration::from_millis(40);

/// Something that is established about a program.
#[derive(Debug)]
pub(crate) enum Finding {
    /// A checked solution of the model, better than any before.
    Solution(Solution),
    Bound(i64),
    Infeasible,
}

/// Runs a solver on another thread, and turns its claims into [`Finding`]s on this one.
pub(crate) struct Supervisor<'a> {
    model: &'a Model,
    formulation: &'a Formulation,
    report: &'a mut dyn FnMut(Finding),
    /// The least objective of a solution that the program is known to have.
    best: Option<i64>,
    bound: i64,
}

impl<'a> Supervisor<'a> {
    pub(crate) fn new(
        model: &'a Model,
        formulation: &'a Formulation,
        report: &'a mut dyn FnMut(Finding),
    ) -> Self {
        let best = formulation.start.as_ref().map(|start| start.objective);
        Self { model, formulation, report, best, bound: i64::MIN }
    }

    /// Returns when the solver does, or soon after `stop` is due.
    pub(crate) fn run(mut self, solver: &Arc<dyn IpSolver>, seed: u64, stop: &Stop) -> Result<(), IpError> {
        let start = self.formulation.start.as_ref();
        let start = start.map(|start| start.values.iter().map(|&value| value as f64).collect());
        let (solver, program) = (Arc::clone(solver), Arc::clone(&self.formulation.program));
        let errand = Errand::start("fractio-ip", stop, GRACE, move |stop: Stop, outbox: Outbox<Message>| {
            let run = Run { start, seed, stop, outbox };
            run.outbox.send(Message::Ended(solver.solve(&program, &run)));
        });
        errand
            .map_err(|error| error.to_string())
            .and_then(|errand| self.listen(errand))
            .map_err(IpError::SolverFailed)
    }

    fn listen(&mut self, errand: Errand<Message>) -> Result<(), String> {
        for message in errand {
            match message.map_err(|Panic(message)| format!("it panicked: {message}"))? {
                Message::Solution(values) => self.take_solution(&values),
                Message::Bound(bound) if bound.is_finite() => self.take_bound(round_bound(bound))?,
                Message::Bound(_) => {}
                Message::Ended(verdict) => return self.take_verdict(verdict.map_err(|e| e.to_string())?),
            }
            if self.is_proved() {
                break;
            }
        }
        self.check_bound(self.bound)
    }

    fn is_proved(&self) -> bool {
        self.best.is_some_and(|best| best <= self.bound)
    }

    /// Tolerances can let a solver find what the model refuses. That alone is no reason to stop it.
    fn take_solution(&mut self, values: &[f64]) {
        let solution = self.formulation.decode(self.model, values);

        if let Some(solution) = solution.filter(|new| self.best.is_none_or(|best| new.objective < best)) {
            self.best = Some(solution.objective);
            (self.report)(Finding::Solution(solution));
        }
    }

    fn take_bound(&mut self, bound: i64) -> Result<(), String> {
        self.check_bound(bound)?;
        if bound > self.bound {
            self.bound = bound;
            (self.report)(Finding::Bound(bound));
        }
        Ok(())
    }

    fn check_bound(&self, bound: i64) -> Result<(), String> {
        match self.best {
            Some(best) if best < bound => {
                Err(format!("it gave the bound {bound}, but a solution costs {best}"))
            }
            _ => Ok(()),
        }
    }

    fn take_verdict(&mut self, verdict: Verdict) -> Result<(), String> {
        match (verdict, self.best) {
            (Verdict::Stopped, _) => Ok(()),
            (Verdict::Optimal(least), Some(best)) if best as f64 <= least.round() => {
                self.take_bound(round_bound(least))
            }
            (Verdict::Optimal(least), _) => {
                Err(format!("it gave no valid solution for its optimum of {least}"))
            }
            (Verdict::Infeasible, Some(_)) => Err("it called a feasible program infeasible".to_owned()),
            (Verdict::Infeasible, None) => {
                (self.report)(Finding::Infeasible);
                Ok(())
            }
        }
    }
}

/// The least integer that an objective can be, allowing for error in a solver's `bound`.
///
/// The margin is far above the usual absolute tolerances. Its relative part covers microlp's pruning,
/// and means that an objective beyond about 10^9 is never called optimal.
fn round_bound(bound: f64) -> i64 {
    (bound - 0.05 - 1e-9 * bound.abs()).ceil() as i64
}

#[cfg(test)]
mod tests {
    use super::round_bound;

    #[test]
    fn a_bound_is_rounded_up_only_when_it_is_clear_of_an_integer() {
        assert_eq!([9.999_999, 10.0, 10.000_01, 10.5].map(round_bound), [10, 10, 10, 11]);
        assert_eq!([-10.000_01, -9.999_99, -9.5].map(round_bound), [-10, -10, -9]);
        assert!(round_bound(1e12) < 999_999_999_999);
    }
}
