//! The ways to combine the engine's search with an IP solver.

#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use crate::base::budget::{Budget, CancelOnDrop, Cancellation, Stop};
use crate::base::threads::{catch_panic, lock};
use crate::error::Error;
use crate::ip::{Finding, Formulation, Halt, IpSolver, Limits, Supervisor};
use crate::model::{Model, Solution};
use crate::relaxation;
use crate::search::{self, Inbox, Record, Settings};
use crate::strategy::NO_SOLUTION;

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
#[derive(Clone)]
pub(super) struct Job {
    pub(super) model: Arc<Model>,
    pub(super) settings: Settings,
    pub(super) ip_solver: Arc<dyn IpSolver>,
    pub(super) stop: Stop,
}

impl Job {
    /// Minimises the model's first objective.
    pub(super) fn run(&self, method: Method, record: &mut Record<'_>) -> Result<(), Error> {
        match method {
            Method::Auto | Method::Cp => self.cp(record),
            Method::Ip => self.ip(record),
            Method::CpIp => self.cp_ip(record),
            Method::ColumnGeneration => self.column_generation(record),
        }
    }

    fn cp(&self, record: &mut Record<'_>) -> Result<(), Error> {
        search::run(&self.model, &self.settings, &self.stop, record, &mut |_| {})
    }

    fn ip(&self, record: &mut Record<'_>) -> Result<(), Error> {
        if !self.model.hints.is_empty() {
            self.find_any_solution(record)?;
        }
        self.solve_compact(record, &self.stop)
    }

    fn cp_ip(&self, record: &mut Record<'_>) -> Result<(), Error> {
        let over = Cancellation::new();
        let (stop, incumbent, bound) =
            (self.stop.or_when(&over), Mutex::new(record.best().cloned()), record.bound());
        let threads = (self.settings.threads - 1).max(1);
        let settings = Settings { threads, inbox: Inbox::default(), ..self.settings.clone() };
        thread::scope(|scope| {
            let partner = thread::Builder::new().spawn_scoped(scope, || {
                let result = catch_panic(|| self.assist(&incumbent, bound, &settings.inbox, &stop));
                // If the IP solver has merely given up, the search goes on alone.
                let cost = |best: &Option<Solution>| best.as_ref().map_or(NO_SOLUTION, Solution::objective);
                if !matches!(&result, Ok(Ok((best, bound))) if *bound < cost(best)) {
                    over.cancel();
                }
                result
            });
            let (partner, end_partner) = (partner.map_err(Error::no_thread)?, CancelOnDrop(over.clone()));
            search::run(&self.model, &settings, &stop, record, &mut |solution| {
                *lock(&incumbent) = Some(solution.clone());
            })?;
            drop(end_partner);
            let (best, bound) = partner.join().expect("its panics are caught").map_err(Error::panic)??;
            record.update(best, bound);
            Ok(())
        })
    }

    /// The IP half of `CpIp`: waits for the search's `incumbent`, and posts what it finds to `inbox`.
    ///
    /// Returns its best solution and its bound.
    fn assist(
        &self,
        incumbent: &Mutex<Option<Solution>>,
        bound: i64,
        inbox: &Inbox,
        stop: &Stop,
    ) -> Result<(Option<Solution>, i64), Error> {
        let head_start =
            stop.time_left().map_or(HEAD_START, |left| HEAD_START.min(left.mul_f64(HEAD_START_SHARE)));
        for _ in 0..PATIENCE {
            stop.sleep(head_start);
            if lock(incumbent).is_some() {
                break;
            }
        }
        let mut record =
            Record::new(lock(incumbent).clone(), bound, |solution, bound| inbox.post(solution, bound));
        self.solve_compact(&mut record, stop)?;
        record.conclude()
    }

    fn column_generation(&self, record: &mut Record<'_>) -> Result<(), Error> {
        self.find_any_solution(record)?;
        if let Some(incumbent) = record.best().filter(|_| self.is_worth_going_on(record)).cloned() {
            self.solve_over_columns(record, &incumbent)?;
        }
        if self.is_worth_going_on(record) { self.cp(record) } else { Ok(()) }
    }

    fn solve_over_columns(&self, record: &mut Record<'_>, incumbent: &Solution) -> Result<(), Error> {
        let [pricing_share, program_share] = COLUMN_SHARES;
        let mut budget = Budget::new(self.settings.meter.left(), self.stop.after_share(pricing_share));
        let columns = relaxation::generate_columns(&self.model, &incumbent.values, &mut budget);
        self.settings.meter.add(budget.spent());
        let Some(columns) = columns else { return Ok(()) };
        record.raise_bound(columns.bound);
        if !self.is_worth_going_on(record) {
            return Ok(());
        }

        let (stop, proved) = (self.stop.after_share(program_share), Cancellation::new());
        let limits = Limits { variables: self.ip_solver.max_variables(), stop: stop.or_when(&proved) };
        let formulation = Formulation::over_routes(&self.model, incumbent, columns.routes, &limits);
        self.solve_program(formulation, &limits.stop, |finding| {
            // The program lacks most routes, so its bounds say nothing about the model.
            if let Finding::Solution(solution) = finding {
                record.offer(Some(solution));
            }
            if record.is_proved() {
                proved.cancel();
            }
        })
    }

    fn solve_compact(&self, record: &mut Record<'_>, stop: &Stop) -> Result<(), Error> {
        if record.is_proved() || stop.is_due() {
            return Ok(());
        }
        let limits = Limits { variables: self.ip_solver.max_variables(), stop: stop.clone() };
        let formulation = Formulation::compact(&self.model, record.best(), &limits);
        self.solve_program(formulation, stop, |finding| match finding {
            Finding::Solution(solution) => record.offer(Some(solution)),
            Finding::Bound(bound) => record.raise_bound(bound),
            Finding::Infeasible => record.raise_bound(NO_SOLUTION),
        })
    }

    fn solve_program(
        &self,
        formulation: Result<Formulation, Halt>,
        stop: &Stop,
        mut report: impl FnMut(Finding),
    ) -> Result<(), Error> {
        let formulation = match formulation {
            Ok(formulation) => formulation,
            Err(Halt::Refused(error)) => return Err(error.into()),
            Err(Halt::Stopped) => return Ok(()),
        };
        let supervisor = Supervisor::new(&self.model, &formulation, &mut report);
        Ok(supervisor.run(&self.ip_solver, self.settings.seed, stop)?)
    }

    /// Searches until there is a solution, unless there is one already.
    fn find_any_solution(&self, record: &mut Record<'_>) -> Result<(), Error> {
        if record.best().is_some() {
            return Ok(());
        }
        let found = Cancellation::new();
        search::run(&self.model, &self.settings, &self.stop.or_when(&found), record, &mut |_| found.cancel())
    }

    fn is_worth_going_on(&self, record: &Record<'_>) -> bool {
        !record.is_proved() && !self.stop.is_due() && self.settings.meter.left() > 0
    }
}
