//! Bounds on a sum whose terms compete for one disjunctive.
//!
//! A linear constraint lets every term be at its minimum at once. Tasks on one machine cannot all be first, nor all
//! fit in, so some of their terms must be higher:
//!
//! - [`completion`] bounds terms that grow with the start of a task, such as weighted ends and tardiness.
//! - [`knapsack`] bounds terms that reward the presence of a task.
//!
//! Each rule finds the least that a set of terms can add up to. The sum then limits its widest other term, which for
//! an objective is its total, or fails.

mod completion;
mod knapsack;
#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::linear::Term;
use super::task::Task;
use crate::base::variable::{IntVar, Interval, Literal, Signed};
use crate::kernel::{Bounds, Conflict, Context, Domains, Engine, Watches};
use crate::model::{Constraint, LinearExpr, MAX_SUM};

/// Each rule reads its whole sum in every run. Beyond this many terms for all disjunctives, that costs more than it gains.
const MAX_TERMS: usize = 100_000;

/// Adds the rules for each unconditional sum and each disjunctive that has at least two of its terms.
pub(super) fn post<'a>(engine: &mut Engine, constraints: impl Iterator<Item = &'a Constraint> + Clone) {
    let machines: Vec<Vec<Job>> = constraints.clone().filter_map(|own| jobs(own, engine.domains())).collect();
    let sums = constraints.clone().filter_map(|constraint| match constraint {
        Constraint::Linear { excess, conditions } if conditions.is_empty() && excess.terms.len() > 1 => {
            Some(excess)
        }
        _ => None,
    });
    let (jobs, terms) =
        (machines.iter().map(Vec::len).sum::<usize>(), sums.clone().map(|sum| sum.terms.len()));
    if machines.is_empty() || terms.map(|terms| terms * machines.len() + jobs).sum::<usize>() > MAX_TERMS {
        return;
    }
    let followers = completion::Followers::new(constraints);
    for sum in sums.map(Sum::new) {
        let places: Places =
            sum.terms.iter().enumerate().map(|(place, term)| (term.x.signed, place)).collect();
        for jobs in &machines {
            completion::post(engine, &sum, &places, jobs, &followers);
            knapsack::post(engine, &sum, &places, jobs);
        }
    }
}

/// The place of each term in a sum.
type Places = HashMap<Signed, usize>;

/// A task of fixed size on a disjunctive.
#[derive(Clone, Copy)]
struct Job {
    task: Task,
    size: i64,
    interval: Interval,
}

fn jobs(constraint: &Constraint, domains: &Domains) -> Option<Vec<Job>> {
    let Constraint::Disjunctive(intervals) = constraint else { return None };
    let job = |&interval: &Interval| {
        Some(Job { task: interval.into(), size: interval.size.as_constant()?, interval })
    };
    Some(intervals.iter().filter_map(job).filter(|job| job.task.may_occupy(domains)).collect())
}

/// `Σ weight · x <= limit`.
#[derive(Clone)]
struct Sum {
    terms: Vec<Term>,
    limit: i64,
    /// The place of the term that is tightened.
    target: Option<usize>,
    /// By place: whether the rule that is running has bounded it.
    is_covered: FixedBitSet,
    /// Why it has.
    premises: Vec<Literal>,
}

impl Sum {
    fn new(excess: &LinearExpr) -> Self {
        Self {
            terms: Term::all_of(excess),
            limit: -excess.constant,
            target: None,
            is_covered: FixedBitSet::with_capacity(excess.terms.len()),
            premises: Vec::new(),
        }
    }

    /// A copy for a rule that may cover these places, if there are at least two.
    fn for_rule(&self, places: impl Iterator<Item = usize>, domains: &Domains) -> Option<Self> {
        let is_own: FixedBitSet = places.collect();
        let width = |&place: &usize| {
            let Term { weight, x } = self.terms[place];
            weight * (domains.max(x) - domains.min(x))
        };
        let others = (0..self.terms.len()).filter(|&place| !is_own.contains(place));
        (is_own.count_ones(..) > 1).then(|| Self { target: others.max_by_key(width), ..self.clone() })
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.terms.iter().for_each(|term| watches.min(term.x));
    }

    fn begin(&mut self) {
        self.is_covered.clear();
        self.premises.clear();
    }

    /// Infers what follows if the covered terms add up to at least `least`.
    fn conclude(&mut self, least: i128, context: &mut Context<'_>) -> Result<(), Conflict> {
        context.spend(self.terms.len() / 2);
        let is_other = |place: &usize| !self.is_covered.contains(*place) && Some(*place) != self.target;
        let others = (0..self.terms.len()).filter(is_other).map(|place| self.terms[place]);
        let rest: i64 = others.clone().map(|term| term.weight * context.min(term.x)).sum();
        let Term { weight, x } =
            self.target.map_or(Term { weight: 1, x: IntVar::ZERO }, |place| self.terms[place]);
        let room = (i128::from(self.limit - rest) - least).div_euclid(weight.into());
        let most = (room.clamp((-MAX_SUM).into(), MAX_SUM.into()) as i64).max(context.min(x) - 1);
        if most < context.max(x) {
            self.premises.extend(others.map(|term| context.min_literal(term.x)));
            context.infer_from(
                x.at_most(most),
                self.premises.iter().copied().filter(|own| own.variable() != 0),
            )?;
        }
        Ok(())
    }
}
