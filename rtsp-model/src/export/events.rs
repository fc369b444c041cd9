//! Appointments as the world outside needs them: at real instants, under ids that are unique and lasting.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use jiff::ZonedDateTime;
use jiff::tz::{AmbiguousOffset, TimeZone};
use uuid::{Uuid, uuid};

use crate::InputError;
use crate::clinic::{Appointment, Clinic, Schedule};
use crate::input::{excerpt, names};

/// Every id that was ever exported derives from this, so it must never change.
const ROOT: Uuid = uuid!("6f1c7a52-3be4-4d09-9c57-e2a80d41b6f3");

/// A clinic whose clock times can be turned into instants.
#[derive(Clone, Debug)]
pub struct Exporter<'a> {
    clinic: &'a Clinic,
    zone: &'a TimeZone,
    includes_booked: bool,
}

impl<'a> Exporter<'a> {
    /// Fails if the clinic has no time zone.
    pub fn new(clinic: &'a Clinic) -> Result<Self, InputError> {
        let remedy = "add one above the first table, such as timezone = \"Europe/Brussels\"";
        let missing =
            || InputError::new("calendars and FHIR need the clinic's time zone", remedy).at("timezone");
        Ok(Self { clinic, zone: clinic.timezone.as_ref().ok_or_else(missing)?, includes_booked: false })
    }

    /// Whether the department's events include the booked ones that have not changed. By default they do not.
    #[must_use]
    pub fn including_booked(self, includes_booked: bool) -> Self {
        Self { includes_booked, ..self }
    }

    /// The events of the whole department.
    pub fn events(&self, schedule: &Schedule) -> Events {
        let revisions: HashMap<_, _> =
            self.clinic.booked.iter().map(|old| (&*old.id, old.revision)).collect();
        let event = |row: Appointment| {
            let is_news = revisions.get(&*row.id) != Some(&row.revision);
            Event::new(row, is_news, self.zone)
        };
        let mut all =
            Vec::from_iter(schedule.with_booked(self.clinic).appointments.into_iter().filter_map(event));
        all.sort_by_key(|event| event.start.timestamp());
        Events {
            clinic: self.clinic.name().to_owned(),
            machines: self.clinic.machines.iter().map(|machine| machine.id.clone()).collect(),
            all,
            includes_booked: self.includes_booked,
            owner: Owner::Department,
        }
    }
}

/// The appointments of a department, a patient or a linac. Each occurs once, where it now stands.
#[derive(Clone, Debug)]
pub struct Events {
    pub(super) clinic: String,
    machines: Vec<String>,
    all: Vec<Event>,
    includes_booked: bool,
    pub(super) owner: Owner,
}

/// Whose appointments these are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Department,
    Linac(String),
    Patient(String),
    /// The unknown patient of this course.
    Course(String),
}

#[derive(Clone, Debug)]
pub(super) struct Event {
    pub(super) appointment: Appointment,
    pub(super) start: ZonedDateTime,
    pub(super) end: ZonedDateTime,
    /// Whether it is new, moved or renumbered.
    is_news: bool,
}

impl Event {
    /// A start that the clocks show twice is the first, and one that they skip is put off by the length of
    /// the skip, as in RFC 5545. An appointment that starts or ends at such a time keeps its length. Any other
    /// ends when it says, even if the clocks change during it.
    fn new(appointment: Appointment, is_news: bool, zone: &TimeZone) -> Option<Self> {
        let Appointment { start: from, end: until, .. } = appointment;
        // Appointments lie far from the years in which these can fail.
        let start = zone.to_zoned_datetime(from).ok()?;
        let end = if [from, until].into_iter().any(|time| zone.to_ambiguous_timestamp(time).is_ambiguous()) {
            start.checked_add(from.duration_until(until)).ok()?
        } else {
            zone.to_zoned_datetime(until).ok()?
        };
        Some(Self { appointment, start, end, is_news })
    }

    /// Whom it treats. A machine check treats nobody.
    pub(super) fn patient(&self) -> Option<Owner> {
        match &self.appointment {
            Appointment { course, .. } if course.is_empty() => None,
            Appointment { course, patient, .. } if patient.is_empty() => Some(Owner::Course(course.clone())),
            Appointment { patient, .. } => Some(Owner::Patient(patient.clone())),
        }
    }

    /// `fraction 3 of 15`, as far as that is known.
    pub(super) fn fraction(&self) -> Option<String> {
        let fraction = self.appointment.fraction?;
        Some(match self.appointment.fractions {
            Some(fractions) => format!("fraction {fraction} of {fractions}"),
            None => format!("fraction {fraction}"),
        })
    }
}

impl Events {
    /// All the appointments of one patient, booked ones included.
    pub fn of_patient(&self, id: &str) -> Result<Self, InputError> {
        let owner = Owner::Patient(id.to_owned());
        let own = Vec::from_iter(self.all.iter().filter(|event| event.patient().as_ref() == Some(&owner)));
        if own.is_empty() {
            let cause = format!("patient `{}` has no appointment", excerpt(id));
            return Err(InputError::new(cause, "give the id exactly as the column `patient` has it"));
        }
        Ok(self.part(owner, own))
    }

    /// All the appointments on one linac, booked ones and machine checks included.
    pub fn of_machine(&self, id: &str) -> Result<Self, InputError> {
        if !self.machines.iter().any(|machine| machine == id) {
            let remedy = format!("choose {}", names::list(&self.machines, "or"));
            return Err(InputError::new(format!("there is no machine `{}`", excerpt(id)), remedy));
        }
        let own = self.all.iter().filter(|event| event.appointment.machine == id);
        Ok(self.part(Owner::Linac(id.to_owned()), own.collect()))
    }

