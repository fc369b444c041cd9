//! The checks that everything passes on its way into a model.
//!
//! They are what lets the rest of the engine compute in `i64` without looking: any view lies within
//! `MAX_VALUE`, and the terms of any sum add up to at most `MAX_SUM`.

use std::ops::RangeInclusive;

use super::{Constraint, LinearExpr, MAX_SUM, MAX_VALUE, Model, ModelError, ModelFault};
use crate::base::variable::{IntVar, Interval, Literal};

pub(super) type Checked = Result<(), Objection>;

/// A fault, and the variable that has it.
pub(super) struct Objection {
    fault: ModelFault,
    variable: Option<usize>,
}

impl From<ModelFault> for Objection {
    fn from(fault: ModelFault) -> Self {
        Self { fault, variable: None }
    }
}

impl ModelFault {
    fn of(self, view: IntVar) -> Objection {
        Objection { fault: self, variable: Some(view.variable()) }
    }
}

pub(super) fn check_value(value: i64) -> Result<(), ModelFault> {
    if (-MAX_VALUE..=MAX_VALUE).contains(&value) { Ok(()) } else { Err(ModelFault::TooLarge(value)) }
}

pub(super) fn check_order(min: i64, max: i64) -> Checked {
    if min <= max { Ok(()) } else { Err(ModelFault::EmptyRange { min, max }.into()) }
}

pub(super) fn check_orders(ranges: &[(i64, i64)]) -> Checked {
    ranges.iter().try_for_each(|&(min, max)| check_order(min, max))
}

pub(super) fn check_setup(setup: i64) -> Checked {
    if setup < 0 {
        return Err(ModelFault::Malformed(format!("a setup time is {setup}; make it at least 0")).into());
    }
    Ok(check_value(setup)?)
}

fn check_total(magnitudes: impl IntoIterator<Item = i128>) -> Checked {
    let total = magnitudes.into_iter().fold(0, i128::saturating_add);
    if total <= MAX_SUM.into() { Ok(()) } else { Err(ModelFault::SumTooLarge.into()) }
}

impl Model {
    pub(super) fn refuse(&mut self, mut place: String, Objection { fault, variable }: Objection) {
        if let Some(name) = variable.and_then(|variable| self.names.of_variable(variable)) {
            place = format!("{place}, variable \"{name}\"");
        }
        self.error.get_or_insert(ModelError { place, fault, variable });
    }

    fn refuse_variable(&mut self, objection: Objection) {
        self.refuse(self.names.describe("variable", self.domains.len()), objection);
    }

    /// Runs `post` if the arguments are sound. Whatever it posts is one constraint to the user.
    pub(super) fn state<T>(
        &mut self,
        kind: &'static str,
        arguments: Checked,
        post: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let outer = self.names.stating;
        let kind = *self.names.stating.get_or_insert(kind);
        let result = arguments.map(|()| post(self)).map_err(|objection| {
            self.refuse(
                format!("{} ({kind})", self.names.describe("constraint", self.names.stated)),
                objection,
            );
        });
        self.names.stating = outer;
        self.names.stated += usize::from(outer.is_none());
        result.ok()
    }

    /// The ends of the next variable's range, or harmless ones if it is refused.
    pub(super) fn admit_range(&mut self, range: RangeInclusive<i64>) -> (i64, i64) {
        let (min, max) = range.into_inner();
        let bounded = check_value(min).and(check_value(max)).map_err(Objection::from);
        if let Err(objection) = check_order(min, max).and(bounded) {
            self.refuse_variable(objection);
            return (0, 0);
        }
        (min, max)
    }

    /// The next interval's size, or a harmless one if it is refused.
    pub(super) fn admit_size(&mut self, size: IntVar) -> IntVar {
        if let Err(objection) = self.check_amount(size) {
            self.refuse_variable(objection);
            return IntVar::ZERO;
        }
        size
    }

    pub(super) fn post(&mut self, mut constraint: Constraint) {
        self.state(constraint.kind(), self.check_constraint(&constraint), |model| {
            if let Constraint::Clause(literals) = &mut constraint {
                literals.iter_mut().for_each(|literal| *literal = model.clamp(*literal));
            }
            model.constraints.push(constraint);
        });
    }

