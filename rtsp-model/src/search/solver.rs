//! The one way to start a search.

use std::fmt::Debug;
use std::path::Path;

use super::{Outcome, Progress, Search, Solution, SolveError, WarmStart};
use crate::InputError;

type Best<P> = Solution<<P as Solvable>::Schedule, <P as Solvable>::Terms>;
type Answer<P> = Result<Outcome<Best<P>, <P as Solvable>::Conflict>, SolveError>;

/// Keeps [`Solvable`] to this crate, so that it can grow.
pub trait Sealed {}

/// A problem that a [`Solver`] takes. Only this crate implements it.
pub trait Solvable: Sized + Sealed {
    /// An answer to the problem, valid or not.
    type Schedule: Clone + Debug;
    /// The parts of a schedule's objective.
    type Terms;
    /// A fault in a schedule.
    type Breach: Clone + Debug;
    /// Why there is no schedule.
    type Conflict;

    /// What can be chosen about the objective.
    #[doc(hidden)]
    type Goal: Copy + Debug + Default;

    #[doc(hidden)]
    fn read_start(&self, path: &Path) -> Result<Self::Schedule, InputError>;

    #[doc(hidden)]
    fn salvage(&self, schedule: &Self::Schedule) -> WarmStart<'_, Self>;

    #[doc(hidden)]
    fn solve(solver: Solver<'_, Self>, listener: &mut dyn FnMut(Progress<Best<Self>>)) -> Answer<Self>;
}

/// A search for the best schedule of a problem.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a, P: Solvable> {
    pub(crate) problem: &'a P,
    pub(crate) goal: P::Goal,
    pub(crate) search: Search,
    pub(crate) warm_start: Option<WarmStart<'a, P>>,
}

impl<'a, P: Solvable> Solver<'a, P> {
    /// A search on all cores and with no limit.
    pub fn new(problem: &'a P) -> Self {
        Self { problem, goal: P::Goal::default(), search: Search::default(), warm_start: None }
    }

    /// Begins with what is usable of an earlier schedule. A [`WarmStart`] tells what that is.
    ///
    /// If the schedule is valid, the result is at least as good, however soon the search stops.
    /// The one exception is a [clinic](crate::clinic::WarmStart) with placeholders.
    pub fn warm_start(self, schedule: &P::Schedule) -> Self {
        Self { warm_start: Some(WarmStart::new(self.problem, schedule)), ..self }
    }

    /// Like [`new`](Self::new) and [`warm_start`](Self::warm_start), for a schedule that has been looked at.
    pub fn from_warm_start(warm_start: WarmStart<'a, P>) -> Self {
        let problem = warm_start.problem;
        Self { warm_start: Some(warm_start), ..Self::new(problem) }
    }

    /// Sets the method, the limits, the threads and the seed.
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Searches until there is a proof, a limit is reached or the search is cancelled.
    pub fn solve(self) -> Answer<P> {
        self.solve_with(|_| {})
    }

    /// Like [`solve`](Self::solve), and tells `listener` of improvements while the search goes on.
    ///
    /// It hears of the first schedule at once, then about ten times a second at most, and last of the result.
    /// It runs on the calling thread. If it panics, the search stops and the panic goes on to the caller.
    pub fn solve_with(self, mut listener: impl FnMut(Progress<Best<P>>)) -> Answer<P> {
        P::solve(self, &mut listener)
    }
}
