//! The search as a whole, through the public API.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::ledger::Ledger;
use super::proof::{Exchange, ProofSearch};
use super::{Inbox, Record, Settings, parts, run_portfolio};
use crate::base::budget::{Budget, Meter, Stop};
use crate::strategy::{NO_SOLUTION, Random, Standing, Strategy};
use crate::{Cancellation, Error, IntVar, Interval, LinearExpr, Model, Solver, Status};

/// A job shop with as many machines as jobs. Returns its tasks too.
fn job_shop(jobs: usize, scale: i64) -> (Model, Vec<Interval>) {
    let random = &mut Random::seed_from_u64(0);
    let mut model = Model::new();
    let (mut machines, mut all) = (vec![Vec::new(); jobs], Vec::new());
    for _ in 0..jobs {
        let job: Vec<_> =
            (0..jobs).map(|_| model.interval(0..=scale << 16, scale * random.random_range(1..100))).collect();
        job.windows(2).for_each(|pair| model.precedence(pair[0], pair[1]));
        machines.shuffle(random);
        machines.iter_mut().zip(&job).for_each(|(machine, &task)| machine.push(task));
        all.extend(job);
    }
    machines.into_iter().for_each(|machine| model.disjunctive(machine));
    let makespan = model.max(all.iter().map(|task| task.end()));
    model.minimize(makespan);
    (model, all)
}

fn improvements(solver: Solver<'_>) -> Vec<(Option<i64>, i64)> {
    let (sender, heard) = std::sync::mpsc::channel();
    let listening = solver.on_progress(move |progress| {
        sender.send((progress.solution.map(|solution| solution.objective()), progress.bound)).unwrap();
    });
    let outcome = listening.solve().unwrap();
    let heard: Vec<_> = heard.into_iter().collect();
    assert_eq!(heard.last(), Some(&(outcome.solution().map(|s| s.objective()), outcome.bound().unwrap())));
    heard
}

