//! From a problem to a file's text.

use std::fmt::Display;

use serde_json::{Value, json};

use super::{ELIGIBILITY, MATCHING, MAY_START, PRIORITY};
use crate::booking::{Course, Problem};

impl Problem {
    /// The problem in the benchmark format, with one line per course and per day.
    pub fn to_json(&self) -> String {
        let (department, courses) = (self.department(), self.courses());
        let matching = department.matching.iter().map(|row| encode_all(row, &MATCHING));
        let eligibility = courses.iter().map(|course| encode_all(&course.eligibility, &ELIGIBILITY));
        let queues =
            self.queues().iter().map(|queue| format!("{}: {}", json!(queue.protocol), json!(queue.courses)));
        let entries = [
            ("patientsQty", courses.len().to_string()),
            ("machinesQty", department.linacs().to_string()),
            ("timeWindowsQty", department.windows.to_string()),
            ("daysQty", department.days().to_string()),
            ("machineBeamMatching", block('[', matching, ']')),
            ("machinesMaxCapacity", json!(department.open_minutes).to_string()),
            ("machinesCapacity", block('[', department.free_minutes.iter().map(|day| json!(day)), ']')),
            ("machineEligibility", block('[', eligibility, ']')),
            ("patientInfo", block('[', courses.iter().map(course_to_json), ']')),
            ("patientsGroupedByProtocol", block('{', queues, '}')),
        ];
        format!("{{\n{}\n}}\n", entries.map(|(key, value)| format!("  \"{key}\": {value}")).join(",\n"))
    }
}

fn course_to_json(course: &Course) -> Value {
    json!({
        "allowedDays": encode_all(&course.start_days, &MAY_START),
        "cost": course.weight,
        "dMin": course.ready,
        "dTarget": course.target,
        "fractionsDuration": course.minutes,
        "numFractions": course.minutes.len(),
        "priority": encode(&course.priority, &PRIORITY),
        "twPref": course.preferred_window,
    })
}

fn encode<T: PartialEq>(meaning: &T, codes: &[(i64, T)]) -> Value {
    codes.iter().find(|(_, candidate)| candidate == meaning).map(|&(code, _)| code).into()
}

fn encode_all<T: PartialEq>(meanings: &[T], codes: &[(i64, T)]) -> Value {
    meanings.iter().map(|meaning| encode(meaning, codes)).collect()
}

/// A list or object with one item per line.
fn block(open: char, items: impl Iterator<Item = impl Display>, close: char) -> String {
    let lines: Vec<String> = items.map(|item| format!("\n    {item}")).collect();
    format!("{open}{}\n  {close}", lines.join(","))
}
