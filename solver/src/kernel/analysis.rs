//! Conflict analysis: from a conflict to the clause that prevents it.
//!
//! A conflict is a set of true literals that cannot all hold. Its latest literal is replaced by that
//! literal's premises until only one stems from the deepest decision level (the first unique
//! implication point). Each event is explained only as far as it is needed, which is often a weaker
//! bound than the one it set.

use super::clauses::Clauses;
use super::domains::{Bounds, Clash, Domains, Reason};
use super::propagator::Propagator;
use crate::base::variable::Literal;

/// Marks an event or a bound that the conflict does not need.
const UNNEEDED: i64 = i64::MAX;

/// How deep to follow reasons when asking whether a literal is redundant.
const MINIMISATION_DEPTH: usize = 8;

/// Turns reasons into premises.
pub(super) struct Explainer<'a> {
    pub(super) domains: &'a Domains,
    pub(super) clauses: &'a mut Clauses,
    pub(super) propagators: &'a mut [Box<dyn Propagator>],
}

impl Explainer<'_> {
    /// Appends literals that held before `position` and imply `literal`.
    pub(super) fn explain(
        &mut self,
        literal: Literal,
        reason: Reason,
        position: usize,
        premises: &mut Vec<Literal>,
    ) {
        match reason {
            Reason::Given => {}
            Reason::Clause(clause) => self.clauses.explain(clause, literal, premises),
            Reason::Lazy { propagator, note } => {
                let past = self.domains.before(position);
                self.propagators[propagator as usize].explain(literal, note, past, premises);
            }
            Reason::Stored { start, end } => premises.extend(self.domains.stored(start..end)),
            Reason::Clash(index) => self.explain_clash(self.domains.clash_at(index), position, premises),
        }
    }

    fn explain_clash(
        &mut self,
        Clash { literal, reason }: Clash,
        position: usize,
        premises: &mut Vec<Literal>,
    ) {
        self.explain(literal, reason, position, premises);
        premises.push(!literal);
    }

    /// Appends true literals that cannot all hold.
    pub(super) fn explain_conflict(&mut self, premises: &mut Vec<Literal>) {
        self.explain_clash(self.domains.last_conflict(), self.domains.trail().len(), premises);
    }

    /// The event that made `literal` true and its level, unless the literal is a fact.
    fn origin(&self, literal: Literal) -> Option<(usize, u32)> {
        let position = self.domains.cause(literal)?;
        Some((position, self.domains.trail()[position].level)).filter(|&(_, level)| level > 0)
    }
}

/// A true literal that is part of a conflict.
#[derive(Clone, Copy)]
struct Culprit {
    literal: Literal,
    position: usize,
    level: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Redundancy {
    #[default]
    Unknown,
    Redundant,
    Essential,
}

/// What a conflict teaches.
#[derive(Default)]
pub(crate) struct Lesson {
    /// Its first literal is the one to infer after backjumping; its second is the last to be falsified.
    pub(crate) clause: Vec<Literal>,
    pub(crate) backjump_level: usize,
    /// The number of decision levels among the clause's literals.
    pub(crate) glue: u32,
    /// The literals met on the way to the clause, perhaps repeatedly.
    pub(crate) involved: Vec<Literal>,
}

#[derive(Default)]
pub(super) struct Analysis {
    pub(super) lesson: Lesson,
    pub(super) work: u64,
    /// By event of the conflict's level: the bound that is needed of it.
    needed: Vec<i64>,
    /// The number of needed events.
    open: usize,
    /// The literals from earlier levels, one per bound.
    culprits: Vec<Culprit>,
    /// The culprits that no others imply.
    essential: Vec<Culprit>,
    /// By signed variable: its place among the culprits.
    culprit_of: Vec<Option<u32>>,
    /// By event: whether the culprits imply it.
    redundancy: Vec<Redundancy>,
    judged: Vec<usize>,
    premises: Vec<Literal>,
}

impl Analysis {
    /// Derives the lesson of the last conflict, or returns `false` if that rests on facts alone.
    pub(super) fn learn(&mut self, explainer: &mut Explainer<'_>) -> bool {
        let trail = explainer.domains.trail();
        self.needed.resize(self.needed.len().max(trail.len()), UNNEEDED);
        self.redundancy.resize(self.needed.len(), Redundancy::Unknown);
        self.culprit_of.resize(2 * explainer.domains.variable_count(), None);
        self.lesson.involved.clear();
        self.premises.clear();
        explainer.explain_conflict(&mut self.premises);

        // A propagator may notice a conflict late, so its level need not be the current one.
        let Some((mut position, level)) = self.premises.iter().filter_map(|&p| explainer.origin(p)).max()
        else {
            return false;
        };
        let pivot = loop {
            self.absorb_premises(explainer, level);
            position =
                self.needed[..=position].iter().rposition(|&bound| bound != UNNEEDED).expect("one is open");
            let event = &trail[position];
            let literal =
                event.literal.signed.at_most(std::mem::replace(&mut self.needed[position], UNNEEDED));
            self.open -= 1;
            if self.open == 0 {
                break literal;
            }
            if let Reason::Clause(clause) = event.reason {
                explainer.clauses.mark_used(clause);
            }
            explainer.explain(literal, event.reason, position, &mut self.premises);
            debug_assert!(self.premises.iter().all(|&p| explainer.domains.before(position).is_true(p)));
        };
        self.conclude(explainer, pivot);
        true
    }

