//! The arcs of the precedence graph, and which of them are in force.

use crate::base::jagged::Jagged;
use crate::base::variable::{IntVar, Interval, Literal, Signed};
use crate::kernel::{Bounds, Domains};

/// `target <= source + weight`, if the conditions hold and the target is present.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) source: Signed,
    pub(super) target: Signed,
    pub(super) weight: i64,
    /// A range of [`Precedences::conditions`].
    conditions: (u32, u32),
}

/// The precedences of a model, as they are collected.
#[derive(Default)]
pub(in crate::constraints) struct Precedences {
    pub(super) arcs: Vec<Arc>,
    pub(super) conditions: Vec<Literal>,
}

impl Precedences {
    /// Adds `before <= after` under conditions, which must imply that both views are present.
    pub(in crate::constraints) fn add(
        &mut self,
        domains: &Domains,
        before: IntVar,
        after: IntVar,
        conditions: &[Literal],
    ) {
        if domains.max(before) <= domains.min(after) || conditions.iter().any(|&c| domains.is_false(c)) {
            return;
        }
        for (low, high) in [(before, after), (-after, -before)] {
            let start = self.conditions.len();
            for &condition in conditions {
                // A bound on an optional variable only speaks of the case that it is present.
                let is_moot = domains.is_true(condition) || condition == domains.presence(low);
                if !is_moot && !self.conditions[start..].contains(&condition) {
                    self.conditions.push(condition);
                }
            }
            self.arcs.push(Arc {
                source: high.signed,
                target: low.signed,
                weight: high.offset - low.offset,
                conditions: (start as u32, self.conditions.len() as u32),
            });
        }
    }

    /// Adds that an interval lasts at least its least size.
    ///
    /// A linear constraint says as much, but a cycle through that would climb the horizon unnoticed.
    pub(in crate::constraints) fn add_span(&mut self, domains: &Domains, interval: Interval) {
        let Interval { start, size, end, presence } = interval;
        if size.as_constant().is_none() {
            self.add(domains, start + domains.min(size), end, &[presence.into()]);
        }
    }

    #[inline]
    pub(super) fn conditions_of(&self, arc: u32) -> &[Literal] {
        let (start, end) = self.arcs[arc as usize].conditions;
        &self.conditions[start as usize..end as usize]
    }
}

/// An arc as seen from its source.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) weight: i64,
    pub(super) target: Signed,
    pub(super) arc: u32,
}

/// A condition of an arc, which holds once the bound that it is listed under is at most `threshold`.
#[derive(Clone, Copy)]
pub(super) struct Trigger {
    pub(super) threshold: i64,
    pub(super) arc: u32,
}

/// The arcs by source. Those in force are kept together, so that relaxation never sees the others.
pub(super) struct Network {
    pub(super) precedences: Precedences,
    /// By signed variable: the conditions on it.
    pub(super) triggers: Jagged<Trigger>,
    /// By source: its conditional arcs, each with one of its conditions for a quick look.
    pub(super) conditional: Jagged<(Step, Literal)>,
    /// By source: a stack of the arcs in force, with room for all.
    steps: Jagged<Step>,
    heights: Vec<u32>,
    /// By arc: the number of its conditions that are not known to hold.
    unmet: Vec<u32>,
    /// The arcs that had a condition met, with the trail position at which that happened.
    history: Vec<(u32, u32)>,
}

impl Network {
    pub(super) fn new(precedences: Precedences, bounds: usize) -> Self {
        let arcs = precedences.arcs.iter().zip(0..).map(|(&Arc { source, target, weight, .. }, arc)| {
            (source.index(), Step { weight, target, arc }, precedences.conditions_of(arc))
        });
        let triggers = arcs.clone().flat_map(|(_, Step { arc, .. }, conditions)| {
            conditions.iter().map(move |c| (c.signed.index(), Trigger { threshold: c.bound, arc }))
        });
        let conditional = arcs.clone().filter_map(|(source, step, c)| Some((source, (step, *c.first()?))));
        let mut network = Self {
            triggers: Jagged::new(bounds, triggers),
            conditional: Jagged::new(bounds, conditional),
            steps: Jagged::new(bounds, arcs.clone().map(|(source, step, _)| (source, step))),
            heights: vec![0; bounds],
            unmet: arcs.map(|(.., conditions)| conditions.len() as u32).collect(),
            history: Vec::new(),
            precedences,
        };
        for arc in 0..network.unmet.len() as u32 {
            if network.unmet[arc as usize] == 0 {
                network.enforce(arc);
            }
        }
        network
    }

    #[inline]
    pub(super) fn arc(&self, arc: u32) -> Arc {
        self.precedences.arcs[arc as usize]
    }

    #[inline]
    pub(super) fn in_force(&self, source: Signed) -> &[Step] {
        &self.steps[source.index()][..self.heights[source.index()] as usize]
    }

    /// Records that the event at `position` met a condition of `arc`, and returns how many are left.
    #[inline]
    pub(super) fn meet_condition(&mut self, arc: u32, position: usize) -> u32 {
        self.history.push((arc, position as u32));
        self.unmet[arc as usize] -= 1;
        if self.unmet[arc as usize] == 0 {
            self.enforce(arc);
        }
        self.unmet[arc as usize]
    }

    #[inline]
    fn enforce(&mut self, arc: u32) {
        let Arc { source, target, weight, .. } = self.arc(arc);
        let height = &mut self.heights[source.index()];
        self.steps[source.index()][*height as usize] = Step { weight, target, arc };
        *height += 1;
    }

    pub(super) fn backtrack(&mut self, trail_length: usize) {
        while let Some((arc, _)) = self.history.pop_if(|(_, position)| *position as usize >= trail_length) {
            if self.unmet[arc as usize] == 0 {
                let source = self.arc(arc).source;
                self.heights[source.index()] -= 1;
            }
            self.unmet[arc as usize] += 1;
        }
    }
}
