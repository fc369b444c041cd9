//! Phase 2: clock times for appointments that have their days and linacs.

use std::ops::Range;

use super::days::Placement;
use super::{Appointment, Problem, Schedule, TimeTerms};
use crate::times::{Series, Session, Steadiness, TimeModel, TimeWeights, Timetable};

/// A valid schedule with these placements of the new courses, whose times follow no wishes.
///
/// New fractions go into the gaps between the booked appointments, which move only if that fails.
pub(super) fn lay_out(problem: &Problem, placements: &[Placement]) -> Schedule {
    let booked = problem.booked().chunk_by(|a, b| a.course == b.course).flat_map(|course| {
        let numbered = course.iter().zip(1..);
        numbered.map(|(was, fraction)| {
            Appointment::new(was.course, fraction, was.day, was.linac, Some(was.block))
        })
    });
    let new = problem.new_courses().zip(placements).flat_map(|((course, _), placement)| {
        let numbered = placement.fractions().zip(1..);
        numbered.map(move |((day, linac), fraction)| Appointment::new(course, fraction, day, linac, None))
    });
    let mut appointments: Vec<_> = booked.chain(new).collect();
    appointments.sort_by_key(|a| (a.day, a.linac, a.block.is_none(), a.block));
    for linac_day in appointments.chunk_by_mut(is_same_linac_day) {
        if fill_gaps(problem, linac_day).is_none() {
            close_up(problem, linac_day);
        }
    }
    appointments.into_iter().collect()
}

/// `None` if booked appointments clash, or a new fraction finds no gap.
fn fill_gaps(problem: &Problem, linac_day: &mut [Appointment]) -> Option<()> {
    let whole_day = 0..problem.department().blocks_per_day;
    let mut gaps = vec![whole_day];
    for appointment in linac_day {
        let length = length(problem, appointment);
        let start_in = |gap: &Range<u32>| {
            Some(appointment.block.unwrap_or(gap.start))
                .filter(|&start| gap.start <= start && start + length <= gap.end)
        };
        let (at, start) = gaps.iter().enumerate().find_map(|(at, gap)| Some((at, start_in(gap)?)))?;
        gaps.insert(at + 1, start + length..gaps[at].end);
        gaps[at].end = start;
        appointment.block = Some(start);
    }
    Some(())
}

fn close_up(problem: &Problem, linac_day: &mut [Appointment]) {
    let mut next = 0;
    for appointment in linac_day {
        appointment.block = Some(next);
        next += length(problem, appointment);
    }
}

fn length(problem: &Problem, &Appointment { course, day, .. }: &Appointment) -> u32 {
    problem.booked_on(course, day).map_or(problem.courses()[course].blocks, |booked| booked.blocks)
}

fn is_same_linac_day(a: &Appointment, b: &Appointment) -> bool {
    (a.day, a.linac) == (b.day, b.linac)
}

/// Phase 2 in terms of the shared time model.
pub(super) struct ClockModel {
    model: TimeModel,
    /// By session.
    movable: Vec<Appointment>,
    /// Those of linac-days on which nothing is new and nothing has moved, so that nothing can be gained.
    settled: Vec<Appointment>,
}

impl ClockModel {
    /// The days and linacs are those of a valid `schedule`, and its times are the hint.
    pub(super) fn new(problem: &Problem, schedule: &Schedule) -> Self {
        let mut appointments = schedule.appointments().to_vec();
        appointments.sort_by_key(|appointment| (appointment.day, appointment.linac));
        let is_as_booked =
            |a: &Appointment| problem.booked_on(a.course, a.day).map(|was| was.block) == a.block;
        let (mut movable, mut settled) = (Vec::new(), Vec::new());
        for linac_day in appointments.chunk_by(is_same_linac_day) {
            let side = if linac_day.iter().all(is_as_booked) { &mut settled } else { &mut movable };
            side.extend(linac_day);
        }

        let mut by_course = vec![Vec::new(); problem.courses().len()];
        for (session, Appointment { course, .. }) in movable.iter().enumerate() {
            by_course[*course].push(session);
        }
        let curative = problem.new_courses().filter(|(_, course)| course.priority.is_curative());
        let series = curative.map(|(course, _)| Series {
            sessions: std::mem::take(&mut by_course[course]),
            measure: Steadiness::Spread,
            usual: None,
        });
        let timetable = Timetable {
            sessions: movable.iter().map(|appointment| session(problem, appointment)).collect(),
            series: series.collect(),
            weights: TimeWeights { outside: 1, unsteady: 1, moved: TimeTerms::MOVE_WEIGHT },
            ..Timetable::default()
        };
        Self { model: TimeModel::new(&timetable), movable, settled }
    }

    pub(super) fn model(&self) -> &fractio_solver::Model {
        self.model.model()
    }

    pub(super) fn decode(&self, solution: &fractio_solver::Solution) -> Schedule {
        let starts = self.movable.iter().zip(self.model.starts(solution));
        let moved =
            starts.map(|(&appointment, start)| Appointment { block: Some(start as u32), ..appointment });
        moved.chain(self.settled.iter().copied()).collect()
    }
}

fn session(problem: &Problem, appointment: &Appointment) -> Session {
    let (department, course) = (problem.department(), &problem.courses()[appointment.course]);
    let preferred = (*course.preferred.start()).into()..=(*course.preferred.end()).into();
    let whole_day = 0..department.blocks_per_day.into();
    Session {
        track: appointment.day * department.linacs + appointment.linac,
        length: length(problem, appointment).into(),
        open: vec![whole_day],
        preferred: (course.is_new() && course.priority.is_curative()).then_some(preferred),
        promised: problem.booked_on(appointment.course, appointment.day).map(|was| was.block.into()),
        hint: appointment.block.map(i64::from),
    }
}
