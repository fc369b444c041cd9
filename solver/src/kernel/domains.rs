//! The bounds of all variables, and the trail of how they came about.
//!
//! # Invariants
//!
//! - No domain is ever empty. A change that would empty one is refused as a conflict.
//! - Each change is one [`Event`] that links to the previous change of the same bound, so memory
//!   depends on the number of changes and never on the size of a domain.
//!
//! # Optional variables
//!
//! A literal on an optional variable means "absent, or within this bound". It may therefore be
//! inferred before the presence is known, and two that cross prove absence instead of a conflict.
//! Whoever uses such a literal to infer something about another variable must count the presence
//! among the premises, unless the conclusion is void without it. Changes to an absent variable are
//! ignored.

use std::ops::Range;

use crate::base::variable::{Domain, IntVar, Literal, Signed};

/// Marks a bound that has not changed yet.
const NO_EVENT: u32 = u32::MAX;

/// The current bounds admit no solution. The details wait in the domains for conflict analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Conflict;

/// Why a bound changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// A decision, or a fact if it was set at the root.
    Given,
    Clause(u32),
    /// The propagator will explain when asked.
    Lazy {
        propagator: u32,
        note: u64,
    },
    /// A range of the stored premises.
    Stored {
        start: u32,
        end: u32,
    },
    /// An optional variable is absent because of this clash of its bounds.
    Clash(u32),
}

/// A literal that was inferred while its negation held.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clash {
    pub(super) literal: Literal,
    pub(super) reason: Reason,
}

/// One tightening of one bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    /// The new bound.
    pub(crate) literal: Literal,
    previous_event: u32,
    pub(crate) previous_bound: i64,
    pub(super) reason: Reason,
    pub(super) level: u32,
}

/// The lengths to return to when a decision level is undone.
#[derive(Clone, Copy)]
struct Checkpoint {
    trail: usize,
    premises: usize,
    clashes: usize,
}

/// Read access to bounds, as they are or as they were.
pub(crate) trait Bounds {
    fn upper(&self, signed: Signed) -> i64;

    #[inline]
    fn max(&self, x: IntVar) -> i64 {
        self.upper(x.signed) + x.offset
    }

    #[inline]
    fn min(&self, x: IntVar) -> i64 {
        x.offset - self.upper(-x.signed)
    }

    #[inline]
    fn fixed(&self, x: IntVar) -> Option<i64> {
        Some(self.min(x)).filter(|&min| min == self.max(x))
    }

    #[inline]
    fn is_true(&self, literal: impl Into<Literal>) -> bool {
        let literal = literal.into();
        self.upper(literal.signed) <= literal.bound
    }

    #[inline]
    fn is_false(&self, literal: impl Into<Literal>) -> bool {
        self.is_true(!literal.into())
    }

    /// The literal `x <= max(x)`.
    #[inline]
    fn max_literal(&self, x: IntVar) -> Literal {
        x.signed.at_most(self.upper(x.signed))
    }

    /// The literal `x >= min(x)`.
    #[inline]
    fn min_literal(&self, x: IntVar) -> Literal {
        self.max_literal(-x)
    }
}

#[derive(Default)]
pub(crate) struct Domains {
    /// By signed variable.
    upper: Vec<i64>,
    /// By signed variable: the event that set its bound.
    latest: Vec<u32>,
    /// By variable.
    presence: Vec<Literal>,
    trail: Vec<Event>,
    checkpoints: Vec<Checkpoint>,
    premises: Vec<Literal>,
    clashes: Vec<Clash>,
    conflict: Option<Clash>,
}

impl Bounds for Domains {
    #[inline]
    fn upper(&self, signed: Signed) -> i64 {
        self.upper[signed.index()]
    }
}

impl Domains {
    pub(super) fn add(&mut self, domain: Domain) -> IntVar {
        self.upper.extend([domain.max, -domain.min]);
        self.latest.extend([NO_EVENT; 2]);
        self.presence.push(domain.presence);
        IntVar::new(self.presence.len() - 1)
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.presence.len()
    }

    /// What must hold for `x` to have a value: [`Literal::TRUE`] unless it is optional.
    #[inline]
    pub(crate) fn presence(&self, x: IntVar) -> Literal {
        self.presence[x.variable()]
    }

    /// Whether nothing is left to decide about `x`.
    pub(crate) fn is_settled(&self, x: IntVar) -> bool {
        self.fixed(x).is_some() || self.is_false(self.presence(x))
    }

    /// The number of decisions in force.
    pub(crate) fn level(&self) -> usize {
        self.checkpoints.len()
    }

    /// Every change in force, oldest first.
    pub(crate) fn trail(&self) -> &[Event] {
        &self.trail
    }

