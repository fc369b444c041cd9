//! `fractio export`: a schedule for another system, or a problem for an IP solver.

mod program;
mod schedule;

use std::path::PathBuf;
use std::time::Duration;

use crate::exit::{Exit, Failure};
use crate::files::Format;
use crate::kinds::ProblemArguments;
use crate::values;

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio export clinic.toml schedule.csv --out schedule.xlsx
  fractio export clinic.toml schedule.csv --out calendars/
  fractio export batch.json --out batch.mps";

const PROGRAM: &str = "Integer program";
const CALENDARS: &str = "Calendars and FHIR";

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: ProblemArguments,

    /// The schedule to export. Without one, the problem is written as an integer program
    #[arg(conflicts_with_all = ["time_limit", "warm_start", "no_start"])]
    schedule: Option<PathBuf>,

    /// Where to write: .xlsx, .csv, .ics (iCalendar), .json (FHIR), FOLDER/ (a calendar for each patient and linac), or .mps
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// Print what was written as one JSON object
    #[arg(long)]
    json: bool,

    /// Export all the appointments of this patient, and no others
    #[arg(long, value_name = "ID", requires = "schedule", help_heading = CALENDARS)]
    patient: Option<String>,

    /// Export all the appointments on this linac, and no others
    #[arg(long, value_name = "ID", requires = "schedule", conflicts_with = "patient", help_heading = CALENDARS)]
    machine: Option<String>,

    /// Search this long for the start; the better it is, the smaller the program
    #[arg(long, value_name = "TIME", default_value = "2", value_parser = values::duration, help_heading = PROGRAM)]
    time_limit: Duration,

    /// Begin that search from this schedule or IP solution file
    #[arg(long, value_name = "FILE", help_heading = PROGRAM)]
    warm_start: Option<PathBuf>,

    /// Write no start, and a program that holds every schedule
    #[arg(long, conflicts_with_all = ["time_limit", "warm_start"], help_heading = PROGRAM)]
    no_start: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let refuse = |cause, remedy| Err(arguments.refuse(cause, remedy));
    let is_program = Format::of(&arguments.out) == Some(Format::Mps);
    match (&arguments.schedule, schedule::Target::of(&arguments.out)) {
        (None, _) if is_program => program::export(arguments),
        (Some(schedule), Some(target)) => {
            arguments.problem.read()?.give_to(schedule::Export { arguments, schedule, target })
        }
        (Some(_), _) if is_program => refuse(
            "an integer program holds the problem, not a schedule",
            "give the schedule as --warm-start",
        ),
        (None, Some(_)) => {
            refuse("this format holds a schedule, and none is named", "name one after the input")
        }
        (_, None) => refuse(
            "the extension of --out names no format that can be exported",
            "end the name in .xlsx, .csv, .ics, .json (FHIR) or / (a folder of calendars) for a schedule, \
             or in .mps for an integer program; `fractio report` writes .html",
        ),
    }
}

impl Arguments {
    fn refuse(&self, cause: &str, remedy: &str) -> Failure {
        Failure::new(Exit::BadInput, format_args!("{}: {cause}", self.out.display()), remedy)
    }
}
