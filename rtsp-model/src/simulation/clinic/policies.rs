//! The policies for clinic files. They say which courses go to the solver together, and which it may move again.

use hashbrown::{HashMap, HashSet};
use jiff::ToSpan;
use jiff::civil::Date;

use super::ledger::{Answer, Ledger};
use super::placeholders;
use super::requests::Request;
use crate::clinic::data::Course;
use crate::clinic::{Appointment, Clinic, Depth, Solver};
use crate::dates::days_between;
use crate::simulation::Policy as Named;
use crate::simulation::catalogue::Rule;
use crate::simulation::day_loop::{self, Policy};
use crate::simulation::timetable::{LONGEST_HOLD, NOTICE, PLACEHOLDER_WEEKS, Rhythm, Timetable};
use crate::{Search, SolveError};

/// `recommended` keeps room for this many weeks beyond the latest start that is booked.
const WEEKS_BEYOND: i64 = 2;

/// It looks no further than this many weeks.
const MOST_WEEKS: i64 = 26;

pub(super) type Evening<'e> = day_loop::Evening<'e, Ledger>;
type Decisions = Vec<(usize, Answer)>;

pub(super) fn lacks(policy: Named) -> Option<&'static str> {
    let suits = matches!(policy.rule, Rule::Recommended | Rule::Rolling | Rule::Timetabled(_));
    (!suits).then_some("a scenario file, with rates and costs")
}

/// `reserve` takes the place of the machines' own for first fit and the batches.
pub(super) fn build(policy: Named, desk: Desk, reserve: Option<f64>) -> Box<dyn Policy<Ledger>> {
    match policy.rule {
        Rule::Timetabled(timetable) => Box::new(Timetabled { timetable, desk, reserve }),
        rule => Box::new(Rolling { desk, is_recommended: rule == Rule::Recommended }),
    }
}

/// How a policy runs the clinic's solver.
#[derive(Clone)]
pub(super) struct Desk {
    pub(super) search: Search,
    pub(super) depth: Depth,
}

impl Desk {
    /// The same, stopping at the first schedule, which gives each course in turn its cheapest plan.
    fn hasty(&self) -> Self {
        Self { search: Search { work_limit: None, ..self.search.clone() }, depth: Depth::FirstSchedule }
    }

    /// An answer for each of the clinic's courses, by id. There are none if the search is cancelled too soon.
    fn answers(&self, clinic: &Clinic) -> Result<HashMap<String, Answer>, SolveError> {
        let solver = Solver { goal: self.depth, ..Solver::new(clinic).search(self.search.clone()) };
        let Some(best) = solver.solve()?.best else {
            return if self.search.work_limit.is_some() {
                self.hasty().answers(clinic)
            } else {
                Ok(HashMap::new())
            };
        };
        let booked = best.schedule().appointments().chunk_by(|a, b| a.course == b.course);
        let booked = booked.map(|rows| (rows[0].course.clone(), Answer::Appointments(rows.to_vec())));
        let left_out = best
            .schedule()
            .left_out()
            .iter()
            .map(|out| (out.course.clone(), Answer::Impossible(out.clone())));
        Ok(booked.chain(left_out).collect())
    }
}

/// The waiting requests that are `wanted`, and all that are chained to them: a chain is booked as one.
fn chains_of<'e>(evening: &Evening<'e>, wanted: impl Fn(&Request) -> bool) -> Vec<(usize, &'e Request)> {
    let chains: HashSet<&str> = evening
        .queue()
        .filter(|(_, request)| wanted(request))
        .map(|(_, request)| request.chain.as_str())
        .collect();
    evening.queue().filter(|(_, request)| chains.contains(request.chain.as_str())).collect()
}

fn decisions(chosen: &[(usize, &Request)], mut answers: HashMap<String, Answer>) -> Decisions {
    chosen
        .iter()
        .filter_map(|&(position, request)| Some((position, answers.remove(&request.course.id)?)))
        .collect()
}

/// First fit and the batches of Pham et al. (2022), with the clinic's own objective.
struct Timetabled {
    timetable: Timetable,
    desk: Desk,
    reserve: Option<f64>,
}

impl Timetabled {
    fn course(&self, clinic: &Clinic, Request { course, is_urgent, is_begun, .. }: &Request) -> Course {
        if !self.timetable.delays_starts || *is_urgent || *is_begun || course.follows.is_some() {
            return course.clone();
        }
        let (from, target) = (course.requested.unwrap_or(course.ready), clinic.target(course, course.ready));
        let last = course.latest_start.map_or(target, |latest| latest.min(target));
        let halfway = from.saturating_add((days_between(from, last) / 2).days());
        Course { ready: course.ready.max(halfway), due: Some(target), ..course.clone() }
    }

    /// Whether routine courses are booked on any day from the last treatment day until tonight.
    fn is_batch_day(&self, ledger: &Ledger) -> bool {
        let (calendar, first_day) = (&ledger.clinic.calendar, ledger.first_day());
        let earlier = || first_day.series((-1).days()).skip(1);
        let closed = earlier().take_while(|&date| !calendar.is_treatment_day(date)).count();
        let weekdays = earlier().take(closed + 1).map(|date| date.weekday().to_monday_zero_offset() as usize);
        self.timetable.rhythm.falls_on(weekdays)
    }
}

