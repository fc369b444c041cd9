//! Which decision to take next.
//!
//! Until its first conflict the search is greedy: hints, then tasks by earliest start, then the
//! other variables in order. After that it turns to the variables of recent conflicts (VSIDS). Values
//! come from the target, which is the best solution known, and otherwise from a constraint's advice
//! or the cheap end of the domain.

use super::activity::Activity;
use crate::kernel::{Bounds, Domains, Engine};
use crate::model::Model;
use crate::variable::{IntVar, Interval, Literal};

pub(super) struct Brancher {
    activity: Activity,
    /// By variable.
    target: Vec<Option<i64>>,
    /// By variable: whether high values are cheap.
    prefers_high: Vec<bool>,
    /// Decisions to take before any other, last first.
    agenda: Vec<Literal>,
    /// The tasks to schedule greedily; emptied by the first conflict.
    tasks: Vec<Interval>,
}

impl Brancher {
    pub(super) fn new(model: &Model, variables: usize) -> Self {
        let mut target = model.hinted_values();
        target.resize(variables, None);
        let mut prefers_high = vec![false; variables];
        for &(coefficient, x) in &model.objective.terms {
            prefers_high[x.variable()] = coefficient < 0;
        }
        let hinted = target.iter().enumerate().rev().filter_map(|(x, &value)| Some((IntVar::new(x), value?)));
        let agenda = hinted.flat_map(|(x, value)| [x.at_least(value), x.at_most(value)]).collect();
        Self {
            activity: Activity::new(variables),
            target,
            prefers_high,
            agenda,
            tasks: model.intervals.clone(),
        }
    }

    /// Steers towards these values of the model's variables.
    pub(super) fn aim_at(&mut self, values: &[i64]) {
        self.target.iter_mut().zip(values).for_each(|(target, &value)| *target = Some(value));
        self.agenda.clear();
        self.tasks.clear();
    }

    /// Takes these decisions first, as far as they are possible, until the next conflict.
    pub(super) fn follow(&mut self, decisions: &[Literal]) {
        self.agenda = decisions.iter().rev().copied().collect();
    }

    pub(super) fn on_conflict(&mut self, involved: &[usize]) {
        self.activity.bump(involved);
        self.agenda.clear();
        self.tasks.clear();
    }

    pub(super) fn on_backtrack(&mut self, level: usize) {
        self.activity.restore(level);
    }

    /// An undecided literal, or `None` if every variable is settled.
    pub(super) fn next(&mut self, engine: &mut Engine) -> Option<Literal> {
        if let Some(decision) =
            self.next_on_agenda(engine.domains()).or_else(|| self.next_task(engine.domains()))
        {
            return Some(decision);
        }
        let x = self.activity.most_active(engine.domains())?;
        let (domains, variable) = (engine.domains(), x.variable());
        let (min, max) = (domains.min(x), domains.max(x));
        if let Some(target) = self.target[variable].filter(|target| (min..=max).contains(target)) {
            return Some(if target < max { x.at_most(target) } else { x.at_least(target) });
        }
        engine.advise(variable, &mut self.agenda);
        self.agenda.reverse();
        let cheap_end = if self.prefers_high[variable] { x.at_least(max) } else { x.at_most(min) };
        Some(self.next_on_agenda(engine.domains()).unwrap_or(cheap_end))
    }

    fn next_on_agenda(&mut self, domains: &Domains) -> Option<Literal> {
        std::iter::from_fn(|| self.agenda.pop()).find(|&literal| {
            !domains.is_true(literal) && !domains.is_false(literal) && !domains.is_settled(literal.subject())
        })
    }

    /// Starts the task that can start first, the most urgent among equals.
    fn next_task(&mut self, domains: &Domains) -> Option<Literal> {
        self.tasks.retain(|task| {
            !domains.is_false(task.presence)
                && (!domains.is_true(task.presence) || !domains.is_settled(task.start))
        });
        let task = self.tasks.iter().min_by_key(|task| (domains.min(task.start), domains.max(task.start)))?;
        Some(if domains.is_true(task.presence) {
            task.start.at_most(domains.min(task.start))
        } else {
            task.presence.into()
        })
    }
}
