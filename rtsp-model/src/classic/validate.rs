//! What makes a list of tasks a problem: it has a schedule, and its times fit the engine.

use fractio_solver::MAX_VALUE;

use super::{Format, Problem, Task};
use crate::InputError;
use crate::input::limits::Limit;

/// The largest sum of all durations.
pub(super) const MAX_TIME: i64 = MAX_VALUE;

/// The largest demand or capacity.
pub(super) const MAX_AMOUNT: i64 = 1_000_000_000;

const SPLIT: &str = "split the problem, or check that this is the right file";

// Readers count against these as they go.
pub(super) const TASKS: Limit = Limit::overall(200_000, "tasks", SPLIT);
pub(super) const MODES: Limit = Limit::overall(1_000_000, "pairs of a task and a machine", SPLIT);
pub(super) const SUCCESSORS: Limit = Limit::overall(1_000_000, "successors", SPLIT);
pub(super) const RESOURCES: Limit = Limit::overall(1_000, "resources", SPLIT);
pub(super) const REQUESTS: Limit = Limit::overall(1_000_000, "pairs of a task and a resource", SPLIT);

/// How many jobs of a cycle a message lists.
const CYCLE_SHOWN: usize = 20;

/// An error that a reader has yet to place in its file.
///
/// Only projects can have cycles and demands, so those messages number jobs from 1, as PSPLIB does.
pub(super) struct Flaw {
    pub(super) task: usize,
    pub(super) part: Part,
    pub(super) error: InputError,
}

/// The part of a task that is at fault.
pub(super) enum Part {
    Needs,
    Successors,
}

impl Problem {
    /// Readers see to it that each number is in its own range. This checks how they fit together.
    pub(super) fn new(format: Format, tasks: Vec<Task>, capacities: Vec<i64>) -> Result<Self, Flaw> {
        check_total_duration(&tasks)?;
        check_demands(&tasks, &capacities)?;
        check_order(&tasks)?;
        Ok(Self { format, tasks, capacities })
    }
}

fn check_total_duration(tasks: &[Task]) -> Result<(), Flaw> {
    let mut total = 0;
    for (task, duration) in tasks.iter().map(Task::longest).enumerate() {
        total += duration;
        if total > MAX_TIME {
            let cause = format!("the duration {duration} takes the sum of all durations above {MAX_TIME}");
            let error = InputError::new(cause, "use a coarser unit of time");
            return Err(Flaw { task, part: Part::Needs, error });
        }
    }
    Ok(())
}

fn check_demands(tasks: &[Task], capacities: &[i64]) -> Result<(), Flaw> {
    for (index, task) in tasks.iter().enumerate().filter(|(_, task)| task.longest() > 0) {
        let mut amounts = (1..).zip(task.demands.iter().zip(capacities));
        if let Some((resource, (demand, capacity))) =
            amounts.find(|(_, (demand, capacity))| demand > capacity)
        {
            let job = index + 1;
            let error = InputError::new(
                format!(
                    "job {job} can never run: it needs {demand} of resource {resource}, which has {capacity}"
                ),
                format!("lower the request, or raise the resource's availability to {demand}"),
            );
            return Err(Flaw { task: index, part: Part::Needs, error });
        }
    }
    Ok(())
}

fn check_order(tasks: &[Task]) -> Result<(), Flaw> {
    let Some(cycle) = find_cycle(tasks) else { return Ok(()) };
    let mut jobs: Vec<_> = cycle.iter().chain(&cycle[..1]).map(|task| (task + 1).to_string()).collect();
    if cycle.len() > CYCLE_SHOWN {
        jobs.splice(CYCLE_SHOWN / 2..=cycle.len() - CYCLE_SHOWN / 2, ["...".to_owned()]);
    }
    let task = cycle[cycle.len() - 1];
    let error = InputError::new(
        format!("the successors form a cycle: {}", jobs.join(" -> ")),
        format!("take {} off the successors of job {}, or break the cycle elsewhere", jobs[0], task + 1),
    );
    Err(Flaw { task, part: Part::Successors, error })
}

/// A depth-first search with a stack of its own, since a chain of tasks can be very long.
fn find_cycle(tasks: &[Task]) -> Option<Vec<usize>> {
    #[derive(Clone, Copy)]
    enum Visit {
        NotYet,
        AtDepth(usize),
        Done,
    }

    let mut visits = vec![Visit::NotYet; tasks.len()];
    let mut path: Vec<(usize, std::slice::Iter<usize>)> = Vec::new();
    let mut roots = 0..tasks.len();
    loop {
        let next = match path.last_mut() {
            Some((_, successors)) => successors.next().copied(),
            None => Some(roots.next()?),
        };
        match next.map(|task| (task, visits[task])) {
            Some((task, Visit::NotYet)) => {
                visits[task] = Visit::AtDepth(path.len());
                path.push((task, tasks[task].successors.iter()));
            }
            Some((_, Visit::AtDepth(depth))) => {
                return Some(path[depth..].iter().map(|step| step.0).collect());
            }
            Some((_, Visit::Done)) => {}
            None => visits[path.pop()?.0] = Visit::Done,
        }
    }
}
