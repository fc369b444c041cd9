//! Recognises sequences in a model.
//!
//! Each stage takes its share of the constraints, and gives up on anything that the view cannot hold.

mod costs;
mod followers;
mod jobs;
mod lags;
mod peaks;
mod series;
mod tasks;
mod tethers;
mod tracks;

use std::ops::Range;

use hashbrown::HashMap;

use self::tracks::Resource;
use super::formulas::{Formula, target_of};
use super::{Link, Sequencing, Task, Use};
use crate::base::jagged::Jagged;
use crate::base::variable::{Domain, Interval};
use crate::model::{Constraint, Model};

/// Resequencing looks at every start of a task that it places, which does not pay beyond this many.
const MAX_HORIZON: i64 = 1 << 15;

/// How costs that depend on several tasks are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// As series, in a view that can be resequenced.
    Series,
    /// As peaks and tethers.
    Peaks,
}

/// The decisions that a variable's value follows from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    /// When, and whether, one of [`Draft::intervals`] takes place.
    Interval(usize),
    /// A variable that is free, and no time of a task.
    Anchor(usize),
    /// The variable of a peak.
    Peak(usize),
    Both {
        interval: usize,
        anchor: usize,
    },
    Several,
}

/// What both readings build on, and neither changes.
struct Frame {
    horizon: Range<i64>,
    grain: i64,
    /// By track.
    resources: Vec<Resource>,
    /// Those of the Booleans that only choose which of two tasks goes first.
    orders: Vec<Formula>,
    /// The constraints on switches alone.
    logic: Vec<usize>,
    /// The constraints that nothing has taken in yet.
    rest: Vec<usize>,
}

impl Frame {
    fn uses(&self) -> impl Iterator<Item = (usize, Use)> + Clone {
        self.resources.iter().flat_map(|resource| resource.uses.iter().copied())
    }
}

#[derive(Clone)]
struct Draft<'a> {
    model: &'a Model,
    /// Those of the tasks, and then those of their masters.
    intervals: Vec<Interval>,
    numbers: HashMap<Interval, usize>,
    /// By the variable that an interval shares with its parts: the whole interval.
    wholes: HashMap<usize, Interval>,
    /// By interval: the tasks that can stand for it.
    options: Vec<Vec<usize>>,
    tasks: Vec<Task>,
    /// By task.
    masters: Vec<Option<usize>>,
    /// By constraint: its variables, once each.
    variables: Vec<Vec<usize>>,
    /// By variable, once it is known.
    sources: Vec<Option<Source>>,
    /// By variable: whether it is a Boolean that plans decide.
    is_switch: Vec<bool>,
    /// By variable: its coefficient in the objective.
    weights: Vec<i64>,
    /// Each with its task.
    links: Vec<(usize, Link)>,
    peaks: Vec<peaks::Outline>,
    formulas: Vec<(Formula, Source)>,
    /// Whether the costs of tasks and plans are the least that the model allows.
    is_exact: bool,
}

impl Sequencing {
    /// `None` if the model has anything that the view has not.
    pub(crate) fn find(model: &Model) -> Option<Self> {
        let is_foreign = |constraint: &Constraint| {
            matches!(constraint, Constraint::Cumulative { .. } | Constraint::Packing(_) | Constraint::Path(_))
        };
        (!model.constraints.iter().any(is_foreign)).then_some(())?;
        let grain = model.objective.terms.iter().map(|&(weight, _)| weight.abs()).reduce(gcd)?;
        let mut draft = Draft::new(model)?;
        let first = draft.tasks.iter().map(|task| model.min_of(task.interval.start)).min()?;
        let last = draft.tasks.iter().map(|task| model.max_of(task.interval.end)).max()?;
        let resources = draft.find_resources()?;

        let (orders, is_order) = draft.find_orders();
        draft.find_switches();
        let (mut logic, mut rest) = (Vec::new(), Vec::new());
        for (at, constraint) in model.constraints.iter().enumerate().filter(|&(at, _)| !is_order[at]) {
            match constraint {
                Constraint::Disjunctive(_) => {}
                Constraint::Alternative { .. } => logic.push(at),
                _ if draft.variables[at].iter().all(|&variable| draft.is_switch[variable]) => logic.push(at),
                _ if draft.add_lag(constraint).is_some() => {}
                _ => rest.push(at),
            }
        }

        let frame = Frame { horizon: first..last, grain, resources, orders, logic, rest };
        let is_whole = |(task, own): (usize, Use)| (own.from, own.until) == (0, draft.tasks[task].size);
        let may_be_series = last - first <= MAX_HORIZON && frame.uses().all(is_whole);
        let as_series = may_be_series.then(|| Self::read(draft.clone(), &frame, Reading::Series));
        as_series.flatten().or_else(|| Self::read(draft, &frame, Reading::Peaks))
    }