    /// The bounds as they were before the event at `position`.
    pub(crate) fn before(&self, position: usize) -> Past<'_> {
        Past { domains: self, position }
    }

    /// The event that made a true literal true, unless it has been so from the start.
    #[inline]
    pub(crate) fn cause(&self, literal: Literal) -> Option<usize> {
        debug_assert!(self.is_true(literal), "{literal:?} does not hold");
        let mut position = self.latest[literal.signed.index()] as usize;
        loop {
            let event = self.trail.get(position)?;
            if event.previous_bound > literal.bound {
                return Some(position);
            }
            position = event.previous_event as usize;
        }
    }

    /// Makes `literal` true, and tells whether that changed anything.
    #[inline]
    pub(super) fn set(&mut self, literal: Literal, reason: Reason) -> Result<bool, Conflict> {
        if self.is_true(literal) || self.is_false(self.presence[literal.variable()]) {
            return Ok(false);
        }
        if self.is_false(literal) {
            return self.clash(literal, reason);
        }
        let index = literal.signed.index();
        self.trail.push(Event {
            literal,
            previous_event: std::mem::replace(&mut self.latest[index], self.trail.len() as u32),
            previous_bound: std::mem::replace(&mut self.upper[index], literal.bound),
            reason,
            level: self.checkpoints.len() as u32,
        });
        Ok(true)
    }

    #[cold]
    fn clash(&mut self, literal: Literal, reason: Reason) -> Result<bool, Conflict> {
        // The weakest literal that still clashes has the most general explanation.
        let clash = Clash { literal: !self.min_literal(literal.subject()), reason };
        let presence = self.presence[literal.variable()];
        if presence == Literal::TRUE {
            self.conflict = Some(clash);
            return Err(Conflict);
        }
        self.clashes.push(clash);
        self.set(!presence, Reason::Clash(self.clashes.len() as u32 - 1))
    }

    pub(super) fn store(&mut self, premises: impl IntoIterator<Item = Literal>) -> Reason {
        let start = self.premises.len() as u32;
        self.premises.extend(premises);
        Reason::Stored { start, end: self.premises.len() as u32 }
    }

    pub(super) fn stored(&self, range: Range<u32>) -> &[Literal] {
        &self.premises[range.start as usize..range.end as usize]
    }

    pub(super) fn clash_at(&self, index: u32) -> Clash {
        self.clashes[index as usize]
    }

    pub(super) fn last_conflict(&self) -> Clash {
        self.conflict.expect("a conflict was reported")
    }

    pub(super) fn open_level(&mut self) {
        let (trail, premises, clashes) = (self.trail.len(), self.premises.len(), self.clashes.len());
        self.checkpoints.push(Checkpoint { trail, premises, clashes });
    }

    /// The events that a return to `level` would undo.
    pub(crate) fn events_above(&self, level: usize) -> &[Event] {
        self.checkpoints.get(level).map_or(&[], |checkpoint| &self.trail[checkpoint.trail..])
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        let Some(&checkpoint) = self.checkpoints.get(level) else { return };
        for event in self.trail.drain(checkpoint.trail..).rev() {
            self.upper[event.literal.signed.index()] = event.previous_bound;
            self.latest[event.literal.signed.index()] = event.previous_event;
        }
        self.premises.truncate(checkpoint.premises);
        self.clashes.truncate(checkpoint.clashes);
        self.checkpoints.truncate(level);
    }

    /// Keeps one event for each changed bound. Facts need no reasons, so this loses nothing at the root.
    pub(super) fn compact_root(&mut self) {
        debug_assert_eq!(self.level(), 0);
        let mut kept: Vec<Event> = Vec::new();
        for event in self.trail.iter().filter(|event| event.previous_event == NO_EVENT) {
            let signed = event.literal.signed;
            self.latest[signed.index()] = kept.len() as u32;
            kept.push(Event {
                literal: signed.at_most(self.upper[signed.index()]),
                reason: Reason::Given,
                ..*event
            });
        }
        self.trail = kept;
        self.premises.clear();
        self.clashes.clear();
    }
}

/// The bounds as they stood at one position of the trail.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    domains: &'a Domains,
    position: usize,
}

impl Past<'_> {
    /// How long the trail was.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// See [`Domains::presence`].
    #[inline]
    pub(crate) fn presence(&self, x: IntVar) -> Literal {
        self.domains.presence(x)
    }

    /// The same variables at the root, whose bounds cost nothing as premises.
    pub(crate) fn root(&self) -> Self {
        let root = self.domains.trail.len() - self.domains.events_above(0).len();
        self.domains.before(root.min(self.position))
    }
}

impl Bounds for Past<'_> {
    #[inline]
    fn upper(&self, signed: Signed) -> i64 {
        let mut bound = self.domains.upper[signed.index()];
        let mut position = self.domains.latest[signed.index()];
        while position != NO_EVENT && position as usize >= self.position {
            let event = &self.domains.trail[position as usize];
            (bound, position) = (event.previous_bound, event.previous_event);
        }
        bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn domains_with_integer() -> (Domains, IntVar) {
        let mut domains = Domains::default();
        domains.add(Domain::new(0, 0));
        let x = domains.add(Domain::new(0, 100));
        (domains, x)
    }

    #[test]
    fn the_trail_remembers_earlier_bounds_and_their_causes() {
        let (mut domains, x) = domains_with_integer();
        for bound in [80, 50, 20] {
            domains.open_level();
            domains.set(x.at_most(bound), Reason::Given).unwrap();
        }
        assert_eq!([0, 1, 2, 3].map(|position| domains.before(position).max(x)), [100, 80, 50, 20]);
        assert_eq!([100, 99, 50, 49].map(|k| domains.cause(x.at_most(k))), [None, Some(0), Some(1), Some(2)]);
        domains.backtrack(1);
        assert_eq!(domains.max(x), 80);
    }

    #[test]
    fn crossing_bounds_make_an_optional_variable_absent() {
        let (mut domains, x) = domains_with_integer();
        let presence = x.at_least(1);
        let optional = domains.add(Domain { min: 0, max: 9, presence });
        domains.set(optional.at_least(6), Reason::Given).unwrap();
        assert_eq!(domains.set(optional.at_most(5), Reason::Given), Ok(true));
        assert!(domains.is_false(presence));
        assert_eq!(domains.set(x.at_least(1), Reason::Given), Err(Conflict));
    }

    #[test]
    fn compaction_keeps_the_bounds() {
        let (mut domains, x) = domains_with_integer();
        (1..=30).for_each(|bound| _ = domains.set(x.at_least(bound), Reason::Given));
        domains.compact_root();
        assert_eq!((domains.trail().len(), domains.min(x), domains.before(0).min(x)), (1, 30, 0));
    }
}
