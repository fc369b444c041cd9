//! The interface to an IP solver.

use std::time::Duration;

use super::Program;
use crate::base::budget::Stop;
use crate::base::threads::Outbox;

/// Why an [`IpSolver`] gave up.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Something that solves integer programs; [`Solver::ip_solver`](crate::Solver::ip_solver) takes it.
///
/// It runs on a thread of its own, and is left behind if it overstays its [`Run`]. Its solutions are
/// checked. Its bounds and its verdict are believed, unless a known solution contradicts them.
pub trait IpSolver: Send + Sync {
    /// Minimises `program`, and reports each better solution and bound to `run` as it goes.
    fn solve(&self, program: &Program, run: &Run) -> Result<Verdict, Failure>;

    /// The size beyond which it is not worth trying. Larger programs are refused before they are built.
    fn max_variables(&self) -> usize {
        usize::MAX
    }
}

/// How an [`IpSolver`] ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// This is the least objective, with no gap tolerated. The start or a reported solution has it.
    Optimal(f64),
    /// The program has no solution.
    Infeasible,
    /// It ended without a proof.
    Stopped,
}

/// What a solver's thread tells its supervisor.
#[derive(Debug)]
pub(super) enum Message {
    Solution(Vec<f64>),
    Bound(f64),
    Ended(Result<Verdict, Failure>),
}

/// One call of an [`IpSolver`]: where it starts, when it must end, and where its results go.
#[derive(Debug)]
pub struct Run {
    pub(super) start: Option<Vec<f64>>,
    pub(super) seed: u64,
    pub(super) stop: Stop,
    pub(super) outbox: Outbox<Message>,
}

impl Run {
    /// A solution to start from, with a value for every variable. It satisfies every row exactly.
    pub fn start(&self) -> Option<&[f64]> {
        self.start.as_deref()
    }

    /// A seed for random choices.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.stop.time_left()
    }

    /// Whether the deadline has passed or the run is cancelled.
    pub fn is_stopped(&self) -> bool {
        self.stop.is_due()
    }

    /// Hands over a solution, with a value for every variable. Values are rounded to the nearest integer.
    pub fn report_solution(&self, values: Vec<f64>) {
        self.outbox.send(Message::Solution(values));
    }

    /// States that no solution costs less than `bound`. One that is not finite is ignored.
    pub fn report_bound(&self, bound: f64) {
        self.outbox.send(Message::Bound(bound));
    }
}
