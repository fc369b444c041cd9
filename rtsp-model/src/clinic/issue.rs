//! Makes appointments of timed fractions: each gets its id and its number.

use std::collections::HashSet;

use jiff::civil::{Date, DateTime};

use super::caseload::{Case, Caseload};
use super::hours::moment;
use super::{Appointment, Standing};
use crate::booking::{self, Room};

/// The new and the moved appointments. `starts` has one for each fraction that does not stay as promised.
pub(super) fn appointments(
    caseload: &Caseload<'_>,
    dates: &[Date],
    placed: &booking::Schedule,
    starts: &[i64],
) -> Vec<Appointment> {
    let (mut appointments, mut starts) = (Vec::new(), starts.iter());
    for (index, case) in caseload.real().iter().enumerate() {
        let (mut given_up, mut staying, first) =
            (case.promises.clone(), case.settled.clone(), appointments.len());
        for fraction in placed.course(index) {
            let (date, machine) = (dates[fraction.day], &caseload.clinic.machines[fraction.linac].id);
            if fraction.room == Room::Promised {
                let kept = given_up.iter().position(|row| {
                    row.start.date() == date
                        && row.machine == *machine
                        && !case.has_lost(caseload.clinic, row)
                });
                staying.extend(kept.map(|kept| given_up.remove(kept)));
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
        invent_ids(own, case, caseload);
    }
    appointments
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
fn invent_ids(appointments: &mut [Appointment], case: &Case<'_>, caseload: &Caseload<'_>) {
    let mut taken: HashSet<String> = appointments.iter().map(|appointment| appointment.id.clone()).collect();
    for appointment in appointments.iter_mut().filter(|appointment| appointment.id.is_empty()) {
        let mut ids = appointment
            .fraction
            .into_iter()
            .chain(case.first_number..)
            .map(|number| format!("{}-{number}", case.course.id));
        appointment.id = ids
            .find(|id| !caseload.booked_by_id.contains_key(id.as_str()) && taken.insert(id.clone()))
            .unwrap_or_default();
    }
}
