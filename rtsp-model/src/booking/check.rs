//! The rules and the objective, read straight off a schedule.
//!
//! This is the last word on every schedule, so it is kept plain and shares no logic with the model.

use std::collections::BTreeMap;

use super::{Appointment, Breach, Course, Eligibility, Matching, Problem, Rule, Schedule, Term, Terms};
use crate::wording::name_all;

/// What [`check`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Everything that is wrong, in order of rule.
    pub breaches: Vec<Breach>,
    /// The costs. Appointments that name something the problem does not have are left out.
    pub terms: Terms,
}

impl Report {
    /// Whether the schedule keeps every rule.
    pub fn is_valid(&self) -> bool {
        self.breaches.is_empty()
    }
}

/// Checks any schedule against every rule, and counts its costs.
pub fn check(problem: &Problem, schedule: &Schedule) -> Report {
    let mut checker = Checker { problem, report: Report::default() };
    let known: Schedule = schedule.appointments().iter().copied().filter(|a| checker.is_known(a)).collect();
    for (index, course) in problem.courses().iter().enumerate() {
        let appointments = known.course(index);
        checker.completeness(index, course, schedule.course(index));
        checker.consecutive_days(appointments);
        checker.start(course, appointments);
        checker.linacs(course, appointments);
        checker.comfort(course, appointments);
    }
    checker.capacity(&known);
    checker.queues(&known);
    checker.report.breaches.sort_by_key(Breach::rule);
    checker.report
}

struct Checker<'a> {
    problem: &'a Problem,
    report: Report,
}

