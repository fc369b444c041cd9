//! From a file's text to a problem.

use std::path::Path;

use super::{ELIGIBILITY, MATCHING, MAY_START, PRIORITY};
use crate::booking::validate::{Field, Flaw};
use crate::booking::{Course, Department, Needs, Problem, Queue};
use crate::input::json::{self, Node};
use crate::{InputError, InputFile};

impl Problem {
    /// Reads a benchmark file in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        InputFile::read(path)?.parse(Self::from_json)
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
        Self::validated(department, courses, queues.clone()).map_err(|flaw| locate(flaw, &queues))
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
fn locate(flaw: Flaw, queues: &[Queue]) -> InputError {
    let place = match flaw.field {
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
        Field::Queues | Field::Protocol { .. } => "patientsGroupedByProtocol".to_owned(),
        Field::Queued { queue, position } => {
            format!("patientsGroupedByProtocol.{}[{position}]", queues[queue].protocol)
        }
    };
    flaw.error.at(place)
}
