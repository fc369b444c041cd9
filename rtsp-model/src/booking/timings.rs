//! The ways in which a course can fall on the days, whatever else is booked.
//!
//! A plain course has one for each start day. Downtime, absences and promises add ways to skip days.

use jiff::civil::Date;

use super::needs::SKIPPABLE_BY_CHOICE;
use super::{Agenda, Course, Department, Eligibility, Outage};
use crate::dates::days_between;

/// The day of each fraction, and what was passed over to get there.
#[derive(Clone, Default)]
pub(super) struct Timing {
    pub(super) days: Vec<usize>,
    /// The days skipped because of downtime or an absence.
    pub(super) interruptions: i64,
    /// The days that a course under way waits for room.
    pub(super) held_up: i64,
    /// The skipped days whose weeks must keep their minimum.
    answerable: Vec<usize>,
    /// The skipped days on which a course under way lost its appointment. If a week falls short, they hold it up.
    lost: Vec<usize>,
    /// The days so far that it could choose to skip.
    choices: usize,
}

/// Whether a course can be treated on a day on which it is due.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Open,
    /// It can, but may skip the day instead.
    Hindered,
    Barred,
}

pub(super) struct Timings<'a> {
    course: &'a Course,
    department: &'a Department,
    /// By day, if it has been [`tabulated`](Self::tabulated).
    access: Vec<Access>,
}

impl<'a> Timings<'a> {
    pub(super) fn new(course: &'a Course, department: &'a Department) -> Self {
        Self { course, department, access: Vec::new() }
    }

    /// The same, made quicker for going through [`all`](Self::all), which meets each day many times.
    pub(super) fn tabulated(self) -> Self {
        Self { access: (0..self.department.days()).map(|day| self.access(day)).collect(), ..self }
    }

    /// Earliest start first.
    pub(super) fn all(&self) -> impl Iterator<Item = Timing> {
        let continued = self.course.needs.past.as_ref().map(|_| self.from(0));
        continued.into_iter().flatten().chain(self.start_days().flat_map(|day| self.from(day)))
    }

    /// The days on which the first fraction may be. A course that is under way has none.
    pub(super) fn start_days(&self) -> impl Iterator<Item = usize> {
        (self.course.ready..self.department.days()).filter(|&day| self.may_start(day))
    }

    pub(super) fn may_start(&self, day: usize) -> bool {
        let Course { ready, start_days, needs, .. } = self.course;
        let is_as_promised = needs.promises.first().is_some_and(|first| first.day == day);
        needs.past.is_none()
            && (*ready..self.department.days()).contains(&day)
            && (start_days.get(day) == Some(&true) || is_as_promised)
            && needs.latest_start.is_none_or(|latest| day as i64 <= latest)
            && self.is_due(day, None)
            && self.access(day) != Access::Barred
    }

    /// Those that start on one of the [`start_days`](Self::start_days), or go on from that day.
    pub(super) fn from(&self, day: usize) -> Vec<Timing> {
        let mut timings = Vec::new();
        let days = Vec::with_capacity(self.course.minutes.len());
        self.complete(Timing { days, ..Timing::default() }, day, &mut timings);
        timings
    }

    /// Adds every way to finish `timing` with the days from `first` on.
    fn complete(&self, mut timing: Timing, first: usize, timings: &mut Vec<Timing>) {
        let is_under_way = self.course.needs.past.is_some();
        for day in first..self.department.days() {
            if !self.is_due(day, timing.days.last().copied()) {
                continue;
            }
            let access = self.access(day);
            if access == Access::Barred {
                timing.interruptions += 1;
                timing.answerable.extend((!is_under_way).then_some(day));
            } else if self.may_pause(&timing, day) {
                self.treat_and_complete(timing.clone(), day, timings);
                *(if access == Access::Open { &mut timing.held_up } else { &mut timing.interruptions }) += 1;
            } else {
                timing.choices += usize::from(access == Access::Hindered);
                let has_begun = is_under_way || !timing.days.is_empty();
                if access == Access::Hindered && has_begun && timing.choices <= SKIPPABLE_BY_CHOICE {
                    self.treat_and_complete(timing.clone(), day, timings);
                    timing.interruptions += 1;
                    let is_lost = is_under_way && self.has_lost(day);
                    (if is_lost { &mut timing.lost } else { &mut timing.answerable }).push(day);
                } else if self.treat(&mut timing, day) {
                    return self.finish(timing, timings);
                }
            }
        }
    }

