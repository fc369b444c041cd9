//! Domains, clauses and propagators, run to a common fixpoint.

use super::analysis::{Analysis, Explainer, Lesson};
use super::clauses::Clauses;
use super::domains::{Bounds, Conflict, Domains, Reason};
use super::propagator::{Context, Propagator, Subscriptions, Watches};
use super::queue::Queue;
use crate::base::budget::Budget;
use crate::base::variable::{Domain, IntVar, Literal};

/// How many learned clauses are kept at first, and how many more after each clean-up.
const CLAUSE_ALLOWANCE: (usize, usize) = (3000, 50);

/// The events that a level may have for each variable, and how many more below the root. Beyond that, bounds creep.
const LONG_LEVEL: (usize, usize) = (16, 1 << 14);

/// Why propagation ended short of a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Conflict,
    /// The budget ran out. Another call goes on from here.
    Paused,
}

#[derive(Default)]
pub(crate) struct Engine {
    domains: Domains,
    clauses: Clauses,
    propagators: Vec<Box<dyn Propagator>>,
    subscriptions: Subscriptions,
    queue: Queue,
    /// The number of events that clauses and subscribers have been told of.
    announced: usize,
    analysis: Analysis,
    clean_ups: usize,
    /// The facts contradict each other.
    refuted: bool,
}

/// Building, which takes place at the root.
impl Engine {
    /// An engine with these variables, the first of which must be the constant zero.
    pub(crate) fn new(domains: &[Domain]) -> Self {
        let mut engine = Self::default();
        domains.iter().for_each(|&domain| _ = engine.add_variable(domain));
        engine
    }

    pub(crate) fn add_variable(&mut self, domain: Domain) -> IntVar {
        self.clauses.add_variable();
        self.subscriptions.to_bound.extend([Vec::new(), Vec::new()]);
        self.subscriptions.adviser.push(None);
        self.domains.add(domain)
    }

    pub(crate) fn add_propagator(&mut self, propagator: impl Propagator + 'static) {
        let id = self.propagators.len() as u32;
        propagator.watch(&mut Watches { subscriptions: &mut self.subscriptions, propagator: id });
        self.queue.register(propagator.priority());
        self.propagators.push(Box::new(propagator));
    }

    /// Adds a clause, whose literals are on variables that are not optional.
    pub(crate) fn add_clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.add_lesson(literals, 0);
    }

    /// Adds a clause that an engine with the same variables has learned. It may be forgotten again.
    pub(crate) fn add_lesson(&mut self, literals: impl IntoIterator<Item = Literal>, glue: u32) {
        debug_assert_eq!(self.domains.level(), 0);
        let mut literals: Vec<_> = literals.into_iter().filter(|&l| !self.domains.is_false(l)).collect();
        if literals.iter().any(|&literal| self.domains.is_true(literal)) {
            return;
        }
        literals.sort_unstable_by_key(|literal| (literal.signed, !literal.bound));
        literals.dedup_by_key(|literal| literal.signed);
        match literals[..] {
            [] => self.refuted = true,
            [fact] => self.add_fact(fact),
            _ => _ = self.clauses.add(&literals, glue),
        }
    }

    pub(crate) fn add_fact(&mut self, fact: Literal) {
        debug_assert_eq!(self.domains.level(), 0);
        self.refuted |= self.domains.set(fact, Reason::Given).is_err();
    }
}

/// Searching.
impl Engine {
    pub(crate) fn domains(&self) -> &Domains {
        &self.domains
    }

    /// Opens a decision level with an undecided literal. The engine must be at a fixpoint.
    pub(crate) fn decide(&mut self, literal: Literal) {
        self.domains.open_level();
        let changed = self.domains.set(literal, Reason::Given);
        debug_assert_eq!(changed, Ok(true), "{literal:?} was decided already");
    }

    pub(crate) fn propagate(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        if self.refuted {
            return Err(Halt::Conflict);
        }
        let result = self.reach_fixpoint(budget);
        self.refuted = result == Err(Halt::Conflict) && self.domains.level() == 0;
        result
    }

    fn reach_fixpoint(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        loop {
            while let Some(&event) = self.domains.trail().get(self.announced) {
                self.announced += 1;
                if self.domains.upper(event.literal.signed) < event.literal.bound {
                    // A later event on the same bound speaks for this one.
                    continue;
                }
                let work = self
                    .clauses
                    .propagate(event.literal, &mut self.domains)
                    .map_err(|Conflict| Halt::Conflict)?;
                budget.spend(1 + work);
                for &subscriber in &self.subscriptions.to_bound[event.literal.signed.index()] {
                    self.queue.push(subscriber);
                }
            }
            if self.compact_long_level() {
                continue;
            }
            let Some(propagator) = self.queue.pop() else { return Ok(()) };
            if budget.is_exhausted() {
                self.queue.push(propagator);
                return Err(Halt::Paused);
            }
            self.compact_long_root();
            let mut context = Context { domains: &mut self.domains, propagator, work: 2 };
            let result = self.propagators[propagator as usize].propagate(&mut context);
            budget.spend(context.work);
            result.map_err(|Conflict| Halt::Conflict)?;
        }
    }

