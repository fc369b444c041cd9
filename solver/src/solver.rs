//! Running a search: its settings, its progress and its outcome.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::budget::{Cancellation, Stop};
use crate::ip::{self, IpError, IpSolver};
use crate::method::{Job, Method};
use crate::model::{Model, ModelError, Solution};
use crate::search::{self, Settings};

/// Why a search could not run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model was refused.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The [`Method`] needs an integer program, which could not be stated or solved.
    ///
    /// Solutions reported until then are valid.
    #[error(transparent)]
    Ip(#[from] IpError),
    /// The engine caught a fault of its own. Solutions reported until then are valid.
    #[error("internal error in the engine: {0}")]
    Internal(String),
}

/// What a search has established.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The solution is proved to be the best.
    Optimal,
    /// There is a solution, and perhaps a better one.
    Feasible,
    /// It is proved that there is no solution.
    Infeasible,
    /// The search ended with neither a solution nor a proof.
    Unknown,
}

/// The result of a search.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) solution: Option<Solution>,
    pub(crate) bound: Option<i64>,
    pub(crate) work: u64,
}

impl Outcome {
    pub(crate) fn from_parts((solution, bound, work): (Option<Solution>, Option<i64>, u64)) -> Self {
        Self { solution, bound, work }
    }

    pub(crate) fn is_proved(&self) -> bool {
        matches!(self.status(), Status::Optimal | Status::Infeasible)
    }

    /// What the search has established.
    pub fn status(&self) -> Status {
        match (&self.solution, self.bound) {
            (Some(solution), bound) if bound == Some(solution.objective) => Status::Optimal,
            (Some(_), _) => Status::Feasible,
            (None, None) => Status::Infeasible,
            (None, Some(_)) => Status::Unknown,
        }
    }

    /// The best solution found.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// No solution has a lower objective than this. `None` if the model is infeasible.
    pub fn bound(&self) -> Option<i64> {
        self.bound
    }

    /// The work done, in the units of [`Solver::work_limit`].
    pub fn work(&self) -> u64 {
        self.work
    }
}

/// The state of a search whose solution or bound has just improved.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The best solution so far.
    pub solution: Option<&'a Solution>,
    /// Whether the solution has improved, rather than the bound alone.
    pub is_new_solution: bool,
    /// No solution has a lower objective than this.
    pub bound: i64,
    /// The time since the search began.
    pub elapsed: Duration,
}

type Listener<'a> = Box<dyn FnMut(Progress<'_>) + 'a>;

/// A search for the best solution of a model. Without a limit, it runs until it has a proof.
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    model: &'a Model,
    settings: Settings,
    method: Method,
    ip_solver: Arc<dyn IpSolver>,
    time_limit: Option<Duration>,
    cancellations: Vec<Cancellation>,
    listener: Listener<'a>,
}

impl<'a> Solver<'a> {
    /// A search on all cores, with seed 0 and no limit.
    pub fn new(model: &'a Model) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Self {
            model,
            settings: Settings { threads, seed: 0, work_limit: u64::MAX, inbox: search::Inbox::default() },
            method: Method::default(),
            ip_solver: ip::default_solver(),
            time_limit: None,
            cancellations: Vec::new(),
            listener: Box::new(|_| {}),
        }
    }

    /// Chooses how to search.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Sets the IP solver, for the methods that use one.
    ///
    /// The default is HiGHS if the feature `highs` is on, and otherwise [`ip::Embedded`].
    pub fn ip_solver(mut self, solver: impl IpSolver + 'static) -> Self {
        self.ip_solver = Arc::new(solver);
        self
    }

    /// Stops this long after [`solve`](Self::solve) is called.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops after this much work, summed over the threads. A core does about 100 million units a second.
    ///
    /// Work is counted, not timed: with one thread and the same seed, a run repeats exactly.
    /// An IP solver's work is not counted, so neither holds for the methods that use one.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.settings.work_limit = limit;
        self
    }

    /// Searches on this many threads, and on one at least.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads.max(1);
        self
    }

    /// Seeds every random choice.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Stops soon after `cancellation` is cancelled.
    pub fn cancelled_by(mut self, cancellation: &Cancellation) -> Self {
        self.cancellations.push(cancellation.clone());
        self
    }

    /// Calls `listener` for each improvement of the solution or the bound.
    ///
    /// It runs on the thread that called [`solve`](Self::solve), while the search goes on.
    pub fn on_progress(mut self, listener: impl FnMut(Progress<'_>) + 'a) -> Self {
        self.listener = Box::new(listener);
        self
    }

    /// Searches until there is a proof, a limit is reached or the search is cancelled.
    pub fn solve(mut self) -> Result<Outcome, Error> {
        self.model.validate()?;
        let began = Instant::now();
        let deadline = self.time_limit.and_then(|limit| began.checked_add(limit));
        let stop = Stop { deadline, flags: self.cancellations };
        let mut report = |solution: Option<&Solution>, is_new_solution, bound| {
            (self.listener)(Progress { solution, is_new_solution, bound, elapsed: began.elapsed() });
        };
        let job = Job { model: self.model, settings: self.settings, ip_solver: self.ip_solver, stop };
        job.run(self.method, &mut report)
    }
}
