//! `target == max(operands)`, to bounds consistency. A minimum is a maximum of negated views.
//!
//! That no operand exceeds the target is left to the precedence graph, which sees the cycles that
//! this may close. Here the target is kept from exceeding them all: it is at most the largest
//! maximum, and if only one operand can reach its minimum, that one does.

use super::precedence::Precedences;
use crate::base::variable::{IntVar, Literal};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

/// The note of a bound on the target. Any other is the place of the operand that was raised.
const TARGET: u64 = u64::MAX;

pub(super) fn post(engine: &mut Engine, precedences: &mut Precedences, target: IntVar, operands: &[IntVar]) {
    operands.iter().for_each(|&operand| precedences.add(engine.domains(), operand, target, &[]));
    engine.add_propagator(Maximum { target, operands: operands.to_vec() });
}

struct Maximum {
    target: IntVar,
    operands: Vec<IntVar>,
}

impl Propagator for Maximum {
    fn priority(&self) -> Priority {
        Priority::Arithmetic
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        watches.min(self.target);
        self.operands.iter().for_each(|&operand| watches.max(operand));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        context.spend(self.operands.len() / 4);
        let (mut leader, mut highest, mut runner_up) = (0, i64::MIN, i64::MIN);
        for (place, &operand) in self.operands.iter().enumerate() {
            let max = context.max(operand);
            runner_up = runner_up.max(max.min(highest));
            if max > highest {
                (leader, highest) = (place, max);
            }
        }
        context.infer(self.target.at_most(highest), TARGET)?;
        let least = context.min(self.target);
        if runner_up < least {
            context.infer(self.operands[leader].at_least(least), leader as u64)?;
        }
        Ok(())
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        if note == TARGET {
            let most = literal.max_of(self.target);
            return premises.extend(self.operands.iter().map(|operand| operand.at_most(most)));
        }
        let leader = note as usize;
        let others = self.operands[..leader].iter().chain(&self.operands[leader + 1..]);
        let beyond_others = others.clone().map(|&other| past.max(other) + 1);
        let least = beyond_others.fold(literal.min_of(self.operands[leader]), i64::max);
        premises.push(self.target.at_least(least));
        premises.extend(others.map(|other| other.at_most(least - 1)));
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use crate::constraints::testing::{Trial, check, draw};
    use crate::model::{Constraint, Model};

    #[test]
    fn the_only_operand_that_can_reach_the_target_does() {
        let mut model = Model::new();
        let [x, y] = [model.int(2..=9), model.int(0..=7)];
        let largest = model.max([x, y]);
        let mut trial = Trial::new(&model);
        assert_eq!(trial.range(largest), 2..=9);
        assert_eq!(trial.assume(x.at_most(3)).range(largest), 2..=7);
        assert_eq!(trial.assume(largest.at_least(6)).range(y), 6..=7);
        trial.assert_premises(y.at_least(5), &[largest.at_least(5), x.at_most(4)]);
    }

    #[test]
    fn a_cycle_through_a_maximum_fails_at_once() {
        let mut model = Model::new();
        let [x, y] = [0; 2].map(|_| model.int(0..=1 << 40));
        let largest = model.max([x, y]);
        model.require((largest + 1).le(x));
        assert!(!Trial::new(&model).is_consistent());
    }

    #[test]
    fn extrema_agree_with_brute_force() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let mut pool = draw::some(rng, 4, |rng| draw::int(rng, &mut model, origin, 5));
            for _ in 0..rng.random_range(1..=2) {
                let operands: Vec<_> =
                    (0..rng.random_range(1..=4)).map(|_| draw::view(rng, &pool, origin)).collect();
                match rng.random_range(0..3) {
                    0 => pool.push(model.max(operands)),
                    1 => pool.push(model.min(operands)),
                    _ => {
                        let target = draw::view(rng, &pool, origin);
                        model.constraints.push(Constraint::Maximum { target, operands });
                    }
                }
            }
            model
        });
    }
}