    /// Keeps bounds that creep at the root from filling the memory.
    #[inline]
    fn compact_long_root(&mut self) {
        if self.domains.level() == 0 && self.announced > LONG_LEVEL.0 * self.domains.variable_count() {
            self.domains.compact_root();
            self.announced = self.domains.trail().len();
            self.rewind_propagators(0);
            self.subscriptions.to_backtracking.iter().for_each(|&propagator| self.queue.push(propagator));
        }
    }

    /// The same below the root, where the bounds then have all decisions for their reason. Tells whether it was needed.
    #[inline]
    fn compact_long_level(&mut self) -> bool {
        let (most, level) =
            (LONG_LEVEL.0 * self.domains.variable_count() + LONG_LEVEL.1, self.domains.level());
        let is_long = self.announced > most && level > 0 && self.domains.events_above(level - 1).len() > most;
        if is_long {
            self.retake_decision(level);
        }
        is_long
    }

    #[cold]
    fn retake_decision(&mut self, level: usize) {
        let decisions: Vec<Literal> =
            (0..level).map(|level| self.domains.events_above(level)[0].literal).collect();
        let reached = self.domains.events_above(level - 1).iter().map(|event| event.literal);
        let reached: Vec<Literal> =
            reached.filter(|own| self.domains.upper(own.signed) == own.bound).collect();
        self.backtrack(level - 1);
        self.decide(decisions[level - 1]);
        let reason = self.domains.store(decisions);
        for bound in reached {
            self.domains.set(bound, reason).expect("these bounds held together");
        }
    }

    /// Undoes all decisions after the first `level`.
    pub(crate) fn backtrack(&mut self, level: usize) {
        if level < self.domains.level() {
            self.domains.backtrack(level);
            self.announced = self.domains.trail().len();
            self.queue.clear();
            self.rewind_propagators(self.announced);
        }
    }

    fn rewind_propagators(&mut self, trail_length: usize) {
        for &propagator in &self.subscriptions.to_backtracking {
            self.propagators[propagator as usize].backtrack(trail_length);
        }
    }

    /// Analyses the conflict that propagation ended in. `None` means that no solution is left.
    ///
    /// [`backjump`](Self::backjump) must follow.
    pub(crate) fn analyse(&mut self, budget: &mut Budget) -> Option<(&Lesson, &Domains)> {
        let Self { domains, clauses, propagators, .. } = self;
        self.refuted = self.refuted || !self.analysis.learn(&mut Explainer { domains, clauses, propagators });
        budget.spend(std::mem::take(&mut self.analysis.work));
        (!self.refuted).then_some((&self.analysis.lesson, &self.domains))
    }

    /// Returns to the level at which the last lesson applies, and applies it.
    pub(crate) fn backjump(&mut self) {
        self.backtrack(self.analysis.lesson.backjump_level);
        let Lesson { clause, glue, .. } = &self.analysis.lesson;
        let reason =
            if clause.len() == 1 { Reason::Given } else { Reason::Clause(self.clauses.add(clause, *glue)) };
        let changed = self.domains.set(clause[0], reason);
        debug_assert_eq!(changed, Ok(true), "a lesson always leads somewhere new");
    }

    /// Forgets idle learned clauses if there are many. The engine must be at the root.
    pub(crate) fn tidy_clauses(&mut self) {
        if self.clauses.forgettable() > CLAUSE_ALLOWANCE.0 + CLAUSE_ALLOWANCE.1 * self.clean_ups {
            self.forget_clauses();
        }
    }

    pub(super) fn forget_clauses(&mut self) {
        debug_assert_eq!(self.domains.level(), 0);
        self.clauses.forget();
        self.clean_ups += 1;
    }

    /// Appends the decisions that a constraint on `variable` would like best, if one has a view.
    pub(crate) fn advise(&mut self, variable: usize, decisions: &mut Vec<Literal>) {
        if let Some(adviser) = self.subscriptions.adviser[variable] {
            self.propagators[adviser as usize].advise(variable, &self.domains, decisions);
        }
    }
}

/// Explanations on their own, for tests to check.
#[cfg(test)]
impl Engine {
    fn explainer(&mut self) -> Explainer<'_> {
        Explainer { domains: &self.domains, clauses: &mut self.clauses, propagators: &mut self.propagators }
    }

    /// The premises of the true `literal`, or `None` if it was given rather than inferred.
    pub(crate) fn premises_of(&mut self, literal: Literal) -> Option<Vec<Literal>> {
        let position = self.domains.cause(literal)?;
        let reason = Some(self.domains.trail()[position].reason).filter(|&reason| reason != Reason::Given)?;
        let mut premises = Vec::new();
        self.explainer().explain(literal, reason, position, &mut premises);
        Some(premises)
    }

    /// The premises of the conflict that propagation ended in, below the root.
    pub(crate) fn premises_of_conflict(&mut self) -> Vec<Literal> {
        let mut premises = Vec::new();
        self.explainer().explain_conflict(&mut premises);
        premises
    }
}
