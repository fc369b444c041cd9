//! All constraints `before <= after` of a model, in one graph.
//!
//! The nodes are upper bounds of signed variables, so a precedence is two arcs: one lowers the maximum
//! of `before`, and its mirror image raises the minimum of `after` (Feydy, Schutt and Stuckey, *Global
//! difference constraint propagation for finite domain solvers*, 2008).
//!
//! - An arc is in force once its conditions hold. The presence of its own target is not one of them, so
//!   an optional variable is tightened before it is known to be present (Bit-Monnot, *Enhancing hybrid
//!   CP-SAT search for disjunctive scheduling*, 2023).
//! - If the bounds rule an arc out, its last undecided condition is false.
//! - A cycle that would tighten its bounds for ever fails on its first lap, and its conditions alone
//!   explain that. If it runs through optional variables of one presence, they are absent instead.
//!
//! A run reads only the new events of the trail, and visits only the arcs of bounds that changed.

mod forest;
mod network;
#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;
use forest::Forest;
pub(super) use network::Precedences;
use network::{Arc, Network, Step, Trigger};

use crate::base::variable::{Literal, Signed};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

/// Added to the number of an arc, in the note of a condition that was inferred to be false.
const RULED_OUT: u64 = 1 << 32;

pub(super) fn post(engine: &mut Engine, precedences: Precedences) {
    if precedences.arcs.is_empty() {
        return;
    }
    let bounds = 2 * engine.domains().variable_count();
    let mut graph = Graph {
        network: Network::new(precedences, bounds),
        forest: Forest::new(bounds),
        cursor: 0,
        changed: Vec::new(),
        is_changed: FixedBitSet::with_capacity(bounds),
        cycle: Vec::new(),
    };
    for arc in 0..graph.network.precedences.arcs.len() as u32 {
        let source = graph.network.arc(arc).source;
        graph.forest.plant(source);
        graph.mark_changed(source);
    }
    engine.add_propagator(graph);
}

struct Graph {
    network: Network,
    forest: Forest,
    /// The number of events that have been read.
    cursor: usize,
    /// The bounds whose conditional arcs have not been looked at since they changed.
    changed: Vec<Signed>,
    is_changed: FixedBitSet,
    /// Room for the conditions of a cycle.
    cycle: Vec<Literal>,
}

impl Graph {
    fn reach_fixpoint(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        loop {
            self.read_events(context)?;
            self.relax(context)?;
            if self.cursor == context.trail().len() {
                return self.rule_out_arcs(context);
            }
        }
    }

    #[inline]
    fn mark_changed(&mut self, bound: Signed) {
        if !self.network.conditional[bound.index()].is_empty() && !self.is_changed.put(bound.index()) {
            self.changed.push(bound);
        }
    }

    /// Puts arcs in force whose conditions the new events meet, and queues the bounds to relax from.
    fn read_events(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        while let Some(&event) = context.trail().get(self.cursor) {
            let bound = event.literal.signed;
            let is_relaxed = context.own_note(&event).is_some_and(|note| note < RULED_OUT);
            if !is_relaxed && !self.network.in_force(bound).is_empty() {
                self.forest.plant(bound);
            }
            self.mark_changed(bound);

            let triggers = self.network.triggers[bound.index()].len();
            context.spend(1 + triggers);
            for place in 0..triggers {
                let Trigger { threshold, arc } = self.network.triggers[bound.index()][place];
                if (event.literal.bound..event.previous_bound).contains(&threshold) {
                    let Arc { source, target, weight, .. } = self.network.arc(arc);
                    let reach = context.upper(source) + weight;
                    match self.network.meet_condition(arc, self.cursor) {
                        0 if reach < context.upper(target) => self.forest.plant(source),
                        1 if context.is_false(target.at_most(reach)) => self.rule_out(arc, context)?,
                        _ => {}
                    }
                }
            }
            self.cursor += 1;
        }
        Ok(())
    }

