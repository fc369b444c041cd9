//! The arguments that say what the problem is.

use std::path::{Path, PathBuf};

use fractio_rtsp::InputFile;
use fractio_rtsp::booking::Weights;

use super::chum::ChumArguments;
use super::weekly::WeeklyArguments;
use super::{ClinicArguments, Input, Kind};
use crate::exit::{Exit, Failure};
use crate::files::{self, Named};
use crate::values;

/// The arguments that say what the problem is.
#[derive(clap::Args)]
pub(crate) struct ProblemArguments {
    /// The problem: a clinic file (.toml), a booking file, a week or particle therapy (.json), a CHUM file (.csv), a job shop (.jss), a flexible job shop (.fjs), a project (.sm) or a model (.json, .toml)
    pub(crate) input: PathBuf,

    /// The preset that weighs the costs of a booking [default: 4]
    #[arg(long, value_name = "1-4", value_parser = values::preset)]
    objective: Option<Weights>,

    #[command(flatten)]
    clinic: ClinicArguments,

    #[command(flatten)]
    chum: ChumArguments,

    #[command(flatten)]
    weekly: WeeklyArguments,
}

impl ProblemArguments {
    pub(crate) fn read(&self) -> Result<Input, Failure> {
        let input = Input::of(InputFile::read(&self.input)?, &self.input, self.objective, &self.clinic)?;
        let strays = [
            self.clinic.given().filter(|_| !matches!(input, Input::Clinic(_))).zip(Some("clinic")),
            self.chum.given().filter(|_| !matches!(input, Input::Chum(_))).zip(Some("CHUM")),
            self.weekly.given().filter(|_| !matches!(input, Input::Weekly(_))).zip(Some("week")),
        ];
        match (input, strays.into_iter().flatten().next()) {
            (_, Some((flag, kind))) => {
                let cause = format_args!("{}: {flag} is for {kind} files", self.input.display());
                Err(Failure::new(Exit::BadInput, cause, "leave it out"))
            }
            (Input::Chum(chum), None) => {
                Ok(Input::Chum(chum.with(self.chum).map_err(|failure| failure.about(&self.input))?))
            }
            (Input::Weekly(weekly), None) => Ok(Input::Weekly(weekly.with(&self.weekly)?)),
            (input, None) => Ok(input),
        }
    }

    /// The input, and the `sources` of its kind.
    pub(crate) fn files<'a>(&'a self, sources: &'a [PathBuf]) -> Vec<Named<'a>> {
        let sources = sources.iter().map(|source| ("a table of the input", Some(source.as_path())));
        [("the input", Some(self.input.as_path()))].into_iter().chain(sources).collect()
    }

    /// Refuses an `--out` that would overwrite a file of the problem, or one of the `others`.
    pub(crate) fn protect(&self, kind: &impl Kind, out: &Path, others: &[Named]) -> Result<(), Failure> {
        files::keep_apart(("--out", Some(out)), &self.files(&kind.sources()))?;
        files::keep_apart(("--out", Some(out)), others)
    }
}
