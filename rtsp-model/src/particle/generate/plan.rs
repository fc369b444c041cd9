//! Multi-week plans, as in Maschler and others (2016) and Maschler and Raidl (2020).

use rand::Rng;

use super::Random;
use super::centre::{self, FULL_DAY, HALF_DAY, Prescription};
use crate::particle::problem::Work;
use crate::particle::therapy::{Calendar, Plan, Therapy, Treatment};
use crate::particle::{Kind, Problem};

/// The days on which a therapy may begin.
const START_WINDOW: i64 = 14;

pub(super) fn draw(therapies: usize, random: &mut Random) -> Problem {
    let (day, treatments_a_day) = if therapies < 100 { (HALF_DAY, 30) } else { (FULL_DAY, 60) };
    let prescriptions = Vec::from_iter((0..therapies).map(|_| Prescription::draw(random)));
    let all: usize = prescriptions.iter().map(|prescription| prescription.treatments).sum();
    // A substitute: five weeks more than the calendar days that the treatments fill.
    let days = (35 + (7 * all).div_ceil(5 * treatments_a_day)).max(76) as i64;

    let therapy = |(number, Prescription { treatments, first, later }): (usize, Prescription)| {
        let last_start = days - START_WINDOW + 1 - 7 * treatments.div_ceil(5) as i64;
        let earliest = random.random_range(0..=last_start - START_WINDOW);
        Therapy {
            id: format!("T{number}"),
            per_week: 4..=5,
            gap: 1..=5,
            series: vec![
                (Treatment { days: earliest..=earliest + START_WINDOW - 1, job: first }, 1),
                (Treatment { days: 0..=days - 1, job: later }, treatments - 1),
            ],
        }
    };
    let plan =
        Plan { calendar: Calendar::plain(days), therapies: (1..).zip(prescriptions).map(therapy).collect() };
    Problem { kind: Kind::Plan, resources: centre::resources(day), work: Work::Plan(plan) }
}