    /// Pushes the queued bounds along the arcs in force, as far as they go.
    fn relax(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        while let Some(source) = self.forest.pop() {
            let (reach, steps) = (context.upper(source), self.network.in_force(source));
            context.spend(2 + steps.len() / 4);
            for &Step { weight, target, arc } in steps {
                let literal = target.at_most(reach + weight);
                if context.is_true(literal) || context.is_false(context.presence(literal.subject())) {
                    continue;
                }
                if self.forest.graft(target, source, arc).is_err() {
                    self.break_cycle(arc, context)?;
                    break;
                }
                context.infer(literal, arc.into())?;
            }
        }
        self.forest.clear();
        Ok(())
    }

    /// Concludes that the cycle closed by `last` has no values: a conflict, unless it may be absent.
    #[cold]
    fn break_cycle(&mut self, last: u32, context: &mut Context<'_>) -> Result<(), Conflict> {
        let origin = self.network.arc(last).target;
        let arcs = std::iter::successors(Some(last), |&arc| {
            let source = self.network.arc(arc).source;
            (source != origin).then(|| self.forest.arc_into(source))
        });
        debug_assert!(arcs.clone().map(|arc| self.network.arc(arc).weight).sum::<i64>() < 0);
        self.cycle.extend(arcs.flat_map(|arc| self.network.precedences.conditions_of(arc)));
        context.infer_from(!context.presence(origin.view()), self.cycle.drain(..)).map(drop)
    }

    /// Finds the conditional arcs that the changed bounds leave no room for.
    fn rule_out_arcs(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        while let Some(source) = self.changed.pop() {
            self.is_changed.remove(source.index());
            let (reach, arcs) = (context.upper(source), &self.network.conditional[source.index()]);
            context.spend(1 + arcs.len() / 3);
            for &(Step { weight, target, arc }, condition) in arcs {
                if context.is_false(target.at_most(reach + weight)) & !context.is_false(condition) {
                    self.rule_out(arc, context)?;
                }
            }
        }
        Ok(())
    }

    /// Falsifies the condition of an arc that cannot hold, if only one is open.
    fn rule_out(&self, arc: u32, context: &mut Context<'_>) -> Result<(), Conflict> {
        let is_present = context.is_true(context.presence(self.network.arc(arc).target.view()));
        let mut open = self.network.precedences.conditions_of(arc).iter().filter(|&&c| !context.is_true(c));
        if let (true, Some(&condition), None) = (is_present, open.next(), open.next()) {
            context.infer(!condition, RULED_OUT + u64::from(arc))?;
        }
        Ok(())
    }
}

impl Propagator for Graph {
    fn priority(&self) -> Priority {
        Priority::Differences
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        let Precedences { arcs, conditions } = &self.network.precedences;
        arcs.iter().for_each(|arc| watches.max(arc.source.view()));
        conditions.iter().for_each(|&condition| watches.literal(condition));
        watches.backtracking();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        self.reach_fixpoint(context).inspect_err(|Conflict| {
            self.forest.clear();
            self.changed.drain(..).for_each(|bound| self.is_changed.remove(bound.index()));
        })
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        let Arc { source, target, weight, .. } = self.network.arc(note as u32);
        let conditions = self.network.precedences.conditions_of(note as u32);
        if note < RULED_OUT {
            premises.push(source.at_most(literal.bound - weight));
            premises.extend(conditions);
        } else {
            // The source is what moved last, so it is the one to get the weaker bound.
            let least = past.min(target.view());
            premises.extend([source.at_most(least - 1 - weight), target.view().at_least(least)]);
            premises.push(past.presence(target.view()));
            premises.extend(conditions.iter().filter(|&&condition| past.is_true(condition)));
        }
    }

    fn backtrack(&mut self, trail_length: usize) {
        self.cursor = self.cursor.min(trail_length);
        self.network.backtrack(trail_length);
    }
}
