//! Solutions as lists of tasks, in which each starts as soon as those before it allow.
//!
//! All that a list passes on to its next task is a *row*: the time from which each track is free, and the height of
//! each peak. So a change is valued by working forwards only until the row is what it was, and two partial lists
//! of the same tasks are compared by their rows alone.
//!
//! | Module | Job |
//! |---|---|
//! | [`form`] | which items share a list, and in what order |
//! | [`lists`], [`moves`] | lists with any costs, lags and choices, and the changes that are tried on them |
//! | [`weave`] | a larger change, for chains of tasks |
//! | [`dispatch`] | a first list |
//! | [`relay`] | a list for a makespan, in which a change costs the same however long the list is |
//! | [`jostle`] | the same items without a list, for costs that jump from start to start |
//! | [`beam`] | all lists at once, guided and bounded by prices |

mod beam;
mod dispatch;
mod form;
mod jostle;
mod lists;
mod moves;
mod relay;
#[cfg(test)]
mod tests;
mod weave;

use std::sync::Arc;

pub(crate) use self::beam::BeamSearch;
use self::form::{choose_keys, form_chains, form_lines, has_cycle};
use self::jostle::Jostle;
use self::lists::Lists;
use self::relay::Relay;
use super::curve::Curve;
use super::{Decisions, FAR, Sequencing, Unit};
use crate::base::jagged::Jagged;
use crate::model::{Model, Solution, Values};
use crate::strategy::annealing::{Annealer, Terrain};
use crate::strategy::{Random, Strategy};

/// With these limits on any cost and on the number of tasks, [`lists::MISSING`] outweighs and does not overflow.
const MAX_COST: i64 = 1 << 32;
const MAX_TASKS: usize = 1 << 18;

/// Costs are jagged if they fall, and the mean task has more pieces than this.
const JAGGED: usize = 16;

pub(crate) struct Lineup {
    view: Arc<Sequencing>,
    items: Vec<Item>,
    modes: Vec<Mode>,
    /// By mode.
    claims: Jagged<Claim>,
    lines: Vec<Line>,
    /// Whether every solution is matched or beaten by the list of its tasks in the order of their keys.
    is_ordered: bool,
    /// Whether precedences tie the items into several chains.
    has_chains: bool,
    /// Whether costs jump from one start to the next.
    is_jagged: bool,
    can_be_swept: bool,
}

/// A task, or a job that needs at most one of its tasks.
struct Item {
    job: Option<usize>,
    modes: std::ops::Range<usize>,
    /// The cheapest plan without a task, and its cost.
    absence: Option<(usize, i64)>,
    line: usize,
    /// The first of the items that precedences tie it to.
    chain: usize,
}

/// One way for an item to take place.
#[derive(Clone, Copy)]
struct Mode {
    item: usize,
    task: usize,
    plan: usize,
    /// That of the plan.
    cost: i64,
    /// Tasks are ordered by the time this long after their starts.
    key: i64,
    /// The key of the next task is at least this long after the start.
    next_key: i64,
}

/// A task waits until a slot of the row is at most `from` after its start, and raises it to `until` after.
#[derive(Clone, Copy)]
struct Claim {
    slot: usize,
    from: i64,
    until: i64,
}

/// Items that tracks, lags or peaks tie together. Each line has a list of its own.
#[derive(Default)]
struct Line {
    items: Vec<usize>,
    /// By slot: the track, unless the slot only serves a peak.
    slots: Vec<Option<usize>>,
    gauges: Vec<Gauge>,
    has_lags: bool,
}

/// A peak is `tail` after the time in a slot.
#[derive(Clone, Copy)]
struct Gauge {
    peak: usize,
    slot: usize,
    tail: i64,
}

impl Lineup {
    /// `None` if the view has anything that lists cannot hold.
    pub(crate) fn of(view: &Arc<Sequencing>) -> Option<Self> {
        let extent = view.extent();
        let reach = |range: &std::ops::Range<i64>| range.start.abs().max(range.end.abs());
        let span = view.anchors.iter().map(|(_, range)| reach(range)).fold(reach(&extent), i64::max);
        let is_modest = view.len() <= MAX_TASKS
            && view.dearest() <= MAX_COST
            && view.tethers.iter().all(|tether| tether.pull.weight.saturating_mul(span) <= MAX_COST);
        (is_modest && view.series.is_empty() && view.quotas.is_empty() && !has_cycle(view)).then_some(())?;

        let (mut items, mut modes) = (Vec::new(), Vec::new());
        for unit in view.units() {
            let (first, job) = (modes.len(), if let Unit::Job(job) = unit { Some(job) } else { None });
            let mode = |task, plan, cost| Mode { item: items.len(), task, plan, cost, key: 0, next_key: 0 };
            let mut absence: Option<(usize, i64)> = None;
            modes.extend(job.is_none().then(|| mode(view.tasks_of(&unit)[0], 0, 0)));
            for (at, plan) in job.iter().flat_map(|&job| view.jobs[job].plans.iter().enumerate()) {
                match plan.tasks[..] {
                    [] => absence = absence.filter(|&(_, cost)| cost <= plan.cost).or(Some((at, plan.cost))),
                    [task] => modes.push(mode(task, at, plan.cost)),
                    _ => return None,
                }
            }
            items.push(Item { job, modes: first..modes.len(), absence, line: 0, chain: 0 });
        }
        (!modes.is_empty()).then_some(())?;
        let (lines, claims) = form_lines(view, &mut items, &modes);
        let has_chains = form_chains(view, &mut items, &modes);
        let is_ordered = choose_keys(view, &mut modes);
        let curves = view.tasks.iter().map(|task| &task.cost).filter(|curve| !curve.is_regular());
        let is_jagged = curves.map(|curve| curve.pieces().len()).sum::<usize>() > JAGGED * view.len();
        let lineup = Self {
            view: Arc::clone(view),
            items,
            modes,
            claims,
            lines,
            is_ordered,
            is_jagged,
            has_chains,
            can_be_swept: false,
        };
        Some(Self { can_be_swept: BeamSearch::suits(&lineup), ..lineup })
    }

