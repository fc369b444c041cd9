//! A CHUM schedule as a planner reads it.

use fractio_rtsp::chum::{DayTerms, Problem, Schedule, Summary, Terms, TimeTerms};

use super::table::{cost_row, sum_row, table};
use super::{COST_COLUMNS, count};

/// Waiting by priority, and the costs of both phases.
pub(crate) fn figures(problem: &Problem, schedule: &Schedule, terms: &Terms) -> String {
    let costs = costs(terms).map(|(heading, rows)| format!("{heading}\n{}", table(COST_COLUMNS, rows)));
    let no_times = terms.times.is_none().then(|| "The schedule has no clock times.\n".to_owned());
    let unscheduled = match terms.unscheduled {
        0 => String::new(),
        courses => {
            format!("It leaves out {} admitted after the last that it books.\n", count(courses, "course"))
        }
    };
    Vec::from_iter([waiting(problem, schedule)].into_iter().chain(costs).chain(no_times)).join("\n")
        + &unscheduled
}

/// The heading and the rows of a table for each phase that the schedule has been through.
pub(crate) fn costs(terms: &Terms) -> impl Iterator<Item = (&'static str, Vec<[String; 4]>)> {
    let times = terms.times.map(|terms| ("Phase 2: clock times, in blocks", time_costs(terms)));
    [("Phase 1: days and linacs", day_costs(terms.days))].into_iter().chain(times)
}

fn waiting(problem: &Problem, schedule: &Schedule) -> String {
    let rows = Summary::new(problem, schedule).waiting.into_iter().map(|waiting| {
        [
            waiting.priority.map_or("all".to_owned(), |priority| priority.to_string()),
            waiting.courses.to_string(),
            format!("{:.2}", waiting.mean_wait),
            waiting.late_courses.to_string(),
            format!("{:.2}", waiting.mean_lateness),
            waiting.most_days_late.to_string(),
        ]
    });
    let header = ["priority", "courses", "mean wait", "late courses", "mean days late", "most days late"];
    format!("Waiting, in calendar days from admission\n{}", table(header, rows))
}

fn day_costs(terms: DayTerms) -> Vec<[String; 4]> {
    let parts = [
        ("days waited, squared", terms.squared_wait, 1),
        ("days late, squared", terms.squared_lateness, DayTerms::LATENESS_WEIGHT),
        ("linacs used by each course", terms.linacs_used, 1),
    ];
    rows(parts, "day cost", terms.day_cost)
}

fn time_costs(terms: TimeTerms) -> Vec<[String; 4]> {
    let parts = [
        ("outside the preferred times", terms.outside, 1),
        ("from earliest to latest start", terms.spread, 1),
        ("moves of booked appointments", terms.moved, TimeTerms::MOVE_WEIGHT),
    ];
    rows(parts, "time cost", terms.time_cost)
}

fn rows(parts: [(&str, i64, i64); 3], name: &str, total: i64) -> Vec<[String; 4]> {
    let rows = parts.map(|(meaning, amount, weight)| cost_row(meaning, amount, weight));
    rows.into_iter().chain([sum_row(name, total)]).collect()
}
