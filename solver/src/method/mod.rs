//! The ways to combine the engine's search with an IP solver.

mod lexicographic;
mod standing;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use self::standing::{Attempt, Standing};
use crate::budget::{Budget, CancelOnDrop, Cancellation, Stop};
use crate::ip::{Finding, Formulation, Halt, IpSolver, Limits, Supervisor};
use crate::model::{Model, Solution};
use crate::relaxation;
use crate::search::{self, Inbox, Report, Settings};
use crate::solver::Error;

/// How long `CpIp` searches before it states its program, which a better solution makes smaller.
const HEAD_START: Duration = Duration::from_millis(500);

/// The most of the time limit that the head start takes.
const HEAD_START_SHARE: f64 = 0.1;

/// `CpIp` waits this many head starts for a first solution, and then does without.
const PATIENCE: u32 = 4;

/// The share of the remaining time for generating columns, and then for the program over them.
const COLUMN_SHARES: [f64; 2] = [0.4, 0.6];

/// How a [`Solver`](crate::Solver) searches. Given time, all prove the same optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Whatever is best. At present that is always [`Cp`](Self::Cp).
    #[default]
    Auto,
    /// The engine alone.
    Cp,
    /// The IP solver alone, on the compact program. The engine only completes and repairs hints.
    Ip,
    /// The engine's solution starts the IP solver, whose solutions and bounds join the running search.
    CpIp,
    /// Routes are generated for the paths, and the IP solver chooses among them.
    ///
    /// The engine finds the solution to start from, and closes any gap that is left at the end.
    ColumnGeneration,
}

/// One run of a method.
pub(crate) struct Job<'a> {
    pub(crate) model: &'a Model,
    pub(crate) settings: Settings,
    pub(crate) ip_solver: Arc<dyn IpSolver>,
    pub(crate) stop: Stop,
}

