//! A job shop in which any operation may pay for ending early or late.

mod common;

use common::checks::{LARGEST, at_least, below, complete, each, ensure, one_at_a_time};
use common::{Dice, Flags, Options, Problem, Result, Schedule};
use fractio_solver::{LinearExpr, Model};
use rand::Rng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Shop {
    machines: usize,
    /// The operations of each job, in their order.
    jobs: Vec<Vec<Operation>>,
}

/// A job's completion time is the tardiness of its last operation, if that is due at 0.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Operation {
    machine: usize,
    duration: i64,
    due: i64,
    /// The cost of each unit of time by which it ends before it is due.
    earliness: i64,
    /// The same, for ending after.
    tardiness: i64,
}

impl Problem for Shop {
    const NAME: &str = "min_sum_job_shop";
    const FLAGS: &str = "
  --jobs N              [10]
  --machines N          [3]
  --kind KIND           flow, just-in-time or unit [flow]";

    fn state(&self, model: &mut Model) -> Vec<Options> {
        // Once everything is due, it no longer pays to leave all machines idle.
        let all = self.jobs.iter().flatten();
        let horizon =
            all.clone().map(|op| op.due).max().unwrap_or(0) + all.map(|op| op.duration).sum::<i64>();
        let mut machines = vec![Vec::new(); self.machines];
        let (mut operations, mut cost) = (Vec::new(), LinearExpr::default());
        for job in &self.jobs {
            let tasks: Vec<_> = job.iter().map(|op| model.interval(0..=horizon, op.duration)).collect();
            tasks.windows(2).for_each(|pair| model.precedence(pair[0], pair[1]));
            for (op, task) in job.iter().zip(tasks) {
                let lateness = task.end() - op.due;
                for (rate, excess) in [(op.earliness, -lateness), (op.tardiness, lateness)] {
                    if rate > 0 {
                        cost += rate * model.max([excess, 0.into()]);
                    }
                }
                machines[op.machine].push(task);
                operations.push(vec![(op.machine, task)]);
            }
        }
        machines.into_iter().for_each(|tasks| model.disjunctive(tasks));
        model.minimize(cost);
        operations
    }

    fn task_names(&self) -> Vec<String> {
        let jobs = self.jobs.iter().enumerate();
        jobs.flat_map(|(job, own)| (0..own.len()).map(move |step| format!("job {job}, operation {step}")))
            .collect()
    }

    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>> {
        let (mut placements, mut uses, mut cost) = (complete(schedule)?.into_iter(), Vec::new(), 0);
        for job in &self.jobs {
            let mut end = 0;
            for (op, at) in job.iter().zip(&mut placements) {
                ensure(at.start >= end, "an operation starts before the one before it has ended")?;
                end = at.start + op.duration;
                cost +=
                    if end < op.due { op.earliness * (op.due - end) } else { op.tardiness * (end - op.due) };
                uses.push((op.machine, at.start..end));
            }
        }
        one_at_a_time(uses).map(|()| vec![cost])
    }

    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self> {
        let jobs: i64 = flags.number("--jobs", 1..=1000, 10)?;
        let machines = flags.number("--machines", 1..=100, 3)?;
        let kind = flags.choice("--kind", &["flow", "just-in-time", "unit"])?;

        let job = |_| {
            let mut route: Vec<usize> = (0..machines).collect();
            if kind != "flow" {
                route.shuffle(dice);
            }
            let (last, mut due) = (route[machines - 1], dice.random_range(0..=15 * jobs));
            let operation = |machine| {
                if kind == "just-in-time" {
                    let duration = dice.random_range(10..=30);
                    due += duration + dice.random_range(0..=10);
                    let [earliness, tardiness] = [(); 2].map(|()| dice.random_range(1..=10));
                    return Operation { machine, duration, due, earliness, tardiness };
                }
                let duration = if kind == "unit" { 1 } else { dice.random_range(3..=10) };
                Operation { machine, duration, due: 0, earliness: 0, tardiness: i64::from(machine == last) }
            };
            route.into_iter().map(operation).collect()
        };
        Ok(Self { machines, jobs: (0..jobs).map(job).collect() })
    }

    fn validate(&self) -> Result {
        below(LARGEST as usize, "machines", self.machines)?;
        each("jobs", &self.jobs, |job| {
            each("operations", job, |op| {
                below(self.machines, "machine", op.machine)?;
                at_least(1, "duration", op.duration)?;
                at_least(0, "due", op.due)?;
                at_least(0, "earliness", op.earliness)?;
                at_least(0, "tardiness", op.tardiness)
            })
        })
    }
}

fn main() -> std::process::ExitCode {
    common::main::<Shop>()
}

#[test]
fn keeps_to_its_manual_and_its_file_format() {
    common::testing::assert_keeps_its_promises::<Shop>(144);
}

#[cfg(test)]
mod tests {
    use super::common::testing::{assert_finds_best, instances, left_shifted, product, starts};
    use super::*;

    #[test]
    fn completion_times_match_brute_force() {
        for kind in ["flow", "unit"] {
            for shop in instances::<Shop>(&format!("--jobs 3 --machines 2 --kind {kind}"), 6) {
                let all: Vec<_> = shop.jobs.iter().flatten().collect();
                let duration = |op: usize, machine| (all[op].machine == machine).then_some(all[op].duration);
                let after = |op, other| op % 2 == 1 && other == op - 1;
                assert_finds_best(&shop, left_shifted(6, 2, duration, after));
            }
        }
    }

    /// Waiting can pay, so every start is tried, on a coarser clock.
    #[test]
    fn earliness_and_tardiness_match_brute_force() {
        for mut shop in instances::<Shop>("--jobs 2 --machines 2 --kind just-in-time", 8) {
            for op in shop.jobs.iter_mut().flatten() {
                (op.duration, op.due) = (op.duration / 10, op.due / 15);
            }
            let anytime = shop.jobs.iter().flatten().map(|op| starts(op.machine, 0..18)).collect();
            assert_finds_best(&shop, product(anytime));
        }
    }
}
