//! Our own policy.
//!
//! Courses fall into three tiers: urgent, short and long. A tier leaves free what the later arrivals of the
//! tiers above it will need, as [forecast](Forecast) from the past. That reserve
//!
//! - shrinks to nothing as a day comes near, so what was not needed goes to others;
//! - is piled on as few linacs as possible, where it holds sessions of any length.
//!
//! Urgent courses are booked at once. The others are pencilled in and packed anew each evening, until they
//! start soon or have waited five days.

use hashbrown::HashMap;

use super::forecast::Forecast;
use super::{Decisions, Evening};
use crate::SolveError;
use crate::simulation::day_loop::{Day, Policy};
use crate::simulation::effort::Effort;
use crate::simulation::slots::batch::{Batch, Candidate, Tariff};
use crate::simulation::slots::data::{Booking, Place, Request, Setting};
use crate::simulation::slots::diary::Diary;
use crate::simulation::slots::room::Room;
use crate::simulation::timetable::{LONGEST_HOLD, MEMORY};

/// For each course that is placed.
const WORK: u64 = 100_000;

/// The reserve for urgent courses is their mean load and so many standard deviations.
const SAFETY: f64 = 1.0;

/// Short courses are the smallest that together make up this share of the routine work.
const SHORT_SHARE: f64 = 0.15;

/// Their reserve is this much of their mean load. With less than all, some always wait to fill any gap.
const SHORT_COVER: f64 = 0.9;

/// The cost of a day's lateness, and of a slot that stands empty for a day. It dwarfs those of the linacs.
const DAY_COST: usize = 1000;

/// The most of a day that is reserved, whatever the forecast.
const LARGEST_RESERVE: f64 = 0.8;

pub(super) struct Recommended {
    effort: Effort,
    /// By position: where last evening's plan had the courses that it did not fix.
    pencilled: HashMap<usize, Place>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tier {
    Urgent,
    Short,
    Long,
}

/// What the past says about the arrivals to come.
struct Outlook {
    /// The most slots that a short course takes in all.
    short_work: u32,
    urgent: Forecast,
    short: Forecast,
    /// Less room than this is of no use as a reserve.
    usual_session: u32,
}

impl Outlook {
    fn new(evening: &Evening) -> Self {
        let (past, days) = (evening.recent(MEMORY), MEMORY.min(evening.today + 1));
        let (urgent, routine): (Vec<&Request>, Vec<&Request>) =
            past.iter().partition(|request| request.is_urgent);
        let short_work = short_work(routine.iter().map(|request| request.work()).collect());
        let short = routine.into_iter().filter(|request| request.work() <= short_work);
        let mut sessions: Vec<u32> = past.iter().map(Request::largest_session).collect();
        sessions.sort_unstable();
        Self {
            short_work,
            urgent: Forecast::new(urgent.into_iter(), days),
            short: Forecast::new(short, days),
            usual_session: sessions.get(sessions.len() / 2).copied().unwrap_or(0),
        }
    }

    fn tier(&self, request: &Request) -> Tier {
        match request.work() {
            _ if request.is_urgent => Tier::Urgent,
            work if work <= self.short_work => Tier::Short,
            _ => Tier::Long,
        }
    }

    /// The slots that a tier leaves free on the day that is `lead` days away.
    fn reserve(&self, tier: Tier, lead: usize) -> f64 {
        let urgent = self.urgent.mean(lead) + SAFETY * self.urgent.deviation(lead);
        match tier {
            Tier::Urgent => 0.0,
            Tier::Short => urgent,
            Tier::Long => urgent + SHORT_COVER * self.short.mean(lead),
        }
    }

    /// The room for a tier, in which an empty day still holds a session of `largest` slots.
    fn room(&self, tier: Tier, free: &Room, evening: &Evening, largest: u32) -> Room {
        let facility = &evening.department.setting.facility;
        let day = facility.linacs as u32 * facility.slots;
        let most = ((LARGEST_RESERVE * f64::from(day)) as u32).min(day - largest);
        free.less(evening.today + self.urgent.reach().max(self.short.reach()), |day, linacs| {
            let mut wanted = (self.reserve(tier, day - evening.today).round() as u32).min(most);
            for slots in linacs.iter_mut().rev().filter(|slots| **slots >= self.usual_session) {
                let kept = wanted.min(*slots);
                (*slots, wanted) = (*slots - kept, wanted - kept);
            }
        })
    }
}

/// The largest size up to which the courses together are a small share of the work. Equal ones are not split.
fn short_work(mut works: Vec<u32>) -> u32 {
    works.sort_unstable();
    let mut allowed = SHORT_SHARE * works.iter().map(|&work| f64::from(work)).sum::<f64>();
    let is_within = |equal: &&[u32]| {
        allowed -= f64::from(equal[0]) * equal.len() as f64;
        allowed >= 0.0
    };
    works.chunk_by(|a, b| a == b).take_while(is_within).last().map_or(0, |equal| equal[0])
}

/// Charges for lateness, and for the slots that stand empty until a course starts.
struct Tight<'a>(&'a Setting);

impl Tariff for Tight<'_> {
    fn start_cost(&self, &Candidate { request, earliest, .. }: &Candidate, start: Day) -> i64 {
        let late = self.0.lateness(request, start) - self.0.lateness(request, earliest);
        let idle = DAY_COST * (start - earliest) * request.work() as usize / request.sessions.len();
        (DAY_COST * late + idle) as i64
    }

    /// Leftover room is worth most next to the reserve, on the last linacs.
    fn linac_cost(&self, linac: usize) -> i64 {
        linac as i64
    }
}

impl Recommended {
    pub(super) fn new(effort: Effort) -> Self {
        Self { effort, pencilled: HashMap::new() }
    }
}

impl Policy<Diary<'_>> for Recommended {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let (diary, outlook) = (evening.department, Outlook::new(evening));
        let earlier = std::mem::take(&mut self.pencilled);
        let (mut free, mut decisions) = (Room::free(diary), Vec::new());
        for tier in [Tier::Urgent, Tier::Short, Tier::Long] {
            let mut queue: Vec<_> =
                evening.queue().filter(|(_, request)| outlook.tier(request) == tier).collect();
            queue.sort_by_key(|(_, request)| request.due);
            let Some(largest) = queue.iter().map(|(_, request)| request.largest_session()).max() else {
                continue;
            };
            let candidate = |&(position, request): &(usize, _)| Candidate {
                request,
                earliest: diary.earliest(request),
                hint: earlier.get(&position).copied(),
            };
            let candidates: Vec<Candidate> = queue.iter().map(candidate).collect();
            let room = outlook.room(tier, &free, evening, largest);
            let batch = Batch::new(&room, &candidates, &Tight(diary.setting))?;
            let places = batch.solve(self.effort, WORK * queue.len() as u64)?;

            for ((position, request), place) in queue.into_iter().zip(places) {
                free.take(request, place);
                let can_wait =
                    evening.today < request.admitted + LONGEST_HOLD && place.start > diary.first_day() + 1;
                if can_wait && tier != Tier::Urgent {
                    self.pencilled.insert(position, place);
                } else {
                    decisions.push((position, Booking::Start(place)));
                }
            }
        }
        Ok(decisions)
    }
}
