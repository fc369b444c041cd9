//! Each case as a course of the booking problem.

use std::ops::RangeInclusive;

use hashbrown::HashMap;
use jiff::ToSpan;
use jiff::civil::Date;

use crate::booking::{Chain, Course, Eligibility, Matching, Needs, Past, Priority, Promise, Turn};
use crate::clinic::calendar::{Hours, minute_of};
use crate::clinic::caseload::{Case, Caseload, positions};
use crate::clinic::hours::hours_on;
use crate::clinic::{Appointment, Clinic};

pub(super) fn of(caseload: &Caseload<'_>, cases: &[Case<'_>], dates: &[Date]) -> Vec<Course> {
    let batch = Batch {
        caseload,
        clinic: caseload.clinic,
        cases,
        positions: positions(cases),
        matching: caseload.clinic.matching(),
        dates,
    };
    cases.iter().zip(batch.ready_days()).map(|(case, ready)| batch.course(case, ready)).collect()
}

struct Batch<'b> {
    caseload: &'b Caseload<'b>,
    clinic: &'b Clinic,
    cases: &'b [Case<'b>],
    /// By id.
    positions: HashMap<&'b str, usize>,
    matching: Vec<Vec<Matching>>,
    dates: &'b [Date],
}

impl Batch<'_> {
    fn course(&self, case: &Case<'_>, ready: usize) -> Course {
        let Case { course, protocol, .. } = case;
        let ready_date = match self.dates.get(ready) {
            Some(&date)
                if course.follows.is_some()
                    && ready as i64 > self.clinic.calendar.day_of(course.ready).max(0) =>
            {
                date
            }
            _ => course.ready,
        };
        let target = self.clinic.target(course, ready_date);
        let is_queued = case.is_new() && !case.is_placeholder && course.follows.is_none();
        let is_off_site =
            |site| self.clinic.machines.iter().map(move |machine| machine.site.as_ref() != Some(site));
        let needs = Needs {
            id: Some(course.id.clone()),
            fractions_before: case.fractions_before(),
            pattern: protocol.pattern,
            min_per_week: course.min_per_week,
            away: (0..self.dates.len()).filter(|&day| course.is_away(self.dates[day])).collect(),
            latest_start: course.latest_start.filter(|_| case.fractions_before() == 0).map(|latest| {
                // A later start that was promised is a fact.
                self.last_day_by(case.promises.first().map_or(latest, |first| latest.max(first.start.date())))
            }),
            turn: is_queued.then_some(Turn { queue: course.protocol, target }),
            follows: self.chain(case),
            held_up_after: self.days_after_booked_head(case).map(|days| ready.max(*days.end())),
            fractions_with_doctor: case.fractions_with_doctor(),
            is_routine: case.is_new() && !self.clinic.urgent.priorities.contains(&course.priority),
            is_off_site: course.preferred_site.iter().flat_map(is_off_site).collect(),
            preferred_windows: self.preferred_windows(case).filter(|_| course.preferred_window.is_none()),
            past: (case.fractions_before() > 0).then(|| self.past(case)),
            promises: case.promises.iter().map(|promise| self.promise(case, promise)).collect(),
        };
        Course {
            priority: Priority::C,
            weight: self.clinic.priorities[course.priority].weight,
            ready,
            target: self.last_day_by(target),
            minutes: case.minutes.clone(),
            start_days: self.dates.iter().map(|date| protocol.start_days.contains(date.weekday())).collect(),
            eligibility: self.eligibility(case),
            preferred_window: course.preferred_window,
            needs,
        }
    }

    /// The windows in which a fraction can start nearest to the preferred times.
    fn preferred_windows(&self, Case { course, .. }: &Case<'_>) -> Option<RangeInclusive<usize>> {
        let times = course.preferred_times.as_ref()?;
        let [first, last] = [times.start(), times.end()].map(|&time| minute_of(time));
        // A range that ends just as a window begins is not meant to include that window.
        let miss = |window: &Hours| {
            (first + course.minutes).saturating_sub(window.end) + (window.start + 1).saturating_sub(last)
        };
        let windows = &self.clinic.calendar.windows;
        let least = windows.iter().map(miss).min()?;
        let is_nearest = |window: &Hours| miss(window) == least;
        Some(windows.iter().position(is_nearest)?..=windows.iter().rposition(is_nearest)?)
    }

    /// By case. Each is worked out after that of the course which it follows.
    fn ready_days(&self) -> Vec<usize> {
        let (mut days, mut is_met) = (vec![0; self.cases.len()], vec![false; self.cases.len()]);
        for last in 0..self.cases.len() {
            let heads = std::iter::successors(Some(last), |&at| Some(self.chain(&self.cases[at])?.head));
            // Booked rows may follow each other in a circle, which this ends too.
            let unmet = Vec::from_iter(heads.take_while(|&at| !std::mem::replace(&mut is_met[at], true)));
            for at in unmet.into_iter().rev() {
                days[at] = self.ready(&self.cases[at], &days);
            }
        }
        days
    }

    /// A course that follows another does not wait until that could have ended.
    fn ready(&self, case: &Case<'_>, ready_days: &[usize]) -> usize {
        let own = self.day(case.promises.first().map_or(case.course.ready, |first| first.start.date()));
        let after_head = match self.chain(case) {
            _ if case.fractions_before() > 0 => return 0,
            Some(Chain { head, least, .. }) => {
                let Case { minutes, protocol, .. } = &self.cases[head];
                ready_days[head] + minutes.len().div_ceil(protocol.pattern.per_day()) - 1 + least
            }
            None => self.days_after_booked_head(case).map_or(0, |days| *days.start()),
        };
        own.max(after_head)
    }

    /// Where either course was booked before, the second starts as soon as it can rather than not at all.
    fn chain(&self, case: &Case<'_>) -> Option<Chain> {
        let chain = case.course.follows.as_ref().filter(|_| case.fractions_before() == 0)?;
        let head = *self.positions.get(chain.course.as_str())?;
        let most = (case.is_new() && self.cases[head].is_new()).then_some(*chain.gap.end() as usize);
        Some(Chain { head, least: *chain.gap.start() as usize, most })
    }

    /// The days on which it should start, if it has not begun and follows a course whose end is settled.
    fn days_after_booked_head(&self, case: &Case<'_>) -> Option<RangeInclusive<usize>> {
        let chain = case.course.follows.as_ref().filter(|chain| {
            case.fractions_before() == 0 && !self.positions.contains_key(chain.course.as_str())
        })?;
        let end = self.last_day_by(self.caseload.booked_of(&chain.course).last()?.start.date());
        let [first, last] =
            [chain.gap.start(), chain.gap.end()].map(|&gap| (end + i64::from(gap)).max(0) as usize);
        Some(first..=last)
    }

    /// A linac that it is booked on will do, and once it is under way no other beam will.
    fn eligibility(&self, case: &Case<'_>) -> Vec<Eligibility> {
        let mut eligibility = case.protocol.eligibility.clone();
        let rows = case.promises.iter().chain(case.past().last()).copied().chain(case.reference());
        for (linac, _) in rows.map(|booked| self.slot(booked)) {
            if eligibility[linac] == Eligibility::Forbidden {
                eligibility[linac] = Eligibility::Allowed;
            }
        }
        if let Some(own) = self.own_linac(case).filter(|_| case.fractions_before() > 0) {
            let others =
                eligibility.iter_mut().zip(&self.matching[own]).filter(|(_, m)| **m == Matching::Unmatched);
            others.for_each(|(eligibility, _)| *eligibility = Eligibility::Forbidden);
        }
        eligibility
    }

    fn own_linac(&self, case: &Case<'_>) -> Option<usize> {
        case.reference().map(|booked| self.slot(booked).0)
    }

    fn past(&self, case: &Case<'_>) -> Past {
        let is_matched = |&(linac, _): &(usize, usize)| {
            self.own_linac(case).is_some_and(|own| self.matching[own][linac] != Matching::Unmatched)
        };
        Past {
            dates: case.past().iter().map(|booked| booked.start.date()).collect(),
            slot: case.past().last().map(|last| self.slot(last)).filter(is_matched),
        }
    }

    fn promise(&self, case: &Case<'_>, promise: &Appointment) -> Promise {
        let ((linac, window), day) = (self.slot(promise), self.day(promise.start.date()));
        Promise {
            day,
            linac,
            window,
            hours: hours_on(promise.start.date(), promise.start, promise.end).unwrap_or_default(),
            refits: [None, None],
            is_lost: case.has_lost(self.clinic, promise),
            suits_first: case.suits_first(self.clinic, promise),
        }
    }

    fn slot(&self, booked: &Appointment) -> (usize, usize) {
        let linac =
            self.clinic.machine_at(&booked.machine).expect("booked appointments are on the clinic's linacs");
        (linac, self.clinic.calendar.window_at(minute_of(booked.start.time())))
    }

    /// The first day that can be booked from `date` on.
    fn day(&self, date: Date) -> usize {
        self.clinic.calendar.day_of(date).max(0) as usize
    }

    fn last_day_by(&self, date: Date) -> i64 {
        self.clinic.calendar.day_of(date.saturating_add(1.day())) - 1
    }
}
