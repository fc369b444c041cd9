//! How the rest of a model uses the variables of its paths.

use crate::base::variable::IntVar;
use crate::model::{Constraint, Item, Model, PathConstraint};

/// What one variable puts into a bin packing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Load {
    pub(super) constraint: usize,
    pub(super) size: i64,
    /// The bin is `(sign * value + shift) / width`.
    sign: i64,
    shift: i64,
    width: i64,
}

impl Load {
    /// The bin that the variable fills when it has this value. Negative bins wrap beyond any limit.
    pub(super) fn bin(self, value: i64) -> usize {
        usize::try_from((self.sign * value + self.shift).div_euclid(self.width)).unwrap_or(usize::MAX)
    }
}

#[derive(Clone, Debug, Default)]
struct Uses {
    loads: Vec<Load>,
    /// Its coefficient in the objective.
    weight: i64,
    /// Whether a constraint mentions it, other than its own path and other than as a load.
    is_constrained: bool,
}

/// By variable.
pub(super) struct Usage(Vec<Uses>);

impl Usage {
    pub(super) fn new(model: &Model) -> Self {
        let mut uses = vec![Uses::default(); model.domains.len()];
        for &(weight, x) in &model.objective.terms {
            uses[x.variable()].weight = weight;
        }
        for (index, constraint) in model.constraints.iter().enumerate() {
            match constraint {
                Constraint::Path(_) => {}
                Constraint::Packing(packing) => {
                    packing.limits.iter().for_each(|limit| uses[limit.variable()].is_constrained = true);
                    for &Item { place, size } in &packing.items {
                        let (sign, shift) = (place.apply(1) - place.apply(0), place.apply(0));
                        let load = Load { constraint: index, size, sign, shift, width: packing.width };
                        uses[place.variable()].loads.push(load);
                    }
                }
                _ => constraint.variables().into_iter().for_each(|x| uses[x].is_constrained = true),
            }
        }
        Self(uses)
    }

    pub(super) fn loads(&self, variable: IntVar) -> &[Load] {
        &self.0[variable.variable()].loads
    }

    pub(super) fn weight(&self, variable: IntVar) -> i64 {
        self.0[variable.variable()].weight
    }

    /// Whether only the objective cares for this variable, and never wants it higher.
    pub(super) fn is_only_minimised(&self, variable: IntVar) -> bool {
        let Uses { loads, weight, is_constrained } = &self.0[variable.variable()];
        loads.is_empty() && *weight >= 0 && !is_constrained
    }

    /// For each step of a path, the first step of its *run*: neighbours that nothing tells apart, and
    /// that can therefore share their columns, period by period.
    ///
    /// The first step stays alone, so that every other run is always entered by a move.
    pub(super) fn runs(&self, PathConstraint { graph, vars }: &PathConstraint) -> Vec<usize> {
        let periods_increase = graph.is_spread_out();
        let uses = |step: usize| &self.0[vars.nodes[step].variable()];
        let is_anonymous = |step| !uses(step).is_constrained && uses(step).weight == 0;
        let are_alike = |a, b| {
            is_anonymous(a) && is_anonymous(b) && uses(a).loads == uses(b).loads && graph.cost_alike(a, b)
        };
        let mut runs: Vec<usize> = (0..graph.steps()).collect();
        for step in 2..graph.steps() {
            if periods_increase && are_alike(step - 1, step) {
                runs[step] = runs[step - 1];
            }
        }
        runs
    }
}
