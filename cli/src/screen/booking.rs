//! A booking as a planner reads it.

use fractio_rtsp::booking::{Problem, Schedule, Summary, Term, Terms, Weights};

use super::table::{cost_row, sum_row, table};
use super::{COST_COLUMNS, count, percent};

/// Waiting by priority, each cost term, and the load of each linac.
pub(crate) fn figures(problem: &Problem, schedule: &Schedule, terms: &Terms, weights: &Weights) -> String {
    let summary = Summary::new(problem, schedule);
    [waiting(&summary), costs(terms, weights, 0), loads(&summary)].join("\n")
}

fn waiting(summary: &Summary) -> String {
    let rows = summary.waiting.iter().map(|waiting| {
        [
            waiting.priority.to_string(),
            waiting.courses.to_string(),
            format!("{:.1}", waiting.mean_wait),
            waiting.longest_wait.to_string(),
            waiting.late_courses.to_string(),
            waiting.most_days_late.to_string(),
        ]
    });
    let header = ["priority", "courses", "mean wait", "longest wait", "late courses", "most days late"];
    format!("Waiting, in treatment days from the ready day\n{}", table(header, rows))
}

pub(super) fn costs(terms: &Terms, weights: &Weights, placeholders: i64) -> String {
    format!("Costs\n{}", table(COST_COLUMNS, cost_rows(terms, weights, placeholders)))
}

pub(crate) fn cost_rows(terms: &Terms, weights: &Weights, placeholders: i64) -> Vec<[String; 4]> {
    let rows = terms.listed().map(|term| {
        let (amount, weight) = (terms[term], weights.of(term));
        cost_row(meaning(term), amount, weight)
    });
    let rows =
        rows.chain((placeholders > 0).then(|| sum_row("placeholders for expected arrivals", placeholders)));
    let total = sum_row("objective (1 + the costs)", terms.objective(weights) + placeholders);
    rows.chain([total]).collect()
}

fn meaning(term: Term) -> &'static str {
    match term {
        Term::Wait => "days waited, by priority weight",
        Term::Late => "days late, by priority weight",
        Term::WindowSwitch => "changes of window",
        Term::WindowPreference => "windows away from the preferred one",
        Term::MachinePreference => "fractions not on a preferred linac",
        Term::MachineSwitch => "moves to a partly matched linac",
        Term::SitePreference => "fractions not at the preferred site",
        Term::Interruption => "days skipped, by priority weight",
        Term::HeldUp => "days held up for lack of room",
        Term::Move => "appointments moved",
        other => other.name(),
    }
}

fn loads(summary: &Summary) -> String {
    let rows = summary.loads.iter().enumerate().map(|(linac, load)| {
        let [before, after, peak] = [load.share_before, load.share_after, load.peak_share].map(percent);
        [linac.to_string(), before, after, peak, load.fractions.to_string()]
    });
    let header = ["linac", "before", "after", "fullest day", "new fractions in all"];
    format!("Linac load in the first {}\n{}", count(summary.load_days, "day"), table(header, rows))
}
