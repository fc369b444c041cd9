//! Makes appointments of timed fractions: each gets its id and its number.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};
use jiff::civil::DateTime;

use super::caseload::{Case, Caseload, positions};
use super::hours::moment;
use super::{Appointment, Clinic, Standing};
use crate::booking::{self, Problem, Room};

/// The new and the moved appointments. `starts` has one for each fraction that does not stay as promised.
pub(super) fn appointments(
    caseload: &Caseload<'_>,
    problem: &Problem,
    placed: &booking::Schedule,
    starts: &[i64],
) -> Vec<Appointment> {
    let (mut appointments, mut starts) = (Vec::new(), starts.iter());
    for (index, case) in caseload.real().iter().enumerate() {
        let (mut given_up, mut staying, first) =
            (case.promises.clone(), case.settled.clone(), appointments.len());
        for fraction in placed.course(index) {
            let (date, machine) =
                (problem.agenda().dates[fraction.day], &caseload.clinic.machines[fraction.linac].id);
            if fraction.room == Room::Promised {
                let promise = problem.courses()[index].promise_for(
                    problem.department(),
                    fraction.fraction - 1,
                    fraction.day,
                );
                let start = promise.map(|promise| moment(date, promise.hours.start));
                staying.extend(
                    given_up
                        .iter()
                        .position(|row| Some(row.start) == start)
                        .map(|kept| given_up.remove(kept)),
                );
            } else if let Some(&start) = starts.next() {
                let [start, end] =
                    [0, case.minutes[fraction.fraction - 1]].map(|later| moment(date, start as u32 + later));
                appointments.push(blank(case, machine, start, end));
            }
        }
        let own = &mut appointments[first..];
        for (earlier, appointment) in own.iter_mut().enumerate() {
            let earlier = earlier + staying.iter().filter(|row| row.start < appointment.start).count();
            appointment.fraction = Some(case.first_number + earlier as u32);
        }
        given_up.extend(&case.missed);
        inherit_ids(own, given_up);
        invent_ids(own, case.first_number, caseload);
    }
    appointments
}

/// Gives ids to the rows of a file that has none. Rows beyond what a course has left to book are moves.
pub(super) fn identify(clinic: &Clinic, rows: &mut [Appointment]) {
    if rows.iter().all(|row| !row.id.is_empty()) {
        return;
    }
    let caseload = Caseload::new(clinic, false);
    let positions = positions(&caseload.cases);
    let listed: HashMap<&str, _> = clinic.courses.iter().map(|course| (&*course.id, course)).collect();
    for rows in rows.chunk_by_mut(|a, b| a.course == b.course).filter(|rows| !rows[0].course.is_empty()) {
        let booked = caseload.booked_of(&rows[0].course);
        let ids: HashMap<_, _> = booked.iter().rev().map(|old| (old.slot(), &old.id)).collect();
        for row in rows.iter_mut().filter(|row| row.id.is_empty()) {
            let id = ids.get(&row.slot()).map(|&id| id.clone());
            row.id = id.unwrap_or_default();
        }
        let course = listed.get(&*rows[0].course).copied();
        let case = positions.get(&*rows[0].course).map(|&at| &caseload.cases[at]);
        let (left, mut given_up) =
            case.map_or((0, Vec::new()), |case| (case.minutes.len(), case.missed.clone()));

        let named: HashSet<&str> = rows.iter().map(|row| &*row.id).collect();
        let nameless = || rows.iter().filter(|row| row.id.is_empty());
        let (dates, numbers): (HashSet<_>, HashSet<_>) =
            nameless().map(|row| (row.start.date(), row.fraction)).unzip();
        let is_open = |old: &&Appointment| clinic.is_ahead(old) && !named.contains(&*old.id);
        let mut open: Vec<_> = booked.iter().copied().filter(is_open).collect();
        open.sort_by_cached_key(|old| {
            let date = old.start.date();
            let is_lost = course.is_some_and(|course| course.is_away(date)) || clinic.is_in_downtime(old);
            Reverse((dates.contains(&date) || is_lost, numbers.contains(&old.fraction)))
        });
        given_up.extend(open.into_iter().take(nameless().count().saturating_sub(left)));
        drop(named);
        inherit_ids(rows, given_up);
        invent_ids(rows, case.map_or(1, |case| case.first_number), &caseload);
    }
}

