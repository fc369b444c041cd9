//! `fractio report`.

use std::path::{Path, PathBuf};

use fractio_rtsp::report::{Page, Trace};

use crate::exit::{Exit, Failure};
use crate::files::{self, Format, OutFile};
use crate::kinds::{Checked, ForAnyKind, Kind, ProblemArguments};
use crate::screen;

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio report clinic.toml schedule.csv --out report.html";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: ProblemArguments,

    /// The schedule: a file with the columns that `fractio solve` writes
    schedule: PathBuf,

    /// The HTML file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,

    /// What `solve --stream` wrote, to show the search and how near to optimal it came
    #[arg(long, value_name = "FILE")]
    stream: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    arguments.problem.read()?.give_to(arguments)
}

impl ForAnyKind for &Arguments {
    fn run<K: Kind>(self, kind: &K) -> Result<Exit, Failure> {
        let Arguments { problem, schedule, out, stream } = self;
        problem.protect(kind, out, &[("the schedule", Some(schedule)), ("--stream", stream.as_deref())])?;
        Format::Html.insist(
            out,
            "a report is written as HTML",
            "end the name in .html, or use `fractio export`",
        )?;
        let file = OutFile::prepare(out)?;

        let Checked { schedule, terms, objective, .. } = super::check::read_valid(kind, schedule)?;
        let trace = stream.as_ref().map(Trace::read).transpose()?.unwrap_or_default();
        if let Some((stream, flags)) = stream
            .as_ref()
            .zip(trace.narrowed_by())
            .filter(|(_, flags)| Some(*flags) != kind.narrowed_by().as_deref())
        {
            let cause =
                format_args!("{}: its bound holds only for the problem with {flags}", stream.display());
            return Err(Failure::new(
                Exit::BadInput,
                cause,
                "give that flag here too, or leave out --stream",
            ));
        }
        if let Some(stream) = stream.as_ref().filter(|_| !trace.has_found(objective)) {
            screen::warn(format_args!(
                "{}: no line has this schedule's objective, {objective}, so the report claims no bound for it",
                stream.display()
            ));
        }
        let page = page(kind, &problem.input, &schedule, &terms);
        file.write(page.with_objective(objective, trace).to_html())?;
        if !files::is_stdout(out) {
            screen::print(&format!("Wrote {}. Open it in a browser.\n", out.display()))?;
        }
        Ok(Exit::Success)
    }
}

/// A problem without a name of its own goes by that of its file.
pub(super) fn page<K: Kind>(kind: &K, input: &Path, schedule: &K::Schedule, terms: &K::Terms) -> Page {
    let name = input.file_name().unwrap_or_default().to_string_lossy();
    kind.page(schedule, terms).titled(name, format!("{} {}.", K::DONE, kind.size_of(schedule)))
}
