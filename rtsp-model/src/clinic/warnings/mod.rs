//! What is odd about the booked appointments. They are facts, so none of it stops a run.

mod cancellations;

use std::fmt::Display;
use std::ops::RangeInclusive;

use hashbrown::HashMap;
use jiff::ToSpan;
use jiff::civil::Time;

use self::cancellations::Cancellations;
use super::calendar::minute_of;
use super::caseload::{Caseload, first_number};
use super::data::Course;
use super::hours::{hours_on, overlap};
use super::{Appointment, Clinic};
use crate::dates::{name_date, name_moment};
use crate::wording::{count, join, name_all};

/// How many examples a sentence gives.
const EXAMPLES: usize = 2;

/// A time before this minute of the day is more likely one in the afternoon that lacks its PM.
const EARLY_MORNING: u32 = 6 * 60;

/// Whether something is odd about a listed course and its appointments.
type Test<'a> = &'a dyn Fn(&Course, &[&Appointment]) -> bool;

impl Clinic {
    /// What a planner should know before anything is booked, in a sentence each. The past before the last treatment day is left alone.
    pub fn warnings(&self) -> Vec<String> {
        let caseload = Caseload::new(self, false);
        let mut ahead: Vec<_> = self.booked.iter().filter(|row| self.is_ahead(row)).collect();
        ahead.sort_by_key(|row| (&row.machine, row.start));
        let warnings = [
            self.doubled(),
            overlaps(&ahead),
            self.out_of_hours(&ahead),
            self.lost(ahead.iter().copied())
                .filter(|_| !self.replans)
                .map(|rows| format!("downtime or an absence falls on {rows}; only --replan moves them")),
            self.lost(self.booked.iter().filter(|row| self.is_recent(row) && !self.is_ahead(row))).map(|rows| {
                format!("downtime or an absence fell on {rows}; they count as given unless they are marked as missed")
            }),
        ];
        let cancellations = Cancellations::new(&caseload);
        let of_courses = [
            self.misnumbered(&caseload),
            continued(&caseload),
            self.resumed(&caseload),
            self.odd_preferences(),
        ];
        (warnings.into_iter().chain(cancellations.warnings()).chain(of_courses).flatten())
            .chain(self.odd_listed(&caseload))
            .chain(self.odd_unlisted(&caseload, &cancellations))
            .collect()
    }

    fn doubled(&self) -> Option<String> {
        (!self.doubled.is_empty()).then(|| {
            format!(
                "the tables give two times or linacs for {}; each counts as a fraction, so delete the row that is out of date",
                name_all("appointment", &self.doubled)
            )
        })
    }

    fn out_of_hours(&self, ahead: &[&Appointment]) -> Option<String> {
        let is_open = |row: &Appointment| {
            let hours = hours_on(row.start.date(), row.start, row.end).unwrap_or_default();
            let mut windows = self.calendar.windows.iter();
            self.calendar.is_treatment_day(row.start.date())
                && windows.any(|window| !overlap(window, &hours).is_empty())
        };
        let rows = name_rows(ahead.iter().copied().filter(|row| !row.course.is_empty() && !is_open(row)))?;
        Some(format!(
            "the department is closed during {rows}; they stay as they are, so check for times without AM and PM, \
             or have --replan move them by adding the day to the linac's down list"
        ))
    }

