use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::{Market, Resequencer, Sequencing, SlotPricing};
use crate::base::variable::{IntVar, Interval};
use crate::model::{LinearExpr, Model, Solution};
use crate::strategy::{Random, Standing, run_alone};
use crate::{Solver, Status};

pub(super) const HORIZON: i64 = 8;

/// A cost of `time`, stated in one of the ways that a model can.
pub(super) fn draw_cost(random: &mut Random, model: &mut Model, time: IntVar) -> LinearExpr {
    let (due, weight) = (random.random_range(0..HORIZON), random.random_range(1..=3));
    let mut small = || random.random_range(-3..=3_i64);
    match small() {
        -3 => small() * time,
        -2 => weight * model.max([time - due, -time + due - 1, 0.into()]),
        -1 => model.piecewise(time, [(0, small(), small()), (3 + due % 2, small(), small())]).into(),
        0 => model.element(time, (0..=HORIZON).map(|_| small()).collect::<Vec<_>>()).into(),
        1 => {
            let fine = model.int(0..=3 * HORIZON);
            model.require((2 * fine).ge(3 * (time - due)));
            fine.into()
        }
        2 => {
            let is_late = model.bool();
            model.require(time.le(due).only_if(!is_late));
            weight * is_late
        }
        _ => weight * model.max([time, due.into()]),
    }
}

fn draw_series(random: &mut Random, model: &mut Model, tasks: &[Interval]) -> LinearExpr {
    let fixed = random.random_ratio(1, 3).then(|| IntVar::from(random.random_range(0..HORIZON)));
    let starts = tasks.iter().map(|task| task.start()).chain(fixed);
    let cost = match random.random_range(0..3) {
        0 => model.max(starts.clone()) - model.min(starts),
        1 => model.max(starts).into(),
        _ => {
            let anchor = model.int(0..=HORIZON);
            let distance = |start: IntVar| {
                let distance = model.int(0..=HORIZON);
                model.require(distance.ge(start - anchor));
                model.require(distance.ge(anchor - start));
                distance
            };
            starts.map(distance).sum()
        }
    };
    random.random_range(1..=3) * cost
}

/// Tasks with holes, costs, a series and links; alternatives; and optional tasks under a quota.
pub(super) fn draw_model(random: &mut Random) -> (Model, Vec<Interval>) {
    let (mut model, mut cost) = (Model::new(), LinearExpr::default());
    let (mut tracks, mut tasks) = (vec![Vec::new(); 2], Vec::new());
    let mut assign = |random: &mut Random, task| tracks[random.random_range(0..2)].push(task);
    for _ in 0..random.random_range(2..=3) {
        let task = model.interval(random.random_range(0..2)..=HORIZON, random.random_range(1..=3));
        let hole = random.random_range(0..HORIZON);
        model.forbid(task, random.random_ratio(1, 3).then_some(hole..hole + 1));
        cost += draw_cost(random, &mut model, task.start());
        assign(random, task);
        tasks.push(task);
    }
    if random.random() {
        cost += draw_series(random, &mut model, &tasks);
    }
    match random.random_range(0..4) {
        0 => {
            let size = model.int(1..=3);
            let task = model.interval(0..=HORIZON, size);
            let options = [(); 2].map(|()| model.optional_interval(0..=HORIZON, random.random_range(1..=3)));
            options.into_iter().for_each(|option| assign(random, option));
            model.alternative(task, options);
            cost += draw_cost(random, &mut model, task.end()) + options[0].presence();
            tasks.push(task);
        }
        1 => {
            let extras = [(); 2].map(|()| model.optional_interval(4..=HORIZON, random.random_range(1..=3)));
            model.require((extras[0].presence() + 2 * extras[1].presence()).le(2));
            for task in extras {
                let time = model.time_or(task.start(), 2);
                cost += draw_cost(random, &mut model, time) + 4 * !task.presence();
                assign(random, task);
                tasks.push(task);
            }
        }
        2 => assign(random, model.interval(3..=5, 2)),
        _ => {}
    }
    let pair: Vec<Interval> = tasks.choose_multiple(random, 2).copied().collect();
    match random.random_range(0..4) {
        0 => model.lag(pair[0].end(), pair[1].start(), random.random_range(-2..=1)..),
        1 => model.disjunctive(pair),
        _ => {}
    }
    tracks.into_iter().for_each(|track| model.disjunctive(track));
    model.minimize(cost * random.random_range(1..=2));
    (model, tasks)
}

/// The optimum by complete search alone: a cumulative that says nothing hides the sequences.
pub(super) fn optimum(model: &Model, tasks: &[Interval]) -> Option<i64> {
    let mut model = model.clone();
    model.cumulative(tasks.iter().map(|&task| (task, 1)), tasks.len() as i64);
    let outcome = Solver::new(&model).threads(1).solve().unwrap();
    assert_ne!(outcome.status(), Status::Feasible);
    outcome.solution().map(Solution::objective)
}

