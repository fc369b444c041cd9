use rand::Rng;

use crate::constraints::testing::{Trial, check, draw};
use crate::model::Model;

/// ```text
/// 0    5    10   15
///    .aaaa.            a surely occupies 4..8 with 2 of 3,
///   bbb...........     so b, which needs 2, starts after that.
/// ```
#[test]
fn a_task_crosses_a_compulsory_part_point_by_point() {
    let mut model = Model::new();
    let [a, b] = [5, 3].map(|size| model.interval(0..=30, size));
    model.cumulative([(a, 2), (b, 2)], 3);
    let mut trial = Trial::new(&model);
    trial.assume(b.start().at_least(2)).assume(a.start().at_least(3)).assume(a.start().at_most(4));
    assert_eq!(trial.range(b.start()), 8..=27);
    trial.assert_premises(b.start().at_least(5), &[b.end().at_least(5), a.start().at_most(4)]);
    trial.assert_premises(
        b.start().at_least(8),
        &[b.end().at_least(8), a.start().at_most(7), a.end().at_least(8)],
    );
}

#[test]
fn long_steps_are_crossed_at_once_in_both_directions() {
    const LONG: i64 = 1_000_000_000_000;
    let mut model = Model::new();
    let blocks = [0, 2 * LONG].map(|start| model.interval(start..=start + LONG, LONG));
    let task = model.interval(0..=3 * LONG, 1);
    model.cumulative([(blocks[0], 1), (blocks[1], 1), (task, 1)], 1);
    assert_eq!(Trial::new(&model).range(task.start()), LONG..=2 * LONG - 1);
}

#[test]
fn the_profile_bounds_the_capacity_and_the_demands() {
    let mut model = Model::new();
    let [a, b] = [0; 2].map(|_| model.interval(0..=6, 4));
    let (demand, capacity) = (model.int(1..=9), model.int(0..=7));
    model.cumulative([(a, 3.into()), (b, demand)], capacity);
    let trial = Trial::new(&model);
    assert_eq!((trial.range(capacity), trial.range(demand)), (4..=7, 1..=4));
}

#[test]
fn a_demand_beyond_the_capacity_needs_an_absent_or_empty_task() {
    let mut model = Model::new();
    let size = model.int(0..=5);
    let (optional, elastic) = (model.optional_interval(0..=99, 1), model.interval(0..=99, size));
    model.cumulative([(optional, 4), (elastic, 4)], 3);
    let trial = Trial::new(&model);
    assert!(trial.holds(!optional.presence()) && trial.holds(size.at_most(0)));
}

#[test]
fn awkward_resources_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let tasks = draw::intervals(rng, &mut model, 4, 4);
        let capacity = draw::amount(rng, &mut model, 3) + rng.random_range(0..=1);
        let mut demand = |task: crate::Interval| match rng.random_range(0..20) {
            0 => (task, capacity),
            1 => (task, task.size()),
            2 => (task, -capacity + 4),
            _ => (task, draw::amount(rng, &mut model, 2)),
        };
        let tasks: Vec<_> = tasks.into_iter().map(&mut demand).collect();
        model.cumulative(tasks, capacity);
        model
    });
}

#[test]
fn short_tasks_among_long_ones_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let origin = draw::origin(rng);
        let mut tasks = draw::some(rng, 3, |rng| {
            let (start, size) = (origin + rng.random_range(0..=6), rng.random_range(3..=9));
            (model.interval(start..=start + size + rng.random_range(0..=3), size), rng.random_range(1..=2))
        });
        for _ in 0..rng.random_range(1..=2) {
            let size = draw::amount(rng, &mut model, 2);
            let window = origin + rng.random_range(0..=5)..=origin + rng.random_range(9..=16);
            let task = if rng.random() {
                model.interval(window, size)
            } else {
                model.optional_interval(window, size)
            };
            tasks.push((task, rng.random_range(1..=3)));
        }
        model.cumulative(tasks, rng.random_range(3..=4));
        model
    });
}

#[test]
fn energy_delays_a_task_although_nothing_has_a_compulsory_part() {
    let mut model = Model::new();
    let crowd = [(); 5].map(|()| model.interval(0..=6, 2));
    let late = model.interval(0..=20, 4);
    model.cumulative(crowd.into_iter().chain([late]).map(|task| (task, 1)), 2);
    assert_eq!(Trial::new(&model).range(late.start()), 4..=16);
}
