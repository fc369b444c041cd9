//! What the machine-scheduling programs share: their flags, files and output. Each is a [`Problem`].

#![allow(dead_code, reason = "each program uses a part")]

pub(crate) mod checks;
mod file;
mod flags;
mod search;
#[cfg(test)]
pub(crate) mod testing;

use std::io::Write;
use std::process::ExitCode;

use fractio_solver::{Interval, Model};
use rand::{Rng, SeedableRng};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use flags::Flags;
use search::Search;

const SHARED_FLAGS: &str = "
  --seed N              of the generator [1]
  --save FILE           write the instance as JSON, and stop
  --file FILE           read the instance, instead of generating one
  --time-limit SECONDS  [10]
  --threads N           [all cores]
  --stop-at VALUE       stop once the objective is this good
  --json                print the result as JSON";

/// A value, or a message for the user.
pub(crate) type Result<T = ()> = std::result::Result<T, String>;

/// The random numbers of the generators.
pub(crate) type Dice = rand_xoshiro::Xoshiro256PlusPlus;

/// The machines that a task may run on, each with the interval that it would occupy there.
pub(crate) type Options = Vec<(usize, Interval)>;

/// Where and when a task runs.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Placement {
    pub(crate) machine: usize,
    pub(crate) start: i64,
}

/// By task. `None` for one that is left out.
pub(crate) type Schedule = Vec<Option<Placement>>;

/// An instance of a scheduling problem.
pub(crate) trait Problem: Serialize + DeserializeOwned {
    /// The name of the program, and of its file format.
    const NAME: &str;
    /// The help for the generator's flags.
    const FLAGS: &str;
    /// Whether a greater objective is better.
    const MAXIMIZES: bool = false;
    /// Whether a solution may pay for more than its schedule uses.
    const MAY_OVERPAY: bool = false;

    /// States the problem, and returns the options of each task.
    fn state(&self, model: &mut Model) -> Vec<Options>;

    /// What the printed schedule calls each task, if there is not just one for each job.
    fn task_names(&self) -> Vec<String> {
        Vec::new()
    }

    /// The objectives of a schedule, or a rule that it breaks. This makes no use of the solver.
    fn score(&self, schedule: &Schedule) -> Result<Vec<i64>>;

    /// Draws an instance of the class that the flags describe.
    fn generate(flags: &mut Flags, dice: &mut Dice) -> Result<Self>;

    /// Finds the first value that makes no sense.
    fn validate(&self) -> Result;

    /// Reads a file that is not JSON.
    fn import(_text: &str, _flags: &mut Flags) -> Result<Self> {
        Err("it is not a JSON object; `--save` writes an example".to_owned())
    }
}

/// The whole program for a problem.
pub(crate) fn main<P: Problem>() -> ExitCode {
    let printed = Flags::parse(std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()))
        .and_then(run::<P>)
        .and_then(|text| {
            write!(std::io::stdout(), "{text}").map_err(|error| format!("cannot print: {error}"))
        });
    if let Err(message) = printed {
        eprintln!("error: {message}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Does what the flags ask, and returns the text to print.
pub(crate) fn run<P: Problem>(mut flags: Flags) -> Result<String> {
    if flags.switch("--help") {
        let aim = if P::MAXIMIZES { "Maximises" } else { "Minimises" };
        let about = format!("{aim} the objective that docs/machine-scheduling.md describes.");
        return Ok(format!("usage: {} [FLAGS]\n{about}\n{}\n{SHARED_FLAGS}\n", P::NAME, P::FLAGS));
    }
    let (search, as_json, save) = (Search::new(&mut flags)?, flags.switch("--json"), flags.text("--save"));
    let problem: P = match flags.text("--file") {
        Some(path) => file::read(&path, &mut flags).map_err(|fault| format!("{path}: {fault}"))?,
        None => {
            let seed = flags.number("--seed", 0..=u64::MAX, 1)?;
            P::generate(&mut flags, &mut Dice::seed_from_u64(seed))?
        }
    };
    flags.finish()?;
    if let Some(path) = save {
        file::write(&path, &problem).map_err(|fault| format!("{path}: {fault}"))?;
        return Ok(String::new());
    }
    let answer = search.solve(&problem)?;
    if as_json {
        return serde_json::to_string(&answer).map(|json| json + "\n").map_err(|error| error.to_string());
    }
    Ok(answer.to_string())
}

/// A draw from the standard normal distribution, by the Box-Muller transform.
pub(crate) fn normal(dice: &mut Dice) -> f64 {
    let (radius, turn): (f64, f64) = dice.random();
    (-2.0 * (1.0 - radius).ln()).sqrt() * (std::f64::consts::TAU * turn).cos()
}
