//! Saying why a problem has no schedule.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::department::Job;
use super::model::DayModel;
use super::problem::{Day, Lag, Work};
use super::therapy::Plan;
use super::{Kind, Problem, plan};
use crate::search::{Run, WORK_PER_TRIAL, narrow_down};
use crate::wording::join;
use crate::{SolveError, Status};

const IDS_SHOWN: usize = 12;

/// Why a problem has no schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The ids of tasks or therapies that cannot all take place, even without the others.
    pub tasks: Vec<String>,
    /// The ids of the resources that are in their way. There are none if their own rules are.
    pub resources: Vec<String>,
    /// The same, for people.
    pub message: String,
}

impl Conflict {
    /// How to change the problem so that it has a schedule.
    pub fn remedy(&self) -> &'static str {
        if self.resources.is_empty() {
            "loosen those limits, remove any lags that go round in a circle, or leave out what they concern"
        } else {
            "give those resources more hours, widen the windows, or leave something out"
        }
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The problem must be proved infeasible.
pub(super) fn isolate(problem: &Problem, run: &Run) -> Result<Conflict, SolveError> {
    let ids = problem.ids();
    let every_resource = Vec::from_iter(0..problem.resources.len());
    let trial = |items: &[usize], resources: &[usize]| is_infeasible(&part(problem, items, resources), run);
    let items = narrow_down((0..ids.len()).collect(), run, |items| trial(items, &every_resource))?;
    let resources = if trial(&items, &[])? {
        Vec::new()
    } else {
        let uses = items.iter().flat_map(|&item| problem.jobs(item)).flat_map(|job| &job.uses);
        let used: BTreeSet<_> = uses.map(|used| used.resource).collect();
        narrow_down(used.into_iter().collect(), run, |resources| trial(&items, resources))?
    };

    let tasks = Vec::from_iter(items.iter().map(|&item| ids[item].to_owned()));
    let resources = Vec::from_iter(resources.iter().map(|&resource| problem.resources[resource].id.clone()));
    Ok(Conflict { message: explain(problem.kind, &tasks, &resources), tasks, resources })
}

fn explain(kind: Kind, tasks: &[String], resources: &[String]) -> String {
    let is_one = tasks.len() == 1;
    let subject = format!("{} {}", kind.nouns()[usize::from(!is_one)], join(tasks, IDS_SHOWN));
    match (resources, kind) {
        ([], Kind::Plan) => {
            format!("no working days keep the start weekdays, ranges, gaps and weekly limits of {subject}")
        }
        ([], _) if is_one => format!("{subject} is too long for its window"),
        ([], _) => format!("no times keep the windows and lags of {subject}"),
        _ => {
            let together = if is_one { "" } else { " together" };
            format!("there is no time for {subject}{together} on {}", join(resources, IDS_SHOWN))
        }
    }
}

/// Whether a short search proves that there is no schedule.
fn is_infeasible(problem: &Problem, run: &Run) -> Result<bool, SolveError> {
    if run.is_over() {
        return Ok(false);
    }
    match &problem.work {
        Work::Day(day) => {
            let outcome =
                run.first_solution(DayModel::new(problem, day, &[]).model(), Some(WORK_PER_TRIAL))?;
            Ok(outcome.status() == Status::Infeasible)
        }
        Work::Plan(plan) => plan::is_infeasible(problem, plan, run),
    }
}

/// The problem with only these items, which need only these resources. Both lists ascend.
fn part(problem: &Problem, items: &[usize], resources: &[usize]) -> Problem {
    let relieve = |job: &mut Job| job.uses.retain(|used| resources.binary_search(&used.resource).is_ok());
    let work = match &problem.work {
        Work::Day(day) => {
            let mut tasks = Vec::from_iter(items.iter().map(|&item| day.tasks[item].clone()));
            tasks.iter_mut().for_each(|task| relieve(&mut task.job));
            let position = |item| items.binary_search(&item).ok();
            let lags = day
                .lags
                .iter()
                .filter_map(|lag| Some(Lag { from: position(lag.from)?, to: position(lag.to)?, ..*lag }));
            Work::Day(Day { tasks, lags: lags.collect() })
        }
        Work::Plan(plan) => {
            let mut therapies = Vec::from_iter(items.iter().map(|&item| plan.therapies[item].clone()));
            let series = therapies.iter_mut().flat_map(|therapy| &mut therapy.series);
            series.for_each(|(treatment, _)| relieve(&mut treatment.job));
            Work::Plan(Plan { calendar: plan.calendar.clone(), therapies })
        }
    };
    Problem { kind: problem.kind, resources: problem.resources.clone(), work }
}