    fn treat_and_complete(&self, mut timing: Timing, day: usize, timings: &mut Vec<Timing>) {
        if self.treat(&mut timing, day) {
            self.finish(timing, timings);
        } else {
            self.complete(timing, day + 1, timings);
        }
    }

    /// Gives `day` its fractions, and tells whether they were the last.
    fn treat(&self, timing: &mut Timing, day: usize) -> bool {
        let fractions = self.course.minutes.len();
        timing.days.resize(fractions.min(timing.days.len() + self.course.needs.pattern.per_day()), day);
        timing.days.len() == fractions
    }

    fn finish(&self, mut timing: Timing, timings: &mut Vec<Timing>) {
        let agenda = self.department.agenda.as_ref();
        let falls_short = |day: usize| agenda.is_some_and(|agenda| !self.keeps_week(agenda, &timing, day));
        if !timing.answerable.iter().any(|&day| falls_short(day)) {
            let held_up = timing.lost.iter().filter(|&&day| falls_short(day)).count();
            timing.held_up += held_up as i64;
            timings.push(timing);
        }
    }

    fn keeps_week(&self, agenda: &Agenda, timing: &Timing, day: usize) -> bool {
        let settled = self.course.needs.past.iter().flat_map(|past| past.dates.iter().copied());
        let dates: Vec<Date> = settled.chain(timing.days.iter().map(|&day| agenda.dates[day])).collect();
        let week = agenda.week(day);
        let is_full = dates[0] <= *week.start() && *week.end() <= dates[dates.len() - 1];
        !is_full
            || dates.iter().filter(|date| week.contains(date)).count()
                >= self.course.needs.min_per_week as usize
    }

    /// A course that is under way may wait for room once, where its promises end.
    fn may_pause(&self, timing: &Timing, day: usize) -> bool {
        let is_promised = |day: usize| self.course.needs.promises.last().is_some_and(|last| day <= last.day);
        self.course.needs.past.is_some()
            && !is_promised(day)
            && timing.days.last().is_none_or(|&last| is_promised(last))
    }

    /// Whether the course has a fraction on `day`, unless it skips that. Promises set the rhythm while they last.
    fn is_due(&self, day: usize, previous: Option<usize>) -> bool {
        let (needs, Some(agenda)) = (&self.course.needs, &self.department.agenda) else { return true };
        if needs.promises.last().is_some_and(|last| day <= last.day) {
            return needs.promises.iter().any(|promise| promise.day == day);
        }
        if previous.is_some() && needs.pattern.spacing() == 1 {
            return true;
        }
        let previous = previous.map(|day| &agenda.dates[day]).or_else(|| needs.past.as_ref()?.dates.last());
        previous.is_none_or(|&previous| days_between(previous, agenda.dates[day]) >= needs.pattern.spacing())
    }

    fn has_lost(&self, day: usize) -> bool {
        self.course.needs.promises.iter().any(|promise| promise.day == day && promise.is_lost)
    }

    fn access(&self, day: usize) -> Access {
        if let Some(&known) = self.access.get(day) {
            return known;
        }
        let (needs, Some(agenda)) = (&self.course.needs, &self.department.agenda) else {
            return Access::Open;
        };
        let linacs = agenda.linac_days[day].iter().zip(&self.course.eligibility);
        let allowed = linacs.filter(|(_, eligibility)| **eligibility != Eligibility::Forbidden);
        match allowed.map(|(linac, _)| linac.outage).min() {
            _ if needs.away.contains(&day) => Access::Barred,
            Some(Outage::AllDay) => Access::Barred,
            Some(Outage::Partial) => Access::Hindered,
            _ if self.has_lost(day) => Access::Hindered,
            _ => Access::Open,
        }
    }
}
