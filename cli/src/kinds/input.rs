//! Telling the kinds of input apart.

use std::path::Path;

use fractio_rtsp::booking::{GeneratorSettings, Weights};
use fractio_rtsp::classic::Format;
use fractio_rtsp::simulation::Scenario;
use fractio_rtsp::{InputError, InputFile, chum, clinic, general, particle, weekly};

use super::chum::Chum;
use super::classic::Classic;
use super::general::General;
use super::particle::Particle;
use super::weekly::Weekly;
use super::{Booking, Clinic, ClinicArguments, ForAnyKind};
use crate::exit::{Exit, Failure};

pub(crate) enum Input {
    Booking(Booking),
    Chum(Chum),
    Classic(Classic),
    Clinic(Box<Clinic>),
    General(General),
    Particle(Particle),
    Weekly(Weekly),
}

impl Input {
    /// Recognises the kind of the file at `path` by its content and its extension, and reads it.
    pub(crate) fn of(
        file: InputFile,
        path: &Path,
        objective: Option<Weights>,
        tables: &ClinicArguments,
    ) -> Result<Self, Failure> {
        if Scenario::is_in(&file) {
            let remedy = format!("compare policies on it: fractio simulate {}", path.display());
            return Err(file.error("this is a scenario, which has no courses to book", remedy).into());
        }
        if clinic::Clinic::is_in(&file) {
            return Ok(Self::Clinic(Box::new(Clinic::read(&file, tables, objective)?)));
        }
        let input = Self::of_one_file(&file, path, objective.unwrap_or_default())?;
        match input.own_objective().filter(|_| objective.is_some()) {
            Some(own) => {
                Err(file.error(format!("--objective is for bookings, and {own}"), "leave it out").into())
            }
            None => Ok(input),
        }
    }

    /// The kinds that have no tables beside their file.
    fn of_one_file(file: &InputFile, path: &Path, weights: Weights) -> Result<Self, InputError> {
        if chum::Problem::is_in(file) {
            Chum::read(file).map(Self::Chum)
        } else if weekly::Problem::is_in(file) {
            Weekly::read(file).map(Self::Weekly)
        } else if particle::Problem::is_in(file) {
            Particle::read(file).map(Self::Particle)
        } else if general::Problem::is_in(file) {
            General::read(file).map(Self::General)
        } else if file.has_extension("toml") && file.parse(GeneratorSettings::from_toml).is_ok() {
            let remedy =
                format!("make one from them first: fractio generate {} --out batch.json", path.display());
            Err(file.error("these are settings for the generator, not a problem", remedy))
        } else if file.has_extension("toml") {
            General::read(file).map(Self::General)
        } else if file.has_extension("json") {
            Booking::read(file, weights).map(Self::Booking)
        } else if let Some(format) = Format::of(file) {
            Classic::read(file, format).map(Self::Classic)
        } else if file.has_extension("csv") {
            Err(file.error(
                "this is a table, not a problem",
                "name the problem first, such as the clinic.toml that reads this table",
            ))
        } else if file.text().trim_start().starts_with('{') {
            Booking::read(file, weights).map(Self::Booking)
        } else {
            let remedy = "name a clinic file (.toml), a booking file (.json), a CHUM file (.csv), a job shop (.jss), \
                a flexible job shop (.fjs), a project (.sm) or a model (.json, .toml)";
            Err(file.error("this is no kind of problem that Fractio knows", remedy))
        }
    }

    /// Why it takes no `--objective`, if it does not.
    fn own_objective(&self) -> Option<&'static str> {
        match self {
            Self::Booking(_) | Self::Clinic(_) => None,
            Self::Chum(_) => Some("a CHUM file has its own"),
            Self::Classic(_) => Some("this has only a makespan"),
            Self::General(_) => Some("a model has its own"),
            Self::Particle(_) => Some("particle therapy has its own"),
            Self::Weekly(_) => Some("a week has its own"),
        }
    }

    pub(crate) fn give_to(&self, command: impl ForAnyKind) -> Result<Exit, Failure> {
        match self {
            Self::Booking(booking) => command.run(booking),
            Self::Chum(chum) => command.run(chum),
            Self::Classic(classic) => command.run(classic),
            Self::Clinic(clinic) => command.run(clinic.as_ref()),
            Self::General(general) => command.run(general),
            Self::Particle(particle) => command.run(particle),
            Self::Weekly(weekly) => command.run(weekly),
        }
    }
}
