//! The room that is kept for arrivals that cannot wait.

use super::department::{DayCount, Department};
use super::protocols::Protocols;
use super::record::Record;
use super::values;
use crate::clinic::data::{Expected, Urgent};
use crate::clinic::limits;

const EXPECTED_KEYS: &[&str] = &["protocol", "per_week", "weeks", "fractions", "first_minutes", "minutes"];

const USUAL_WEEKS: u32 = 4;
const MAX_WEEKS: u32 = 26;
const MAX_PER_WEEK: f64 = 200.0;

pub(super) fn read(department: &Department, protocols: &Protocols) -> Urgent {
    let Department { urgent: section, priorities, .. } = department;
    let heaviest =
        || (0..priorities.len()).filter(|&other| priorities[other].weight == priorities[0].weight).collect();
    let expected = section.rows("expected", EXPECTED_KEYS);
    let urgent = Urgent {
        priorities: section
            .list("priorities", |cell| department.priority_names.find(cell))
            .unwrap_or_else(heaviest),
        release_days: section.optional("release_days", values::days).unwrap_or(0),
        expected: expected.filter_map(|row| read_expected(row, department, protocols)).collect(),
    };
    if let Err(error) = limits::PLACEHOLDERS.check(urgent.expected.iter().map(Expected::arrivals).sum()) {
        section.refuse("expected", error);
    }
    urgent
}

fn read_expected(row: Record, department: &Department, protocols: &Protocols) -> Option<Expected> {
    let template = protocols.named_by(row);
    let per_week = row.required("per_week", |cell| {
        let rate = cell.decimal().filter(|rate| (0.0..=MAX_PER_WEEK).contains(rate));
        rate.ok_or_else(|| cell.invalid(format!("write a number from 0 to {MAX_PER_WEEK}")))
    });
    let weeks = row.optional("weeks", |cell| cell.within(1..=MAX_WEEKS)).unwrap_or(USUAL_WEEKS);
    let first_minutes = row.optional("first_minutes", values::positive_minutes);
    let minutes = row.optional("minutes", values::minutes);
    let fractions = match template?.fractions {
        Some(usual) => row.optional("fractions", values::fractions).unwrap_or(usual),
        None => row.required("fractions", values::fractions)?,
    };

    let template = template.filter(|_| row.is_sound())?;
    if template.priority.is_none() {
        row.fault(
            "protocol",
            format!("the protocol \"{}\" has no priority", template.protocol.id),
            "give it one",
        );
    }
    let (first_minutes, minutes) = template.minutes_for(row, first_minutes, minutes, fractions)?;
    let preparation_days = match department.preparation_in {
        DayCount::Treatment => template.preparation_days,
        DayCount::Calendar => {
            (template.preparation_days * department.calendar.treatment_days.len()).div_ceil(7)
        }
    };
    Some(Expected {
        protocol: template.position,
        per_week: per_week?,
        weeks,
        preparation_days,
        fractions,
        first_minutes,
        minutes,
    })
}
