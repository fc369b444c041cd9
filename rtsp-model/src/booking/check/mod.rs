//! The rules and the objective, read straight off a schedule.
//!
//! This is the last word on every schedule, so it is kept plain and shares no logic with the model.

mod rhythm;
mod together;

pub(crate) use self::rhythm::name_short_week;
use super::{Appointment, Breach, Course, Eligibility, Matching, Problem, Room, Rule, Schedule, Term, Terms};

/// What [`check`] found. Appointments that name something the problem does not have add no costs.
pub type Report = crate::Report<Breach, Terms>;

/// Checks any schedule against every rule, and counts its costs.
pub fn check(problem: &Problem, schedule: &Schedule) -> Report {
    let mut checker = Checker { problem, report: Report::default() };
    let known: Schedule = schedule.appointments().iter().copied().filter(|a| checker.is_known(a)).collect();
    let agenda = problem.department().agenda.as_ref();
    for (index, course) in problem.courses().iter().enumerate() {
        let appointments = known.course(index);
        checker.completeness(index, course, schedule.course(index));
        match agenda {
            Some(agenda) => checker.rhythm(agenda, course, appointments),
            None => checker.consecutive_days(appointments),
        }
        checker.start(course, appointments);
        checker.linacs(course, appointments);
        checker.comfort(course, appointments);
        checker.promises(course, appointments);
    }
    checker.capacity(&known);
    checker.queues(&known);
    checker.chains(&known);
    if let Some(agenda) = agenda {
        checker.staffing(agenda, &known);
        checker.reserve(agenda, &known);
    }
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
        let Appointment { course, fraction, day, linac, window, .. } = *appointment;
        let department = self.problem.department();
        let (rule, fault) = match self.problem.courses().get(course) {
            None => (Rule::ConsecutiveDays, "there is no such course".to_owned()),
            Some(course) if !(1..=course.minutes.len()).contains(&fraction) => {
                let last = course.needs.fractions_before + course.minutes.len();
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
        if appointments.is_empty() {
            let message = format!("{} is not booked", self.problem.name_courses(&[index]));
            return self.report.breaches.push(Breach::new(Rule::ConsecutiveDays, [index], message));
        }
        let mut times_booked = vec![0_usize; 1 + course.minutes.len()];
        for appointment in appointments {
            if let Some(times) = times_booked.get_mut(appointment.fraction) {
                *times += 1;
            }
        }
        for (fraction, times) in times_booked.into_iter().enumerate().skip(1) {
            let fault = match times {
                1 => continue,
                0 => "not booked".to_owned(),
                times => format!("booked {times} times"),
            };
            self.blame(&Appointment { fraction, ..appointments[0] }, Rule::ConsecutiveDays, fault);
        }
    }

    fn start(&mut self, course: &Course, appointments: &[Appointment]) {
        let Some(first) = first_fraction(appointments).filter(|_| course.needs.past.is_none()) else {
            return;
        };
        let (day, problem) = (first.day, self.problem);
        let is_as_promised = course.needs.promises.first().is_some_and(|promise| promise.day == day);
        if day < course.ready {
            let (on, ready) = (problem.name_day(day), problem.name_day(course.ready));
            self.blame(first, Rule::StartDay, format!("on {on}, but it is not ready before {ready}"));
        } else if course.start_days.get(day) != Some(&true) && !is_as_promised {
            self.blame(
                first,
                Rule::StartDay,
                format!("its protocol allows no start on {}", problem.name_day(day)),
            );
        } else if course.needs.latest_start.is_some_and(|latest| day as i64 > latest) {
            self.blame(
                first,
                Rule::StartDay,
                format!("on {}, after its latest start", problem.name_day(day)),
            );
        }
        let weight = i64::from(course.weight);
        self.report.terms[Term::Wait] += weight * day.saturating_sub(course.ready) as i64;
        self.report.terms[Term::Late] += weight * (day as i64 - course.target).max(0);
        self.report.terms[Term::HeldUp] +=
            course.needs.held_up_after.map_or(0, |last| day.saturating_sub(last)) as i64;
    }

    fn linacs(&mut self, course: &Course, appointments: &[Appointment]) {
        let problem = self.problem;
        for appointment in appointments {
            match course.eligibility[appointment.linac] {
                Eligibility::Preferred => {}
                Eligibility::Allowed => self.report.terms[Term::MachinePreference] += 1,
                Eligibility::Forbidden => {
                    let fault = format!("{} is not allowed", problem.name_linacs(&[appointment.linac]));
                    self.blame(appointment, Rule::AllowedLinac, fault);
                }
            }
        }
        // Matching splits the linacs into groups, so comparing neighbours compares them all.
        for ((before, _), after) in with_slot_before(course, appointments) {
            match problem.department().matching[before][after.linac] {
                Matching::Full => {}
                Matching::Partial => self.report.terms[Term::MachineSwitch] += 1,
                Matching::Unmatched => {
                    let [own, other] = [after.linac, before].map(|linac| problem.name_linacs(&[linac]));
                    self.blame(after, Rule::BeamGroup, format!("{own} is not beam-matched with {other}"));
                }
            }
        }
    }

    fn comfort(&mut self, course: &Course, appointments: &[Appointment]) {
        let terms = &mut self.report.terms;
        let switches =
            with_slot_before(course, appointments).filter(|((_, before), after)| *before != after.window);
        terms[Term::WindowSwitch] += switches.count() as i64;
        let preferred =
            course.needs.preferred_windows.clone().or(course.preferred_window.map(|only| only..=only));
        for appointment in appointments {
            let distances =
                preferred.clone().into_iter().flatten().map(|window| appointment.window.abs_diff(window));
            terms[Term::WindowPreference] += distances.min().unwrap_or(0) as i64;
            terms[Term::SitePreference] +=
                i64::from(course.needs.is_off_site.get(appointment.linac) == Some(&true));
        }
    }

    fn promises(&mut self, course: &Course, appointments: &[Appointment]) {
        let mut unkept: Vec<_> = course.needs.promises.iter().collect();
        // Where one window has two of them, the one that can be kept is meant.
        unkept.sort_by_key(|promise| promise.is_lost);
        for kept in appointments.iter().filter(|appointment| appointment.room == Room::Promised) {
            let position =
                unkept.iter().position(|p| (p.day, p.linac, p.window) == (kept.day, kept.linac, kept.window));
            let fault = match position.map(|position| unkept.remove(position)) {
                None => "was never promised",
                Some(promise) if promise.is_lost => "cannot take place, and must be moved",
                Some(promise)
                    if kept.fraction == 1 && course.needs.past.is_none() && !promise.suits_first =>
                {
                    "is now the first, for which it is too short or has no doctor"
                }
                Some(_) => continue,
            };
            self.blame(
                kept,
                Rule::Promise,
                format!("the appointment on {} {fault}", self.problem.name_day(kept.day)),
            );
        }
        self.report.terms[Term::Move] += unkept.len() as i64;
    }

    fn blame(&mut self, &Appointment { course, fraction, .. }: &Appointment, rule: Rule, fault: String) {
        let before = self.problem.courses().get(course).map_or(0, |course| course.needs.fractions_before);
        let message = format!(
            "{}, fraction {}: {fault}",
            self.problem.name_courses(&[course]),
            before.saturating_add(fraction)
        );
        self.report.breaches.push(Breach::new(rule, [course], message));
    }

    fn warn(&mut self, appointment: &Appointment, fault: String) {
        let warning = format!("{}: {fault}", self.problem.name_courses(&[appointment.course]));
        if self.report.warnings.last() != Some(&warning) {
            self.report.warnings.push(warning);
        }
    }
}

/// Each appointment that has one before it, after that one's linac and window.
fn with_slot_before<'a>(
    course: &Course,
    appointments: &'a [Appointment],
) -> impl Iterator<Item = ((usize, usize), &'a Appointment)> + use<'a> {
    let carried_on = course.needs.past.as_ref().and_then(|past| past.slot).zip(appointments.first());
    carried_on
        .into_iter()
        .chain(neighbours(appointments).map(|(before, after)| ((before.linac, before.window), after)))
}

fn first_fraction(appointments: &[Appointment]) -> Option<&Appointment> {
    appointments.first().filter(|appointment| appointment.fraction == 1)
}

fn neighbours<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().zip(items.iter().skip(1))
}