impl Policy<Ledger> for Timetabled {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let (ledger, is_batch_day) = (evening.department, self.is_batch_day(evening.department));
        let chosen = chains_of(evening, |request| is_batch_day || request.is_urgent || request.is_begun);
        if chosen.is_empty() {
            return Ok(Vec::new());
        }
        let mut clinic =
            ledger.with_courses(chosen.iter().map(|(_, own)| self.course(&ledger.clinic, own)).collect());
        clinic.urgent.expected.clear();
        if let Some(share) = self.reserve {
            let minutes: usize = clinic.calendar.windows.iter().map(ExactSizeIterator::len).sum();
            clinic
                .machines
                .iter_mut()
                .for_each(|machine| machine.reserve_minutes = (share * minutes as f64) as u32);
        }
        if self.timetable.rhythm != Rhythm::OnArrival {
            return Ok(decisions(&chosen, self.desk.answers(&clinic)?));
        }
        let chains = chosen.iter().map(|(_, request)| request.chain.as_str());
        Ok(decisions(&chosen, first_fit(&self.desk.hasty(), clinic, chains)?))
    }
}

/// Books one chain after another, the earliest target first. `chains` names that of each course.
///
/// No course starts before one that is ahead in its queue, so the evening's bookings keep the queue order.
fn first_fit<'a>(
    desk: &Desk,
    mut clinic: Clinic,
    chains: impl Iterator<Item = &'a str>,
) -> Result<HashMap<String, Answer>, SolveError> {
    let mut turns: Vec<(&str, Vec<Course>)> = Vec::new();
    for (chain, course) in chains.zip(std::mem::take(&mut clinic.courses)) {
        match turns.iter_mut().find(|(own, _)| *own == chain) {
            Some((_, courses)) => courses.push(course),
            None => turns.push((chain, vec![course])),
        }
    }
    turns.sort_by_key(|(_, courses)| clinic.target(&courses[0], courses[0].ready));

    let mut answers = HashMap::new();
    // The protocol, the target and the start of each queued course that is booked.
    let mut queued: Vec<(usize, Date, Date)> = Vec::new();
    for (_, mut courses) in turns {
        let head = &mut courses[0];
        let (id, protocol, target) = (head.id.clone(), head.protocol, clinic.target(head, head.ready));
        let is_queued = head.follows.is_none() && clinic.booked.iter().all(|row| row.course != id);
        if is_queued {
            let ahead = queued.iter().filter(|&&(queue, due, _)| queue == protocol && due < target);
            head.ready = ahead.map(|&(_, _, start)| start).fold(head.ready, Date::max);
            head.due = Some(target);
        }
        clinic.courses = courses;
        let answer = desk.answers(&clinic)?;
        if answer.is_empty() {
            break;
        }
        let first = answer.get(&id).and_then(|own| own.appointments().first()).filter(|_| is_queued);
        queued.extend(first.map(|first| (protocol, target, first.start.date())));
        clinic
            .booked
            .extend(clinic.courses.iter().filter_map(|own| answer.get(&own.id)).flat_map(Answer::booked));
        answers.extend(answer);
    }
    Ok(answers)
}

/// Books all waiting courses afresh beside placeholders, and fixes the urgent ones and those that start soon
/// (Frimodig et al. 2023).
///
/// `recommended` also fixes those that have waited five days, and its placeholders reach as far as the queue does.
struct Rolling {
    desk: Desk,
    is_recommended: bool,
}

impl Rolling {
    fn weeks(&self, ledger: &Ledger) -> u32 {
        if !self.is_recommended {
            return PLACEHOLDER_WEEKS as u32;
        }
        let is_start = |booked: &&Appointment| booked.fraction == Some(1) && booked.follows.is_empty();
        let latest = ledger.clinic.booked.iter().filter(is_start).map(|booked| booked.start.date()).max();
        let queue = latest.map_or(0, |date| days_between(ledger.first_day(), date) / 7);
        (queue + WEEKS_BEYOND).clamp(PLACEHOLDER_WEEKS as i64, MOST_WEEKS) as u32
    }
}

impl Policy<Ledger> for Rolling {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        if evening.waiting.is_empty() {
            return Ok(Vec::new());
        }
        let ledger = evening.department;
        let mut clinic =
            ledger.with_courses(evening.queue().map(|(_, request)| request.course.clone()).collect());
        clinic.urgent.expected = placeholders::expected(evening, self.weeks(ledger));
        let answers = self.desk.answers(&clinic)?;

        let is_soon = |answer: &Answer| {
            answer
                .appointments()
                .first()
                .is_none_or(|first| clinic.calendar.day_of(first.start.date()) < NOTICE as i64)
        };
        let is_final = |request: &Request| {
            request.is_urgent
                || request.is_begun
                || self.is_recommended && evening.today >= request.admitted + LONGEST_HOLD
                || request.course.latest_start.is_some()
                || answers.get(&request.course.id).is_some_and(is_soon)
        };
        let chosen = chains_of(evening, is_final);
        Ok(decisions(&chosen, answers))
    }
}
