//! Small random problems, and the rules in their most naive form.

use fractio_rtsp::classic::{Format, Placement, Problem};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A problem of at most six tasks, in which zero durations and demands are common.
///
/// A seed gives the same problem for any `unit`, by which its durations are multiplied.
pub(crate) fn problem(seed: u64, unit: i64) -> Problem {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let (text, format) = match seed % 3 {
        0 => (job_shop(rng, unit), Format::JobShop),
        1 => (flexible_job_shop(rng, unit), Format::FlexibleJobShop),
        _ => (project(rng, unit), Format::Psplib),
    };
    Problem::parse(&text, format).unwrap()
}

fn duration(rng: &mut impl Rng, unit: i64) -> i64 {
    unit * rng.random_range(0..5)
}

fn job_shop(rng: &mut impl Rng, unit: i64) -> String {
    let operations = (0..6).map(|_| format!("{} {} ", rng.random_range(0..2), duration(rng, unit)));
    format!("3 2\n{}", operations.collect::<String>())
}

fn flexible_job_shop(rng: &mut impl Rng, unit: i64) -> String {
    let mut text = "3 3".to_owned();
    for operations in [2, 2, 1] {
        text += &format!("\n{operations}");
        for _ in 0..operations {
            let (mut machines, choices) = ([1, 2, 3], rng.random_range(1..=2));
            machines.shuffle(rng);
            text += &format!(" {choices}");
            text.extend(
                machines[..choices].iter().map(|machine| format!(" {machine} {}", duration(rng, unit))),
            );
        }
    }
    text
}

fn project(rng: &mut impl Rng, unit: i64) -> String {
    let (mut precedences, mut requests) = (String::new(), String::new());
    for job in 1..=6 {
        let successors: Vec<_> =
            (1..job).filter(|_| rng.random_bool(0.2)).map(|job| job.to_string()).collect();
        precedences += &format!("{job} 1 {} {}\n", successors.len(), successors.join(" "));
        let demands = [3, 4].map(|capacity| rng.random_range(0..=capacity).to_string());
        requests += &format!("{job} 1 {} {}\n", duration(rng, unit), demands.join(" "));
    }
    format!("PRECEDENCE RELATIONS:\n{precedences}REQUESTS/DURATIONS:\n{requests}RESOURCEAVAILABILITIES:\n3 4")
}

pub(crate) fn end(problem: &Problem, placement: &Placement) -> i64 {
    placement.start + problem.tasks()[placement.task].duration_on(placement.machine).unwrap()
}

/// Whether some tasks keep the rules among themselves, judged at each point in time.
pub(crate) fn fit_together(problem: &Problem, placements: &[Placement]) -> bool {
    let task = |placement: &Placement| &problem.tasks()[placement.task];
    let is_in_order =
        |a: &Placement, b: &Placement| !task(a).successors.contains(&b.task) || end(problem, a) <= b.start;
    let fit_at = |time| {
        let running = || placements.iter().filter(move |p| (p.start..end(problem, p)).contains(&time));
        let load = |resource: usize| running().map(|p| task(p).demands[resource]).sum::<i64>();
        running().all(|a| running().all(|b| a == b || a.machine.is_none() || a.machine != b.machine))
            && problem.capacities().iter().enumerate().all(|(resource, &capacity)| load(resource) <= capacity)
    };
    placements.iter().all(|a| placements.iter().all(|b| is_in_order(a, b)))
        && placements.iter().flat_map(|p| p.start..end(problem, p)).all(fit_at)
}

/// Tries every order and mode, with each task as early as it fits. Some such schedule is optimal.
pub(crate) fn optimum(problem: &Problem) -> i64 {
    fn extend(problem: &Problem, placed: &mut Vec<Placement>, best: &mut i64) {
        let makespan = placed.iter().map(|placement| end(problem, placement)).max().unwrap_or(0);
        if placed.len() == problem.tasks().len() || makespan >= *best {
            *best = makespan.min(*best);
            return;
        }
        let open: Vec<_> =
            (0..problem.tasks().len()).filter(|&task| placed.iter().all(|p| p.task != task)).collect();
        let is_ready =
            |task: &usize| open.iter().all(|&other| !problem.tasks()[other].successors.contains(task));
        for task in open.iter().copied().filter(is_ready) {
            for mode in &problem.tasks()[task].modes {
                placed.push(Placement::new(task, mode.machine, 0));
                while !fit_together(problem, placed) {
                    placed.last_mut().unwrap().start += 1;
                }
                extend(problem, placed, best);
                placed.pop();
            }
        }
    }
    let mut best = i64::MAX;
    extend(problem, &mut Vec::new(), &mut best);
    best
}

/// Each task on one of its machines at some time, with no regard for the others.
pub(crate) fn placements(problem: &Problem, rng: &mut impl Rng) -> Vec<Placement> {
    let place = |(index, task): (usize, &fractio_rtsp::classic::Task)| {
        let mode = task.modes[rng.random_range(0..task.modes.len())];
        Placement::new(index, mode.machine, rng.random_range(0..14))
    };
    problem.tasks().iter().enumerate().map(place).collect()
}
