//! Schedules, and their CSV form.

use std::path::Path;

use hashbrown::HashMap;
use serde::Serialize;

use super::{Kind, Problem};
use crate::input::names::Names;
use crate::input::table::{self, Cell, csv_cell};
use crate::{InputError, rows};

const DAY_COLUMNS: [&str; 4] = ["task", "machine", "start", "end"];
const PLAN_COLUMNS: [&str; 7] = ["task", "fraction", "day", "machine", "start", "end", "nominal"];
const OPTIONAL_COLUMNS: [&str; 2] = ["machine", "end"];

/// When one task or treatment takes place. It serialises with the column names of the CSV form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Placement {
    /// The id of the job, task, activity or therapy.
    pub task: String,
    /// In a plan, which of the therapy's treatments it is, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fraction: Option<usize>,
    /// In a plan, the day, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<i64>,
    /// The room, if that is stated. A solver states it if there is one.
    pub machine: Option<String>,
    /// When it starts.
    pub start: i64,
    /// The first time after it, if that is stated. A solver always states it.
    pub end: Option<i64>,
    /// In a plan, the therapy's nominal start in that week.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nominal: Option<i64>,
}

/// What is decided of one job. Outside a plan, only the start counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Visit {
    pub(crate) day: i64,
    pub(crate) start: i64,
    pub(crate) nominal: i64,
}

/// By item, and then by treatment. An item that is not placed has none.
pub(super) type Visits = Vec<Vec<Visit>>;

/// Placements. Only [`check`](super::check) says if they are valid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Schedule {
    placements: Vec<Placement>,
    #[serde(skip)]
    has_days: bool,
}

impl Schedule {
    /// Reads a CSV file in any common encoding, or an XLSX file. See [`from_csv`](Self::from_csv).
    pub fn read(problem: &Problem, path: impl AsRef<Path>) -> Result<Self, InputError> {
        table::parse_file(path.as_ref(), |text| Self::from_csv(problem, text))
    }

    /// Parses a table with the columns `task,machine,start,end`, and for a plan also `fraction,day,nominal`.
    /// It may lack `machine` and `end`.
    ///
    /// The delimiter, the order of rows and columns, further columns, titles and empty rows do not matter. Nor
    /// do the case, spaces and leading zeros of an id, where that leaves no doubt.
    pub fn from_csv(problem: &Problem, text: &str) -> Result<Self, InputError> {
        let tasks = Names::new("task", problem.ids());
        let rooms = Names::new("room", problem.resources.iter().map(|resource| resource.id.as_str()));
        let placement = |[task, machine, start, end]: [Cell; 4]| -> Result<_, InputError> {
            Ok(Placement {
                task: id(&task, &tasks)?,
                fraction: None,
                day: None,
                machine: machine.unless_empty(|machine| id(machine, &rooms))?,
                start: start.integer()?,
                end: end.unless_empty(Cell::integer)?,
                nominal: None,
            })
        };
        let treatment = |[task, fraction, day, machine, start, end, nominal]: [Cell; 7]| {
            Ok(Placement {
                fraction: Some(fraction.natural()?),
                day: Some(day.integer()?),
                nominal: Some(nominal.integer()?),
                ..placement([task, machine, start, end])?
            })
        };
        let has_days = problem.kind == Kind::Plan;
        let placements = if has_days {
            table::read_rows(text, PLAN_COLUMNS, &OPTIONAL_COLUMNS, treatment)?
        } else {
            table::read_rows(text, DAY_COLUMNS, &OPTIONAL_COLUMNS, placement)?
        };
        Ok(Self { placements, has_days })
    }

    /// The CSV form: a header, and one row per task or treatment.
    pub fn to_csv(&self) -> String {
        let line = |Placement { task, fraction, day, machine, start, end, nominal }: &Placement| {
            let (task, machine) = (csv_cell(task), csv_cell(machine.as_deref().unwrap_or_default()));
            let end = rows::or_empty(*end);
            match (fraction, day, nominal) {
                (Some(fraction), Some(day), Some(nominal)) => {
                    format!("{task},{fraction},{day},{machine},{start},{end},{nominal}")
                }
                _ => format!("{task},{machine},{start},{end}"),
            }
        };
        let columns: &[&str] = if self.has_days { &PLAN_COLUMNS } else { &DAY_COLUMNS };
        rows::to_csv(columns, self.placements.iter().map(line))
    }

    /// The placements. A solver gives them in the order of the problem's file.
    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    pub(super) fn of(problem: &Problem, visits: &[Vec<Visit>]) -> Self {
        let has_days = problem.kind == Kind::Plan;
        let mut placements = Vec::new();
        for (item, (id, visits)) in problem.ids().into_iter().zip(visits).enumerate() {
            placements.extend((1..).zip(visits).zip(problem.jobs(item)).map(|((fraction, visit), job)| {
                Placement {
                    task: id.to_owned(),
                    fraction: has_days.then_some(fraction),
                    day: has_days.then_some(visit.day),
                    machine: job.room(&problem.resources).map(|room| room.id.clone()),
                    start: visit.start,
                    end: Some(visit.start + job.duration),
                    nominal: has_days.then_some(visit.nominal),
                }
            }));
        }
        Self { placements, has_days }
    }

    /// The visits of each item, up to its first treatment without a row.
    pub(crate) fn visits(&self, problem: &Problem) -> Vec<Vec<Visit>> {
        let rows: HashMap<_, _> =
            self.placements.iter().map(|row| ((row.task.as_str(), row.fraction.unwrap_or(1)), row)).collect();
        let visits = |(item, id): (usize, &str)| -> Vec<Visit> {
            let own = (1..=problem.jobs(item).len()).map_while(|fraction| rows.get(&(id, fraction)));
            own.map(|row| Visit {
                day: row.day.unwrap_or(0),
                start: row.start,
                nominal: row.nominal.unwrap_or(0),
            })
            .collect()
        };
        problem.ids().into_iter().enumerate().map(visits).collect()
    }
}

/// The id as the problem spells it. An unknown one is for the checker to report.
fn id(cell: &Cell, known: &Names) -> Result<String, InputError> {
    match cell.as_str() {
        "" => Err(cell.empty()),
        text if known.position(text).is_some() => Ok(known.respell(text.to_owned())),
        _ => Ok(known.respell(cell.id()?)),
    }
}
