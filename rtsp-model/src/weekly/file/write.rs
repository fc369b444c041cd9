//! From a week to a file's text.

use std::ops::RangeInclusive;

use serde_json::json;

use super::{CLOSURE_KEYS, FORMAT, KEYS, KIND, PATIENT_KEYS};
use crate::weekly::{Closure, Patient, Problem};

impl Problem {
    /// The JSON form, with a line for each closure and each patient.
    pub fn to_json(&self) -> String {
        let pair = |period: &RangeInclusive<i64>| json!([period.start(), period.end()]);
        let closure = |Closure { linac, day, minutes }: &Closure| {
            one_line(CLOSURE_KEYS, [json!(linac), json!(day), json!(minutes.start), json!(minutes.end)])
        };
        let patient = |patient: &Patient| {
            let Patient { sessions, minutes, spacing, latest_start, linacs, current, window, needs_doctor } =
                patient;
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
}

/// An object whose keys keep their order.
fn one_line<const N: usize>(keys: [&str; N], values: [serde_json::Value; N]) -> String {
    let entries = keys.iter().zip(values).map(|(key, value)| format!("\"{key}\": {value}"));
    format!("{{{}}}", Vec::from_iter(entries).join(", "))
}

fn lines(items: Vec<String>) -> String {
    if items.is_empty() { "[]".to_owned() } else { format!("[\n    {}\n  ]", items.join(",\n    ")) }
}
