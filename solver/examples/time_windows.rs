//! Antennas that serve satellites while they are in view, and slew between them. Accept the best requests.

mod common;

use common::checks::{LARGEST, at_least, below, each, ensure};
use common::{Dice, Flags, Options, Problem, Result, Schedule};
use fractio_solver::{Interval, LinearExpr, Model};
use rand::Rng;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Network {
    machines: usize,
    /// The setup between two jobs is this, plus the difference of their bearings.
    settling: i64,
    jobs: Vec<Job>,
    pairs: Vec<Pair>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Job {
    /// Any benefit of a higher priority is worth more than all those of lower ones.
    priority: u32,
    benefit: i64,
    views: Vec<View>,
}

/// How one machine could do a job.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct View {
    machine: usize,
    duration: i64,
    bearing: i64,
    /// The first and the last start of each window.
    windows: Vec<(i64, i64)>,
}

/// A request for two services: both or neither, and the second starts exactly `offset` after the first.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pair {
    first: usize,
    second: usize,
    offset: i64,
}

impl View {
    fn latest_end(&self) -> i64 {
        self.windows.iter().map(|&(_, last)| last + self.duration).max().unwrap_or(0)
    }
}

impl Network {
    /// What each job is worth, by objective. A priority outweighs all below it, so the weights grow fast.
    /// Before they could overflow, the higher priorities get an objective of their own.
    fn worths(&self) -> Vec<Vec<i64>> {
        let mut order: Vec<usize> = (0..self.jobs.len()).collect();
        order.sort_by_key(|&job| self.jobs[job].priority);
        let mut objectives = vec![vec![0; order.len()]];
        for class in order.chunk_by(|&a, &b| self.jobs[a].priority == self.jobs[b].priority) {
            if objectives[0].iter().sum::<i64>() > LARGEST {
                objectives.insert(0, vec![0; order.len()]);
            }
            let weight = objectives[0].iter().sum::<i64>() + 1;
            class.iter().for_each(|&job| objectives[0][job] = weight * self.jobs[job].benefit);
        }
        objectives
    }
}

impl Problem for Network {
    const NAME: &str = "time_windows";
    const FLAGS: &str = "
  --jobs N              [30]
  --machines N          [2]
  --family FAMILY       random, short-loose, short-tight, long-loose or long-tight [random]
  --priorities N        [1]
  --pairs N             of jobs that make one request [0]
  --horizon N           [3600]";
    const MAXIMIZES: bool = true;

    fn state(&self, model: &mut Model) -> Vec<Options> {
        let mut machines: Vec<Vec<(Interval, i64)>> = vec![Vec::new(); self.machines];
        let (mut tasks, mut jobs) = (Vec::new(), Vec::new());
        for Job { views, .. } in &self.jobs {
            let mut options = Options::new();
            for view in views {
                let option = model.optional_interval(0..=view.latest_end(), view.duration);
                model.within(option.start(), view.windows.iter().map(|&(first, last)| first..=last));
                machines[view.machine].push((option, view.bearing));
                options.push((view.machine, option));
            }
            let durations = views.iter().map(|view| view.duration);
            let size = model.int(durations.clone().min().unwrap_or(0)..=durations.max().unwrap_or(0));
            let task =
                model.optional_interval(0..=views.iter().map(View::latest_end).max().unwrap_or(0), size);
            model.alternative(task, options.iter().map(|&(_, option)| option));
            tasks.push(task);
            jobs.push(options);
        }
        for uses in &machines {
            let slewing = |from: usize, to: usize| self.settling + (uses[from].1 - uses[to].1).abs();
            model.disjunctive_with_setups(uses.iter().map(|&(option, _)| option), slewing);
        }
        for pair in &self.pairs {
            let (first, second) = (tasks[pair.first], tasks[pair.second]);
            model.require(first.presence().equals(second.presence()));
            model.lag(first.start(), second.start(), pair.offset..=pair.offset);
        }
        for worths in self.worths() {
            let gains = tasks.iter().zip(worths).map(|(task, worth)| worth * task.presence());
            model.then_maximize(gains.sum::<LinearExpr>());
        }
        jobs
    }

    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>> {
        let mut uses = Vec::new();
        for (job, at) in self.jobs.iter().zip(schedule) {
            let Some(at) = at else { continue };
            let view =
                job.views.iter().find(|view| view.machine == at.machine).ok_or("a job is out of view")?;
            let is_in_time = view.windows.iter().any(|&(first, last)| first <= at.start && at.start <= last);
            ensure(is_in_time, "a job starts outside its windows")?;
            uses.push((at.start, view));
        }
        uses.sort_by_key(|&(start, view)| (view.machine, start));
        for (&(start, view), &(next_start, next)) in uses.iter().zip(uses.iter().skip(1)) {
            let ready = start + view.duration + self.settling + (view.bearing - next.bearing).abs();
            ensure(view.machine != next.machine || ready <= next_start, "a machine is not ready for a job")?;
        }
        for &Pair { first, second, offset } in &self.pairs {
            let is_whole = schedule[first].map(|at| at.start + offset) == schedule[second].map(|at| at.start);
            ensure(is_whole, "a request for two services is not met as a whole")?;
        }
        let earned =
            |worths: Vec<i64>| worths.iter().zip(schedule).filter_map(|(w, at)| at.and(Some(*w))).sum();
        Ok(self.worths().into_iter().map(earned).collect())
    }

    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self> {
        let count: usize = flags.number("--jobs", 1..=1000, 30)?;
        let machines: usize = flags.number("--machines", 1..=100, 2)?;
        let family = flags
            .choice("--family", &["random", "short-loose", "short-tight", "long-loose", "long-tight"])?;
        let priorities = flags.number("--priorities", 1..=1000, 1)?;
        let pairs = flags.number("--pairs", 0..=count / 2, 0)?;
        let horizon: i64 = flags.number("--horizon", 2..=LARGEST, 3600)?;

        // The time that each job could have, if all were accepted.
        let share = (horizon * machines as i64 / count as i64).clamp(1, horizon / 2);
        let shortest = (horizon / 360).clamp(1, share);
        let (durations, widths) = match family.split_once('-') {
            Some((length, room)) => (
                if length == "short" { (share / 2).max(1)..=3 * share / 2 } else { share..=2 * share },
                if room == "tight" { 0..=share } else { share..=4 * share },
            ),
            None => (shortest..=2 * share, 0..=4 * share),
        };
        let view = |machine, dice: &mut Dice| {
            let (duration, bearing) =
                (dice.random_range(durations.clone()), dice.random_range(0..=share / 4));
            let windows = (0..1 + u8::from(dice.random_bool(0.1))).map(|_| {
                let width = dice.random_range(widths.clone()).min(horizon - duration);
                let first = dice.random_range(0..=horizon - duration - width);
                (first, first + width)
            });
            View { machine, duration, bearing, windows: windows.collect() }
        };
        let job = |_| {
            let sure = dice.random_range(0..machines);
            let able: Vec<_> =
                (0..machines).filter(|&machine| machine == sure || dice.random_bool(0.5)).collect();
            let views = able.into_iter().map(|machine| view(machine, dice)).collect();
            Job { priority: dice.random_range(0..priorities), benefit: 1, views }
        };
        let jobs: Vec<Job> = (0..count).map(job).collect();
        let opening = |job: usize| jobs[job].views[0].windows[0].0;
        let pair = |first| Pair { first, second: first + 1, offset: opening(first + 1) - opening(first) };
        let pairs = (0..2 * pairs).step_by(2).map(pair).collect();
        Ok(Self { machines, settling: (share / 10).max(1), jobs, pairs })
    }

