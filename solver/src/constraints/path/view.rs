//! A path's graph, seen through bounds on its variables.

use crate::base::variable::IntVar;
use crate::graph::{FORBIDDEN, Graph, Router, Timing, Tolls, forbid_outside};
use crate::kernel::Bounds;
use crate::model::PathVars;

const EMPTY: (i64, i64) = (i64::MAX, i64::MIN);

fn include(range: &mut (i64, i64), value: i64) {
    *range = (range.0.min(value), range.1.max(value));
}

/// The least and greatest values of a path's start, end and nodes.
#[derive(Default)]
pub(super) struct Ranges {
    start: (i64, i64),
    end: (i64, i64),
    pub(super) nodes: Vec<(i64, i64)>,
}

impl Ranges {
    pub(super) fn read(&mut self, vars: &PathVars, bounds: &impl Bounds) {
        let range = |x: IntVar| (bounds.min(x), bounds.max(x));
        (self.start, self.end) = (range(vars.start), range(vars.end));
        self.nodes.clear();
        self.nodes.extend(vars.nodes.iter().map(|&node| range(node)));
    }

    pub(super) fn of(&self, vars: &PathVars) -> impl Iterator<Item = (IntVar, (i64, i64))> {
        let nodes = vars.nodes.iter().copied().zip(self.nodes.iter().copied());
        [(vars.start, self.start), (vars.end, self.end)].into_iter().chain(nodes)
    }

    /// Becomes ranges that hold every route below `cutoff`, of which one has the timing `viable`.
    pub(super) fn narrow(
        &mut self,
        graph: &Graph,
        by_start: &[usize],
        viable: usize,
        view: &impl Tolls,
        cutoff: f64,
        router: &mut Router,
    ) {
        let mut is_viable = |&timing: &usize| timing == viable || router.reaches(graph, view, timing, cutoff);
        let first = by_start.iter().position(&mut is_viable).expect("a route exists");
        let last = first + by_start[first..].iter().rposition(is_viable).expect("a route exists");

        (self.start, self.end) = (EMPTY, EMPTY);
        self.nodes.clear();
        self.nodes.resize(graph.steps(), EMPTY);
        let options = graph.options() as i64;
        for timing in by_start[first..=last].iter().map(|&timing| &graph.timings()[timing]) {
            include(&mut self.start, timing.start());
            include(&mut self.end, timing.end());
            for (range, &period) in self.nodes.iter_mut().zip(&timing.periods).filter(|_| first < last) {
                include(range, i64::from(period) * options);
                include(range, i64::from(period) * options + options - 1);
            }
        }
        if first == last {
            let visit = |step: usize, node: usize| include(&mut self.nodes[step], node as i64);
            router.usable_nodes(graph, view, by_start[first], cutoff, visit);
        }
    }
}

/// Closes what lies outside the ranges, and each node for which `is_closed(step, node)`.
pub(super) struct View<'a, F> {
    ranges: &'a Ranges,
    is_closed: F,
}

impl<'a, F: Fn(usize, i64) -> bool> View<'a, F> {
    pub(super) fn new(ranges: &'a Ranges, is_closed: F) -> Self {
        Self { ranges, is_closed }
    }
}

impl<F: Fn(usize, i64) -> bool> Tolls for View<'_, F> {
    fn on_timing(&self, _: usize, timing: &Timing) -> f64 {
        let within = |(min, max): (i64, i64), period| (min..=max).contains(&period);
        if within(self.ranges.start, timing.start()) && within(self.ranges.end, timing.end()) {
            0.0
        } else {
            FORBIDDEN
        }
    }

    #[inline(always)]
    fn on_nodes(&self, step: usize, first: usize, costs: &mut [f64]) {
        forbid_outside(self.ranges.nodes[step], first, costs);
        for (cost, node) in costs.iter_mut().zip(first as i64..) {
            if *cost < FORBIDDEN && (self.is_closed)(step, node) {
                *cost = FORBIDDEN;
            }
        }
    }
}
