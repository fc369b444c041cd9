//! Leaving out what no solution needs, before the program is stated.
//!
//! Nodes that cannot fit and timings that break a precedence are always dropped. With an incumbent,
//! so is whatever would make its independent part of the model dearer than it is in the incumbent.
//! Taking the better of two solutions part by part gives a solution, so an optimal one survives; and
//! so does the incumbent.

use fixedbitset::FixedBitSet;
use hashbrown::{HashMap, HashSet};

use super::{Halt, Limits, Ranges, Usage};
use crate::base::disjoint_sets::DisjointSets;
use crate::base::variable::IntVar;
use crate::graph::{FORBIDDEN, Route, Router, Timing, Tolls, forbid_outside};
use crate::model::{Constraint, Model, PathConstraint, Solution, Values};

/// Pruning splits the model, which allows more pruning. Little is gained after this many rounds.
const ROUNDS: usize = 3;

/// What the routes of one path can use.
pub(super) struct Reach {
    /// As [`Usage::runs`] gives them.
    pub(super) runs: Vec<usize>,
    /// Timings, each with the options that its first step can take.
    pub(super) timings: Vec<(usize, FixedBitSet)>,
    /// Runs, each with a node that one of its steps can take.
    pub(super) nodes: HashSet<(usize, u32)>,
}

/// The ranges of the variables and the reach of each path, or `None` if the model is infeasible.
pub(super) fn narrow(
    model: &Model,
    usage: &Usage,
    incumbent: Option<&Solution>,
    limits: &Limits,
) -> Result<Option<(Ranges, Vec<Reach>)>, Halt> {
    let mut narrower =
        Narrower { model, usage, limits, ranges: Ranges::of(model), router: Router::default() };
    let (mut reaches, mut parts) = (Vec::new(), None);
    for rounds_left in (0..if incumbent.is_some() { ROUNDS } else { 1 }).rev() {
        let tightened = narrower.follow_precedences().and_then(|()| narrower.lift_costs());
        if tightened.and_then(|()| narrower.share_slack(incumbent, parts.as_mut())).is_none() {
            return Ok(None);
        }
        reaches.clear();
        let mut size = 0;
        for path in model.paths() {
            let Some(reach) = narrower.survey(path) else { return Ok(None) };
            size += reach.nodes.len();
            limits.allow(if rounds_left == 0 { size } else { 0 }, size)?;
            reaches.push(reach);
        }
        parts = (rounds_left > 0).then(|| narrower.parts(&reaches));
    }
    Ok(Some((narrower.ranges, reaches)))
}

/// Methods that return an `Option` return `None` if they find the model infeasible.
struct Narrower<'a> {
    model: &'a Model,
    usage: &'a Usage,
    limits: &'a Limits,
    ranges: Ranges,
    router: Router,
}

