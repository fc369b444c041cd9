//! A schedule as it is written. The table reads back as a schedule, and as booked appointments.

use std::fmt::{self, Write};

use jiff::civil::{Date, DateTime};
use serde::{Serialize, Serializer};

use super::calendar::{Calendar, MINUTES_PER_DAY, minute_of};
use super::{Appointment, Clinic, Schedule};
use crate::dates::name_minute;
use crate::input::table::csv_cell;

/// Later versions may add columns, but only at the end.
pub(crate) const COLUMNS: [&str; 15] = [
    "course",
    "fraction",
    "day",
    "machine",
    "window",
    "patient",
    "date",
    "start",
    "end",
    "appointment",
    "protocol",
    "fractions",
    "follows",
    "status",
    "revision",
];

/// One cell of a schedule. It displays as its CSV form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value<'a> {
    Empty,
    /// Not empty.
    Text(&'a str),
    Number(i64),
    Date(Date),
    /// Minutes from midnight, up to 24:00.
    Time(u32),
    /// The end of something that lasts beyond its first day.
    Moment(DateTime),
}

impl Schedule {
    /// The CSV form: a header, and one row per appointment.
    pub fn to_csv(&self, clinic: &Clinic) -> String {
        let mut csv = COLUMNS.join(",");
        for row in self.rows(clinic) {
            for (column, value) in row.iter().enumerate() {
                csv.push(if column == 0 { '\n' } else { ',' });
                write!(csv, "{value}").expect("a string takes any text");
            }
        }
        csv + "\n"
    }

    /// The cells of each appointment, in the order of [`COLUMNS`].
    pub(crate) fn rows<'a>(&'a self, clinic: &'a Clinic) -> impl Iterator<Item = [Value<'a>; COLUMNS.len()]> {
        self.appointments.iter().map(|appointment| row(appointment, &clinic.calendar))
    }
}

fn row<'a>(appointment: &'a Appointment, calendar: &Calendar) -> [Value<'a>; COLUMNS.len()] {
    let text = |text: &'a str| if text.is_empty() { Value::Empty } else { Value::Text(text) };
    let count = |count: Option<u32>| count.map_or(Value::Empty, |count| Value::Number(count.into()));
    let (date, start) = (appointment.start.date(), minute_of(appointment.start.time()));
    [
        text(&appointment.course),
        count(appointment.fraction),
        Value::Number(calendar.day_of(date)),
        text(&appointment.machine),
        Value::Number(calendar.window_at(start) as i64),
        text(&appointment.patient),
        Value::Date(date),
        Value::Time(start),
        end(appointment),
        text(&appointment.id),
        text(&appointment.protocol),
        count(appointment.fractions),
        text(&appointment.follows),
        Value::Text(appointment.standing.name()),
        Value::Number(appointment.revision.into()),
    ]
}

fn end(Appointment { start, end, .. }: &Appointment) -> Value<'static> {
    match start.start_of_day().duration_until(*end).as_mins() as u32 {
        minute @ ..=MINUTES_PER_DAY => Value::Time(minute),
        _ => Value::Moment(*end),
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Empty => Ok(()),
            Self::Text(text) => f.write_str(&csv_cell(text)),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::Time(minute) => f.write_str(&name_minute(minute)),
            Self::Moment(moment) => moment.strftime("%Y-%m-%d %H:%M").fmt(f),
        }
    }
}

/// A row in JSON.
#[derive(Serialize)]
struct Row<'a> {
    course: &'a str,
    fraction: Option<u32>,
    day: Option<i64>,
    machine: &'a str,
    window: Option<usize>,
    patient: &'a str,
    date: String,
    start: String,
    end: String,
    appointment: &'a str,
    protocol: &'a str,
    fractions: Option<u32>,
    follows: &'a str,
    status: &'static str,
    revision: u32,
}

impl Serialize for Schedule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let calendar = self.notes.as_ref().map(|notes| &notes.calendar);
        serializer.collect_seq(self.appointments.iter().map(|row| Row {
            course: &row.course,
            fraction: row.fraction,
            day: calendar.map(|calendar| calendar.day_of(row.start.date())),
            machine: &row.machine,
            window: calendar.map(|calendar| calendar.window_at(minute_of(row.start.time()))),
            patient: &row.patient,
            date: row.start.date().to_string(),
            start: row.start.strftime("%H:%M").to_string(),
            end: end(row).to_string(),
            appointment: &row.id,
            protocol: &row.protocol,
            fractions: row.fractions,
            follows: &row.follows,
            status: row.standing.name(),
            revision: row.revision,
        }))
    }
}