/// The rows of a file with what the clinic says today of their courses, unless one is of no course to book.
pub(super) fn reissued(caseload: &Caseload<'_>, rows: &[&Appointment]) -> Option<Vec<Appointment>> {
    let positions = positions(&caseload.cases);
    let reissue = |row: &&Appointment| {
        let fresh = blank(&caseload.cases[*positions.get(&*row.course)?], &row.machine, row.start, row.end);
        let standing = if row.standing == Standing::Moved { Standing::Moved } else { Standing::New };
        Some(Appointment {
            id: row.id.clone(),
            revision: row.revision,
            fraction: row.fraction,
            standing,
            ..fresh
        })
    };
    rows.iter().map(reissue).collect()
}

/// Raises the revision of each row that takes the place of another, whatever the row says of itself.
///
/// Someone may have moved it by hand, and neither a calendar nor tomorrow's booked table follows a move without that.
pub(super) fn revise(clinic: &Clinic, rows: &mut [Appointment]) {
    let [booked, cancelled] = [&clinic.booked, &clinic.cancelled]
        .map(|rows| rows.iter().map(|old| (&*old.id, old)).collect::<HashMap<_, _>>());
    for row in rows {
        let moved = booked.get(&*row.id).filter(|old| old.slot() != row.slot());
        if let Some(old) = moved.or(cancelled.get(&*row.id)) {
            (row.revision, row.standing) =
                (row.revision.max(old.revision.saturating_add(1)), Standing::Moved);
        }
    }
}

fn blank(case: &Case<'_>, machine: &str, start: DateTime, end: DateTime) -> Appointment {
    let on_record = case.settled.iter().chain(&case.promises).find_map(|row| row.fractions);
    Appointment {
        id: String::new(),
        revision: 0,
        course: case.course.id.clone(),
        patient: case.course.patient.clone(),
        protocol: case.protocol.id.clone(),
        fraction: None,
        fractions: Some(case.course.fractions).max(on_record),
        follows: case.course.follows.as_ref().map_or(String::new(), |chain| chain.course.clone()),
        machine: machine.to_owned(),
        start,
        end,
        standing: Standing::New,
    }
}

/// An appointment that was given up passes its id to one on the same day, or else to the first that has none.
fn inherit_ids(appointments: &mut [Appointment], mut given_up: Vec<&Appointment>) {
    given_up.sort_by_key(|row| row.start);
    for is_same_day_only in [true, false] {
        for heir in appointments.iter_mut().filter(|heir| heir.id.is_empty()) {
            if let Some(old) =
                given_up.iter().position(|old| !is_same_day_only || old.start.date() == heir.start.date())
            {
                let old = given_up.remove(old);
                (heir.id, heir.revision, heir.standing) =
                    (old.id.clone(), old.revision.saturating_add(1), Standing::Moved);
            }
        }
    }
}

/// The id ends in the fraction's number, unless that is taken: then it is one that a deleted row has left.
fn invent_ids(appointments: &mut [Appointment], first_number: u32, caseload: &Caseload<'_>) {
    let mut taken: HashSet<String> = appointments.iter().map(|appointment| appointment.id.clone()).collect();
    let mut spare_numbers = first_number..;
    for appointment in appointments.iter_mut().filter(|appointment| appointment.id.is_empty()) {
        let mut ids = appointment
            .fraction
            .into_iter()
            .chain(&mut spare_numbers)
            .map(|number| format!("{}-{number}", appointment.course));
        appointment.id = ids
            .find(|id| !caseload.booked_by_id.contains_key(id.as_str()) && taken.insert(id.clone()))
            .unwrap_or_default();
    }
}