    fn read(mut draft: Draft<'_>, frame: &Frame, reading: Reading) -> Option<Self> {
        let Frame { horizon, grain, resources, orders, logic, rest } = frame;
        draft.order_followers(rest, reading)?;
        let (series, (anchors, tethers)) = match reading {
            Reading::Series => (draft.find_series(horizon.clone())?, Default::default()),
            Reading::Peaks => (Vec::new(), draft.find_tethers()?),
        };
        let absence_costs = draft.trace_costs()?;
        let peaks = draft.trace_peaks(resources)?;
        draft.cut_holes(resources)?;
        let (jobs, quotas) = draft.find_jobs(logic, &absence_costs)?;

        let (count, can_be_resequenced) = (draft.tasks.len(), reading == Reading::Series);
        let mut lag_counts = vec![0; count];
        draft.links.iter().for_each(|&(task, _)| lag_counts[task] += 1);
        let tracks = if can_be_resequenced { draft.choose_tracks(resources)? } else { resources.len() };
        let links = Jagged::new(count, draft.links.iter().copied());
        let is_shared = |(_, own): &(usize, Use)| resources[own.track].uses.len() > 1;
        Some(Self {
            floor: draft.floor(),
            uses: Jagged::new(count, frame.uses().filter(is_shared)),
            linked: (0..count).filter(|&task| can_be_resequenced && !links[task].is_empty()).count(),
            formulas: draft
                .formulas
                .into_iter()
                .map(|(formula, _)| formula)
                .chain(orders.iter().cloned())
                .collect(),
            tasks: draft.tasks,
            horizon: horizon.clone(),
            grain: *grain,
            links,
            lag_counts,
            can_be_resequenced,
            tracks,
            series,
            peaks,
            anchors,
            tethers,
            jobs,
            quotas,
        })
    }
}

impl<'a> Draft<'a> {
    fn new(model: &'a Model) -> Option<Self> {
        let distinct = |constraint: &Constraint| {
            let mut variables = constraint.variables();
            variables.sort_unstable();
            variables.dedup();
            variables
        };
        let mut weights = vec![0; model.domains.len()];
        model.objective.terms.iter().for_each(|&(weight, x)| weights[x.variable()] += weight);
        let mut draft = Self {
            model,
            intervals: Vec::new(),
            numbers: HashMap::new(),
            wholes: HashMap::new(),
            options: Vec::new(),
            tasks: Vec::new(),
            masters: Vec::new(),
            variables: model.constraints.iter().map(distinct).collect(),
            sources: vec![None; model.domains.len()],
            is_switch: Vec::new(),
            weights,
            links: Vec::new(),
            peaks: Vec::new(),
            formulas: Vec::new(),
            is_exact: true,
        };
        draft.find_tasks()?;
        draft.is_exact = !draft.has_idle_size_that_matters();
        Some(draft)
    }

    /// The presences, and the Booleans that meet nothing but other Booleans.
    fn find_switches(&mut self) {
        let is_bit = |(domain, source): (&Domain, &Option<Source>)| {
            (domain.min, domain.max) == (0, 1) && source.is_none() && !domain.is_optional()
        };
        let mut is_boolean: Vec<bool> = self.model.domains.iter().zip(&self.sources).map(is_bit).collect();
        let presences = self.intervals.iter().map(|interval| interval.presence.0.variable());
        presences.clone().for_each(|presence| is_boolean[presence] = true);

        self.is_switch = is_boolean.clone();
        for (constraint, variables) in self.model.constraints.iter().zip(&self.variables) {
            if target_of(constraint).is_some() || variables.iter().any(|&variable| !is_boolean[variable]) {
                variables.iter().for_each(|&variable| self.is_switch[variable] = false);
            }
        }
        presences.for_each(|presence| self.is_switch[presence] = presence != 0);
        for variable in (0..self.sources.len()).filter(|&variable| self.is_switch[variable]) {
            self.sources[variable].get_or_insert(Source::Several);
        }
    }

    /// Whether what the variable costs is part of the costs of tasks, plans and peaks.
    fn is_accounted_for(&self, variable: usize) -> bool {
        self.is_switch[variable]
            || matches!(self.sources[variable], Some(Source::Interval(_) | Source::Peak(_)))
    }

    fn floor(&self) -> Option<i64> {
        let mut rest = self.model.objective.clone();
        rest.terms.retain(|(_, x)| !self.is_accounted_for(x.variable()));
        self.is_exact.then(|| self.model.range_of(&rest).0)
    }
}

fn is_present(interval: &Interval) -> bool {
    interval.presence.0.as_constant() == Some(1)
}

fn is_absent(interval: &Interval) -> bool {
    interval.presence.0.as_constant() == Some(0)
}

fn is_fixed(interval: &Interval) -> bool {
    is_present(interval) && interval.start.as_constant().and(interval.end.as_constant()).is_some()
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
