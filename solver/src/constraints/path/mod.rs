//! Costed paths (cost-regular), with the bin packings that hold their nodes.
//!
//! For each path, a shortest-route search over the nodes that lie within the bounds and still have
//! room gives
//!
//! - a lower bound on the cost;
//! - the first and last timing that can stay within the cost's upper bound, and so bounds on the
//!   start, the end and the nodes;
//! - once one timing is left, exact bounds on every node;
//! - the route that the search should try first.
//!
//! All paths share one propagator, so that they share one copy of the loads.

mod explain;
#[cfg(test)]
mod tests;
mod view;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use self::view::{Ranges, View};
use super::packing::Loads;
use crate::base::variable::{IntVar, Literal};
use crate::graph::{Route, Router, Tolls};
use crate::kernel::{Bounds, Conflict, Context, Domains, Engine, Past, Priority, Propagator, Watches};
use crate::model::{Model, PathConstraint};

/// The number of paths after which a run ends, if it can.
const PATHS_PER_RUN: usize = 64;

/// Posts every path of `model`.
pub(super) fn post(engine: &mut Engine, model: &Model) {
    let paths: Vec<_> = model.paths().collect();
    if paths.is_empty() {
        return;
    }
    let packings: Vec<_> = model.packings().map(Loads::new).collect();
    let paths: Vec<_> = paths.into_iter().map(|path| PackedPath::new(path, &packings)).collect();
    let mut path_of = HashMap::new();
    for (index, path) in paths.iter().enumerate() {
        path_of.extend(path.constraint.vars.variables().map(|x| (x.variable(), index)));
    }
    let mut stale = FixedBitSet::with_capacity(paths.len());
    stale.insert_range(..);
    let limits =
        packings.iter().flat_map(|loads| &loads.limits).filter(|limit| limit.as_constant().is_none());
    let variable_limits = limits.copied().collect();
    let scratch = Scratch::default();
    engine.add_propagator(Paths { paths, packings, variable_limits, path_of, stale, cursor: 0, scratch });
}

/// A step's node as an item of a packing, in which `place = node + shift`.
#[derive(Clone, Copy)]
struct Packed {
    packing: usize,
    item: usize,
    shift: i64,
}

struct PackedPath {
    constraint: PathConstraint,
    /// By step.
    packed: Vec<Vec<Packed>>,
    /// The timings, earliest first.
    by_start: Vec<usize>,
}

impl PackedPath {
    fn new(constraint: &PathConstraint, packings: &[Loads]) -> Self {
        let as_items = |node: &IntVar| {
            let mut packed = Vec::new();
            for (packing, loads) in packings.iter().enumerate().filter(|_| node.as_constant().is_none()) {
                for &item in loads.items_of(node.variable()) {
                    let place = loads.items[item].place;
                    if place.signed == node.signed {
                        packed.push(Packed { packing, item, shift: place.offset - node.offset });
                    }
                }
            }
            packed
        };
        let timings = constraint.graph.timings();
        let mut by_start: Vec<usize> = (0..timings.len()).collect();
        by_start.sort_by_key(|&timing| &timings[timing].periods);
        Self {
            constraint: constraint.clone(),
            packed: constraint.vars.nodes.iter().map(as_items).collect(),
            by_start,
        }
    }

    /// Whether a bin that has just received an item may now shut out one of this path's steps.
    fn is_affected(&self, packing: usize, bin: usize, loads: &Loads, domains: &Domains) -> bool {
        self.packed.iter().flatten().any(|packed| {
            packed.packing == packing && loads.shuts_out(packed.item, bin, domains) && {
                let (place, (first, last)) = (loads.items[packed.item].place, loads.places(bin));
                domains.min(place) <= last && first <= domains.max(place)
            }
        })
    }

    /// The graph as the current bounds and loads leave it.
    fn view<'a>(&'a self, ranges: &'a Ranges, packings: &'a [Loads], domains: &'a Domains) -> impl Tolls {
        View::new(ranges, move |step: usize, node: i64| {
            self.packed[step].iter().any(|&Packed { packing, item, shift }| {
                packings[packing].shuts_out(item, packings[packing].bin(node + shift), domains)
            })
        })
    }
}

#[derive(Default)]
struct Scratch {
    router: Router,
    route: Route,
    ranges: Ranges,
    /// What is left of `ranges` after filtering.
    narrowed: Ranges,
    filled: Vec<usize>,
}

