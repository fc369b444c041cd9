//! Setting up a search, and running it.

mod lexicographic;
mod method;
mod outcome;
mod watch;

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::{Duration, Instant};

use self::method::Job;
pub use self::method::Method;
pub use self::outcome::{Outcome, Progress, Status};
use crate::base::budget::{Budget, Cancellation, Meter, Stop};
use crate::base::conflict;
use crate::base::threads::catch_panic;
use crate::base::variable::Literal;
use crate::error::Error;
use crate::ip::{self, IpSolver};
use crate::model::{LinearExpr, Model};
use crate::relaxation;
use crate::search::{Inbox, Settings, Solutions};

/// Each thread has searches of its own, so more than this would only take memory.
const MAX_THREADS_PER_CORE: usize = 4;

/// Asking whether an assumption can be spared may take this many times the work of the first proof.
const QUESTION_FACTOR: u64 = 4;

/// The work that such a question may take in any case: about half a second.
const QUESTION_ALLOWANCE: u64 = 50_000_000;

/// Completing hints may take as much as a question, and this much more for each variable and constraint.
const COMPLETION_FACTOR: u64 = 100;

type Listener<'a> = Box<dyn FnMut(Progress<'_>) + 'a>;

/// A search for the best solution of a model. Without a limit, it runs until it has a proof.
///
/// Its listener may hold anything, so it is not `Send`: send the model, and set up the search where it runs.
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    model: &'a Model,
    threads: usize,
    seed: u64,
    work_limit: u64,
    method: Method,
    assumptions: Vec<Literal>,
    ip_solver: Arc<dyn IpSolver>,
    time_limit: Option<Duration>,
    cancellations: Vec<Cancellation>,
    listener: Listener<'a>,
}

