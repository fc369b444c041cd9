//! What a report shows, whatever the kind of problem.

use std::fmt::Display;

use serde::Serialize;

use super::Trace;
use super::diary::Diary;
use super::gantt::{Gantt, GanttDay};
use super::kinds::Comparison;

/// The contents of a report. It shows a schedule as it is given, so check that first.
#[derive(Clone, Debug, Default)]
pub struct Page {
    pub(super) title: String,
    pub(super) subject: String,
    pub(super) objective: Objective,
    pub(super) trace: Trace,
    pub(super) figures: Vec<Figure>,
    /// The most pressing first.
    pub(super) notices: Vec<Notice>,
    pub(super) diary: Option<Diary>,
    pub(super) gantt: Option<Gantt>,
    /// If there are any, `gantt` is an overview whose times are days.
    pub(super) gantt_days: Vec<GanttDay>,
    pub(super) waiting: Vec<Waiting>,
    pub(super) tables: Vec<Table>,
    pub(super) comparison: Option<Comparison>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Objective {
    pub(super) name: &'static str,
    pub(super) value: Option<i64>,
    pub(super) bound: Option<i64>,
    /// A script rounds numbers of more than 15 digits, so it cannot tell.
    pub(super) is_optimal: bool,
}

impl Default for Objective {
    fn default() -> Self {
        Self { name: "objective", value: None, bound: None, is_optimal: false }
    }
}

/// A number at the top of the page.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Figure {
    value: usize,
    label: String,
    is_alarming: bool,
}

impl Figure {
    /// `label` is given for one and for any other number.
    pub(super) fn count(value: usize, [one, many]: [&str; 2]) -> Self {
        Self { value, label: if value == 1 { one } else { many }.to_owned(), is_alarming: false }
    }

    /// A count that should be zero.
    pub(super) fn alarm(value: usize, label: [&str; 2]) -> Self {
        Self { is_alarming: value > 0, ..Self::count(value, label) }
    }
}

/// A list of things to look into.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Notice {
    heading: &'static str,
    items: Vec<Item>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Item {
    /// The id of the course, or failing that of the patient, to whose card the subject leads.
    pub(super) course: Option<String>,
    pub(super) subject: String,
    pub(super) text: String,
    pub(super) details: Vec<String>,
}

impl Item {
    /// `patient` is empty if it is unknown.
    pub(super) fn about(course: impl Display, patient: &str, text: String) -> Self {
        let subject = match patient {
            "" => format!("Course {course}"),
            _ => format!("Patient {patient}, course {course}"),
        };
        Self { course: Some(course.to_string()), subject, text, details: Vec::new() }
    }
}

/// How long the courses of one priority wait.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Waiting {
    pub(super) priority: String,
    /// Such as `calendar days from ready to start`.
    pub(super) measure: &'static str,
    pub(super) target: u32,
    /// At least one.
    pub(super) waits: Vec<u32>,
    /// A course may have a target of its own, so this does not follow from the rest.
    pub(super) late_courses: usize,
}

impl Waiting {
    pub(super) fn new(priority: impl Display, measure: &'static str) -> Self {
        Self { priority: priority.to_string(), measure, target: 0, waits: Vec::new(), late_courses: 0 }
    }

    /// The longest target is the priority's: a course that came before day 0 has used up some of its time.
    pub(super) fn add(&mut self, wait: u32, target: u32, is_late: bool) {
        self.waits.push(wait);
        self.target = self.target.max(target);
        self.late_courses += usize::from(is_late);
    }
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Table {
    heading: String,
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Page {
    /// Gives it a line under its title, and a title unless the problem has a name of its own.
    #[must_use]
    pub fn titled(mut self, title: impl Into<String>, subject: impl Into<String>) -> Self {
        if self.title.is_empty() {
            self.title = title.into();
        }
        Self { subject: subject.into(), ..self }
    }

    /// States the schedule's objective. If `trace` [has found it](Trace::has_found), its last bound says how
    /// near to optimal that is.
    #[must_use]
    pub fn with_objective(mut self, objective: i64, trace: Trace) -> Self {
        self.objective.value = Some(objective);
        self.objective.bound = trace.last_bound().filter(|_| trace.has_found(objective));
        self.objective.is_optimal = self.objective.bound == Some(objective);
        Self { trace, ..self }
    }

    /// Adds a table of figures, whose first column names the rows, unless there are none.
    #[must_use]
    pub fn with_table<const N: usize>(
        mut self,
        heading: &str,
        columns: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Self {
        let rows = Vec::from_iter(rows.into_iter().map(Vec::from));
        if !rows.is_empty() {
            self.tables.push(Table {
                heading: heading.to_owned(),
                columns: columns.map(String::from).into(),
                rows,
            });
        }
        self
    }

    /// Adds a list of things to look into, unless it is empty.
    pub(super) fn with_notice(
        mut self,
        heading: &'static str,
        items: impl IntoIterator<Item = Item>,
    ) -> Self {
        let items = Vec::from_iter(items);
        if !items.is_empty() {
            self.notices.push(Notice { heading, items });
        }
        self
    }
}
