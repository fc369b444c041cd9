//! The rules and the costs, read straight off a timetable.
//!
//! This is the last word on every timetable, so it is kept plain and shares no logic with the model.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use serde::Serialize;

use super::{Breach, Patient, Problem, Rule, Schedule, Session};
use crate::wording::name_all;

/// How well a timetable meets the preferred hours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Terms {
    /// The minutes by which sessions start outside their windows. This is the objective.
    pub minutes_outside: i64,
    /// The sessions of the week. A later start leaves some to the next.
    pub sessions: usize,
    /// Those that start outside their windows.
    pub sessions_outside: usize,
}

impl Terms {
    /// The minutes outside the windows.
    pub fn objective(&self) -> i64 {
        self.minutes_outside
    }
}

/// What [`check`] found. Sessions of unknown patients add no costs.
pub type Report = crate::Report<Breach, Terms>;

/// Checks any timetable against every rule, and counts its costs.
pub fn check(problem: &Problem, schedule: &Schedule) -> Report {
    let mut checker = Checker { problem, closed: BTreeMap::new(), report: Report::default() };
    for closure in &problem.closures {
        checker.closed.entry((closure.linac, closure.day)).or_default().push(closure.minutes.clone());
    }
    let mut courses = vec![Vec::new(); problem.patients.len()];
    for session in schedule.sessions() {
        match session.patient.checked_sub(1).and_then(|at| courses.get_mut(at)) {
            Some(course) => course.push(*session),
            None => {
                checker.breach(Rule::FirstDay, session.patient, "has a session, but is not in the problem");
            }
        }
    }
    for (number, (patient, course)) in (1..).zip(problem.patients.iter().zip(&courses)) {
        checker.days(number, patient, course);
        checker.linac(number, patient, course);
        course.iter().for_each(|session| checker.time(patient, session));
    }
    checker.overlaps(&courses);
    checker.new_patients(&courses);
    checker.report.breaches.sort_by_key(Breach::rule);
    checker.report
}

struct Checker<'a> {
    problem: &'a Problem,
    /// By linac and day.
    closed: BTreeMap<(usize, usize), Vec<Range<i64>>>,
    report: Report,
}

impl Checker<'_> {
    /// `fault` completes a sentence that begins with the patient.
    fn breach(&mut self, rule: Rule, patient: usize, fault: impl Display) {
        self.report.breaches.push(Breach::new(rule, [patient], format!("patient {patient} {fault}")));
    }

    fn days(&mut self, number: usize, patient: &Patient, course: &[Session]) {
        let days: Vec<usize> = course.iter().map(|session| session.day).collect();
        let Some(&first) = days.first() else { return self.breach(Rule::FirstDay, number, "has no session") };
        if first < 1 || first > patient.latest_start {
            let fault = format!("begins on day {first}, not from day 1 to day {}", patient.latest_start);
            self.breach(Rule::FirstDay, number, fault);
        }
        let mut due = vec![first];
        while due.len() < patient.sessions
            && due[due.len() - 1].saturating_add(patient.spacing) <= self.problem.days()
        {
            due.push(due[due.len() - 1] + patient.spacing);
        }
        if days != due {
            let fault = format!("is treated on {}, not on {}", name_all("day", &days), name_all("day", &due));
            self.breach(Rule::Spacing, number, fault);
        }
    }

    fn linac(&mut self, number: usize, patient: &Patient, course: &[Session]) {
        let mut used: Vec<usize> = course.iter().map(|session| session.linac).collect();
        used.sort_unstable();
        used.dedup();
        let fault = match (&used[..], patient.current) {
            ([_, _, ..], _) => format!("is treated on {}", name_all("linac", &used)),
            ([linac], Some(current)) if *linac != current => {
                format!("moves from linac {current} to linac {linac}")
            }
            ([linac], _) if !patient.linacs.contains(linac) => {
                format!("is on linac {linac}, but can only be on {}", name_all("linac", &patient.linacs))
            }
            _ => return,
        };
        self.breach(Rule::OneLinac, number, fault);
    }

    fn time(&mut self, patient: &Patient, session: &Session) {
        let (problem, &Session { day, linac, start, .. }) = (self.problem, session);
        let end = start.saturating_add(patient.minutes);
        let mut closures = self.closed.get(&(linac, day)).into_iter().flatten();
        let closed = closures.find(|closed| closed.start < end && start < closed.end).cloned();
        let mut breach =
            |rule, fault: String| self.breach(rule, session.patient, format!("on day {day} {fault}"));
        if start < 0 || end > problem.day_minutes() {
            breach(
                Rule::OpenSlots,
                format!("takes minutes {start} to {end}, but the day has {}", problem.day_minutes()),
            );
        } else if start % problem.slot_minutes != 0 {
            breach(Rule::OpenSlots, format!("starts at minute {start}, in the middle of a slot"));
        }
        if let Some(stated) = session.end.filter(|&stated| stated != end) {
            breach(Rule::OpenSlots, format!("ends at minute {stated}, not at minute {end}"));
        }
        if let Some(closed) = closed {
            let (from, until) = (closed.start, closed.end);
            breach(
                Rule::OpenSlots,
                format!("is on linac {linac}, which is closed from minute {from} to {until}"),
            );
        }
        let staffed = day.checked_sub(1).and_then(|at| problem.staffed.get(at));
        if let Some(staffed) = staffed.filter(|staffed| patient.needs_doctor && !staffed.contains(&start)) {
            let (first, last) = (staffed.start(), staffed.end());
            breach(
                Rule::Doctor,
                format!("starts at minute {start}, but a doctor is there from {first} to {last}"),
            );
        }

        let miss = patient
            .window
            .start()
            .saturating_sub(start)
            .max(start.saturating_sub(*patient.window.end()))
            .max(0);
        let terms = &mut self.report.terms;
        terms.minutes_outside = terms.minutes_outside.saturating_add(miss);
        terms.sessions += 1;
        terms.sessions_outside += usize::from(miss > 0);
    }

    fn overlaps(&mut self, courses: &[Vec<Session>]) {
        let mut sessions = courses.concat();
        sessions.sort_by_key(|session| (session.linac, session.day, session.start));
        for linac_day in sessions.chunk_by(|a, b| (a.linac, a.day) == (b.linac, b.day)) {
            // When the linac is free again, and who has it until then.
            let mut busy = (i64::MIN, 0);
            for &Session { patient, day, linac, start, .. } in linac_day {
                if start < busy.0 {
                    let fault = format!(
                        "on day {day} starts at minute {start}, while patient {} has linac {linac}",
                        busy.1
                    );
                    self.breach(Rule::NoOverlap, patient, fault);
                }
                busy = busy.max((start.saturating_add(self.problem.patients[patient - 1].minutes), patient));
            }
        }
    }

    fn new_patients(&mut self, courses: &[Vec<Session>]) {
        let (mut begun, limit) = (BTreeMap::new(), self.problem.new_per_linac_day);
        let new = self.problem.patients.iter().zip(courses).filter(|(patient, _)| patient.current.is_none());
        for &Session { patient, day, linac, .. } in new.filter_map(|(_, course)| course.first()) {
            let count = begun.entry((linac, day)).or_insert(0);
            *count += 1;
            if *count > limit {
                let fault = format!(
                    "is new patient {count} on linac {linac} on day {day}, where the limit is {limit}"
                );
                self.breach(Rule::NewPatients, patient, fault);
            }
        }
    }
}
