use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::lists::Lists;
use super::relay::Relay;
use super::{BeamSearch, Lineup};
use crate::base::variable::{IntVar, Interval, Literal};
use crate::model::{Constraint, LinearExpr, Model};
use crate::strategy::annealing::Landscape;
use crate::strategy::{Random, Standing, run_alone};
use crate::views::sequencing::tests::{HORIZON, draw_cost, optimum, solutions};
use crate::views::sequencing::{Decisions, Market, Sequencing, SlotPricing};
use crate::{Solver, Status};

const END: i64 = 16;

/// Jobs in rooms around a common track, with any of: options, absence, holes, closed times, costs and peaks. Those
/// that are `knotted` also get lags, setups or tethers. All times are multiples of `unit`.
fn draw_model(random: &mut Random, is_knotted: bool, unit: i64) -> (Model, Vec<Interval>) {
    let (mut model, mut cost) = (Model::new(), LinearExpr::default());
    let (mut tracks, mut jobs, mut sure) = (vec![Vec::new(); 3], Vec::new(), Vec::new());
    let (has_common_track, has_options) = (random.random_ratio(3, 4), random.random_ratio(1, 3));
    for _ in 0..random.random_range(3..=4) {
        let [before, middle, after] = [0..=2, 1..=3, 0..=2].map(|range| unit * random.random_range(range));
        let (window, size) = (unit * random.random_range(0..3)..=unit * END, before + middle + after);
        let is_optional = random.random_ratio(1, 4);
        let job = if is_optional {
            model.optional_interval(window.clone(), size)
        } else {
            model.interval(window.clone(), size)
        };
        if has_options && random.random() {
            let options = [(); 2].map(|()| model.optional_interval(window.clone(), size));
            model.alternative(job, options);
            (0..2).for_each(|room| tracks[room].push(options[room]));
            cost += options[0].presence();
        } else {
            tracks[random.random_range(0..2)].push(job);
        }
        tracks[2].extend(has_common_track.then(|| job.part(before..before + middle)));
        let hole = unit * random.random_range(0..END);
        model.forbid(job, random.random_ratio(1, 4).then_some(hole..hole + unit));
        if is_optional {
            cost += unit * random.random_range(0..12) * !job.presence();
        } else if unit == 1 && random.random_ratio(1, 3) {
            let time = model.min([job.start(), HORIZON.into()]);
            cost += draw_cost(random, &mut model, time);
        } else {
            cost += random.random_range(0..=3)
                * model.max([job.end() - unit * random.random_range(0..END), 0.into()]);
        }
        sure.extend((!is_optional).then_some(job));
        jobs.push(job);
    }
    tracks[2].extend(random.random_ratio(1, 5).then(|| model.interval(6 * unit..=7 * unit, unit)));
    for track in &tracks {
        let ends: Vec<IntVar> =
            track.iter().filter(|own| own.presence() == true.into()).map(|own| own.end()).collect();
        if !ends.is_empty() && random.random_ratio(1, 3) {
            let last = model.max(ends.into_iter().chain([(3 * unit).into()]));
            cost += last + 2 * model.max([last - 9 * unit, 0.into()]);
        }
    }
    if random.random_ratio(1, 3) {
        let makespan = model.int(0..=unit * END);
        sure.iter().for_each(|job| model.require(job.end().le(makespan)));
        cost += 2 * makespan;
    }
    match random.random_range(0..3) {
        _ if !is_knotted => {}
        0 => jobs
            .windows(2)
            .skip(random.random_range(0..2))
            .for_each(|pair| model.lag(pair[0].start(), pair[1].start(), 2..)),
        1 => model.disjunctive_with_setups(tracks.swap_remove(0), |from, to| 1 + i64::from(from < to)),
        _ => {
            let anchors = [(); 2].map(|()| model.int(0..=END));
            for (a, b) in
                sure.iter().map(|job| job.start()).zip(anchors.into_iter().cycle()).chain([anchors.into()])
            {
                let excess = model.int(0..=END);
                model.require(excess.ge(a - b - 1));
                model.require(excess.ge(b - a));
                cost += 2 * excess;
            }
        }
    }
    tracks.into_iter().for_each(|track| model.disjunctive(track));
    model.minimize(cost);
    (model, jobs)
}

