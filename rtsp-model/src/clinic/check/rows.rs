//! Works out what each row of a schedule is: a repetition, a move, or a new fraction of some course.

use hashbrown::{HashMap, HashSet};

use super::Breach;
use crate::booking::{self, Problem, Room, Rule};
use crate::clinic::calendar::minute_of;
use crate::clinic::caseload::{Case, Caseload, positions};
use crate::clinic::{Appointment, Clinic, Schedule};
use crate::dates::name_moment;

/// One of the fractions to book.
#[derive(Clone, Copy)]
pub(in crate::clinic) struct Fraction<'a> {
    pub(in crate::clinic) row: &'a Appointment,
    /// Whether it is a promise that stays.
    pub(in crate::clinic) is_kept: bool,
    /// The booked or cancelled appointment whose place it takes.
    pub(in crate::clinic) replaces: Option<&'a Appointment>,
}

pub(in crate::clinic) struct Reading<'a> {
    /// By case, in order of time.
    pub(in crate::clinic) fractions: Vec<Vec<Fraction<'a>>>,
    /// Those of them that have a day and a linac.
    pub(in crate::clinic) placed: booking::Schedule,
    pub(super) breaches: Vec<Breach>,
}

impl<'a> Caseload<'a> {
    /// The caseload to which `schedule` is an answer, and the cases that it may leave out and does.
    pub(in crate::clinic) fn answered_by(clinic: &'a Clinic, schedule: &Schedule) -> (Self, Vec<Case<'a>>) {
        let (mut caseload, news) = (Self::new(clinic, clinic.replans), schedule.news(clinic));
        if !clinic.replans && caseload.needs_replanning_for(news.iter().map(|row| (&*row.id, &*row.course))) {
            caseload = Self::new(clinic, true);
        }
        let answered: HashSet<&str> = news.iter().map(|row| row.course.as_str()).collect();
        let is_left_out = |case: &mut Case<'_>| {
            let is_whole = case.minutes.len() == case.promises.len()
                && !case.promises.iter().any(|row| case.has_lost(clinic, row));
            clinic.allows_partial && !is_whole && !answered.contains(case.course.id.as_str())
        };
        let left_out = caseload.cases.extract_if(.., is_left_out).collect();
        (caseload, left_out)
    }

    /// Whether a new row, given by its id and course, moves a booked one or makes up for a course that is not open.
    fn needs_replanning_for<'r>(&self, mut news: impl Iterator<Item = (&'r str, &'r str)>) -> bool {
        let open = positions(&self.cases);
        let cancelled: HashSet<&str> = self.clinic.cancelled.iter().map(|row| row.id.as_str()).collect();
        news.any(|(id, course)| {
            self.booked_by_id.contains_key(id) || cancelled.contains(id) && !open.contains_key(course)
        })
    }
}

impl<'a> Reading<'a> {
    pub(in crate::clinic) fn new(caseload: &Caseload<'a>, problem: &Problem, schedule: &'a Schedule) -> Self {
        let cases = caseload.real();
        let positions = positions(cases);
        let promises = |case: &Case<'a>| {
            case.promises.iter().map(|&row| Fraction { row, is_kept: true, replaces: None }).collect()
        };
        let mut reading = Self {
            fractions: cases.iter().map(promises).collect(),
            placed: booking::Schedule::default(),
            breaches: Vec::new(),
        };
        let mut ids = HashSet::new();
        for row in schedule.news(caseload.clinic) {
            let (id, position) = (row.id.as_str(), positions.get(&*row.course).copied());
            let open = position.into_iter().flat_map(|at| cases[at].promises.iter().chain(&cases[at].missed));
            let replaces = open.copied().find(|old| old.id == id);
            if let Some(old) = caseload.booked_by_id.get(id).filter(|_| replaces.is_none()) {
                reading.blame(
                    row,
                    Rule::Promise,
                    format!(
                        "it was promised for {} on {}, and nothing forces it to move",
                        name_moment(old.start),
                        old.machine
                    ),
                );
            } else if !row.course.is_empty() && !ids.insert(id) {
                reading.blame(row, Rule::ConsecutiveDays, format!("another row has its id, {id}"));
            } else if let Some(position) = position {
                let own = &mut reading.fractions[position];
                if replaces.is_some() {
                    own.retain(|fraction| !fraction.is_kept || fraction.row.id != id);
                }
                own.push(Fraction { row, is_kept: false, replaces });
            } else if caseload.booked_of(&row.course).is_empty() {
                reading.blame(row, Rule::ConsecutiveDays, "there is no such course to book".to_owned());
            } else {
                reading.blame(
                    row,
                    Rule::ConsecutiveDays,
                    "the course has no fractions left to book".to_owned(),
                );
            }
        }
        reading.fractions.iter_mut().for_each(|own| own.sort_by_key(|fraction| fraction.row.start));

