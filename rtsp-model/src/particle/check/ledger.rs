//! The rules that all kinds share: a row for each job, and resources that are open and serve one at a time.

use std::collections::BTreeMap;
use std::fmt::Display;

use hashbrown::{HashMap, HashSet};

use super::total;
use crate::input::excerpt;
use crate::particle::department::{Job, Resource, Role};
use crate::particle::{Breach, Kind, Placement, Problem, Rule, Schedule};
use crate::wording::name_all;

/// Who has which resource when, and the faults so far.
pub(super) struct Ledger<'a> {
    problem: &'a Problem,
    /// By resource and day.
    bookings: BTreeMap<(usize, i64), Vec<Booking<'a>>>,
    breaches: Vec<Breach>,
}

struct Booking<'a> {
    from: i64,
    until: i64,
    row: &'a Placement,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self { problem, bookings: BTreeMap::new(), breaches: Vec::new() }
    }

    /// Books every row, and returns them by item and treatment.
    pub(super) fn enter(&mut self, schedule: &'a Schedule) -> Vec<Vec<Option<&'a Placement>>> {
        let ids = self.problem.ids();
        let items: HashMap<&str, usize> = ids.iter().copied().zip(0..).collect();
        let jobs = Vec::from_iter((0..ids.len()).map(|item| self.problem.jobs(item)));
        let mut rows = Vec::from_iter(jobs.iter().map(|jobs| vec![None; jobs.len()]));
        let mut repeated = HashSet::new();
        for row in schedule.placements() {
            let place = items.get(row.task.as_str()).copied().zip(row.fraction.unwrap_or(1).checked_sub(1));
            match place.filter(|&(item, position)| position < jobs[item].len()) {
                None => self.fault(Rule::EachOnce, row, "is not in the problem"),
                Some((item, position)) if rows[item][position].is_some() => {
                    if repeated.insert((item, position)) {
                        self.fault(Rule::EachOnce, row, "has more than one row");
                    }
                }
                Some((item, position)) => {
                    rows[item][position] = Some(row);
                    self.book(row, jobs[item][position]);
                }
            }
        }
        let may_skip = self.problem.kind == Kind::Prize;
        for (id, rows) in ids.into_iter().zip(&rows).filter(|_| !may_skip) {
            let missing = Vec::from_iter(
                (1..).zip(rows).filter(|(_, row)| row.is_none()).map(|(number, _): (usize, _)| number),
            );
            if missing.len() == rows.len() {
                self.item_fault(Rule::EachOnce, id, "has no row");
            } else if !missing.is_empty() {
                self.item_fault(
                    Rule::EachOnce,
                    id,
                    format!("has no row for {}", name_all("treatment", &missing)),
                );
            }
        }
        rows
    }

    fn book(&mut self, row: &'a Placement, job: &Job) {
        let resources = &self.problem.resources;
        if let Some(end) = row.end.filter(|&end| end - row.start != job.duration) {
            let fault = format!("lasts {}, so it cannot run from {} to {end}", job.duration, row.start);
            self.fault(Rule::AsDescribed, row, fault);
        }
        let used = job.uses.iter().map(|used| &resources[used.resource]);
        let rooms = Vec::from_iter(used.filter(|used| used.role == Role::Room).map(|room| &room.id));
        if let Some(machine) = row.machine.as_ref().filter(|machine| !rooms.contains(machine)) {
            let own = rooms.first().map_or("no room", |room| room.as_str());
            self.fault(Rule::AsDescribed, row, format!("needs {own}, not {}", excerpt(machine)));
        }

        let day = row.day.unwrap_or(0);
        for used in &job.uses {
            let (from, until) = (row.start + used.during.start, row.start + used.during.end);
            let resource = &resources[used.resource];
            if let Some(obstacle) = obstacle(resource, day, from, until) {
                self.fault(
                    Rule::Hours,
                    row,
                    format!("uses {} from {from} to {until}, but that is {obstacle}", resource.id),
                );
            }
            self.bookings.entry((used.resource, day)).or_default().push(Booking { from, until, row });
        }
    }

    /// `fault` completes a sentence that begins with the task or treatment of `row`.
    pub(super) fn fault(&mut self, rule: Rule, row: &Placement, fault: impl Display) {
        let message = format!("{} {fault}", self.name(row));
        self.breaches.push(Breach::new(rule, [row.task.clone()], message));
    }

    /// Like [`fault`](Self::fault), of a task or a whole therapy by its id.
    pub(super) fn item_fault(&mut self, rule: Rule, id: &str, fault: impl Display) {
        let message = format!("{} {id} {fault}", self.problem.kind.nouns()[0]);
        self.breaches.push(Breach::new(rule, [id.to_owned()], message));
    }

    /// Like [`fault`](Self::fault), where the sentence goes on to name an `other` row.
    pub(super) fn clash(
        &mut self,
        rule: Rule,
        row: &Placement,
        other: &Placement,
        fault: impl FnOnce(String) -> String,
    ) {
        let message = format!("{} {}", self.name(row), fault(self.name(other)));
        self.breaches.push(Breach::new(rule, [row.task.clone(), other.task.clone()], message));
    }

    fn name(&self, row: &Placement) -> String {
        let name = format!("{} {}", self.problem.kind.nouns()[0], excerpt(&row.task));
        match row.fraction.zip(row.day) {
            Some((fraction, day)) => format!("treatment {fraction} of {name} on day {day}"),
            None => name,
        }
    }

    /// The time from the end of regular hours to the end of the last use, over all resources and days.
    pub(super) fn overtime(&self) -> i64 {
        total(self.bookings.iter().filter_map(|(&(resource, day), bookings)| {
            let regular_end = self.problem.resources[resource].shift_on(day)?.regular_end;
            bookings.iter().map(|booking| (booking.until - regular_end).max(0)).max()
        }))
    }

    /// The time from opening to the end of the last use in which a resource is not used, by its weight.
    pub(super) fn idle_time(&self) -> i64 {
        total(self.bookings.iter().filter_map(|(&(resource, _), bookings)| {
            let Resource { usual, idle_weight, .. } = &self.problem.resources[resource];
            let last = bookings.iter().map(|booking| booking.until).max()?;
            let in_use = total(bookings.iter().map(|booking| booking.until - booking.from));
            Some((last - usual.open.start - in_use).saturating_mul(*idle_weight))
        }))
    }

    /// Adds the overlaps, and returns all faults in order of rule.
    pub(super) fn into_breaches(mut self) -> Vec<Breach> {
        for ((resource, _), mut bookings) in std::mem::take(&mut self.bookings) {
            let id = &self.problem.resources[resource].id;
            bookings.sort_by_key(|booking| booking.from);
            let mut holder = &bookings[0];
            for booking in &bookings[1..] {
                if booking.from < holder.until {
                    self.clash(Rule::NoOverlap, booking.row, holder.row, |other| {
                        format!("needs {id} from {}, but {other} has it until {}", booking.from, holder.until)
                    });
                }
                if booking.until > holder.until {
                    holder = booking;
                }
            }
        }
        self.breaches.sort_by_key(Breach::rule);
        self.breaches
    }
}

/// Why the resource cannot be used then.
fn obstacle(resource: &Resource, day: i64, from: i64, until: i64) -> Option<String> {
    let Some(shift) = resource.shift_on(day) else { return Some("off for the day".to_owned()) };
    if from < shift.open.start {
        return Some(format!("not open before {}", shift.open.start));
    }
    if until > shift.open.end {
        return Some(format!("not open after {}", shift.open.end));
    }
    let closed = shift.closed.iter().find(|closed| from.max(closed.start) < until.min(closed.end))?;
    Some(format!("closed from {} to {}", closed.start, closed.end))
}
