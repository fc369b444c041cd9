//! The linacs and protocols of a generated department.

use std::ops::RangeInclusive;

use crate::booking::{Matching, Priority};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Beam {
    First,
    Second,
    Stereotactic,
}

/// The beam and site of ten linacs. A larger department repeats them on further sites.
const TEN_LINACS: [(Beam, usize); 10] = [
    (Beam::First, 0),
    (Beam::Second, 0),
    (Beam::Second, 1),
    (Beam::First, 1),
    (Beam::Second, 2),
    (Beam::Second, 2),
    (Beam::Second, 3),
    (Beam::First, 2),
    (Beam::Second, 1),
    (Beam::Stereotactic, 0),
];

pub(super) fn matching(a: usize, b: usize) -> Matching {
    let ((beam_a, site_a), (beam_b, site_b)) = (TEN_LINACS[a % 10], TEN_LINACS[b % 10]);
    if beam_a != beam_b {
        Matching::Unmatched
    } else if (a / 10, site_a) == (b / 10, site_b) {
        Matching::Full
    } else {
        Matching::Partial
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Technique {
    Conventional,
    Stereotactic,
    /// Simple enough for any linac, and too urgent to wait for Monday.
    Palliative,
}

impl Technique {
    /// The linacs that are equipped for it, in a department of `linacs`.
    ///
    /// A lone stereotactic linac does nothing else. Where there are several they share in the
    /// palliative work, which ties a large department into one problem.
    pub(super) fn linacs(self, linacs: usize) -> Vec<usize> {
        let (special, ordinary): (Vec<_>, Vec<_>) =
            (0..linacs).partition(|linac| TEN_LINACS[linac % 10].0 == Beam::Stereotactic);
        match self {
            Self::Stereotactic if !special.is_empty() => special,
            Self::Palliative if special.len() > 1 => (0..linacs).collect(),
            _ => ordinary,
        }
    }
}

pub(super) struct Protocol {
    pub(super) name: &'static str,
    pub(super) priority: Priority,
    pub(super) technique: Technique,
    /// Its share of all arrivals.
    pub(super) percent: u32,
    pub(super) first_minutes: u32,
    pub(super) later_minutes: u32,
    pub(super) fractions: RangeInclusive<usize>,
}

impl Protocol {
    /// The treatment days from a course's arrival to its ready day.
    pub(super) fn preparation_days(&self) -> RangeInclusive<usize> {
        match (self.technique, self.priority) {
            (Technique::Palliative, _) => 0..=1,
            (_, Priority::A) => 0..=2,
            (_, Priority::B) => 8..=13,
            (_, Priority::C) => 10..=15,
        }
    }
}

/// 42% of arrivals have priority A, 18% B and 40% C. The mean course takes about 190 minutes.
#[rustfmt::skip]
pub(super) const PROTOCOLS: [Protocol; 12] = {
    use Priority::{A, B, C};
    use Technique::{Conventional, Palliative, Stereotactic};
    [
        protocol("bladder",            B, Conventional,  5, [36, 12], 5..=6),
        protocol("brain-stereotactic", A, Stereotactic,  7, [40, 40], 3..=3),
        protocol("breast",             C, Conventional, 22, [24, 12], 15..=15),
        protocol("breast-and-nodes",   C, Conventional,  6, [36, 18], 15..=15),
        protocol("head-and-neck",      A, Conventional, 11, [24, 12], 20..=26),
        protocol("liver-stereotactic", B, Stereotactic,  3, [60, 40], 4..=4),
        protocol("lung",               B, Conventional, 10, [24, 12], 20..=25),
        protocol("lung-gated",         A, Conventional,  3, [48, 24], 13..=13),
        protocol("palliative-short",   A, Palliative,    7, [24, 12], 3..=5),
        protocol("palliative-single",  A, Palliative,   10, [24, 24], 1..=1),
        protocol("prostate",           C, Conventional, 12, [24, 12], 20..=20),
        protocol("spine-stereotactic", A, Stereotactic,  4, [24, 12], 5..=5),
    ]
};

const fn protocol(
    name: &'static str,
    priority: Priority,
    technique: Technique,
    percent: u32,
    [first_minutes, later_minutes]: [u32; 2],
    fractions: RangeInclusive<usize>,
) -> Protocol {
    Protocol { name, priority, technique, percent, first_minutes, later_minutes, fractions }
}
