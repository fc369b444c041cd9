//! Constraints that the bounds alone satisfy.

use crate::base::variable::{IntVar, Interval, Literal, Signed};
use crate::kernel::Bounds;
use crate::model::{Constraint, Model};

impl Bounds for Model {
    fn upper(&self, signed: Signed) -> i64 {
        self.max_of(IntVar { signed, offset: 0 })
    }
}

/// Whether the bounds alone satisfy the constraint. Only the cheap cases are recognised.
pub(crate) fn is_entailed(constraint: &Constraint, bounds: &impl Bounds) -> bool {
    let is_void = |conditions: &[Literal]| conditions.iter().any(|&condition| bounds.is_false(condition));
    match constraint {
        Constraint::Clause(literals) => literals.iter().any(|&literal| bounds.is_true(literal)),
        Constraint::Precedence { before, after, conditions } => {
            let is_shift = before.signed == after.signed && before.offset <= after.offset;
            is_shift || is_void(conditions) || bounds.max(*before) <= bounds.min(*after)
        }
        Constraint::Linear { excess, conditions } => {
            let most = |&(factor, x): &(i64, IntVar)| (factor * bounds.min(x)).max(factor * bounds.max(x));
            is_void(conditions) || excess.constant + excess.terms.iter().map(most).sum::<i64>() <= 0
        }
        Constraint::Alternative { task, options } => {
            let times =
                |interval: &Interval| (interval.start, interval.end, bounds.is_true(interval.presence));
            let possible = options.iter().filter(|option| !bounds.is_false(option.presence));
            bounds.is_true(task.presence) && possible.map(times).eq([times(task)])
        }
        _ => false,
    }
}
