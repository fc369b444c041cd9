//! The table of protocols.
//!
//! A department's list has rows that nobody has kept up. Such a row is an error only once a course uses it.

use std::cell::Cell as Flag;

use hashbrown::HashMap;

use super::department::{self, Department};
use super::record::Record;
use super::tables::{Field, Mapped, Schema, Tables};
use super::values;
use crate::InputError;
use crate::booking::{Eligibility, Pattern};
use crate::clinic::calendar::Weekdays;
use crate::clinic::data::{Doctor, Protocol};
use crate::clinic::limits;
use crate::input::names::{self, Names, is_same_word};
use crate::input::{Cell, Findings};

pub(super) const SCHEMA: Schema = Schema {
    name: "protocols",
    fields: &[
        Field::new("id").or(&["protocol", "protocol id"]).required(),
        Field::new("priority").such_as("\"A\""),
        Field::new("fractions").quantity("15"),
        Field::new("first_minutes").quantity("24"),
        Field::new("minutes").quantity("12"),
        Field::new("preferred").such_as("[\"M1\", \"M2\"]"),
        Field::new("allowed").such_as("[\"M1\", \"M2\"]"),
        Field::new("start_days").such_as("\"mon-thu\""),
        Field::new("pattern").such_as("\"every other day\""),
        Field::new("min_per_week").quantity("{ min_per_week = 3, pattern = \"every other day\" }"),
        Field::new("preparation_days").quantity("5"),
        Field::new("doctor").such_as("\"first\""),
        Field::new("gap").quantity("\"1 to 3\""),
    ],
    rows: limits::PROTOCOLS,
    settings: &[],
    // A dash here may mean none, the usual or unknown: the clinic file must say which.
    blanks: &[],
    sheets: &["protocols"],
    signature: &[],
};

const USUAL_DAILY_MIN_PER_WEEK: u32 = 4;

/// A protocol, with the values that its courses inherit.
pub(super) struct Template {
    /// Among the usable protocols.
    pub(super) position: usize,
    pub(super) protocol: Protocol,
    pub(super) priority: Option<usize>,
    pub(super) fractions: Option<u32>,
    pub(super) first_minutes: Option<u32>,
    pub(super) minutes: Option<u32>,
    pub(super) preparation_days: u32,
}

pub(super) struct Protocols {
    pub(super) names: Names,
    /// In the order of `names`.
    rows: Vec<Entry>,
    is_complete: bool,
}

struct Entry {
    template: Result<Template, InputError>,
    /// Whether its faults have been recorded.
    is_told: Flag<bool>,
}

impl Protocols {
    pub(super) fn read(tables: &Tables, department: &Department, findings: &Findings) -> Self {
        let (mut ids, mut rows) = (Vec::new(), Vec::<Entry>::new());
        let mut seen = HashMap::<String, (usize, Cell)>::new();
        for source in tables.iter() {
            let has_columns = source.file().is_some_and(|file| {
                check_machine_columns(file, source.records(findings), department, findings)
            });
            for record in source.records(findings) {
                let Some((id, cell)) = record.required("id", |cell| Ok((values::id(cell)?, cell))) else {
                    continue;
                };
                let (position, template) = match seen.get(&id) {
                    Some(&(position, first)) => {
                        let fault = format!("is also the id in {}", first.row_name());
                        (position, Err(cell.refuse(&fault, "give each protocol one row")))
                    }
                    None => (rows.len(), read_template(record, id.clone(), has_columns, department)),
                };
                // What was typed into the clinic file is meant to be right, used or not.
                let entry = Entry { template, is_told: Flag::new(false) };
                if record.is_inline() {
                    entry.tell(findings);
                }
                if position < rows.len() {
                    rows[position] = entry;
                } else {
                    seen.insert(id.clone(), (position, cell));
                    ids.push(id);
                    rows.push(entry);
                }
            }
        }
        for (position, template) in rows.iter_mut().filter_map(|row| row.template.as_mut().ok()).enumerate() {
            template.position = position;
        }
        Self {
            names: Names::new("protocol", ids.iter().map(String::as_str)),
            rows,
            is_complete: tables.is_complete(),
        }
    }

    /// The protocol that a record names. If there is none, a fault has been recorded.
    pub(super) fn named_by(&self, record: Record) -> Option<&Template> {
        let position = record.required("protocol", |cell| match self.names.find(cell) {
            Err(_) if !self.is_complete => Ok(None),
            found => found.map(Some),
        })??;
        self.rows[position].tell(record.findings());
        self.rows[position].template.as_ref().ok()
    }

    /// The usable protocols. A notice names the others.
    pub(super) fn finish(self, findings: &Findings) -> Vec<Protocol> {
        let rows = self.names.ids().iter().zip(&self.rows);
        let unusable: Vec<_> =
            rows.filter_map(|(id, row)| Some((id, row.template.as_ref().err()?))).collect();
        if let Some((_, error)) = unusable.first() {
            findings.notice(format!(
                "left out, as no course needs {}: {} (the first fault: {})",
                if unusable.len() == 1 { "this faulty protocol" } else { "these faulty protocols" },
                names::list(&Vec::from_iter(unusable.iter().map(|(id, _)| id)), "and"),
                error.faults()[0]
            ));
        }
        self.rows.into_iter().filter_map(|row| Some(row.template.ok()?.protocol)).collect()
    }
}

impl Entry {
    fn tell(&self, findings: &Findings) {
        if let (Err(error), false) = (&self.template, self.is_told.replace(true)) {
            findings.fault(error.clone());
        }
    }
}

