//! The table of courses.

use std::ops::RangeInclusive;

use hashbrown::HashMap;
use jiff::SignedDuration;
use jiff::civil::Date;

use super::department::{DayCount, Department};
use super::protocols::Protocols;
use super::record::Record;
use super::tables::{Field, Schema, Tables};
use super::values;
use crate::InputError;
use crate::clinic::calendar::Calendar;
use crate::clinic::data::Course;
use crate::clinic::limits;
use crate::dates::days_between;
use crate::input::dates::Dates;
use crate::input::names::Names;
use crate::input::{Cell, Findings};

pub(super) const SCHEMA: Schema = Schema {
    name: "courses",
    fields: &[
        Field::new("id").or(&["course", "course id"]).required(),
        Field::new("patient").or(&["patient id"]),
        Field::new("protocol").or(&["protocol id"]).required().such_as("\"its protocol\""),
        Field::new("priority").such_as("\"A\""),
        Field::new("fractions").or(&["number of fractions"]).quantity("15"),
        Field::new("first_minutes").quantity("24"),
        Field::new("minutes").quantity("12"),
        Field::new("min_per_week").quantity("4"),
        Field::new("requested").or(&["request date", "requested date"]).dated(),
        Field::new("ready").or(&["ready date", "ready day"]).dated(),
        Field::new("due").or(&["due date"]).dated(),
        Field::new("latest_start").dated(),
        Field::new("follows"),
        Field::new("gap").quantity("\"1 to 3\""),
        Field::new("preferred_site").such_as("\"its site\""),
        Field::new("preferred_window").such_as("0"),
        Field::new("preferred_times").such_as("\"09:00-11:00\""),
        Field::new("unavailable").dated(),
    ],
    rows: limits::COURSES,
    settings: &[],
    blanks: &["-", "–", "NA", "N/A", "n/a"],
    sheets: &["courses", "requests"],
    signature: &[],
};

/// A course that is ready later than this has a slip in its year, and would stretch the horizon in vain.
const MAX_DAYS_AHEAD: i64 = 5 * 366;

/// A row that has an id of its own, before its chain is linked.
pub(super) struct Request<'a> {
    pub(super) id: String,
    pub(super) record: Record<'a>,
    /// `None` if the row has a fault. It follows nothing yet.
    pub(super) course: Option<Course>,
    pub(super) follows: Option<String>,
    pub(super) gap: RangeInclusive<u32>,
}

pub(super) fn read<'a>(
    tables: &'a Tables,
    department: &Department,
    protocols: &Protocols,
    findings: &'a Findings,
) -> Vec<Request<'a>> {
    let mut sites: Vec<_> =
        department.machines.iter().filter_map(|machine| machine.site.as_deref()).collect();
    sites.sort_unstable();
    sites.dedup();
    let sites = Names::new("site", sites);

    let mut requests = Vec::new();
    let mut seen = HashMap::<String, Cell>::new();
    for source in tables.iter() {
        let reader = Reader { department, protocols, sites: &sites, dates: &source.dates };
        for record in source.records(findings) {
            let id = record.required("id", |cell| match seen.try_insert(values::id(cell)?, cell) {
                Ok(_) => cell.id(),
                Err(first) => Err(cell.refuse(
                    &format!("is also the id in {}", first.entry.get().row_name()),
                    "give each course one row, with an id that no other patient's course has",
                )),
            });
            let follows = record.optional("follows", values::id);
            let gap = record.optional("gap", values::gap);
            let (course, usual_gap) = reader.read(record, id.clone().unwrap_or_default()).unzip();
            let gap = gap.or(usual_gap).unwrap_or_else(|| department.gap.clone());
            requests.extend(id.map(|id| Request { id, record, course, follows, gap }));
        }
    }
    requests
}

struct Reader<'a> {
    department: &'a Department<'a>,
    protocols: &'a Protocols,
    sites: &'a Names,
    dates: &'a Dates,
}

