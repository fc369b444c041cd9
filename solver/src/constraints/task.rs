//! What the constraints on intervals share.
//!
//! They may rely on `start + size == end` in a solution, but not in the current bounds: that is a
//! linear constraint of its own, which may not have caught up.

use crate::base::variable::{IntVar, Interval, Literal};
use crate::kernel::{Bounds, Domains, Past, Watches};

/// An interval as a propagator sees it.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) start: IntVar,
    pub(super) size: IntVar,
    pub(super) end: IntVar,
    pub(super) presence: Literal,
}

impl From<Interval> for Task {
    fn from(Interval { start, size, end, presence }: Interval) -> Self {
        Self { start, size, end, presence: presence.into() }
    }
}

impl Task {
    /// The same task with time running backwards, so that a rule for starts also serves for ends.
    pub(super) fn mirrored(self) -> Self {
        Self { start: -self.end, end: -self.start, ..self }
    }

    /// Whether the task could still occupy some time.
    pub(super) fn may_occupy(&self, domains: &Domains) -> bool {
        !domains.is_false(self.presence) && domains.max(self.size) > 0
    }

    /// Wakes a resource when the task may have come to need more of it.
    pub(super) fn watch(&self, watches: &mut Watches<'_>) {
        watches.bounds(self.start);
        watches.bounds(self.end);
        watches.min(self.size);
        watches.literal(self.presence);
    }

    /// What follows from "`view >= least` if the task is present", for one of the task's own views.
    ///
    /// That is the bound itself if the task is present or the view is absent with it. Any other view
    /// must keep its values, and all that can follow is the task's absence.
    #[inline]
    pub(super) fn consequence(&self, view: IntVar, least: i64, domains: &Domains) -> Literal {
        if domains.is_true(self.presence) || domains.presence(view) == self.presence {
            view.at_least(least)
        } else if least > domains.max(view) {
            !self.presence
        } else {
            Literal::TRUE
        }
    }

    /// Begins to explain a [`consequence`](Self::consequence), and returns the `least` to account for.
    pub(super) fn goal(
        &self,
        view: IntVar,
        literal: Literal,
        past: Past<'_>,
        premises: &mut Vec<Literal>,
    ) -> i64 {
        if past.presence(view) == self.presence {
            literal.min_of(view)
        } else if past.is_true(self.presence) {
            premises.push(self.presence);
            literal.min_of(view)
        } else {
            premises.push(past.max_literal(view));
            past.max(view) + 1
        }
    }
}
