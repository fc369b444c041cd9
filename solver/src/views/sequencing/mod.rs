//! A model seen as sequences: tasks on disjunctives, each with a cost for every start.
//!
//! Each disjunctive is a *track*, and a task may use several at fixed offsets from its start. A *job* has plans
//! that say which of its tasks take place. Costs that depend on several tasks are either *series*, which pay for
//! how much their starts differ, or *peaks* and *tethers*, which pay for the latest end and for straying.
//!
//! | Module | Job |
//! |---|---|
//! | [`find`] | recognises the view, however the costs were stated |
//! | [`formulas`] | computes the variables that follow from the starts |
//! | [`resequence`] | ruin and recreate, with the best times for each track |
//! | [`lineup`] | solutions as lists of tasks: annealing, and a beam search that ends in a proof |
//! | [`loads`] | bounds on peaks from the work on each track |
//! | [`pricing`] | bounds and pruning from prices on the time of each track |

mod curve;
mod find;
mod formulas;
mod lineup;
mod loads;
mod pricing;
mod resequence;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use lineup::{BeamSearch, Lineup};
pub(crate) use pricing::{Market, SlotPricing};
pub(crate) use resequence::Resequencer;

use self::curve::Curve;
use self::formulas::{Formula, Probe, Ray};
use crate::base::jagged::Jagged;
use crate::base::variable::{IntVar, Interval};
use crate::model::{MAX_SUM, Model, Values};

/// Beyond any time or offset, and yet safe to add to one.
const FAR: i64 = MAX_SUM;

pub(crate) struct Sequencing {
    tasks: Vec<Task>,
    /// The number of sequences.
    tracks: usize,
    /// By task.
    uses: Jagged<Use>,
    /// By task: its lags and then, if the view can be resequenced, its rivals on all tracks but its own.
    links: Jagged<Link>,
    /// By task.
    lag_counts: Vec<usize>,
    /// The number of tasks whose links hinder resequencing.
    linked: usize,
    can_be_resequenced: bool,
    series: Vec<Series>,
    peaks: Vec<Peak>,
    /// The free variables that tethers hold on to, each with its range.
    anchors: Vec<(IntVar, Range<i64>)>,
    tethers: Vec<Tether>,
    jobs: Vec<Job>,
    /// How much of each quota the plans may use together.
    quotas: Vec<i64>,
    /// Every task lies within it.
    horizon: Range<i64>,
    /// The objective changes in multiples of this.
    grain: i64,
    /// The least that the objective adds to the costs of tasks, plans and peaks, if those are known to be exact.
    floor: Option<i64>,
    /// Each comes after those of its inputs.
    formulas: Vec<Formula>,
}

#[derive(Clone)]
struct Task {
    interval: Interval,
    /// The task of the alternative that it is an option of.
    master: Option<Interval>,
    size: i64,
    /// The one that the [`Resequencer`] keeps it in.
    track: usize,
    /// By start.
    cost: Curve,
    series: Option<usize>,
    /// Without one, it always takes place.
    job: Option<usize>,
}

/// A track is occupied for these times after a start.
#[derive(Clone, Copy, PartialEq)]
struct Use {
    track: usize,
    from: i64,
    until: i64,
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

/// The latest of some times, such as a makespan or the end of a machine's day.
struct Peak {
    /// Tasks in ascending order, each with how long after its start the peak comes at the earliest.
    operands: Vec<(usize, i64)>,
    /// It never falls and has no holes. A peak before its first time counts as that.
    cost: Curve,
    /// The tracks whose tasks are all operands, and which so stay free from an offset before the peak on.
    closes: Vec<Use>,
}

impl Peak {
    /// `None` if the peak is later than the model allows.
    fn cost_at(&self, time: i64) -> Option<i64> {
        self.cost.at(time.max(self.cost.first()))
    }

    fn time_in(&self, starts: &[Option<i64>]) -> i64 {
        let times = self.operands.iter().filter_map(|&(task, offset)| Some(starts[task]? + offset));
        times.max().unwrap_or(-FAR)
    }
}

/// A cost of how far something is after an anchor.
#[derive(Clone, Copy)]
struct Tether {
    anchor: usize,
    end: End,
    pull: Pull,
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    /// Its start. It always takes place.
    Task(usize),
    Anchor(usize),
    Zero,
}

/// A cost of `weight` for each unit before `first` or after `last`.
#[derive(Clone, Copy, Default)]
struct Pull {
    first: i64,
    last: i64,
    weight: i64,
}

impl Pull {
    #[inline]
    fn at(self, time: i64) -> i64 {
        self.weight * (self.first - time).max(time - self.last).max(0)
    }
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
pub(crate) struct Decisions {
    /// By task.
    starts: Vec<Option<i64>>,
    /// By job.
    plans: Vec<Option<usize>>,
    /// By anchor.
    anchors: Vec<i64>,
}

impl Sequencing {
    pub(crate) fn len(&self) -> usize {
        self.tasks.len()
    }

    pub(crate) fn can_be_resequenced(&self) -> bool {
        self.can_be_resequenced
    }

    /// The share of the tasks that cannot be pushed freely, because they are linked to others.
    pub(crate) fn linked_share(&self) -> f64 {
        self.linked as f64 / self.len() as f64
    }

    /// The distances from other tasks that the model forbids.
    #[inline]
    fn lags(&self, task: usize) -> &[Link] {
        &self.links[task][..self.lag_counts[task]]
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

    /// The tasks that belong to no job, and the jobs.
    fn units(&self) -> impl Iterator<Item = Unit> {
        let tasks = (0..self.len()).filter(|&task| self.tasks[task].job.is_none());
        tasks.map(Unit::Task).chain((0..self.jobs.len()).map(Unit::Job))
    }

    /// The least objective that the model can have if tasks, plans and peaks cost at least `cost`.
    fn bound(&self, cost: i64, model: &Model) -> Option<i64> {
        let least = self.floor? + cost;
        Some(least + (model.objective.constant - least).rem_euclid(self.grain))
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
            anchors: self.anchors.iter().map(|&(anchor, _)| values.of(anchor)).collect(),
        }
    }

    /// The values of the model's variables. They may yet break a limit that the view has not seen.
    fn values(&self, Decisions { starts, plans, anchors }: &Decisions, model: &Model) -> Vec<i64> {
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
        for (&(anchor, _), &value) in self.anchors.iter().zip(anchors) {
            probe.assign(anchor, Ray::flat(value));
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
