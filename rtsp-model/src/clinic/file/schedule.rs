//! A schedule as a table. What is written here reads back as a schedule, and as booked appointments.

use std::fmt::{self, Write};
use std::path::Path;

use hashbrown::HashMap;
use jiff::civil::{Date, DateTime};

use super::booked;
use super::respell::KnownIds;
use super::tables::{self, Source};
use crate::InputError;
use crate::clinic::calendar::{Calendar, MINUTES_PER_DAY, minute_of};
use crate::clinic::{Appointment, Clinic, Schedule, Standing, issue};
use crate::input::dates::{DateOrder, Dates, Evidence};
use crate::input::names::Names;
use crate::input::table::csv_cell;
use crate::input::{Cell, Findings};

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
    /// Reads a CSV or XLSX file, exactly as it stands: only a check says whether its rows make sense.
    ///
    /// It needs the columns `course`, `machine`, `date`, `start` and `end`. The columns `day` and `window`
    /// follow from those, and are not read. A row without an id gets that of the appointment which it repeats or moves.
    pub fn read(clinic: &Clinic, path: impl AsRef<Path>) -> Result<Self, InputError> {
        let findings = Findings::default();
        let dates = Dates {
            order: clinic.date_order,
            present: Some(clinic.calendar.first_day.year()),
            timezone: clinic.timezone.clone(),
            ..Dates::default()
        };
        let source = tables::open_alone(path.as_ref(), &booked::SCHEMA, &dates, &findings);
        let mut appointments = Vec::new();
        if let Some(mut source) = source.filter(|source| booked::has_enough_columns(source, &findings)) {
            settle_date_order(&mut source, &clinic.calendar);
            appointments = read_rows(&source, clinic, &findings);
        }
        findings.finish()?;
        let mut appointments = by_course(appointments);
        issue::identify(clinic, &mut appointments);
        Ok(Self::new(appointments))
    }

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
    let end = appointment.start.start_of_day().duration_until(appointment.end).as_mins();
    [
        text(&appointment.course),
        count(appointment.fraction),
        Value::Number(calendar.day_of(date)),
        text(&appointment.machine),
        Value::Number(calendar.window_at(start) as i64),
        text(&appointment.patient),
        Value::Date(date),
        Value::Time(start),
        if end <= MINUTES_PER_DAY.into() { Value::Time(end as u32) } else { Value::Moment(appointment.end) },
        text(&appointment.id),
        text(&appointment.protocol),
        count(appointment.fractions),
        text(&appointment.follows),
        Value::Text(appointment.standing.name()),
        Value::Number(appointment.revision.into()),
    ]
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Empty => Ok(()),
            Self::Text(text) => f.write_str(&csv_cell(text)),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
            Self::Time(minute) => write!(f, "{:02}:{:02}", minute / 60, minute % 60),
            Self::Moment(moment) => moment.strftime("%Y-%m-%d %H:%M").fmt(f),
        }
    }
}

fn read_rows(source: &Source, clinic: &Clinic, findings: &Findings) -> Vec<Appointment> {
    let machines = Names::new("machine", clinic.machines.iter().map(|machine| machine.id.as_str()));
    let protocols = Names::new("protocol", clinic.protocols.iter().map(|protocol| protocol.id.as_str()));
    let mut known = KnownIds::default();
    let listed = clinic.courses.iter().map(|course| (&course.id, &course.patient));
    for (course, patient) in
        listed.chain(clinic.booked.iter().map(|booked| (&booked.course, &booked.patient)))
    {
        known.learn(course, patient);
    }
    let standing = |cell: Cell| {
        booked::status(cell)?.ok_or_else(|| cell.refuse("has no place in a schedule", "delete the row"))
    };
    let appointments = source.records(findings).filter_map(|record| {
        let standing = record.optional("status", standing).unwrap_or(Standing::New);
        let mut appointment =
            booked::read_appointment(record, &source.dates, |cell| Ok(machines.respell(cell.id()?)))?;
        known.restore(&mut appointment);
        Some(Appointment { standing, protocol: protocols.respell(appointment.protocol), ..appointment })
    });
    appointments.collect()
}

/// Course by course, in the order in which the courses first appear, and then in order of time.
fn by_course(mut appointments: Vec<Appointment>) -> Vec<Appointment> {
    let mut ranks = HashMap::<String, usize>::new();
    for (position, appointment) in appointments.iter().enumerate() {
        ranks.entry_ref(appointment.course.as_str()).or_insert(position);
    }
    appointments.sort_by_cached_key(|appointment| (ranks[&appointment.course], appointment.start));
    appointments
}

/// Recovers the order of dates that a spreadsheet has rewritten in one of our own files.
///
/// Whichever the first day was then, the `day` column keeps step with the dates in only one reading.
pub(super) fn settle_date_order(source: &mut Source, calendar: &Calendar) {
    if source.evidence != Evidence::Lacking || !source.file().is_some_and(|file| file.is_own()) {
        return;
    }
    let keeps_step = |order: &DateOrder| {
        let (dates, unheard) = (Dates { order: Some(*order), ..source.dates.clone() }, Findings::default());
        let mut shifts = source.records(&unheard).filter_map(|record| {
            let date = record.optional("date", |cell| dates.date(cell))?;
            Some(calendar.day_of(date) - record.optional("day", |cell| cell.integer())?)
        });
        shifts.next().is_some_and(|first| shifts.all(|shift| shift == first))
    };
    let orders: Vec<_> =
        [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().filter(keeps_step).collect();
    if let [only] = orders[..] {
        source.dates.order = Some(only);
    }
}
