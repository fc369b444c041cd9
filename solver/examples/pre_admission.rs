//! A clinic where each patient keeps a room while taking tests, in any order. Minimise rooms plus nurses.
//!
//! The tasks are the tests that are taken, patient by patient. A task's "machine" is its kind of test.

mod common;

use std::ops::Range;

use common::checks::{at_least, complete, each, ensure, one_at_a_time};
use common::{Dice, Flags, Options, Problem, Result, Schedule};
use fractio_solver::{IntVar, Interval, LinearExpr, Model};
use rand::Rng;
use serde::{Deserialize, Serialize};

const KINDS: usize = 4;
const SLOT_MINUTES: f64 = 15.0;

/// The slots that each kind of test takes, or 0 if the patient does not need it.
type Patient = [i64; KINDS];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Clinic {
    slots: i64,
    patients: Vec<Patient>,
}

impl Clinic {
    /// How many rooms or nurses to provide for tasks that last at least so long.
    fn provide(&self, model: &mut Model, tasks: Vec<(Interval, i64)>) -> IntVar {
        let mut durations: Vec<i64> = tasks.iter().map(|&(_, duration)| duration).collect();
        durations.sort_unstable();
        // There must be enough for the work, and enough if each takes as many tasks as fit in a day.
        let fitting = (1..=tasks.len()).take_while(|&n| durations[..n].iter().sum::<i64>() <= self.slots);
        let by_number = tasks.len().div_ceil(fitting.count().max(1)) as i64;
        let by_work = (durations.iter().sum::<i64>() + self.slots - 1) / self.slots;
        let most = tasks.len() as i64;
        let count = model.int(by_number.max(by_work).min(most)..=most);
        model.cumulative(tasks.into_iter().map(|(task, _)| (task, 1)), count);
        count
    }
}

impl Problem for Clinic {
    const NAME: &str = "pre_admission";
    const FLAGS: &str = "
  --patients N          [10]
  --slots N             of 15 minutes [16]
  --multiplier N        of all durations [1]";
    const MAY_OVERPAY: bool = true;

    fn state(&self, model: &mut Model) -> Vec<Options> {
        let day = 0..=self.slots;
        let (mut tasks, mut stays) = (Vec::new(), Vec::<(Interval, i64)>::new());
        let mut kinds = [const { Vec::new() }; KINDS];
        for (number, patient) in self.patients.iter().enumerate() {
            let mut tests = Vec::new();
            for (kind, duration) in tests_of(patient) {
                let test = model.interval(day.clone(), duration);
                kinds[kind].push((test, duration));
                tasks.push(vec![(kind, test)]);
                tests.push(test);
            }
            let work: i64 = patient.iter().sum();
            let length = model.int(work..=self.slots.max(work));
            let stay = model.interval(day.clone(), length);
            model.span(stay, tests.iter().copied());
            model.disjunctive(tests);
            // Identical patients could swap places, so let them come in order.
            if let Some(twin) = self.patients[..number].iter().rposition(|other| other == patient) {
                model.require(stays[twin].0.start().le(stay.start()));
            }
            stays.push((stay, work));
        }
        let rooms = self.provide(model, stays);
        let nurses: LinearExpr = kinds.into_iter().map(|tests| self.provide(model, tests)).sum();
        model.minimize(rooms + nurses);
        tasks
    }

    fn task_names(&self) -> Vec<String> {
        let patients = self.patients.iter().enumerate();
        patients
            .flat_map(|(number, own)| {
                tests_of(own).map(move |(kind, _)| format!("patient {number}, test {kind}"))
            })
            .collect()
    }

