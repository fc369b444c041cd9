//! `target == array[index]`, where the entries are constants or variables.
//!
//! An entry is *excluded* if its range does not meet the target's. The bounds of the index move past
//! excluded entries, the target keeps within the hull of the others, and the entry of a fixed index
//! takes the target's bounds. An index outside the array is no solution, so an empty array has none.

use crate::base::variable::{IntVar, Literal};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

pub(super) fn post(engine: &mut Engine, target: IntVar, index: IntVar, array: &[IntVar]) {
    engine.add_fact(index.at_least(0));
    engine.add_fact(index.at_most(array.len() as i64 - 1));
    engine.add_propagator(Element { target, index, array: array.to_vec() });
}

/// What was tightened, as the note of an inference. The literal tells in which direction.
const INDEX: u64 = 0;
const TARGET: u64 = 1;
const ENTRY: u64 = 2;

struct Element {
    target: IntVar,
    index: IntVar,
    array: Vec<IntVar>,
}

impl Element {
    #[inline]
    fn entry(&self, place: i64) -> IntVar {
        self.array[place as usize]
    }
}

impl Propagator for Element {
    fn priority(&self) -> Priority {
        Priority::Arithmetic
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.array.iter().chain([&self.target, &self.index]).for_each(|&x| watches.bounds(x));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let Self { target, index, .. } = *self;
        let (low, high) = (context.min(index), context.max(index));
        let (least, most) = (context.min(target), context.max(target));
        context.spend((high - low) as usize / 3);

        let (mut first, mut last) = (high + 1, low - 1);
        let (mut floor, mut ceiling) = (i64::MAX, i64::MIN);
        for place in low..=high {
            let (min, max) = (context.min(self.entry(place)), context.max(self.entry(place)));
            if min <= most && max >= least {
                (first, last) = (first.min(place), place);
                (floor, ceiling) = (floor.min(min), ceiling.max(max));
            }
        }
        context.infer(index.at_least(first), INDEX)?;
        context.infer(index.at_most(last), INDEX)?;
        context.infer(target.at_least(floor), TARGET)?;
        context.infer(target.at_most(ceiling), TARGET)?;
        if first == last {
            context.infer(self.entry(first).at_least(least), ENTRY)?;
            context.infer(self.entry(first).at_most(most), ENTRY)?;
        }
        Ok(())
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        let Self { target, index, .. } = *self;
        let (mut low, mut high) = (past.min(index), past.max(index));
        let (mut least, mut most) = (past.min(target), past.max(target));
        // The negated conclusion replaces one of the four bounds, and then no entry is left.
        match note {
            INDEX if literal.signed == index.signed => low = literal.max_of(index) + 1,
            INDEX => high = literal.min_of(index) - 1,
            TARGET if literal.signed == target.signed => least = literal.max_of(target) + 1,
            TARGET => most = literal.min_of(target) - 1,
            _ => {
                let entry = self.entry(low);
                let bound = if literal.signed == entry.signed {
                    target.at_most(literal.max_of(entry))
                } else {
                    target.at_least(literal.min_of(entry))
                };
                return premises.extend([index.at_least(low), index.at_most(low), bound]);
            }
        }

        // A constant entry needs no premise, so the target's bounds may be weakened right up to it.
        let root = past.root();
        let (mut floor, mut ceiling) = (root.min(target), root.max(target));
        for entry in (low..=high).map(|place| self.entry(place)) {
            let is_below = past.max(entry) < least;
            match (entry.as_constant(), is_below) {
                (Some(value), true) => floor = floor.max(value + 1),
                (Some(value), false) => ceiling = ceiling.min(value - 1),
                (None, true) => {
                    floor = floor.max(least);
                    premises.push(entry.at_most(least - 1));
                }
                (None, false) => {
                    ceiling = ceiling.min(most);
                    premises.push(entry.at_least(most + 1));
                }
            }
        }
        let bounds =
            [index.at_least(low), index.at_most(high), target.at_least(floor), target.at_most(ceiling)];
        let is_assumed = |bound: &Literal| bound.signed == -literal.signed && bound.bound >= !literal.bound;
        premises.extend(bounds.into_iter().filter(|bound| !is_assumed(bound)));
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use crate::base::variable::IntVar;
    use crate::constraints::testing::{Trial, check, draw};
    use crate::model::{Constraint, Model};

    #[test]
    fn the_target_and_the_index_keep_to_entries_that_remain() {
        let mut model = Model::new();
        let index = model.int(-5..=50);
        let value = model.element(index, [90, 10, 70, 40, 20, 80]);
        let mut trial = Trial::new(&model);
        assert_eq!((trial.range(index), trial.range(value)), (0..=5, 10..=90));
        trial.assume(value.at_most(60));
        assert_eq!((trial.range(index), trial.range(value)), (1..=4, 10..=40));
        trial.assert_premises(index.at_least(1), &[value.at_most(89)]);
    }

    #[test]
    fn a_fixed_index_ties_its_entry_to_the_target() {
        let mut model = Model::new();
        let (index, entries) = (model.int(0..=1), [model.int(0..=4), model.int(3..=9)]);
        let value = model.element(index, entries);
        let mut trial = Trial::new(&model);
        trial.assume(value.at_least(6));
        assert_eq!((trial.range(index), trial.range(entries[1])), (1..=1, 6..=9));
    }

    #[test]
    fn constant_arrays_agree_with_brute_force() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let index = model.int(rng.random_range(-1..=1)..=rng.random_range(3..=8));
            for _ in 0..rng.random_range(1..=2) {
                let index = if rng.random() { index } else { -index + 5 };
                model.element(index, draw::some(rng, 8, |rng| origin + rng.random_range(-6..=6)));
            }
            model
        });
    }

    #[test]
    fn variable_arrays_agree_with_brute_force() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let mut pool = draw::some(rng, 3, |rng| draw::int(rng, &mut model, origin, 5));
            let index = model.int(rng.random_range(-1..=1)..=rng.random_range(1..=4));
            pool.extend(rng.random_ratio(1, 3).then_some(index + origin));
            let array: Vec<IntVar> = draw::some(rng, 4, |rng| draw::view(rng, &pool, origin));
            if rng.random() {
                model.element(index, array);
            } else {
                model.constraints.push(Constraint::Element {
                    target: draw::view(rng, &pool, origin),
                    index,
                    array,
                });
            }
            model
        });
    }
}
