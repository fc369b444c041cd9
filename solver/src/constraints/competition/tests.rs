use rand::Rng;

use crate::base::variable::Interval;
use crate::constraints::testing::{Trial, check, draw};
use crate::model::{LinearExpr, Model};

#[test]
fn tasks_cannot_all_end_first() {
    let mut model = Model::new();
    let [short, heavy, long] = [2, 3, 6].map(|size| model.interval(0..=50, size));
    model.disjunctive([short, heavy, long]);
    let total = model.int(0..=999);
    model.require((short.end() + 3 * heavy.end() + long.end()).le(total));
    let mut trial = Trial::new(&model);
    assert_eq!(*trial.range(total).start(), 3 * 3 + 5 + 11);

    let releases = [short, heavy, long].map(|task| task.start().at_least(10));
    releases.into_iter().for_each(|release| _ = trial.assume(release));
    trial.assert_premises(total.at_least(25 + 5 * 10), &releases);
}

#[test]
fn a_task_with_a_late_due_date_does_not_spoil_the_bound() {
    let mut model = Model::new();
    let tasks = [4, 4, 4, 1].map(|size| model.interval(0..=50, size));
    model.disjunctive(tasks);
    let tardiness =
        tasks.iter().zip([4, 4, 4, 40]).map(|(task, due)| model.max([task.end() - due, 0.into()]));
    let (tardiness, total) = (tardiness.sum::<LinearExpr>(), model.int(0..=999));
    model.require(tardiness.le(total));
    assert_eq!(*Trial::new(&model).range(total).start(), 4 + 8);
}

#[test]
fn rewards_are_limited_by_the_room_that_present_tasks_leave() {
    let mut model = Model::new();
    let tasks = [4, 4, 4, 5].map(|size| model.optional_interval(0..=10, size));
    model.disjunctive(tasks);
    let total = model.int(0..=99);
    let rewards = tasks.iter().zip([8, 8, 6, 1]).map(|(task, reward)| reward * task.presence());
    model.require(rewards.sum::<LinearExpr>().ge(total));
    let mut trial = Trial::new(&model);
    assert_eq!(*trial.range(total).end(), 8 + 8 + 3);
    trial
        .assume(tasks[3].presence())
        .assert_premises(total.at_most(1 + 8 + 2), &[tasks[3].presence().into()]);
}

#[test]
fn completion_times_agree_with_brute_force() {
    check(|rng| {
        let (mut model, mut sum, mut tasks) = (Model::new(), LinearExpr::default(), Vec::new());
        let origin = draw::origin(rng);
        for () in draw::some(rng, 3, |_| ()) {
            let (window, size) = (origin + rng.random_range(0..2)..=origin + 7, rng.random_range(1..=3));
            let task = model.interval(window.clone(), size);
            tasks.push(task);
            if tasks.len() == 1 && rng.random() {
                let options = [(); 2].map(|()| model.optional_interval(window.clone(), size));
                model.alternative(task, options);
                tasks[0] = options[0];
            }
            let time = [task.start(), task.end()][rng.random_range(0..2)] - origin;
            let term = if rng.random() { time } else { model.max([time - rng.random_range(0..4), 0.into()]) };
            sum += [1, 2, 3, -1][rng.random_range(0..4)] * term;
        }
        model.disjunctive(
            tasks.iter().map(|task| if rng.random_ratio(1, 6) { task.part(-1..1) } else { *task }),
        );
        let least = rng.random_range(0..14);
        let total = if rng.random() { model.int(least..=least + 3) } else { least.into() };
        model.require(sum.le(total));
        model
    });
}

#[test]
fn knapsacks_agree_with_brute_force() {
    check(|rng| {
        let (mut model, origin) = (Model::new(), draw::origin(rng));
        let mut tasks: Vec<Interval> = draw::some(rng, 4, |rng| {
            let window = origin + rng.random_range(0..2)..=origin + rng.random_range(3..=5);
            model.optional_interval(window, rng.random_range(1..=3))
        });
        let rewards: LinearExpr = tasks.iter().map(|task| rng.random_range(-1..=5) * task.presence()).sum();
        tasks.extend(rng.random_ratio(1, 3).then(|| draw::interval(rng, &mut model, origin, 4)));
        tasks.extend(tasks.first().copied().filter(|_| rng.random_ratio(1, 10)));
        model.disjunctive(tasks);
        let least = rng.random_range(0..6);
        let total = if rng.random() { model.int(least..=least + 4) } else { least.into() };
        model.require(rewards.ge(total));
        model
    });
}