    pub(super) fn post_linear(&mut self, mut excess: LinearExpr, conditions: Vec<Literal>) {
        excess.merge_terms();
        match self.check_sum(&excess) {
            Ok(()) => self.constraints.push(Constraint::linear(excess, conditions)),
            refusal => _ = self.state("linear", refusal, |_| ()),
        }
    }

    /// Whether every value in the domain makes the literal true.
    pub(super) fn is_certain(&self, literal: Literal) -> bool {
        self.max_of(literal.subject()) <= literal.bound
    }

    /// An equivalent literal whose bound is in or next to its variable's domain.
    pub(super) fn clamp(&self, literal: Literal) -> Literal {
        let subject = literal.subject();
        subject.at_most({ literal.bound }.clamp(self.min_of(subject) - 1, self.max_of(subject)))
    }

    fn check_constraint(&self, constraint: &Constraint) -> Checked {
        let all_ordinary = |views: &[IntVar]| self.check_ordinaries(views.iter().copied());
        match constraint {
            Constraint::Clause(literals) => {
                literals.iter().try_for_each(|l| self.check_ordinary(l.subject()))
            }
            Constraint::Linear { excess, .. } => self.check_sum(excess),
            Constraint::Precedence { before, after, .. } => self.check_sum(&(*before - *after)),
            Constraint::Maximum { operands, .. } if operands.is_empty() => {
                Err(ModelFault::Malformed("it has no operands; give at least one".to_owned()).into())
            }
            Constraint::Maximum { operands, .. } => all_ordinary(operands),
            Constraint::Element { index, array, .. } => self.check_ordinary(*index).and(all_ordinary(array)),
            Constraint::Alternative { task, options } => self.check_intervals(options.iter().chain([task])),
            Constraint::Disjunctive(tasks) => self.check_intervals(tasks.iter()),
            Constraint::Cumulative { tasks, capacity } => {
                self.check_intervals(tasks.iter().map(|(task, _)| task))?;
                self.check_amounts(tasks.iter().map(|&(_, demand)| demand).chain([*capacity]))
            }
            Constraint::Packing(packing) => {
                if packing.width == 0 {
                    return Err(ModelFault::Malformed("its width is 0; give at least 1".to_owned()).into());
                }
                check_value(packing.width.saturating_mul(packing.limits.len() as i64))?;
                packing.items.iter().try_for_each(|item| self.check_ordinary(item.place))?;
                self.check_amounts(packing.items.iter().map(|item| item.size.into()))?;
                self.check_amounts(packing.limits.iter().copied())
            }
            Constraint::Path(_) => Ok(()),
        }
    }

    pub(super) fn check_view(&self, view: IntVar) -> Checked {
        if view.variable() >= self.domains.len() {
            return Err(ModelFault::ForeignVariable.into());
        }
        if view.offset.unsigned_abs() > 2 * MAX_VALUE.unsigned_abs() {
            return Err(ModelFault::TooLarge(view.offset).of(view));
        }
        check_value(self.min_of(view)).and(check_value(self.max_of(view))).map_err(|fault| fault.of(view))
    }

    pub(super) fn check_ordinary(&self, view: IntVar) -> Checked {
        self.check_view(view)?;
        if self.domains[view.variable()].is_optional() {
            Err(ModelFault::OptionalVariable.of(view))
        } else {
            Ok(())
        }
    }

    pub(super) fn check_ordinaries(&self, mut views: impl Iterator<Item = IntVar>) -> Checked {
        views.try_for_each(|view| self.check_ordinary(view))
    }

    fn check_amount(&self, amount: IntVar) -> Checked {
        self.check_ordinary(amount)?;
        match self.min_of(amount) {
            least @ ..0 => Err(ModelFault::Negative(least).of(amount)),
            _ => Ok(()),
        }
    }

    fn check_amounts(&self, amounts: impl Iterator<Item = IntVar> + Clone) -> Checked {
        amounts.clone().try_for_each(|amount| self.check_amount(amount))?;
        check_total(amounts.map(|amount| self.max_of(amount).into()))
    }

