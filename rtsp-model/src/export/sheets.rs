//! The workbooks that hold more than the schedule.

use super::Workbook;
use super::workbook::Cell;
use crate::booking::{self, Late};
use crate::clinic::{Appointment, COLUMNS, Change, Clinic, Review, Schedule, Value, minute_of};
use crate::dates::days_between;

impl Workbook {
    /// The rows of `schedule`, and a sheet for each list in `review`. It reads back as booked appointments.
    pub fn of_clinic(clinic: &Clinic, schedule: &Schedule, review: &Review) -> Self {
        let changes = review.changes.iter().map(|Change { old, new }| {
            let who = [&new.patient, &new.course, &new.id].map(text);
            who.into_iter().chain(place(old)).chain(place(new)).collect()
        });
        let change_columns = [
            "patient",
            "course",
            "appointment",
            "old date",
            "old start",
            "old machine",
            "new date",
            "new start",
            "new machine",
        ];
        let late = review.late.iter().map(|late| {
            let who = [&late.patient, &late.course, &late.priority].map(text);
            let delay = Cell::Number(days_between(late.target, late.start));
            let how = [
                Cell::Date(late.target),
                Cell::Date(late.start),
                delay,
                Cell::remark(late.reasons.join("; ")),
            ];
            who.into_iter().chain(how).collect()
        });
        let late_columns = ["patient", "course", "priority", "target", "start", "days late", "why"];
        let mut workbook = Self::new(&COLUMNS, schedule.rows(clinic).map(|row| row.map(Cell::from).into()))
            .with_sheet("Changes", &change_columns, changes)
            .with_sheet("Late courses", &late_columns, late);
        if !review.left_out.is_empty() {
            let rows = review
                .left_out
                .iter()
                .map(|out| vec![text(&out.patient), text(&out.course), Cell::remark(out.reason.clone())]);
            workbook = workbook.with_sheet("Left out", &["patient", "course", "why"], rows);
        }
        workbook
    }

    /// The schedule of a batch, and a sheet of its late courses.
    pub fn of_booking(problem: &booking::Problem, schedule: &booking::Schedule) -> Self {
        let late = Late::all(problem, schedule).into_iter().map(|late| {
            let priority = problem.courses()[late.course].priority.to_string();
            let [course, days] = [late.course, late.days].map(|number| Cell::Number(number as i64));
            vec![course, text(priority), days, Cell::remark(late.reasons.join("; "))]
        });
        let columns = ["course", "priority", "days late", "why"];
        Self::from_csv(&schedule.to_csv()).with_sheet("Late courses", &columns, late)
    }
}

fn text(text: impl Into<String>) -> Cell {
    Cell::Text(text.into())
}

fn place(Appointment { start, machine, .. }: &Appointment) -> [Cell; 3] {
    [Cell::Date(start.date()), Cell::Time(minute_of(start.time())), text(machine)]
}

impl From<Value<'_>> for Cell {
    fn from(value: Value) -> Self {
        match value {
            Value::Empty => text(""),
            Value::Text(value) => text(value),
            Value::Number(number) => Self::Number(number),
            Value::Date(date) => Self::Date(date),
            Value::Time(minute) => Self::Time(minute),
            Value::Moment(moment) => Self::Moment(moment.date(), minute_of(moment.time())),
        }
    }
}
