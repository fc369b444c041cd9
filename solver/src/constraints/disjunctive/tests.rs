use rand::Rng;

use crate::base::variable::Interval;
use crate::constraints::testing::{Trial, check, draw};
use crate::model::Model;

/// Tasks on one machine, each given as `(earliest start, latest end, size)`.
fn machine<const N: usize>(tasks: [(i64, i64, i64); N]) -> (Model, [Interval; N]) {
    let mut model = Model::new();
    let tasks = tasks.map(|(start, end, size)| model.interval(start..=end, size));
    model.disjunctive(tasks);
    (model, tasks)
}

/// ```text
/// 0         10
/// aaaa.......    Any two fit,
/// bbbb.......    and all three do not.
/// cccc.......
/// ```
#[test]
fn an_overloaded_window_fails() {
    assert!(!Trial::new(&machine([(0, 11, 4); 3]).0).is_consistent());
    assert!(Trial::new(&machine([(0, 12, 4); 3]).0).is_consistent());
}

/// ```text
/// 0         10        20
/// aaaaa..........          c cannot end before a or b starts,
///  bbbbb.........          though all three would fit in their window.
///         ccc..........
/// ```
#[test]
fn a_task_starts_after_all_its_detectable_predecessors() {
    let (model, [a, b, c]) = machine([(0, 40, 5), (1, 40, 5), (0, 40, 3)]);
    let mut trial = Trial::new(&model);
    trial.assume(a.end().at_most(15)).assume(b.end().at_most(15)).assume(c.start().at_least(8));
    assert_eq!(trial.range(c.start()), 10..=37);
    trial.assert_premises(
        c.start().at_least(10),
        &[a.start().at_most(10), b.start().at_most(10), c.end().at_least(11)],
    );
}

/// ```text
/// 0         10        20
///  aaaa......              No precedence is detectable,
///  bbbb......              but c does not fit in beside a and b.
/// cccc.................
/// ```
#[test]
fn edge_finding_works_in_both_directions() {
    let (model, [.., c]) = machine([(1, 11, 4), (1, 11, 4), (0, 21, 4)]);
    assert_eq!(Trial::new(&model).range(c.start()), 9..=17);
    let (model, [.., c]) = machine([(-11, -1, 4), (-11, -1, 4), (-21, 0, 4)]);
    assert_eq!(Trial::new(&model).range(c.end()), -17..=-9);
}

#[test]
fn an_undecided_task_is_moved_or_dropped_and_moves_no_other() {
    let mut model = Model::new();
    let [a, b] = [0; 2].map(|_| model.interval(0..=10, 4));
    let [late, doomed] = [20, 10].map(|end| model.optional_interval(0..=end, 4));
    model.disjunctive([a, b, late, doomed]);
    let trial = Trial::new(&model);
    assert_eq!((trial.range(a.start()), trial.range(late.start())), (0..=6, 8..=16));
    assert!(trial.holds(!doomed.presence()));
}

#[test]
fn an_empty_task_may_lie_inside_another() {
    let mut model = Model::new();
    let size = model.int(0..=3);
    let tasks = [model.interval(0..=10, 10), model.interval(4..=8, size)];
    model.disjunctive(tasks);
    let mut trial = Trial::new(&model);
    assert_eq!(trial.range(tasks[1].start()), 4..=8);
    assert!(!trial.assume(size.at_least(1)).is_consistent());
}

#[test]
fn awkward_machines_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let tasks = draw::intervals(rng, &mut model, 4, 8);
        model.disjunctive(tasks);
        model
    });
}

#[test]
fn crowded_machines_agree_with_brute_force() {
    check(|rng| {
        let mut model = Model::new();
        let origin = draw::origin(rng);
        let mut tasks = Vec::new();
        for _ in 0..rng.random_range(3..=5) {
            let size = rng.random_range(1..=3);
            let window = origin + rng.random_range(0..=4)..=origin + rng.random_range(7..=11);
            let is_optional = rng.random_ratio(1, 5);
            tasks.push(if is_optional {
                model.optional_interval(window, size)
            } else {
                model.interval(window, size)
            });
        }
        model.disjunctive(tasks);
        model
    });
}
