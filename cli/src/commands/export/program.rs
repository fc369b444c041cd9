//! A booking problem as an integer program, with a start for its solver.

use std::path::Path;

use fractio_rtsp::booking::{self, Solution, WarmStart};
use fractio_rtsp::{Search, StartFormat};
use serde::Serialize;

use super::Arguments;
use crate::exit::{Exit, Failure};
use crate::files::OutFile;
use crate::kinds::{Booking, Input, Kind};
use crate::screen;

/// The extension of each start file, which takes the place of `mps`. A plain `sol` is left for the answer.
const STARTS: [(&str, StartFormat); 2] =
    [("start.sol", StartFormat::Plain), ("start.mst", StartFormat::Cplex)];

/// What was written.
#[derive(Serialize)]
struct Receipt {
    variables: usize,
    rows: usize,
    /// That of the start.
    objective: Option<i64>,
    files: Vec<String>,
}

pub(super) fn export(arguments: &Arguments) -> Result<Exit, Failure> {
    let batch = arguments.read_booking()?;
    let warm_start = arguments.warm_start.as_deref().map(|path| batch.read_warm_start(path)).transpose()?;
    let program_file = arguments.prepare(&batch, &arguments.out)?;
    let mut start_files = Vec::new();
    for (extension, format) in STARTS.into_iter().filter(|_| !arguments.no_start) {
        let path = arguments.out.with_extension(extension);
        start_files.push((arguments.prepare(&batch, &path)?, format, path));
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
        match self.problem.read()? {
            Input::Booking(batch) => Ok(batch),
            _ => Err(Failure::new(
                Exit::BadInput,
                format_args!(
                    "{}: only a booking file (.json) can be exported as an integer program",
                    self.problem.input.display()
                ),
                "schedule it with `fractio solve`",
            )),
        }
    }

    fn prepare(&self, batch: &Booking, path: &Path) -> Result<OutFile, Failure> {
        self.problem.protect(batch, path, &[("--warm-start", self.warm_start.as_deref())])?;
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
            screen::warn(format_args!("{why}, so no start is written"));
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
