//! Random ingredients for small models, with the awkward cases made common.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Random;
use crate::base::variable::{Domain, IntVar, Interval, Literal};
use crate::model::{LinearExpr, MAX_VALUE, Model, Substitution};

/// Where a model's values lie: usually at zero, sometimes within 64 of a limit.
pub(crate) fn origin(rng: &mut Random) -> i64 {
    *[0, 0, 0, -3, MAX_VALUE - 64, 64 - MAX_VALUE].choose(rng).unwrap()
}

/// Up to `most` things, perhaps none, but usually close to the most.
pub(crate) fn some<T>(rng: &mut Random, most: usize, mut make: impl FnMut(&mut Random) -> T) -> Vec<T> {
    let count = (0..3).map(|_| rng.random_range(0..=most)).max().unwrap();
    let count = if rng.random_ratio(1, 30) { 0 } else { count };
    (0..count).map(|_| make(rng)).collect()
}

/// A new variable with up to `width` values near `origin`.
pub(crate) fn int(rng: &mut Random, model: &mut Model, origin: i64, width: i64) -> IntVar {
    let min = origin + rng.random_range(-2..=1);
    model.int(min..=min + rng.random_range(0..width).max(rng.random_range(0..width)))
}

/// A view near `origin` of one of the variables in `pool`, which lie there too, or a constant.
pub(crate) fn view(rng: &mut Random, pool: &[IntVar], origin: i64) -> IntVar {
    let shift = rng.random_range(-2..=2);
    match (pool.choose(rng), rng.random_range(0..8)) {
        (None, _) | (_, 0) => (origin + shift).into(),
        (Some(&x), 1 | 2) => -x + 2 * origin + shift,
        (Some(&x), _) => x + shift,
    }
}

/// A bound on one of the views in `pool`. Now and then the domain decides it already.
pub(crate) fn literal(rng: &mut Random, model: &Model, pool: &[IntVar]) -> Literal {
    let x = pool.choose(rng).copied().unwrap_or(IntVar::ZERO);
    let x = if rng.random() { x } else { -x };
    let (min, max) = (model.min_of(x), model.max_of(x));
    let is_open = min < max && rng.random_ratio(9, 10);
    x.at_most(if is_open { rng.random_range(min..max) } else { rng.random_range(min - 1..=max) })
}

/// A size or demand of at most `most`: sometimes zero, sometimes a variable.
pub(crate) fn amount(rng: &mut Random, model: &mut Model, most: i64) -> IntVar {
    match rng.random_range(0..12) {
        0 => 0.into(),
        1 | 2 => {
            let min = rng.random_range(0..most);
            model.int(min..=rng.random_range(min + 1..=most.min(min + 2)))
        }
        _ => rng.random_range(1..=most).into(),
    }
}

/// A task that starts within about `horizon` of `origin`, and is sometimes optional.
pub(crate) fn interval(rng: &mut Random, model: &mut Model, origin: i64, horizon: i64) -> Interval {
    let size = amount(rng, model, 3);
    let earliest = origin + rng.random_range(0..=horizon / 2);
    let window = earliest..=earliest + model.max_of(size) + rng.random_range(0..=horizon / 2 + 1);
    if rng.random_ratio(1, 4) { model.optional_interval(window, size) } else { model.interval(window, size) }
}

/// Up to `most` tasks, of which a few are the same task again or share its variables.
pub(crate) fn intervals(rng: &mut Random, model: &mut Model, most: usize, horizon: i64) -> Vec<Interval> {
    let origin = origin(rng);
    let mut tasks: Vec<Interval> = Vec::new();
    for () in some(rng, most, |_| ()) {
        let task = match (tasks.choose(rng), rng.random_range(0..30)) {
            (Some(&task), 0) => task,
            (Some(&task), 1) => Interval { start: task.start + 2, end: task.end + 2, ..task },
            (Some(&task), 2) => {
                let pivot = 2 * origin + horizon;
                Interval { start: -task.end + pivot, end: -task.start + pivot, ..task }
            }
            (Some(&task), 3) => model.interval(origin..=origin + horizon / 2 + 3, task.size),
            _ => interval(rng, model, origin, horizon),
        };
        tasks.push(task);
    }
    tasks
}

/// The model with constants for some variables, and with some optional variables made ordinary.
pub(super) fn sub_model(rng: &mut Random, model: &Model) -> Model {
    let mut part = model.clone();
    let mut views = vec![IntVar::ZERO];
    for (variable, domain) in part.domains.iter_mut().enumerate().skip(1) {
        let presence = Substitution(&mut |x| views[x]).literal(domain.presence);
        let is_optional = presence.variable() != 0 && rng.random_ratio(3, 4);
        domain.presence = if is_optional { presence } else { Literal::TRUE };
        if rng.random_ratio(1, 4) {
            let value = rng.random_range(domain.min..=domain.max);
            *domain = Domain::new(value, value);
            views.push(value.into());
        } else {
            views.push(IntVar::new(variable));
        }
    }
    part.constraints.iter_mut().for_each(|constraint| *constraint = constraint.substitute(&mut |x| views[x]));
    part.intervals.iter_mut().for_each(|task| *task = Substitution(&mut |x| views[x]).interval(*task));
    let terms = model.objective.terms.iter().map(|&(weight, x)| weight * views[x.variable()]);
    part.minimize(terms.sum::<LinearExpr>() + model.objective.constant);
    part
}
