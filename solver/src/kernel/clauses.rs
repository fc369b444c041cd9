//! Clauses over bound literals, propagated with two watches each.

use super::domains::{Bounds, Conflict, Domains, Reason};
use crate::base::variable::Literal;

/// Learned clauses that span no more decision levels than this are kept for good.
const PERMANENT_GLUE: u32 = 2;

#[derive(Clone, Copy)]
struct Header {
    start: u32,
    /// Zero once the clause is forgotten.
    length: u32,
    /// The number of decision levels in the clause when it was learned; zero for the model's own.
    glue: u32,
    /// The number of clauses learned before this one last took part in a conflict.
    last_used: u64,
}

/// Stands in the list of the bound whose change falsifies one of a clause's first two literals.
#[derive(Clone, Copy)]
struct Watch {
    /// The literal is false once the bound is at most this.
    threshold: i64,
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Literal,
    clause: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    headers: Vec<Header>,
    literals: Vec<Literal>,
    /// By signed variable.
    watches: Vec<Vec<Watch>>,
    /// Headers that can be used again.
    vacant: Vec<u32>,
    learned: u64,
    forgettable: usize,
}

impl Clauses {
    pub(super) fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Adds a clause of two or more literals on different bounds, and watches the first two.
    pub(super) fn add(&mut self, literals: &[Literal], glue: u32) -> u32 {
        self.learned += u64::from(glue > 0);
        self.forgettable += usize::from(glue > PERMANENT_GLUE);
        let (start, length) = (self.literals.len() as u32, literals.len() as u32);
        let header = Header { start, length, glue, last_used: self.learned };
        self.literals.extend(literals);
        let clause = self.vacant.pop().unwrap_or_else(|| {
            self.headers.push(header);
            self.headers.len() as u32 - 1
        });
        self.headers[clause as usize] = header;
        self.watch(clause, literals[0], literals[1]);
        self.watch(clause, literals[1], literals[0]);
        clause
    }

    #[inline]
    fn watch(&mut self, clause: u32, literal: Literal, blocker: Literal) {
        let falsifier = !literal;
        self.watches[falsifier.signed.index()].push(Watch { threshold: falsifier.bound, blocker, clause });
    }

    fn range(&self, clause: u32) -> std::ops::Range<usize> {
        let Header { start, length, .. } = self.headers[clause as usize];
        start as usize..(start + length) as usize
    }

    /// Appends the premises from which `clause` inferred `literal`.
    pub(super) fn explain(&self, clause: u32, literal: Literal, premises: &mut Vec<Literal>) {
        let others = self.literals[self.range(clause)].iter().filter(|other| other.signed != literal.signed);
        premises.extend(others.map(|&other| !other));
    }

    pub(super) fn mark_used(&mut self, clause: u32) {
        self.headers[clause as usize].last_used = self.learned;
    }

    /// Visits the clauses in which a new `bound` falsified a watched literal, and returns the work done.
    #[inline]
    pub(super) fn propagate(&mut self, bound: Literal, domains: &mut Domains) -> Result<u64, Conflict> {
        let index = bound.signed.index();
        if self.watches[index].is_empty() {
            return Ok(0);
        }
        // A clause has one literal per bound, so no watch moves into the list that is being read.
        let mut watches = std::mem::take(&mut self.watches[index]);
        let work = self.visit(&mut watches, bound, domains);
        self.watches[index] = watches;
        work
    }

    fn visit(
        &mut self,
        watches: &mut Vec<Watch>,
        bound: Literal,
        domains: &mut Domains,
    ) -> Result<u64, Conflict> {
        let (mut work, mut at) = (watches.len() as u64 / 4, 0);
        // Both tests are made for every watch, since neither can be predicted.
        let is_due = |watch: &Watch, domains: &Domains| {
            (watch.threshold >= bound.bound) & !domains.is_true(watch.blocker)
        };
        while let Some(skipped) = watches[at..].iter().position(|watch| is_due(watch, domains)) {
            at += skipped;
            work += 3;
            let watch = &mut watches[at];
            let (clause, range) = (watch.clause, self.range(watch.clause));
            let [first, second, rest @ ..] = &mut self.literals[range] else {
                unreachable!("a clause has two literals")
            };
            let other = if first.signed == -bound.signed { *second } else { *first };
            watch.blocker = other;
            if !domains.is_true(other) {
                match rest.iter_mut().find(|literal| !domains.is_false(**literal)) {
                    Some(literal) => {
                        let falsified = if first.signed == -bound.signed { first } else { second };
                        std::mem::swap(falsified, literal);
                        let replacement = *falsified;
                        self.watch(clause, replacement, other);
                        watches.swap_remove(at);
                        continue;
                    }
                    None => _ = domains.set(other, Reason::Clause(clause))?,
                }
            }
            at += 1;
        }
        Ok(work)
    }

    /// The number of learned clauses that [`forget`](Self::forget) could drop.
    pub(super) fn forgettable(&self) -> usize {
        self.forgettable
    }

    /// Drops the half of the learned clauses that has been idle longest. Only for use at the root,
    /// where no clause is needed as a reason.
    pub(super) fn forget(&mut self) {
        let is_forgettable = |header: &&mut Header| header.length > 0 && header.glue > PERMANENT_GLUE;
        let mut candidates: Vec<&mut Header> = self.headers.iter_mut().filter(is_forgettable).collect();
        candidates.sort_by_key(|header| (self.learned - header.last_used + 1) * u64::from(header.glue));
        self.forgettable = candidates.len() / 2;
        candidates[self.forgettable..].iter_mut().for_each(|header| header.length = 0);

        for watches in &mut self.watches {
            watches.retain(|watch| self.headers[watch.clause as usize].length > 0);
        }
        let mut literals = Vec::with_capacity(self.literals.len());
        self.vacant.clear();
        for clause in 0..self.headers.len() as u32 {
            let range = self.range(clause);
            if range.is_empty() {
                self.vacant.push(clause);
            }
            self.headers[clause as usize].start = literals.len() as u32;
            literals.extend(&self.literals[range]);
        }
        self.literals = literals;
    }
}
