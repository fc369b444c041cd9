//! A comparison in words and tables, for the screen and the report alike.

use serde::Serialize;

use super::{Comparison, Estimate, Figures, Performance, Units};
use crate::wording::count;

/// A table of text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// What it is about.
    pub heading: String,
    /// A row of column names, and a row for each policy.
    pub rows: Vec<Vec<String>>,
}

/// The cell of a column, or nothing for zero. A column of zeros is left out, unless it is one of the first.
type Column<'a> = (String, Box<dyn Fn(&Figures) -> Option<String> + 'a>);

const ALWAYS_SHOWN: usize = 3;

/// How many of a policy's unbookable courses the notes explain.
const EXPLAINED: usize = 10;

impl Comparison {
    /// What was simulated, such as `10 runs of 1500 days, the first 750 not measured`.
    pub fn extent(&self) -> String {
        let extent = format!("{} of {}", count(self.runs, "run"), count(self.days, "day"));
        match self.warm_up {
            0 => extent,
            days => format!("{extent}, the first {days} not measured"),
        }
    }

    /// The main figures: a table for all courses, and one for each priority that had any.
    pub fn tables(&self) -> Vec<Table> {
        let mut columns = self.columns();
        let is_used = |(_, cell): &Column| self.policies.iter().any(|policy| cell(&policy.all).is_some());
        let mut position = 0..;
        columns.retain(|column| position.next() < Some(ALWAYS_SHOWN) || is_used(column));

        let table = |priority: Option<usize>| {
            let header =
                ["policy".to_owned()].into_iter().chain(columns.iter().map(|(name, _)| name.clone()));
            let mut rows = vec![header.collect()];
            let mut heading = None;
            for policy in &self.policies {
                let figures = priority.map_or(&policy.all, |priority| &policy.priorities[priority]);
                let name = format!("{}{}", policy.policy, if policy.sees_ahead { "*" } else { "" });
                let cells = columns.iter().map(|(_, cell)| cell(figures).unwrap_or_else(|| "0".to_owned()));
                rows.push([name].into_iter().chain(cells).collect());
                let subject = priority.map_or("All".to_owned(), |_| format!("Priority {}", figures.priority));
                let courses = figures.courses.mean;
                heading = (courses > 0.0 || priority.is_none())
                    .then(|| format!("{subject}: {}", count(courses.round() as usize, "course")));
            }
            Some(Table { heading: heading?, rows })
        };
        let priorities = self.policies.first().map_or(0, |policy| policy.priorities.len());
        [None].into_iter().chain((0..priorities).map(Some)).filter_map(table).collect()
    }

    /// How to read the tables, in a sentence each.
    pub fn notes(&self) -> Vec<String> {
        let Units { wait_from, days } = self.units;
        let mut notes = self.remarks.clone();
        notes.push(format!("Waiting, from {wait_from}, and lateness are means in {days}."));
        let is_any = |holds: fn(&Figures) -> bool| self.policies.iter().any(|policy| holds(&policy.all));
        if is_any(|all| all.wait.margin.is_some()) {
            let samples = if self.runs > 1 { "the runs" } else { "up to ten periods of the run" };
            notes.push(format!("± gives the 95% confidence interval, from the spread between {samples}."));
        }
        notes.push(
            "Use is measured on the days with arrivals. That of all courses includes earlier bookings."
                .to_owned(),
        );
        if is_any(|all| all.diverted.mean > 0.0) {
            notes.push(
                "Courses with no start were diverted or could not be booked, and add no waiting or lateness."
                    .to_owned(),
            );
        }
        for Performance { policy, unbookable, .. } in &self.policies {
            notes
                .extend(unbookable.iter().take(EXPLAINED).map(|reason| format!("Under {policy}, {reason}.")));
            if unbookable.len() > EXPLAINED {
                notes.push(format!(
                    "Under {policy}, {} more could not be booked.",
                    unbookable.len() - EXPLAINED
                ));
            }
        }
        if self.policies.iter().any(|policy| policy.sees_ahead) {
            notes.push(
                "* is a reference that is shown later arrivals. No department could book like it.".to_owned(),
            );
        }
        notes
    }

    fn columns(&self) -> Vec<Column<'_>> {
        fn column<'a>(name: &str, decimals: usize, figure: impl Fn(&Figures) -> Estimate + 'a) -> Column<'a> {
            (name.to_owned(), Box::new(move |figures| cell(figure(figures), decimals)))
        }
        let mut columns = vec![
            column("wait", 2, |figures| figures.wait),
            column("late", 2, |figures| figures.late),
            column("on time %", 1, |figures| figures.on_time),
            column("worst late", 0, |figures| Estimate { mean: figures.most_days_late as f64, margin: None }),
        ];
        for (position, within) in
            self.policies.iter().take(1).flat_map(|policy| &policy.all.within).enumerate()
        {
            columns.push(column(&format!("in {} %", within.days), 0, move |figures| {
                figures.within[position].share
            }));
        }
        columns.extend([
            column("no start %", 2, |figures| figures.diverted),
            column("cancelled", 1, |figures| figures.cancelled),
            column("overtime min/day", 1, |figures| figures.overtime),
            column("used %", 1, |figures| figures.utilisation),
            column("cost", 0, |figures| figures.cost),
        ]);
        columns
    }
}

fn cell(Estimate { mean, margin }: Estimate, decimals: usize) -> Option<String> {
    let margin = margin.map(|margin| format!(" ±{margin:.decimals$}")).unwrap_or_default();
    (mean != 0.0).then(|| format!("{mean:.decimals$}{margin}"))
}
