//! From a file's text to a week.

use std::ops::RangeInclusive;
use std::path::Path;

use super::{CLOSURE_KEYS, FORMAT, KEYS, KIND, PATIENT_KEYS};
use crate::input::json::{self, Node};
use crate::input::limits::{self, Limit};
use crate::input::{excerpt, versioned};
use crate::weekly::problem::{MAX_LINACS, MAX_PATIENTS};
use crate::weekly::{Closure, Patient, Problem};
use crate::{InputError, InputFile};

const MINUTES_PER_DAY: i64 = 24 * 60;

const PATIENTS: Limit = Limit::overall(MAX_PATIENTS, "patients", "give each site a file of its own");
const CLOSURES: Limit = Limit::overall(2_000, "closures", "join those that touch");

/// The model has an interval for each.
const POSSIBLE_SESSIONS: Limit = Limit::overall(
    250_000,
    "linac-days that the patients could use between them",
    "list fewer linacs for the new patients",
);

impl Problem {
    /// Whether the file says that its `kind` is `week`, even if it has faults of syntax.
    pub fn is_in(file: &InputFile) -> bool {
        let quoted = format!("\"{KIND}\"");
        versioned::json_kinds(file.text()).any(|value| value.starts_with(&quoted))
    }

    /// Reads a file in any common encoding. See [`from_json`](Self::from_json).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        InputFile::read(path)?.parse(Self::from_json)
    }

    /// Parses and validates the JSON form.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        let document = json::parse(text)?;
        let root = Node::root(&document);
        versioned::expect_json_format(&root, FORMAT)?;
        root.allow_only(&KEYS)?;

        let slot_minutes = within(&root.field("slot_minutes")?, 1..=60)?;
        let mut week = Self {
            linacs: count(&root.field("linacs")?, MAX_LINACS)?,
            opening: time_of_day(&root.field("opens")?)?,
            slots: 0,
            slot_minutes,
            new_per_linac_day: root.field("new_per_linac_day")?.natural()?,
            staffed: Vec::new(),
            closures: Vec::new(),
            patients: Vec::new(),
        };
        week.slots = within(&root.field("slots")?, 1..=(MINUTES_PER_DAY - week.opening) / slot_minutes)?;
        let (days, staffed) = (count(&root.field("days")?, 7)?, root.field("staffed")?);
        week.staffed = staffed.list(|period| week.period(period))?;
        if week.days() != days {
            let cause = format!("the list has {} periods", week.days());
            return Err(staffed.error(cause, format!("give one for each of the {days} days")));
        }
        if let Some(closed) = root.optional("closed") {
            CLOSURES.check_at(&closed, length(&closed)?)?;
            week.closures = closed.list(|closure| week.closure(closure))?;
        }
        let patients = root.field("patients")?;
        PATIENTS.check_at(&patients, length(&patients)?)?;
        week.patients = patients.list(|patient| week.patient(patient))?;
        let possible = week.patients.iter().map(|patient| {
            let linacs = if patient.current.is_some() { 1 } else { patient.linacs.len() };
            linacs * days.min(patient.latest_start * patient.sessions)
        });
        POSSIBLE_SESSIONS.check_at(&patients, possible.sum())?;
        Ok(week)
    }

    fn closure(&self, node: &Node) -> Result<Closure, InputError> {
        node.allow_only(&CLOSURE_KEYS)?;
        let from = self.minutes(&node.field("from")?, 0)?;
        Ok(Closure {
            linac: count(&node.field("linac")?, self.linacs)?,
            day: count(&node.field("day")?, self.days())?,
            minutes: from..self.minutes(&node.field("until")?, from + self.slot_minutes)?,
        })
    }

    fn patient(&self, node: &Node) -> Result<Patient, InputError> {
        node.allow_only(&PATIENT_KEYS)?;
        let mut linacs = match node.optional("linacs") {
            Some(list) => list.list(|linac| count(linac, self.linacs))?,
            None => (1..=self.linacs).collect(),
        };
        linacs.sort_unstable();
        linacs.dedup();
        if linacs.is_empty() {
            return Err(node
                .field("linacs")?
                .error("the list is empty", "name a linac, or leave it out to allow all"));
        }
        let number = |key, most| node.optional(key).map(|own| count(&own, most)).transpose();
        let (current, latest_start) = (number("current", self.linacs)?, number("latest_start", self.days())?);
        if let Some(linac) = current.filter(|linac| !linacs.contains(linac)) {
            let cause = format!("linac {linac} is not among the patient's linacs");
            return Err(node.field("current")?.error(cause, "add it to them, or correct the number"));
        }
        if let Some(day) = latest_start.filter(|&day| day > 1 && current.is_some()) {
            let cause = format!("a course that is under way cannot wait until day {day}");
            return Err(node
                .field("latest_start")?
                .error(cause, "write 1, or leave out \"current\" for a new patient"));
        }
        let needs_doctor =
            node.optional("needs_doctor").map(|flag| flag.code(&[(0, false), (1, true)], "true or false"));
        Ok(Patient {
            sessions: count(&node.field("sessions")?, 1000)?,
            minutes: self.minutes(&node.field("minutes")?, self.slot_minutes)?,
            spacing: number("spacing", 7)?.unwrap_or(1),
            latest_start: latest_start.unwrap_or(1),
            window: node
                .optional("window")
                .map_or(Ok(0..=self.day_minutes()), |window| self.period(&window))?,
            needs_doctor: needs_doctor.transpose()?.unwrap_or(false),
            linacs,
            current,
        })
    }

    fn period(&self, node: &Node) -> Result<RangeInclusive<i64>, InputError> {
        match node.list(|end| self.minutes(end, 0))?[..] {
            [first, last] if first <= last => Ok(first..=last),
            ref other => Err(node.error(
                format!("{} is no period", excerpt(&format!("{other:?}"))),
                "write its first and last minute, as in [0, 90]",
            )),
        }
    }

    /// A number of whole slots, in minutes, from `least` up to the length of the day.
    fn minutes(&self, node: &Node, least: i64) -> Result<i64, InputError> {
        match within(node, least..=self.day_minutes())? {
            minutes if minutes % self.slot_minutes == 0 => Ok(minutes),
            minutes => {
                let remedy = format!("write a multiple of {}, or shorten the slots", self.slot_minutes);
                Err(node.error(format!("{minutes} minutes are no whole number of slots"), remedy))
            }
        }
    }
}

fn within(node: &Node, range: RangeInclusive<i64>) -> Result<i64, InputError> {
    match node.integer()? {
        value if range.is_empty() => {
            Err(node.error(format!("{value} is past the end of the day"), "begin earlier"))
        }
        value => limits::within(node, value, range),
    }
}

fn length(list: &Node) -> Result<usize, InputError> {
    Ok(list.list(|_| Ok(()))?.len())
}

/// A number from 1 to `most`.
fn count(node: &Node, most: usize) -> Result<usize, InputError> {
    within(node, 1..=most as i64).map(|number| number as usize)
}

/// In minutes from midnight.
fn time_of_day(node: &Node) -> Result<i64, InputError> {
    let parts = node.text().and_then(|text| text.split_once(':'));
    match parts.map(|(hours, minutes)| (hours.parse::<i64>(), minutes.parse::<i64>())) {
        Some((Ok(hours @ 0..24), Ok(minutes @ 0..60))) => Ok(60 * hours + minutes),
        _ => Err(node.unexpected("a time of day, such as \"07:30\"")),
    }
}
