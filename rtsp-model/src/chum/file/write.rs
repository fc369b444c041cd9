//! From a problem to a file's text.

use super::{BOOKED_COUNT, COURSE_COLUMNS, COURSE_COUNT};
use crate::chum::{Booked, Course, Problem};

/// The format has lines for a horizon, which other programs expect and Fractio does not read.
const HORIZON: usize = 80;

impl Problem {
    /// The problem as a CHUM file, in the published layout. The format has no place for the reserve.
    pub fn to_csv(&self) -> String {
        let department = self.department();
        let settings = [
            ("Name", quote(&department.name)),
            ("K", department.linacs.to_string()),
            ("S", department.blocks_per_day.to_string()),
            ("Lambda", format!("{:?}", department.arrival_rate.unwrap_or(-1.0))),
            ("T", HORIZON.to_string()),
            ("scope in days", HORIZON.saturating_add(department.arrival_days.unwrap_or(0)).to_string()),
            ("noSimulationDays", department.arrival_days.map(|days| days.to_string()).unwrap_or_default()),
            ("current day", "0".to_owned()),
            (COURSE_COUNT, self.courses().len().to_string()),
        ];
        let mut booked = self.booked().to_vec();
        booked.sort_by_key(|booked| (booked.day, booked.linac, booked.block));

        let mut lines = Vec::from(settings.map(|(key, value)| format!("{key};{value}")));
        lines.push(COURSE_COLUMNS.join(";"));
        lines.extend(self.courses().iter().enumerate().map(course_row));
        lines.push(format!("{BOOKED_COUNT};{}", booked.len()));
        lines.push("day;linac;patientid;appointmenttime;".to_owned());
        lines.extend(booked.iter().map(|Booked { course, day, linac, block, blocks }| {
            format!("{day};{linac};{course};{block};{}", block + blocks - 1)
        }));
        lines.join("\n") + "\n"
    }
}

fn course_row((index, course): (usize, &Course)) -> String {
    let Course { priority, fractions, ready, due, blocks, preferred, .. } = course;
    let names =
        [&course.treatment_id, &course.patient_id, &course.care_plan].map(|name| quote(name)).join(";");
    let admitted = course.admitted.map_or(-1, |day| day as i64);
    let (earliest, latest) = (preferred.start(), preferred.end());
    format!("{index};{names};{priority};{fractions};{admitted};{ready};{due};{blocks};{earliest};{latest}")
}

/// Sections are found line by line, so a name stays on one.
fn quote(name: &str) -> String {
    let name = name.replace(['\n', '\r'], " ");
    if name.contains([';', '"']) || name.ends_with([',', '|']) {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name
    }
}
