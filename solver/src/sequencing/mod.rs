//! A model seen as sequences: tasks on disjunctives, each with a cost for every start.
//!
//! Tasks may also belong to a *series*, which pays for how much their starts differ, and to a *job*, whose
//! plans say which of them take place. In such a model a task can be put into a sequence in the best
//! possible way, with its neighbours pushed aside, in a few microseconds. The [`Resequencer`] is built
//! on that step, and [`SlotPricing`] bounds what it can reach.
//!
//! | Module | Job |
//! |---|---|
//! | [`find`] | recognises the view, however the costs were stated |
//! | [`formulas`] | computes the variables that follow from the starts |
//! | [`layout`] | a partial solution, its cost, and undoing changes |
//! | [`timing`] | the best times for one sequence, with or without one more task |
//! | [`ruin`], [`refill`] | take tasks, jobs and series out, and put them back |

mod bound;
mod curve;
mod find;
mod formulas;
mod layout;
mod refill;
mod ruin;
mod search;
#[cfg(test)]
mod tests;
mod timing;

use std::ops::Range;

pub(crate) use bound::SlotPricing;
pub(crate) use search::Resequencer;

use self::curve::Curve;
use self::formulas::{Formula, Probe, Ray};
use crate::jagged::Jagged;
use crate::model::{Model, Values};
use crate::variable::{IntVar, Interval};

pub(crate) struct Sequencing {
    tasks: Vec<Task>,
    /// The number of sequences.
    tracks: usize,
    /// By task.
    links: Jagged<Link>,
    /// The number of tasks that have any.
    linked: usize,
    series: Vec<Series>,
    jobs: Vec<Job>,
    /// How much of each quota the plans may use together.
    quotas: Vec<i64>,
    /// Every task lies within it.
    horizon: Range<i64>,
    /// The objective changes in multiples of this.
    grain: i64,
    /// The least that the objective adds to the costs of tasks and plans, if those are known to be exact.
    floor: Option<i64>,
    /// Each comes after those of its inputs.
    formulas: Vec<Formula>,
}

struct Task {
    interval: Interval,
    /// The task of the alternative that it is an option of.
    master: Option<Interval>,
    size: i64,
    track: usize,
    /// By start.
    cost: Curve,
    series: Option<usize>,
    /// Without one, it always takes place.
    job: Option<usize>,
}

/// A task cannot start `from` or more, and less than `until`, after the `other` does.
#[derive(Clone, Copy)]
struct Link {
    other: usize,
    from: i64,
    until: i64,
}

/// Tasks that pay for not starting at the same time.
struct Series {
    tasks: Vec<usize>,
    /// Further starts that count and cannot move, ascending.
    fixed: Vec<i64>,
    weight: i64,
    measure: Measure,
}

#[derive(Clone, Copy)]
enum Measure {
    /// The latest start less the earliest.
    Spread,
    /// The sum of the distances from `anchor`, for which the median is best.
    Deviation { anchor: IntVar },
}

/// Optional tasks whose presences depend on each other.
struct Job {
    tasks: Vec<usize>,
    /// The Booleans that a plan decides.
    switches: Vec<usize>,
    plans: Vec<Plan>,
    /// No plan costs less, with its tasks.
    least: i64,
}

/// One way to decide a job.
struct Plan {
    /// Those that take place.
    tasks: Vec<usize>,
    /// Apart from those tasks.
    cost: i64,
    /// The sum of their sizes.
    load: i64,
    /// Quotas with their amounts.
    usage: Vec<(usize, i64)>,
    /// By switch.
    values: Vec<i64>,
}

/// What is taken out and put back as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    Task(usize),
    Series(usize),
    Job(usize),
}

/// A solution, or part of one.
#[derive(Clone, Debug, Default, PartialEq)]
struct Decisions {
    /// By task.
    starts: Vec<Option<i64>>,
    /// By job.
    plans: Vec<Option<usize>>,
}

impl Sequencing {
    pub(crate) fn len(&self) -> usize {
        self.tasks.len()
    }

    /// The share of the tasks that cannot be pushed freely, because they are linked to others.
    pub(crate) fn linked_share(&self) -> f64 {
        self.linked as f64 / self.len() as f64
    }

    /// The largest unit that holds `task`.
    fn unit_of(&self, task: usize) -> Unit {
        let Task { series, job, .. } = self.tasks[task];
        series.map(Unit::Series).or(job.map(Unit::Job)).unwrap_or(Unit::Task(task))
    }

    /// Of a job, the tasks of all its plans.
    fn tasks_of<'a>(&'a self, unit: &'a Unit) -> &'a [usize] {
        match unit {
            Unit::Task(task) => std::slice::from_ref(task),
            Unit::Series(series) => &self.series[*series].tasks,
            Unit::Job(job) => &self.jobs[*job].tasks,
        }
    }

    /// What `unit` costs at least.
    fn least(&self, unit: Unit) -> i64 {
        match unit {
            Unit::Job(job) => self.jobs[job].least,
            _ => self.tasks_of(&unit).iter().map(|&task| self.tasks[task].cost.least()).sum(),
        }
    }

    /// What a solution of the model has decided.
    fn decisions(&self, values: Values<'_>) -> Decisions {
        let start = |Task { interval, .. }: &Task| {
            values.holds(interval.presence.into()).then(|| values.of(interval.start))
        };
        let plan = |job: &Job| {
            let switches = job.switches.iter().map(|&switch| &values.0[switch]);
            job.plans.iter().position(|plan| switches.clone().eq(&plan.values))
        };
        Decisions {
            starts: self.tasks.iter().map(start).collect(),
            plans: self.jobs.iter().map(plan).collect(),
        }
    }

    /// The values of the model's variables. They may yet break a limit that the view has not seen.
    fn values(&self, Decisions { starts, plans }: &Decisions, model: &Model) -> Vec<i64> {
        let mut probe = Probe::new(model);
        for (job, plan) in self.jobs.iter().zip(plans) {
            let values = plan.iter().flat_map(|&plan| &job.plans[plan].values);
            for (&switch, &value) in job.switches.iter().zip(values) {
                probe.assign(IntVar::new(switch), Ray::flat(value));
            }
        }
        for (task, start) in self.tasks.iter().zip(starts) {
            start.iter().for_each(|&start| _ = probe.place(task, Ray::flat(start)));
        }
        for series in &self.series {
            if let Measure::Deviation { anchor } = series.measure {
                let own = series.tasks.iter().filter_map(|&task| starts[task]);
                let mut all: Vec<i64> = own.chain(series.fixed.iter().copied()).collect();
                let middle = all.len() / 2;
                probe.assign(anchor, Ray::flat(*all.select_nth_unstable(middle).1));
            }
        }
        self.formulas.iter().for_each(|formula| _ = probe.derive(formula));
        probe.into_values()
    }
}