fn lineup_of(model: &Model) -> Option<Arc<Lineup>> {
    Lineup::of(&Arc::new(Sequencing::find(model)?)).map(Arc::new)
}

/// Takes steps, and holds each plan and its cost against the model. Returns the number of plans.
fn walk(
    landscape: &mut dyn Landscape<Plan = Decisions>,
    lineup: &Lineup,
    model: &Model,
    random: &mut Random,
) -> usize {
    let (mut constant, mut count) = (None, 0);
    for step in 0..150 {
        landscape.step(random.random_range(0..6), random, &mut 0);
        let Some(plan) = landscape.plan() else { continue };
        let solution = model.solution(lineup.view.values(&plan, model)).expect("a list is a solution");
        assert_eq!(
            *constant.get_or_insert(solution.objective - landscape.cost()),
            solution.objective - landscape.cost()
        );
        if step % 16 == 0 {
            landscape.adopt(&plan);
        }
        count += 1;
    }
    count
}

#[test]
fn lists_cost_what_the_model_says_apart_from_a_constant() {
    let mut walked = 0;
    for seed in 0..300 {
        let mut random = Random::seed_from_u64(seed);
        let (model, _) = draw_model(&mut random, seed % 2 == 0, 1);
        let Some(lineup) = lineup_of(&model) else { continue };
        walked += usize::from(walk(&mut Lists::new(Arc::clone(&lineup)), &lineup, &model, &mut random) > 0);
    }
    assert!(walked > 200, "{walked}");
}

#[test]
fn a_relay_keeps_track_of_the_makespan() {
    for seed in 0..60 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let (mut tracks, mut ends) = (vec![Vec::new(); random.random_range(2..=4)], Vec::new());
        for number in 0..random.random_range(8..40) {
            let [before, middle, after] = [0..=9, 1..=9, 0..=9].map(|range| random.random_range(range));
            let job = model.interval(5..=2000, before + middle + after);
            let room = 1 + number % (tracks.len() - 1);
            tracks[room].push(job);
            tracks[0].push(job.part(before..before + middle));
            ends.push(job.end());
        }
        tracks.into_iter().for_each(|track| model.disjunctive(track));
        let makespan = model.max(ends);
        model.minimize(makespan);
        let lineup = lineup_of(&model).unwrap();
        let mut relay = Relay::<8>::new(Arc::clone(&lineup)).unwrap();
        assert_eq!(walk(&mut relay, &lineup, &model, &mut random), 150, "seed {seed}");

        let mut lists = Lists::new(Arc::clone(&lineup));
        lists.adopt(&relay.plan().unwrap());
        assert_eq!(lists.cost(), relay.cost(), "seed {seed}");
    }
}

#[test]
fn annealing_reaches_the_optimum_and_prices_never_cut_it_off() {
    let (mut found, mut reached, mut pruned) = (0, 0, 0);
    for seed in 0..200 {
        let mut random = Random::seed_from_u64(seed);
        let (model, jobs) = draw_model(&mut random, true, 1);
        let (Some(optimum), Some(lineup)) = (optimum(&model, &jobs), lineup_of(&model)) else { continue };
        let mut standing = Standing::new(&model);
        run_alone(&mut *lineup.annealer(random), &model, &mut standing, |own| own.objective() == optimum);
        if lineup.view.can_be_priced() && standing.best.is_some() {
            let mut pricing = SlotPricing::new(Arc::clone(&lineup.view), Arc::new(Market::new()));
            run_alone(&mut pricing, &model, &mut standing, |own| own.is_proved() || !own.facts.is_empty());
            for solution in solutions(&model, standing.objective()) {
                let applies = |fact: &&Literal| solution.holds(model.domains[fact.variable()].presence);
                assert!(
                    standing.facts.iter().filter(applies).all(|&fact| solution.holds(fact)),
                    "seed {seed}"
                );
            }
        }
        assert!(standing.bound <= optimum, "seed {seed}");
        found += 1;
        reached += usize::from(standing.objective() == optimum);
        pruned += usize::from(!standing.facts.is_empty());
    }
    assert!(found > 120 && 100 * reached >= 95 * found && pruned > 10, "{reached} and {pruned} of {found}");
}

