//! What is booked, from this week on.

use std::collections::VecDeque;

use super::agenda::{Agenda, Job};
use super::data::{Booking, DAYS_PER_WEEK, Place, Request, Setting, Taken};
use crate::SolveError;
use crate::simulation::day_loop::{Day, Department};
use crate::simulation::effort::Effort;

/// One linac on one day.
#[derive(Clone, Copy, Default)]
struct Sheet {
    load: u32,
    /// A bit for each time of day that a course keeps.
    times: u128,
}

pub(super) struct Diary<'a> {
    pub(super) setting: &'a Setting,
    today: Day,
    /// By day from this week's Monday, and then by linac.
    sheets: VecDeque<Sheet>,
    pub(super) agenda: Option<Agenda>,
    /// The treatment plans that are made.
    made: Vec<Job>,
}

impl<'a> Diary<'a> {
    pub(super) fn new(setting: &'a Setting, taken: &[Taken], effort: Effort) -> Self {
        let agenda = setting.facility.dosimetry.map(|dosimetry| Agenda::new(dosimetry, effort));
        let mut diary = Self { setting, today: 0, sheets: VecDeque::new(), agenda, made: Vec::new() };
        taken.iter().for_each(|taken| diary.sheet_mut(taken.day, taken.linac).load += taken.slots);
        diary
    }

    /// A copy in which to try bookings out.
    pub(super) fn draft(&self) -> Self {
        Self { sheets: self.sheets.clone(), agenda: self.agenda.clone(), made: Vec::new(), ..*self }
    }

    /// The first day that can be booked.
    pub(super) fn first_day(&self) -> Day {
        self.today + self.setting.facility.notice
    }

    /// Nothing is booked from this day on.
    pub(super) fn end(&self) -> Day {
        self.monday() + self.sheets.len().div_ceil(self.setting.facility.linacs)
    }

    pub(super) fn earliest(&self, request: &Request) -> Day {
        request.ready.max(self.first_day())
    }

    /// The regular slots that are left.
    pub(super) fn free(&self, day: Day, linac: usize) -> u32 {
        self.setting.facility.slots.saturating_sub(self.sheet(day, linac).load)
    }

    /// The slots of overtime that are left, within the daily and the weekly limit.
    pub(super) fn free_overtime(&self, day: Day, linac: usize) -> u32 {
        let daily = self.setting.facility.overtime.daily.saturating_sub(self.overtime(day, linac));
        daily.min(self.free_weekly_overtime(day, linac))
    }

    fn free_weekly_overtime(&self, day: Day, linac: usize) -> u32 {
        let week = (day - day % DAYS_PER_WEEK..).take(DAYS_PER_WEEK);
        self.setting.facility.overtime.weekly.saturating_sub(week.map(|day| self.overtime(day, linac)).sum())
    }

    /// The slots of overtime that a course would add, unless that passes a limit.
    pub(super) fn overtime_for(&self, request: &Request, start: Day, linac: usize) -> Option<u32> {
        let (mut total, mut this_week) = (0, 0);
        for (day, slots) in request.sessions_from(start) {
            let extra = slots.saturating_sub(self.free(day, linac));
            this_week = if day % DAYS_PER_WEEK == 0 { extra } else { this_week + extra };
            total += extra;
            if extra > 0
                && (extra > self.free_overtime(day, linac)
                    || this_week > self.free_weekly_overtime(day, linac))
            {
                return None;
            }
        }
        Some(total)
    }

    /// The place with a time of day if the course must keep one, unless none is free on all its days.
    ///
    /// It takes the time that leaves the shortest run of unused days before the start.
    pub(super) fn with_time(&self, request: &Request, place: Place) -> Option<Place> {
        let facility = &self.setting.facility;
        if !facility.keeps_time_of_day || request.is_urgent {
            return Some(place);
        }
        let times = |day| self.sheet(day, place.linac).times;
        let kept = request.days_from(place.start).fold(0, |kept, day| kept | times(day));
        let gap = |time: &u32| {
            (self.today..place.start).rev().take_while(|&day| times(day) >> time & 1 == 0).count()
        };
        let time = (0..facility.slots).filter(|time| kept >> time & 1 == 0).min_by_key(gap)?;
        Some(Place { time: Some(time), ..place })
    }

    /// Takes the linac's slots, and gives the dosimetrists the plan to make.
    pub(super) fn book(&mut self, request: &Request, place: Place) -> Result<(), SolveError> {
        for (day, slots) in request.sessions_from(place.start) {
            let sheet = self.sheet_mut(day, place.linac);
            sheet.load += slots;
            sheet.times |= place.time.map_or(0, |time| 1 << time);
        }
        match (&mut self.agenda, self.setting.classes[request.class].planning) {
            (Some(agenda), Some(planning)) => agenda.add(request, planning, place.start),
            _ => Ok(()),
        }
    }

    /// Every treatment plan, with those that are not made yet as the agenda has them.
    pub(super) fn into_jobs(mut self) -> Vec<Job> {
        self.made.extend(self.agenda.into_iter().flat_map(Agenda::into_jobs));
        self.made
    }

    fn monday(&self) -> Day {
        self.today - self.today % DAYS_PER_WEEK
    }

    fn overtime(&self, day: Day, linac: usize) -> u32 {
        self.sheet(day, linac).load.saturating_sub(self.setting.facility.slots)
    }

    fn position(&self, day: Day, linac: usize) -> usize {
        (day - self.monday()) * self.setting.facility.linacs + linac
    }

    fn sheet(&self, day: Day, linac: usize) -> Sheet {
        self.sheets.get(self.position(day, linac)).copied().unwrap_or_default()
    }

    fn sheet_mut(&mut self, day: Day, linac: usize) -> &mut Sheet {
        let position = self.position(day, linac);
        self.sheets.resize(self.sheets.len().max(position + 1), Sheet::default());
        &mut self.sheets[position]
    }
}

impl Department for Diary<'_> {
    type Request = Request;
    type Booking = Booking;

    fn admitted(request: &Request) -> Day {
        request.admitted
    }

    fn close(&mut self, today: Day, bookings: &[(&Request, &Booking)]) -> Result<(), SolveError> {
        for &(request, booking) in bookings {
            if let Booking::Start(place) = *booking {
                self.book(request, place)?;
            }
        }
        if let Some(agenda) = &mut self.agenda {
            self.made.extend(agenda.work_a_day()?);
        }
        self.today = today + 1;
        if self.today.is_multiple_of(DAYS_PER_WEEK) {
            self.sheets.drain(..self.sheets.len().min(DAYS_PER_WEEK * self.setting.facility.linacs));
        }
        Ok(())
    }
}
