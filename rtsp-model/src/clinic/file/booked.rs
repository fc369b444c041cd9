//! The table of booked appointments.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

use super::department::Department;
use super::protocols::Protocols;
use super::record::Record;
use super::tables::{Field, Schema, Source, Tables};
use super::values;
use crate::InputError;
use crate::clinic::{Appointment, Standing, limits};
use crate::dates::SECONDS_PER_DAY;
use crate::input::dates::{self, Dates, Moment};
use crate::input::names::{self, Names};
use crate::input::{Cell, Findings, excerpt};

pub(super) const SCHEMA: Schema = Schema {
    name: "booked",
    fields: &[
        Field::new("course").or(&["course id"]),
        Field::new("machine").or(&["machine id", "linac"]).required().such_as("\"its linac\""),
        Field::new("date").dated(),
        Field::new("start").or(&["start time"]).required().dated(),
        Field::new("end").or(&["end time"]).dated(),
        Field::new("minutes").or(&["duration"]).quantity("12"),
        Field::new("patient").or(&["patient id"]),
        Field::new("fraction").or(&["fraction number"]),
        Field::new("fractions").or(&["number of fractions"]),
        Field::new("protocol").or(&["protocol id"]),
        Field::new("follows"),
        Field::new("appointment").or(&["appointment id"]),
        Field::new("revision"),
        Field::new("status").such_as("\"booked\""),
        // A schedule has these for scripts. They follow from the date and the time.
        Field::new("day"),
        Field::new("window"),
    ],
    rows: limits::APPOINTMENTS,
    settings: &["ignore_machines"],
    blanks: &["-", "–", "NA", "N/A", "n/a"],
    sheets: &["booked", "schedule", "appointments"],
    signature: &["course", "fraction", "day", "machine", "window"],
};

/// Beyond any course, with room for numbering that runs on through several.
const MAX_FRACTION_NUMBER: u32 = 999;
const MAX_REVISION: u32 = 1_000_000;

/// An appointment as its row gives it. Its id may be empty.
pub(super) struct Entry<'a> {
    pub(super) appointment: Appointment,
    pub(super) is_cancelled: bool,
    /// The position of its table among the sources.
    pub(super) source: usize,
    pub(super) record: Record<'a>,
}

pub(super) fn read<'a>(
    tables: &'a Tables,
    department: &Department,
    protocols: &Protocols,
    findings: &'a Findings,
) -> Vec<Entry<'a>> {
    let ignored = tables.settings.texts("ignore_machines", values::id).unwrap_or_default();
    let ignored = Names::new("machine", ignored.iter().map(String::as_str));
    let machines = &department.machine_names;
    let machine = |cell: Cell| {
        let position = machines.find(cell).map_err(|error| {
            error.or(&format!("under [booked], write ignore_machines = [\"{}\"]", excerpt(cell.as_str())))
        })?;
        Ok(machines.ids()[position].clone())
    };

    let mut entries = Vec::with_capacity(tables.iter().map(Source::len).sum());
    let mut ignored_rows = BTreeMap::<&str, usize>::new();
    let (mut unreadable, mut first_unreadable) = (Vec::new(), None);
    for (position, source) in
        tables.iter().enumerate().filter(|(_, source)| has_enough_columns(source, findings))
    {
        for record in source.records(findings) {
            let on_ignored = record.cell("machine").filter(|_| !ignored.ids().is_empty());
            if let Some(machine) = on_ignored.and_then(|cell| ignored.position(&cell.id().ok()?)) {
                *ignored_rows.entry(&ignored.ids()[machine]).or_default() += 1;
                continue;
            }
            let is_cancelled = record.optional("status", status) == Some(None);
            // Systems strip a cancelled appointment of its linac or its time. It holds none anyway.
            let apart = Findings::default();
            let reader = if is_cancelled { record.reporting_to(&apart) } else { record };
            match read_appointment(reader, &source.dates, machine) {
                Some(mut appointment) => {
                    appointment.protocol = protocols.names.respell(appointment.protocol);
                    entries.push(Entry { appointment, is_cancelled, source: position, record });
                }
                None => {
                    if let Err(error) = apart.finish() {
                        unreadable.push(record);
                        first_unreadable.get_or_insert(error);
                    }
                }
            }
        }
    }

    if !ignored_rows.is_empty() {
        let counts: Vec<_> =
            ignored_rows.iter().map(|(machine, rows)| format!("{rows} on {machine}")).collect();
        findings
            .notice(format!("booked rows on ignored machines are left out: {}", names::list(&counts, "and")));
    }
    if let Some(error) = first_unreadable {
        let first = &error.faults()[0];
        findings.notice(format!(
            "cancelled rows that cannot be read are left out: {} (the first fault: {first})",
            unreadable.len()
        ));
        refuse_if_taken_for_given(&unreadable, &entries);
    }
    entries
}

/// Fractions before a course's lowest number count as given, so a cancelled row with such a number cannot be left out.
fn refuse_if_taken_for_given(cancelled: &[Record], entries: &[Entry]) {
    let mut lowest = HashMap::new();
    for Entry { appointment: row, .. } in entries {
        let number = row.fraction.unwrap_or(1);
        lowest.entry(&*row.course).and_modify(|lowest| *lowest = number.min(*lowest)).or_insert(number);
    }
    for record in cancelled {
        let course = record.cell("course").and_then(|cell| values::id(cell).ok()).unwrap_or_default();
        let Some(&lowest) = lowest.get(&*course).filter(|_| !course.is_empty()) else { continue };
        record.optional("fraction", |cell| match cell.natural() {
            Ok(number) if (1..lowest as usize).contains(&number) => Err(cell.refuse(
                "is cancelled, and would count as given if its row were left out",
                "fill in the linac and the time that it had",
            )),
            _ => Ok(()),
        });
    }
}

