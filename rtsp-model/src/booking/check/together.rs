//! The rules between courses: what they share, and their order.

use std::collections::BTreeMap;

use super::{Checker, first_fraction, neighbours};
use crate::booking::{Agenda, Appointment, Breach, Chain, Rule, Schedule};
use crate::wording::count;

/// An amount and the courses that make it up, for each place.
type Loads<Place> = BTreeMap<Place, (u64, Vec<usize>)>;

fn loads<Place: Ord>(
    schedule: &Schedule,
    share: impl Fn(&Appointment) -> Option<(Place, u32)>,
) -> Loads<Place> {
    let mut loads = Loads::new();
    for appointment in schedule.appointments() {
        let Some((place, amount)) = share(appointment) else { continue };
        let (total, courses) = loads.entry(place).or_default();
        *total += u64::from(amount);
        if courses.last() != Some(&appointment.course) {
            courses.push(appointment.course);
        }
    }
    loads
}

impl Checker<'_> {
    pub(super) fn capacity(&mut self, schedule: &Schedule) {
        let problem = self.problem;
        let share =
            |a: &Appointment| a.room.is_shared().then(|| ((a.day, a.linac, a.window), self.minutes(a)));
        for ((day, linac, window), (booked, courses)) in loads(schedule, share) {
            let free = problem.department().free(day, linac, window);
            if booked > free.into() {
                let message = format!(
                    "{}, window {window}: {booked} minutes are booked for {}, but {free} are free",
                    self.name_linac_day(day, linac),
                    problem.name_courses(&courses)
                );
                self.report.breaches.push(Breach::new(Rule::Capacity, courses, message));
            }
        }
    }

    pub(super) fn staffing(&mut self, agenda: &Agenda, schedule: &Schedule) {
        let is_start =
            |a: &Appointment| a.fraction == 1 && self.problem.courses()[a.course].needs.past.is_none();
        for ((day, linac), (starts, courses)) in
            loads(schedule, |a| is_start(a).then_some(((a.day, a.linac), 1)))
        {
            if let Some(most) = agenda.linac_days[day][linac].starts.filter(|&most| starts > most.into()) {
                let (place, named) = (self.name_linac_day(day, linac), self.problem.name_courses(&courses));
                let message = format!(
                    "{place}: staffing leaves {}, too few for {named}",
                    count(most as usize, "start")
                );
                self.report.breaches.push(Breach::new(Rule::Staffing, courses, message));
            }
        }
    }

    pub(super) fn reserve(&mut self, agenda: &Agenda, schedule: &Schedule) {
        let is_routine = |a: &Appointment| self.problem.courses()[a.course].needs.is_routine;
        let routine = loads(schedule, |a| is_routine(a).then(|| ((a.day, a.linac), self.minutes(a))));
        for ((day, linac), (booked, courses)) in routine {
            if let Some(most) =
                agenda.linac_days[day][linac].routine_minutes.filter(|&most| booked > most.into())
            {
                let (place, named) = (self.name_linac_day(day, linac), self.problem.name_courses(&courses));
                let message = format!(
                    "{place}: {booked} minutes are booked for {named}, but the reserve leaves {most}"
                );
                self.report.breaches.push(Breach::new(Rule::Reserve, courses, message));
            }
        }
    }

    pub(super) fn queues(&mut self, schedule: &Schedule) {
        let courses = self.problem.courses();
        let start = |course| first_fraction(schedule.course(course)).map(|first| first.day);
        for (&ahead, &behind) in self.problem.queues().iter().flat_map(|queue| neighbours(&queue.courses)) {
            if let (Some(late), Some(early)) = (start(ahead), start(behind))
                && courses[ahead].target <= courses[behind].target
                && late > early
            {
                self.out_of_turn((late, ahead), (early, behind));
            }
        }

        // Ties are in order of their start, so only a course with an earlier target can start later.
        let mut turns: Vec<_> =
            (0..courses.len()).filter_map(|c| Some((courses[c].needs.turn?, (start(c)?, c)))).collect();
        turns.sort_unstable();
        for (&(first, ahead), &(second, behind)) in neighbours(&turns) {
            if first.queue == second.queue && ahead.0 > behind.0 {
                self.out_of_turn(ahead, behind);
            }
        }
    }

    fn out_of_turn(&mut self, (late, ahead): (usize, usize), (early, behind): (usize, usize)) {
        let problem = self.problem;
        let message = format!(
            "{} starts on {}, but {} is ahead of it and starts on {}",
            problem.name_courses(&[behind]),
            problem.name_day(early),
            problem.name_courses(&[ahead]),
            problem.name_day(late)
        );
        self.report.breaches.push(Breach::new(Rule::QueueOrder, [ahead, behind], message));
    }

    pub(super) fn chains(&mut self, schedule: &Schedule) {
        let problem = self.problem;
        for (index, course) in problem.courses().iter().enumerate() {
            let Some(Chain { head, least, most }) = course.needs.follows else { continue };
            let (Some(last), Some(first)) = (schedule.course(head).last(), schedule.course(index).first())
            else {
                continue;
            };
            let limit = match most {
                _ if first.day < last.day + least => format!("at least {}", count(least, "treatment day")),
                Some(most) if first.day > last.day + most => {
                    format!("at most {}", count(most, "treatment day"))
                }
                _ => continue,
            };
            let message = format!(
                "{} starts on {}, but must start {limit} after {} ends on {}",
                problem.name_courses(&[index]),
                problem.name_day(first.day),
                problem.name_courses(&[head]),
                problem.name_day(last.day)
            );
            self.report.breaches.push(Breach::new(Rule::Chain, [head, index], message));
        }
    }

    fn minutes(&self, appointment: &Appointment) -> u32 {
        self.problem.courses()[appointment.course].minutes[appointment.fraction - 1]
    }

    fn name_linac_day(&self, day: usize, linac: usize) -> String {
        format!("{}, {}", self.problem.name_day(day), self.problem.name_linacs(&[linac]))
    }
}