impl Job<'_> {
    /// Minimises the model's first objective.
    fn run(&self, method: Method, report: &mut Report<'_>) -> Result<Attempt, Error> {
        let steps = match method {
            Method::Auto | Method::Cp => {
                return search::run(self.model, &self.settings, self.stop.clone(), report)
                    .map(Attempt::from_parts);
            }
            Method::Ip => Self::ip,
            Method::CpIp => Self::cp_ip,
            Method::ColumnGeneration => Self::column_generation,
        };
        let mut standing = Standing::new(self.model, report);
        standing.offer(self.model.hinted_solution());
        steps(self, &mut standing)?;
        standing.conclude()
    }

    fn ip(&self, standing: &mut Standing<'_>) -> Result<(), Error> {
        if !self.model.hints.is_empty() {
            self.find_any_solution(standing)?;
        }
        self.solve_compact(standing, &self.stop)
    }

    fn cp_ip(&self, standing: &mut Standing<'_>) -> Result<(), Error> {
        let over = Cancellation::new();
        let stop = self.stop.or_when(&over);
        let incumbent = Mutex::new(standing.best().cloned());
        let settings = Settings { threads: (self.settings.threads - 1).max(1), ..self.resume(standing) };
        std::thread::scope(|scope| {
            let partner = scope.spawn(|| {
                let result = self.assist(&incumbent, &settings.inbox, &stop);
                // If the IP solver has merely given up, the search goes on alone.
                if result.as_ref().map_or(true, Attempt::is_proved) {
                    over.cancel();
                }
                result
            });
            let end_partner = CancelOnDrop(over.clone());
            self.search(standing, &settings, stop.clone(), |solution| {
                *incumbent.lock().unwrap_or_else(PoisonError::into_inner) = Some(solution.clone());
            })?;
            drop(end_partner);
            let panicked = |_| Error::Internal("stating the integer program panicked".to_owned());
            standing.absorb(partner.join().map_err(panicked)??);
            Ok(())
        })
    }

    /// The IP half of `CpIp`: waits for the search's `incumbent`, and posts what it finds to `inbox`.
    fn assist(
        &self,
        incumbent: &Mutex<Option<Solution>>,
        inbox: &Inbox,
        stop: &Stop,
    ) -> Result<Attempt, Error> {
        let latest = || incumbent.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let head_start =
            stop.time_left().map_or(HEAD_START, |left| HEAD_START.min(left.mul_f64(HEAD_START_SHARE)));
        for _ in 0..PATIENCE {
            stop.sleep(head_start);
            if latest().is_some() {
                break;
            }
        }
        let mut post = |solution: Option<&Solution>, is_new: bool, bound: i64| {
            if let Some(solution) = solution.filter(|_| is_new) {
                inbox.offer(solution.values.clone());
            }
            inbox.raise_bound(bound);
        };
        let mut standing = Standing::new(self.model, &mut post);
        standing.offer(latest());
        self.solve_compact(&mut standing, stop)?;
        standing.conclude()
    }

    fn column_generation(&self, standing: &mut Standing<'_>) -> Result<(), Error> {
        self.find_any_solution(standing)?;
        if let Some(incumbent) = standing.best().filter(|_| self.is_worth_going_on(standing)).cloned() {
            self.solve_over_columns(standing, &incumbent)?;
        }
        if self.is_worth_going_on(standing) {
            self.search(standing, &self.resume(standing), self.stop.clone(), |_| {})?;
        }
        Ok(())
    }

    fn solve_over_columns(&self, standing: &mut Standing<'_>, incumbent: &Solution) -> Result<(), Error> {
        let [pricing_share, program_share] = COLUMN_SHARES;
        let mut budget = Budget::new(self.work_left(standing), self.stop.after_share(pricing_share));
        let columns = relaxation::generate_columns(self.model, &incumbent.values, &mut budget);
        standing.spend(budget.spent());
        let Some(columns) = columns else { return Ok(()) };
        standing.raise_bound(columns.bound);
        if !self.is_worth_going_on(standing) {
            return Ok(());
        }

        let (stop, proved) = (self.stop.after_share(program_share), Cancellation::new());
        let limits = Limits { variables: self.ip_solver.max_variables(), stop: stop.or_when(&proved) };
        let formulation = Formulation::over_routes(self.model, incumbent, columns.routes, &limits);
        self.solve_program(formulation, &limits.stop, |finding| {
            // The program lacks most routes, so its bounds say nothing about the model.
            if let Finding::Solution(solution) = finding {
                standing.offer(Some(solution));
            }
            if standing.is_proved() {
                proved.cancel();
            }
        })
    }

    fn solve_compact(&self, standing: &mut Standing<'_>, stop: &Stop) -> Result<(), Error> {
        if standing.is_proved() || stop.is_due() {
            return Ok(());
        }
        let limits = Limits { variables: self.ip_solver.max_variables(), stop: stop.clone() };
        let formulation = Formulation::compact(self.model, standing.best(), &limits);
        self.solve_program(formulation, stop, |finding| match finding {
            Finding::Solution(solution) => standing.offer(Some(solution)),
            Finding::Bound(bound) => standing.raise_bound(bound),
            Finding::Infeasible => standing.refute(),
        })
    }

    fn solve_program(
        &self,
        formulation: Result<Formulation, Halt>,
        stop: &Stop,
        mut report: impl FnMut(Finding),
    ) -> Result<(), Error> {
        match formulation {
            Ok(formulation) => Ok(Supervisor::new(self.model, &formulation, &mut report).run(
                &self.ip_solver,
                self.settings.seed,
                stop,
            )?),
            Err(Halt::Refused(error)) => Err(error.into()),
            Err(Halt::Stopped) => Ok(()),
        }
    }

    /// Searches until there is a solution, unless there is one already.
    fn find_any_solution(&self, standing: &mut Standing<'_>) -> Result<(), Error> {
        if standing.best().is_some() {
            return Ok(());
        }
        let found = Cancellation::new();
        self.search(standing, &self.resume(standing), self.stop.or_when(&found), |_| found.cancel())
    }

    fn search(
        &self,
        standing: &mut Standing<'_>,
        settings: &Settings,
        stop: Stop,
        mut on_solution: impl FnMut(&Solution),
    ) -> Result<(), Error> {
        let outcome = search::run(self.model, settings, stop, &mut |solution, is_new, bound| {
            let solution = solution.filter(|_| is_new);
            solution.inspect(|solution| on_solution(solution));
            standing.update(solution.cloned(), bound);
        })?;
        standing.absorb(Attempt::from_parts(outcome));
        Ok(())
    }

    /// The settings of a search that begins with all that is known.
    fn resume(&self, standing: &Standing<'_>) -> Settings {
        let inbox = Inbox::default();
        standing.best().inspect(|best| inbox.offer(best.values.clone()));
        standing.outcome().bound.inspect(|&bound| inbox.raise_bound(bound));
        Settings { work_limit: self.work_left(standing), inbox, ..self.settings }
    }

    fn work_left(&self, standing: &Standing<'_>) -> u64 {
        self.settings.work_limit.saturating_sub(standing.outcome().work)
    }

    fn is_worth_going_on(&self, standing: &Standing<'_>) -> bool {
        !standing.is_proved() && !self.stop.is_due() && self.work_left(standing) > 0
    }
}
