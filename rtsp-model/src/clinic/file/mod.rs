//! Turns a department's files into a [`Clinic`].
//!
//! The clinic file holds the settings and says where the three tables are. A section of settings, an inline
//! row and a row of a file are each a [`Record`], so every value is read by one piece of code wherever it
//! stands. Reading goes on past a fault, so that one run reports them all.

mod booked;
mod chains;
mod courses;
mod department;
mod merge;
mod protocols;
mod recognise;
mod record;
mod respell;
mod schedule;
mod size;
mod tables;
mod urgent;
mod values;

use std::path::{Path, PathBuf};

use jiff::civil::Date;

use self::department::Department;
use self::protocols::Protocols;
use self::record::Record;
use self::tables::Finder;
use super::Clinic;
use super::data::Doctor;
use crate::booking::Weights;
use crate::input::toml::{self, Node};
use crate::input::{Findings, excerpt};
use crate::{InputError, InputFile};

const FORMAT: i64 = 1;

/// The keys that stand above the first section.
const PLAIN_KEYS: &[&str] = &["format", "name", "timezone", "date_order"];

const SECTIONS: &[&str] = &[
    "calendar",
    "objective",
    "priorities",
    "machines",
    "staffing",
    "chains",
    "urgent",
    "protocols",
    "courses",
    "booked",
];

/// What one run reads beside, or instead of, what the clinic file says.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sources {
    /// Replaces the table of courses. The clinic file's mapping of columns and values still applies.
    pub courses: Option<PathBuf>,
    /// Replaces the table of protocols in the same way.
    pub protocols: Option<PathBuf>,
    /// Are added to the booked appointments.
    pub booked: Vec<PathBuf>,
    /// Replaces the calendar's first day.
    pub first_day: Option<Date>,
    /// Holds back the courses requested after this date, and those that follow them.
    pub requested_by: Option<Date>,
    /// Replaces the objective.
    pub weights: Option<Weights>,
}

impl Clinic {
    /// Whether the file is meant as a clinic file, even if it has typos or faults of syntax.
    pub fn is_in(file: &InputFile) -> bool {
        recognise::is_clinic_file(file.text())
    }

    /// Reads a clinic file and the tables that it names. Their paths start from its own folder.
    pub fn read(path: impl AsRef<Path>, sources: &Sources) -> Result<Self, InputError> {
        Self::from_file(&InputFile::read(path)?, sources)
    }

    /// Like [`read`](Self::read), for a file whose text has been read already.
    pub fn from_file(file: &InputFile, sources: &Sources) -> Result<Self, InputError> {
        file.parse(|text| parse(text, Some(file.path()), sources))
    }

    /// Parses a clinic file whose tables all stand inline.
    ///
    /// ```
    /// use fractio_rtsp::clinic::Clinic;
    ///
    /// let clinic = Clinic::from_toml(r#"
    ///     calendar = { first_day = 2027-01-04, windows = ["08:00-12:00", "13:00-17:00"] }
    ///     machines = [{ id = "M1" }]
    ///     protocols = [{ id = "Breast", priority = "C", minutes = 12 }]
    ///     courses = [{ id = "C1", protocol = "Breast", fractions = 15 }]
    ///     booked = [{ course = "C0", machine = "M1", start = 2027-01-04T08:00:00, minutes = 12 }]
    /// "#)?;
    /// assert_eq!(clinic.booked()[0].id, "C0-1");
    /// # Ok::<(), fractio_rtsp::InputError>(())
    /// ```
    pub fn from_toml(text: &str) -> Result<Self, InputError> {
        parse(text, None, &Sources::default())
    }

    /// The files that no output may replace: the clinic file, then all that it names or that were read instead.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// What was passed over or interpreted in reading, in a sentence each.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

fn parse(text: &str, path: Option<&Path>, sources: &Sources) -> Result<Clinic, InputError> {
    // Lines pasted from a page or a letter bring non-breaking spaces, which TOML does not allow.
    let text = text.replace('\u{a0}', " ");
    let document = toml::parse(&text)?;
    // The format comes first: a newer file's keys would otherwise be reported as mistakes.
    check_format(&document)?;
    size::check_settings(&document)?;
    let findings = Findings::default();
    let root = Record::in_toml(&document, &[PLAIN_KEYS, SECTIONS].concat(), &findings);
    let clinic = read_clinic(root, path, sources);
    let notices = findings.finish()?;
    Ok(Clinic { notices, ..clinic })
}

fn check_format(document: &Node) -> Result<(), InputError> {
    match document.get("format").map(Node::cell) {
        Some(format) if format.integer() != Ok(FORMAT) => Err(format.error(
            format!("format {} is unknown", excerpt(format.as_str())),
            format!("this version of Fractio reads format {FORMAT}; a higher one needs a newer Fractio"),
        )),
        _ => Ok(()),
    }
}

/// The result is complete and valid only if no fault was recorded.
fn read_clinic(root: Record, path: Option<&Path>, sources: &Sources) -> Clinic {
    let findings = root.findings();
    let name = root.optional("name", values::name).unwrap_or_default().to_owned();
    let department = Department::read(root, sources);
    let weights = department::read_objective(root);

    let finder = Finder { root, clinic_file: path, dates: &department.dates };
    let machine_ids = department.machine_names.ids();
    let protocol_tables = finder.find(&protocols::SCHEMA, machine_ids, sources.protocols.as_deref(), &[]);
    let protocols = Protocols::read(&protocol_tables, &department, findings);
    let urgent = urgent::read(&department, &protocols);

    let course_tables = finder.find(&courses::SCHEMA, &[], sources.courses.as_deref(), &[]);
    let requests = courses::read(&course_tables, &department, &protocols, findings);

    let mut booked_tables = finder.find(&booked::SCHEMA, &[], None, &sources.booked);
    booked_tables.iter_mut().for_each(|table| schedule::settle_date_order(table, &department.calendar));
    let mut rows = booked::read(&booked_tables, &department, &protocols, findings);
    let known = respell::restore_ids(&mut rows, &requests, findings);
    respell::check_patients(&rows, &requests, findings);
    let merge::Merged { booked, cancelled, doubled } = merge::merge(rows, findings);
    findings.keep(size::check_appointments(booked.iter().chain(&cancelled)));

    let is_complete = course_tables.is_complete() && booked_tables.is_complete();
    let courses = chains::link(requests, &known.courses, is_complete);
    let courses = chains::hold_back(courses, sources.requested_by, findings);

    let tables = [&protocol_tables, &course_tables, &booked_tables];
    let files = path.into_iter().chain(tables.into_iter().flat_map(|tables| tables.files()));
    let files = files.map(Path::to_owned).collect();
    let protocols = protocols.finish(findings);
    let needs_doctor = protocols.iter().any(|protocol| protocol.doctor != Doctor::Never);
    Clinic {
        replans: false,
        allows_partial: false,
        name,
        timezone: department.dates.timezone.clone(),
        calendar: department.calendar.clone(),
        weights: sources.weights.unwrap_or(weights),
        priorities: department.priorities.clone(),
        machines: department.machines.clone(),
        protocols,
        courses,
        booked,
        cancelled,
        doubled,
        doctor_hours: department.doctor_hours.clone().filter(|_| needs_doctor).unwrap_or_default(),
        gap: department.gap.clone(),
        urgent,
        date_order: department.dates.order,
        files,
        notices: Vec::new(),
    }
}

#[cfg(test)]
mod tests;
