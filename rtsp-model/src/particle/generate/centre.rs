//! The centre of Maschler and others (2016) and its treatments, from which plans and disrupted days are made.

use rand::Rng;

use super::Random;
use crate::particle::department::{Job, Resource, Role, Shift, Use};

pub(super) const BEAM: usize = 0;
pub(super) const ROOMS: [usize; 3] = [1, 2, 3];
const ANAESTHETIST: usize = 4;
const FIRST_ONCOLOGIST: usize = 5;
const ONCOLOGISTS: usize = 10;
const BEFORE_NOON: usize = FIRST_ONCOLOGIST + ONCOLOGISTS;

pub(super) const HALF_DAY: i64 = 7 * 60;
pub(super) const FULL_DAY: i64 = 14 * 60;
const MOST_OVERTIME: i64 = 10 * 60;

/// A substitute.
const LUNCH: i64 = 30;

/// The resources on a regular day of this length, which is a half or a full one.
pub(super) fn resources(day: i64) -> Vec<Resource> {
    // The regular hours are given in sixths of a full day. On a half day, everyone works throughout.
    let resource = |id: String, role, (from, until): (i64, i64)| {
        let (opening, regular_end) =
            if day == FULL_DAY { (day * from / 6, day * until / 6) } else { (0, day) };
        let lunch = HALF_DAY..HALF_DAY + LUNCH;
        Resource::new(
            id,
            role,
            Shift { open: opening..day + MOST_OVERTIME, regular_end, closed: vec![lunch] },
        )
    };
    let mut resources = vec![resource("beam".to_owned(), Role::Beam, (0, 6))];
    resources.extend(ROOMS.map(|room| resource(format!("R{room}"), Role::Room, (0, 6))));
    resources.push(resource("anaesthetist".to_owned(), Role::Staff, (0, 3)));
    resources.extend((1..=ONCOLOGISTS).map(|number| {
        resource(format!("O{number}"), Role::Staff, if 2 * number <= ONCOLOGISTS { (0, 4) } else { (2, 6) })
    }));
    resources.push(resource("before noon".to_owned(), Role::Other, (0, 3)));
    resources
}

/// The treatments of one therapy.
pub(super) struct Prescription {
    pub(super) treatments: usize,
    pub(super) first: Job,
    pub(super) later: Job,
}

impl Prescription {
    /// The room, the minutes before and after the beam, and when the others are needed are substitutes.
    pub(super) fn draw(random: &mut Random) -> Self {
        let treatments = random.random_range(8..=35);
        let room = ROOMS[random.random_range(0..ROOMS.len())];
        let mut later =
            Job::irradiation(room, [10..=14, 5..=20, 7..=9].map(|range| random.random_range(range)));
        later
            .uses
            .push(Use { resource: FIRST_ONCOLOGIST + random.random_range(0..ONCOLOGISTS), during: 0..5 });
        if random.random_ratio(5, 100) {
            later.uses.push(Use { resource: ANAESTHETIST, during: 0..later.duration });
        }
        let mut first = later.clone();
        first.uses.push(Use { resource: BEFORE_NOON, during: later.uses[0].during.clone() });
        Self { treatments, first, later }
    }
}
