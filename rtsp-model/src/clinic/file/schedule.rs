//! Reads a schedule back, also after a spreadsheet has saved it.

use std::path::Path;

use hashbrown::HashMap;

use super::respell::KnownIds;
use super::tables::{self, Source};
use super::{booked, size, values};
use crate::InputError;
use crate::clinic::calendar::Calendar;
use crate::clinic::{Appointment, Clinic, Schedule, Standing, issue};
use crate::input::dates::{DateOrder, Dates, Evidence};
use crate::input::names::Names;
use crate::input::{Cell, Findings};

impl Schedule {
    /// Reads a CSV or XLSX file, exactly as it stands: only a check says whether its rows make sense.
    ///
    /// It needs the columns `course`, `machine`, `date`, `start` and `end`. The columns `day` and `window`
    /// follow from those, and are not read. A row without an id gets that of the appointment which it repeats or moves,
    /// and one that moves another is a later revision of it.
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
        size::check_appointments(&appointments).map_err(|error| error.in_file(path.as_ref()))?;
        let mut appointments = by_course(appointments);
        issue::identify(clinic, &mut appointments);
        issue::revise(clinic, &mut appointments);
        Ok(Self::new(appointments))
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
            booked::read_appointment(record, &source.dates, |cell| Ok(machines.respell(values::id(cell)?)))?;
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
