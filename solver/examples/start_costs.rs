//! Unrelated machines, and a table that gives the cost of starting each job on each machine at each time.

mod common;

use common::checks::{LARGEST, at_least, complete, each, one_at_a_time};
use common::{Dice, Flags, Options, Problem, Result, Schedule};
use fractio_solver::{LinearExpr, Model};
use rand::Rng;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StartCosts {
    /// By job, and then by machine.
    jobs: Vec<Vec<Offer>>,
}

/// What a machine asks for a job.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Offer {
    duration: i64,
    /// By start, from 0 to the last that is allowed.
    costs: Vec<i64>,
}

impl Offer {
    fn latest_end(&self) -> i64 {
        self.costs.len() as i64 - 1 + self.duration
    }
}

impl Problem for StartCosts {
    const NAME: &str = "start_costs";
    const FLAGS: &str = "
  --jobs N              [100]
  --machines N          [3]
  --longest N           duration [20]";

    fn state(&self, model: &mut Model) -> Vec<Options> {
        let mut machines = vec![Vec::new(); self.jobs.iter().map(Vec::len).max().unwrap_or(0)];
        let horizon = self.jobs.iter().flatten().map(Offer::latest_end).max().unwrap_or(0);
        let (mut jobs, mut total) = (Vec::new(), LinearExpr::default());
        for offers in &self.jobs {
            let mut options = Options::new();
            for (machine, offer) in offers.iter().enumerate() {
                let option = model.optional_interval(0..=offer.latest_end(), offer.duration);
                // An option that is not taken points just past its table, where it costs nothing.
                let entry = model.time_or(option.start(), offer.costs.len() as i64);
                total += model.element(entry, offer.costs.iter().copied().chain([0]));
                machines[machine].push(option);
                options.push((machine, option));
            }
            let durations = offers.iter().map(|offer| offer.duration);
            let size = model.int(durations.clone().min().unwrap_or(0)..=durations.max().unwrap_or(0));
            let task = model.interval(0..=horizon, size);
            model.alternative(task, options.iter().map(|&(_, option)| option));
            jobs.push(options);
        }
        machines.into_iter().for_each(|options| model.disjunctive(options));
        model.minimize(total);
        jobs
    }

    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>> {
        let (mut uses, mut total) = (Vec::new(), 0);
        for (offers, at) in self.jobs.iter().zip(complete(schedule)?) {
            let offer = &offers[at.machine];
            total += offer.costs.get(at.start as usize).ok_or("a job starts outside its table")?;
            uses.push((at.machine, at.start..at.start + offer.duration));
        }
        one_at_a_time(uses).map(|()| vec![total])
    }

    /// Each pair of a job and a machine is cheap once in every cycle, and shares that moment with others.
    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self> {
        let jobs: i64 = flags.number("--jobs", 1..=1000, 100)?;
        let machines: i64 = flags.number("--machines", 1..=100, 3)?;
        let longest: i64 = flags.number("--longest", 1..=20, 20)?;

        // A quarter more than the mean work of a machine.
        let horizon = (5 * (longest + 1) * jobs / (8 * machines)).max(longest);
        let root = (jobs as f64).sqrt();
        let cycle = (horizon as f64 / root).ceil() as i64;
        let mut offer = |pair: i64| {
            let duration = dice.random_range(1..=longest);
            let cost = |start: i64| {
                let distance = (start % cycle - pair % root.round() as i64).abs();
                let mean = 9.0 * horizon as f64 / (distance + 1) as f64;
                let discount = mean + 1.3 * cycle as f64 * common::normal(dice);
                dice.random_range(0..=(10 * horizon - discount.round() as i64).max(0))
            };
            Offer { duration, costs: (0..=horizon - duration).map(cost).collect() }
        };
        let job = |job| (0..machines).map(|machine| offer(job * machines + machine)).collect();
        Ok(Self { jobs: (0..jobs).map(job).collect() })
    }

    fn validate(&self) -> Result {
        each("jobs", &self.jobs, |offers| {
            each("machines", offers, |offer| {
                at_least(1, "duration", offer.duration)?;
                each("costs", &offer.costs, |&cost| at_least(-LARGEST, "the cost", cost))
            })
        })
    }
}

fn main() -> std::process::ExitCode {
    common::main::<StartCosts>()
}

#[test]
fn keeps_to_its_manual_and_its_file_format() {
    common::testing::assert_keeps_its_promises::<StartCosts>(8);
}

#[test]
fn matches_brute_force() {
    use common::testing::{assert_finds_best, instances, product, starts};

    for class in ["--jobs 4 --machines 1 --longest 3", "--jobs 4 --machines 2 --longest 4"] {
        for problem in instances::<StartCosts>(class, 6) {
            let anywhere = |offers: &Vec<Offer>| {
                (0..offers.len()).flat_map(|k| starts(k, 0..offers[k].costs.len() as i64)).collect()
            };
            assert_finds_best(&problem, product(problem.jobs.iter().map(anywhere).collect()));
        }
    }
}