    /// Names those of `rows` on which downtime or an absence falls.
    fn lost<'a>(&self, rows: impl Iterator<Item = &'a Appointment>) -> Option<String> {
        let listed: HashMap<_, _> = self.courses.iter().map(|course| (&course.id, course)).collect();
        let is_away = |row: &Appointment| {
            listed.get(&row.course).is_some_and(|course| course.is_away(row.start.date()))
        };
        name_rows(rows.filter(|row| !row.course.is_empty() && (self.is_in_downtime(row) || is_away(row))))
    }

    /// If the lowest number stands on a later row and that is cancelled, its fraction passes for given.
    fn misnumbered(&self, caseload: &Caseload<'_>) -> Option<String> {
        let odd = caseload.booked.iter().filter(|(_, rows)| {
            let is_lower = |row: &&Appointment| row.fraction.is_some() && row.fraction < rows[0].fraction;
            rows.iter().filter(|row| self.is_ahead(row)).any(is_lower)
        });
        Some(format!(
            "the first row has a higher fraction number than a later one for {}; number the rows by date",
            name_courses(odd.map(|(id, _)| id))?
        ))
    }

    /// A course that was ended early but left on the list would be taken up again.
    fn resumed(&self, caseload: &Caseload<'_>) -> Option<String> {
        let resumed = caseload.cases.iter().filter_map(|case| {
            let last = case.settled.last()?.start.date();
            let missed = -self.calendar.day_of(last.saturating_add(case.protocol.pattern.spacing().days()));
            (missed > 0).then(|| format!("{} (last treated on {})", case.course.id, name_date(last)))
        });
        Some(format!(
            "treatment resumes after a break for {}; take a course off the list if it has ended",
            name_courses(resumed)?
        ))
    }

    fn odd_preferences(&self) -> Option<String> {
        let is_odd = |times: &RangeInclusive<Time>| {
            let hours = minute_of(*times.start())..minute_of(*times.end()) + 1;
            let is_at_night = (1..EARLY_MORNING.min(self.calendar.windows[0].start)).contains(&hours.start);
            is_at_night || self.calendar.windows.iter().all(|window| overlap(window, &hours).is_empty())
        };
        let odd = self.courses.iter().filter(|course| course.preferred_times.as_ref().is_some_and(is_odd));
        let odd = name_courses(odd.map(|course| &course.id))?;
        Some(format!(
            "the preferred times begin while the department is closed for {odd}; times count from 00:00 to 24:00"
        ))
    }

    /// Where the appointments to come do not match the request.
    fn odd_listed(&self, caseload: &Caseload<'_>) -> impl Iterator<Item = String> {
        let is_early = |course: &Course, rows: &[&Appointment]| {
            self.is_ahead(rows[0]) && rows[0].start.date() < course.ready
        };
        let has_surplus = |course: &Course, rows: &[&Appointment]| {
            first_number(rows, &[]) - 1 + rows.len() as u32 > course.fractions
        };
        let is_doubled = |course: &Course, rows: &[&Appointment]| {
            let mut days = rows.chunk_by(|a, b| a.start.date() == b.start.date());
            days.any(|rows| rows.len() > self.protocols[course.protocol].pattern.per_day())
        };
        let has_other_protocol = |course: &Course, rows: &[&Appointment]| {
            let mut names = rows.iter().filter(|row| self.is_ahead(row)).map(|row| &row.protocol);
            let other = names.find(|name| !name.is_empty() && **name != self.protocols[course.protocol].id);
            other.is_some_and(|name| self.protocol_named(name).is_some())
        };
        let oddities: [(Test, _, _); 4] = [
            (
                &is_early,
                "appointments are booked before the ready day",
                "they stay until their rows are deleted",
            ),
            (
                &has_surplus,
                "more appointments are booked than there are fractions",
                "they stay until their rows are deleted",
            ),
            (
                &is_doubled,
                "one day has more rows than its pattern has fractions",
                "each row counts as a fraction",
            ),
            (
                &has_other_protocol,
                "appointments are booked under another protocol",
                "they stay until their rows are deleted",
            ),
        ];
        let warnings = oddities.map(|(is_odd, what, consequence)| {
            let odd = self.courses.iter().filter(|course| {
                let rows = caseload.booked_of(&course.id);
                let is_current = rows
                    .last()
                    .is_some_and(|last| self.is_ahead(last) || rows.len() < course.fractions as usize);
                is_current && is_odd(course, rows)
            });
            Some(format!("{what} for {}; {consequence}", name_courses(odd.map(|course| &course.id))?))
        });
        warnings.into_iter().flatten()
    }

    /// Where fractions are lacking that nothing will book.
    fn odd_unlisted(&self, caseload: &Caseload<'_>, cancellations: &Cancellations<'_>) -> Vec<String> {
        let Cancellations { listed, by_course: cancelled, .. } = cancellations;
        let (mut short, mut broken): (Vec<&&str>, Vec<&&str>) = Default::default();
        for (id, rows) in caseload
            .booked
            .iter()
            .filter(|(id, rows)| !listed.contains(*id) && self.is_ahead(rows[rows.len() - 1]))
        {
            let numbers = rows.iter().filter_map(|row| row.fraction);
            let Some((lowest, highest)) = numbers.clone().min().zip(numbers.max()) else { continue };
            let cancelled = cancelled.get(id).map_or(0, Vec::len);
            short.extend((rows[rows.len() - 1].fractions > Some(highest + cancelled as u32)).then_some(id));
            broken.extend((rows.len() + cancelled <= (highest - lowest) as usize).then_some(id));
        }
        let dropped = cancelled.iter().filter(|(id, rows)| {
            !listed.contains(*id) && caseload.booked_of(id).is_empty() && self.is_recent(rows[rows.len() - 1])
        });
        let warnings = [
            ("every appointment is cancelled", dropped.map(|(id, _)| id).collect()),
            ("the appointments stop before the last fraction", short),
            ("a fraction in the middle has no appointment", broken),
        ];
        warnings
            .into_iter()
            .filter_map(|(what, ids)| {
                Some(format!("{what} for {}; only a listed course is continued", name_courses(ids)?))
            })
            .collect()
    }
}

fn name_courses(ids: impl IntoIterator<Item = impl Display>) -> Option<String> {
    let ids: Vec<_> = ids.into_iter().collect();
    (!ids.is_empty()).then(|| name_all("course", &ids))
}

/// `5 booked appointments (a, b and 3 more)`.
fn name_rows<'a>(rows: impl IntoIterator<Item = &'a Appointment>) -> Option<String> {
    let rows: Vec<_> = rows
        .into_iter()
        .map(|row| format!("{} on {}, {}", row.name(), row.machine, name_moment(row.start)))
        .collect();
    (!rows.is_empty())
        .then(|| format!("{} ({})", count(rows.len(), "booked appointment"), join(&rows, EXAMPLES)))
}

/// `ahead` is in order of linac and time.
fn overlaps(ahead: &[&Appointment]) -> Option<String> {
    let mut overlapping = Vec::new();
    for rows in ahead.chunk_by(|a, b| a.machine == b.machine) {
        let mut busy_until = rows[0].start;
        for &row in rows {
            overlapping.extend((row.start < busy_until).then_some(row));
            busy_until = busy_until.max(row.end);
        }
    }
    Some(format!(
        "an earlier appointment on the same linac overlaps {}; they stay as they are",
        name_rows(overlapping)?
    ))
}

fn continued(caseload: &Caseload<'_>) -> Option<String> {
    let partly = caseload.cases.iter().filter(|case| !case.is_new());
    let partly = partly
        .map(|case| format!("{} ({} of {} left)", case.course.id, case.minutes.len(), case.course.fractions));
    Some(format!("the remaining fractions will be booked for the partly booked {}", name_courses(partly)?))
}
