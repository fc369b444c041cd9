//! A caseload as a booking problem: dates become day numbers, and free time becomes gaps.

mod courses;
mod gaps;
mod refits;

use hashbrown::{HashMap, HashSet};
use jiff::civil::Date;

use self::gaps::Cutter;
use self::refits::Refitter;
use super::caseload::{Case, Caseload};
use super::data::Machine;
use super::hours::{Occupancy, without};
use super::{Appointment, Clinic};
use crate::booking::{Agenda, Department, LinacDay, Matching, Outage, Problem};

/// How the problem stands to what fits on the clock. They differ only for twice-daily courses, where a doctor
/// both comes and goes within one stretch of free time, and where time is set aside for refits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// Each of its schedules fits.
    Sure,
    /// Each schedule that fits is one of its own.
    Possible,
    /// As if nothing else were booked, and staff had no limit.
    Empty,
}

impl<'a> Caseload<'a> {
    /// The problem of `cases`, over at least `days` days and up to the end of a week.
    pub(super) fn problem(&self, cases: &[Case<'a>], days: usize, fit: Fit) -> Problem {
        let dates = self.clinic.horizon(days);
        let mut courses = courses::of(self, cases, &dates);
        let nothing = Occupancy::default();
        let occupancy = if fit == Fit::Empty { &nothing } else { &self.occupancy };
        let (clinic, matching) = (self.clinic, self.clinic.matching());
        let mut refitter =
            Refitter { clinic, occupancy, is_cautious: fit == Fit::Sure, set_aside: HashMap::new() };
        cases.iter().zip(&mut courses).for_each(|(case, course)| refitter.refit(case, course));
        let cutter = Cutter::new(clinic, &courses, &matching, fit == Fit::Sure);
        let starts = Starts::new(self, cases);

        let (mut free_minutes, mut linac_days) = (Vec::new(), Vec::new());
        for (day, &date) in dates.iter().enumerate() {
            let open: Vec<_> =
                (0..clinic.machines.len()).map(|linac| clinic.open_hours(linac, date)).collect();
            let free: Vec<_> = open
                .iter()
                .enumerate()
                .map(|(linac, open)| occupancy.free(linac, date, open.clone()))
                .collect();
            let minutes = free.iter().flat_map(|free| {
                clinic.calendar.windows.iter().map(|window| {
                    free.iter()
                        .filter(|free| window.contains(&free.start))
                        .map(|free| free.len() as u32)
                        .sum()
                })
            });
            free_minutes.push(minutes.collect());
            let set_aside = |linac| refitter.set_aside.get(&(linac, day)).into_iter().flatten().cloned();
            let shared: Vec<_> =
                (0..free.len()).map(|linac| without(free[linac].clone(), set_aside(linac))).collect();
            let is_reserved = day >= clinic.urgent.release_days as usize;
            let linacs = cutter.cut(day, date, &shared).into_iter().zip(&clinic.machines).enumerate().map(
                |(linac, ((gaps, halves), machine))| {
                    let all: u32 = free[linac].iter().map(|free| free.len() as u32).sum();
                    LinacDay {
                        outage: match &open[linac] {
                            open if open.is_empty() => Outage::AllDay,
                            open if *open != clinic.calendar.windows => Outage::Partial,
                            _ => Outage::None,
                        },
                        gaps,
                        halves,
                        starts: machine
                            .max_starts_per_day
                            .filter(|_| fit != Fit::Empty)
                            .map(|most| starts.left(most, occupancy.on(linac, date))),
                        routine_minutes: (is_reserved && machine.reserve_minutes > 0)
                            .then(|| all.saturating_sub(machine.reserve_minutes)),
                    }
                },
            );
            linac_days.push(linacs.collect());
        }

        let lengths: Vec<u32> = clinic.calendar.windows.iter().map(|window| window.len() as u32).collect();
        let linac_ids = clinic.machines.iter().map(|machine| machine.id.clone()).collect();
        let department = Department {
            windows: lengths.len(),
            matching,
            open_minutes: lengths.repeat(clinic.machines.len()),
            free_minutes,
            agenda: Some(Agenda { dates, linac_ids, linac_days, is_cautious: fit == Fit::Sure }),
        };
        Problem::of_clinic(department, courses)
    }
}

impl Clinic {
    fn horizon(&self, days: usize) -> Vec<Date> {
        let mut later = self.calendar.days_from(self.calendar.first_day);
        let mut dates: Vec<Date> = later.by_ref().take(days.max(1)).collect();
        let week = dates.last().map(|last| last.iso_week_date()).map(|last| (last.year(), last.week()));
        dates.extend(
            later.take_while(|date| Some((date.iso_week_date().year(), date.iso_week_date().week())) == week),
        );
        dates
    }

    pub(super) fn matching(&self) -> Vec<Vec<Matching>> {
        let has_one_site = self.machines.iter().all(|machine| machine.site.is_none());
        let between =
            |a: &Machine, b: &Machine| match (a.beam.is_some() && a.beam == b.beam, a.site == b.site) {
                _ if a.id == b.id => Matching::Full,
                (false, _) => Matching::Unmatched,
                (true, true) if a.site.is_some() || has_one_site => Matching::Full,
                (true, _) => Matching::Partial,
            };
        self.machines.iter().map(|a| self.machines.iter().map(|b| between(a, b)).collect()).collect()
    }
}

/// Tells the booked first fractions from the rest.
struct Starts<'a> {
    /// By id: whether it is a promise, which the problem counts itself.
    firsts: HashMap<&'a str, bool>,
}

impl<'a> Starts<'a> {
    fn new(caseload: &Caseload<'a>, cases: &[Case<'a>]) -> Self {
        let promised: HashSet<&str> =
            cases.iter().flat_map(|case| &case.promises).map(|promise| promise.id.as_str()).collect();
        // Without numbers, a course that is there on the first day may have begun long before.
        let first_day = caseload.clinic.calendar.first_day;
        let is_first = |first: &&Appointment| {
            first.fraction.map_or(first.start.date() > first_day, |number| number == 1)
        };
        let firsts = caseload.booked.values().map(|booked| booked[0]).filter(is_first);
        Self {
            firsts: firsts.map(|first| (first.id.as_str(), promised.contains(first.id.as_str()))).collect(),
        }
    }

    /// A start that was promised can stay, even if it is one too many.
    fn left(&self, most: u32, booked: &[&Appointment]) -> u32 {
        let count = |is_promise| {
            booked.iter().filter(|row| self.firsts.get(row.id.as_str()) == Some(&is_promise)).count() as u32
        };
        most.saturating_sub(count(false)).max(count(true))
    }
}
