//! Clock times for fractions that have their day, linac and window.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::Terms;
use super::calendar::{Hours, minute_of};
use super::caseload::{Case, Caseload};
use super::hours::{hours_on, overlap, without};
use crate::booking::{self, Agenda, Pattern, Problem, Room, Zone};
use crate::times::{Lag, Series, Session, Steadiness, TimeWeights, Timetable};

/// A minute outside the preferred times counts for more than a minute away from the usual time.
const WEIGHTS: TimeWeights = TimeWeights { outside: 3, unsteady: 1, moved: 0 };

/// What the clock times of a checked schedule cost.
pub(super) fn cost(terms: &Terms) -> i64 {
    WEIGHTS.outside * terms.minutes_outside + WEIGHTS.unsteady * terms.minutes_unsteady
}

/// The fractions that need a time: all but placeholders, and those that stay where they were promised.
pub(super) struct Untimed<'a> {
    caseload: &'a Caseload<'a>,
    problem: &'a Problem,
    agenda: &'a Agenda,
    placed: &'a booking::Schedule,
    pub(super) fractions: Vec<booking::Appointment>,
}

impl<'a> Untimed<'a> {
    pub(super) fn new(
        caseload: &'a Caseload<'a>,
        problem: &'a Problem,
        placed: &'a booking::Schedule,
    ) -> Self {
        let needs_time =
            |a: &booking::Appointment| a.room != Room::Promised && !caseload.cases[a.course].is_placeholder;
        let fractions = placed.appointments().iter().copied().filter(needs_time).collect();
        Self { caseload, problem, agenda: problem.agenda(), placed, fractions }
    }

    /// Starts that break no rule: each gap is filled from its beginning, in the order in which zones close.
    pub(super) fn packed(&self) -> Vec<i64> {
        let mut order: Vec<_> = self
            .fractions
            .iter()
            .enumerate()
            .map(|(position, fraction)| {
                let allowed = self.refit(fraction).unwrap_or_else(|| self.part_of_gap(fraction));
                ((fraction.day, fraction.linac), allowed.start, allowed.end, position)
            })
            .collect();
        order.sort_unstable();
        let mut starts = vec![0; order.len()];
        for track in order.chunk_by(|a, b| a.0 == b.0) {
            let mut free_from = 0;
            for &(_, earliest, _, position) in track {
                starts[position] = i64::from(earliest).max(free_from);
                free_from = starts[position] + self.length(&self.fractions[position]);
            }
        }
        starts
    }

    fn part_of_gap(&self, fraction: &booking::Appointment) -> Hours {
        let booking::Appointment { day, linac, window, room, .. } = *fraction;
        let Room::Gap(gap) = room else { unreachable!("an agenda's shared rooms are gaps") };
        let gap = &self.agenda.linac_days[day][linac].gaps[window][gap];
        let zones = Zone::ALL.into_iter().filter(|&zone| self.is_confined(fraction, zone));
        zones.fold(gap.hours.clone(), |hours, zone| overlap(&hours, &gap.zones[zone as usize]))
    }

    fn refit(
        &self,
        &booking::Appointment { course, fraction, day, room, .. }: &booking::Appointment,
    ) -> Option<Hours> {
        let course = Some(&self.problem.courses()[course]).filter(|_| room == Room::Refitted)?;
        course.refit(course.promise_for(self.problem.department(), fraction - 1, day)?, fraction - 1).cloned()
    }

    /// Each fraction may take any free time in its window. With `spares_patients`, none is in two places at once.
    pub(super) fn timetable(&self, spares_patients: bool) -> Timetable {
        let mut timetable = Timetable { weights: WEIGHTS, ..Timetable::default() };
        let mut series: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        let mut visits: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        let elsewhere = if spares_patients { self.booked_by_patient() } else { HashMap::new() };
        for (position, (fraction, start)) in self.fractions.iter().zip(self.packed()).enumerate() {
            let course = &self.case(fraction).course;
            let busy = elsewhere.get(&(course.patient.as_str(), fraction.day)).into_iter().flatten();
            timetable.sessions.push(Session {
                track: fraction.day * self.agenda.linac_ids.len() + fraction.linac,
                length: self.length(fraction),
                open: self
                    .open(fraction, busy.filter(|(id, _)| *id != course.id).map(|(_, hours)| hours.clone())),
                preferred: course
                    .preferred_times
                    .as_ref()
                    .map(|times| minute_of(*times.start()).into()..=minute_of(*times.end()).into()),
                hint: Some(start),
                ..Session::default()
            });
            series.entry((fraction.course, fraction.window)).or_default().push(position);
            if spares_patients && !course.patient.is_empty() {
                visits.entry((&course.patient, fraction.day)).or_default().push(position);
            }
            if self.is_confined(fraction, Zone::Late) && self.kept_twin(fraction).is_none() {
                timetable.lags.push(Lag { before: position - 1, after: position, gap: Pattern::REST.into() });
            }
        }
        let are_of_two_courses = |sessions: &Vec<usize>| {
            sessions.iter().any(|&other| self.fractions[other].course != self.fractions[sessions[0]].course)
        };
        timetable.apart.extend(visits.into_values().filter(are_of_two_courses));
        timetable.series.extend(series.into_iter().map(|((course, window), sessions)| Series {
            sessions,
            measure: Steadiness::Deviation,
            usual: self.usual_start(course, window),
        }));
        timetable
    }

