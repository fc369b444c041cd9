//! `fractio export`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use fractio_rtsp::booking::{self, Solution, WarmStart, Weights};
use fractio_rtsp::{Search, StartFormat};
use serde::Serialize;

use crate::exit::{Exit, Failure};
use crate::files::{self, OutFile};
use crate::kinds::{Booking, Input, Kind};
use crate::{screen, values};

/// The extension of each start file, which takes the place of `mps`. A plain `sol` is left for the answer.
const STARTS: [(&str, StartFormat); 2] =
    [("start.sol", StartFormat::Plain), ("start.mst", StartFormat::Cplex)];

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// The problem: a booking file (JSON)
    input: PathBuf,

    /// The file to write. Its extension chooses the format: .mps
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// The preset that weighs the costs [default: 4]
    #[arg(long, value_name = "1-4", value_parser = values::preset)]
    objective: Option<Weights>,

    /// Print what was written as one JSON object
    #[arg(long)]
    json: bool,

    /// Search this long for the start; the better it is, the smaller the program
    #[arg(long, value_name = "TIME", default_value = "2", value_parser = values::duration, help_heading = "Start")]
    time_limit: Duration,

    /// Begin that search from this schedule or IP solution file
    #[arg(long, value_name = "FILE", help_heading = "Start")]
    warm_start: Option<PathBuf>,

    /// Write no start, and a program that holds every schedule
    #[arg(long, conflicts_with_all = ["time_limit", "warm_start"], help_heading = "Start")]
    no_start: bool,
}

/// What was written.
#[derive(Serialize)]
struct Receipt {
    variables: usize,
    rows: usize,
    /// That of the start.
    objective: Option<i64>,
    files: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    match arguments.out.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "mps" => export_mps(arguments),
        _ => Err(Failure::new(
            Exit::BadInput,
            format_args!(
                "{}: the extension of --out names no format that can be exported",
                arguments.out.display()
            ),
            "end the name in .mps for an integer program",
        )),
    }
}

fn export_mps(arguments: &Arguments) -> Result<Exit, Failure> {
    let batch = arguments.read_booking()?;
    let warm_start = arguments.warm_start.as_deref().map(|path| batch.read_warm_start(path)).transpose()?;
    let program_file = arguments.prepare(&arguments.out)?;
    let mut start_files = Vec::new();
    for (extension, format) in STARTS.into_iter().filter(|_| !arguments.no_start) {
        let path = arguments.out.with_extension(extension);
        start_files.push((arguments.prepare(&path)?, format, path));
    }

    let start = if arguments.no_start { None } else { arguments.find_start(&batch, warm_start)? };
    let formulation = booking::formulate(&batch.problem, &batch.weights, start.as_ref())?;
    program_file.write_with(|file| formulation.write_mps(file))?;
    let mut files = vec![arguments.out.display().to_string()];
    for (start_file, format, path) in start_files.into_iter().filter(|_| start.is_some()) {
        start_file.write_with(|file| formulation.write_start(format, file))?;
        files.push(path.display().to_string());
    }

    let program = formulation.program();
    let objective = start.as_ref().map(Solution::objective);
    let receipt = Receipt { variables: program.variables.len(), rows: program.rows.len(), objective, files };
    if arguments.json { screen::print_json(&receipt) } else { screen::print(&receipt.describe()) }?;
    Ok(Exit::Success)
}

impl Arguments {
    fn read_booking(&self) -> Result<Booking, Failure> {
        match Input::read(&self.input, self.objective)? {
            Input::Booking(batch) => Ok(batch),
            Input::Chum(_) | Input::Classic(_) | Input::General(_) => Err(Failure::new(
                Exit::BadInput,
                format_args!("{}: only bookings can be exported", self.input.display()),
                "schedule it with `fractio solve`",
            )),
        }
    }

    fn prepare(&self, path: &Path) -> Result<OutFile, Failure> {
        let inputs =
            [("the input", Some(self.input.as_path())), ("--warm-start", self.warm_start.as_deref())];
        files::keep_apart(("--out", Some(path)), &inputs)?;
        OutFile::prepare(path)
    }

    fn find_start(
        &self,
        batch: &Booking,
        warm_start: Option<WarmStart>,
    ) -> Result<Option<Solution>, Failure> {
        let mut search = Search::default();
        search.time_limit = Some(self.time_limit);
        let outcome = batch.solve(warm_start, search, |_| {})?;
        if outcome.best.is_none() {
            let why = if outcome.conflict.is_some() {
                "there is no schedule"
            } else {
                "no schedule was found in time"
            };
            screen::note(format_args!("warning: {why}, so no start is written"));
        }
        Ok(outcome.best)
    }
}

impl Receipt {
    fn describe(&self) -> String {
        let (variables, rows) = (screen::count(self.variables, "variable"), screen::count(self.rows, "row"));
        let program = format!("Wrote {}: {variables} and {rows}.\n", self.files[0]);
        let Some(objective) = self.objective else { return program };
        format!("{program}Wrote a start with objective {objective} to {}.\n", self.files[1..].join(" and "))
    }
}
