//! Unrelated machines, and jobs that wait for others. Minimise the weighted completion times.

mod common;

use common::checks::{at_least, below, complete, each, ensure, one_at_a_time};
use common::{Dice, Flags, Options, Problem, Result, Schedule};
use fractio_solver::{LinearExpr, Model};
use rand::Rng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Precedences {
    jobs: Vec<Job>,
    /// The first job of each pair ends before the second starts.
    arcs: Vec<(usize, usize)>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Job {
    /// By machine. `None` where the job cannot run.
    durations: Vec<Option<i64>>,
    weight: i64,
}

impl Job {
    fn longest(&self) -> i64 {
        self.durations.iter().flatten().copied().max().unwrap_or(0)
    }

    fn shortest(&self) -> i64 {
        self.durations.iter().flatten().copied().min().unwrap_or(0)
    }
}

impl Problem for Precedences {
    const NAME: &str = "precedences";
    const FLAGS: &str = "
  --jobs N              [20]
  --machines N          [3]
  --arcs N              for each job, on average [1.25]";

    fn state(&self, model: &mut Model) -> Vec<Options> {
        let horizon = self.jobs.iter().map(Job::longest).sum();
        let mut machines =
            vec![Vec::new(); self.jobs.iter().map(|job| job.durations.len()).max().unwrap_or(0)];
        let (mut tasks, mut jobs, mut cost) = (Vec::new(), Vec::new(), LinearExpr::default());
        for job in &self.jobs {
            let mut options = Options::new();
            for (machine, &duration) in job.durations.iter().enumerate() {
                let Some(duration) = duration else { continue };
                let option = model.optional_interval(0..=horizon, duration);
                machines[machine].push(option);
                options.push((machine, option));
            }
            // The task stands for the job wherever it runs, so arcs and costs need not know the machine.
            let size = model.int(job.shortest()..=job.longest());
            let task = model.interval(0..=horizon, size);
            model.alternative(task, options.iter().map(|&(_, option)| option));
            cost += job.weight * task.end();
            tasks.push(task);
            jobs.push(options);
        }
        self.arcs.iter().for_each(|&(before, after)| model.precedence(tasks[before], tasks[after]));
        machines.into_iter().for_each(|options| model.disjunctive(options));
        model.minimize(cost);
        jobs
    }

    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>> {
        let (mut uses, mut cost) = (Vec::new(), 0);
        for (job, at) in self.jobs.iter().zip(complete(schedule)?) {
            let end =
                at.start + job.durations[at.machine].ok_or("a job is on a machine that cannot run it")?;
            cost += job.weight * end;
            uses.push((at.machine, at.start..end));
        }
        let is_in_order = self.arcs.iter().all(|&(before, after)| uses[before].1.end <= uses[after].1.start);
        ensure(is_in_order, "a job starts before one that it waits for has ended")?;
        one_at_a_time(uses).map(|()| vec![cost])
    }

    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self> {
        let jobs: usize = flags.number("--jobs", 1..=1000, 20)?;
        let machines = flags.number("--machines", 1..=100, 3)?;
        let density: f64 = flags.number("--arcs", 0.0..=100.0, 1.25)?;

        let mut arcs: Vec<_> = (0..jobs).flat_map(|after| (0..after).map(move |job| (job, after))).collect();
        arcs.shuffle(dice);
        arcs.truncate((density * jobs as f64).round() as usize);
        arcs.sort_unstable();
        let job = |_| Job {
            durations: (0..machines).map(|_| Some(dice.random_range(1..=10))).collect(),
            weight: dice.random_range(1..=10),
        };
        Ok(Self { jobs: (0..jobs).map(job).collect(), arcs })
    }

    fn validate(&self) -> Result {
        each("jobs", &self.jobs, |job| {
            ensure(
                job.durations.len() == self.jobs[0].durations.len(),
                "give a duration or null for every machine",
            )?;
            ensure(job.durations.iter().any(Option::is_some), "give a duration on at least one machine")?;
            each("durations", &job.durations, |duration| at_least(1, "the duration", duration.unwrap_or(1)))?;
            at_least(0, "weight", job.weight)
        })?;
        each("arcs", &self.arcs, |&(before, after)| below(self.jobs.len(), "a job", before.max(after)))
    }
}

fn main() -> std::process::ExitCode {
    common::main::<Precedences>()
}

#[test]
fn keeps_to_its_manual_and_its_file_format() {
    common::testing::assert_keeps_its_promises::<Precedences>(49);
}

#[test]
fn matches_brute_force() {
    use common::testing::{assert_finds_best, instances, left_shifted};

    for mut problem in instances::<Precedences>("--jobs 5 --machines 2 --arcs 0.6", 10) {
        problem.jobs[2].durations[0] = None;
        let duration = |job: usize, machine: usize| problem.jobs[job].durations[machine];
        let after = |job, other| problem.arcs.contains(&(other, job));
        assert_finds_best(&problem, left_shifted(5, 2, duration, after));
    }
}
