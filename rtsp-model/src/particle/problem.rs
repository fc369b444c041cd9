//! A validated problem of any of the five kinds.

use std::fmt;
use std::ops::Range;

use super::department::{Job, NEVER, Resource, Role, Shift};
use super::therapy::{Plan, Therapy};
use crate::wording::{count, name_all};

/// The id of a beam day's beam.
pub(super) const BEAM: &str = "beam";

/// Which of the five problems it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A beam day that is to end as early as it can.
    Makespan,
    /// A beam day on which jobs have prizes and windows, and may be skipped. Its objective is maximised.
    Prize,
    /// The rest of a disrupted day.
    Repair,
    /// Activities with lags, at any resolution of time.
    Activities,
    /// The days and times of whole therapies.
    Plan,
}

impl Kind {
    /// What one and several of its items are called.
    pub(crate) fn nouns(self) -> [&'static str; 2] {
        match self {
            Self::Makespan | Self::Prize => ["job", "jobs"],
            Self::Repair => ["task", "tasks"],
            Self::Activities => ["activity", "activities"],
            Self::Plan => ["therapy", "therapies"],
        }
    }
}

/// A department and its work. It displays as a phrase, such as `40 jobs in 3 rooms`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(super) kind: Kind,
    pub(crate) resources: Vec<Resource>,
    pub(super) work: Work,
}

/// Its tasks or its therapies are a problem's *items*.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Work {
    Day(Day),
    Plan(Plan),
}

/// Work on one line of time, which is that of every kind but the plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Day {
    pub(super) tasks: Vec<Task>,
    pub(super) lags: Vec<Lag>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub(super) id: String,
    pub(super) job: Job,
    /// It lies wholly within one of these, of which there is at least one.
    pub(super) windows: Vec<Range<i64>>,
    /// Only when collecting prizes.
    pub(super) prize: i64,
    /// The start that it had before a disruption.
    pub(super) planned: i64,
}

/// Limits on the time from the end of one task to the start of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lag {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) min: i64,
    pub(super) max: Option<i64>,
}

impl Task {
    pub(super) fn new(id: String, job: Job, window: Range<i64>) -> Self {
        Self { id, job, windows: vec![window], prize: 0, planned: 0 }
    }
}

impl Problem {
    /// A day on which the beam, which is the first resource, and the `rooms` after it are always open.
    pub(super) fn beam_day(kind: Kind, rooms: impl IntoIterator<Item = String>, tasks: Vec<Task>) -> Self {
        let always = |id, role| Resource::new(id, role, Shift::throughout(0..NEVER));
        let mut resources = vec![always(BEAM.to_owned(), Role::Beam)];
        resources.extend(rooms.into_iter().map(|room| always(room, Role::Room)));
        Self { kind, resources, work: Work::Day(Day { tasks, lags: Vec::new() }) }
    }

    /// Which of the five problems it is.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The ids of its jobs, tasks, activities or therapies, in the order of the file.
    pub fn ids(&self) -> Vec<&str> {
        match &self.work {
            Work::Day(day) => day.tasks.iter().map(|task| task.id.as_str()).collect(),
            Work::Plan(plan) => plan.therapies.iter().map(|therapy| therapy.id.as_str()).collect(),
        }
    }

    /// What is allowed but probably not meant, in a sentence each.
    pub fn warnings(&self) -> Vec<String> {
        let (Work::Day(day), Kind::Prize) = (&self.work, self.kind) else { return Vec::new() };
        let is_too_long =
            |task: &&Task| task.windows.iter().all(|window| window.end - window.start < task.job.duration);
        let ids = Vec::from_iter(day.tasks.iter().filter(is_too_long).map(|task| &task.id));
        let fault = match ids.len() {
            0 => return Vec::new(),
            1 => "is longer than each of its windows, so it is",
            _ => "are longer than each of their windows, so they are",
        };
        vec![format!("{} {fault} always skipped", name_all("job", &ids))]
    }

    /// For each task or treatment, how much a model states about it: its windows, its uses and their closed periods.
    pub(super) fn details(&self) -> Vec<usize> {
        let closed = Vec::from_iter(self.resources.iter().map(|resource| {
            let shifts = resource.exceptions.values().flatten().chain([&resource.usual]);
            shifts.map(|shift| shift.closed.len()).max().unwrap_or(0)
        }));
        let of_job = |job: &Job| job.uses.iter().map(|used| 1 + closed[used.resource]).sum::<usize>();
        match &self.work {
            Work::Day(day) => day.tasks.iter().map(|task| task.windows.len() + of_job(&task.job)).collect(),
            Work::Plan(plan) => {
                plan.therapies.iter().flat_map(Therapy::treatments).map(|own| 1 + of_job(&own.job)).collect()
            }
        }
    }

    /// The one job of a task, or a job for each treatment of a therapy.
    pub(crate) fn jobs(&self, item: usize) -> Vec<&Job> {
        match &self.work {
            Work::Day(day) => vec![&day.tasks[item].job],
            Work::Plan(plan) => plan.therapies[item].treatments().map(|treatment| &treatment.job).collect(),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (items, resources) = (self.ids().len(), self.resources.len());
        write!(f, "{items} {} ", self.kind.nouns()[usize::from(items != 1)])?;
        match (&self.work, self.kind) {
            (Work::Plan(plan), _) => {
                let treatments = count(plan.treatments(), "treatment");
                write!(f, "({treatments}) within {}", count(plan.calendar.days as usize, "day"))
            }
            (_, Kind::Repair) => f.write_str("of a disrupted day"),
            (_, Kind::Activities) => write!(f, "on {}", count(resources, "resource")),
            _ => write!(f, "in {}", count(resources - 1, "room")),
        }
    }
}