impl<'a> Solver<'a> {
    /// A search on all cores, with seed 0 and no limit.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            threads: cores(),
            seed: 0,
            work_limit: u64::MAX,
            method: Method::default(),
            assumptions: Vec::new(),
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
    ///
    /// That returns within 2% and a tenth of a second more, unless the listener or completing the hints takes longer.
    /// A thread that is still busy then is left to end by itself.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops after this much work, summed over the threads. A core does about 100 million units a second.
    ///
    /// Work is counted, not timed: with one thread and the same seed, a run repeats exactly.
    /// An IP solver's work is not counted, so neither holds for the methods that use one.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.work_limit = limit;
        self
    }

    /// Searches on this many threads: at least one, and at most four for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads.clamp(1, MAX_THREADS_PER_CORE * cores());
        self
    }

    /// Seeds every random choice.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Stops soon after `cancellation` is cancelled.
    pub fn cancelled_by(mut self, cancellation: &Cancellation) -> Self {
        self.cancellations.push(cancellation.clone());
        self
    }

    /// Calls `listener` for each improvement of the solution or the bound.
    ///
    /// It runs on the thread that called [`solve`](Self::solve), while the search goes on. If it panics, the
    /// search ends with [`Error::Listener`].
    pub fn on_progress(mut self, listener: impl FnMut(Progress<'_>) + 'a) -> Self {
        self.listener = Box::new(listener);
        self
    }

    /// Takes these literals to be true, for this search only.
    ///
    /// If that leaves no solution, [`Outcome::conflict`] names a few that cannot all hold. None of those can
    /// be spared, unless finding that out would pass a limit or take far more work than the first proof.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let tasks = [4, 1, 5].map(|size| model.interval(0..=100, size));
    /// model.disjunctive(tasks);
    /// let deadlines = [(0, 6), (1, 20), (2, 8)].map(|(task, due)| tasks[task].end().at_most(due));
    /// let outcome = Solver::new(&model).assuming(deadlines).solve()?;
    /// assert_eq!(outcome.conflict(), [deadlines[0], deadlines[2]]);
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn assuming(mut self, literals: impl IntoIterator<Item = impl Into<Literal>>) -> Self {
        self.assumptions.extend(literals.into_iter().map(Into::into));
        self
    }

    /// Searches until there is a proof, a limit is reached or the search is cancelled.
    pub fn solve(mut self) -> Result<Outcome, Error> {
        let (mut listener, mut is_listening) =
            (std::mem::replace(&mut self.listener, Box::new(|_| {})), false);
        let result = catch_panic(|| {
            self.search(|progress| {
                is_listening = true;
                listener(progress);
                is_listening = false;
            })
        });
        result.map_err(|panic| if is_listening { Error::Listener(panic.0) } else { Error::panic(panic) })?
    }

    /// Lists every solution once, in no particular order and whatever its objective.
    ///
    /// Solutions that differ only in the times of absent intervals are the same. The limits, the
    /// assumptions and the cancellation apply. The search runs on the calling thread, and remembers
    /// each solution, so it suits up to some tens of thousands.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let places = [0; 4].map(|_| model.int(1..=4));
    /// model.all_different(places);
    /// let orders = Solver::new(&model).solutions()?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(orders.len(), 24);
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn solutions(self) -> Result<Solutions, Error> {
        let budget = Budget::new(self.work_limit, self.stop(Instant::now()));
        Ok(Solutions::new(self.model.assuming(&self.assumptions)?, budget))
    }

    /// What one more unit of room would save: for each [`Model::bin_packing`] in turn, a price for each bin.
    ///
    /// These are the duals of the linear relaxation in which every [`Path`](crate::Path) may mix its routes,
    /// the paths' costs are minimised, and only the bins' limits tie them together. A path never uses a bin
    /// that is too small for its item. The prices are approximate: they are refined on the calling thread
    /// until they settle or a limit is reached.
    ///
    /// ```
    /// # use fractio_solver::{Model, Path, Solver, Transitions};
    /// // Two visits want day 0, which has room for one and a half. Day 1 costs 10 more.
    /// let mut visit = Path::new(&Transitions::new(1, |_, _| Some(0)));
    /// visit.steps(1, [Some(0)]);
    /// visit.timing(0, [0]);
    /// visit.timing(10, [1]);
    ///
    /// let mut model = Model::new();
    /// let visits = [model.path(visit.clone()), model.path(visit)];
    /// model.bin_packing(visits.iter().map(|visit| (visit.nodes()[0], 2)), [3, 9]);
    /// model.minimize(visits[0].cost() + visits[1].cost());
    ///
    /// let prices = Solver::new(&model).shadow_prices()?;
    /// assert_eq!(prices[0].iter().map(|price| price.round()).collect::<Vec<_>>(), [5.0, 0.0]);
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn shadow_prices(self) -> Result<Vec<Vec<f64>>, Error> {
        self.model.validate()?;
        let mut budget = Budget::new(self.work_limit, self.stop(Instant::now()));
        Ok(relaxation::shadow_prices(self.model, self.seed, &mut budget))
    }

    fn stop(&self, began: Instant) -> Stop {
        let deadline = self.time_limit.and_then(|limit| began.checked_add(limit));
        Stop { deadline, flags: self.cancellations.clone() }
    }

    fn search(&self, mut listener: impl FnMut(Progress<'_>)) -> Result<Outcome, Error> {
        let began = Instant::now();
        let (stop, meter) = (self.stop(began), Meter::new(self.work_limit));
        let mut model = self.model.assuming(&self.assumptions)?;
        meter.add(complete_hints(&mut model)?);

        let mut outcome =
            self.job(model, &meter, &stop).optimize(self.method, &mut |outcome, is_new_solution| {
                let Outcome { solution, objectives, bounds, .. } = outcome;
                let (solution, bound, elapsed) = (solution.as_ref(), bounds[0], began.elapsed());
                listener(Progress { solution, is_new_solution, objectives, bound, bounds, elapsed });
            })?;
        if outcome.status() == Status::Infeasible {
            outcome.conflict = self.find_conflict(&meter, &stop)?;
        }
        Ok(Outcome { work: meter.spent(), ..outcome })
    }

    fn job(&self, model: Model, meter: &Meter, stop: &Stop) -> Job {
        let settings = Settings {
            threads: self.threads,
            seed: self.seed,
            meter: meter.clone(),
            inbox: Inbox::default(),
        };
        Job { model: Arc::new(model), settings, ip_solver: Arc::clone(&self.ip_solver), stop: stop.clone() }
    }

    fn find_conflict(&self, meter: &Meter, stop: &Stop) -> Result<Vec<Literal>, Error> {
        let allowance = meter.spent().saturating_mul(QUESTION_FACTOR).max(QUESTION_ALLOWANCE);
        let ask = |assumptions: &[Literal]| -> Result<Option<bool>, Error> {
            if stop.is_due() || meter.left() == 0 {
                return Ok(None);
            }
            let model = self.model.assuming(assumptions)?.with_cost(LinearExpr::default());
            let own = Meter::new(meter.left().min(allowance));
            let answer = self.job(model, &own, stop).optimize(Method::Cp, &mut |_, _| {})?;
            meter.add(own.spent());
            Ok(Some(answer.status() == Status::Infeasible))
        };
        let mut fault = None;
        let conflict = conflict::shrink(self.assumptions.clone(), |assumptions| {
            ask(assumptions).map_err(|error| fault = Some(error)).ok()?
        });
        fault.map_or(Ok(conflict), Err)
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("method", &self.method)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("time_limit", &self.time_limit)
            .field("work_limit", &self.work_limit)
            .finish_non_exhaustive()
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// If the hints make every choice, adds the values that follow from them. Returns the work done.
///
/// This is little more than propagation, and no limit cuts it short: a known solution must not be lost.
fn complete_hints(model: &mut Model) -> Result<u64, Error> {
    let Some(pinned) = model.pinned_to_hints() else { return Ok(0) };
    let size = (pinned.domains.len() + pinned.constraints.len()) as u64;
    let budget = Budget::new(QUESTION_ALLOWANCE + COMPLETION_FACTOR * size, Stop::default());
    let mut completions = Solutions::new(pinned, budget);
    if let Some(solution) = completions.next().transpose()? {
        model.hint_all(&solution.values);
    }
    Ok(completions.work())
}
