//! The policies by name.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::timetable::{Rhythm, Timetable};
use crate::InputError;
use crate::input::excerpt;

/// A booking policy. It is made from its name: `"first-fit".parse::<Policy>()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Policy {
    name: &'static str,
    pub(super) rule: Rule,
    summary: &'static str,
}

/// What a policy does. Each kind of department builds those that suit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Recommended,
    Timetabled(Timetable),
    Rolling,
    Overtime,
    Rejection,
    BookingLimits,
    ValueFunction,
    Myopic,
    Baseline,
    Stochastic,
    Clairvoyant,
    Offline,
    Dosimetry,
}

const fn policy(name: &'static str, rule: Rule, summary: &'static str) -> Policy {
    Policy { name, rule, summary }
}

const fn prompt(rhythm: Rhythm) -> Rule {
    Rule::Timetabled(Timetable { rhythm, delays_starts: false })
}

const fn delayed(rhythm: Rhythm) -> Rule {
    Rule::Timetabled(Timetable { rhythm, delays_starts: true })
}

impl Policy {
    /// Every policy, ours first and then study by study.
    pub const ALL: &[Self] = &[
        policy("recommended", Rule::Recommended, "ours: room learned from the past, and tightly packed days"),
        policy("first-fit", prompt(Rhythm::OnArrival), "each course on arrival, on the first day with room"),
        policy(
            "first-fit-delayed",
            delayed(Rhythm::OnArrival),
            "the same, with delayed routine starts (Pham 1)",
        ),
        policy("daily", prompt(Rhythm::Daily), "one optimised batch a day (Pham 2)"),
        policy(
            "twice-weekly",
            prompt(Rhythm::TwiceWeekly),
            "routine courses on Tuesdays and Fridays (Pham 3)",
        ),
        policy("weekly", prompt(Rhythm::Weekly), "routine courses on Fridays (Pham 4)"),
        policy("daily-delayed", delayed(Rhythm::Daily), "daily, with delayed routine starts (Pham 5)"),
        policy(
            "twice-weekly-delayed",
            delayed(Rhythm::TwiceWeekly),
            "twice weekly, with delayed starts (Pham 6)",
        ),
        policy("weekly-delayed", delayed(Rhythm::Weekly), "weekly, with delayed starts (Pham 7)"),
        policy("rolling", Rule::Rolling, "books again each evening, beside placeholders (Frimodig)"),
        policy(
            "overtime-rule",
            Rule::Overtime,
            "single visits: book late in the target, or divert (Patrick)",
        ),
        policy("rejection", Rule::Rejection, "the same values, where each class has its own price (Patrick)"),
        policy(
            "booking-limits",
            Rule::BookingLimits,
            "a class gets a day only while enough is free (Patrick)",
        ),
        policy("value-function", Rule::ValueFunction, "pooled slots, priced by what they save later (Sauré)"),
        policy("myopic", Rule::Myopic, "pooled slots, at the least cost tonight (Sauré)"),
        policy(
            "baseline",
            Rule::Baseline,
            "the cheapest plan that leaves slots for urgent courses (Legrain)",
        ),
        policy("stochastic", Rule::Stochastic, "the cheapest plan at prices from sampled futures (Legrain)"),
        policy("clairvoyant", Rule::Clairvoyant, "a reference that knows some later arrivals (Legrain)"),
        policy("offline", Rule::Offline, "a reference that knows all arrivals (Legrain)"),
        policy(
            "dosimetry",
            Rule::Dosimetry,
            "stochastic, and starts no course before its plan is ready (Legrain)",
        ),
    ];

    /// Its name in flags and files.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What it does, in a line.
    pub fn summary(self) -> &'static str {
        self.summary
    }

    /// Whether it is a reference that is shown later arrivals, and so no policy that a department could use.
    pub fn sees_ahead(self) -> bool {
        matches!(self.rule, Rule::Clairvoyant | Rule::Offline)
    }

    /// Those that any clinic or CHUM file is tried with, unless others are asked for.
    pub(super) fn usual() -> Vec<Self> {
        let is_usual = |policy: &Self| [prompt(Rhythm::OnArrival), Rule::Recommended].contains(&policy.rule);
        Self::ALL.iter().copied().filter(is_usual).rev().collect()
    }

    /// Fails if the input `lacks` something for it, and names the policies that suit.
    pub(super) fn admit(self, lacks: impl Fn(Self) -> Option<&'static str>) -> Result<(), InputError> {
        let Some(need) = lacks(self) else { return Ok(()) };
        let suitable = Self::ALL.iter().copied().filter(|&other| lacks(other).is_none());
        let remedy = format!("for this input, choose from {}", Self::names(suitable));
        Err(InputError::new(format!("the policy `{self}` needs {need}"), remedy))
    }

    fn names(policies: impl IntoIterator<Item = Self>) -> String {
        policies.into_iter().map(Self::name).collect::<Vec<_>>().join(", ")
    }
}

impl FromStr for Policy {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        let known = Self::ALL.iter().find(|policy| policy.name.eq_ignore_ascii_case(name.trim()));
        known.copied().ok_or_else(|| {
            let remedy = format!("choose from {}", Self::names(Self::ALL.iter().copied()));
            InputError::new(format!("there is no policy `{}`", excerpt(name)), remedy)
        })
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl Serialize for Policy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}
