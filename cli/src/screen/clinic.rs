//! A clinic's schedule as a planner reads it, and as a script does.

use fractio_rtsp::booking::Weights;
use fractio_rtsp::clinic::{Appointment, Change, Date, Late, Review, Terms, Waiting};
use serde_json::{Value, json};

use super::booking::costs;
use super::count;
use super::table::table;

const IDS_PER_LINE: usize = 10;

/// More late courses than this would bury everything else.
const LATE_SHOWN: usize = 20;

/// `12 courses (143 appointments) at Riverside`.
pub(crate) fn size(name: &str, review: &Review) -> String {
    let place = if name.is_empty() { String::new() } else { format!(" at {name}") };
    let moved = if review.changes.is_empty() {
        String::new()
    } else {
        format!(", and moved {}", count(review.changes.len(), "appointment"))
    };
    format!(
        "{} ({}){place}{moved}",
        count(review.courses, "course"),
        count(review.appointments, "appointment")
    )
}

/// What needs attention first, and then waiting and costs.
pub(crate) fn figures(review: &Review, terms: &Terms, weights: &Weights) -> String {
    if review.appointments == 0 && review.changes.is_empty() && review.left_out.is_empty() {
        return "Nothing was left to book.\n".to_owned();
    }
    let (held, left_out): (Vec<_>, Vec<_>) = review.left_out.iter().partition(|course| course.is_held);
    let left_out =
        list("Not booked", left_out.iter().map(|course| format!("{}: {}", course.course, course.reason)));
    let held: Vec<_> = held.iter().map(|course| course.course.as_str()).collect();
    let held = list("Held for a later evening", held.chunks(IDS_PER_LINE).map(|ids| ids.join(", ")));
    let warnings = list("Look at these", review.warnings.iter().cloned());
    let costs = costs(&terms.booking, weights, terms.placeholders);
    let sections = [
        left_out,
        held,
        warnings,
        changes(review),
        late(&review.late),
        waiting(&review.waiting),
        Some(costs),
        times(terms),
    ];
    sections.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

fn list(title: &str, lines: impl Iterator<Item = String>) -> Option<String> {
    let lines: String = lines.map(|line| format!("  {line}\n")).collect();
    (!lines.is_empty()).then(|| format!("{title}\n{lines}"))
}

fn changes(Review { changes, fewest_changes, .. }: &Review) -> Option<String> {
    let quality = match *fewest_changes {
        Some(fewest) if fewest >= changes.len() => ", which is proved to be the fewest".to_owned(),
        Some(fewest) => format!("; no plan moves fewer than {fewest}"),
        None => String::new(),
    };
    let slot = |row: &Appointment| {
        format!("{}-{} {}", row.start.strftime("%a %Y-%m-%d %H:%M"), row.end.strftime("%H:%M"), row.machine)
    };
    let rows = changes.iter().map(|Change { old, new, .. }| {
        [new.id.clone(), new.course.clone(), new.patient.clone(), slot(old), slot(new)]
    });
    let table = table(["appointment", "course", "patient", "old", "new"], rows);
    (!changes.is_empty()).then(|| format!("Moved: {}{quality}\n{table}", count(changes.len(), "appointment")))
}

fn late(late: &[Late]) -> Option<String> {
    let date = |date: Date| date.strftime("%a %Y-%m-%d").to_string();
    let courses =
        late.iter().take(LATE_SHOWN).map(|Late { course, priority, target, start, reasons, .. }| {
            let reasons: String = reasons.iter().map(|reason| format!("\n    {reason}")).collect();
            format!(
                "{course}, priority {priority}, starts on {}; its target was {}{reasons}",
                date(*start),
                date(*target)
            )
        });
    let more = (late.len() > LATE_SHOWN)
        .then(|| format!("and {} more, which a report or --json lists", late.len() - LATE_SHOWN));
    list("Late, and what blocks an earlier start", courses.chain(more))
}

fn waiting(waiting: &[Waiting]) -> Option<String> {
    let rows = waiting.iter().map(|waiting| {
        [
            waiting.priority.clone(),
            waiting.waits.len().to_string(),
            waiting.target_days.to_string(),
            format!("{:.1}", mean(&waiting.waits)),
            waiting.waits.iter().max().unwrap_or(&0).to_string(),
            waiting.late_courses.to_string(),
        ]
    });
    let table = table(["priority", "courses", "target", "mean wait", "longest wait", "late courses"], rows);
    (!waiting.is_empty()).then(|| format!("Waiting, in calendar days from the ready day\n{table}"))
}

fn times(terms: &Terms) -> Option<String> {
    let minutes = [
        (terms.minutes_outside, "outside the preferred times"),
        (terms.minutes_unsteady, "away from their course's usual time"),
    ];
    let lines = minutes.into_iter().filter(|&(minutes, _)| minutes > 0);
    list(
        "Clock times",
        lines.map(|(minutes, how)| {
            format!("in all, appointments start {} {how}", count(minutes as usize, "minute"))
        }),
    )
}

fn mean(waits: &[u32]) -> f64 {
    waits.iter().copied().map(f64::from).sum::<f64>() / waits.len().max(1) as f64
}

/// All of the review, for `--json`.
pub(crate) fn json(review: &Review, input_warnings: &[String]) -> Value {
    let slot = |row: &Appointment| json!({"machine": row.machine, "start": row.start.to_string(), "end": row.end.to_string()});
    let waiting = review.waiting.iter().map(|Waiting { priority, waits, late_courses, .. }| {
        json!({"priority": priority, "courses": waits.len(), "mean_wait": mean(waits), "late_courses": late_courses})
    });
    let late = review.late.iter().map(|Late { course, target, start, reasons, .. }| {
        json!({"course": course, "target": target.to_string(), "start": start.to_string(), "reasons": reasons})
    });
    let changes = review.changes.iter().map(|Change { old, new, .. }| {
        json!({"appointment": new.id, "course": new.course, "old": slot(old), "new": slot(new)})
    });
    let left_out = review
        .left_out
        .iter()
        .map(|course| json!({"course": course.course, "reason": course.reason, "held": course.is_held}));
    json!({
        "courses": review.courses,
        "appointments": review.appointments,
        "waiting": Value::from_iter(waiting),
        "late": Value::from_iter(late),
        "changes": Value::from_iter(changes),
        "fewest_changes": review.fewest_changes,
        "left_out": Value::from_iter(left_out),
        "warnings": review.warnings,
        "input_warnings": input_warnings,
    })
}