#[test]
fn one_thread_with_a_seed_and_a_work_limit_repeats_exactly() {
    let (model, _) = job_shop(14, 1);
    let run = |seed| improvements(Solver::new(&model).threads(1).seed(seed).work_limit(5_000_000));
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn every_report_improves_the_solution_or_the_bound() {
    let (model, _) = job_shop(8, 1);
    let heard = improvements(Solver::new(&model).threads(3));
    let gaps = heard.iter().map(|&(objective, bound)| objective.unwrap_or(i64::MAX / 2) - bound);
    assert!(gaps.clone().is_sorted_by(|earlier, later| earlier > later), "{heard:?}");
    assert_eq!(gaps.min(), Some(0));
}

#[test]
fn the_unit_of_time_does_not_change_the_optimum() {
    let optimum = |scale| Solver::new(&job_shop(6, scale).0).solve().unwrap().bound().unwrap();
    assert_eq!(optimum(1_000_000), 1_000_000 * optimum(1));
}

#[test]
fn cancelling_from_the_listener_keeps_the_solution() {
    let (model, cancellation) = (job_shop(25, 1).0, Cancellation::new());
    let solver = Solver::new(&model).cancelled_by(&cancellation).on_progress(|progress| {
        if progress.solution.is_some() {
            cancellation.cancel();
        }
    });
    assert_eq!(solver.solve().unwrap().status(), Status::Feasible);
}

#[test]
fn without_time_nothing_is_claimed() {
    let outcome = Solver::new(&job_shop(5, 1).0).time_limit(Duration::ZERO).solve().unwrap();
    assert_eq!(outcome.status(), Status::Unknown);
}

#[test]
fn hinted_starts_are_completed_to_a_solution_that_is_as_good() {
    let (mut model, tasks) = job_shop(12, 1);
    let good =
        Solver::new(&model).threads(1).work_limit(5_000_000).solve().unwrap().solution().unwrap().clone();
    tasks.iter().for_each(|task| model.hint(task.start(), good.value(task.start())));
    let first = improvements(Solver::new(&model).threads(1).work_limit(1_000_000))
        .into_iter()
        .find_map(|(objective, _)| objective);
    assert_eq!(first, Some(good.objective()));
}

#[test]
fn a_wide_objective_is_not_descended_one_unit_at_a_time() {
    let mut model = Model::new();
    let [x, y] = [(); 2].map(|()| model.int(0..=1 << 40));
    model.require((x + 2 * y).ge(1 << 40));
    model.minimize(x + 3 * y);
    assert_eq!(
        Solver::new(&model)
            .threads(1)
            .work_limit(20_000_000)
            .solve()
            .unwrap()
            .solution()
            .unwrap()
            .objective(),
        1 << 40
    );
}

#[test]
fn a_search_that_is_stopped_while_loading_takes_no_clauses() {
    let (model, _) = job_shop(14, 1);
    let best = Solver::new(&model).threads(1).work_limit(5_000_000).solve().unwrap().solution().cloned();
    let standing = Standing { best: best.map(Arc::new), ..Standing::new(&model) };
    let exchange = Arc::new(Exchange::new(2));
    let [mut first, mut second] = [0, 1].map(|member| ProofSearch::new(Arc::clone(&exchange), member));
    for _ in 0..9 {
        first.run(&model, &standing, &mut Budget::new(200_000, Stop::default()));
    }
    let over = Stop { deadline: Some(Instant::now()), ..Stop::default() };
    let findings = second.run(&model, &standing, &mut Budget::new(200_000, over));
    assert!(findings.bound.is_some_and(|bound| bound < standing.objective()));
}

#[test]
fn a_worker_that_panics_ends_the_others_with_its_message() {
    let (model, _) = job_shop(5, 1);
    let mut split = parts::split(&model, &[], NO_SOLUTION, &mut Budget::unlimited()).unwrap();
    split.pieces[0].model.hints.push((usize::MAX, 0));
    let settings = Settings { threads: 3, seed: 0, meter: Meter::new(u64::MAX), inbox: Inbox::default() };
    let mut record = Record::new(None, 0, |_, _| {});
    let result =
        run_portfolio(&model, Ledger::new(split), &settings, &Stop::default(), &mut record, &mut |_| {});
    assert!(
        matches!(&result, Err(Error::Internal(why)) if why.contains("panicked: index out of bounds")),
        "{result:?}"
    );
}

#[test]
fn any_number_of_threads_may_be_asked_for() {
    let outcome = Solver::new(&job_shop(3, 1).0).threads(usize::MAX).solve().unwrap();
    assert_eq!(outcome.status(), Status::Optimal);
}

fn part_sizes(model: &Model) -> Vec<usize> {
    let split = parts::split(model, &[], NO_SOLUTION, &mut Budget::unlimited()).unwrap();
    split.pieces.iter().map(|piece| piece.variables.len()).collect()
}

#[test]
fn constraints_that_cannot_be_broken_connect_nothing() {
    let mut model = Model::new();
    let [a, b, c, fixed] = [0..=5, 0..=5, 5..=9, 2..=2].map(|range| model.int(range));
    model.require((a + b + fixed).le(8));
    model.require(b.le(c));
    model.require((c + fixed).ge(8));
    assert_eq!(part_sizes(&model), [2, 1]);
}

#[test]
fn only_bins_that_can_overflow_connect_their_items() {
    let mut model = Model::new();
    let items = [0..=1, 1..=2, 2..=3].map(|bins| (model.int(bins), 2));
    model.bin_packing(items, [2, 3, 4, 2]);
    assert_eq!(part_sizes(&model), [2, 1]);
}

#[test]
fn many_independent_parts_are_each_proved() {
    let mut model = Model::new();
    let mut total = LinearExpr::default();
    for _ in 0..600 {
        let bins: [IntVar; 3] = [(); 3].map(|()| model.int(0..=3));
        model.bin_packing(bins.map(|bin| (bin, 1)), [1; 4]);
        total += bins.into_iter().sum::<LinearExpr>();
    }
    model.minimize(total);
    let outcome = Solver::new(&model).solve().unwrap();
    assert_eq!((outcome.status(), outcome.bound()), (Status::Optimal, Some(1800)));
}

#[test]
fn a_further_split_settles_the_time_of_a_task_that_is_absent_so_far() {
    let mut model = Model::new();
    let (task, others) = (model.optional_interval(0..=10, 1), [(); 2].map(|()| model.int(0..=9)));
    others.iter().for_each(|&other| model.require(other.le(task.start())));
    model.minimize(!task.presence());
    let split = |model: &Model, facts: &[_]| {
        parts::split(model, facts, NO_SOLUTION, &mut Budget::unlimited()).unwrap()
    };
    let mut ledger = Ledger::new(split(&model, &[]));
    let absent = vec![0; model.domains.len()];
    ledger.record_whole(&absent);

    let part = Arc::clone(ledger.open_part(0).unwrap().0);
    assert_eq!(part.model.domains.len(), model.domains.len());
    ledger.replace(0, part.subdivide(split(&part.model, &[task.start().at_least(9)])));
    let mut present = absent;
    present[task.presence().0.variable()] = 1;
    ledger.record_whole(&present);
    let whole = model.solution(ledger.values().to_vec()).unwrap();
    assert_eq!((ledger.len() > 1, whole.times(task)), (true, Some(9..10)));
}

#[test]
fn a_task_that_begins_long_before_its_end_overflows_no_sum_when_it_slides() {
    let ((mut model, tasks), far) = (job_shop(8, 1), 1 << 47);
    let size = model.int(far..=far + 50);
    let long = model.interval(-far..=3000, size);
    model.require((1_000_003 * long.end()).ge(1_000_000 * tasks[7].end() + 999_983 * tasks[15].end()));
    model.minimize(tasks.iter().chain([&long]).map(|task| task.end()).sum::<LinearExpr>());
    let outcome = Solver::new(&model).threads(1).work_limit(5_000_000).solve().unwrap();
    assert_eq!(outcome.status(), Status::Feasible);
}

#[test]
fn a_lag_between_times_that_are_shifted_out_of_range_is_refused() {
    let mut model = Model::new();
    let task = model.interval(0..=9, 3);
    model.lag(task.start() + i64::MAX, task.end() + i64::MAX, 3..);
    assert!(model.validate().is_err());
}