    /// Intervals need as many rooms, or nurses, as overlap at the busiest moment.
    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>> {
        let mut placements = complete(schedule)?.into_iter();
        let (mut stays, mut kinds) = (Vec::new(), [const { Vec::new() }; KINDS]);
        for patient in &self.patients {
            let (mut own, mut arrival, mut departure) = (Vec::new(), i64::MAX, 0);
            for ((kind, duration), at) in tests_of(patient).zip(&mut placements) {
                let times = at.start..at.start + duration;
                (arrival, departure) = (arrival.min(times.start), departure.max(times.end));
                kinds[kind].push(times.clone());
                own.push((0, times));
            }
            one_at_a_time(own)?;
            ensure(departure <= self.slots, "a patient stays after the end of the day")?;
            stays.push(arrival..departure);
        }
        Ok(vec![peak(&stays) + kinds.iter().map(|tests| peak(tests)).sum::<i64>()])
    }

    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self> {
        let patients = flags.number("--patients", 1..=1000, 10)?;
        let slots = flags.number("--slots", 1..=1000, 16)?;
        let multiplier: f64 = flags.number("--multiplier", 0.1..=10.0, 1.0)?;

        let patient = |_| {
            let is_needed = match dice.random_range(0..100) {
                0..31 => [true, true, false, false],
                31..45 => [true, true, true, false],
                45..61 => [true, true, false, true],
                _ => [true; KINDS],
            };
            std::array::from_fn(|kind| {
                let slots = (multiplier * minutes(kind, dice) / SLOT_MINUTES).ceil().max(1.0);
                if is_needed[kind] { slots as i64 } else { 0 }
            })
        };
        Ok(Self { slots, patients: (0..patients).map(patient).collect() })
    }

    fn validate(&self) -> Result {
        at_least(1, "slots", self.slots)?;
        each("patients", &self.patients, |patient| {
            each("tests", patient, |&duration| at_least(0, "the duration", duration))?;
            ensure(tests_of(patient).count() > 0, "give at least one test a duration")
        })
    }
}

/// The kind and the duration of each test that the patient takes.
fn tests_of(patient: &Patient) -> impl Iterator<Item = (usize, i64)> {
    patient.iter().copied().enumerate().filter(|&(_, duration)| duration > 0)
}

fn peak(uses: &[Range<i64>]) -> i64 {
    let load = |time: i64| uses.iter().filter(|times| times.contains(&time)).count() as i64;
    uses.iter().map(|times| load(times.start)).max().unwrap_or(0)
}

/// Draws how long a test takes. The first has a gamma distribution, here in Wilson and Hilferty's approximation.
fn minutes(kind: usize, dice: &mut Dice) -> f64 {
    let z = common::normal(dice);
    let gamma = |shape: f64, scale: f64| {
        shape * scale * (1.0 - 1.0 / (9.0 * shape) + z / (9.0 * shape).sqrt()).powi(3)
    };
    let lognormal = |mu: f64, sigma: f64| (mu + sigma * z).exp();
    [gamma(6.73, 4.14), lognormal(2.02, 0.56), lognormal(1.82, 0.45), lognormal(1.61, 0.56)][kind]
}

fn main() -> std::process::ExitCode {
    common::main::<Clinic>()
}

#[test]
fn keeps_to_its_manual_and_its_file_format() {
    common::testing::assert_keeps_its_promises::<Clinic>(5);
}

#[test]
fn matches_brute_force() {
    use common::testing::{assert_finds_best, instances, product, starts};

    for class in ["--patients 3 --slots 4 --multiplier 0.5", "--patients 2 --slots 6"] {
        for clinic in instances::<Clinic>(class, 8) {
            let visits = |&patient: &Patient| {
                let alone = Clinic { slots: clinic.slots, patients: vec![patient] };
                let anytime = tests_of(&patient).map(|(kind, _)| starts(kind, 0..clinic.slots)).collect();
                product(anytime).filter(|visit| alone.score(visit).is_ok()).collect::<Vec<_>>()
            };
            let days = product(clinic.patients.iter().map(visits).collect());
            assert_finds_best(&clinic, days.map(|visits| visits.concat()));
        }
    }
}