impl Template {
    /// The minutes of the first and of later fractions, from the record or else from the protocol.
    pub(super) fn minutes_for(
        &self,
        record: Record,
        first: Option<u32>,
        later: Option<u32>,
        fractions: u32,
    ) -> Option<(u32, u32)> {
        let given_later = later.or(self.minutes);
        let later = given_later.filter(|&minutes| minutes > 0);
        let first = first.or(self.first_minutes).or(later);
        let minutes = first.zip(if fractions == 1 { later.or(first) } else { later });
        if minutes.is_none() {
            let cause = match given_later {
                Some(_) => "its fractions would take 0 minutes".to_owned(),
                None => format!("neither this nor its protocol \"{}\" has minutes", self.protocol.id),
            };
            record.fault("minutes", cause, "give the minutes of a fraction, here or in the protocol");
        }
        minutes
    }
}

/// Whether a file has columns for linacs. Notices tell of the ways in which they could be misread.
fn check_machine_columns<'a>(
    file: &Mapped,
    records: impl Iterator<Item = Record<'a>>,
    department: &Department,
    findings: &Findings,
) -> bool {
    let (with, without): (Vec<_>, Vec<_>) =
        department.machine_names.ids().iter().partition(|id| file.has(id));
    if with.is_empty() {
        return false;
    }
    if !without.is_empty() && !file.has("preferred") && !file.has("allowed") {
        findings.notice(format!(
            "{} has no column for {}, so no protocol may be treated there",
            file.name(),
            names::list(&without, "or")
        ));
    }
    let cells = records.flat_map(|record| with.iter().filter_map(move |id| record.cell(id)));
    let codes: Vec<_> = cells.filter(Cell::is_in_table).filter_map(|cell| cell.integer().ok()).collect();
    if codes.contains(&0) && !codes.contains(&-1) {
        findings.notice(format!(
            "{}: 0 in a linac's column is read as allowed; if it means forbidden, write 0 = -1 under [protocols.values.machines]",
            file.name()
        ));
    }
    true
}

fn read_template(
    record: Record,
    id: String,
    has_machine_columns: bool,
    department: &Department,
) -> Result<Template, InputError> {
    let findings = Findings::default();
    let record = record.reporting_to(&findings);
    let lightest = department.priorities.len() - 1;
    let priority = record.optional("priority", |cell| department.priority_names.find(cell));
    let pattern = record.optional("pattern", values::pattern).unwrap_or_default();
    let usual_min_per_week = match pattern {
        Pattern::Daily => USUAL_DAILY_MIN_PER_WEEK.min(department.calendar.treatment_days.len()),
        _ => 0,
    };
    let start_days = record.optional("start_days", |cell| department::start_days(cell, &department.calendar));
    let doctor = record.optional("doctor", values::doctor).unwrap_or_default();
    if doctor != Doctor::Never && department.doctor_hours.is_none() {
        let remedy = "say when one is present under [staffing], as in doctor_hours = [\"08:30-17:00\"]";
        record.fault("doctor", "the protocol needs a doctor, and the clinic has no doctor_hours", remedy);
    }
    let template = Template {
        position: 0,
        protocol: Protocol {
            id,
            priority: priority.unwrap_or(lightest),
            eligibility: read_eligibility(record, has_machine_columns, &department.machine_names),
            start_days: start_days.or_else(|| department.start_days[priority?]).unwrap_or(Weekdays::ALL),
            pattern,
            min_per_week: record.optional("min_per_week", values::per_week).unwrap_or(usual_min_per_week),
            doctor,
            gap: record.optional("gap", values::gap).unwrap_or_else(|| department.gap.clone()),
        },
        priority: priority.or((lightest == 0).then_some(0)),
        fractions: record.optional("fractions", values::fractions),
        first_minutes: record.optional("first_minutes", values::positive_minutes),
        minutes: record.optional("minutes", values::minutes),
        preparation_days: record.optional("preparation_days", values::days).unwrap_or(0),
    };
    findings.finish().map(|_| template)
}

/// From a column for each linac, or lists, or both. A protocol that has neither prefers every linac.
fn read_eligibility(record: Record, has_machine_columns: bool, machines: &Names) -> Vec<Eligibility> {
    let mut given: Vec<_> =
        machines.ids().iter().map(|id| record.optional(id, values::eligibility)).collect();
    let mut says_any = has_machine_columns || given.iter().any(Option::is_some);
    for (key, eligibility) in [("allowed", Eligibility::Allowed), ("preferred", Eligibility::Preferred)] {
        let Some(lists) = record.list(key, |item| machines_in(item, machines)) else { continue };
        lists.into_iter().flatten().for_each(|machine| given[machine] = Some(eligibility));
        says_any = true;
    }
    let otherwise = if says_any { Eligibility::Forbidden } else { Eligibility::Preferred };
    given.into_iter().map(|eligibility| eligibility.unwrap_or(otherwise)).collect()
}

/// One linac, or `all`, `none`, `M1 M2` or `M1/M2`.
fn machines_in(item: Cell, machines: &Names) -> Result<Vec<usize>, InputError> {
    machines.find(item).map(|only| vec![only]).or_else(|error| match item.as_str() {
        word if is_same_word("all", word) || is_same_word("any", word) => {
            Ok((0..machines.ids().len()).collect())
        }
        word if is_same_word("none", word) || word == "-" => Ok(Vec::new()),
        text => {
            let ids =
                text.split(|c: char| matches!(c, '/' | '+') || c.is_whitespace()).filter(|id| !id.is_empty());
            ids.map(|id| machines.position(id)).collect::<Option<_>>().ok_or(error)
        }
    })
}
