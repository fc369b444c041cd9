//! One course as a costed path.

use fractio_solver::{Path, Transitions};

use super::offers::Offer;
use super::slots::{Slot, Slots};
use super::timings::{Timing, Timings};
use super::{Course, Department, Eligibility, Matching, Room, Term, Weights};

/// What the paths of all courses share.
pub(super) struct Paths<'a> {
    department: &'a Department,
    slots: &'a Slots,
    weights: &'a Weights,
    moves: Transitions,
}

impl<'a> Paths<'a> {
    pub(super) fn new(department: &'a Department, slots: &'a Slots, weights: &'a Weights) -> Self {
        let moves = Transitions::new(slots.len(), |from, to| {
            let Slot { linac, window, .. } = slots.get(from);
            switch_cost(department, (linac, window), slots.get(to), weights)
        });
        Self { department, slots, weights, moves }
    }

    pub(super) fn of(&self, course: &Course) -> Path {
        let mut path = Path::new(&self.moves);
        let free = |step| {
            let cost = move |slot: Slot| self.slot_cost(course, step, slot).filter(|_| slot.room.is_shared());
            self.slots.iter().map(cost)
        };
        path.steps(1, free(0));
        path.steps(course.minutes.len() - 1, free(1));
        for promises in course.needs.promises.chunk_by(|a, b| a.day == b.day) {
            self.offer_promises(&mut path, course, promises[0].day);
        }
        for timing in Timings::new(course, self.department).tabulated().all() {
            path.timing(self.timing_cost(course, &timing), timing.days);
        }
        path
    }

    /// Lets each step that falls on `day` take what it is offered there, and charges it for giving up a promise.
    fn offer_promises(&self, path: &mut Path, course: &Course, day: usize) {
        let offer = |step| Some(((step == 0, course.offer(self.department, step, day)?), step));
        let mut offers: Vec<_> = (0..course.minutes.len()).filter_map(offer).collect();
        while let Some(&(kind @ (_, Offer { linac, window, room, is_binding }), step)) = offers.first() {
            let forfeit = if room == Room::Promised { self.weights.of(Term::Move) } else { 0 };
            let cost = |slot: Slot| match self.slot_cost(course, step, slot)? {
                cost if (slot.linac, slot.window, slot.room) == (linac, window, room) => Some(cost),
                cost => (slot.room.is_shared() && !is_binding).then_some(cost + forfeit),
            };
            let alike = offers.extract_if(.., |offer| offer.0 == kind).map(|(_, step)| step);
            path.exception(alike, day, self.slots.iter().map(cost));
        }
    }

    fn timing_cost(&self, course: &Course, timing: &Timing) -> i64 {
        let (needs, weights, start) = (&course.needs, self.weights, timing.days[0]);
        let mut delay = weights.of(Term::Interruption) * timing.interruptions;
        if needs.past.is_none() {
            delay += weights.of(Term::Wait) * (start - course.ready) as i64;
            delay += weights.of(Term::Late) * (start as i64 - course.target).max(0);
        }
        let held_up = timing.held_up + needs.held_up_after.map_or(0, |day| start.saturating_sub(day)) as i64;
        let is_offered = |&(step, &day): &(usize, &usize)| {
            course.offer(self.department, step, day).is_some_and(|offer| offer.room == Room::Promised)
        };
        let given_up = match needs.promises.len() {
            0 => 0,
            promised => promised - timing.days.iter().enumerate().filter(is_offered).count(),
        };
        i64::from(course.weight) * delay
            + weights.of(Term::HeldUp) * held_up
            + weights.of(Term::Move) * given_up as i64
    }

    fn slot_cost(&self, course: &Course, step: usize, slot: Slot) -> Option<i64> {
        let (needs, weights) = (&course.needs, self.weights);
        let linac = match course.eligibility[slot.linac] {
            Eligibility::Forbidden => return None,
            Eligibility::Allowed => weights.of(Term::MachinePreference),
            Eligibility::Preferred => 0,
        };
        let site =
            weights.of(Term::SitePreference) * i64::from(needs.is_off_site.get(slot.linac) == Some(&true));
        let nearest =
            needs.preferred_windows.as_ref().map(|range| slot.window.clamp(*range.start(), *range.end()));
        let distance = nearest.or(course.preferred_window).map_or(0, |nearest| nearest.abs_diff(slot.window));
        let switch = match needs.past.as_ref().and_then(|past| past.slot) {
            Some(last) if step == 0 => switch_cost(self.department, last, slot, weights)?,
            _ => 0,
        };
        Some(linac + site + weights.of(Term::WindowPreference) * distance as i64 + switch)
    }
}

fn switch_cost(
    department: &Department,
    (linac, window): (usize, usize),
    to: Slot,
    weights: &Weights,
) -> Option<i64> {
    let linac = match department.matching[linac][to.linac] {
        Matching::Unmatched => return None,
        Matching::Partial => weights.of(Term::MachineSwitch),
        Matching::Full => 0,
    };
    Some(linac + weights.of(Term::WindowSwitch) * i64::from(window != to.window))
}
