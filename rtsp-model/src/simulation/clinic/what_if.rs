//! A clinic with other linacs, hours or demand.

use hashbrown::HashMap;

use super::requests::Request;
use crate::booking::Eligibility;
use crate::clinic::Clinic;
use crate::clinic::calendar::MINUTES_PER_DAY;
use crate::clinic::data::Machine;
use crate::simulation::dice::Dice;

/// Takes the last linacs away with their appointments, or adds copies of the one that most courses can use.
pub(super) fn set_linacs(clinic: &mut Clinic, linacs: usize) {
    let users = |&machine: &usize| {
        let protocols = clinic.courses.iter().map(|course| &clinic.protocols[course.protocol]);
        protocols.filter(|protocol| protocol.eligibility[machine] != Eligibility::Forbidden).count()
    };
    let model = (0..clinic.machines.len()).rev().max_by_key(users).unwrap_or(0);
    for protocol in &mut clinic.protocols {
        protocol.eligibility.resize(linacs, protocol.eligibility[model]);
    }
    let model = clinic.machines[model].clone();
    let ids = (1..).map(|copy| format!("{}+{copy}", model.id)).filter(|id| clinic.machine_at(id).is_none());
    let copies: Vec<_> =
        ids.take(linacs).map(|id| Machine { id, down: Vec::new(), ..model.clone() }).collect();
    clinic.machines.extend(copies);
    clinic.machines.truncate(linacs);
    for appointments in [&mut clinic.booked, &mut clinic.cancelled] {
        appointments.retain(|row| clinic.machines.iter().any(|machine| machine.id == row.machine));
    }
}

/// Closes earlier or later, and opens earlier only if the day would otherwise pass midnight.
pub(super) fn set_hours(clinic: &mut Clinic, hours: f64) {
    let windows = &mut clinic.calendar.windows;
    let mut left = (60.0 * hours).round() as u32;
    for window in windows.iter_mut() {
        window.end = window.end.min(window.start + left);
        left -= window.end - window.start;
    }
    windows.retain(|window| !window.is_empty());
    let last = windows.len() - 1;
    let later = left.min(MINUTES_PER_DAY - windows[last].end);
    windows[last].end += later;
    windows[0].start = windows[0].start.saturating_sub(left - later);
    for course in &mut clinic.courses {
        course.preferred_window = course.preferred_window.map(|window| window.min(last));
    }
}

/// Drops or repeats whole chains at random. A copy's ids end in `+1`, `+2` and so on.
pub(super) fn scale_demand(requests: Vec<Request>, factor: f64, dice: &mut Dice) -> Vec<Request> {
    let (mut copies_of, mut scaled) = (HashMap::new(), Vec::new());
    for request in requests {
        let copies = *copies_of.entry(request.chain.clone()).or_insert_with(|| dice.round(factor));
        let is_head = request.chain == request.course.id;
        for number in 0..copies {
            let mut copy = request.clone();
            copy.is_begun = false;
            let Request { course, chain, .. } = &mut copy;
            let head = course.follows.as_mut().filter(|_| !is_head).map(|follows| &mut follows.course);
            let ids = [&mut course.id, &mut course.patient, chain].into_iter().chain(head);
            ids.filter(|id| number > 0 && !id.is_empty()).for_each(|id| *id = format!("{id}+{number}"));
            scaled.push(copy);
        }
    }
    scaled
}