    pub(crate) fn view(&self) -> &Sequencing {
        &self.view
    }

    pub(crate) fn is_jagged(&self) -> bool {
        self.is_jagged
    }

    /// Whether a [`BeamSearch`] can be run, given prices.
    pub(crate) fn can_be_swept(&self) -> bool {
        self.can_be_swept
    }

    /// The number of items.
    fn len(&self) -> usize {
        self.items.len()
    }

    /// Annealing, on the fastest form of lists that suits.
    pub(crate) fn annealer(self: &Arc<Self>, random: Random) -> Box<dyn Strategy> {
        let lineup = || Arc::clone(self);
        if let Some(relay) = Relay::<8>::new(lineup()) {
            Box::new(Annealer::new(lineup(), relay, random))
        } else if let Some(relay) = Relay::<32>::new(lineup()) {
            Box::new(Annealer::new(lineup(), relay, random))
        } else if let Some(jostle) = Jostle::new(lineup()) {
            Box::new(Annealer::new(lineup(), jostle, random))
        } else {
            Box::new(Annealer::new(lineup(), Lists::new(lineup()), random))
        }
    }

    fn curve(&self, mode: usize) -> &Curve {
        &self.view.tasks[self.modes[mode].task].cost
    }

    /// The earliest start that the row allows.
    #[inline]
    fn earliest(&self, mode: usize, row: &[i64]) -> i64 {
        self.claims[mode].iter().fold(-FAR, |start, claim| start.max(row[claim.slot] - claim.from))
    }

    #[inline]
    fn occupy(&self, mode: usize, start: i64, row: &mut [i64]) {
        self.claims[mode].iter().for_each(|claim| row[claim.slot] = row[claim.slot].max(start + claim.until));
    }

    /// `None` if an item that must take place is not among the `placed` modes and their starts.
    fn decisions(&self, placed: impl Iterator<Item = (usize, i64)>) -> Option<Decisions> {
        let (mut starts, mut plans) = (vec![None; self.view.len()], vec![None; self.view.jobs.len()]);
        let mut chosen: Vec<Option<usize>> =
            self.items.iter().map(|item| item.absence.map(|own| own.0)).collect();
        for (mode, start) in placed {
            let Mode { item, task, plan, .. } = self.modes[mode];
            (starts[task], chosen[item]) = (Some(start), Some(plan));
        }
        for (item, plan) in self.items.iter().zip(chosen) {
            let plan = plan?;
            item.job.into_iter().for_each(|job| plans[job] = Some(plan));
        }
        Some(Decisions { starts, plans, anchors: Vec::new() })
    }

    /// The modes of a solution with their starts, in the order of their keys.
    fn list_of(&self, Decisions { starts, plans, .. }: &Decisions) -> Vec<(usize, i64)> {
        let is_chosen =
            |mode: &Mode| self.items[mode.item].job.is_none_or(|job| plans[job] == Some(mode.plan));
        let chosen = self.modes.iter().enumerate().filter(|(_, mode)| is_chosen(mode));
        let mut list: Vec<_> = chosen.filter_map(|(at, mode)| Some((at, starts[mode.task]?))).collect();
        list.sort_by_key(|&(mode, start)| start + self.modes[mode].key);
        list
    }
}

impl Terrain for Lineup {
    type Plan = Decisions;

    fn size(&self) -> usize {
        self.len()
    }

    fn plan(&self, solution: &Solution) -> Decisions {
        self.view.decisions(Values(&solution.values))
    }

    fn values(&self, plan: &Decisions, model: &Model) -> Vec<i64> {
        self.view.values(plan, model)
    }

    fn bound(&self, model: &Model) -> Option<i64> {
        self.view.load_bound(model)
    }
}
