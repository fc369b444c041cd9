//! The independent checker. It reads the problem and the schedule, and shares no logic with the models.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;

use super::{Appointment, Breach, Course, DayTerms, Problem, Rule, Schedule, Terms, TimeTerms};
use crate::wording::name_all;

/// What [`check`] found.
pub type Report = crate::Report<Breach, Terms>;

/// Checks a schedule against every rule, and counts its costs.
///
/// A schedule without clock times may be that of a simulation: it need not list the booked appointments,
/// nor the courses that were admitted after the last one that it books.
pub fn check(problem: &Problem, schedule: &Schedule) -> Report {
    let mut checker = Checker { problem, schedule, breaches: Vec::new() };
    let unscheduled = checker.check_nothing_is_missing();
    for appointments in schedule.appointments().chunk_by(|a, b| a.course == b.course) {
        let number = appointments[0].course;
        match problem.courses().get(number) {
            Some(course) if course.is_new() => checker.check_new(number, course, appointments),
            Some(_) => checker.check_booked(number, appointments),
            None => checker.report(Rule::ConsecutiveDays, [number], format!("there is no course {number}")),
        }
    }
    checker.check_loads();
    if schedule.has_times() {
        checker.check_times();
    }

    let mut breaches = checker.breaches;
    breaches.sort_by_key(Breach::rule);
    let is_timed = schedule.has_times() || schedule.appointments().is_empty();
    let times = is_timed.then(|| time_terms(problem, schedule));
    Report::new(breaches, Terms { days: day_terms(problem, schedule), times, unscheduled })
}

struct Checker<'a> {
    problem: &'a Problem,
    schedule: &'a Schedule,
    breaches: Vec<Breach>,
}

/// What is on one linac on one day.
#[derive(Default)]
struct Load {
    booked: u64,
    palliative: u64,
    curative: u64,
    new_courses: Vec<usize>,
}

impl Checker<'_> {
    fn report(&mut self, rule: Rule, courses: impl Into<Vec<usize>>, message: String) {
        self.breaches.push(Breach::new(rule, courses, message));
    }

    /// Returns the number of new courses without appointments.
    fn check_nothing_is_missing(&mut self) -> usize {
        let Self { problem, schedule, .. } = *self;
        let has_times = schedule.has_times();
        let (absent, present): (Vec<_>, Vec<_>) =
            problem.new_courses().partition(|&(number, _)| schedule.course(number).is_empty());
        let last_admission = present.iter().filter_map(|(_, course)| course.admitted).max();
        for &(number, course) in &absent {
            if has_times || last_admission.is_none() || course.admitted <= last_admission {
                self.report(Rule::ConsecutiveDays, [number], format!("course {number} is not booked"));
            }
        }
        let listed: HashSet<_> = schedule.appointments().iter().map(|a| (a.course, a.day)).collect();
        for booked in problem.booked().iter().filter(|_| has_times) {
            let (course, day) = (booked.course, booked.day);
            if !listed.contains(&(course, day)) {
                self.report(
                    Rule::Booked,
                    [course],
                    format!("course {course} has lost its appointment on day {day}"),
                );
            }
        }
        absent.len()
    }

    fn check_new(&mut self, number: usize, course: &Course, appointments: &[Appointment]) {
        let mut fault = |rule, fault: String| self.report(rule, [number], format!("course {number} {fault}"));
        let (count, fractions) = (appointments.len(), course.fractions);
        if count != fractions {
            fault(
                Rule::ConsecutiveDays,
                format!("has the wrong number of fractions: {count}, not {fractions}"),
            );
        } else if !appointments.iter().map(|appointment| appointment.fraction).eq(1..=fractions) {
            fault(Rule::ConsecutiveDays, format!("does not number its fractions from 1 to {fractions}"));
        } else if let Some([before, after]) =
            appointments.windows(2).find(|pair| pair[0].day.checked_add(1) != Some(pair[1].day))
        {
            fault(Rule::ConsecutiveDays, format!("goes from day {} to day {}", before.day, after.day));
        }
        if let Some(first) = appointments.iter().map(|a| a.day).min().filter(|&day| day < course.ready) {
            fault(Rule::ReadyDay, format!("starts on day {first}, but is ready on day {}", course.ready));
        }
        if let Some(stray) = appointments.iter().find(|a| a.linac >= self.problem.department().linacs) {
            let message = format!("course {number} is on linac {}, which does not exist", stray.linac);
            self.report(Rule::ConsecutiveDays, [number], message);
        }
    }

    fn check_booked(&mut self, number: usize, appointments: &[Appointment]) {
        let mut days = BTreeSet::new();
        for &Appointment { day, linac, .. } in appointments {
            let fault = match self.problem.booked_on(number, day) {
                None => format!("had no appointment on day {day}"),
                Some(_) if !days.insert(day) => format!("is listed twice on day {day}"),
                Some(was) if was.linac != linac => {
                    format!("moves from linac {} to linac {linac} on day {day}", was.linac)
                }
                Some(_) => continue,
            };
            self.report(Rule::Booked, [number], format!("course {number} {fault}"));
        }
    }

    fn check_loads(&mut self) {
        let mut loads = BTreeMap::<_, Load>::new();
        for booked in self.problem.booked() {
            loads.entry((booked.day, booked.linac)).or_default().booked += u64::from(booked.blocks);
        }
        for (number, course) in self.problem.new_courses() {
            for appointment in self.schedule.course(number) {
                let load = loads.entry((appointment.day, appointment.linac)).or_default();
                let kind =
                    if course.priority.is_curative() { &mut load.curative } else { &mut load.palliative };
                *kind += u64::from(course.blocks);
                load.new_courses.push(number);
            }
        }
        let department = self.problem.department();
        let (capacity, reserve) = (u64::from(department.blocks_per_day), u64::from(department.reserve));
        for ((day, linac), Load { booked, palliative, curative, mut new_courses }) in loads {
            let total = booked + palliative + curative;
            if total > capacity {
                let message = format!("linac {linac} holds {total} blocks on day {day}, but has {capacity}");
                self.report(Rule::Capacity, new_courses, message);
            } else if curative > 0 && booked + curative + reserve > capacity {
                new_courses.retain(|&course| self.problem.courses()[course].priority.is_curative());
                let (left, named) = (capacity - booked - curative, name_all("course", &new_courses));
                let message =
                    format!("with {named}, linac {linac} keeps {left} of {reserve} blocks free on day {day}");
                self.report(Rule::Reserve, new_courses, message);
            }
        }
    }

    fn check_times(&mut self) {
        let closing = u64::from(self.problem.department().blocks_per_day);
        let mut spans = Vec::new();
        for &Appointment { course, day, linac, block, .. } in self.schedule.appointments() {
            let Some(blocks) = self.length(course, day) else { continue };
            let Some(start) = block.map(u64::from) else {
                self.report(
                    Rule::OpeningHours,
                    [course],
                    format!("course {course} has no block on day {day}"),
                );
                continue;
            };
            let end = start + u64::from(blocks);
            if end > closing {
                let message =
                    format!("course {course} ends at {end} on day {day}, which closes at {closing}");
                self.report(Rule::OpeningHours, [course], message);
            }
            spans.push(((day, linac), start, end, course));
        }
        spans.sort_unstable();
        for linac_day in spans.chunk_by(|a, b| a.0 == b.0) {
            let ((day, linac), _, mut busy_until, mut occupant) = linac_day[0];
            for &(_, start, end, course) in &linac_day[1..] {
                if start < busy_until {
                    let message = format!(
                        "courses {occupant} and {course} share block {start} of linac {linac} on day {day}"
                    );
                    self.report(Rule::NoOverlap, [occupant, course], message);
                }
                (busy_until, occupant) = (busy_until, occupant).max((end, course));
            }
        }
    }

    /// The length of an appointment, unless the problem knows of no such one.
    fn length(&self, course: usize, day: usize) -> Option<u32> {
        let new = self.problem.courses().get(course).filter(|course| course.is_new());
        new.map(|course| course.blocks).or_else(|| Some(self.problem.booked_on(course, day)?.blocks))
    }
}

