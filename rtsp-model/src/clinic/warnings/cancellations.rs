//! Where cancelled rows could cost or add a fraction unnoticed.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use jiff::ToSpan;

use super::name_courses;
use crate::clinic::caseload::{Caseload, by_course, first_number, positions};
use crate::clinic::{Appointment, Clinic, stand_ins};

/// For how long after its last row a course that ended short is warned of. An export may hold years of them.
const DAYS_OF_NOTICE: i64 = 14;

pub(super) struct Cancellations<'a> {
    clinic: &'a Clinic,
    caseload: &'a Caseload<'a>,
    /// The ids of the listed courses.
    pub(super) listed: HashSet<&'a str>,
    pub(super) by_course: BTreeMap<&'a str, Vec<&'a Appointment>>,
}

impl<'a> Cancellations<'a> {
    pub(super) fn new(caseload: &'a Caseload<'a>) -> Self {
        let clinic = caseload.clinic;
        let listed = clinic.courses.iter().map(|course| course.id.as_str()).collect();
        Self { clinic, caseload, listed, by_course: by_course(&clinic.cancelled) }
    }

    pub(super) fn warnings(&self) -> [Option<String>; 4] {
        let making_up = if self.clinic.replans { self.made_up_blindly() } else { self.not_made_up() };
        [self.beyond_the_end(), self.out_of_order(), making_up, self.marked_too_late()]
    }

    /// Names the courses with a recent row that are odd by their id, their live rows and their cancelled ones.
    fn name(&self, is_odd: impl Fn(&str, &[&Appointment], &[&Appointment]) -> bool) -> Option<String> {
        let odd = self.by_course.iter().filter(|(id, cancelled)| {
            let live = self.caseload.booked_of(id);
            live.iter().chain(*cancelled).any(|row| self.clinic.is_recent(row)) && is_odd(id, live, cancelled)
        });
        name_courses(odd.map(|(id, _)| id))
    }

    /// Either the course was brought forward, or its numbers are from before a re-planning.
    fn beyond_the_end(&self) -> Option<String> {
        let odd = self.clinic.courses.iter().filter(|course| {
            let cancelled = self.by_course.get(&*course.id).and_then(|rows| rows.last());
            let last = cancelled.zip(self.caseload.booked_of(&course.id).last());
            self.caseload.complete.contains(&*course.id)
                && last.is_some_and(|(last, live)| {
                    self.clinic.is_recent(last)
                        && last.start > live.start
                        && last.fraction <= Some(course.fractions)
                })
        });
        Some(format!(
            "the last appointment is cancelled for {}, but by the numbers no fraction is lacking; correct them if one is",
            name_courses(odd.map(|course| &course.id))?
        ))
    }

    /// A cancelled fraction below all live ones is owed if it was put off, and given if it was brought forward.
    fn out_of_order(&self) -> Option<String> {
        let odd = self.name(|_, live, cancelled| {
            let was_later = live.first().is_some_and(|first| {
                cancelled.iter().any(|old| old.fraction == first.fraction && old.start > first.start)
            });
            let is_lowest = |old: &Appointment| {
                old.fraction.is_some() && live.iter().all(|row| row.fraction > old.fraction)
            };
            let is_overtaken = |old: &Appointment| {
                live.iter().chain(cancelled).any(|row| row.fraction > old.fraction && row.start <= old.start)
            };
            cancelled.iter().any(|old| is_lowest(old) && (was_later || is_overtaken(old)))
        })?;
        Some(format!(
            "the rows do not show whether a cancelled fraction was given after all for {odd}; \
             add its completed row if it was, and otherwise number the rows by date"
        ))
    }

    fn not_made_up(&self) -> Option<String> {
        let replanned = (!self.by_course.is_empty()).then(|| Caseload::new(self.clinic, true))?;
        let open = positions(&self.caseload.cases);
        let short = replanned
            .cases
            .iter()
            .filter(|case| !case.missed.is_empty() && !open.contains_key(&*case.course.id));
        let short = name_courses(short.map(|case| &case.course.id))?;
        Some(format!(
            "a cancelled fraction is not made up for in {short}; add --replan now, since no output keeps cancelled rows"
        ))
    }

    /// A course that no table lists is not taken up again once it has ended.
    fn marked_too_late(&self) -> Option<String> {
        let since = self.clinic.calendar.first_day - DAYS_OF_NOTICE.days();
        let short = self.by_course.iter().filter(|(id, cancelled)| {
            let live = self.caseload.booked_of(id);
            let has_ended = !live.is_empty() && !self.clinic.is_current(live, cancelled);
            !self.listed.contains(*id)
                && has_ended
                && live.iter().chain(*cancelled).any(|row| row.start.date() >= since)
                && stand_ins::fractions(live, cancelled) >= first_number(live, cancelled) + live.len() as u32
        });
        Some(format!(
            "treatment ended with a cancelled fraction outstanding for {}; only a listed course is continued",
            name_courses(short.map(|(id, _)| id))?
        ))
    }

    /// Without numbers, a cancelled fraction that is owed looks like one that has been booked again.
    fn made_up_blindly(&self) -> Option<String> {
        let blind = self.name(|id, live, cancelled| {
            let rows = || live.iter().chain(cancelled);
            !self.listed.contains(id)
                && !live.is_empty()
                && rows().all(|row| row.fractions.is_none())
                && rows().any(|row| row.fraction.is_none())
        })?;
        Some(format!(
            "some rows of {blind} have no fraction's number, so the cancelled ones are made up for; \
             delete those that are booked again already"
        ))
    }
}
