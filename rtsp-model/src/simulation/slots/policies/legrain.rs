//! Booking on arrival with sampled futures (Legrain et al. 2015), and with dosimetry (2016).

use std::collections::VecDeque;

use super::{Decisions, Evening};
use crate::simulation::day_loop::{Day, Policy};
use crate::simulation::dice::{Dice, Purpose};
use crate::simulation::effort::Effort;
use crate::simulation::slots::arrivals::draw;
use crate::simulation::slots::batch::{Batch, Candidate, Prices, Tariff};
use crate::simulation::slots::data::{Booking, DAYS_PER_WEEK, Place, Request, Setting};
use crate::simulation::slots::diary::Diary;
use crate::simulation::slots::room::Room;
use crate::{InternalError, SolveError};

/// For the prices of one future, for each course in it.
const PRICING_WORK: u64 = 2_500;

/// For each course of the offline plan.
const OFFLINE_WORK: u64 = 100_000;

/// The clinic's own rule: the cheapest plan, of those that leave spare slots for urgent courses.
pub(super) struct Baseline;

impl Policy<Diary<'_>> for Baseline {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let mut draft = evening.department.draft();
        let spare = draft.setting.parameters.spare_slots;
        let book = |(position, request): (usize, &Request)| {
            let place = cheapest(&draft, request, draft.earliest(request), spare, |_, _| 0.0);
            draft.book(request, place)?;
            Ok((position, Booking::Start(place)))
        };
        evening.queue().map(book).collect()
    }
}

/// The plan of the least cost from a day on. A routine course pays `price` for each slot, and leaves `spare`.
fn cheapest(
    diary: &Diary,
    request: &Request,
    from: Day,
    spare: u32,
    price: impl Fn(Day, usize) -> f64,
) -> Place {
    let (setting, facility) = (diary.setting, &diary.setting.facility);
    let spare = spare.min(facility.slots - request.largest_session());
    let cost_of_slots = |start, linac| {
        if request.is_urgent {
            return Some(facility.overtime.cost * f64::from(diary.overtime_for(request, start, linac)?));
        }
        let toll = |(day, slots): (Day, u32)| {
            (slots + spare <= diary.free(day, linac)).then(|| f64::from(slots) * price(day, linac))
        };
        request.sessions_from(start).map(toll).sum()
    };
    let mut best: Option<(f64, Place)> = None;
    for start in from.. {
        if let Some((_, place)) = best.filter(|_| start > request.due + setting.parameters.tolerance) {
            return place;
        }
        for linac in 0..facility.linacs {
            let cost = cost_of_slots(start, linac).map(|cost| cost + setting.penalty(request, start));
            let better = cost.filter(|&cost| best.is_none_or(|(least, _)| cost < least));
            best = better
                .and_then(|cost| Some((cost, diary.with_time(request, Place::new(start, linac))?)))
                .or(best);
        }
    }
    unreachable!("a course fits once the diary has ended")
}

/// The study's offline model. It cannot state a weekly limit, so each day gets its share of that overtime.
struct Penalties<'a> {
    setting: &'a Setting,
    overtime: Room,
}

impl<'a> Penalties<'a> {
    fn batch(diary: &Diary<'a>, requests: &[Request]) -> Result<Batch, SolveError> {
        let even = diary.setting.facility.overtime.weekly / DAYS_PER_WEEK as u32;
        let share = |day, linac| diary.free_overtime(day, linac).min(even);
        let tariff = Self { setting: diary.setting, overtime: Room::new(diary, share) };
        let candidate = |request| Candidate { request, earliest: diary.earliest(request), hint: None };
        Batch::new(&Room::free(diary), &Vec::from_iter(requests.iter().map(candidate)), &tariff)
    }
}

impl Tariff for Penalties<'_> {
    fn start_cost(&self, candidate: &Candidate, start: Day) -> i64 {
        self.setting.penalty(candidate.request, start).round() as i64
    }

    fn latest(&self, request: &Request, own: Day, _: Day) -> Day {
        request.due.max(own) + self.setting.parameters.tolerance
    }

    fn overtime(&self) -> Option<(&Room, i64)> {
        let overtime = self.setting.facility.overtime;
        (overtime.daily > 0).then_some((&self.overtime, overtime.cost.round() as i64))
    }
}

/// A routine course pays for each slot what the arrivals of sampled futures would give for it.
pub(super) struct Stochastic {
    effort: Effort,
    dice: Dice,
    /// Of the latest futures, newest first.
    prices: VecDeque<Prices>,
    /// For the clairvoyant reference: all real arrivals.
    foresight: Option<Vec<Request>>,
    minds_dosimetry: bool,
}

impl Stochastic {
    pub(super) fn new(effort: Effort) -> Self {
        let dice = Dice::new(effort.seed, Purpose::Futures);
        Self { effort, dice, prices: VecDeque::new(), foresight: None, minds_dosimetry: false }
    }

    /// Its futures hold the real arrivals of the classes that are known ahead.
    pub(super) fn knowing(self, arrivals: Vec<Request>) -> Self {
        Self { foresight: Some(arrivals), ..self }
    }

    /// It starts no course before the dosimetrists can have its plan ready.
    pub(super) fn minding_dosimetry(self) -> Self {
        Self { minds_dosimetry: true, ..self }
    }

    /// The arrivals of so many days from tomorrow, by due day.
    fn future(&mut self, evening: &Evening, days: usize) -> Vec<Request> {
        let (setting, days) = (evening.department.setting, evening.today + 1..evening.today + 1 + days);
        let sees_ahead = self.foresight.is_some();
        let mut future =
            draw(setting, days.clone(), |class| !(sees_ahead && class.is_known_ahead), &mut self.dice);
        let real = self.foresight.iter().flatten().filter(|request| days.contains(&request.admitted));
        future.extend(real.filter(|request| setting.classes[request.class].is_known_ahead).cloned());
        future.sort_by_key(|request| request.due);
        future
    }

