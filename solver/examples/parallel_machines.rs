//! Identical, uniform or unrelated machines. Minimise the weighted completion times, or the weight of late jobs.

mod common;

use common::checks::{at_least, each, ensure, one_at_a_time};
use common::{Dice, Flags, Options, Problem, Result, Schedule};
use fractio_solver::{LinearExpr, Model};
use rand::Rng;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Parallel {
    machines: usize,
    jobs: Vec<Job>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Job {
    /// By machine.
    durations: Vec<i64>,
    weight: i64,
    /// With a due date, the job pays its weight once if it is late, and is then left out of the schedule.
    /// Without, it pays its weight for each unit of time until it ends.
    due: Option<i64>,
}

impl Job {
    fn longest(&self) -> i64 {
        self.durations.iter().copied().max().unwrap_or(0)
    }

    fn shortest(&self) -> i64 {
        self.durations.iter().copied().min().unwrap_or(0)
    }
}

impl Parallel {
    /// The job that ends last would end no sooner behind the jobs of another machine, or it could be moved
    /// there. Adding that up over the machines gives a time by which some best schedule is done.
    fn horizon(&self) -> i64 {
        let (durations, machines) = (self.jobs.iter().map(Job::longest), self.machines as i64);
        (durations.clone().sum::<i64>() + (machines - 1) * durations.max().unwrap_or(0)) / machines
    }
}

impl Problem for Parallel {
    const NAME: &str = "parallel_machines";
    const FLAGS: &str = "
  --jobs N              [40]
  --machines N          [4]
  --kind KIND           identical, uniform or unrelated [identical]
  --cost COST           completion or late [completion]
  --tightness N         of the due dates of --cost late, from 1 to 5 [3]";

    fn state(&self, model: &mut Model) -> Vec<Options> {
        let horizon = self.horizon();
        let mut machines = vec![Vec::new(); self.machines];
        let (mut jobs, mut cost) = (Vec::new(), LinearExpr::default());
        for job in &self.jobs {
            let window = 0..=job.due.unwrap_or(horizon);
            let size = model.int(job.shortest()..=job.longest());
            let task = match job.due {
                Some(_) => model.optional_interval(window.clone(), size),
                None => model.interval(window.clone(), size),
            };
            cost += match job.due {
                Some(_) => job.weight * !task.presence(),
                None => job.weight * task.end(),
            };
            let options: Vec<_> = job
                .durations
                .iter()
                .map(|&duration| model.optional_interval(window.clone(), duration))
                .collect();
            model.alternative(task, options.iter().copied());
            machines.iter_mut().zip(&options).for_each(|(machine, &option)| machine.push(option));
            jobs.push(options.into_iter().enumerate().collect());
        }
        machines.into_iter().for_each(|options| model.disjunctive(options));
        model.minimize(cost);
        jobs
    }

    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>> {
        let (mut uses, mut cost) = (Vec::new(), 0);
        for (job, at) in self.jobs.iter().zip(schedule) {
            let end = at.map(|at| at.start + job.durations[at.machine]);
            cost += match (end, job.due) {
                (Some(end), None) => job.weight * end,
                (Some(end), Some(due)) if end <= due => 0,
                (_, Some(_)) => job.weight,
                (None, None) => return Err("a job without a due date is left out".to_owned()),
            };
            uses.extend(at.zip(end).map(|(at, end)| (at.machine, at.start..end)));
        }
        one_at_a_time(uses).map(|()| vec![cost])
    }

    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self> {
        let jobs: i64 = flags.number("--jobs", 1..=5000, 40)?;
        let machines: usize = flags.number("--machines", 1..=100, 4)?;
        let kind = flags.choice("--kind", &["identical", "uniform", "unrelated"])?;
        let last_due = match flags.choice("--cost", &["completion", "late"])? {
            "late" => Some((100 * jobs / (machines as i64 * flags.number("--tightness", 1..=5, 3)?)).max(1)),
            _ => None,
        };
        let (longest, slowest) = match (kind, last_due) {
            ("identical", None) => (10, 1),
            ("uniform", None) => (10, 10),
            (_, None) => (30, 1),
            ("uniform", Some(_)) => (40, 5),
            (_, Some(_)) => (100, 1),
        };
        let factors: Vec<i64> = (0..machines).map(|_| dice.random_range(1..=slowest)).collect();
        let job = |_| {
            let base = dice.random_range(1..=longest);
            let duration = |factor: &i64| match kind {
                "unrelated" => dice.random_range(1..=longest),
                _ => base * factor,
            };
            let durations = factors.iter().map(duration).collect();
            let job = Job { durations, weight: dice.random_range(1..=100), due: None };
            Job { due: last_due.map(|last| dice.random_range(1..=last).max(job.shortest())), ..job }
        };
        Ok(Self { machines, jobs: (0..jobs).map(job).collect() })
    }

    fn validate(&self) -> Result {
        at_least(1, "machines", self.machines as i64)?;
        each("jobs", &self.jobs, |job| {
            ensure(job.durations.len() == self.machines, "give one duration for each machine")?;
            ensure(job.due.is_some() == self.jobs[0].due.is_some(), "give all jobs a due date, or none")?;
            each("durations", &job.durations, |&duration| at_least(1, "the duration", duration))?;
            at_least(0, "weight", job.weight)?;
            at_least(0, "due", job.due.unwrap_or(0))
        })
    }
}

fn main() -> std::process::ExitCode {
    common::main::<Parallel>()
}

#[test]
fn keeps_to_its_manual_and_its_file_format() {
    common::testing::assert_keeps_its_promises::<Parallel>(43);
}

#[test]
fn matches_brute_force() {
    use common::testing::{assert_finds_best, instances, left_shifted};

    for kind in ["identical", "uniform", "unrelated"] {
        for cost in ["completion", "late"] {
            let class = format!("--jobs 5 --machines 2 --kind {kind} --cost {cost}");
            for problem in instances::<Parallel>(&class, 4) {
                let duration = |job: usize, machine: usize| Some(problem.jobs[job].durations[machine]);
                assert_finds_best(&problem, left_shifted(5, 2, duration, |_, _| false));
            }
        }
    }
}
