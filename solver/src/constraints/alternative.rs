//! A present task is exactly one of its options, and an absent task is none.
//!
//! - Clauses say that an option needs the task, and the task an option. A present option makes the
//!   others absent.
//! - The start, end and size of an option equal the task's if it is present. These are edges of the
//!   precedence graph, so undecided options follow the task, and cycles through them are found.
//! - The task's start, end and size keep within the hull of the options that are still possible
//!   (Laborie and Rogerie, *Reasoning with conditional time-intervals*, 2008).
//!
//! A task without options is absent, and so is an option that is listed twice.

use super::precedence::Precedences;
use super::task::Task;
use crate::base::variable::{IntVar, Interval, Literal};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

pub(super) fn post(engine: &mut Engine, precedences: &mut Precedences, task: Interval, options: &[Interval]) {
    let task = Task::from(task);
    let options = options.iter().map(|&option| Task::from(option));
    let options: Vec<Task> = options.filter(|option| !engine.domains().is_false(option.presence)).collect();
    engine.add_clause(options.iter().map(|option| option.presence).chain([!task.presence]));
    for option in &options {
        engine.add_clause([!option.presence, task.presence]);
        // With two constant sizes, the ends are views of the starts and would only repeat their edges.
        let is_rigid = task.size.as_constant().is_some() && option.size.as_constant().is_some();
        for (own, other) in sides(&task).into_iter().zip(sides(option)).take(if is_rigid { 4 } else { 6 }) {
            precedences.add(engine.domains(), own, other, &[option.presence]);
        }
    }
    if !options.is_empty() {
        engine.add_propagator(Alternative { task, options });
    }
}

/// The views whose minima are all the bounds of a task.
#[inline]
fn sides(task: &Task) -> [IntVar; 6] {
    [task.size, -task.size, task.start, -task.start, task.end, -task.end]
}

struct Alternative {
    task: Task,
    options: Vec<Task>,
}

impl Propagator for Alternative {
    fn priority(&self) -> Priority {
        Priority::Arithmetic
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        watches.literal(self.task.presence);
        for option in &self.options {
            watches.bounds(option.presence.subject());
            sides(option).into_iter().for_each(|side| watches.min(side));
        }
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        context.spend(self.options.len());
        if let Some(chosen) = self.options.iter().position(|option| context.is_true(option.presence)) {
            for (_, other) in self.options.iter().enumerate().filter(|&(place, _)| place != chosen) {
                context.infer_from(!other.presence, [self.options[chosen].presence])?;
            }
            return Ok(());
        }
        let possible = self.options.iter().filter(|option| !context.is_false(option.presence));
        let minima = possible.map(|option| sides(option).map(|side| context.min(side)));
        let hull = minima.reduce(|a, b| std::array::from_fn(|side| a[side].min(b[side])));
        for (side, (view, least)) in sides(&self.task).into_iter().zip(hull.into_iter().flatten()).enumerate()
        {
            context.infer(self.task.consequence(view, least, context), side as u64)?;
        }
        Ok(())
    }

    fn explain(&mut self, literal: Literal, side: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        let least = self.task.goal(sides(&self.task)[side as usize], literal, past, premises);
        premises.extend(self.options.iter().map(|option| {
            let bound = sides(option)[side as usize].at_least(least);
            if past.is_true(bound) { bound } else { !option.presence }
        }));
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::IndexedRandom;

    use crate::constraints::testing::{Trial, check, draw};
    use crate::model::Model;

    #[test]
    fn the_task_keeps_within_the_hull_of_its_options() {
        let mut model = Model::new();
        let size = model.int(0..=50);
        let task = model.interval(0..=100, size);
        let options =
            [(10..=30, 5), (20..=60, 8), (40..=90, 6)].map(|(w, size)| model.optional_interval(w, size));
        model.alternative(task, options);
        let mut trial = Trial::new(&model);
        assert_eq!([task.start(), size, task.end()].map(|x| trial.range(x)), [10..=84, 5..=8, 15..=90]);
        trial.assume(!options[0].presence());
        assert_eq!([task.start(), size, task.end()].map(|x| trial.range(x)), [20..=84, 6..=8, 28..=90]);
        trial.assert_premises(task.start().at_least(20), &[(!options[0].presence()).into()]);
    }

    #[test]
    fn options_follow_the_task_until_one_is_left() {
        let mut model = Model::new();
        let task = model.interval(0..=100, 5);
        let [early, late] = [0..=30, 0..=60].map(|window| model.optional_interval(window, 5));
        model.alternative(task, [early, late]);
        let mut trial = Trial::new(&model);
        assert_eq!(trial.assume(task.start().at_least(20)).range(early.start()), 20..=25);
        assert!(trial.assume(task.start().at_least(26)).holds(late.presence()));
    }

    #[test]
    fn a_cycle_through_an_option_fails_at_once() {
        let mut model = Model::new();
        let [task, other] = [0; 2].map(|_| model.interval(0..=1 << 40, 1));
        let options = [0; 2].map(|_| model.optional_interval(0..=1 << 40, 1));
        model.alternative(task, options);
        model.precedence(other, task);
        model.precedence(options[0], other);
        Trial::new(&model).assume(options[0].presence()).assert_conflict(&[options[0].presence().into()]);
    }

    #[test]
    fn alternatives_agree_with_brute_force() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let size = if rng.random() { model.int(0..=3) } else { draw::amount(rng, &mut model, 2) };
            let window = origin..=origin + 6;
            let task = if rng.random() {
                model.interval(window, size)
            } else {
                model.optional_interval(window, size)
            };
            let mut options = draw::some(rng, 3, |rng| {
                if rng.random_ratio(1, 8) {
                    return draw::interval(rng, &mut model, origin, 4);
                }
                let (earliest, size) = (origin + rng.random_range(-1..=3), draw::amount(rng, &mut model, 2));
                model.optional_interval(earliest..=earliest + rng.random_range(1..=4), size)
            });
            if rng.random_ratio(1, 10) {
                options.push(options.choose(rng).copied().filter(|_| rng.random()).unwrap_or(task));
            }
            model.alternative(task, options);
            model
        });
    }
}