    fn open(
        &self,
        fraction: &booking::Appointment,
        busy: impl Iterator<Item = Hours>,
    ) -> Vec<std::ops::Range<i64>> {
        let (clinic, date) = (self.caseload.clinic, self.agenda.dates[fraction.day]);
        let free =
            self.caseload.occupancy.free(fraction.linac, date, clinic.open_hours(fraction.linac, date));
        let mut open: Vec<Hours> = free
            .into_iter()
            .filter(|free| clinic.calendar.windows[fraction.window].contains(&free.start))
            .collect();
        if let Some(refit) = self.refit(fraction) {
            open = Vec::from([refit]);
        } else if self.is_confined(fraction, Zone::Doctor) {
            open = clinic.with_doctor(date, &open);
        }
        let rest = self
            .kept_twin(fraction)
            .map(|twin| twin.start.saturating_sub(Pattern::REST)..twin.end + Pattern::REST);
        let open = without(open, rest);
        let is_long = |hours: &Hours| hours.len() as i64 >= self.length(fraction);
        let spared = Some(without(open.clone(), busy)).filter(|spared| spared.iter().any(is_long));
        spared
            .unwrap_or(open)
            .into_iter()
            .filter(is_long)
            .map(|hours| hours.start.into()..hours.end.into())
            .collect()
    }

    /// The hours of the other of a day's two fractions, if that stays as promised.
    fn kept_twin(&self, fraction: &booking::Appointment) -> Option<&Hours> {
        let (step, course) = ((fraction.fraction - 1) ^ 1, &self.problem.courses()[fraction.course]);
        let twin = self.placed.course(fraction.course).get(step)?;
        let promise = course.promise_for(self.problem.department(), step, twin.day)?;
        (twin.day == fraction.day && twin.room == Room::Promised).then_some(&promise.hours)
    }

    /// By patient and day: the course and the hours of each booked appointment.
    fn booked_by_patient(&self) -> HashMap<(&str, usize), Vec<(&str, Hours)>> {
        let mut booked: HashMap<_, Vec<_>> = HashMap::new();
        let ahead = self
            .caseload
            .clinic
            .booked
            .iter()
            .filter(|row| !row.patient.is_empty() && row.start.date() >= self.agenda.dates[0]);
        for row in ahead {
            if let (Ok(day), Some(hours)) = (
                self.agenda.dates.binary_search(&row.start.date()),
                hours_on(row.start.date(), row.start, row.end),
            ) {
                booked.entry((row.patient.as_str(), day)).or_default().push((row.course.as_str(), hours));
            }
        }
        booked
    }

    /// The middle one of the starts that the course already has in this window.
    fn usual_start(&self, course: usize, window: usize) -> Option<i64> {
        let (case, calendar) = (&self.caseload.cases[course], &self.caseload.clinic.calendar);
        let keeps_promises =
            self.placed.course(course).iter().any(|fraction| fraction.room == Room::Promised);
        let booked = case.settled.iter().chain(case.promises.iter().filter(|_| keeps_promises));
        let mut starts: Vec<u32> = booked
            .map(|row| minute_of(row.start.time()))
            .filter(|&start| calendar.window_at(start) == window)
            .collect();
        starts.sort_unstable();
        starts.get(starts.len() / 2).map(|&start| start.into())
    }

    fn case(&self, fraction: &booking::Appointment) -> &Case<'a> {
        &self.caseload.cases[fraction.course]
    }

    fn length(&self, fraction: &booking::Appointment) -> i64 {
        self.case(fraction).minutes[fraction.fraction - 1].into()
    }

    fn is_confined(&self, fraction: &booking::Appointment, zone: Zone) -> bool {
        self.problem.courses()[fraction.course].is_confined_to(zone, fraction.fraction - 1)
    }
}
