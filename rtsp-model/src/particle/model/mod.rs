//! The four problems on one line of time, stated for the engine.

mod timeline;

use fractio_solver::{Interval, LinearExpr, Model, Solution};

pub(super) use self::timeline::{Timeline, opening};
use super::department::NEVER;
use super::problem::{Day, Lag, Task};
use super::schedule::{Visit, Visits};
use super::terms::repair;
use super::{Kind, Problem};

pub(super) struct DayModel {
    model: Model,
    /// By task.
    intervals: Vec<Interval>,
}

impl DayModel {
    /// It is hinted with the `known` visits, if there are any.
    pub(super) fn new(problem: &Problem, day: &Day, known: &[Vec<Visit>]) -> Self {
        let mut model = Model::new();
        let mut timeline = Timeline::new(&problem.resources, 0);
        // Where no window ends, this is time enough to run the tasks one after another.
        let horizon = match problem.kind {
            Kind::Makespan => day.tasks.iter().map(|task| task.job.duration).sum(),
            _ => NEVER,
        };
        let is_optional = problem.kind == Kind::Prize;
        let mut intervals = Vec::new();
        for Task { job, windows, .. } in &day.tasks {
            let first = windows.iter().map(|window| window.start).min().unwrap_or(0);
            let last = windows.iter().map(|window| window.end).max().unwrap_or(0);
            let interval = timeline.add(&mut model, job, first..last.min(horizon), is_optional);
            if windows.len() > 1 {
                let starts = windows.iter().map(|window| window.start..=window.end - job.duration);
                model.within(interval.start(), starts.filter(|starts| !starts.is_empty()));
            }
            intervals.push(interval);
        }
        timeline.keep_apart(&mut model);
        for &Lag { from, to, min, max } in &day.lags {
            let (end, start) = (intervals[from].end(), intervals[to].start());
            match max {
                Some(max) => model.lag(end, start, min..=max),
                None => model.lag(end, start, min..),
            }
        }

        let tasks = day.tasks.iter().zip(&intervals);
        match problem.kind {
            Kind::Prize => {
                model.maximize(
                    tasks.map(|(task, interval)| task.prize * interval.presence()).sum::<LinearExpr>(),
                );
            }
            Kind::Repair => {
                let lateness =
                    tasks.map(|(task, interval)| model.max([interval.start() - task.planned, 0.into()]));
                let mut cost = repair::LATENESS * lateness.sum::<LinearExpr>();
                for ending in timeline.endings(&mut model) {
                    cost += repair::OVERTIME * ending.overtime + repair::IDLE * ending.weighted_idle_time;
                }
                model.minimize(cost);
            }
            _ => {
                let makespan = model.max(intervals.iter().map(|interval| interval.end()));
                model.minimize(makespan);
            }
        }

        for (interval, visits) in intervals.iter().zip(known) {
            model.hint(interval.presence(), i64::from(!visits.is_empty()));
            visits.iter().for_each(|visit| model.hint(interval.start(), visit.start));
        }
        Self { model, intervals }
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    pub(super) fn decode(&self, solution: &Solution) -> Visits {
        let visit = |&interval| {
            solution.times(interval).map(|times| Visit { start: times.start, ..Visit::default() })
        };
        self.intervals.iter().map(|interval| Vec::from_iter(visit(interval))).collect()
    }
}
