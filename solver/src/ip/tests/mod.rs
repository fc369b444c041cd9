//! Programs against brute force, and their files.

mod exactness;
mod files;
pub(crate) mod models;

use super::{Finding, Formulation, Program, Relation, Supervisor};
use crate::base::budget::Stop;
use crate::model::{Model, Solution};

/// The objective that the default solver proves least, or `None` if it proves that there is none.
fn optimum(model: &Model, formulation: &Formulation) -> Option<i64> {
    let (mut best, mut bound) = (formulation.start.as_ref().map(Solution::objective), Some(i64::MIN));
    let mut report = |finding| match finding {
        Finding::Solution(solution) => best = Some(solution.objective()),
        Finding::Bound(higher) => bound = Some(higher),
        Finding::Infeasible => bound = None,
    };
    Supervisor::new(model, formulation, &mut report)
        .run(&super::default_solver(), 0, &Stop::default())
        .unwrap();
    assert_eq!(best, bound);
    best
}

/// The objective of `values`, if they satisfy `program`.
fn evaluate(program: &Program, values: &[i64]) -> Option<i64> {
    let variables = || program.variables.iter().zip(values);
    let in_range = variables().all(|(x, &value)| (x.min.into()..=x.max.into()).contains(&value));
    let satisfied = program.rows.iter().all(|row| {
        let sum: i64 = row.terms.iter().map(|&(x, coefficient)| i64::from(coefficient) * values[x]).sum();
        sum == i64::from(row.limit) || (row.relation == Relation::AtMost && sum < i64::from(row.limit))
    });
    (in_range && satisfied).then(|| variables().map(|(x, value)| x.cost * value).sum())
}
