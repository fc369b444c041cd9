//! A CHUM schedule as a planner reads it.

use fractio_rtsp::chum::{DayTerms, Problem, Schedule, Terms, TimeTerms, Waiting};

use super::count;
use super::table::table;

/// `12 new courses (143 fractions) on 3 linacs, around 410 booked appointments`.
pub(crate) fn size(problem: &Problem) -> String {
    let department = problem.department();
    let reserve = match department.reserve {
        0 => String::new(),
        blocks => format!(" with a reserve of {}", count(blocks as usize, "block")),
    };
    format!(
        "{} ({}) on {}{reserve}, around {}",
        count(problem.new_courses().count(), "new course"),
        count(problem.new_courses().map(|(_, course)| course.fractions).sum(), "fraction"),
        count(department.linacs, "linac"),
        count(problem.booked().len(), "booked appointment"),
    )
}

/// Waiting by priority, and the costs of both phases.
pub(crate) fn figures(problem: &Problem, schedule: &Schedule, terms: &Terms) -> String {
    let times = terms.times.map_or("The schedule has no clock times.\n".to_owned(), time_costs);
    let unscheduled = match terms.unscheduled {
        0 => String::new(),
        courses => {
            format!("It leaves out {} admitted after the last that it books.\n", count(courses, "course"))
        }
    };
    [waiting(problem, schedule), day_costs(terms.days), times + &unscheduled].join("\n")
}

fn waiting(problem: &Problem, schedule: &Schedule) -> String {
    let rows = Waiting::by_priority(problem, schedule).into_iter().map(|waiting| {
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

fn day_costs(terms: DayTerms) -> String {
    let parts = [
        ("days waited, squared", terms.squared_wait, 1),
        ("days late, squared", terms.squared_lateness, DayTerms::LATENESS_WEIGHT),
        ("linacs used by each course", terms.linacs_used, 1),
    ];
    format!("Phase 1: days and linacs\n{}", costs(parts, "day cost", terms.day_cost))
}

fn time_costs(terms: TimeTerms) -> String {
    let parts = [
        ("outside the preferred times", terms.outside, 1),
        ("from earliest to latest start", terms.spread, 1),
        ("moves of booked appointments", terms.moved, TimeTerms::MOVE_WEIGHT),
    ];
    format!("Phase 2: clock times, in blocks\n{}", costs(parts, "time cost", terms.time_cost))
}

fn costs(parts: [(&str, i64, i64); 3], name: &str, total: i64) -> String {
    let rows = parts.map(|(meaning, amount, weight)| {
        [
            meaning.to_owned(),
            amount.to_string(),
            weight.to_string(),
            amount.saturating_mul(weight).to_string(),
        ]
    });
    let total = [name, "", "", &total.to_string()].map(str::to_owned);
    table(["term", "amount", "weight", "cost"], rows.into_iter().chain([total]))
}