impl Narrower<'_> {
    /// One sweep each way, which settles chains that were stated in order.
    fn follow_precedences(&mut self) -> Option<()> {
        let constraints = self.model.constraints.iter();
        for constraint in constraints.clone().chain(constraints.rev()) {
            if let Constraint::Precedence { before, after, conditions } = constraint
                && conditions.is_empty()
            {
                self.ranges.lift(*after, self.ranges.min(*before))?;
                self.ranges.cap(*before, self.ranges.max(*after))?;
            }
        }
        Some(())
    }

    /// Makes each path cost at least what it would alone.
    fn lift_costs(&mut self) -> Option<()> {
        for path in self.model.paths().take_while(|_| !self.limits.stop.is_due()) {
            let closures = Closures { path, model: self.model, usage: self.usage, ranges: &self.ranges };
            let least = self.router.cheapest(&path.graph, &closures, FORBIDDEN, &mut Route::default())?;
            self.ranges.lift(path.vars.cost, least as i64)?;
        }
        Some(())
    }

    /// Lets no term of the objective exceed its least by more than its whole part does in the incumbent.
    fn share_slack(
        &mut self,
        incumbent: Option<&Solution>,
        mut parts: Option<&mut DisjointSets>,
    ) -> Option<()> {
        let Some(incumbent) = incumbent else { return Some(()) };
        let terms: Vec<(usize, i64, IntVar)> = (self.model.objective.terms.iter())
            .map(|&(weight, x)| {
                let part = parts.as_mut().map_or(0, |parts| parts.find(x.variable()));
                (part, weight.abs(), if weight > 0 { x } else { -x })
            })
            .collect();
        let mut slack: HashMap<usize, i64> = HashMap::new();
        for &(part, weight, x) in &terms {
            *slack.entry(part).or_default() +=
                weight * (Values(&incumbent.values).of(x) - self.ranges.min(x));
        }
        terms
            .iter()
            .try_for_each(|&(part, weight, x)| self.ranges.cap(x, self.ranges.min(x) + slack[&part] / weight))
    }

    /// Finds what a path can use, and fits the ranges of its start and end to that.
    fn survey(&mut self, path: &PathConstraint) -> Option<Reach> {
        let PathConstraint { graph, vars } = path;
        let closures = Closures { path, model: self.model, usage: self.usage, ranges: &self.ranges };
        let cutoff = self.ranges.max(vars.cost) as f64 + 0.5;
        let mut reach = Reach { runs: self.usage.runs(path), timings: Vec::new(), nodes: HashSet::new() };
        for timing in 0..graph.timings().len() {
            let mut firsts = FixedBitSet::with_capacity(graph.options());
            self.router.usable_nodes(graph, &closures, timing, cutoff, |step, node| {
                reach.nodes.insert((reach.runs[step], node as u32));
                if step == 0 {
                    firsts.insert(node % graph.options());
                }
            });
            if !firsts.is_clear() {
                reach.timings.push((timing, firsts));
            }
        }
        for (variable, step) in [(vars.start, 0), (vars.end, graph.steps() - 1)] {
            let periods = reach.timings.iter().map(|&(timing, _)| graph.timings()[timing].periods[step]);
            self.ranges.lift(variable, periods.clone().min()?.into())?;
            self.ranges.cap(variable, periods.max()?.into())?;
        }
        Some(reach)
    }

    /// Variables that a constraint or a bin links are in one part.
    fn parts(&self, reaches: &[Reach]) -> DisjointSets {
        let mut parts = DisjointSets::new(self.model.domains.len());
        let mut first_users: HashMap<(usize, usize), usize> = HashMap::new();
        let mut use_bin = |parts: &mut DisjointSets, bin, user: IntVar| {
            parts.join(*first_users.entry(bin).or_insert(user.variable()), user.variable());
        };
        let mut is_node = FixedBitSet::with_capacity(self.model.domains.len());
        for (path, reach) in self.model.paths().zip(reaches) {
            is_node.extend(path.vars.nodes.iter().map(|node| node.variable()));
            for &(run, node) in &reach.nodes {
                let user = path.vars.nodes[run];
                for load in self.usage.loads(user) {
                    use_bin(&mut parts, (load.constraint, load.bin(node.into())), user);
                }
            }
        }
        for (index, constraint) in self.model.constraints.iter().enumerate() {
            let Constraint::Packing(packing) = constraint else {
                constraint.variables().windows(2).for_each(|pair| parts.join(pair[0], pair[1]));
                continue;
            };
            let is_free = |view: IntVar| view.as_constant().is_none();
            for (bin, &limit) in packing.limits.iter().enumerate().filter(|&(_, &limit)| is_free(limit)) {
                use_bin(&mut parts, (index, bin), limit);
            }
            for item in
                packing.items.iter().filter(|item| is_free(item.place) && !is_node[item.place.variable()])
            {
                let (min, max) = self.ranges.ends(item.place);
                for bin in packing.bin(min.max(0))..=packing.bin(max.min(packing.places() - 1)) {
                    use_bin(&mut parts, (index, bin as usize), item.place);
                }
            }
        }
        parts
    }
}

/// Closes the timings and nodes of a path that lie outside the ranges, or overfill a bin on their own.
struct Closures<'a> {
    path: &'a PathConstraint,
    model: &'a Model,
    usage: &'a Usage,
    ranges: &'a Ranges,
}

impl Tolls for Closures<'_> {
    fn on_timing(&self, _: usize, timing: &Timing) -> f64 {
        let vars = &self.path.vars;
        let is_open =
            self.ranges.allows(vars.start, timing.start()) && self.ranges.allows(vars.end, timing.end());
        if is_open { 0.0 } else { FORBIDDEN }
    }

    #[inline(always)]
    fn on_nodes(&self, step: usize, first: usize, costs: &mut [f64]) {
        let variable = self.path.vars.nodes[step];
        forbid_outside(self.ranges.ends(variable), first, costs);
        for load in self.usage.loads(variable) {
            let Constraint::Packing(packing) = &self.model.constraints[load.constraint] else { continue };
            for (node, cost) in (first as i64..).zip(costs.iter_mut()) {
                if packing.limits.get(load.bin(node)).is_none_or(|&limit| self.ranges.max(limit) < load.size)
                {
                    *cost = FORBIDDEN;
                }
            }
        }
    }
}
