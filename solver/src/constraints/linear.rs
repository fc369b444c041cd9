//! Linear inequalities under conditions: `Σ weight · x <= limit`.
//!
//! The *slack* is what the limit leaves when every term is at its minimum, and no term may rise by
//! more than that (Harvey and Schimpf, *Bounds consistency techniques for long linear constraints*,
//! 2002). While one condition is undecided, a negative slack makes it false, and only the optional
//! variables that it is the presence of are tightened.
//!
//! The model admits only sums that cannot overflow, with one term for each variable.

use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};
use crate::model::LinearExpr;
use crate::variable::{IntVar, Literal};

/// The note of an inference from a negative slack. Any other is the place of the tightened term.
const EXCEEDED: u64 = u64::MAX;

/// Enforces `excess <= 0` if all conditions hold.
pub(super) fn post(engine: &mut Engine, excess: &LinearExpr, conditions: &[Literal]) {
    let domains = engine.domains();
    if conditions.iter().any(|&condition| domains.is_false(condition)) {
        return;
    }
    let mut conditions: Vec<_> = conditions.iter().copied().filter(|&c| !domains.is_true(c)).collect();
    conditions.sort_unstable_by_key(|condition| (condition.signed, condition.bound));
    conditions.dedup_by_key(|condition| condition.signed);
    let term =
        |&(weight, x): &(i64, IntVar)| Term { weight: weight.abs(), x: if weight > 0 { x } else { -x } };
    let terms: Vec<Term> = excess.terms.iter().map(term).collect();
    let limit = -excess.constant;
    match terms[..] {
        [Term { weight, x }] if domains.presence(x) == Literal::TRUE => {
            let bound = x.at_most(limit.div_euclid(weight));
            engine.add_clause(conditions.iter().map(|&condition| !condition).chain([bound]));
        }
        _ => engine.add_propagator(Linear { terms, limit, conditions, raised: Vec::new() }),
    }
}

/// A positive multiple of a variable or of its negation.
#[derive(Clone, Copy)]
struct Term {
    weight: i64,
    x: IntVar,
}

struct Linear {
    terms: Vec<Term>,
    limit: i64,
    conditions: Vec<Literal>,
    /// While explaining: the terms whose minimum is above that at the root, with both minima.
    raised: Vec<(Term, i64, i64)>,
}

impl Propagator for Linear {
    fn priority(&self) -> Priority {
        Priority::Arithmetic
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.terms.iter().for_each(|term| watches.min(term.x));
        self.conditions.iter().for_each(|&condition| watches.literal(condition));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let mut unmet = self.conditions.iter().filter(|&&condition| !context.is_true(condition));
        let guard = unmet.next().copied().unwrap_or(Literal::TRUE);
        if unmet.next().is_some() || context.is_false(guard) {
            return Ok(());
        }

        context.spend(self.terms.len() / 4);
        let (mut slack, mut widest) = (self.limit, 0);
        for term in &self.terms {
            let (min, max) = (context.min(term.x), context.max(term.x));
            slack -= term.weight * min;
            widest = widest.max(term.weight * (max - min));
        }
        if slack < 0 {
            return context.infer(!guard, EXCEEDED).map(drop);
        }
        if widest <= slack {
            return Ok(());
        }

        context.spend(self.terms.len() / 4);
        for (place, &Term { weight, x }) in self.terms.iter().enumerate() {
            let min = context.min(x);
            if weight * (context.max(x) - min) > slack
                && (guard == Literal::TRUE || guard == context.presence(x))
            {
                context.infer(x.at_most(min + slack / weight), place as u64)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        // With the conclusion negated the sum passes the limit, and by `surplus` more than it needs to.
        let mut surplus = -self.limit - 1;
        let root = past.root();
        self.raised.clear();
        for (place, &term) in self.terms.iter().enumerate() {
            if place as u64 == note {
                surplus += term.weight * (literal.bound + 1);
                continue;
            }
            let (min, root_min) = (past.min(term.x), root.min(term.x));
            surplus += term.weight * min;
            if min > root_min {
                self.raised.push((term, min, root_min));
            }
        }

        // The surplus buys whole premises first, and what is left weakens the others.
        self.raised.retain(|&(term, min, root_min)| {
            let price = term.weight * (min - root_min);
            let is_needed = price > surplus;
            surplus -= if is_needed { 0 } else { price };
            is_needed
        });
        for &(term, min, _) in &self.raised {
            premises.push(term.x.at_least(min - surplus / term.weight));
            surplus %= term.weight;
        }
        let presence = past.presence(literal.subject());
        premises.extend(self.conditions.iter().filter(|&&c| c != presence && past.is_true(c)));
    }
}
