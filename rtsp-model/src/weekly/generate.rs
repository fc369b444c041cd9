//! Made-up weeks like those of the Dutch centre in Vieira and others (2020).
//!
//! The study gives shares, but not whole distributions. Each of our *substitutes* for those says so. Together
//! they are set to give the study's totals: about 2,050 minutes a linac, and 930 sessions for 260 patients.

use std::ops::RangeInclusive;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::problem::{MAX_LINACS, MAX_PATIENTS};
use super::{Patient, Problem};
use crate::InputError;
use crate::input::limits::within;

/// Values with their weights.
type Shares<'a, T> = &'a [(T, u32)];

const DAYS: usize = 5;

/// The centre had this many linacs, and [`ELIGIBILITY`] is about those.
const CENTRE_LINACS: usize = 8;

/// The linacs that a course can use, by the yearly number of such courses.
const ELIGIBILITY: Shares<&[usize]> = &[
    (&[1, 2, 3, 4, 5, 6, 7, 8], 2587),
    (&[1, 2, 3, 4, 5, 6], 1099),
    (&[1, 3, 4, 5, 6], 234),
    (&[1, 2, 4, 5, 6, 8], 206),
    (&[1, 2, 4, 8], 107),
    (&[2, 7, 8], 107),
    (&[2, 3, 7, 8], 86),
    (&[2, 8], 66),
    (&[3, 5, 7], 56),
    (&[2, 4], 42),
    (&[1, 3, 4, 5, 6, 7], 37),
    (&[2], 35),
    (&[1], 24),
    (&[1, 3, 4, 5, 6, 7, 8], 22),
    (&[1, 2, 4], 10),
    (&[7], 2),
];

/// The sessions that remain under each care plan, by the plan's share in thousandths.
///
/// Published are the four shares, that 65% of bone metastases get at most 3 sessions, and that almost half
/// of prostates get 35. The other numbers are substitutes.
const CARE_PLANS: Shares<Shares<RangeInclusive<usize>>> = &[
    (&[(1..=1, 50), (2..=3, 15), (5..=10, 35)], 233), // bone metastasis
    (&[(15..=23, 100)], 165),                         // breast
    (&[(3..=3, 20), (5..=33, 80)], 58),               // lung
    (&[(35..=35, 48), (5..=33, 52)], 51),             // prostate
    (&[(1..=1, 12), (3..=3, 8), (5..=35, 80)], 493),  // the other 52
];

/// In thousandths. How the published 199 for 20 minutes or more divide is a substitute.
const MINUTES: Shares<i64> = &[(10, 196), (15, 605), (20, 119), (25, 40), (30, 40)];

const WINDOWS: Shares<RangeInclusive<i64>> = &[(0..=90, 25), (90..=510, 50), (510..=600, 25)];

/// The settings of [`generate`]. The defaults give a week like the study's largest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GeneratorSettings {
    /// Equal settings with an equal seed give an equal week, on every platform.
    pub seed: u64,
    /// The number of linacs, from 1 to 50. Unless there are 8, as at the centre, each can treat every patient.
    pub linacs: usize,
    /// The number of patients. If absent, 32.5 per linac.
    pub patients: Option<usize>,
}

impl Default for GeneratorSettings {
    fn default() -> Self {
        Self { seed: 0, linacs: CENTRE_LINACS, patients: None }
    }
}

/// Makes a week. With far more patients than usual it may have no timetable.
pub fn generate(settings: &GeneratorSettings) -> Result<Problem, InputError> {
    let linacs = within("linacs", settings.linacs, 1..=MAX_LINACS)?;
    let patients =
        within("patients", settings.patients.unwrap_or((65 * linacs).div_ceil(2)), 1..=MAX_PATIENTS)?;
    let mut week = Problem {
        linacs,
        opening: 7 * 60 + 30,
        slots: 120,
        slot_minutes: 5,
        new_per_linac_day: 6,
        staffed: vec![60..=570; DAYS],
        closures: Vec::new(),
        patients: Vec::new(),
    };
    let (mut random, mut loads) = (Xoshiro256PlusPlus::seed_from_u64(settings.seed), vec![0; linacs]);
    for _ in 0..patients {
        let mut patient = draw_patient(linacs, &mut random);
        if !random.random_ratio(35, 100) {
            // A substitute: a course under way has the linac that was least loaded, whatever hours it prefers.
            let linac = patient.linacs.iter().copied().min_by_key(|linac| loads[linac - 1]);
            linac.into_iter().for_each(|linac| loads[linac - 1] += week.volume(&patient));
            (patient.current, patient.latest_start) = (linac, 1);
        }
        week.patients.push(patient);
    }
    Ok(week)
}

/// As a substitute, nothing but the number of sessions depends on the care plan.
fn draw_patient(linacs: usize, random: &mut impl Rng) -> Patient {
    let care_plan = draw(CARE_PLANS, random);
    let sessions = draw(care_plan, random);
    Patient {
        sessions: random.random_range(sessions),
        minutes: draw(MINUTES, random),
        spacing: if random.random_ratio(6, 100) { 2 } else { 1 },
        // A substitute: whether a course is urgent or regular, its time limit runs out on any day alike.
        latest_start: random.random_range(1..=DAYS),
        linacs: if linacs == CENTRE_LINACS {
            draw(ELIGIBILITY, random).to_vec()
        } else {
            (1..=linacs).collect()
        },
        current: None,
        window: draw(WINDOWS, random),
        needs_doctor: random.random_ratio(21, 100),
    }
}

fn draw<T: Clone>(shares: Shares<T>, random: &mut impl Rng) -> T {
    let mut ticket = random.random_range(0..shares.iter().map(|(_, weight)| weight).sum::<u32>());
    let drawn =
        shares.iter().find(|(_, weight)| ticket.checked_sub(*weight).map(|rest| ticket = rest).is_none());
    drawn.expect("the ticket is below the sum of the weights").0.clone()
}