    /// The events of each linac and of each patient, under names that are safe and distinct as file names.
    pub fn split(&self) -> impl Iterator<Item = (String, Self)> {
        // A linac that has lost all its appointments still needs its calendar replaced.
        let mut parts =
            BTreeMap::from_iter(self.machines.iter().map(|id| (Owner::Linac(id.clone()), Vec::new())));
        for event in &self.all {
            for owner in event.patient().into_iter().chain([Owner::Linac(event.appointment.machine.clone())])
            {
                parts.entry(owner).or_default().push(event);
            }
        }
        parts.into_iter().map(|(owner, own)| (owner.file_stem(), self.part(owner, own)))
    }

    /// A sentence for each appointment that starts at a time which the clocks skip or show twice, and one if
    /// the ids may not be unique.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let nameless =
            "the clinic has no name, so its ids are those of any other without one; add name = \"...\"";
        self.clinic.is_empty().then(|| nameless.to_owned()).into_iter().chain(self.iter().filter_map(
            |Event { appointment, start, .. }| {
                let fate = match start.time_zone().to_ambiguous_timestamp(appointment.start).offset() {
                    AmbiguousOffset::Unambiguous { .. } => return None,
                    AmbiguousOffset::Gap { .. } => "skip",
                    AmbiguousOffset::Fold { .. } => "show twice",
                };
                let (written, taken) = (appointment.start.strftime("%F %R"), start.strftime("%R%:z"));
                Some(format!(
                    "appointment {} starts at {written}, which the clocks {fate}; it is exported as {taken}",
                    appointment.id
                ))
            },
        ))
    }

    /// In order of time.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Event> {
        self.all.iter().filter(|event| self.includes_booked || event.is_news)
    }

    /// What this clinic's ids of one kind, such as `patient`, are unique within.
    pub(super) fn namespace(&self, kind: &str) -> Uuid {
        Uuid::new_v5(&Uuid::new_v5(&ROOT, self.clinic.as_bytes()), kind.as_bytes())
    }

    /// In order of time, each with its lasting id.
    pub(super) fn identified(&self) -> impl Iterator<Item = (Uuid, &Event)> {
        let namespace = self.namespace("appointment");
        self.iter().map(move |event| (Uuid::new_v5(&namespace, event.appointment.id.as_bytes()), event))
    }

    fn part(&self, owner: Owner, events: Vec<&Event>) -> Self {
        let (clinic, machines) = (self.clinic.clone(), self.machines.clone());
        Self { clinic, machines, all: events.into_iter().cloned().collect(), includes_booked: true, owner }
    }
}

impl Owner {
    /// A name that depends on this owner alone, so that it is the same in every export.
    ///
    /// An id is used as it is only if no file system can confuse it with another, even by ignoring case.
    /// Any other gets an underscore and a digest.
    fn file_stem(&self) -> String {
        const LONGEST: usize = 40;
        let (kind, id) = match self {
            Self::Department => return "department".to_owned(),
            Self::Linac(id) => ("linac", id),
            Self::Patient(id) => ("patient", id),
            Self::Course(id) => ("course", id),
        };
        let safe: String =
            id.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).take(LONGEST).collect();
        if safe.to_ascii_uppercase() == *id {
            return format!("{kind}-{id}");
        }
        format!("{kind}-{safe}_{:016x}", Uuid::new_v5(&ROOT, id.as_bytes()).as_u64_pair().1)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn file_names_are_safe_and_differ_even_where_case_does_not_count() {
        let long = "X".repeat(300);
        let ids = ["P-1", "p-1", "P 1", "P/1", "P_1", "../P1", "É", "È", "CON", &long, &long[1..]];
        let stems = ids.map(|id| Owner::Patient(id.to_owned()).file_stem());
        assert_eq!(stems[0], "patient-P-1");
        for stem in &stems {
            assert!(stem.len() < 80 && stem.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)));
        }
        assert_eq!(BTreeSet::from_iter(stems.iter().map(|stem| stem.to_lowercase())).len(), ids.len());
    }

    fn clinic(zone: &str, rows: &str) -> Clinic {
        let settings = "calendar = { first_day = 2027-01-04, windows = ['8-12'] }\nmachines = [{ id = 'M' }]";
        Clinic::from_toml(&format!("timezone = '{zone}'\n{settings}\nbooked = [{rows}]")).unwrap()
    }

    fn events(clinic: &Clinic, schedule: &Schedule) -> Events {
        Exporter::new(clinic).unwrap().including_booked(true).events(schedule)
    }

    #[test]
    fn work_that_outlasts_a_change_of_the_clocks_ends_when_it_says() {
        let weekend = "{ machine = 'M', start = 2027-03-26T17:00:00, end = 2027-03-29T08:00:00 }";
        let calendar = events(&clinic("Europe/Brussels", weekend), &Schedule::default()).to_icalendar();
        assert!(calendar.contains("DTSTART:20270326T160000Z\r\nDTEND:20270329T060000Z"), "{calendar}");
    }

    #[test]
    fn an_offset_with_seconds_does_not_shift_an_instant() {
        let row = "{ course = 'C', machine = 'M', start = 1970-06-01T08:00:00, minutes = 10 }";
        let bundle = events(&clinic("Africa/Monrovia", row), &Schedule::default()).to_fhir();
        assert!(bundle.contains("\"1970-06-01T08:44:30Z\""), "{bundle}");
    }
}