        let mut placed = Vec::new();
        for (course, case) in cases.iter().enumerate() {
            reading.follows_something(course, case, caseload, &positions);
            for (earlier, fraction) in reading.fractions[course].clone().into_iter().enumerate() {
                reading.number(fraction, earlier, case);
                placed.extend(reading.place(fraction, (course, case), earlier + 1, caseload.clinic, problem));
            }
        }
        Self { placed: placed.into_iter().collect(), ..reading }
    }

    fn follows_something(
        &mut self,
        course: usize,
        case: &Case<'_>,
        caseload: &Caseload<'_>,
        positions: &HashMap<&str, usize>,
    ) {
        let Some((chain, first)) = case.course.follows.as_ref().zip(self.fractions[course].first()) else {
            return;
        };
        if case.is_new()
            && !positions.contains_key(&*chain.course)
            && caseload.booked_of(&chain.course).is_empty()
            && !caseload.complete.contains(&*chain.course)
        {
            self.blame(
                first.row,
                Rule::Chain,
                format!("it follows course {}, which is not booked", chain.course),
            );
        }
    }

    fn number(&mut self, Fraction { row, is_kept, replaces }: Fraction<'_>, earlier: usize, case: &Case<'_>) {
        let number = case.first_number as usize
            + earlier
            + case.settled.partition_point(|other| other.start < row.start);
        // A row that was moved by hand may well keep its old number.
        let is_label = replaces.is_some_and(|old| old.fraction == row.fraction);
        if !is_kept && !is_label && row.fraction.is_some_and(|given| given as usize != number) {
            self.blame(row, Rule::ConsecutiveDays, format!("by its date it is fraction {number}"));
        }
    }

    fn place(
        &mut self,
        Fraction { row, is_kept, .. }: Fraction<'_>,
        (course, case): (usize, &Case<'_>),
        fraction: usize,
        clinic: &Clinic,
        problem: &Problem,
    ) -> Option<booking::Appointment> {
        let (agenda, minute) = (problem.agenda(), minute_of(row.start.time()));
        let (rule, fault) =
            match (agenda.dates.binary_search(&row.start.date()), clinic.machine_at(&row.machine)) {
                (_, None) => (Rule::AllowedLinac, format!("there is no linac {}", row.machine)),
                (Err(0), _) => (Rule::StartDay, "that is before the first day that can be booked".to_owned()),
                (Err(_), _) if clinic.calendar.is_treatment_day(row.start.date()) => {
                    (Rule::ConsecutiveDays, "that is too far ahead".to_owned())
                }
                (Err(_), _) => (Rule::ConsecutiveDays, "that is no treatment day".to_owned()),
                (Ok(day), Some(linac)) => {
                    let window = clinic.calendar.window_at(minute);
                    let gap = agenda.linac_days[day][linac].gaps[window]
                        .iter()
                        .position(|gap| gap.hours.contains(&minute));
                    let room = match gap {
                        _ if is_kept => Room::Promised,
                        _ if case.promises.iter().any(|promise| promise.overlaps(row)) => Room::Refitted,
                        gap => gap.map_or(Room::Window, Room::Gap),
                    };
                    return Some(booking::Appointment { course, fraction, day, linac, window, room });
                }
            };
        self.blame(row, rule, fault);
        None
    }

    fn blame(&mut self, row: &Appointment, rule: Rule, fault: String) {
        self.breaches.push(blame(row, rule, fault));
    }
}

pub(super) fn blame(row: &Appointment, rule: Rule, fault: String) -> Breach {
    Breach::new(rule, [row.course.clone()], format!("{}, on {}: {fault}", row.name(), name_moment(row.start)))
}
