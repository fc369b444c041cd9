//! The JSON format of the published booking benchmark.

use std::fmt::Display;
use std::path::Path;

use serde_json::{Value, json};

use super::validate::{Field, ProblemError};
use super::{Course, Department, Eligibility, Matching, Needs, Priority, Problem, Queue};
use crate::InputError;
use crate::input::json::{self, Node};
use crate::input::text;

const ELIGIBILITY: [(i64, Eligibility); 3] =
    [(0, Eligibility::Forbidden), (1, Eligibility::Allowed), (2, Eligibility::Preferred)];
const MATCHING: [(i64, Matching); 3] =
    [(0, Matching::Unmatched), (1, Matching::Partial), (2, Matching::Full)];
const PRIORITY: [(i64, Priority); 3] = [(1, Priority::A), (2, Priority::B), (3, Priority::C)];
const MAY_START: [(i64, bool); 2] = [(0, false), (1, true)];

impl Problem {
    /// Reads a benchmark file in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        text::parse_file(path.as_ref(), Self::from_json)
    }

    /// Parses the benchmark format. Keys that it does not define are ignored.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        let document = json::parse(text)?;
        let root = Node::root(&document);
        if document.get("patientInfo").is_none() {
            let cause = "this is not a booking file: it has no \"patientInfo\"";
            return Err(root.error(
                cause,
                "give any other problem its \"kind\"; `fractio generate` writes examples of the formats",
            ));
        }
        let department = read_department(&root)?;
        let courses = read_courses(&root)?;
        let queues = root
            .field("patientsGroupedByProtocol")?
            .entries(|protocol, queue| Ok(Queue::new(protocol, queue.list(|course| course.natural())?)))?;
        Self::new(department, courses, queues.clone()).map_err(|error| locate(&error, &queues))
    }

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

fn read_department(root: &Node) -> Result<Department, InputError> {
    let matching = counted(root, "machineBeamMatching", "machinesQty", |row| {
        row.list(|cell| cell.code(&MATCHING, "0 (not matched), 1 (partly) or 2 (fully)"))
    })?;
    let minutes = |row: &Node| row.list(|minutes| minutes.natural());
    Ok(Department {
        windows: root.field("timeWindowsQty")?.natural()?,
        matching,
        open_minutes: minutes(&root.field("machinesMaxCapacity")?)?,
        free_minutes: root.field("machinesCapacity")?.list(minutes)?,
        agenda: None,
    })
}

fn read_courses(root: &Node) -> Result<Vec<Course>, InputError> {
    let eligibility = counted(root, "machineEligibility", "patientsQty", |row| {
        row.list(|cell| cell.code(&ELIGIBILITY, "0 (forbidden), 1 (allowed) or 2 (preferred)"))
    })?;
    let mut eligibility = eligibility.into_iter();
    counted(root, "patientInfo", "patientsQty", |course| {
        Ok(Course {
            priority: course.field("priority")?.code(&PRIORITY, "1, 2 or 3, for priority A, B or C")?,
            weight: course.field("cost")?.natural()?,
            ready: course.field("dMin")?.natural()?,
            target: course.field("dTarget")?.integer()?,
            minutes: counted(course, "fractionsDuration", "numFractions", |minutes| minutes.natural())?,
            start_days: course
                .field("allowedDays")?
                .list(|day| day.code(&MAY_START, "1 (may start) or 0"))?,
            eligibility: eligibility.next().unwrap_or_default(),
            preferred_window: course
                .field("twPref")?
                .unless_null()
                .map(|window| window.natural())
                .transpose()?,
            needs: Needs::default(),
        })
    })
}

/// Reads the list under `key`, whose length the file states again under `count_key`.
fn counted<T>(
    parent: &Node,
    key: &str,
    count_key: &str,
    read: impl FnMut(&Node) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let count: usize = parent.field(count_key)?.natural()?;
    let list = parent.field(key)?;
    let items = list.list(read)?;
    if items.len() != count {
        let cause = format!("its length is {}, but {count_key} is {count}", items.len());
        return Err(list.error(cause, format!("correct the list or {count_key}")));
    }
    Ok(items)
}

/// Restates a fault of the problem in the file's own keys.
fn locate(error: &ProblemError, queues: &[Queue]) -> InputError {
    let place = match error.field {
        Field::Windows => "timeWindowsQty".to_owned(),
        Field::Linacs => "machinesQty".to_owned(),
        Field::MatchingRow { linac } => format!("machineBeamMatching[{linac}]"),
        Field::Matching { linac, other } => format!("machineBeamMatching[{linac}][{other}]"),
        Field::Slots => "machinesMaxCapacity".to_owned(),
        Field::OpenMinutes { slot } => format!("machinesMaxCapacity[{slot}]"),
        Field::Days => "machinesCapacity".to_owned(),
        Field::Day { day } => format!("machinesCapacity[{day}]"),
        Field::FreeMinutes { day, slot } => format!("machinesCapacity[{day}][{slot}]"),
        Field::Courses => "patientsQty".to_owned(),
        Field::Weight { course } => format!("patientInfo[{course}].cost"),
        Field::Ready { course } => format!("patientInfo[{course}].dMin"),
        Field::Target { course } => format!("patientInfo[{course}].dTarget"),
        Field::Fractions { course } => format!("patientInfo[{course}].numFractions"),
        Field::Minutes { course, fraction } => format!("patientInfo[{course}].fractionsDuration[{fraction}]"),
        Field::Eligibility { course } => format!("machineEligibility[{course}]"),
        Field::PreferredWindow { course } => format!("patientInfo[{course}].twPref"),
        Field::Protocol { .. } => "patientsGroupedByProtocol".to_owned(),
        Field::Queued { queue, position } => {
            format!("patientsGroupedByProtocol.{}[{position}]", queues[queue].protocol)
        }
    };
    InputError::new(&error.cause, error.remedy()).at(place)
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
