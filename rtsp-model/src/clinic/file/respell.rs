//! Makes the ids of courses and patients agree between tables.
//!
//! A spreadsheet saves `007` as `7`, and people type `c1` for `C1`.
//! Taken for two courses, the listed one would be booked a second time.

use hashbrown::{HashMap, HashSet};

use super::booked::Entry;
use super::courses::Request;
use crate::clinic::Appointment;
use crate::input::dates::looks_like_date;
use crate::input::names::{bare_number, fold};
use crate::input::{Findings, excerpt};

/// The ids of the courses and patients that have been met so far.
#[derive(Default)]
pub(super) struct KnownIds {
    pub(super) courses: Spellings,
    patients: Spellings,
}

impl KnownIds {
    pub(super) fn learn(&mut self, course: &str, patient: &str) {
        self.courses.learn(course);
        self.patients.learn(patient);
    }

    /// Undoes what a spreadsheet has done to a row's ids. Returns the course's as written, if it changes.
    pub(super) fn restore(&self, appointment: &mut Appointment) -> Option<String> {
        let Appointment { id, course, patient, follows, fraction, .. } = appointment;
        let written = self.courses.restore(course);
        self.courses.restore(follows);
        self.patients.restore(patient);
        // It takes the id `6680-1` for a date, and saves it as `Jan-80`.
        if let Some(fraction) = fraction
            && bare_number(course).is_some_and(|number| number.len() <= 4)
            && looks_like_date(id)
        {
            *id = format!("{course}-{fraction}");
        }
        written
    }
}

#[derive(Default)]
pub(super) struct Spellings {
    exact: HashSet<String>,
    /// By their [`plain`] form. `None` where several have the same.
    plain: HashMap<String, Option<String>>,
}

impl Spellings {
    fn learn(&mut self, id: &str) {
        if id.is_empty() || self.exact.contains(id) {
            return;
        }
        self.exact.insert(id.to_owned());
        self.plain.entry(plain(id)).and_modify(|only| *only = None).or_insert(Some(id.to_owned()));
    }

    /// This id, or else the only one that differs from it just in leading zeros or in case.
    pub(super) fn find(&self, id: &str) -> Option<&str> {
        self.exact.get(id).or_else(|| self.plain.get(&plain(id))?.as_ref()).map(String::as_str)
    }

    /// Changes `id` to its known spelling, and returns the one that it had if that is another.
    fn restore(&self, id: &mut String) -> Option<String> {
        let known = self.find(id).filter(|known| known != id)?;
        Some(std::mem::replace(id, known.to_owned()))
    }
}

fn plain(id: &str) -> String {
    bare_number(id).map_or_else(|| id.to_lowercase(), str::to_owned)
}

/// Spells each booked row's ids as the courses or an earlier table do.
pub(super) fn restore_ids(entries: &mut [Entry], requests: &[Request], findings: &Findings) -> KnownIds {
    let mut known = KnownIds::default();
    for request in requests {
        known.learn(&request.id, request.course.as_ref().map_or("", |course| &course.patient));
    }
    let mut example = None;
    for table in entries.chunk_by_mut(|a, b| a.source == b.source) {
        for Entry { appointment, .. } in table.iter_mut() {
            if let Some(written) = known.restore(appointment) {
                example.get_or_insert_with(|| (written, appointment.course.clone()));
            }
        }
        for Entry { appointment, .. } in table.iter().filter(|entry| !entry.is_cancelled) {
            known.learn(&appointment.course, &appointment.patient);
        }
    }
    if let Some((written, restored)) = example {
        findings.notice(format!(
            "course ids that differ only in leading zeros or in case are taken as one, such as \"{written}\" and \"{restored}\""
        ));
    }
    known
}

/// Some systems number courses by patient. Two patients' courses with one id must not pass for one.
pub(super) fn check_patients(entries: &[Entry], requests: &[Request], findings: &Findings) {
    let listed = requests.iter().filter_map(|request| request.course.as_ref());
    let listed = listed.filter(|course| !course.patient.is_empty());
    let mut owners: HashMap<_, _> =
        listed.map(|course| (course.id.as_str(), (course.patient.as_str(), true))).collect();
    let mut shared = None;
    for Entry { appointment: Appointment { course, patient, .. }, record, .. } in entries {
        if course.is_empty() || patient.is_empty() {
            continue;
        }
        let (owner, is_listed) = *owners.entry(course).or_insert((patient, false));
        if owner == patient || fold(owner) == fold(patient) {
            continue;
        }
        let [course, owner, patient] = [course, owner, patient].map(excerpt);
        if is_listed {
            let cause =
                format!("the course \"{course}\" is listed for the patient \"{owner}\", not \"{patient}\"");
            record.fault("patient", cause, "give each course an id that no other patient's course has");
        } else {
            shared.get_or_insert(format!(
                "booked courses that have one id are taken as one, though \"{course}\" is for both \"{owner}\" and \"{patient}\""
            ));
        }
    }
    shared.into_iter().for_each(|notice| findings.notice(notice));
}