    /// Replaces the oldest prices. A future lasts until a course that arrives tonight could have ended.
    fn sample_prices(&mut self, evening: &Evening, draft: &Diary) -> Result<(), SolveError> {
        let (setting, parameters) = (draft.setting, draft.setting.parameters);
        let routine = evening.recent(DAYS_PER_WEEK).iter().filter(|request| !request.is_urgent);
        let last_end = routine.map(|request| request.days_from(request.due).end).max().unwrap_or(0);
        let longest_course = setting.classes.iter().map(|class| class.sessions.longest()).max().unwrap_or(0);
        for _ in 0..parameters.fresh_futures.max(parameters.futures - self.prices.len()) {
            let future = self.future(evening, last_end.saturating_sub(evening.today).max(longest_course));
            let work = PRICING_WORK * future.len() as u64;
            self.prices.push_front(Penalties::batch(draft, &future)?.prices(self.effort, work)?);
        }
        self.prices.truncate(parameters.futures);
        Ok(())
    }

    /// The day by which the plan is ready in enough futures, if those that are due sooner go first.
    fn likely_ready(&mut self, evening: &Evening, draft: &Diary, request: &Request) -> Day {
        let (setting, parameters) = (draft.setting, draft.setting.parameters);
        let planning = |request: &Request| setting.classes[request.class].planning;
        let (Some(agenda), Some(own)) = (&draft.agenda, planning(request)) else { return 0 };
        let ready_in_a_future = |_| {
            let mut agenda = agenda.clone();
            let future = self.future(evening, request.due.saturating_sub(evening.today));
            for rival in future.iter().take_while(|rival| rival.due < request.due) {
                if let Some(planning) = planning(rival) {
                    agenda.append(rival, planning, rival.due);
                }
            }
            agenda.append(request, own, request.due)
        };
        let mut days: Vec<Day> = (0..parameters.futures).map(ready_in_a_future).collect();
        days.sort_unstable();
        days[((parameters.confidence * days.len() as f64).ceil() as usize).saturating_sub(1)]
    }

    fn book(&mut self, evening: &Evening, draft: &mut Diary, request: &Request) -> Result<Place, SolveError> {
        let mut from = draft.earliest(request);
        if self.minds_dosimetry && !request.is_urgent {
            from = from.max(self.likely_ready(evening, draft, request));
        }
        let price = |day, linac| {
            self.prices.iter().map(|prices| prices.on(day, linac)).sum::<f64>() / self.prices.len() as f64
        };
        loop {
            let place = cheapest(draft, request, from, 0, price);
            let mut tried = draft.draft();
            tried.book(request, place)?;
            if !self.minds_dosimetry || tried.agenda.as_ref().is_none_or(|agenda| agenda.late_plans() == 0) {
                *draft = tried;
                return Ok(place);
            }
            from = place.start + 1;
        }
    }
}

impl Policy<Diary<'_>> for Stochastic {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let (mut draft, mut decisions) = (evening.department.draft(), Vec::new());
        if evening.queue().any(|(_, request)| !request.is_urgent) {
            self.sample_prices(evening, &draft)?;
        }
        for (position, request) in evening.queue() {
            decisions.push((position, Booking::Start(self.book(evening, &mut draft, request)?)));
        }
        Ok(decisions)
    }
}

/// The reference that plans all arrivals together before the first has come.
pub(super) struct Offline {
    arrivals: Vec<Request>,
    /// By arrival, once it is made.
    plan: Option<Vec<Place>>,
    effort: Effort,
}

impl Offline {
    pub(super) fn new(arrivals: Vec<Request>, effort: Effort) -> Self {
        Self { arrivals, plan: None, effort }
    }

    fn plan(&self, diary: &Diary) -> Result<Vec<Place>, SolveError> {
        let mut order: Vec<usize> = (0..self.arrivals.len()).collect();
        order.sort_by_key(|&arrival| self.arrivals[arrival].due);
        let notice = diary.setting.facility.notice;
        let bookable = |request: &Request| Request {
            ready: request.ready.max(request.admitted + notice),
            ..request.clone()
        };
        let requests: Vec<Request> = order.iter().map(|&arrival| bookable(&self.arrivals[arrival])).collect();
        let places =
            Penalties::batch(diary, &requests)?.solve(self.effort, OFFLINE_WORK * requests.len() as u64)?;

        // Taken by start day, a course finds a time that is free on all its days if one is on the first.
        let mut planned: Vec<(usize, Place)> = order.into_iter().zip(places).collect();
        planned.sort_by_key(|(_, place)| place.start);
        let mut draft = diary.draft();
        draft.agenda = None;
        for (arrival, place) in &mut planned {
            let request = &self.arrivals[*arrival];
            let timeless = || InternalError(format!("course {} finds no time of day", request.id));
            *place = draft.with_time(request, *place).ok_or_else(timeless)?;
            draft.book(request, *place)?;
        }
        planned.sort_by_key(|&(arrival, _)| arrival);
        Ok(planned.into_iter().map(|(_, place)| place).collect())
    }
}

impl Policy<Diary<'_>> for Offline {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let plan = match self.plan.take() {
            Some(plan) => plan,
            None => self.plan(evening.department)?,
        };
        let decisions =
            evening.waiting.iter().map(|&position| (position, Booking::Start(plan[position]))).collect();
        self.plan = Some(plan);
        Ok(decisions)
    }
}