impl Reader<'_> {
    /// The course, and its protocol's gap.
    fn read(&self, record: Record, id: String) -> Option<(Course, RangeInclusive<u32>)> {
        let Self { department, dates, .. } = self;
        let calendar = &department.calendar;
        let date = |key| record.optional(key, |cell| dates.date(cell));

        // Every cell is read before the first way out, so that all its faults are found.
        let patient = record.optional("patient", values::id).unwrap_or_default();
        let template = self.protocols.named_by(record);
        let priority = record.optional("priority", |cell| department.priority_names.find(cell));
        let fractions = match template {
            Some(template) if template.fractions.is_none() => record.required("fractions", values::fractions),
            _ => record.optional("fractions", values::fractions),
        };
        let first_minutes = record.optional("first_minutes", values::positive_minutes);
        let minutes = record.optional("minutes", values::minutes);
        let min_per_week = record.optional("min_per_week", values::per_week);
        let [requested, ready, due, latest_start] = ["requested", "ready", "due", "latest_start"].map(date);
        let preferred_site = record.optional("preferred_site", |cell| self.sites.find(cell));
        let preferred_window = record.optional("preferred_window", |cell| window(cell, calendar));
        let preferred_times = record.optional("preferred_times", values::times);
        let unavailable = self.unavailable(record);

        let template = template.filter(|_| record.is_sound())?;
        let fractions = fractions.or(template.fractions)?;
        let priority = priority.or(template.priority);
        if priority.is_none() {
            let cause = format!("neither this nor its protocol \"{}\" has a priority", template.protocol.id);
            record.fault("priority", cause, "give the protocol one");
        }
        let ready_key = if ready.is_some() { "ready" } else { "requested" };
        let prepared = || requested.map(|requested| self.prepared(requested, template.preparation_days));
        let ready = ready.or_else(prepared).unwrap_or(calendar.first_day);
        if days_between(calendar.first_day, ready) > MAX_DAYS_AHEAD {
            let remedy = "correct the year, here or in the calendar's first_day";
            record.fault(ready_key, "the course is ready more than five years after the first day", remedy);
        }
        let (first_minutes, minutes) = template.minutes_for(record, first_minutes, minutes, fractions)?;
        let course = Course {
            id,
            patient,
            protocol: template.position,
            priority: priority?,
            fractions,
            first_minutes,
            minutes,
            min_per_week: min_per_week.unwrap_or(template.protocol.min_per_week),
            requested,
            ready,
            due,
            latest_start,
            follows: None,
            preferred_site: preferred_site.map(|site| self.sites.ids()[site].clone()),
            preferred_window,
            preferred_times,
            unavailable,
        };
        Some((course, template.protocol.gap.clone()))
    }

    fn prepared(&self, requested: Date, days: u32) -> Date {
        match self.department.preparation_in {
            DayCount::Treatment => self.department.calendar.after(requested, days),
            DayCount::Calendar => requested.saturating_add(SignedDuration::from_hours(24 * i64::from(days))),
        }
    }

    fn unavailable(&self, record: Record) -> Vec<RangeInclusive<Date>> {
        // The comma of `Jan 4, 2027` does not make a list.
        match record.cell("unavailable").map(|cell| self.dates.days(cell)) {
            Some(Ok(days)) => vec![days],
            _ => record.list("unavailable", |cell| self.dates.days(cell)).unwrap_or_default(),
        }
    }
}

/// A window's number from 0, or its hours.
fn window(cell: Cell, calendar: &Calendar) -> Result<usize, InputError> {
    let by_hours =
        values::hours(cell).ok().and_then(|hours| calendar.windows.iter().position(|own| *own == hours));
    let window = by_hours.or_else(|| cell.natural().ok().filter(|&number| number < calendar.windows.len()));
    window.ok_or_else(|| {
        cell.invalid(format!(
            "write a window's number from 0 to {}, or its hours",
            calendar.windows.len() - 1
        ))
    })
}
