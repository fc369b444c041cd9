//! Tasks, their order, and the machines or resources that they need.

use std::collections::BTreeSet;
use std::fmt;

use super::Format;
use crate::wording::count;

/// Tasks to be finished as early as possible.
///
/// A shop's tasks run on machines, and a project's draw on resources. Every problem has a schedule:
/// a file that could have none is refused when it is read.
///
/// It displays as a phrase, such as `a job shop of 6 jobs (36 tasks) on 6 machines`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(super) format: Format,
    pub(super) tasks: Vec<Task>,
    pub(super) capacities: Vec<i64>,
}

/// An operation of a shop, or an activity of a project. Once started, it runs to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Task {
    /// The ways to run it: at least one, and no two on the same machine.
    pub modes: Vec<Mode>,
    /// How much of each resource it holds while it runs.
    pub demands: Vec<i64>,
    /// The tasks that cannot start until it has ended.
    pub successors: Vec<usize>,
}

/// One way to run a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// The machine, by its number in the file. A project has none.
    pub machine: Option<usize>,
    /// How long the task takes. If that is zero, it occupies nothing.
    pub duration: i64,
}

impl Problem {
    /// The tasks, in the order of the file.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// How much there is of each resource, at any time.
    pub fn capacities(&self) -> &[i64] {
        &self.capacities
    }

    /// The machines that some task can run on.
    pub fn machines(&self) -> BTreeSet<usize> {
        self.tasks.iter().flat_map(|task| &task.modes).filter_map(|mode| mode.machine).collect()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tasks = count(self.tasks.len(), "task");
        let shop = match self.format {
            Format::JobShop => "job shop",
            Format::FlexibleJobShop => "flexible job shop",
            Format::Psplib => {
                return write!(f, "a project of {tasks} with {}", count(self.capacities.len(), "resource"));
            }
        };
        let jobs = count(self.tasks.iter().filter(|task| task.successors.is_empty()).count(), "job");
        write!(f, "a {shop} of {jobs} ({tasks}) on {}", count(self.machines().len(), "machine"))
    }
}

impl Task {
    /// How long it takes on `machine`, if it can run there.
    pub fn duration_on(&self, machine: Option<usize>) -> Option<i64> {
        self.modes.iter().find(|mode| mode.machine == machine).map(|mode| mode.duration)
    }

    pub(super) fn shortest(&self) -> i64 {
        self.modes.iter().map(|mode| mode.duration).min().unwrap_or(0)
    }

    pub(super) fn longest(&self) -> i64 {
        self.modes.iter().map(|mode| mode.duration).max().unwrap_or(0)
    }
}
