//! A week as a planner reads it.

use fractio_rtsp::weekly::{Load, Problem, Schedule, Summary, Terms};

use super::count;
use super::table::table;

/// How many sessions start in their preferred window, in all and by linac.
pub(crate) fn figures(problem: &Problem, schedule: &Schedule, terms: &Terms) -> String {
    let inside = terms.sessions - terms.sessions_outside;
    // It rounds down, so that only a week without a miss shows 100.
    let tenths = (1000 * inside).checked_div(terms.sessions).unwrap_or(1000);
    let mut figures = format!(
        "In the preferred window: {inside} of {} ({}.{}%).",
        count(terms.sessions, "session"),
        tenths / 10,
        tenths % 10
    );
    if terms.sessions_outside > 0 {
        figures += &format!(
            " The mean miss is {:.1} minutes.",
            terms.minutes_outside as f64 / terms.sessions_outside as f64
        );
    }
    let row = |(linac, Load { sessions, minutes, sessions_outside, .. }): (usize, Load)| {
        [linac.to_string(), sessions.to_string(), minutes.to_string(), sessions_outside.to_string()]
    };
    let rows = (1..).zip(Summary::new(problem, schedule).loads).map(row);
    figures + "\n" + &table(["linac", "sessions", "minutes", "outside"], rows)
}