struct Paths {
    paths: Vec<PackedPath>,
    packings: Vec<Loads>,
    variable_limits: Vec<IntVar>,
    /// By variable.
    path_of: HashMap<usize, usize>,
    /// The paths that need filtering.
    stale: FixedBitSet,
    cursor: usize,
    scratch: Scratch,
}

impl Paths {
    fn find_stale_paths(&mut self, context: &mut Context<'_>) {
        for event in &context.trail()[self.cursor..] {
            self.stale.extend(self.path_of.get(&event.literal.variable()).copied());
            if self.variable_limits.iter().any(|limit| limit.signed == event.literal.signed) {
                self.stale.insert_range(..);
            }
        }
        self.cursor = context.trail().len();
        for (packing, loads) in self.packings.iter_mut().enumerate() {
            loads.update(context, &mut self.scratch.filled);
            for bin in self.scratch.filled.drain(..) {
                context.spend(loads.items.len() / 4);
                let is_affected = |&path: &usize| self.paths[path].is_affected(packing, bin, loads, context);
                self.stale.extend((0..self.paths.len()).filter(is_affected));
            }
        }
    }

    fn filter(&mut self, index: usize, context: &mut Context<'_>) -> Result<(), Conflict> {
        let path = &self.paths[index];
        let PathConstraint { graph, vars } = &path.constraint;
        let Scratch { router, route, ranges, narrowed, .. } = &mut self.scratch;
        ranges.read(vars, context);
        let cutoff = (context.max(vars.cost) + 1) as f64;
        let cheapest = {
            let view = path.view(ranges, &self.packings, context);
            let cheapest = router.cheapest(graph, &view, cutoff, route);
            if cheapest.is_some() {
                narrowed.narrow(graph, &path.by_start, route.timing, &view, cutoff, router);
            }
            cheapest
        };
        context.spend(4 * router.take_work() as usize + path.by_start.len() * graph.steps() / 8);

        let note = index as u64;
        let Some(cheapest) = cheapest else { return context.fail(note) };
        context.infer(vars.cost.at_least(cheapest as i64), note)?;
        for (x, (min, max)) in narrowed.of(vars) {
            context.infer(x.at_least(min), note)?;
            context.infer(x.at_most(max), note)?;
        }
        if ranges.nodes.iter().all(|(min, max)| min == max) {
            let fixed = ranges.of(vars).flat_map(|(x, (min, max))| [x.at_least(min), x.at_most(max)]);
            context.infer_from(vars.cost.at_most(cheapest as i64), fixed)?;
        }
        Ok(())
    }
}

impl Propagator for Paths {
    fn priority(&self) -> Priority {
        Priority::Expensive
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        for x in self.paths.iter().flat_map(|path| path.constraint.vars.variables()) {
            watches.bounds(x);
            watches.advising(x);
        }
        self.packings.iter().flat_map(|loads| &loads.items).for_each(|item| watches.bounds(item.place));
        self.variable_limits.iter().for_each(|&limit| watches.max(limit));
        watches.backtracking();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        self.find_stale_paths(context);
        let (events, mut filtered) = (context.trail().len(), 0);
        while let Some(path) = self.stale.minimum() {
            self.stale.remove(path);
            self.filter(path, context)?;
            filtered += 1;
            // Its own inferences wake the propagator again, and in between the engine can pause.
            if filtered >= PATHS_PER_RUN && context.trail().len() > events {
                break;
            }
        }
        Ok(())
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        self.paths[note as usize].explain(literal, &self.packings, past, &mut self.scratch, premises);
    }

    fn backtrack(&mut self, trail_length: usize) {
        self.cursor = self.cursor.min(trail_length);
        self.packings.iter_mut().for_each(|loads| loads.backtrack(trail_length));
    }

    fn advise(&mut self, variable: usize, domains: &Domains, decisions: &mut Vec<Literal>) {
        let path = &self.paths[self.path_of[&variable]];
        let PathConstraint { graph, vars } = &path.constraint;
        let Scratch { router, route, ranges, .. } = &mut self.scratch;
        ranges.read(vars, domains);
        if router.cheapest(graph, &path.view(ranges, &self.packings, domains), f64::INFINITY, route).is_some()
        {
            let fixes = path.constraint.assignment(route).take(graph.steps() + 1);
            decisions.extend(fixes.flat_map(|(x, value)| [x.at_most(value), x.at_least(value)]));
        }
    }
}
