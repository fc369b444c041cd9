//! Recognises sequences in a model.
//!
//! Each stage takes its share of the constraints, and gives up on anything that the view cannot hold.

mod costs;
mod followers;
mod jobs;
mod lags;
mod peaks;
mod series;
mod tethers;
mod tracks;

use hashbrown::{HashMap, HashSet};

use super::curve::Curve;
use super::formulas::{Formula, target_of};
use super::{Link, Sequencing, Task, Use};
use crate::base::jagged::Jagged;
use crate::model::{Constraint, Model};
use crate::base::variable::{Domain, IntVar, Interval, Literal};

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

struct Draft<'a> {
    model: &'a Model,
    /// Those of the tasks, and then those of their masters.
    intervals: Vec<Interval>,
    numbers: HashMap<Interval, usize>,
    /// By [`identity`]: the interval that all others with it are parts of.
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
        [Reading::Series, Reading::Peaks].into_iter().find_map(|reading| Self::read(model, reading))
    }

    fn read(model: &Model, reading: Reading) -> Option<Self> {
        let grain = model.objective.terms.iter().map(|&(weight, _)| weight.abs()).reduce(gcd)?;
        let mut draft = Draft::new(model)?;
        let first = draft.tasks.iter().map(|task| model.min_of(task.interval.start)).min()?;
        let last = draft.tasks.iter().map(|task| model.max_of(task.interval.end)).max()?;
        let resources = draft.find_resources()?;
        let can_be_resequenced = reading == Reading::Series;
        let is_whole = |&(task, own): &(usize, Use)| (own.from, own.until) == (0, draft.tasks[task].size);
        let uses = || resources.iter().flat_map(|resource| resource.uses.iter().copied());
        if can_be_resequenced {
            (last - first <= MAX_HORIZON && uses().all(|own| is_whole(&own))).then_some(())?;
        }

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
        draft.order_followers(&rest, reading)?;
        let (series, (anchors, tethers)) = match reading {
            Reading::Series => (draft.find_series(first..last)?, Default::default()),
            Reading::Peaks => (Vec::new(), draft.find_tethers()?),
        };
        let absence_costs = draft.trace_costs()?;
        let peaks = draft.trace_peaks(&resources)?;
        draft.cut_holes(&resources)?;
        let (jobs, quotas) = draft.find_jobs(&logic, &absence_costs)?;
        let lags = Jagged::new(draft.tasks.len(), draft.links.iter().copied());
        let tracks = if can_be_resequenced { draft.choose_tracks(&resources)? } else { resources.len() };
        let links =
            Jagged::new(draft.tasks.len(), draft.links.iter().copied().filter(|_| can_be_resequenced));
        let is_shared = |(_, own): &(usize, Use)| resources[own.track].uses.len() > 1;
        Some(Self {
            floor: draft.floor(),
            uses: Jagged::new(draft.tasks.len(), uses().filter(is_shared)),
            linked: (0..draft.tasks.len()).filter(|&task| !links[task].is_empty()).count(),
            formulas: draft.formulas.into_iter().map(|(formula, _)| formula).chain(orders).collect(),
            tasks: draft.tasks,
            horizon: first..last,
            lags,
            links,
            can_be_resequenced,
            tracks,
            series,
            peaks,
            anchors,
            tethers,
            jobs,
            quotas,
            grain,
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

    fn find_tasks(&mut self) -> Option<()> {
        let (mut alternatives, mut candidates) = (Vec::new(), Vec::new());
        for constraint in &self.model.constraints {
            match constraint {
                Constraint::Alternative { task, options } => {
                    candidates.extend(options);
                    alternatives.push((*task, options));
                }
                Constraint::Disjunctive(tasks) => {
                    candidates.extend(tasks.iter().filter(|task| !is_fixed(task)));
                }
                _ => {}
            }
        }
        (!candidates.is_empty()).then_some(())?;
        candidates.extend(self.model.intervals.iter().filter(|own| own.size.as_constant() > Some(0)));

        let chosen = alternatives.iter().flat_map(|(master, options)| options.iter().chain([master]));
        for &whole in chosen.chain(&self.model.intervals).chain(candidates.iter().copied()) {
            if let Some(identity) = identity(&whole) {
                self.wholes.entry(identity).or_insert(whole);
            }
        }
        let candidates: Vec<Interval> = candidates.into_iter().map(|own| self.whole_of(own)).collect();
        let mut is_seen: HashSet<Interval> = alternatives.iter().map(|&(master, _)| master).collect();
        for interval in candidates.into_iter().filter(|&own| !is_absent(&own) && is_seen.insert(own)) {
            let size = interval.size.as_constant().filter(|&size| size > 0)?;
            self.add_interval(interval, vec![self.tasks.len()])?;
            let cost = Curve::default();
            self.tasks.push(Task { interval, master: None, size, track: 0, cost, series: None, job: None });
        }
        self.masters.resize(self.tasks.len(), None);
        for (master, options) in alternatives {
            let options = options.iter().filter(|option| !is_absent(option));
            let options: Vec<usize> =
                options.map(|own| self.numbers.get(own).copied()).collect::<Option<_>>()?;
            for &option in &options {
                self.masters.get_mut(option)?.replace(self.intervals.len()).is_none().then_some(())?;
                self.tasks[option].master = Some(master);
            }
            self.add_interval(master, options)?;
        }
        Some(())
    }

    /// The size of an absent task is free, and the view does not choose it.
    fn has_idle_size_that_matters(&self) -> bool {
        let masters = self.intervals[self.tasks.len()..].iter().filter(|master| !is_present(master));
        let presences: HashMap<usize, Literal> =
            masters.map(|own| (own.size.variable(), own.presence.into())).collect();
        let ignores = |constraint: &Constraint, presence: &Literal| match constraint {
            Constraint::Linear { conditions, .. } | Constraint::Precedence { conditions, .. } => {
                conditions.contains(presence)
            }
            other => matches!(other, Constraint::Alternative { .. } | Constraint::Disjunctive(_)),
        };
        let mut constraints = self.model.constraints.iter().zip(&self.variables);
        presences.keys().any(|&size| self.weights[size] != 0)
            || constraints.any(|(own, variables)| {
                variables.iter().filter_map(|x| presences.get(x)).any(|presence| !ignores(own, presence))
            })
    }

    fn whole_of(&self, part: &Interval) -> Interval {
        identity(part).map_or(*part, |identity| self.wholes[&identity])
    }

    /// No two intervals may share a variable, and the times of an absent one must mean nothing.
    fn add_interval(&mut self, interval: Interval, options: Vec<usize>) -> Option<()> {
        for time in [interval.start, interval.end].map(IntVar::variable).into_iter().filter(|&x| x != 0) {
            (self.model.domains[time].presence.variable() == interval.presence.0.variable()).then_some(())?;
        }
        let source = Source::Interval(self.intervals.len());
        for variable in own_variables(interval) {
            (*self.sources[variable].get_or_insert(source) == source).then_some(())?;
        }
        self.numbers.insert(interval, self.intervals.len());
        self.intervals.push(interval);
        self.options.push(options);
        Some(())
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

/// The variable that an interval shares with its parts.
fn identity(interval: &Interval) -> Option<usize> {
    let variables = [interval.start, interval.presence.0].map(IntVar::variable);
    variables.into_iter().find(|&variable| variable != 0 && !is_absent(interval))
}

fn own_variables(interval: Interval) -> impl Iterator<Item = usize> {
    let views = [interval.start, interval.size, interval.end, interval.presence.0];
    views.into_iter().map(IntVar::variable).filter(|&variable| variable != 0)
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
