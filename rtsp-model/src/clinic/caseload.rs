//! What there is to book: new courses, the rest of partly booked ones, and those to plan again.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use jiff::ToSpan;
use jiff::civil::Date;

use super::data::{Course, Doctor, Protocol};
use super::hours::{Occupancy, hours_on, most_closed_weekdays, overlap};
use super::{Appointment, Clinic, stand_ins};

/// One course, or the part of it that is open.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub(super) course: Course,
    pub(super) protocol: Protocol,
    /// The length of each fraction to book, those that may keep their promise among them.
    pub(super) minutes: Vec<u32>,
    /// The number of its earliest fraction that is on record.
    pub(super) first_number: u32,
    /// The appointments that stay whatever happens, in order.
    pub(super) settled: Vec<&'a Appointment>,
    /// Those that stay if they can, in order.
    pub(super) promises: Vec<&'a Appointment>,
    /// Those that will not take place, and whose ids pass to the fractions that make up for them.
    pub(super) missed: Vec<&'a Appointment>,
    pub(super) is_placeholder: bool,
}

pub(super) struct Caseload<'a> {
    pub(super) clinic: &'a Clinic,
    /// Placeholders come last.
    pub(super) cases: Vec<Case<'a>>,
    pub(super) occupancy: Occupancy<'a>,
    /// By course, in order.
    pub(super) booked: BTreeMap<&'a str, Vec<&'a Appointment>>,
    pub(super) booked_by_id: HashMap<&'a str, &'a Appointment>,
    /// The listed courses that have nothing left to book.
    pub(super) complete: HashSet<&'a str>,
    pub(super) most_closed_weekdays: usize,
}

impl<'a> Caseload<'a> {
    pub(super) fn new(clinic: &'a Clinic, replans: bool) -> Self {
        let mut caseload = Self {
            clinic,
            cases: Vec::new(),
            occupancy: Occupancy::default(),
            complete: HashSet::new(),
            most_closed_weekdays: most_closed_weekdays(clinic),
            booked: by_course(&clinic.booked),
            booked_by_id: clinic.booked.iter().map(|booked| (booked.id.as_str(), booked)).collect(),
        };
        let cancelled =
            by_course(clinic.cancelled.iter().filter(|row| !caseload.booked_by_id.contains_key(&*row.id)));
        let listed: HashSet<&str> = clinic.courses.iter().map(|course| course.id.as_str()).collect();
        let missed = |id: &str| cancelled.get(id).map_or(&[][..], Vec::as_slice);

        let mut cases: Vec<_> = clinic
            .courses
            .iter()
            .map(|course| {
                let protocol = clinic.protocols[course.protocol].clone();
                Case::new(course.clone(), protocol, caseload.booked_of(&course.id), missed(&course.id))
            })
            .collect();
        if replans {
            let unlisted = (caseload.booked.iter())
                .filter(|(id, booked)| !listed.contains(*id) && clinic.is_current(booked, missed(id)));
            cases.extend(unlisted.map(|(id, booked)| {
                let (course, protocol) = stand_ins::unlisted(clinic, booked, missed(id));
                Case::new(course, protocol, booked, missed(id))
            }));
            reopen(clinic, &mut cases);
        }
        let complete = clinic.courses.iter().zip(&cases).filter(|(_, case)| case.minutes.is_empty());
        caseload.complete = complete.map(|(course, _)| course.id.as_str()).collect();
        cases.retain(|case| !case.minutes.is_empty());

        // A fraction at the very time of a cancelled one would pass for that on the next evening.
        let barred = cases.iter().flat_map(|case| {
            missed(&case.course.id).iter().copied().filter(|row| !case.course.is_away(row.start.date()))
        });
        caseload.occupancy = Occupancy::new(clinic, clinic.booked.iter().chain(barred));
        caseload.cases = cases;
        caseload
    }

    pub(super) fn add_placeholders(&mut self) {
        let clinic = self.clinic;
        self.cases.extend(stand_ins::placeholders(clinic).into_iter().map(|course| {
            let protocol = clinic.protocols[course.protocol].clone();
            Case { is_placeholder: true, ..Case::new(course, protocol, &[], &[]) }
        }));
    }

    /// The cases that are no placeholders.
    pub(super) fn real(&self) -> &[Case<'a>] {
        &self.cases[..self.cases.partition_point(|case| !case.is_placeholder)]
    }

    pub(super) fn has_placeholders(&self) -> bool {
        self.cases.last().is_some_and(|case| case.is_placeholder)
    }