    fn validate(&self) -> Result {
        below(LARGEST as usize, "machines", self.machines)?;
        at_least(0, "settling", self.settling)?;
        each("jobs", &self.jobs, |job| {
            at_least(0, "benefit", job.benefit)?;
            each("views", &job.views, |view| {
                below(self.machines, "machine", view.machine)?;
                let views = job.views.iter().filter(|other| other.machine == view.machine);
                ensure(views.count() == 1, "its machine has another view; give one view all the windows")?;
                at_least(1, "duration", view.duration)?;
                at_least(0, "bearing", view.bearing)?;
                each("windows", &view.windows, |&(first, last)| {
                    at_least(0, "the first start", first).and(at_least(first, "the last start", last))
                })
            })
        })?;
        each("pairs", &self.pairs, |pair| {
            below(self.jobs.len(), "a job", pair.first.max(pair.second))?;
            at_least(-LARGEST, "offset", pair.offset)
        })
    }
}

fn main() -> std::process::ExitCode {
    common::main::<Network>()
}

#[test]
fn keeps_to_its_manual_and_its_file_format() {
    common::testing::assert_keeps_its_promises::<Network>(5);
}

#[cfg(test)]
mod tests {
    use super::common::testing::{assert_finds_best, instances, product, starts};
    use super::*;

    #[test]
    fn matches_brute_force() {
        for class in ["--jobs 5 --family long-tight --horizon 12", "--jobs 4 --pairs 1 --horizon 10"] {
            for mut network in instances::<Network>(&format!("{class} --priorities 3"), 8) {
                // Large enough to call for a second objective.
                network.jobs[0].benefit = LARGEST;
                let choices = |job: &Job| {
                    let windows =
                        job.views.iter().flat_map(|view| view.windows.iter().map(move |w| (view, w)));
                    windows.flat_map(|(view, w)| starts(view.machine, w.0..=w.1)).chain([None]).collect()
                };
                assert_finds_best(&network, product(network.jobs.iter().map(choices).collect()));
            }
        }
    }

    #[test]
    fn one_job_outweighs_all_of_lower_priority() {
        let network = instances::<Network>("--jobs 400 --machines 6 --priorities 20", 1).remove(0);
        let worths = network.worths();
        for (number, job) in network.jobs.iter().enumerate() {
            let lower = |worths: &Vec<i64>| -> i64 {
                worths
                    .iter()
                    .zip(&network.jobs)
                    .filter(|(_, other)| other.priority < job.priority)
                    .map(|(w, _)| w)
                    .sum()
            };
            assert!(worths.iter().map(|worths| worths[number]).gt(worths.iter().map(lower)));
        }
    }
}