/// Whether a file can say how long its appointments are, and whose.
pub(super) fn has_enough_columns(source: &Source, findings: &Findings) -> bool {
    let Some(file) = source.file() else { return true };
    let earlier_errors = findings.errors();
    if !file.has("end") && !file.has("minutes") {
        findings.fault(file.missing_column("end"));
    }
    // If the course's column went unnoticed, its fractions would pass for checks and be booked again.
    if !file.has("course") && (file.has_unused_columns() || file.has("patient") || file.has("fraction")) {
        findings.fault(file.missing_column("course"));
    }
    findings.errors() == earlier_errors
}

/// `None` for an appointment that does not take place.
pub(super) fn status(cell: Cell) -> Result<Option<Standing>, InputError> {
    const BOOKED: &[&str] = &[
        "booked",
        "scheduled",
        "planned",
        "confirmed",
        "open",
        "arrived",
        "checked in",
        "in progress",
        "treated",
        "completed",
        "done",
        "fulfilled",
    ];
    cell.one_of(&[
        (Some(Standing::Booked), BOOKED),
        (Some(Standing::New), &["new"]),
        (Some(Standing::Moved), &["moved"]),
        (None, &["cancelled", "canceled", "deleted", "entered in error"]),
        (None, &["no-show", "missed", "did not attend", "dna"]),
    ])
}

/// Everything but the status. `machine` gives the id for a cell.
pub(super) fn read_appointment(
    record: Record,
    dates: &Dates,
    machine: impl Fn(Cell) -> Result<String, InputError>,
) -> Option<Appointment> {
    let id = |key| record.optional(key, values::id).unwrap_or_default();
    let count = |key, least| record.optional(key, |cell| cell.within(least..=MAX_FRACTION_NUMBER));
    let course = id("course");
    let machine = record.required("machine", machine);
    let times = read_times(record, dates, !course.is_empty());
    // A row that is no treatment may have zeros here.
    let least = u32::from(!course.is_empty());
    let [fraction, fractions] =
        ["fraction", "fractions"].map(|key| count(key, least).filter(|&number| number > 0));
    let revision = record.optional("revision", |cell| cell.within(0..=MAX_REVISION)).unwrap_or(0);
    let appointment = record.optional("appointment", values::appointment_id).unwrap_or_default();
    let [patient, protocol, follows] = ["patient", "protocol", "follows"].map(id);

    let (start, end) = times?;
    Some(Appointment {
        id: appointment,
        revision,
        follows: if follows == course { String::new() } else { follows },
        course,
        patient,
        protocol,
        fraction,
        fractions,
        machine: machine?,
        start,
        end,
        standing: Standing::Booked,
    })
}

/// The start and the end, widened to whole minutes.
fn read_times(record: Record, dates: &Dates, is_treatment: bool) -> Option<(DateTime, DateTime)> {
    let start = record.required("start", |cell| match dates.moment(cell)? {
        Moment { date, seconds: Some(seconds) } => Ok((date, seconds / 60 * 60)),
        _ => Err(cell.refuse("has no time of day", "write it as in 2027-01-04 08:00")),
    });
    let date =
        match start {
            Some((Some(date), _)) => {
                record.optional("date", |cell| match dates.date(cell) {
                    Ok(other) if other != date => Err(cell
                        .refuse(&format!("is not the day of the start, {date}"), "correct one of the two")),
                    _ => Ok(()),
                });
                Some(date)
            }
            Some((None, _)) => record.required("date", |cell| dates.date(cell)),
            None => record.optional("date", |cell| dates.date(cell)),
        };
    let start = date.zip(start).map(|(date, (_, seconds))| dates::at(date, seconds));

    let end = if record.cell("end").is_none() && record.cell("minutes").is_some() {
        let minutes = record.optional("minutes", values::positive_minutes)?;
        start?.saturating_add(SignedDuration::from_mins(minutes.into()))
    } else {
        let end = record.required("end", |cell| dates.moment(cell))?;
        end_after(start?.date(), end)
    };
    let (start, longest) = (start?, SignedDuration::from_hours(if is_treatment { 24 } else { 24 * 366 }));
    if end <= start || start.duration_until(end) > longest {
        let fault = if end <= start { "does not end after it starts" } else { "lasts too long" };
        let format = |moment: DateTime| moment.strftime("%Y-%m-%d %H:%M");
        let cause = format!("the appointment from {} to {} {fault}", format(start), format(end));
        record.fault("end", cause, "correct its start or its end");
        return None;
    }
    Some((start, end))
}

/// The end of an appointment that starts on `day`. A bare `00:00` is the midnight at which that day ends.
fn end_after(day: Date, Moment { date, seconds }: Moment) -> DateTime {
    let seconds = seconds.unwrap_or(0).next_multiple_of(60);
    match date {
        Some(date) => dates::at(date, seconds),
        None => dates::at(day, if seconds == 0 { SECONDS_PER_DAY } else { seconds }),
    }
}
