//! Reading a multi-week plan.

use std::collections::BTreeSet;

use super::department::Department;
use super::values::{Ids, optional, pair, some_items, within};
use crate::InputError;
use crate::input::json::Node;
use crate::input::limits::Limit;
use crate::particle::department::MAX_TASKS;
use crate::particle::problem::Work;
use crate::particle::therapy::{Calendar, Plan, SATURDAY, Therapy, Treatment};
use crate::particle::{Kind, Problem};

/// Three years.
const MAX_DAYS: i64 = 1100;

const TREATMENTS: Limit = Limit::overall(MAX_TASKS, "treatments", "plan fewer therapies at once");

pub(super) fn read(root: &Node) -> Result<Problem, InputError> {
    root.allow_only(&[
        "format",
        "kind",
        "days",
        "holidays",
        "saturdays",
        "start_weekdays",
        "resources",
        "therapies",
    ])?;
    let calendar = calendar(root)?;
    let department =
        Department::read(root, &["regular_end", "days_off", "special_days"], Some(calendar.days))?;
    let (list, mut ids) = (root.field("therapies")?, Ids::new("therapy"));
    let therapies = some_items(&list, MAX_TASKS, |node| {
        node.allow_only(&["id", "per_week", "gap", "treatments"])?;
        Ok(Therapy {
            id: ids.declare(node)?,
            per_week: pair(&node.field("per_week")?, 1..=7)?,
            gap: pair(&node.field("gap")?, 1..=MAX_DAYS)?,
            series: some_items(&node.field("treatments")?, MAX_DAYS as usize, |own| {
                series(own, &department, calendar.days)
            })?,
        })
    })?;
    let plan = Plan { calendar, therapies };
    TREATMENTS.check_at(&list, plan.treatments())?;
    Ok(Problem { kind: Kind::Plan, resources: department.resources, work: Work::Plan(plan) })
}

fn calendar(root: &Node) -> Result<Calendar, InputError> {
    let mut calendar = Calendar::plain(within(&root.field("days")?, 1..=MAX_DAYS)?);
    let last_day = calendar.days - 1;
    if let Some(holidays) = root.optional("holidays") {
        calendar.holidays.extend(holidays.list(|day| within(day, 0..=last_day))?);
    }
    if let Some(saturdays) = root.optional("saturdays") {
        calendar.saturdays.extend(saturdays.list(|node| match within(node, 0..=last_day)? {
            day if day % 7 == SATURDAY => Ok(day),
            day => Err(node.error(
                format!("day {day} is no Saturday"),
                "day 0 is a Monday, so write 5, 12, 19 and so on",
            )),
        })?);
    }
    if let Some(weekdays) = root.optional("start_weekdays") {
        calendar.start_weekdays =
            BTreeSet::from_iter(some_items(&weekdays, 7, |day| within(day, 0..=SATURDAY))?);
    }
    Ok(calendar)
}

fn series(node: &Node, department: &Department, days: i64) -> Result<(Treatment, usize), InputError> {
    node.allow_only(&["count", "days", "duration", "uses"])?;
    let count = optional(node, "count", 1..=MAX_DAYS)?.unwrap_or(1);
    let days = node.optional("days").map_or(Ok(0..=days - 1), |own| pair(&own, 0..=days - 1))?;
    Ok((Treatment { days, job: department.job(node)? }, count as usize))
}
