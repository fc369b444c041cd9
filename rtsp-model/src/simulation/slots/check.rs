//! The independent checker. It reads the bookings alone, and shares no logic with the diary or any model.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::agenda::Job;
use super::data::{Booking, DAYS_PER_WEEK, Facility, Place, Request, Setting, Taken};
use crate::simulation::day_loop::{Day, Entry};

/// All that a run leaves behind.
#[derive(Clone)]
pub(super) struct History<'a> {
    pub(super) setting: &'a Setting,
    pub(super) taken: &'a [Taken],
    pub(super) requests: Vec<Request>,
    pub(super) entries: Vec<Entry<Booking>>,
    pub(super) jobs: Vec<Job>,
}

/// What is on one linac on one day.
#[derive(Default)]
struct Load {
    before: u32,
    urgent: u32,
    routine: u32,
}

macro_rules! require {
    ($condition:expr, $($rule:tt)+) => {
        if !$condition {
            return Err(format!($($rule)+));
        }
    };
}

impl History<'_> {
    /// The courses that were given a start.
    pub(super) fn starts(&self) -> impl Iterator<Item = (&Request, Day, Place)> {
        self.entries.iter().filter_map(|entry| match entry.booking {
            Booking::Start(place) => Some((&self.requests[entry.request], entry.booked_on, place)),
            Booking::Diverted => None,
        })
    }

    /// The first rule that is broken, as in "a schedule breaks ...".
    pub(super) fn check(&self) -> Result<(), String> {
        self.check_answers()?;
        self.check_starts()?;
        self.check_loads()?;
        self.check_times()?;
        self.check_plans()
    }

    fn check_answers(&self) -> Result<(), String> {
        let mut answers = vec![0; self.requests.len()];
        let mut diverted = HashMap::<Day, u32>::new();
        for &Entry { request, booked_on, booking } in &self.entries {
            let Request { id, admitted, .. } = self.requests[request];
            require!(booked_on >= admitted, "the order of time: course {id} is booked before its admission");
            answers[request] += 1;
            let count = diverted.entry(booked_on).or_default();
            *count += u32::from(booking == Booking::Diverted);
            require!(
                *count <= self.setting.facility.diversions,
                "the limit on diversions on day {booked_on}"
            );
        }
        for (request, answers) in self.requests.iter().zip(answers) {
            require!(answers == 1, "the rule of one booking: course {} has {answers}", request.id);
        }
        Ok(())
    }

    fn check_starts(&self) -> Result<(), String> {
        let Facility { linacs, notice, .. } = self.setting.facility;
        for (&Request { id, ready, .. }, booked_on, Place { start, linac, .. }) in self.starts() {
            require!(start >= ready, "the ready day of course {id}");
            require!(start >= booked_on + notice, "the notice of course {id}");
            require!(linac < linacs, "the number of linacs with course {id}");
        }
        Ok(())
    }

    /// What was booked before is a fact, even if it overfills a day.
    fn check_loads(&self) -> Result<(), String> {
        let Facility { slots, overtime, .. } = self.setting.facility;
        let mut loads = BTreeMap::<(Day, usize), Load>::new();
        self.taken
            .iter()
            .for_each(|taken| loads.entry((taken.day, taken.linac)).or_default().before += taken.slots);
        for (request, _, place) in self.starts() {
            for (session, &size) in request.sessions.iter().enumerate() {
                let load = loads.entry((place.start + session, place.linac)).or_default();
                *if request.is_urgent { &mut load.urgent } else { &mut load.routine } += size;
            }
        }
        let mut weeks = HashMap::<(usize, usize), u32>::new();
        for ((day, linac), Load { before, urgent, routine }) in loads {
            let regular = slots.max(before);
            let extra = (before + urgent + routine).saturating_sub(regular);
            require!(extra <= overtime.daily, "the capacity of linac {linac} on day {day}");
            let is_allowed = !overtime.is_for_urgent_only || extra <= urgent;
            require!(
                is_allowed,
                "the rule that overtime is for urgent courses, on linac {linac} on day {day}"
            );
            let week = weeks.entry((day / DAYS_PER_WEEK, linac)).or_default();
            *week += extra;
            require!(*week <= overtime.weekly, "the weekly overtime of linac {linac} on day {day}");
        }
        Ok(())
    }

    fn check_times(&self) -> Result<(), String> {
        let Facility { slots, keeps_time_of_day, .. } = self.setting.facility;
        let mut kept = HashSet::new();
        for (request, _, place) in
            self.starts().filter(|(request, ..)| keeps_time_of_day && !request.is_urgent)
        {
            let id = request.id;
            require!(
                place.time.is_some_and(|time| time < slots),
                "the rule that course {id} keeps a regular slot"
            );
            for day in place.start..place.start + request.sessions.len() {
                require!(
                    kept.insert((day, place.linac, place.time)),
                    "the time of day of course {id} on day {day}"
                );
            }
        }
        Ok(())
    }

    fn check_plans(&self) -> Result<(), String> {
        let Some(dosimetry) = self.setting.facility.dosimetry else { return Ok(()) };
        let jobs: HashMap<usize, &Job> = self.jobs.iter().map(|job| (job.request, job)).collect();
        let mut worked = HashSet::new();
        for (&Request { id, class, admitted, .. }, booked_on, _) in self.starts() {
            let Some(planning) = self.setting.classes[class].planning else { continue };
            let Some(&&Job { tasks: [prepare, verify], .. }) = jobs.get(&id) else {
                return Err(format!("the need for a plan of course {id}"));
            };
            let first_hour = (admitted + planning.delay).max(booked_on) * dosimetry.hours;
            require!(first_hour <= prepare.start && prepare.end <= verify.start, "the order of plan {id}");
            require!(prepare.dosimetrist != verify.dosimetrist, "the second pair of eyes on plan {id}");
            for (task, hours) in [prepare, verify].into_iter().zip(planning.hours) {
                require!(
                    task.dosimetrist < dosimetry.staff && task.start + hours == task.end,
                    "a task of plan {id}"
                );
                for hour in task.start..task.end {
                    require!(
                        worked.insert((task.dosimetrist, hour)),
                        "the rule of one task at a time in hour {hour}"
                    );
                }
            }
        }
        Ok(())
    }
}
