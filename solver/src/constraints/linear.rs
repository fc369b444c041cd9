//! Linear inequalities under conditions: `Σ weight · x <= limit`.
//!
//! The *slack* is what the limit leaves when every term is at its minimum, and no term may rise by
//! more than that (Harvey and Schimpf, *Bounds consistency techniques for long linear constraints*,
//! 2002). While one condition is undecided, a negative slack makes it false, and only the optional
//! variables that it is the presence of are tightened.
//!
//! The model admits only sums that cannot overflow, with one term for each variable.

use crate::base::variable::{IntVar, Literal};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};
use crate::model::LinearExpr;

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
    let terms = Term::all_of(excess);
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
pub(super) struct Term {
    pub(super) weight: i64,
    pub(super) x: IntVar,
}

impl Term {
    pub(super) fn all_of(sum: &LinearExpr) -> Vec<Self> {
        let term =
            |&(weight, x): &(i64, IntVar)| Self { weight: weight.abs(), x: if weight > 0 { x } else { -x } };
        sum.terms.iter().map(term).collect()
    }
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

#[cfg(test)]
mod tests {
    use rand::Rng;

    use crate::constraints::testing::{Trial, check, draw};
    use crate::model::{Constraint, LinearExpr, Model};

    #[test]
    fn no_term_rises_by_more_than_the_slack() {
        let mut model = Model::new();
        let [x, y, z] = [0; 3].map(|_| model.int(0..=10));
        model.require((2 * x + 3 * y - z).le(4));
        let mut trial = Trial::new(&model);
        assert_eq!((trial.range(x), trial.range(y)), (0..=7, 0..=4));
        assert_eq!(trial.assume(y.at_least(3)).range(z), 5..=10);
    }

    #[test]
    fn slack_drops_and_weakens_premises() {
        let mut model = Model::new();
        let [x, y, z] = [0; 3].map(|_| model.int(0..=50));
        model.require((x + y + 10 * z).le(50));
        let mut trial = Trial::new(&model);
        trial.assume(x.at_least(2)).assume(y.at_least(25));
        trial.assert_premises(z.at_most(2), &[y.at_least(21)]);
        trial.assert_premises(z.at_most(3), &[y.at_least(11)]);
    }

    #[test]
    fn an_undecided_task_is_tightened_and_then_made_absent() {
        let mut model = Model::new();
        let task = model.optional_interval(2..=20, 1);
        let x = model.int(0..=10);
        model.require((task.start() + 2 * x).le(12));
        let mut trial = Trial::new(&model);
        assert_eq!((trial.range(task.start()), trial.range(x)), (2..=12, 0..=10));
        trial.assume(x.at_least(9)).assert_premises(!task.presence(), &[x.at_least(6)]);
    }

    #[test]
    fn conditional_sums_agree_with_brute_force() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let pool = draw::some(rng, 5, |rng| draw::int(rng, &mut model, origin, 5));
            for _ in 0..rng.random_range(1..=3) {
                let terms = draw::some(rng, 4, |rng| {
                    rng.random_range(-4..=4) * (draw::view(rng, &pool, origin) - origin)
                });
                let excess = terms.into_iter().sum::<LinearExpr>() + rng.random_range(-6..=2);
                let conditions = (0..rng.random_range(0..3)).map(|_| draw::literal(rng, &model, &pool));
                model.constraints.push(Constraint::linear(excess, conditions.collect()));
            }
            model
        });
    }

    #[test]
    fn sums_of_optional_times_agree_with_brute_force() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let tasks = draw::some(rng, 3, |rng| draw::interval(rng, &mut model, origin, 4));
            let pool: Vec<_> = tasks.iter().flat_map(|task| [task.start(), task.end()]).collect();
            for _ in 0..rng.random_range(1..=2) {
                let terms = draw::some(rng, 3, |rng| {
                    rng.random_range(-2..=2) * (draw::view(rng, &pool, origin) - origin)
                });
                let sum = terms.into_iter().sum::<LinearExpr>();
                model.require(if rng.random_ratio(1, 4) { sum.equals(2) } else { sum.le(2) });
            }
            model
        });
    }
}
