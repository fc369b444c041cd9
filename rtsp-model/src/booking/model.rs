//! Booking, stated for the engine.
//!
//! A course is a path with one step per fraction: its timing gives the days, and each step picks a slot.
//! That covers every cost, and every rule about one course. Courses meet only in bin packings, of minutes
//! and of starts, and in precedences between their starts and ends.

use fractio_solver::{IntVar, LinearExpr, Model, PathVars, Solution};

use super::order::precedences;
use super::paths::Paths;
use super::slots::{Slot, Slots};
use super::{Agenda, Appointment, Chain, Course, LinacDay, Problem, Room, Schedule, Weights, Zone};
use crate::search::Run;

/// The limit of a bin that has none.
const UNLIMITED: u32 = 1 << 30;

/// So many steps and slots are stated in a moment, and without a look at the clock.
const BRIEF: usize = 500_000;

pub(crate) struct BookingModel {
    model: Model,
    slots: Slots,
    courses: Vec<PathVars>,
}

impl BookingModel {
    pub(crate) fn new(problem: &Problem, weights: &Weights) -> Self {
        Self::unless(problem, weights, || false).expect("nothing stops it")
    }

    /// The model, unless it is large and the run ends while it is being stated.
    pub(crate) fn in_time(problem: &Problem, weights: &Weights, run: &Run) -> Option<Self> {
        Self::unless(problem, weights, || run.is_over())
    }

    fn unless(problem: &Problem, weights: &Weights, is_over: impl Fn() -> bool) -> Option<Self> {
        let (mut model, slots) = (Model::new(), Slots::new(problem));
        let paths = Paths::new(problem.department(), &slots, weights);
        let (mut courses, mut size) = (Vec::new(), 0);
        for course in problem.courses() {
            size += course.minutes.len() * problem.department().days() + slots.len();
            if size > BRIEF && is_over() {
                return None;
            }
            courses.push(model.path(paths.of(course)));
        }
        courses.iter().for_each(|path| model.group(path.variables()));
        model.minimize(courses.iter().map(PathVars::cost).sum::<LinearExpr>() + 1);

        let mut booking = Self { model, slots, courses };
        booking.share_minutes(problem);
        if let Some(agenda) = &problem.department().agenda {
            booking.confine_to_zones(problem, agenda);
            booking.share_linac_days(problem, agenda);
        }
        booking.order_courses(problem);
        Some(booking)
    }

    fn share_minutes(&mut self, problem: &Problem) {
        let department = problem.department();
        let fractions = self.items(problem, |course, step| Some(course.minutes[step]));
        let limits = self.by_node(problem, |day, Slot { linac, window, room }| {
            if room.is_shared() { department.minutes_of(day, linac, window, room) } else { UNLIMITED }
        });
        self.model.bin_packing(fractions, limits);
    }

    fn confine_to_zones(&mut self, problem: &Problem, agenda: &Agenda) {
        for zone in Zone::ALL {
            let fractions = self.items(problem, |course, step| {
                course.is_confined_to(zone, step).then(|| course.minutes[step])
            });
            if !fractions.is_empty() {
                let limits = self.by_node(problem, |day, Slot { linac, window, room }| match room {
                    Room::Gap(gap) => agenda.linac_days[day][linac].gaps[window]
                        .get(gap)
                        .map_or(0, |gap| gap.minutes_in(zone)),
                    _ => UNLIMITED,
                });
                self.model.bin_packing(fractions, limits);
            }
        }
    }

    /// Staffing limits the starts on a linac-day, and the reserve its routine minutes.
    fn share_linac_days(&mut self, problem: &Problem, agenda: &Agenda) {
        let starts = self.items(problem, |course, step| course.is_first(step).then_some(1));
        self.limit_linac_days(agenda, starts, |day| day.starts);
        let routine =
            self.items(problem, |course, step| course.needs.is_routine.then(|| course.minutes[step]));
        self.limit_linac_days(agenda, routine, |day| day.routine_minutes);
    }

    fn limit_linac_days(
        &mut self,
        agenda: &Agenda,
        items: Vec<(IntVar, i64)>,
        limit: fn(&LinacDay) -> Option<u32>,
    ) {
        let linacs = self.slots.linacs();
        let limits = agenda.linac_days.iter().flat_map(|day| linacs.iter().map(|&linac| limit(&day[linac])));
        if !items.is_empty() && limits.clone().any(|limit| limit.is_some()) {
            let limits = limits.map(|limit| i64::from(limit.unwrap_or(UNLIMITED)));
            self.model.wide_bin_packing(items, self.slots.per_linac() as u32, limits);
        }
    }

    fn order_courses(&mut self, problem: &Problem) {
        for [ahead, behind] in precedences(problem) {
            self.model.require(self.courses[ahead].start().le(self.courses[behind].start()));
        }
        for (path, course) in self.courses.iter().zip(problem.courses()) {
            let Some(Chain { head, least, most }) = course.needs.follows else { continue };
            let end = self.courses[head].end();
            self.model.require((end + least as i64).le(path.start()));
            most.into_iter().for_each(|most| self.model.require(path.start().le(end + most as i64)));
        }
    }

    /// The node of each fraction that has a `size`, with that size.
    fn items(
        &self,
        problem: &Problem,
        size: impl Fn(&Course, usize) -> Option<u32> + Copy,
    ) -> Vec<(IntVar, i64)> {
        let items = self.courses.iter().zip(problem.courses()).flat_map(|(path, course)| {
            path.nodes()
                .iter()
                .enumerate()
                .filter_map(move |(step, &node)| Some((node, size(course, step)?.into())))
        });
        items.collect()
    }

    fn by_node(&self, problem: &Problem, limit: impl Fn(usize, Slot) -> u32 + Copy) -> Vec<i64> {
        let days = 0..problem.department().days();
        days.flat_map(|day| self.slots.iter().map(move |slot| limit(day, slot).into())).collect()
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    /// Suggests appointments, which must name only what the problem has.
    pub(crate) fn hint(&mut self, schedule: &Schedule) {
        for &Appointment { course, fraction, day, linac, window, room } in schedule.appointments() {
            if let Some(node) = self.slots.node(day, Slot { linac, window, room }) {
                self.model.hint(self.courses[course].nodes()[fraction - 1], node);
            }
        }
    }

    pub(crate) fn decode(&self, solution: &Solution) -> Schedule {
        self.decode_known(|node| Some(solution.value(node)))
    }

    /// The appointments of the fractions whose node has a `value`.
    pub(super) fn decode_known(&self, value: impl Fn(IntVar) -> Option<i64> + Copy) -> Schedule {
        let appointments = self.courses.iter().enumerate().flat_map(|(course, path)| {
            (1..).zip(path.nodes()).filter_map(move |(fraction, &node)| {
                let (day, Slot { linac, window, room }) = self.slots.day_and_slot(value(node)?);
                Some(Appointment { course, fraction, day, linac, window, room })
            })
        });
        appointments.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Search;
    use crate::booking::{Department, Priority};

    #[test]
    fn only_a_large_model_is_given_up_when_the_run_is_over() {
        let search = Search::default();
        search.cancellation.cancel();
        let is_stated = |days, fractions| {
            let department = Department::new(1, &[60], days);
            let course = Course::new(&department, Priority::C, vec![10; fractions]);
            let problem = Problem::new(department, vec![course], Vec::new()).unwrap();
            BookingModel::in_time(&problem, &Weights::NONE, &Run::begin(&search)).is_some()
        };
        assert!(is_stated(20, 5) && !is_stated(2000, 500));
    }
}