    pub(super) fn booked_of(&self, course: &str) -> &[&'a Appointment] {
        self.booked.get(course).map_or(&[], Vec::as_slice)
    }
}

/// The rows that have a course, each course in order of time.
pub(super) fn by_course<'a>(
    rows: impl IntoIterator<Item = &'a Appointment>,
) -> BTreeMap<&'a str, Vec<&'a Appointment>> {
    let mut courses: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in rows.into_iter().filter(|row| !row.course.is_empty()) {
        courses.entry(row.course.as_str()).or_default().push(row);
    }
    courses.values_mut().for_each(|rows| rows.sort_by_key(|row| row.start));
    courses
}

/// The number of a course's earliest row, which may be a cancelled one. `booked` is in order.
///
/// An export of the days to come begins in the middle of a course, and its rows may lack the numbers that later ones have.
/// A cancelled row at or after a numbered live one says nothing, since the course may have been brought forward.
pub(super) fn first_number(booked: &[&Appointment], cancelled: &[&Appointment]) -> u32 {
    let is_early = |row: &&&Appointment| {
        booked.first().is_none_or(|first| {
            row.start < first.start || row.start == first.start && first.fraction.is_none()
        })
    };
    let rows = booked.iter().chain(cancelled.iter().filter(is_early));
    let lowest = rows.clone().filter_map(|row| Some((row.fraction?, row.start))).min();
    lowest.map_or(1, |(number, start)| {
        let earlier = rows.filter(|row| row.fraction.is_none() && row.start < start).count();
        number.saturating_sub(earlier as u32).max(1)
    })
}

