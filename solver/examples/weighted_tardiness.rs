//! One machine, and a fine for each unit of time by which a job is late.

mod common;

use common::checks::{at_least, complete, each, one_at_a_time};
use common::{Dice, Flags, Options, Problem, Result, Schedule};
use fractio_solver::{LinearExpr, Model};
use rand::Rng;
use serde::{Deserialize, Serialize};

/// The number of instances in each of OR-Library's files.
const INSTANCES_IN_FILE: usize = 125;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Tardiness {
    jobs: Vec<Job>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Job {
    duration: i64,
    weight: i64,
    due: i64,
}

impl Problem for Tardiness {
    const NAME: &str = "weighted_tardiness";
    const FLAGS: &str = "
  --jobs N              [30]
  --shortest N          duration [1]
  --longest N           duration [100]
  --tardiness SHARE     how far before the end the due dates are centred [0.6]
  --spread SHARE        the width of their range [0.6]
  --index N             which instance of an OR-Library --file, from 1 [1]";

    fn state(&self, model: &mut Model) -> Vec<Options> {
        // Waiting never pays, so the machine is done when the work is.
        let horizon = self.jobs.iter().map(|job| job.duration).sum();
        let (mut tasks, mut fines) = (Vec::new(), LinearExpr::default());
        for job in &self.jobs {
            let task = model.interval(0..=horizon, job.duration);
            fines += job.weight * model.max([task.end() - job.due, 0.into()]);
            tasks.push(task);
        }
        model.disjunctive(tasks.iter().copied());
        model.minimize(fines);
        tasks.into_iter().map(|task| vec![(0, task)]).collect()
    }

    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>> {
        let (mut uses, mut fines) = (Vec::new(), 0);
        for (job, at) in self.jobs.iter().zip(complete(schedule)?) {
            let end = at.start + job.duration;
            fines += job.weight * (end - job.due).max(0);
            uses.push((0, at.start..end));
        }
        one_at_a_time(uses).map(|()| vec![fines])
    }

    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self> {
        let jobs = flags.number("--jobs", 1..=5000, 30)?;
        let longest = flags.number("--longest", 1..=100, 100)?;
        let shortest = flags.number("--shortest", 1..=longest, 1)?;
        let tardiness = flags.number("--tardiness", 0.0..=1.0, 0.6)?;
        let spread = flags.number("--spread", 0.0..=1.0, 0.6)?;

        let durations: Vec<i64> = (0..jobs).map(|_| dice.random_range(shortest..=longest)).collect();
        let work = durations.iter().sum::<i64>() as f64;
        let [first, last] = [-0.5, 0.5].map(|side: f64| (work * (1.0 - tardiness + side * spread)) as i64);
        let job = |duration| Job {
            duration,
            weight: dice.random_range(1..=10),
            due: dice.random_range(first..=last).max(0),
        };
        Ok(Self { jobs: durations.into_iter().map(job).collect() })
    }

    fn validate(&self) -> Result {
        each("jobs", &self.jobs, |job| {
            at_least(1, "duration", job.duration)?;
            at_least(0, "weight", job.weight)?;
            at_least(0, "due", job.due)
        })
    }

    /// OR-Library gives the durations, weights and due dates of one instance after another.
    fn import(text: &str, flags: &mut Flags) -> Result<Self> {
        let mut numbers: Vec<i64> = Vec::new();
        for (line, words) in (1..).zip(text.lines()) {
            for word in words.split_whitespace() {
                numbers.push(word.parse().map_err(|_| format!("line {line}: `{word}` is not an integer"))?);
            }
        }
        let count = numbers.len();
        let jobs = flags.number("--jobs", 1..=5000, count / (3 * INSTANCES_IN_FILE))?;
        if count == 0 || !count.is_multiple_of(3 * jobs) {
            return Err(format!(
                "its {count} numbers do not make whole instances; give their size as --jobs"
            ));
        }
        let index = flags.number("--index", 1..=count / (3 * jobs), 1)?;
        let own = &numbers[3 * jobs * (index - 1)..];
        let job = |j: usize| Job { duration: own[j], weight: own[jobs + j], due: own[2 * jobs + j] };
        Ok(Self { jobs: (0..jobs).map(job).collect() })
    }
}

fn main() -> std::process::ExitCode {
    common::main::<Tardiness>()
}

#[test]
fn keeps_to_its_manual_and_its_file_format() {
    common::testing::assert_keeps_its_promises::<Tardiness>(1250);
}

#[cfg(test)]
mod tests {
    use super::common::run;
    use super::common::testing::{assert_finds_best, flags, instances, left_shifted};
    use super::*;

    #[test]
    fn matches_brute_force() {
        for problem in instances::<Tardiness>("--jobs 6", 10) {
            let orders = left_shifted(6, 1, |job, _| Some(problem.jobs[job].duration), |_, _| false);
            assert_finds_best(&problem, orders);
        }
    }

    /// Runs the program on a file with this text.
    fn run_on(name: &str, text: &str, line: &str) -> Result<String> {
        let path = std::env::temp_dir().join(format!("fractio-{}-{name}", std::process::id()));
        std::fs::write(&path, text).unwrap();
        let words = ["--file", path.to_str().unwrap()].into_iter().chain(line.split_whitespace());
        let result = Flags::parse(words.map(str::to_owned)).and_then(run::<Tardiness>);
        std::fs::remove_file(path).unwrap();
        result
    }

    #[test]
    fn reads_an_instance_of_or_library_by_its_index() {
        let printed = run_on("library", "\u{feff}1 1 1 1 9 9\r\n4 3\r\n1 5\r\n4 3\r\n", "--jobs 2 --index 2");
        assert!(printed.unwrap().ends_with("objective 3, bound 3\n"));
    }

    #[test]
    fn bad_flags_are_explained() {
        let fault = |line| run::<Tardiness>(flags(line)).unwrap_err();
        assert_eq!(fault("--jobs many"), "--jobs is `many`; give a number from 1 to 5000");
        assert_eq!(
            fault("--rooms 3"),
            "--rooms is misspelt, or does not go with the other flags; see --help"
        );
    }

    #[test]
    fn bad_files_are_explained() {
        let job = r#"{"format": "weighted_tardiness", "version": 1,
            "instance": {"jobs": [{"duration": 0, "weight": 1, "due": 5}]}}"#;
        for (text, fault) in [
            (job, "jobs[0]: duration is 0; give a number from 1"),
            (r#"{"format": "start_costs", "version": 1, "instance": 0}"#, "it is `start_costs` version 1"),
            ("1 2\n3 x", "line 2: `x` is not an integer"),
            ("1 2 3 4", "its 4 numbers do not make whole instances"),
        ] {
            let message = run_on("bad", text, "").unwrap_err();
            assert!(message.contains(fault), "{message}");
        }
    }
}
