//! Recognises sequences in a model.
//!
//! Each stage takes its share of the constraints, and gives up on anything that the view cannot hold.

mod costs;
mod followers;
mod jobs;
mod series;
mod tracks;

use hashbrown::{HashMap, HashSet};

use super::curve::Curve;
use super::formulas::{Formula, target_of};
use super::{Link, Sequencing, Task};
use crate::jagged::Jagged;
use crate::model::{Constraint, Model};
use crate::variable::{Domain, IntVar, Interval};

/// The search looks at every start of a task that it places, which does not pay beyond this many.
const MAX_HORIZON: i64 = 1 << 15;

/// The decisions that a variable's value follows from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    /// When, and whether, one of [`Draft::intervals`] takes place.
    Interval(usize),
    /// A variable that is free, and no time of a task.
    Anchor(usize),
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
        let grain = model.objective.terms.iter().map(|&(weight, _)| weight.abs()).reduce(gcd)?;
        (!model.constraints.iter().any(is_foreign)).then_some(())?;

        let mut draft = Draft::new(model)?;
        let first = draft.tasks.iter().map(|task| model.min_of(task.interval.start)).min()?;
        let last = draft.tasks.iter().map(|task| model.max_of(task.interval.end)).max()?;
        (last - first <= MAX_HORIZON).then_some(())?;

        let (mut logic, mut rest) = (Vec::new(), Vec::new());
        for (at, constraint) in model.constraints.iter().enumerate() {
            match constraint {
                Constraint::Disjunctive(_) => {}
                Constraint::Alternative { .. } => logic.push(at),
                _ if draft.variables[at].iter().all(|&variable| draft.is_switch[variable]) => logic.push(at),
                _ if draft.add_lag(constraint).is_some() => {}
                _ => rest.push(at),
            }
        }
        draft.order_followers(&rest)?;
        let series = draft.find_series(first..last)?;
        let absence_costs = draft.trace_costs()?;
        let tracks = draft.find_tracks()?;
        let (jobs, quotas) = draft.find_jobs(&logic, &absence_costs)?;
        let links = Jagged::new(draft.tasks.len(), draft.links.iter().copied());
        Some(Self {
            floor: draft.floor(),
            linked: (0..draft.tasks.len()).filter(|&task| !links[task].is_empty()).count(),
            links,
            formulas: draft.formulas.into_iter().map(|(formula, _)| formula).collect(),
            tasks: draft.tasks,
            horizon: first..last,
            tracks,
            series,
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
            options: Vec::new(),
            tasks: Vec::new(),
            masters: Vec::new(),
            variables: model.constraints.iter().map(distinct).collect(),
            sources: vec![None; model.domains.len()],
            is_switch: Vec::new(),
            weights,
            links: Vec::new(),
            formulas: Vec::new(),
            is_exact: true,
        };
        draft.find_tasks()?;
        draft.find_switches();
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

        let mut is_seen: HashSet<Interval> = alternatives.iter().map(|&(master, _)| master).collect();
        for &interval in candidates.into_iter().filter(|&&own| !is_absent(&own) && is_seen.insert(own)) {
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
            // The size of an absent task is free, and the view does not choose it.
            self.is_exact &= is_present(&master) || master.size.as_constant().is_some();
            self.add_interval(master, options)?;
        }
        Some(())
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

    /// Whether what the variable costs is part of the costs of tasks and plans.
    fn is_accounted_for(&self, variable: usize) -> bool {
        self.is_switch[variable] || matches!(self.sources[variable], Some(Source::Interval(_)))
    }

    fn floor(&self) -> Option<i64> {
        let mut rest = self.model.objective.clone();
        rest.terms.retain(|(_, x)| !self.is_accounted_for(x.variable()));
        self.is_exact.then(|| self.model.range_of(&rest).0)
    }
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
