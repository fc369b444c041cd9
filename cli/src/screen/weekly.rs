//! A week as a planner reads it.

use fractio_rtsp::weekly::{Problem, Schedule, Session, Terms};

use super::count;
use super::table::table;

/// `a week of 260 patients (91 new) on 8 linacs`.
pub(crate) fn size(problem: &Problem) -> String {
    let new = problem.patients().iter().filter(|patient| patient.current.is_none()).count();
    format!(
        "a week of {} ({new} new) on {}",
        count(problem.patients().len(), "patient"),
        count(problem.linacs(), "linac")
    )
}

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
    let patient = |session: &Session| &problem.patients()[session.patient - 1];
    let row = |linac: usize| {
        let sessions = || schedule.sessions().iter().filter(move |session| session.linac == linac);
        let minutes: i64 = sessions().map(|session| patient(session).minutes).sum();
        let outside = sessions().filter(|session| !patient(session).window.contains(&session.start));
        [linac.to_string(), sessions().count().to_string(), minutes.to_string(), outside.count().to_string()]
    };
    figures + "\n" + &table(["linac", "sessions", "minutes", "outside"], (1..=problem.linacs()).map(row))
}