    pub(super) fn check_intervals<'a>(
        &self,
        intervals: impl Iterator<Item = &'a Interval> + Clone,
    ) -> Checked {
        let mut views = intervals.clone().flat_map(|task| [task.start, task.end, task.presence.0]);
        views.try_for_each(|view| self.check_view(view))?;
        self.check_amounts(intervals.map(|task| task.size))
    }

    pub(super) fn check_sum(&self, expr: &LinearExpr) -> Checked {
        expr.terms.iter().try_for_each(|&(_, x)| self.check_view(x))?;
        if expr.overflowed {
            return Err(ModelFault::SumTooLarge.into());
        }
        let magnitude = |&(coefficient, x): &(i64, IntVar)| {
            i128::from(coefficient).abs() * i128::from(self.max_of(x).max(-self.min_of(x)).max(1))
        };
        check_total(expr.terms.iter().map(magnitude).chain([i128::from(expr.constant).abs()]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(build: impl FnOnce(&mut Model)) -> String {
        let mut model = Model::new();
        build(&mut model);
        model.validate().unwrap_err().to_string()
    }

    #[test]
    fn a_range_beyond_the_limit_is_refused() {
        insta::assert_snapshot!(refusal(|model| _ = model.int(0..=i64::MAX)), @"variable 1: 9223372036854775807 is beyond the limit of ±281474976710656; use tighter bounds or a coarser unit");
    }

    #[test]
    fn sums_that_could_overflow_are_refused() {
        for factor in [1 << 20, i64::MAX, i64::MIN] {
            let message = refusal(|model| {
                let x = model.int(0..=MAX_VALUE);
                model.require((x * factor * 2 + x).le(0));
            });
            assert!(message.starts_with("constraint 0 (linear): its sum could pass"), "{message}");
        }
    }

    #[test]
    fn a_shift_that_saturated_is_refused() {
        let message = refusal(|model| {
            let x = model.int(0..=1);
            model.max([x + i64::MAX + 5]);
        });
        assert!(message.contains("beyond the limit"), "{message}");
    }

    #[test]
    fn counts_that_would_exhaust_the_memory_are_refused() {
        insta::assert_snapshot!(refusal(|model| {
            let mut path = crate::Path::new(&crate::Transitions::new(1, |_, _| Some(0)));
            (0..2).for_each(|_| path.steps(usize::MAX, [Some(0)]));
            model.path(path);
        }), @"constraint 0 (path): it has too many steps; give at most 1000000");
        insta::assert_snapshot!(refusal(|model| {
            let task = model.interval(0..=9, 0);
            model.disjunctive_with_setups([task; 1001], |_, _| unreachable!("nothing is tabulated"));
        }), @"constraint 0 (disjunctive with setups): it has 1001 tasks; give at most 1000");
    }

    #[test]
    fn a_negative_demand_is_refused() {
        insta::assert_snapshot!(refusal(|model| {
            let task = model.interval(0..=9, 3);
            model.cumulative([(task, -1)], 2);
        }), @"constraint 0 (cumulative): a size, demand or capacity can be -1; make it at least 0");
    }

    #[test]
    fn an_optional_time_cannot_be_the_objective() {
        let message = refusal(|model| {
            let task = model.optional_interval(0..=9, 3);
            model.minimize(task.end());
        });
        assert!(message.starts_with("objective 0: it uses a time of an optional interval"), "{message}");
    }

    #[test]
    fn constraints_are_counted_as_the_user_states_them() {
        insta::assert_snapshot!(refusal(|model| {
            let x = model.int(0..=9);
            model.table([x], [[1], [5]]);
            model.interval(0..=9, x);
            model.piecewise(x, []);
        }), @"constraint 1 (piecewise): it has no pieces; give at least one");
    }

    #[test]
    fn a_name_ends_with_its_scope() {
        let message = refusal(|model| {
            let mut job = model.named("job 3");
            let task = job.named("polish").optional_interval(0..=9, 3);
            job.all_different([task.start()]);
        });
        let place = r#"constraint "job 3" (all different), variable "job 3/polish": it uses a time"#;
        assert!(message.starts_with(place), "{message}");
        let message = refusal(|model| {
            model.named("x").bool();
            let y = model.int(-1..=1);
            model.interval(0..=9, y);
        });
        assert!(message.starts_with("variable 3: a size"), "{message}");
    }

    #[test]
    fn a_variable_of_another_model_is_refused() {
        let foreign = Model::new().int(0..=1);
        let message = refusal(|model| model.require(foreign.le(0)));
        assert_eq!(message, "constraint 0 (linear): it uses a variable of another model");
    }
}