/// Opens the promises of each course that has lost an appointment, and of those that follow an open one.
fn reopen(clinic: &Clinic, cases: &mut [Case<'_>]) {
    for case in cases.iter_mut() {
        if !case.missed.is_empty() || case.settled.iter().any(|booked| case.has_lost(clinic, booked)) {
            case.reopen(clinic);
        }
    }
    let mut followers = followers(cases);
    let mut open = Vec::from_iter((0..cases.len()).filter(|&at| !cases[at].minutes.is_empty()));
    while let Some(head) = open.pop() {
        for at in std::mem::take(&mut followers[head]) {
            let case = &mut cases[at];
            let is_waiting =
                case.first_number == 1 && case.settled.first().is_some_and(|first| clinic.is_ahead(first));
            if is_waiting && case.promises.is_empty() {
                case.reopen(clinic);
                open.extend((!case.promises.is_empty()).then_some(at));
            }
        }
    }
}

/// By case: the positions of those that follow it.
pub(super) fn followers(cases: &[Case<'_>]) -> Vec<Vec<usize>> {
    let (positions, mut followers) = (positions(cases), vec![Vec::new(); cases.len()]);
    for (at, case) in cases.iter().enumerate() {
        if let Some(&head) = case.course.follows.as_ref().and_then(|chain| positions.get(&*chain.course)) {
            followers[head].push(at);
        }
    }
    followers
}

/// Where each case is that is no placeholder, by its course's id.
pub(super) fn positions<'c>(cases: &'c [Case<'_>]) -> HashMap<&'c str, usize> {
    let real = cases.iter().enumerate().filter(|(_, case)| !case.is_placeholder);
    real.map(|(at, case)| (case.course.id.as_str(), at)).collect()
}

impl<'a> Case<'a> {
    /// What is left of a course beside its `booked` appointments, which are in order.
    fn new(
        mut course: Course,
        protocol: Protocol,
        booked: &[&'a Appointment],
        cancelled: &[&'a Appointment],
    ) -> Self {
        let first_number = first_number(booked, cancelled);
        let done = first_number - 1 + booked.len() as u32;
        let minutes: Vec<_> = (done..course.fractions).map(|before| course.minutes_after(before)).collect();
        let dates = cancelled.iter().map(|row| row.start.date());
        let without_fraction =
            dates.filter(|date| booked.binary_search_by_key(date, |row| row.start.date()).is_err());
        course.unavailable.extend(without_fraction.map(|date| date..=date));
        // Nothing else says when its last fraction was, and so how soon the next may be.
        let due = cancelled.first().filter(|_| booked.is_empty() && first_number > 1);
        course.unavailable.extend(due.map(|row| Date::MIN..=row.start.date()));
        let missed = cancelled.iter().copied().take(minutes.len()).collect();
        let settled = booked.to_vec();
        Self {
            course,
            protocol,
            minutes,
            first_number,
            settled,
            promises: Vec::new(),
            missed,
            is_placeholder: false,
        }
    }

    /// Turns the appointments to come into promises. One that is off the pattern's days stays as it is, or
    /// is made up for.
    fn reopen(&mut self, clinic: &Clinic) {
        let mut open = self.minutes.len();
        for booked in std::mem::take(&mut self.settled) {
            let date = booked.start.date();
            let earlier =
                self.promises.iter().rev().take_while(|promise| promise.start.date() == date).count();
            let is_regular =
                clinic.calendar.is_treatment_day(date) && earlier < self.protocol.pattern.per_day();
            let list = match (clinic.is_ahead(booked) && is_regular, self.has_lost(clinic, booked)) {
                (true, _) => &mut self.promises,
                (false, true) => &mut self.missed,
                (false, false) => {
                    self.settled.push(booked);
                    continue;
                }
            };
            list.push(booked);
            open += 1;
        }
        let before = self.fractions_before() as u32;
        self.minutes =
            (before..before + open as u32).map(|before| self.course.minutes_after(before)).collect();
    }

    /// Whether a booked appointment is yet to come, and cannot take place.
    pub(super) fn has_lost(&self, clinic: &Clinic, booked: &Appointment) -> bool {
        clinic.is_ahead(booked) && (self.course.is_away(booked.start.date()) || clinic.is_in_downtime(booked))
    }

    /// The settled appointments from which the open ones carry on.
    pub(super) fn past(&self) -> &[&'a Appointment] {
        let is_before = |settled: &&Appointment| {
            self.promises.first().is_none_or(|first| settled.start.date() < first.start.date())
        };
        &self.settled[..self.settled.partition_point(is_before)]
    }

    /// The appointment that shows which beam it has.
    pub(super) fn reference(&self) -> Option<&'a Appointment> {
        let missed = self.missed.first().filter(|_| self.fractions_before() > 0);
        self.promises.first().or(self.past().last()).or(missed).copied()
    }

    pub(super) fn fractions_before(&self) -> usize {
        self.first_number as usize - 1 + self.past().len()
    }

    /// Whether none of it was given or booked before.
    pub(super) fn is_new(&self) -> bool {
        self.first_number == 1 && self.settled.is_empty() && self.promises.is_empty()
    }

    pub(super) fn fractions_with_doctor(&self) -> usize {
        match self.protocol.doctor {
            Doctor::Never => 0,
            Doctor::First => usize::from(self.fractions_before() == 0),
            Doctor::Always => self.minutes.len(),
        }
    }

    /// Whether a promise is the first fraction, or could be as it stands.
    pub(super) fn suits_first(&self, clinic: &Clinic, promise: &Appointment) -> bool {
        let was_first = promise.fraction.map_or(promise.id == self.promises[0].id, |number| number == 1);
        let date = promise.start.date();
        let hours = hours_on(date, promise.start, promise.end).unwrap_or_default();
        let has_doctor = clinic.doctor_hours(date).iter().any(|present| overlap(present, &hours) == hours);
        was_first
            || hours.len() as u32 >= self.course.first_minutes
                && (has_doctor || self.protocol.doctor == Doctor::Never)
    }
}

impl Clinic {
    /// The ids of the listed courses that still have fractions to book.
    pub(crate) fn open_courses(&self) -> HashSet<String> {
        Caseload::new(self, false).cases.into_iter().map(|case| case.course.id).collect()
    }

    /// Whether a course has an appointment to come, or has only just lost one.
    pub(super) fn is_current(&self, booked: &[&Appointment], cancelled: &[&Appointment]) -> bool {
        booked.iter().any(|row| self.is_ahead(row)) || cancelled.iter().any(|row| self.is_recent(row))
    }

    /// The last day on which a course starts in time, if it is ready on `ready`.
    pub(crate) fn target(&self, course: &Course, ready: Date) -> Date {
        let days = self.priorities[course.priority].target_days;
        course.due.unwrap_or_else(|| ready.saturating_add(i64::from(days).days()))
    }
}

impl Course {
    /// The length of the fraction that has this many before it.
    fn minutes_after(&self, before: u32) -> u32 {
        if before == 0 { self.first_minutes } else { self.minutes }
    }

    pub(super) fn is_away(&self, date: Date) -> bool {
        self.unavailable.iter().any(|days| days.contains(&date))
    }
}