#[test]
fn the_beam_proves_the_optimum_from_any_solution_on_any_grid() {
    let mut swept = [0; 2];
    for seed in 0..400 {
        let (mut random, is_coarse) = (Random::seed_from_u64(seed), seed % 4 == 0);
        let (model, jobs) = draw_model(&mut random, false, if is_coarse { 10_007 } else { 1 });
        let Some(lineup) = lineup_of(&model).filter(|own| own.can_be_swept() && own.view.can_be_priced())
        else {
            continue;
        };
        let Some(optimum) = optimum(&model, &jobs) else { continue };
        let (market, mut standing) = (Arc::new(Market::new()), Standing::new(&model));
        standing.best = Solver::new(&model).solutions().unwrap().next().map(|first| Arc::new(first.unwrap()));
        let mut pricing = SlotPricing::new(Arc::clone(&lineup.view), Arc::clone(&market));
        run_alone(&mut pricing, &model, &mut standing, |_| market.is_open());
        assert!(standing.bound <= optimum, "seed {seed}");

        run_alone(&mut BeamSearch::new(lineup, Arc::clone(&market)), &model, &mut standing, |_| false);
        if market.is_open() {
            assert_eq!((standing.objective(), standing.bound), (optimum, optimum), "seed {seed}");
            swept[usize::from(is_coarse)] += 1;
        }
    }
    assert!(swept[0] > 150 && swept[1] > 30, "{swept:?}");
}

/// Too many jobs for a first pass to hold, so that layers are cut and lists dominate each other.
#[test]
fn the_beam_agrees_with_clause_learning_on_larger_models() {
    for seed in 0..12 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let (is_selective, mut cost) = (seed % 2 == 0, LinearExpr::default());
        let (mut tracks, mut jobs) = (vec![Vec::new(); 3], Vec::new());
        for _ in 0..if is_selective { 14 } else { 7 } {
            let [release, before, middle, after] =
                [0..=25, 0..=4, 1..=5, 0..=4].map(|range| random.random_range(range));
            let size = before + middle + after;
            let job = if is_selective {
                model.optional_interval(release..=release + 20, size)
            } else {
                model.interval(release / 3..=99, size)
            };
            cost +=
                random.random_range(1..=6) * if is_selective { (!job.presence()).into() } else { job.end() };
            tracks[random.random_range(1..3)].push(job);
            tracks[0].push(job.part(before..before + middle));
            jobs.push(job);
        }
        tracks.into_iter().for_each(|track| model.disjunctive(track));
        model.minimize(cost);
        let (lineup, market, mut standing) =
            (lineup_of(&model).unwrap(), Arc::new(Market::new()), Standing::new(&model));
        standing.best = Solver::new(&model).solutions().unwrap().next().map(|first| Arc::new(first.unwrap()));
        run_alone(
            &mut SlotPricing::new(Arc::clone(&lineup.view), Arc::clone(&market)),
            &model,
            &mut standing,
            |_| market.is_open(),
        );
        run_alone(&mut BeamSearch::new(lineup, market), &model, &mut standing, |_| false);
        assert_eq!(
            [standing.objective(), standing.bound].map(Some),
            [optimum(&model, &jobs); 2],
            "seed {seed}"
        );
    }
}

#[test]
fn the_whole_solver_agrees_with_clause_learning() {
    for seed in 1000..1150 {
        let (model, jobs) = draw_model(&mut Random::seed_from_u64(seed), seed % 3 == 0, 1);
        let outcome = Solver::new(&model).threads(1 + seed as usize % 2).solve().unwrap();
        assert_ne!(outcome.status(), Status::Feasible);
        assert_eq!(
            outcome.solution().map(|solution| solution.objective()),
            optimum(&model, &jobs),
            "seed {seed}"
        );
    }
}

