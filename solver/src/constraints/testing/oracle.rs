//! All solutions of a model, by brute force over the naive evaluator.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use crate::base::variable::Literal;
use crate::model::{Constraint, Model, Values};

pub(super) struct Oracle<'a> {
    model: &'a Model,
    /// In ascending order. An absent variable has its least value.
    pub(super) solutions: Vec<Vec<i64>>,
    supports: HashMap<Literal, FixedBitSet>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut due = vec![Vec::new(); model.domains.len()];
        for constraint in &model.constraints {
            due[constraint.variables().into_iter().max().unwrap_or(0)].push(constraint);
        }
        let mut oracle = Self { model, solutions: Vec::new(), supports: HashMap::new() };
        oracle.extend(&mut Vec::new(), &due);
        oracle
    }

    /// Tries every value of the next variable against the constraints that it is the last of.
    fn extend(&mut self, values: &mut Vec<i64>, due: &[Vec<&Constraint>]) {
        let variable = values.len();
        let Some(domain) = self.model.domains.get(variable) else {
            return self.solutions.push(values.clone());
        };
        let is_absent = domain.is_optional() && !Values(values).holds(domain.presence);
        for value in domain.min..=if is_absent { domain.min } else { domain.max } {
            values.push(value);
            if due[variable].iter().all(|constraint| Values(values).satisfy(constraint)) {
                self.extend(values, due);
            }
            values.pop();
        }
    }

    /// The set of all solutions.
    pub(super) fn all(&mut self) -> FixedBitSet {
        self.support(Literal::TRUE).clone()
    }

    /// The solutions in which `literal` holds, or its variable is absent.
    pub(super) fn support(&mut self, literal: Literal) -> &FixedBitSet {
        self.supports.entry(literal).or_insert_with(|| {
            let presence = self.model.domains[literal.variable()].presence;
            let mut support = FixedBitSet::with_capacity(self.solutions.len());
            for (place, values) in self.solutions.iter().enumerate() {
                support.set(place, Values(values).holds(literal) || !Values(values).holds(presence));
            }
            support
        })
    }

    /// One of `candidates` in which all premises hold and the conclusion does not.
    pub(super) fn counterexample(
        &mut self,
        candidates: &FixedBitSet,
        premises: &[Literal],
        conclusion: Literal,
    ) -> Option<&[i64]> {
        let mut left = candidates.clone();
        premises.iter().for_each(|&premise| left.intersect_with(self.support(premise)));
        left.difference_with(self.support(conclusion));
        left.minimum().map(|place| &self.solutions[place][..])
    }
}
