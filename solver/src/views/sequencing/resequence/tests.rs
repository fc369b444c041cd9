use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::Resequencer;
use super::layout::Layout;
use super::refill::{Refill, Site};
use crate::Solver;
use crate::base::variable::Interval;
use crate::model::{LinearExpr, Model, Values};
use crate::strategy::{Random, Standing, run_alone};
use crate::views::sequencing::tests::{HORIZON, draw_cost, draw_model};
use crate::views::sequencing::{Pull, Sequencing};

#[test]
fn layouts_cost_what_the_model_says_apart_from_a_constant() {
    for seed in 0..300 {
        let mut random = Random::seed_from_u64(seed);
        let (model, _) = draw_model(&mut random);
        let Some(view) = Sequencing::find(&model).filter(Sequencing::can_be_resequenced).map(Arc::new) else {
            continue;
        };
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
        run_alone(&mut Resequencer::new(view, random), &model, &mut standing, |own| own.best.is_some());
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
