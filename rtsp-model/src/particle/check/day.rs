//! The rules and terms of the four problems on one line of time.

use super::{Ledger, total};
use crate::particle::problem::{Day, Lag, Task};
use crate::particle::terms::repair;
use crate::particle::{Kind, Rule, Schedule, Terms};

pub(super) fn check<'a>(kind: Kind, day: &Day, schedule: &'a Schedule, ledger: &mut Ledger<'a>) -> Terms {
    let rows = Vec::from_iter(ledger.enter(schedule).into_iter().map(|rows| rows[0]));
    let placed = || day.tasks.iter().zip(&rows).filter_map(|(task, &row)| Some((task, row?)));

    for (task, row) in placed() {
        let (start, end) = (row.start, row.start + task.job.duration);
        if !task.windows.iter().any(|window| window.start <= start && end <= window.end) {
            ledger.fault(
                Rule::Window,
                row,
                format!("runs from {start} to {end}, but {}", limit(kind, task, start)),
            );
        }
    }
    for &Lag { from, to, min, max } in &day.lags {
        let Some((earlier, later)) = rows[from].zip(rows[to]) else { continue };
        let lag = later.start - earlier.start - day.tasks[from].job.duration;
        let limit = match max {
            _ if lag < min => format!("at least {min}"),
            Some(max) if lag > max => format!("at most {max}"),
            _ => continue,
        };
        ledger.clash(Rule::Lag, later, earlier, |other| {
            format!("starts {lag} after {other} ends, but that must be {limit}")
        });
    }

    match kind {
        Kind::Prize => Terms::new([("prize", total(placed().map(|(task, _)| task.prize)), 1)]),
        Kind::Repair => Terms::new([
            ("overtime", ledger.overtime(), repair::OVERTIME),
            (
                "lateness",
                total(placed().map(|(task, row)| (row.start - task.planned).max(0))),
                repair::LATENESS,
            ),
            ("idle", ledger.idle_time(), repair::IDLE),
        ]),
        _ => {
            let last_end = placed().map(|(task, row)| row.start + task.job.duration).max();
            Terms::new([("makespan", last_end.unwrap_or(0), 1)])
        }
    }
}

/// What a task that lies in no window has missed.
fn limit(kind: Kind, task: &Task, start: i64) -> String {
    match &task.windows[..] {
        [only] if start < only.start => format!("may not start before {}", only.start),
        [only] if kind == Kind::Repair => format!("must start by {}", only.end - task.job.duration),
        [only] => format!("must end by {}", only.end),
        _ => "none of its windows holds that".to_owned(),
    }
}
