//! A clinic as it stands on one evening.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use jiff::civil::Date;

use super::requests::Request;
use crate::SolveError;
use crate::clinic::data::Course;
use crate::clinic::{Appointment, Clinic, LeftOut, Standing};
use crate::simulation::day_loop::{Day, Department};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Answer {
    /// At least one, in order of time.
    Appointments(Vec<Appointment>),
    /// No schedule can hold the course.
    Impossible(LeftOut),
}

pub(super) struct Ledger {
    /// It has tonight's first day, no courses, and only the appointments to come, which keeps it quick to solve.
    pub(super) clinic: Clinic,
    /// By course: the appointments that are over.
    past: HashMap<String, Vec<Appointment>>,
}

impl Answer {
    pub(super) fn appointments(&self) -> &[Appointment] {
        match self {
            Self::Appointments(appointments) => appointments,
            Self::Impossible(_) => &[],
        }
    }

    /// Its appointments as later evenings see them.
    pub(super) fn booked(&self) -> impl Iterator<Item = Appointment> {
        self.appointments().iter().map(|new| Appointment { standing: Standing::Booked, ..new.clone() })
    }
}

impl Ledger {
    pub(super) fn new(clinic: &Clinic) -> Self {
        let clinic = Clinic { courses: Vec::new(), ..clinic.clone() }.allowing_partial(true);
        let mut ledger = Self { clinic, past: HashMap::new() };
        ledger.move_on(0);
        ledger
    }

    /// The first day that can be booked.
    pub(super) fn first_day(&self) -> Date {
        self.clinic.calendar.first_day
    }

    /// Tonight's clinic with these courses to book, and the past appointments that bear on them.
    pub(super) fn with_courses(&self, courses: Vec<Course>) -> Clinic {
        let heads = courses.iter().filter_map(|course| Some(&course.follows.as_ref()?.course));
        let concerned: BTreeSet<&String> = courses.iter().map(|course| &course.id).chain(heads).collect();
        let mut clinic = self.clinic.clone();
        clinic.booked.extend(concerned.into_iter().filter_map(|id| self.past.get(id)).flatten().cloned());
        Clinic { courses, ..clinic }
    }

    fn move_on(&mut self, days: usize) {
        let calendar = &mut self.clinic.calendar;
        let first_day = calendar.days_from(calendar.first_day).nth(days).unwrap_or(calendar.first_day);
        calendar.first_day = first_day;
        for over in self.clinic.booked.extract_if(.., |booked| booked.end.date() < first_day) {
            self.past.entry(over.course.clone()).or_default().push(over);
        }
    }
}

impl Department for Ledger {
    type Request = Request;
    type Booking = Answer;

    fn admitted(request: &Request) -> Day {
        request.admitted
    }

    fn close(&mut self, _: Day, bookings: &[(&Request, &Answer)]) -> Result<(), SolveError> {
        self.clinic.booked.extend(bookings.iter().flat_map(|(_, answer)| answer.booked()));
        self.move_on(1);
        Ok(())
    }
}
