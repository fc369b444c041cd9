//! Booking, stated for the engine.
//!
//! A course is a path with one step per fraction: its timing is the start day, and each step picks
//! a slot. That covers rules 1 to 4 and every cost. Courses meet only in one bin packing (rule 5)
//! and in precedences between their starts (rule 6).

use fractio_solver::{IntVar, LinearExpr, Model, Path, PathVars, Solution, Transitions};

use super::{Appointment, Course, Department, Eligibility, Matching, Problem, Schedule, Term, Weights};

pub(super) struct BookingModel {
    model: Model,
    slots: Slots,
    courses: Vec<PathVars>,
}

impl BookingModel {
    pub(super) fn new(problem: &Problem, weights: &Weights) -> Self {
        let department = problem.department();
        let slots = Slots::new(department);
        let moves = Transitions::new(slots.len(), |from, to| {
            move_cost(department, slots.get(from), slots.get(to), weights)
        });

        let mut model = Model::new();
        let mut courses = Vec::new();
        for course in problem.courses() {
            let fractions = course.minutes.len();
            let mut path = Path::new(&moves);
            path.steps(fractions, slots.iter().map(|slot| slot_cost(course, slot, weights)));
            for start in start_days(course, department) {
                path.timing(start_cost(course, start, weights), start..start + fractions);
            }
            let path = model.path(path);
            model.group(path.variables());
            courses.push(path);
        }

        let fractions = courses.iter().zip(problem.courses()).flat_map(|(path, course)| {
            path.nodes().iter().zip(&course.minutes).map(|(&node, &minutes)| (node, i64::from(minutes)))
        });
        let free_minutes = (0..department.days()).flat_map(|day| {
            slots.iter().map(move |slot| i64::from(department.free(day, slot.linac, slot.window)))
        });
        model.bin_packing(fractions, free_minutes);

        for [ahead, behind] in precedences(problem) {
            model.require(courses[ahead].start().le(courses[behind].start()));
        }

        model.minimize(courses.iter().map(PathVars::cost).sum::<LinearExpr>() + 1);
        Self { model, slots, courses }
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    /// Suggests appointments, which must name only what the problem has.
    pub(super) fn hint(&mut self, schedule: &Schedule) {
        for &Appointment { course, fraction, day, linac, window } in schedule.appointments() {
            let node = self.slots.node(day, Slot { linac, window });
            self.model.hint(self.courses[course].nodes()[fraction - 1], node);
        }
    }

    pub(super) fn decode(&self, solution: &Solution) -> Schedule {
        self.decode_known(|node| Some(solution.value(node)))
    }

    /// The appointments of the fractions whose node has a `value`.
    pub(super) fn decode_known(&self, value: impl Fn(IntVar) -> Option<i64> + Copy) -> Schedule {
        let appointments = self.courses.iter().enumerate().flat_map(|(course, path)| {
            (1..).zip(path.nodes()).filter_map(move |(fraction, &node)| {
                let (day, Slot { linac, window }) = self.slots.day_and_slot(value(node)?);
                Some(Appointment { course, fraction, day, linac, window })
            })
        });
        appointments.collect()
    }
}

/// The days on which a course may start and still end inside the horizon.
pub(super) fn start_days(course: &Course, department: &Department) -> impl Iterator<Item = usize> {
    let too_late = (department.days() + 1).saturating_sub(course.minutes.len());
    (course.ready..too_late.min(course.start_days.len())).filter(|&day| course.start_days[day])
}

/// The pairs of courses of which the first may not start after the second.
pub(super) fn precedences(problem: &Problem) -> impl Iterator<Item = [usize; 2]> {
    let target = |course: usize| problem.courses()[course].target;
    let pairs =
        problem.queues().iter().flat_map(|queue| queue.courses.windows(2).map(|pair| [pair[0], pair[1]]));
    pairs.filter(move |&[ahead, behind]| ahead != behind && target(ahead) <= target(behind))
}

fn start_cost(course: &Course, start: usize, weights: &Weights) -> i64 {
    let wait = (start - course.ready) as i64;
    let late = (start as i64 - course.target).max(0);
    i64::from(course.weight) * (weights.of(Term::Wait) * wait + weights.of(Term::Late) * late)
}

fn slot_cost(course: &Course, slot: Slot, weights: &Weights) -> Option<i64> {
    let linac = match course.eligibility[slot.linac] {
        Eligibility::Forbidden => return None,
        Eligibility::Allowed => weights.of(Term::MachinePreference),
        Eligibility::Preferred => 0,
    };
    let distance = course.preferred_window.map_or(0, |preferred| preferred.abs_diff(slot.window));
    Some(linac + weights.of(Term::WindowPreference) * distance as i64)
}

fn move_cost(department: &Department, from: Slot, to: Slot, weights: &Weights) -> Option<i64> {
    let linac = match department.matching[from.linac][to.linac] {
        Matching::Unmatched => return None,
        Matching::Partial => weights.of(Term::MachineSwitch),
        Matching::Full => 0,
    };
    Some(linac + weights.of(Term::WindowSwitch) * i64::from(from.window != to.window))
}

#[derive(Clone, Copy)]
struct Slot {
    linac: usize,
    window: usize,
}

/// The engine's numbering of the slots. It is much faster when each beam group's slots are contiguous.
struct Slots {
    windows: usize,
    /// The linacs, group by group.
    linacs: Vec<usize>,
    /// Each linac's position in that order.
    positions: Vec<usize>,
}

impl Slots {
    fn new(department: &Department) -> Self {
        let group =
            |&linac: &usize| department.matching[linac].iter().position(|&m| m != Matching::Unmatched);
        let mut linacs: Vec<usize> = (0..department.linacs()).collect();
        linacs.sort_by_cached_key(group);
        let mut positions: Vec<usize> = (0..linacs.len()).collect();
        positions.sort_by_key(|&position| linacs[position]);
        Self { windows: department.windows, linacs, positions }
    }

    fn len(&self) -> usize {
        self.linacs.len() * self.windows
    }

    fn get(&self, option: usize) -> Slot {
        Slot { linac: self.linacs[option / self.windows], window: option % self.windows }
    }

    fn iter(&self) -> impl Iterator<Item = Slot> {
        (0..self.len()).map(|option| self.get(option))
    }

    fn node(&self, day: usize, slot: Slot) -> i64 {
        (day * self.len() + self.positions[slot.linac] * self.windows + slot.window) as i64
    }

    fn day_and_slot(&self, node: i64) -> (usize, Slot) {
        (node as usize / self.len(), self.get(node as usize % self.len()))
    }
}
