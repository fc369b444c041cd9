use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::layout::{Layout, Pull};
use super::refill::{Refill, Site};
use super::{Resequencer, Sequencing, SlotPricing};
use crate::budget::{Budget, Stop};
use crate::model::{LinearExpr, Model, Solution, Values};
use crate::strategy::{Random, Standing, Strategy};
use crate::variable::{IntVar, Interval};
use crate::{Solver, Status};

const HORIZON: i64 = 8;

/// A cost of `time`, stated in one of the ways that a model can.
fn draw_cost(random: &mut Random, model: &mut Model, time: IntVar) -> LinearExpr {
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
fn draw_model(random: &mut Random) -> (Model, Vec<Interval>) {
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
fn optimum(model: &Model, tasks: &[Interval]) -> Option<i64> {
    let mut model = model.clone();
    model.cumulative(tasks.iter().map(|&task| (task, 1)), tasks.len() as i64);
    let outcome = Solver::new(&model).threads(1).solve().unwrap();
    assert_ne!(outcome.status(), Status::Feasible);
    outcome.solution().map(Solution::objective)
}

/// Runs a strategy alone, for some slices or until it reaches `goal`.
fn run(strategy: &mut dyn Strategy, model: &Model, standing: &mut Standing, goal: i64) {
    for _ in 0..400 {
        let findings = strategy.run(model, standing, &mut Budget::new(50_000, Stop::default()));
        standing.hear(&findings, model);
        if let Some(values) = findings.solution {
            standing.best = Some(Arc::new(model.solution(values).expect("a layout is a solution")));
        }
        let has_arrived = findings.bound.map_or(standing.objective() <= goal, |bound| bound >= goal);
        if findings.is_last || has_arrived {
            return;
        }
    }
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
        let (Some(optimum), Some(view)) = (optimum, Sequencing::find(&model).map(Arc::new)) else { continue };
        let mut standing = Standing::new(&model);
        run(&mut Resequencer::new(Arc::clone(&view), random), &model, &mut standing, optimum);
        assert!(standing.best.is_some() && view.can_be_priced(), "seed {seed}");
        run(&mut SlotPricing::new(view), &model, &mut standing, optimum);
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
fn layouts_cost_what_the_model_says_apart_from_a_constant() {
    for seed in 0..300 {
        let mut random = Random::seed_from_u64(seed);
        let (model, _) = draw_model(&mut random);
        let Some(view) = Sequencing::find(&model).map(Arc::new) else { continue };
        let (mut layout, mut constant) = (Layout::empty(Arc::clone(&view)), None);
        for solution in Solver::new(&model).solutions().unwrap().take(40).map(Result::unwrap) {
            layout.adopt(&view.decisions(Values(&solution.values)));
            let best =
                model.solution(view.values(&layout.decisions, &model)).expect("the decisions are valid");
            assert!(best.objective <= solution.objective, "seed {seed}");
            let difference = best.objective - layout.cost;
            assert_eq!(*constant.get_or_insert(difference), difference, "seed {seed}");
        }
    }
}

/// The least cost of tasks in this order, each from `first` on and within its reach of where it is.
fn cheapest_timing(view: &Sequencing, order: &[(usize, Option<i64>)], reach: i64, first: i64) -> Option<i64> {
    let Some((&(task, now), later)) = order.split_first() else { return Some(0) };
    let starts = (first..view.horizon.end).filter(|start| now.is_none_or(|now| (start - now).abs() <= reach));
    let task = &view.tasks[task];
    starts
        .filter_map(|start| {
            Some(task.cost.at(start)? + cheapest_timing(view, later, reach, start + task.size)?)
        })
        .min()
}

#[test]
fn a_task_is_inserted_as_cheaply_as_by_trying_every_gap_and_timing() {
    for seed in 0..200 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let tasks = [(); 4].map(|()| model.interval(0..=HORIZON, random.random_range(1..=3)));
        let cost: LinearExpr =
            tasks.iter().map(|task| draw_cost(&mut random, &mut model, task.start())).sum();
        let hole = random.random_range(0..HORIZON);
        model.forbid(tasks[1], Some(hole..hole + 1));
        model.disjunctive(tasks);
        model.minimize(cost + tasks[0].start() * 7);
        let view = Arc::new(Sequencing::find(&model).unwrap());
        let (mut layout, mut refill) = (Layout::empty(Arc::clone(&view)), Refill::new(&view));
        refill.begin_step(view.horizon.clone());
        for task in 0..tasks.len() {
            let placed: Vec<_> = layout.sequences[0].iter().map(|&own| (own, layout.start(own))).collect();
            let orders =
                (0..=placed.len()).map(|gap| [&placed[..gap], &[(task, None)], &placed[gap..]].concat());
            let best =
                orders.filter_map(|order| cheapest_timing(&view, &order, view.tasks[task].size, 0)).min();
            let mut site = Site { view: &view, layout: &mut layout, random: &mut random };
            let fits = refill.place_task(&mut site, task, Pull::default());
            assert_eq!(fits.then_some(layout.cost), best, "seed {seed}");
        }
    }
}

#[test]
fn fragments_that_must_be_filled_exactly_are_filled() {
    for seed in 0..8 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let (mut sizes, mut holes) = (Vec::new(), Vec::new());
        for fragment in 0..6 {
            let own = [(); 3].map(|()| random.random_range(8..=25));
            holes.push(100 * fragment + own.iter().sum::<i64>()..100 * fragment + 100);
            sizes.extend(own);
        }
        let tasks: Vec<Interval> = sizes.into_iter().map(|size| model.interval(0..=600, size)).collect();
        tasks.iter().for_each(|&task| model.forbid(task, holes.clone()));
        model.disjunctive(tasks.iter().copied());
        model.minimize(tasks.iter().map(|task| task.start()).sum::<LinearExpr>());
        let (view, mut standing) = (Arc::new(Sequencing::find(&model).unwrap()), Standing::new(&model));
        run(&mut Resequencer::new(view, random), &model, &mut standing, i64::MAX - 1);
        assert!(standing.best.is_some(), "seed {seed}");
    }
}

#[test]
fn of_equally_cheap_times_those_that_touch_something_are_taken() {
    let mut model = Model::new();
    let tasks = [7, 11, 13, 17].map(|size| model.interval(0..=1000, size));
    tasks.iter().for_each(|&task| model.forbid(task, Some(400..500)));
    model.disjunctive(tasks);
    let lateness = model.max([tasks[0].start() - 900, 0.into()]);
    model.minimize(lateness);
    for seed in 0..10 {
        let outcome = Solver::new(&model).threads(1).seed(seed).solve().unwrap();
        let times = tasks.map(|task| outcome.solution().unwrap().times(task).unwrap());
        for own in &times {
            let touches = times.iter().any(|other| other.end == own.start || other.start == own.end);
            assert!(touches || [0, 500].contains(&own.start) || [400, 1000].contains(&own.end), "{times:?}");
        }
    }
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
    assert!(!is_found(|model, _| _ = model.interval(0..=1 << 40, 1)));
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
    run(&mut Resequencer::new(view, Random::seed_from_u64(0)), &model, &mut standing, i64::MIN);
    assert_eq!(standing.objective(), 4);
}