#[test]
fn jobs_that_could_overtake_each_other_between_tracks_are_not_swept() {
    let is_swept = |lead: i64| {
        let mut model = Model::new();
        let jobs = [(); 3].map(|()| model.interval(0..=50, 10));
        model.disjunctive(jobs.map(|job| job.part(0..1)));
        model.disjunctive([jobs[0].part(lead..lead + 1), jobs[1].part(1..2), jobs[2].part(1..2)]);
        model.minimize(jobs.iter().map(|job| job.end()).sum::<LinearExpr>());
        lineup_of(&model).unwrap().can_be_swept()
    };
    assert_eq!([1, 2, 3].map(is_swept), [true, true, false]);
}

#[test]
fn setups_between_tasks_that_have_only_one_start_are_lags() {
    let mut model = Model::new();
    let pinned = |model: &mut Model, start: i64| Interval {
        start: start.into(),
        size: 4.into(),
        end: (start + 4).into(),
        presence: model.bool(),
    };
    let tasks = [pinned(&mut model, 0), pinned(&mut model, 5), model.optional_interval(0..=15, 4)];
    model.disjunctive(tasks);
    // As setups are once propagation has put constants in for those starts.
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        let order = model.bool();
        for (first, second, order) in [(tasks[a], tasks[b], order), (tasks[b], tasks[a], !order)] {
            let conditions = [second.presence(), first.presence(), order].map(Literal::from).into();
            model.constraints.push(Constraint::Precedence {
                before: first.end() + 2,
                after: second.start(),
                conditions,
            });
        }
    }
    model.maximize(tasks.iter().map(|task| task.presence()).sum::<LinearExpr>());
    let mut standing = Standing::new(&model);
    run_alone(
        &mut *lineup_of(&model).unwrap().annealer(Random::seed_from_u64(0)),
        &model,
        &mut standing,
        |own| own.objective() == -2,
    );
    assert_eq!(standing.objective(), -2);
}

#[test]
fn jostling_reaches_the_optimum_of_jagged_costs() {
    let mut reached = 0;
    for seed in 0..10 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let jobs = [(); 4].map(|()| model.interval(0..=60, random.random_range(8..=14)));
        let mut cost =
            |job: &Interval| model.element(job.start(), [(); 60].map(|()| random.random_range(0..99_i64)));
        let cost: LinearExpr = jobs.iter().map(&mut cost).sum();
        model.disjunctive(jobs);
        model.disjunctive([jobs[0].part(-2..1), jobs[1].part(3..16)]);
        model.minimize(cost);
        let (lineup, optimum) = (lineup_of(&model).unwrap(), optimum(&model, &jobs).unwrap());
        assert!(lineup.is_jagged());
        let mut standing = Standing::new(&model);
        run_alone(&mut *lineup.annealer(random), &model, &mut standing, |own| own.objective() == optimum);
        reached += usize::from(standing.objective() == optimum);
    }
    assert!(reached >= 8, "{reached}");
}

#[test]
fn a_free_peak_may_be_better_off_beyond_its_tasks() {
    let with_peak = |state: fn(&mut Model, IntVar, [Interval; 2])| {
        let mut model = Model::new();
        let (jobs, peak) = ([3, 4].map(|size| model.interval(0..=20, size)), model.int(0..=100));
        model.disjunctive(jobs);
        jobs.iter().for_each(|job| model.require(job.end().le(peak)));
        state(&mut model, peak, jobs);
        Solver::new(&model).threads(1).solve().unwrap().bound()
    };
    let cheaper_later = with_peak(|model, peak, _| {
        let cost = model.piecewise(peak, [(0, 10, 1), (90, 0, 0)]);
        model.minimize(cost);
    });
    let allowed_again = with_peak(|model, peak, jobs| {
        model.within(peak, [0..=10, 50..=100]);
        let excess = model.max([peak - 95, 0.into()]);
        model.maximize(jobs[0].start() + jobs[1].start() - excess);
    });
    assert_eq!([cheaper_later, allowed_again], [Some(0), Some(17 + 13)]);
}