/// Some of the solutions that cost at most `limit`.
pub(super) fn solutions(model: &Model, limit: i64) -> Vec<Solution> {
    let mut model = model.clone();
    model.require(model.objective.clone().le(limit));
    Solver::new(&model).solutions().unwrap().take(30).map(Result::unwrap).collect()
}

#[test]
fn a_chain_is_priced_as_a_whole() {
    let mut model = Model::new();
    let chains = [(); 3].map(|()| [4, 1].map(|size| model.interval(0..=30, size)));
    chains.iter().for_each(|&[first, second]| model.precedence(first, second));
    (0..2).for_each(|machine| model.disjunctive(chains.map(|chain| chain[machine])));
    model.minimize(chains.iter().map(|chain| chain[1].end()).sum::<LinearExpr>());
    let mut standing = Standing::new(&model);
    standing.best = solutions(&model, 30).pop().map(Arc::new);
    let mut pricing = SlotPricing::new(Arc::new(Sequencing::find(&model).unwrap()), Arc::new(Market::new()));
    run_alone(&mut pricing, &model, &mut standing, |own| own.bound >= 5 + 9 + 13);
    assert_eq!(standing.bound, 5 + 9 + 13);
}

#[test]
fn the_search_reaches_the_optimum_and_the_bound_never_passes_it() {
    let (mut feasible, mut found, mut reached, mut proved) = (0, 0, 0, 0);
    for seed in 0..300 {
        let mut random = Random::seed_from_u64(seed);
        let (model, tasks) = draw_model(&mut random);
        let optimum = optimum(&model, &tasks);
        let outcome = Solver::new(&model).threads(1 + seed as usize % 2).solve().unwrap();
        assert_eq!(outcome.solution().map(Solution::objective), optimum, "seed {seed}");

        feasible += usize::from(optimum.is_some());
        let (Some(optimum), Some(view)) =
            (optimum, Sequencing::find(&model).filter(Sequencing::can_be_resequenced).map(Arc::new))
        else {
            continue;
        };
        let mut standing = Standing::new(&model);
        run_alone(&mut Resequencer::new(Arc::clone(&view), random), &model, &mut standing, |own| {
            own.objective() == optimum
        });
        assert!(standing.best.is_some() && view.can_be_priced(), "seed {seed}");
        let market = Arc::new(Market::new());
        run_alone(&mut SlotPricing::new(view, Arc::clone(&market)), &model, &mut standing, |_| {
            market.is_open()
        });
        assert!(standing.bound <= optimum, "seed {seed}");
        found += 1;
        reached += usize::from(standing.objective() == optimum);
        proved += usize::from(standing.bound == optimum);
    }
    assert!(found > 250 && 100 * found >= 97 * feasible, "{found} of {feasible} have the view");
    assert!(
        100 * reached >= 97 * found && 3 * proved > found,
        "{reached} reached and {proved} proved of {found}"
    );
}

#[test]
fn what_the_view_cannot_hold_is_refused() {
    let is_found = |add: fn(&mut Model, [Interval; 3])| {
        let mut model = Model::new();
        let tasks = [2, 3, 4].map(|size| model.interval(0..=50, size));
        model.disjunctive(tasks);
        model.minimize(tasks.iter().map(|task| task.end()).sum::<LinearExpr>());
        add(&mut model, tasks);
        Sequencing::find(&model).is_some()
    };
    assert!(is_found(|_, _| {}));
    assert!(!is_found(|model, [a, b, c]| model.require((a.start() + b.start()).le(c.start()))));
    assert!(!is_found(|model, tasks| model.cumulative(tasks.map(|task| (task, 1)), 2)));
    assert!(!is_found(|model, tasks| {
        let latest = model.max(tasks.map(Interval::start));
        model.maximize(latest);
    }));
}

#[test]
fn a_solution_that_the_view_would_not_allow_is_not_taken_over() {
    let mut model = Model::new();
    let tasks = [2, 3].map(|size| model.interval(0..=9, size));
    model.disjunctive(tasks);
    // The least fine that a start of 1 to 3 allows lies in a hole, which the view takes for a ban.
    let fine = model.int(0..=9);
    model.require(fine.ge(tasks[0].start()));
    model.within(fine, [0..=0, 4..=9]);
    let (early, late) =
        (model.max([-tasks[0].start() + 3, 0.into()]), model.max([tasks[0].start() - 3, 0.into()]));
    model.minimize(fine + 5 * early + 5 * late);
    let view = Arc::new(Sequencing::find(&model).unwrap());
    assert!(!view.can_be_priced());

    let mut standing = Standing::new(&model);
    standing.best = model.solution(vec![0, 3, 0, 4, 0, 0]).map(Arc::new);
    run_alone(&mut Resequencer::new(view, Random::seed_from_u64(0)), &model, &mut standing, |_| false);
    assert_eq!(standing.objective(), 4);
}
