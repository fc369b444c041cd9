//! What the programs are held against: brute force, their manual and their stored files.

use std::path::Path;

use rand::SeedableRng;

use super::search::Search;
use super::{Dice, Flags, Placement, Problem, Schedule, run};

pub(crate) fn flags(line: &str) -> Flags {
    Flags::parse(line.split_whitespace().map(str::to_owned)).unwrap()
}

/// The instances that these flags give with the first `count` seeds.
pub(crate) fn instances<P: Problem>(line: &str, count: u64) -> Vec<P> {
    let draw = |seed| {
        let mut flags = flags(line);
        let problem = P::generate(&mut flags, &mut Dice::seed_from_u64(seed)).unwrap();
        flags.finish().and(problem.validate()).unwrap();
        problem
    };
    (1..=count).map(draw).collect()
}

/// The solver proves the score of the best valid candidate, or that none is valid.
pub(crate) fn assert_finds_best<P: Problem>(problem: &P, candidates: impl IntoIterator<Item = Schedule>) {
    let scores = candidates.into_iter().filter_map(|schedule| problem.score(&schedule).ok());
    let best = if P::MAXIMIZES { scores.max() } else { scores.min() };
    let status = if best.is_some() { "optimal" } else { "infeasible" };
    let answer = Search::new(&mut flags("--threads 1 --time-limit 600")).unwrap().solve(problem).unwrap();
    assert_eq!((answer.status.as_str(), answer.objectives), (status, best.unwrap_or_default()));
}

/// The manual's commands for the program work, and its sample of version 1 still has this optimum.
pub(crate) fn assert_keeps_its_promises<P: Problem>(optimum: i64) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = std::fs::read_to_string(root.join("../docs/machine-scheduling.md")).unwrap();
    let command = format!("cargo run --release --example {} -- ", P::NAME);
    // A file that the manual names is one that the reader has.
    let lines =
        manual.lines().filter_map(|line| line.strip_prefix(&command)).filter(|line| !line.contains("--file"));
    let printed: Vec<String> =
        lines.map(|line| run::<P>(flags(&format!("{line} --time-limit 0"))).unwrap()).collect();
    assert!(!printed.is_empty());

    let sample = root.join(format!("examples/samples/{}.json", P::NAME));
    let words = ["--file", sample.to_str().unwrap(), "--time-limit", "600"].map(str::to_owned);
    let printed = Flags::parse(words.into_iter()).and_then(run::<P>).unwrap();
    assert!(
        printed.contains("optimal after") && printed.contains(&format!(", objective {optimum},")),
        "{printed}"
    );
}

/// Every way to take one item from each list.
pub(crate) fn product<T: Clone>(lists: Vec<Vec<T>>) -> impl Iterator<Item = Vec<T>> {
    (0..lists.iter().map(Vec::len).product()).map(move |mut code: usize| {
        let pick = |list: &Vec<T>| {
            let item = list[code % list.len()].clone();
            code /= list.len();
            item
        };
        lists.iter().map(pick).collect()
    })
}

/// A machine at each of these times.
pub(crate) fn starts(machine: usize, times: impl Iterator<Item = i64>) -> Schedule {
    times.map(|start| Some(Placement { machine, start })).collect()
}

/// Every schedule, whole or not, that comes of putting one task after another at the end of a machine.
///
/// A task starts as soon as its machine and the tasks that it comes `after` allow. It has no `duration` on a
/// machine that it cannot use.
pub(crate) fn left_shifted(
    tasks: usize,
    machines: usize,
    duration: impl Fn(usize, usize) -> Option<i64>,
    after: impl Fn(usize, usize) -> bool,
) -> Vec<Schedule> {
    let (mut open, mut all): (Vec<Schedule>, _) = (vec![vec![None; tasks]], Vec::new());
    while let Some(schedule) = open.pop() {
        for task in (0..tasks).filter(|&task| schedule[task].is_none()) {
            for machine in (0..machines).filter(|&machine| duration(task, machine).is_some()) {
                let wait_for = |other: usize| {
                    let at = schedule[other].filter(|at| at.machine == machine || after(task, other))?;
                    Some(at.start + duration(other, at.machine)?)
                };
                let start = (0..tasks).filter_map(wait_for).max().unwrap_or(0);
                let mut longer = schedule.clone();
                longer[task] = Some(Placement { machine, start });
                open.push(longer);
            }
        }
        all.push(schedule);
    }
    all
}
