//! From a file's text to a problem.

use std::path::Path;

use super::sections::{self, Sections};
use super::{BOOKED_COUNT, COURSE_COUNT};
use crate::chum::validate::{Flaw, Item};
use crate::chum::{Booked, Course, Department, Priority, Problem};
use crate::input::table::Cell;
use crate::{InputError, InputFile};

impl Problem {
    /// Whether a file looks like a CHUM file, whatever its name.
    pub fn is_in(file: &InputFile) -> bool {
        sections::are_in(file.text())
    }

    /// Reads a file in any common encoding. See [`from_csv`](Self::from_csv).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        InputFile::read(path)?.parse(Self::from_csv)
    }

    /// Parses a CHUM file. The delimiter, padding, empty rows and the order of the rows do not matter.
    pub fn from_csv(text: &str) -> Result<Self, InputError> {
        let file = Sections::find(text)?;
        let department = department(&file)?;
        let mut courses = file.courses(course)?;
        expect_rows(&file, COURSE_COUNT, courses.len())?;
        expect_indices(&file, courses.len())?;
        courses.sort_by_key(|&(index, _)| index);
        let booked = file.booked(booked)?;
        expect_rows(&file, BOOKED_COUNT, booked.len())?;

        let courses = courses.into_iter().map(|(_, course)| course).collect();
        Self::validated(department, courses, booked).map_err(|flaw| locate(&file, flaw))
    }
}

fn department(file: &Sections) -> Result<Department, InputError> {
    let required = |key, meaning| {
        file.setting(key, |value| value.natural())?.ok_or_else(|| {
            let remedy = format!("above the courses, add a line with {key} and {meaning}");
            InputError::new(format!("the line \"{key}\" is missing"), remedy)
        })
    };
    let linacs = required("K", "the number of linacs")?;
    let blocks_per_day = required("S", "the number of blocks in a day")? as u32;
    let rate = file.setting("Lambda", |value| value.unless_empty(decimal))?.flatten();
    Ok(Department {
        name: file.setting("Name", |value| Ok(value.as_str().to_owned()))?.unwrap_or_default(),
        arrival_rate: rate.filter(|&rate| rate >= 0.0),
        arrival_days: file.setting("noSimulationDays", |value| value.unless_empty(Cell::natural))?.flatten(),
        ..Department::new(linacs, blocks_per_day)
    })
}

fn course(cells: [Cell; 12]) -> Result<(usize, Course), InputError> {
    let [index, treatment, patient, plan, urgency, fractions, admitted, ready, due, blocks, earliest, latest] =
        cells;
    let index = index.natural()?;
    let course = Course {
        treatment_id: treatment.as_str().to_owned(),
        patient_id: patient.as_str().to_owned(),
        care_plan: plan.as_str().to_owned(),
        priority: priority(&urgency)?,
        fractions: fractions.natural()?,
        admitted: admission(&admitted)?,
        ready: ready.natural()?,
        due: due.natural()?,
        blocks: blocks.natural()? as u32,
        preferred: earliest.natural()? as u32..=latest.natural()? as u32,
    };
    Ok((index, course))
}

fn booked([day, linac, course, first, last]: [Cell; 5]) -> Result<Booked, InputError> {
    let (day, linac, course) = (day.natural()?, linac.natural()?, course.natural()?);
    let (block, last_block) = (first.natural()? as u32, last.natural()? as u32);
    let after_first = last_block.checked_sub(block).ok_or_else(|| {
        let cause = format!("the appointment ends in block {last_block}, before it starts in block {block}");
        last.error(cause, "give the first block and then the last")
    })?;
    Ok(Booked { course, day, linac, block, blocks: after_first.saturating_add(1) })
}

fn priority(cell: &Cell) -> Result<Priority, InputError> {
    let is_named = |priority: &Priority| {
        cell.as_str().eq_ignore_ascii_case(&priority.to_string())
            || cell.decimal() == Some(f64::from(*priority as u8))
    };
    Priority::ALL.into_iter().find(is_named).ok_or_else(|| cell.invalid("write 1 to 4, or P1 to P4"))
}

fn admission(cell: &Cell) -> Result<Option<usize>, InputError> {
    match cell.integer()? {
        -1 => Ok(None),
        0.. => cell.natural().map(Some),
        _ => Err(cell.invalid("write a day, or -1 for a course that is already booked")),
    }
}

fn decimal(cell: &Cell) -> Result<f64, InputError> {
    cell.decimal().ok_or_else(|| cell.invalid("write a number"))
}

/// A count that is off is the only sign of a file that was cut short.
fn expect_rows(file: &Sections, key: &str, rows: usize) -> Result<(), InputError> {
    let compare = |value: &Cell| match value.natural()? {
        announced if announced == rows => Ok(()),
        announced => Err(value.error(
            format!("the number of rows is given as {announced}, but is {rows}"),
            "check that the file is complete, then correct the number",
        )),
    };
    file.setting(key, compare).map(drop)
}

fn expect_indices(file: &Sections, courses: usize) -> Result<(), InputError> {
    let mut is_taken = vec![false; courses];
    let claim = |[cell, ..]: [Cell; 12]| {
        let index = cell.natural()?;
        let fault = match is_taken.get_mut(index).map(|is_taken| std::mem::replace(is_taken, true)) {
            Some(false) => return Ok(()),
            Some(true) => "is used twice",
            None => "leaves a gap",
        };
        let remedy = format!("number the courses from 0 to {}", courses - 1);
        Err(cell.error(format!("the index {index} {fault}"), &remedy))
    };
    file.courses(claim).map(drop)
}

/// Reads the faulty item again, to give the error its line.
fn locate(file: &Sections, flaw: Flaw) -> InputError {
    let Flaw { item, field, error } = &flaw;
    let blame = |cell: &Cell| Err::<(), _>(cell.error(error.to_string(), error.remedy()));
    let blame_among = |cells: &[Cell], columns: &[&str]| {
        blame(&cells[columns.iter().position(|column| column == field).unwrap_or(0)])
    };
    let mut rows = 0..;
    let located = match *item {
        Item::Department => file.setting(field, blame).err(),
        Item::Course(index) => {
            let visit = |cells: [Cell; 12]| {
                if cells[0].natural()? == index {
                    blame_among(&cells, &super::COURSE_COLUMNS)
                } else {
                    Ok(())
                }
            };
            file.courses(visit).err()
        }
        Item::Booked(row) => {
            let visit = |cells: [Cell; 5]| {
                if rows.next() == Some(row) { blame_among(&cells, &sections::BOOKED_COLUMNS) } else { Ok(()) }
            };
            file.booked(visit).err()
        }
    };
    located.unwrap_or_else(|| flaw.into_error())
}