    fn absorb_premises(&mut self, explainer: &Explainer<'_>, conflict_level: u32) {
        self.work += 2 + self.premises.len() as u64;
        for literal in self.premises.drain(..) {
            let Some((position, level)) = explainer.origin(literal) else { continue };
            if level == conflict_level {
                if self.needed[position] == UNNEEDED {
                    self.open += 1;
                    self.lesson.involved.push(literal);
                }
                self.needed[position] = self.needed[position].min(literal.bound);
            } else if let Some(place) = self.culprit_of[literal.signed.index()] {
                let known = &mut self.culprits[place as usize];
                if literal.bound < known.literal.bound {
                    *known = Culprit { literal, position, level };
                }
            } else {
                self.culprit_of[literal.signed.index()] = Some(self.culprits.len() as u32);
                self.culprits.push(Culprit { literal, position, level });
                self.lesson.involved.push(literal);
            }
        }
    }

    /// Writes the lesson, without the culprits that the pivot or other culprits imply.
    fn conclude(&mut self, explainer: &mut Explainer<'_>, pivot: Literal) {
        self.essential.clear();
        for place in 0..self.culprits.len() {
            let culprit @ Culprit { literal, position, .. } = self.culprits[place];
            if literal.signed != pivot.signed && !self.is_implied(explainer, literal, position, 0) {
                self.essential.push(culprit);
            }
        }
        self.culprits.drain(..).for_each(|culprit| self.culprit_of[culprit.literal.signed.index()] = None);
        self.judged.drain(..).for_each(|position| self.redundancy[position] = Redundancy::Unknown);

        let kept = &mut self.essential;
        kept.sort_unstable_by_key(|culprit| std::cmp::Reverse(culprit.position));
        self.lesson.clause.clear();
        self.lesson.clause.push(!pivot);
        self.lesson.clause.extend(kept.iter().map(|culprit| !culprit.literal));
        self.lesson.backjump_level = kept.first().map_or(0, |culprit| culprit.level as usize);
        self.lesson.glue = 1 + kept.chunk_by(|a, b| a.level == b.level).count() as u32;
    }

    /// Whether culprits from before `position` imply `literal`, which became true there.
    ///
    /// Relying on earlier culprits only keeps two of them from excusing each other.
    fn is_implied(
        &mut self,
        explainer: &mut Explainer<'_>,
        literal: Literal,
        position: usize,
        depth: usize,
    ) -> bool {
        let reason = explainer.domains.trail()[position].reason;
        let is_costly = matches!(reason, Reason::Lazy { propagator, .. }
            if explainer.propagators[propagator as usize].priority() >= super::Priority::Energy);
        if reason == Reason::Given || is_costly || depth == MINIMISATION_DEPTH {
            return false;
        }
        let start = self.premises.len();
        explainer.explain(literal, reason, position, &mut self.premises);
        self.work += 2 + (self.premises.len() - start) as u64;
        let implied = (start..self.premises.len()).all(|at| {
            let premise = self.premises[at];
            let culprit = self.culprit_of[premise.signed.index()].map(|place| self.culprits[place as usize]);
            culprit
                .is_some_and(|culprit| culprit.literal.bound <= premise.bound && culprit.position < position)
                || explainer
                    .origin(premise)
                    .is_none_or(|(cause, _)| self.is_redundant(explainer, cause, depth + 1))
        });
        self.premises.truncate(start);
        implied
    }

    /// Whether the culprits imply the whole of an event.
    fn is_redundant(&mut self, explainer: &mut Explainer<'_>, position: usize, depth: usize) -> bool {
        if self.redundancy[position] == Redundancy::Unknown {
            let literal = explainer.domains.trail()[position].literal;
            let implied = self.is_implied(explainer, literal, position, depth);
            self.redundancy[position] = if implied { Redundancy::Redundant } else { Redundancy::Essential };
            self.judged.push(position);
        }
        self.redundancy[position] == Redundancy::Redundant
    }
}
