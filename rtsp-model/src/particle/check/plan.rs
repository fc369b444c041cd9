//! The rules and terms of a multi-week plan.

use super::{Ledger, total};
use crate::particle::terms::plan::{FINISH, OVERTIME, UNSTEADINESS};
use crate::particle::therapy::{
    Calendar, MINUTES_PER_DAY, Plan, SATURDAY, TOLERANCE_BETWEEN_WEEKS, TOLERANCE_WITHIN_WEEK, Therapy,
    Treatment,
};
use crate::particle::{Placement, Rule, Schedule, Terms};
use crate::wording::count;

const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// How many of a therapy's faulty weeks are told. Two rows that are years apart would otherwise make hundreds.
const WEEKS_TOLD: usize = 5;

/// A row, with the columns that only a plan has.
#[derive(Clone, Copy)]
struct Entry<'a> {
    row: &'a Placement,
    day: i64,
    nominal: i64,
}

impl Entry<'_> {
    fn week(&self) -> i64 {
        self.day.div_euclid(7)
    }
}

pub(super) fn check<'a>(plan: &Plan, schedule: &'a Schedule, ledger: &mut Ledger<'a>) -> Terms {
    let (mut finish, mut within_week, mut between_weeks) = (Vec::new(), Vec::new(), Vec::new());
    for (therapy, rows) in plan.therapies.iter().zip(ledger.enter(schedule)) {
        let mut entries = Vec::new();
        for (treatment, row) in therapy.treatments().zip(&rows) {
            let Some(row) = *row else { continue };
            let Some((day, nominal)) = row.day.zip(row.nominal) else {
                ledger.fault(Rule::WorkingDay, row, "has no day");
                continue;
            };
            let entry = Entry { row, day, nominal };
            check_treatment(&plan.calendar, treatment, entry, ledger);
            entries.push(entry);
        }
        // The rest is about a whole therapy, and what is missing of one has been reported.
        if entries.len() < rows.len() {
            continue;
        }
        check_sequence(&plan.calendar, therapy, &entries, ledger);
        check_weeks(&plan.calendar, therapy, &entries, ledger);

        finish.push(entries[entries.len() - 1].day - earliest_finish(therapy));
        for pair in entries.windows(2) {
            within_week.push(excess(pair[1].row.start - pair[1].nominal, TOLERANCE_WITHIN_WEEK));
            if pair[0].week() != pair[1].week() {
                between_weeks.push(excess(pair[1].nominal - pair[0].nominal, TOLERANCE_BETWEEN_WEEKS));
            }
        }
    }
    Terms::new([
        ("overtime", ledger.overtime(), OVERTIME),
        ("finish", total(finish), FINISH),
        ("within_week", total(within_week), UNSTEADINESS),
        ("between_weeks", total(between_weeks), UNSTEADINESS),
    ])
}

fn check_treatment(
    calendar: &Calendar,
    treatment: &Treatment,
    Entry { row, day, nominal }: Entry,
    ledger: &mut Ledger,
) {
    if !treatment.days.contains(&day) {
        let (first, last) = (treatment.days.start(), treatment.days.end());
        ledger.fault(Rule::WorkingDay, row, format!("must fall on days {first} to {last}"));
    } else if let Some(what) = day_off(calendar, day) {
        ledger.fault(Rule::WorkingDay, row, format!("falls on a {what}"));
    }
    let end = row.start + treatment.job.duration;
    if row.start < 0 || end > MINUTES_PER_DAY {
        let fault = format!("runs from {} to {end}, but a day runs from 0 to {MINUTES_PER_DAY}", row.start);
        ledger.fault(Rule::Window, row, fault);
    }
    if !(0..=MINUTES_PER_DAY).contains(&nominal) {
        ledger.fault(
            Rule::Nominal,
            row,
            format!("has the nominal start {nominal}, which is no minute of the day"),
        );
    }
}

fn check_sequence(calendar: &Calendar, therapy: &Therapy, entries: &[Entry], ledger: &mut Ledger) {
    let weekday = entries[0].day.rem_euclid(7);
    if !calendar.start_weekdays.contains(&weekday) {
        let fault = format!("falls on a {}, when no therapy may begin", WEEKDAYS[weekday as usize]);
        ledger.fault(Rule::FirstWeekday, entries[0].row, fault);
    }
    for (before, entry) in entries.iter().zip(&entries[1..]) {
        let gap = entry.day - before.day;
        if !therapy.gap.contains(&gap) {
            let (least, most) = (therapy.gap.start(), therapy.gap.end());
            let fault = format!("must come {least} to {most} days after the one on day {}", before.day);
            ledger.fault(Rule::Gap, entry.row, fault);
        } else if gap == 2 && before.day.rem_euclid(7) == SATURDAY {
            ledger.fault(Rule::Gap, entry.row, "falls on the Monday after a Saturday's treatment");
        }
        if entry.week() == before.week() && entry.nominal != before.nominal {
            let fault =
                format!("has the nominal start {}, but that week's is {}", entry.nominal, before.nominal);
            ledger.fault(Rule::Nominal, entry.row, fault);
        }
    }
}

fn check_weeks(calendar: &Calendar, therapy: &Therapy, entries: &[Entry], ledger: &mut Ledger) {
    let (least, most) = (*therapy.per_week.start() as usize, *therapy.per_week.end() as usize);
    let last_week = entries[entries.len() - 1].week();
    let mut told = 0;
    for week in entries[0].week().max(0)..=last_week.min(calendar.days / 7) {
        let given = entries.iter().filter(|entry| entry.week() == week).count();
        let working_days = (7 * week..7 * week + 7).filter(|&day| day_off(calendar, day).is_none()).count();
        let limit = if given > most {
            format!("at most {most}")
        } else if week < last_week && given < least.min(working_days) {
            format!("at least {}", least.min(working_days))
        } else {
            continue;
        };
        let given = count(given, "treatment");
        ledger.item_fault(
            Rule::PerWeek,
            &therapy.id,
            format!("has {given} in the week from day {}, but needs {limit}", 7 * week),
        );
        told += 1;
        if told == WEEKS_TOLD {
            break;
        }
    }
}

/// What the day is, unless it is a working day.
fn day_off(calendar: &Calendar, day: i64) -> Option<&'static str> {
    match day.rem_euclid(7) {
        _ if calendar.holidays.contains(&day) => Some("holiday"),
        SATURDAY if calendar.saturdays.contains(&day) => None,
        weekend @ SATURDAY.. => Some(WEEKDAYS[weekend as usize]),
        _ => None,
    }
}

/// The published estimate.
fn earliest_finish(therapy: &Therapy) -> i64 {
    let (first_day, treatments) = (*therapy.series[0].0.days.start(), therapy.len());
    let per_week = *therapy.per_week.end();
    match *therapy.gap.start() {
        1 => {
            let weeks = treatments.div_ceil(per_week as usize) as i64;
            first_day + (weeks - 1) * (7 - per_week) + treatments as i64 - 1
        }
        gap => first_day + (treatments as i64 - 1) * gap,
    }
}

fn excess(difference: i64, tolerance: i64) -> i64 {
    (difference.abs() - tolerance).max(0)
}