/// The sums saturate, since a schedule from a file may name any day.
fn day_terms(problem: &Problem, schedule: &Schedule) -> DayTerms {
    let square = |days: usize| i64::try_from(days).map_or(i64::MAX, |days| days.saturating_pow(2));
    let (mut squared_wait, mut squared_lateness, mut linacs_used) = (0_i64, 0_i64, 0);
    for (number, course) in problem.new_courses() {
        let appointments = schedule.course(number);
        let Some(start) = appointments.iter().map(|appointment| appointment.day).min() else { continue };
        squared_wait = squared_wait.saturating_add(square(start.saturating_sub(course.ready)));
        squared_lateness = squared_lateness.saturating_add(square(start.saturating_sub(course.due)));
        linacs_used += appointments.iter().map(|a| a.linac).collect::<BTreeSet<_>>().len() as i64;
    }
    let lateness_cost = squared_lateness.saturating_mul(DayTerms::LATENESS_WEIGHT);
    let day_cost = lateness_cost.saturating_add(squared_wait).saturating_add(linacs_used);
    DayTerms { day_cost, squared_wait, squared_lateness, linacs_used }
}

fn time_terms(problem: &Problem, schedule: &Schedule) -> TimeTerms {
    let (mut outside, mut spread, mut moved) = (0, 0, 0);
    for (number, course) in problem.new_courses().filter(|(_, course)| course.priority.is_curative()) {
        let starts = schedule.course(number).iter().filter_map(|appointment| appointment.block);
        let (earliest, latest) = (*course.preferred.start(), *course.preferred.end());
        outside +=
            starts.clone().map(|start| i64::from(start.abs_diff(start.clamp(earliest, latest)))).sum::<i64>();
        spread += i64::from(starts.clone().max().unwrap_or(0) - starts.min().unwrap_or(0));
    }
    for appointment in schedule.appointments() {
        if let (Some(was), Some(block)) =
            (problem.booked_on(appointment.course, appointment.day), appointment.block)
        {
            moved += i64::from(block.abs_diff(was.block));
        }
    }
    TimeTerms { time_cost: outside + spread + TimeTerms::MOVE_WEIGHT * moved, outside, spread, moved }
}
