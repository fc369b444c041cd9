//! The JSON form of a week.

use std::ops::RangeInclusive;

use serde_json::json;

use super::{Closure, Patient, Problem};
use crate::input::json::{self, Node};
use crate::{InputError, InputFile};

const KIND: &str = "week";
const FORMAT: i64 = 1;

const KEYS: [&str; 11] = [
    "kind",
    "format",
    "days",
    "linacs",
    "opens",
    "slots",
    "slot_minutes",
    "new_per_linac_day",
    "staffed",
    "closed",
    "patients",
];
const CLOSURE_KEYS: [&str; 4] = ["linac", "day", "from", "until"];
const PATIENT_KEYS: [&str; 8] =
    ["sessions", "minutes", "spacing", "latest_start", "linacs", "current", "window", "needs_doctor"];

pub(super) const MAX_LINACS: usize = 50;
pub(super) const MAX_PATIENTS: usize = 2500;
const MINUTES_PER_DAY: i64 = 24 * 60;

impl Problem {
    /// Whether the file says that its `kind` is `week`, even if it has faults of syntax.
    pub fn is_in(file: &InputFile) -> bool {
        let mut values =
            file.text().split("\"kind\"").skip(1).filter_map(|rest| rest.trim_start().strip_prefix(':'));
        values.any(|value| value.trim_start().starts_with(&format!("\"{KIND}\"")))
    }

    /// Parses and validates the JSON form.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        let document = json::parse(text)?;
        let root = Node::root(&document);
        // The version comes first: a newer file's keys would otherwise be reported as mistakes.
        let format = root.field("format")?;
        if format.integer()? != FORMAT {
            let remedy = format!("this version of Fractio reads format {FORMAT}");
            return Err(format.error(format!("format {} is unknown", format.integer()?), remedy));
        }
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
            week.closures = closed.list(|closure| week.closure(closure))?;
        }
        let patients = root.field("patients")?;
        week.patients = patients.list(|patient| week.patient(patient))?;
        if week.patients.len() > MAX_PATIENTS {
            let cause = format!("there are {} patients", week.patients.len());
            return Err(patients
                .error(cause, format!("split the week, so that each file has at most {MAX_PATIENTS}")));
        }
        Ok(week)
    }

    /// The JSON form, with a line for each closure and each patient.
    pub fn to_json(&self) -> String {
        let pair = |period: &RangeInclusive<i64>| json!([period.start(), period.end()]);
        let closure = |Closure { linac, day, minutes }: &Closure| {
            one_line(CLOSURE_KEYS, [json!(linac), json!(day), json!(minutes.start), json!(minutes.end)])
        };
        let patient = |Patient {
                           sessions,
                           minutes,
                           spacing,
                           latest_start,
                           linacs,
                           current,
                           window,
                           needs_doctor,
                       }: &Patient| {
            let values = [
                json!(sessions),
                json!(minutes),
                json!(spacing),
                json!(latest_start),
                json!(linacs),
                json!(current),
                pair(window),
                json!(needs_doctor),
            ];
            one_line(PATIENT_KEYS, values)
        };
        let values = [
            format!("\"{KIND}\""),
            FORMAT.to_string(),
            self.days().to_string(),
            self.linacs.to_string(),
            format!("\"{:02}:{:02}\"", self.opening / 60, self.opening % 60),
            self.slots.to_string(),
            self.slot_minutes.to_string(),
            self.new_per_linac_day.to_string(),
            json!(Vec::from_iter(self.staffed.iter().map(pair))).to_string(),
            lines(self.closures.iter().map(closure).collect()),
            lines(self.patients.iter().map(patient).collect()),
        ];
        let entries = KEYS.iter().zip(values).map(|(key, value)| format!("  \"{key}\": {value}"));
        format!("{{\n{}\n}}\n", Vec::from_iter(entries).join(",\n"))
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
            ref other => Err(node
                .error(format!("{other:?} is no period"), "write its first and last minute, as in [0, 90]")),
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
        value if range.contains(&value) => Ok(value),
        value if range.is_empty() => {
            Err(node.error(format!("{value} is past the end of the day"), "begin earlier"))
        }
        value => {
            let remedy = format!("choose a value from {} to {}", range.start(), range.end());
            Err(node.error(format!("{value} is out of range"), remedy))
        }
    }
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

/// An object whose keys keep their order.
fn one_line<const N: usize>(keys: [&str; N], values: [serde_json::Value; N]) -> String {
    let entries = keys.iter().zip(values).map(|(key, value)| format!("\"{key}\": {value}"));
    format!("{{{}}}", Vec::from_iter(entries).join(", "))
}

fn lines(items: Vec<String>) -> String {
    if items.is_empty() { "[]".to_owned() } else { format!("[\n    {}\n  ]", items.join(",\n    ")) }
}