impl Checker<'_> {
    /// Whether everything that the appointment names exists. The other checks rely on it.
    fn is_known(&mut self, appointment: &Appointment) -> bool {
        let Appointment { course, fraction, day, linac, window } = *appointment;
        let department = self.problem.department();
        let (rule, fault) = match self.problem.courses().get(course).map(|course| course.minutes.len()) {
            None => (Rule::ConsecutiveDays, "there is no such course".to_owned()),
            Some(last) if !(1..=last).contains(&fraction) => {
                (Rule::ConsecutiveDays, format!("the course's fractions run from 1 to {last}"))
            }
            _ if day >= department.days() => {
                (Rule::ConsecutiveDays, format!("day {day} is after the last day, {}", department.days() - 1))
            }
            _ if linac >= department.linacs() => (Rule::AllowedLinac, format!("there is no linac {linac}")),
            _ if window >= department.windows => (Rule::Capacity, format!("there is no window {window}")),
            _ => return true,
        };
        self.blame(appointment, rule, fault);
        false
    }

    fn completeness(&mut self, index: usize, course: &Course, appointments: &[Appointment]) {
        let mut fault =
            |message| self.report.breaches.push(Breach::new(Rule::ConsecutiveDays, [index], message));
        if appointments.is_empty() {
            return fault(format!("course {index} is not booked"));
        }
        for fraction in 1..=course.minutes.len() {
            match appointments.iter().filter(|appointment| appointment.fraction == fraction).count() {
                1 => {}
                0 => fault(format!("course {index}, fraction {fraction}: not booked")),
                times => fault(format!("course {index}, fraction {fraction}: booked {times} times")),
            }
        }
    }

    fn consecutive_days(&mut self, appointments: &[Appointment]) {
        for (before, after) in neighbours(appointments) {
            if after.fraction == before.fraction + 1 && after.day != before.day + 1 {
                let fault = format!("on day {}, but the one before is on day {}", after.day, before.day);
                self.blame(after, Rule::ConsecutiveDays, fault);
            }
        }
    }

    fn start(&mut self, course: &Course, appointments: &[Appointment]) {
        let Some(first) = first_fraction(appointments) else { return };
        let day = first.day;
        if day < course.ready {
            self.blame(first, Rule::StartDay, format!("on day {day}, before its ready day {}", course.ready));
        } else if course.start_days.get(day) != Some(&true) {
            self.blame(first, Rule::StartDay, format!("its protocol allows no start on day {day}"));
        }
        let weight = i64::from(course.weight);
        self.report.terms[Term::Wait] += weight * day.saturating_sub(course.ready) as i64;
        self.report.terms[Term::Late] += weight * (day as i64 - course.target).max(0);
    }

    fn linacs(&mut self, course: &Course, appointments: &[Appointment]) {
        for appointment in appointments {
            let linac = appointment.linac;
            match course.eligibility[linac] {
                Eligibility::Preferred => {}
                Eligibility::Allowed => self.report.terms[Term::MachinePreference] += 1,
                Eligibility::Forbidden => {
                    self.blame(appointment, Rule::AllowedLinac, format!("linac {linac} is not allowed"));
                }
            }
        }
        // Matching splits the linacs into groups, so comparing neighbours compares them all.
        for (before, after) in neighbours(appointments) {
            match self.problem.department().matching[before.linac][after.linac] {
                Matching::Full => {}
                Matching::Partial => self.report.terms[Term::MachineSwitch] += 1,
                Matching::Unmatched => {
                    let fault =
                        format!("linac {} is not beam-matched with linac {}", after.linac, before.linac);
                    self.blame(after, Rule::BeamGroup, fault);
                }
            }
        }
    }

    fn comfort(&mut self, course: &Course, appointments: &[Appointment]) {
        let switches = neighbours(appointments).filter(|(before, after)| before.window != after.window);
        self.report.terms[Term::WindowSwitch] += switches.count() as i64;
        if let Some(preferred) = course.preferred_window {
            let distances = appointments.iter().map(|appointment| appointment.window.abs_diff(preferred));
            self.report.terms[Term::WindowPreference] += distances.sum::<usize>() as i64;
        }
    }

    fn capacity(&mut self, schedule: &Schedule) {
        let mut windows: BTreeMap<_, (u64, Vec<usize>)> = BTreeMap::new();
        for &Appointment { course, fraction, day, linac, window } in schedule.appointments() {
            let (booked, courses) = windows.entry((day, linac, window)).or_default();
            *booked += u64::from(self.problem.courses()[course].minutes[fraction - 1]);
            courses.push(course);
        }
        for ((day, linac, window), (booked, mut courses)) in windows {
            let free = self.problem.department().free(day, linac, window);
            if booked > free.into() {
                courses.dedup();
                let message = format!(
                    "day {day}, linac {linac}, window {window}: \
                     {booked} minutes are booked for {}, but {free} are free",
                    name_all("course", &courses)
                );
                self.report.breaches.push(Breach::new(Rule::Capacity, courses, message));
            }
        }
    }

    fn queues(&mut self, schedule: &Schedule) {
        let courses = self.problem.courses();
        let start = |course| first_fraction(schedule.course(course)).map(|first| first.day);
        for (&ahead, &behind) in self.problem.queues().iter().flat_map(|queue| neighbours(&queue.courses)) {
            if let (Some(late), Some(early)) = (start(ahead), start(behind))
                && courses[ahead].target <= courses[behind].target
                && late > early
            {
                let message = format!(
                    "course {behind} starts on day {early}, \
                     but course {ahead} is ahead of it and starts on day {late}"
                );
                self.report.breaches.push(Breach::new(Rule::QueueOrder, [ahead, behind], message));
            }
        }
    }

    fn blame(&mut self, appointment: &Appointment, rule: Rule, fault: String) {
        let Appointment { course, fraction, .. } = *appointment;
        let message = format!("course {course}, fraction {fraction}: {fault}");
        self.report.breaches.push(Breach::new(rule, [course], message));
    }
}

fn first_fraction(appointments: &[Appointment]) -> Option<&Appointment> {
    appointments.first().filter(|appointment| appointment.fraction == 1)
}

fn neighbours<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().zip(items.iter().skip(1))
}
