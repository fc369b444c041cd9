//! The days of one course: its pattern, and the days that it skips.

use jiff::civil::Date;

use super::{Checker, neighbours};
use crate::booking::needs::SKIPPABLE_BY_CHOICE;
use crate::booking::{Agenda, Appointment, Course, Eligibility, Outage, Pattern, Rule, Term};
use crate::dates::{days_between, name_date};
use crate::wording::count;

/// A day on which a course was due and has no fraction.
struct Skip<'a> {
    day: usize,
    /// The fraction that had to wait.
    next: &'a Appointment,
    /// Whether the course is under way and there was no help for it.
    is_excused: bool,
    /// Whether the course is under way and lost that day's appointment. A short week then holds it up.
    is_lost: bool,
}

impl Checker<'_> {
    /// Without dates, every course is daily and none skips a day.
    pub(super) fn consecutive_days(&mut self, appointments: &[Appointment]) {
        for (before, after) in neighbours(appointments) {
            if after.fraction == before.fraction + 1 && after.day != before.day + 1 {
                let fault = format!("on day {}, but the one before is on day {}", after.day, before.day);
                self.blame(after, Rule::ConsecutiveDays, fault);
            }
        }
    }

    pub(super) fn rhythm(&mut self, agenda: &Agenda, course: &Course, appointments: &[Appointment]) {
        let needs = &course.needs;
        let visits: Vec<_> = appointments.chunk_by(|a, b| a.day == b.day).collect();
        let last_promised = needs.promises.last().map(|promise| promise.day);
        let mut last_date = needs.past.as_ref().and_then(|past| past.dates.last().copied());
        let (mut skips, mut choices, mut last_day) = (Vec::new(), 0, None);
        for (position, visit) in visits.iter().enumerate() {
            let next = &visit[0];
            self.fractions_in_a_day(course, visit, position + 1 == visits.len());
            let is_due = |day: &usize| match last_promised {
                Some(last) if *day <= last => needs.promises.iter().any(|promise| promise.day == *day),
                _ => last_date
                    .is_none_or(|last| days_between(last, agenda.dates[*day]) >= needs.pattern.spacing()),
            };
            if !is_due(&next.day) {
                self.off_rhythm(next, needs.pattern, last_date.filter(|_| Some(next.day) > last_promised));
            }
            let is_pause =
                |day| needs.past.is_some() && Some(day) > last_promised && last_day <= last_promised;
            let first = last_day.map_or(if needs.past.is_some() { 0 } else { next.day }, |day| day + 1);
            for day in (first..next.day).filter(is_due) {
                let (is_barred, is_hindered) = hindrance(agenda, course, day);
                choices += usize::from(is_hindered && !is_pause(day));
                if is_pause(day) && !is_barred && !is_hindered {
                    self.report.terms[Term::HeldUp] += 1;
                    self.warn(
                        next,
                        format!("it is held up until {}, for lack of room", self.problem.name_day(next.day)),
                    );
                } else if is_barred || is_hindered && (is_pause(day) || choices <= SKIPPABLE_BY_CHOICE) {
                    self.report.terms[Term::Interruption] += i64::from(course.weight);
                    skips.push(Skip {
                        day,
                        next,
                        is_excused: needs.past.is_some() && (is_barred || is_pause(day)),
                        is_lost: needs.past.is_some() && has_lost(course, day),
                    });
                } else {
                    let (on, due) = (self.problem.name_day(next.day), self.problem.name_day(day));
                    self.blame(
                        next,
                        Rule::ConsecutiveDays,
                        format!("on {on}, but it is due on {due} and may not skip that day"),
                    );
                    break;
                }
            }
            choices += usize::from(hindrance(agenda, course, next.day).1 && !is_pause(next.day));
            if needs.away.contains(&next.day) {
                self.blame(
                    next,
                    Rule::Absence,
                    format!("the patient cannot come on {}", self.problem.name_day(next.day)),
                );
            }
            (last_date, last_day) = (Some(agenda.dates[next.day]), Some(next.day));
        }
        self.weekly_minimum(agenda, course, appointments, &skips);
    }

    fn fractions_in_a_day(&mut self, course: &Course, visit: &[Appointment], is_last: bool) {
        let (count, wanted) = (visit.len(), course.needs.pattern.per_day());
        if count > wanted || count < wanted && !is_last {
            let fault = format!(
                "its pattern has {wanted} a day, but {} has {count}",
                self.problem.name_day(visit[0].day)
            );
            self.blame(&visit[count - 1], Rule::ConsecutiveDays, fault);
        }
    }

    fn off_rhythm(&mut self, appointment: &Appointment, pattern: Pattern, previous: Option<Date>) {
        let on = self.problem.name_day(appointment.day);
        let fault = match previous.map(name_date) {
            Some(previous) if pattern == Pattern::Weekly => {
                format!("on {on}, less than a week after {previous}")
            }
            Some(previous) if pattern == Pattern::EveryOtherDay => {
                format!("on {on}, with no day of rest after {previous}")
            }
            Some(previous) => format!("on {on}, but the one before is on {previous}"),
            None => format!("on {on}, which is none of the days that were promised"),
        };
        self.blame(appointment, Rule::ConsecutiveDays, fault);
    }

    fn weekly_minimum(
        &mut self,
        agenda: &Agenda,
        course: &Course,
        appointments: &[Appointment],
        skips: &[Skip],
    ) {
        let mut dates = course.needs.past.as_ref().map_or(Vec::new(), |past| past.dates.clone());
        dates.extend(appointments.iter().map(|appointment| agenda.dates[appointment.day]));
        for skips in skips.chunk_by(|a, b| agenda.week(a.day) == agenda.week(b.day)) {
            let (week, least) = (agenda.week(skips[0].day), course.needs.min_per_week);
            let count = dates.iter().filter(|date| week.contains(date)).count();
            let is_full =
                dates.iter().any(|date| date <= week.start()) && dates.iter().any(|date| date >= week.end());
            if is_full && count < least as usize {
                let fault = name_short_week(*week.start(), count, least);
                let (lost, chosen): (Vec<_>, Vec<_>) =
                    skips.iter().filter(|skip| !skip.is_excused).partition(|skip| skip.is_lost);
                self.report.terms[Term::HeldUp] += lost.len() as i64;
                match chosen.first() {
                    Some(skip) => self.blame(skip.next, Rule::WeeklyMinimum, fault),
                    None => self.warn(skips[0].next, fault),
                }
            }
        }
    }
}

pub(crate) fn name_short_week(first_day: Date, fractions: usize, least: u32) -> String {
    format!(
        "the week of {} has {}, and the minimum is {least}",
        name_date(first_day),
        count(fractions, "fraction")
    )
}

/// Whether the course cannot be treated on `day`, and if it can, whether downtime gives it cause to skip.
fn hindrance(agenda: &Agenda, course: &Course, day: usize) -> (bool, bool) {
    let all_linacs = |test: fn(Outage) -> bool| {
        let mut linacs = course.eligibility.iter().zip(&agenda.linac_days[day]);
        linacs.all(|(&eligibility, linac)| eligibility == Eligibility::Forbidden || test(linac.outage))
    };
    let is_barred = course.needs.away.contains(&day) || all_linacs(|outage| outage == Outage::AllDay);
    (is_barred, !is_barred && (has_lost(course, day) || all_linacs(|outage| outage != Outage::None)))
}

fn has_lost(course: &Course, day: usize) -> bool {
    course.needs.promises.iter().any(|promise| promise.day == day && promise.is_lost)
}
