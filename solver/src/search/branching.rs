//! Which decision to take next.
//!
//! A search without a solution follows its hints and is greedy, until its first conflict. Then it
//! decides the [`Choices`] of recent conflicts, the way that they are in its target, which is the best
//! solution known. What those leave open is completed greedily.

use super::choices::{Choice, Choices};
use super::greedy::Greedy;
use crate::base::budget::Budget;
use crate::base::variable::{IntVar, Literal};
use crate::constraints::Order;
use crate::kernel::{Bounds, Domains, Engine};
use crate::model::{Model, Values};
use crate::strategy::Random;

/// Which way a choice is decided.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// As in the best solution, where better ones are likeliest.
    Solutions,
    /// The way that leaves less room, which fails sooner.
    Proof,
}

pub(super) struct Brancher {
    aim: Aim,
    choices: Choices,
    greedy: Greedy,
    is_greedy: bool,
    /// By variable of the model.
    target: Vec<Option<i64>>,
    /// By variable of the model: whether high values are cheap.
    prefers_high: Vec<bool>,
    /// Decisions to take before any other, last first.
    agenda: Vec<Literal>,
    /// The variables before this one are settled.
    settled: usize,
}

impl Brancher {
    pub(super) fn new(model: &Model, choices: Choices, aim: Aim) -> Self {
        let target = model.hinted_values();
        let mut prefers_high = vec![false; target.len()];
        for &(coefficient, x) in &model.objective.terms {
            prefers_high[x.variable()] = coefficient < 0;
        }
        let hinted = target.iter().enumerate().rev().filter_map(|(x, &value)| Some((IntVar::new(x), value?)));
        let agenda = hinted.flat_map(|(x, value)| [x.at_least(value), x.at_most(value)]).collect();
        Self {
            aim,
            choices,
            greedy: Greedy::new(model),
            is_greedy: true,
            target,
            prefers_high,
            agenda,
            settled: 0,
        }
    }

    /// Steers towards these values of the model's variables.
    pub(super) fn aim_at(&mut self, values: &[i64]) {
        self.target.iter_mut().zip(values).for_each(|(target, &value)| *target = Some(value));
        self.choices.aim_at(Values(values));
        self.greedy.follow(Values(values));
        self.agenda.clear();
        self.is_greedy = false;
    }

    /// Steers towards something unlike these values, but with the tasks not too far from theirs.
    pub(super) fn stray_from(&mut self, values: &[i64], random: &mut Random) {
        self.choices.shake(random);
        self.greedy.follow_loosely(Values(values), random);
        self.is_greedy = false;
    }

    /// Takes these decisions first, as far as they are possible, until the next conflict.
    pub(super) fn follow(&mut self, decisions: &[Literal]) {
        self.agenda = decisions.iter().rev().copied().collect();
    }

    pub(super) fn on_conflict(&mut self, involved: &[Literal]) {
        self.choices.on_conflict(involved);
        self.agenda.clear();
        self.is_greedy = false;
    }

    pub(super) fn on_backtrack(&mut self, level: usize) {
        self.choices.on_backtrack(level);
        self.greedy.on_backtrack();
        self.settled = 0;
    }

    /// A decision that matters, as far as the search knows.
    pub(super) fn next_choice(&mut self, domains: &Domains) -> Option<Literal> {
        let urgent = self.next_on_agenda(domains);
        if urgent.is_some() || self.is_greedy {
            return urgent;
        }
        let &Choice { literal, ref order, phase } = self.choices.best(domains)?;
        let (x, variable) = (literal.subject(), literal.variable());
        let holds = match (self.aim, order) {
            (Aim::Solutions, Some(order)) => phase.unwrap_or_else(|| leaves_more_room(order, domains)),
            (Aim::Proof, Some(order)) => !leaves_more_room(order, domains),
            (Aim::Proof, None) if domains.max(x) - domains.min(x) > 1 => {
                literal.bound < domains.min(x).midpoint(domains.max(x))
            }
            (_, None) => {
                let targeted =
                    self.target.get(variable).copied().flatten().map(|value| x.apply(value) <= literal.bound);
                phase
                    .or(targeted)
                    .unwrap_or(x.signed.is_plus() != (self.prefers_high.get(variable) == Some(&true)))
            }
        };
        Some(if holds { literal } else { !literal })
    }

    /// A decision towards a complete solution, or `None` if every variable of the model is settled.
    pub(super) fn next_completion(&mut self, engine: &mut Engine, budget: &mut Budget) -> Option<Literal> {
        let domains = engine.domains();
        if let Some(decision) = self.greedy.next(domains, budget) {
            return Some(decision);
        }
        self.settled =
            (self.settled..self.target.len()).find(|&variable| !domains.is_settled(IntVar::new(variable)))?;
        let (variable, x) = (self.settled, IntVar::new(self.settled));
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
}

/// Whether the order's literal leaves its tasks more room than its negation.
fn leaves_more_room(order: &Order, domains: &Domains) -> bool {
    let possible = order.pairs.iter().find(|pair| pair.iter().all(|task| !domains.is_false(task.presence)));
    possible.is_none_or(|[a, b]| {
        domains.max(b.start) - domains.min(a.end) >= domains.max(a.start) - domains.min(b.end)
    })
}
