//! Reading resources, and the jobs that use them.

use std::collections::BTreeMap;

use super::values::{Ids, MAX_PERIODS, items, optional, period, some_items, within, word};
use crate::InputError;
use crate::input::json::Node;
use crate::particle::department::{Job, MAX_TASKS, MAX_TIME, Resource, Role, Shift, Use};
use crate::particle::therapy::MINUTES_PER_DAY;

pub(super) const ROLES: [(&str, Role); 4] =
    [("beam", Role::Beam), ("room", Role::Room), ("staff", Role::Staff), ("other", Role::Other)];

const MAX_IDLE_WEIGHT: i64 = 1000;
const MAX_USES: usize = 32;

/// Each resource of a plan has a limit for every day.
const MAX_RESOURCES_OF_PLAN: usize = 1000;

/// The resources of a file.
pub(super) struct Department {
    pub(super) resources: Vec<Resource>,
    ids: Ids,
    /// No time is later than this.
    limit: i64,
}

impl Department {
    /// A resource may have the `further` keys, besides those of every kind. Only a plan has `days`.
    pub(super) fn read(root: &Node, further: &[&str], days: Option<i64>) -> Result<Self, InputError> {
        let (limit, most) =
            if days.is_some() { (MINUTES_PER_DAY, MAX_RESOURCES_OF_PLAN) } else { (MAX_TIME, MAX_TASKS) };
        let (keys, mut ids) = ([&["id", "role", "open", "closed"], further].concat(), Ids::new("resource"));
        let resources = some_items(&root.field("resources")?, most, |node| {
            node.allow_only(&keys)?;
            Ok(Resource {
                id: ids.declare(node)?,
                role: node.optional("role").map_or(Ok(Role::Other), |role| word(&role, &ROLES))?,
                usual: shift(node, limit)?,
                exceptions: exceptions(node, days.unwrap_or(1))?,
                idle_weight: optional(node, "idle_weight", 0..=MAX_IDLE_WEIGHT)?.unwrap_or(0),
            })
        })?;
        Ok(Self { resources, ids, limit })
    }

    /// The `duration` and `uses` of a task or treatment.
    pub(super) fn job(&self, node: &Node) -> Result<Job, InputError> {
        let duration = within(&node.field("duration")?, 1..=self.limit)?;
        let mut taken = Vec::new();
        let uses = items(&node.field("uses")?, MAX_USES, |used| {
            used.allow_only(&["resource", "during"])?;
            let resource = self.ids.find(&used.field("resource")?)?;
            if taken.contains(&resource) {
                let cause = format!("\"{}\" is used a second time", self.resources[resource].id);
                return Err(used.error(cause, "give one use that covers both"));
            }
            taken.push(resource);
            let Some(during) = used.optional("during") else {
                return Ok(Use { resource, during: 0..duration });
            };
            match period(&during, duration)
                .map_err(|error| error.or("count from the task's start, or lengthen its duration"))?
            {
                empty if empty.is_empty() => Err(during.unexpected("a period that ends after it begins")),
                during => Ok(Use { resource, during }),
            }
        })?;
        Ok(Job { duration, uses })
    }
}

fn shift(node: &Node, limit: i64) -> Result<Shift, InputError> {
    let open = node.optional("open").map_or(Ok(0..limit), |open| period(&open, limit))?;
    let closed = node.optional("closed").map(|closed| items(&closed, MAX_PERIODS, |own| period(own, limit)));
    Ok(Shift {
        regular_end: optional(node, "regular_end", 0..=open.end)?.unwrap_or(open.end),
        closed: closed.transpose()?.unwrap_or_default(),
        open,
    })
}

fn exceptions(node: &Node, days: i64) -> Result<BTreeMap<i64, Option<Shift>>, InputError> {
    let mut exceptions = BTreeMap::new();
    if let Some(days_off) = node.optional("days_off") {
        exceptions.extend(days_off.list(|day| Ok((within(day, 0..=days - 1)?, None)))?);
    }
    if let Some(special_days) = node.optional("special_days") {
        special_days.list(|special| {
            special.allow_only(&["day", "open", "regular_end", "closed"])?;
            // Without it the day would be open throughout, where one might expect the usual hours.
            special.field("open")?;
            let day = within(&special.field("day")?, 0..=days - 1)?;
            match exceptions.insert(day, Some(shift(special, MINUTES_PER_DAY)?)) {
                Some(_) => {
                    Err(special.error(format!("day {day} is off or special already"), "name each day once"))
                }
                None => Ok(()),
            }
        })?;
    }
    Ok(exceptions)
}
