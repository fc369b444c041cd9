//! The literals that the search may decide, ranked by their part in recent conflicts (VSIDS).
//!
//! Every Boolean is a choice, order literals included. A bound on an integer becomes one when it first
//! appears in a conflict, so there are never more than the search has had a use for.

use hashbrown::HashMap;
use rand::Rng;

use super::ranking::Ranking;
use crate::base::variable::{IntVar, Literal};
use crate::constraints::Order;
use crate::kernel::{Bounds, Domains};
use crate::model::Values;
use crate::strategy::Random;

/// Each conflict counts this much more than the one before.
const GROWTH: f64 = 1.05;

/// The most bounds that become choices.
const MAX_BOUNDS: usize = 1 << 18;

pub(super) struct Choice {
    pub(super) literal: Literal,
    pub(super) order: Option<Order>,
    /// Which way to decide it, if not as its variable's target says.
    pub(super) phase: Option<bool>,
}

pub(super) struct Choices {
    choices: Vec<Choice>,
    ranking: Ranking,
    /// By variable.
    of_boolean: Vec<Option<u32>>,
    /// `None` if bounds are not to be decided.
    of_bound: Option<HashMap<Literal, u32>>,
    objective: usize,
    /// Choices that left the ranking, with the level at which they were found closed.
    closed: Vec<(u32, usize)>,
    increment: f64,
}

impl Choice {
    fn is_open(&self, domains: &Domains) -> bool {
        !domains.is_true(self.literal)
            && !domains.is_false(self.literal)
            && !domains.is_false(domains.presence(self.literal.subject()))
            && self.order.as_ref().is_none_or(|order| !order.is_moot(domains))
    }
}

impl Choices {
    pub(super) fn new(domains: &Domains, orders: Vec<Order>, objective: IntVar, with_bounds: bool) -> Self {
        let mut this = Self {
            choices: Vec::new(),
            ranking: Ranking::default(),
            of_boolean: vec![None; domains.variable_count()],
            of_bound: with_bounds.then(HashMap::new),
            objective: objective.variable(),
            closed: Vec::new(),
            increment: 1.0,
        };
        let mut orders = orders.into_iter().peekable();
        for x in (0..domains.variable_count()).map(IntVar::new) {
            let order = orders.next_if(|order| order.literal == x.at_least(1));
            if (domains.min(x), domains.max(x)) == (0, 1) {
                this.choices.push(Choice { literal: x.at_least(1), order, phase: None });
                this.of_boolean[x.variable()] = Some(this.ranking.add());
            }
        }
        this
    }

    /// Prefers the orders of a solution.
    pub(super) fn aim_at(&mut self, values: Values<'_>) {
        for Choice { order, phase, .. } in &mut self.choices {
            *phase = order.as_ref().and_then(|order| order.holds_in(values));
        }
    }

    /// Gives about half the Booleans a random phase.
    pub(super) fn shake(&mut self, random: &mut Random) {
        for choice in &mut self.choices {
            choice.phase = random.random::<bool>().then(|| random.random());
        }
    }

    pub(super) fn on_conflict(&mut self, involved: &[Literal]) {
        for &literal in involved {
            if let Some(choice) = self.of_boolean[literal.variable()].or_else(|| self.of_bound(literal)) {
                self.ranking.raise(choice, self.increment);
            }
        }
        self.increment *= GROWTH;
        if self.increment > 1e100 {
            self.ranking.scale(self.increment.recip());
            self.increment = 1.0;
        }
    }

    fn of_bound(&mut self, literal: Literal) -> Option<u32> {
        let known = self.of_bound.as_mut().filter(|_| literal.variable() != self.objective)?;
        let literal = if literal.signed.is_plus() { literal } else { !literal };
        if known.len() >= MAX_BOUNDS {
            return known.get(&literal).copied();
        }
        Some(*known.entry(literal).or_insert_with(|| {
            self.choices.push(Choice { literal, order: None, phase: None });
            self.ranking.add()
        }))
    }

    pub(super) fn on_backtrack(&mut self, level: usize) {
        while let Some((choice, _)) = self.closed.pop_if(|(_, found_at)| *found_at > level) {
            self.ranking.insert(choice);
        }
    }

    /// The most active choice that is still open.
    pub(super) fn best(&mut self, domains: &Domains) -> Option<&Choice> {
        loop {
            let top = self.ranking.top()?;
            if self.choices[top as usize].is_open(domains) {
                return Some(&self.choices[top as usize]);
            }
            self.closed.push((top, domains.level()));
            self.ranking.pop();
        }
    }
}
