//! A checked schedule as a table, as calendars or as a FHIR Bundle.

use std::fs;
use std::path::{Path, PathBuf};

use fractio_rtsp::export::Events;
use serde_json::json;

use super::Arguments;
use crate::commands::check::read_valid;
use crate::exit::{Exit, Failure};
use crate::files::{self, Format, OutFile};
use crate::kinds::{ForAnyKind, Kind};
use crate::screen;

/// What `--out` asks for.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Csv,
    Workbook,
    Calendar,
    Bundle,
    /// A calendar for each patient and each linac.
    Folder,
}

impl Target {
    pub(super) fn of(out: &Path) -> Option<Self> {
        match Format::of(out) {
            _ if files::ends_in_slash(out) => Some(Self::Folder),
            Some(Format::Csv) => Some(Self::Csv),
            Some(Format::Xlsx) => Some(Self::Workbook),
            Some(Format::ICalendar) => Some(Self::Calendar),
            Some(Format::Json) => Some(Self::Bundle),
            _ => out.is_dir().then_some(Self::Folder),
        }
    }
}

pub(super) struct Export<'a> {
    pub(super) arguments: &'a Arguments,
    pub(super) schedule: &'a Path,
    pub(super) target: Target,
}

impl ForAnyKind for Export<'_> {
    fn run<K: Kind>(self, kind: &K) -> Result<Exit, Failure> {
        let Arguments { out, patient, machine, json, .. } = self.arguments;
        if (patient.is_some() || machine.is_some())
            && !matches!(self.target, Target::Calendar | Target::Bundle)
        {
            let cause = "--patient and --machine are for one calendar or one FHIR Bundle";
            return Err(self.arguments.refuse(cause, "end the name in .ics or .json, or leave the flag out"));
        }
        let schedule = || read_valid(kind, self.schedule).map(|checked| checked.schedule);
        let single = |contents: Vec<u8>| vec![(out.clone(), contents)];
        let outputs = match self.target {
            Target::Csv => single(kind.to_file(&schedule()?).into()),
            Target::Workbook => single(kind.workbook(&schedule()?).to_xlsx()?),
            Target::Calendar => single(self.events(kind)?.to_icalendar().into()),
            Target::Bundle => single(self.events(kind)?.to_fhir().into()),
            Target::Folder => (self.events(kind)?.split())
                .map(|(name, events)| (out.join(name + ".ics"), events.to_icalendar().into()))
                .collect(),
        };
        self.write(kind, &outputs)?;

        let paths = Vec::from_iter(outputs.iter().map(|(path, _)| path.display().to_string()));
        match self.target {
            _ if *json => screen::print_json(&json!({ "files": paths })),
            Target::Folder => screen::print(&format!(
                "Wrote {} to {}.\n",
                screen::count(paths.len(), "calendar"),
                out.display()
            )),
            _ => screen::print(&format!("Wrote {}.\n", out.display())),
        }?;
        if let Some(omission) = kind.omission().filter(|_| !json && patient.is_none() && machine.is_none()) {
            screen::print(&format!("{omission}\n"))?;
        }
        Ok(Exit::Success)
    }
}

impl Export<'_> {
    fn events<K: Kind>(&self, kind: &K) -> Result<Events, Failure> {
        let Arguments { problem, patient, machine, .. } = self.arguments;
        let events_of = kind.events().map_err(|failure| failure.about(&problem.input))?;
        let all = events_of(&read_valid(kind, self.schedule)?.schedule);
        let events = match (patient, machine) {
            (Some(patient), _) => all.of_patient(patient)?,
            (_, Some(machine)) => all.of_machine(machine)?,
            _ => all,
        };
        events.warnings().for_each(screen::warn);
        Ok(events)
    }

    /// Tries every file before it replaces any.
    fn write(&self, kind: &impl Kind, outputs: &[(PathBuf, Vec<u8>)]) -> Result<(), Failure> {
        let Arguments { problem, out, .. } = self.arguments;
        if matches!(self.target, Target::Folder) && !out.is_dir() {
            fs::create_dir(out).map_err(|error| files::unwritable(out, &error))?;
        }
        let prepare = |(path, _): &(PathBuf, _)| {
            problem.protect(kind, path, &[("the schedule", Some(self.schedule))])?;
            OutFile::prepare(path)
        };
        let prepared: Vec<OutFile> = outputs.iter().map(prepare).collect::<Result<_, _>>()?;
        prepared.iter().zip(outputs).try_for_each(|(file, (_, contents))| file.write(contents))
    }
}
