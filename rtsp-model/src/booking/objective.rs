//! The terms of the objective, and their weights.

use std::fmt;
use std::ops::{Index, IndexMut};

use serde::{Serialize, Serializer};

/// No objective is lower: it is one plus costs that are never negative.
pub(crate) const TRIVIAL_BOUND: i64 = 1;

/// One kind of cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// Days from the ready day to the start, times the course's weight.
    Wait,
    /// Days from the target day to a later start, times the course's weight.
    Late,
    /// Consecutive fractions in different windows.
    WindowSwitch,
    /// The distance of each fraction's window from the preferred one.
    WindowPreference,
    /// Fractions on a linac that is not preferred.
    MachinePreference,
    /// Consecutive fractions on linacs that are not fully matched.
    MachineSwitch,
    /// Fractions at another site than the patient would like.
    SitePreference,
    /// Days skipped for downtime or an absence, times the course's weight.
    Interruption,
    /// Days for which a course that is under way, or follows a booked one, waits for room.
    HeldUp,
    /// Booked appointments that are moved.
    Move,
}

const TERMS: usize = Term::ALL.len();

impl Term {
    /// Every term, in the order in which reports list them.
    pub const ALL: &[Self] = &[
        Self::Wait,
        Self::Late,
        Self::WindowSwitch,
        Self::WindowPreference,
        Self::MachinePreference,
        Self::MachineSwitch,
        Self::SitePreference,
        Self::Interruption,
        Self::HeldUp,
        Self::Move,
    ];

    /// Those of the published study, which are all that a problem without dates can incur.
    const OF_STUDY: usize = 6;

    /// Its name in files and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wait => "wait",
            Self::Late => "late",
            Self::WindowSwitch => "window_switch",
            Self::WindowPreference => "window_preference",
            Self::MachinePreference => "machine_preference",
            Self::MachineSwitch => "machine_switch",
            Self::SitePreference => "site_preference",
            Self::Interruption => "interruption",
            Self::HeldUp => "held_up",
            Self::Move => "move",
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How much of each [`Term`] a schedule incurs, before weighting. It serialises as a map of the
/// [`listed`](Self::listed) terms by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Terms([i64; TERMS]);

impl Terms {
    /// The study's six terms, and any other that is incurred.
    pub fn listed(&self) -> impl Iterator<Item = Term> {
        Term::ALL.iter().copied().filter(|&term| (term as usize) < Term::OF_STUDY || self[term] != 0)
    }

    /// One plus the weighted sum. The one keeps relative gaps defined when nothing else costs.
    pub fn objective(&self, weights: &Weights) -> i64 {
        1 + Term::ALL.iter().map(|&term| weights.of(term) * self[term]).sum::<i64>()
    }
}

impl Serialize for Terms {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.listed().map(|term| (term.name(), self[term])))
    }
}

impl Index<Term> for Terms {
    type Output = i64;

    fn index(&self, term: Term) -> &i64 {
        &self.0[term as usize]
    }
}

impl IndexMut<Term> for Terms {
    fn index_mut(&mut self, term: Term) -> &mut i64 {
        &mut self.0[term as usize]
    }
}

/// What one unit of each [`Term`] costs. The default is preset 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weights([u32; TERMS]);

impl Weights {
    pub(crate) const NONE: Self = Self([0; TERMS]);

    const PRESETS: [Self; 4] = [
        Self([50, 100, 1, 0, 10, 10, 10, 300, 50_000, 1_000_000]),
        Self([50, 100, 1, 1, 0, 0, 10, 300, 50_000, 1_000_000]),
        Self([100, 0, 1, 0, 10, 0, 10, 300, 50_000, 1_000_000]),
        Self([100, 0, 1, 5, 10, 10, 10, 300, 50_000, 1_000_000]),
    ];

    /// One of the published study's four objectives, numbered from 1.
    pub fn preset(number: u8) -> Option<Self> {
        Self::PRESETS.get(usize::from(number).checked_sub(1)?).copied()
    }

    /// These weights, with that of `term` replaced. A weight above a million counts as a million.
    #[must_use]
    pub fn with(mut self, term: Term, weight: u32) -> Self {
        self.0[term as usize] = weight.min(1_000_000);
        self
    }

    /// The weight of `term`.
    pub fn of(&self, term: Term) -> i64 {
        self.0[term as usize].into()
    }
}

impl Default for Weights {
    fn default() -> Self {
        Self::PRESETS[3]
    }
}
