//! Stage 1: the days alone.
//!
//! Each resource is a bin packing over the days, and its load beyond the regular hours is overtime. That leaves out
//! waiting between uses and all unsteadiness, so the model is a relaxation and its bound holds for the plan.
//! Patients who wait for the beam hold their rooms, so overtime really begins well before a resource is full. To
//! choose the days, the model therefore also charges for loads that come close.

use std::ops::Range;

use fractio_solver::{IntVar, LinearExpr, Model, Solution};

use super::day_rules::{Rhythm, finish_cost};
use super::reach::Reach;
use crate::particle::Visit;
use crate::particle::department::{Resource, Shift};
use crate::particle::terms::plan::OVERTIME;
use crate::particle::therapy::Plan;

/// All of a day's open time, in percent.
pub(super) const FULL: i64 = 100;

/// Percentages of the regular hours, each with what a minute of load beyond it is charged.
const CROWDING: [(i64, i64); 2] = [(80, 2), (90, OVERTIME)];

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// No resource is loaded beyond this percentage of its open time. At [`FULL`], the model is a relaxation.
    Filling(i64),
    /// Days that will have good times: [`CROWDING`] is charged too.
    Steering,
}

pub(super) struct DaysModel {
    model: Model,
    /// By therapy and treatment.
    days: Vec<Vec<IntVar>>,
}

/// What is asked of one resource.
#[derive(Clone)]
struct Demand {
    /// The day and the minutes of each use.
    items: Vec<(IntVar, i64)>,
    /// By day, the minutes of all uses that could fall on it.
    possible: Vec<i64>,
    /// By day, the minutes of the known visits.
    known: Vec<i64>,
}

impl Demand {
    /// The load beyond the first of each day's two `minutes`. It never passes the second.
    fn excess_over(&self, model: &mut Model, minutes: Vec<(i64, i64)>, is_hinted: bool) -> LinearExpr {
        let (mut limits, mut total) = (Vec::new(), LinearExpr::default());
        if minutes.iter().zip(&self.possible).all(|(&(free, all), &possible)| possible <= free.min(all)) {
            return total;
        }
        for ((free, all), (&possible, &known)) in
            minutes.into_iter().zip(self.possible.iter().zip(&self.known))
        {
            let excess =
                if possible.min(all) > free { model.int(0..=possible.min(all) - free) } else { 0.into() };
            if is_hinted {
                model.hint(excess, (known - free).max(0));
            }
            total += excess;
            limits.push(excess + free.min(all));
        }
        model.bin_packing(self.items.iter().copied(), limits);
        total
    }
}

impl DaysModel {
    pub(super) fn new(
        resources: &[Resource],
        plan: &Plan,
        reach: &Reach,
        purpose: Purpose,
        known: &[Vec<Visit>],
    ) -> Self {
        let mut model = Model::new();
        let (mut days, mut cost) = (Vec::new(), LinearExpr::default());
        let nothing = vec![0; plan.calendar.days as usize];
        let mut demands =
            vec![Demand { items: Vec::new(), possible: nothing.clone(), known: nothing }; resources.len()];
        for (item, (therapy, candidates)) in plan.therapies.iter().zip(&reach.0).enumerate() {
            let known = known.get(item).map_or(&[][..], Vec::as_slice);
            let rhythm = Rhythm::new(&mut model, &plan.calendar, therapy, candidates, known);
            model.group(rhythm.days.iter().chain(&rhythm.given).copied());
            cost += finish_cost(therapy, &rhythm.days);
            for (position, treatment) in therapy.treatments().enumerate() {
                for used in &treatment.job.uses {
                    let (demand, minutes) =
                        (&mut demands[used.resource], used.during.end - used.during.start);
                    demand.items.push((rhythm.days[position], minutes));
                    candidates[position].iter().for_each(|&day| demand.possible[day as usize] += minutes);
                    known.get(position).iter().for_each(|visit| demand.known[visit.day as usize] += minutes);
                }
            }
            days.push(rhythm.days);
        }

        let crowding = match purpose {
            Purpose::Filling(_) => &[][..],
            Purpose::Steering => &CROWDING,
        };
        for (resource, demand) in resources.iter().zip(demands).filter(|(_, demand)| !demand.items.is_empty())
        {
            for &(percent, weight) in [(FULL, OVERTIME)].iter().chain(crowding) {
                let fill = if let Purpose::Filling(fill) = purpose { fill } else { FULL };
                let minutes = |shift: &Shift| {
                    (
                        open_minutes(shift, shift.regular_end) * percent / FULL,
                        open_minutes(shift, shift.open.end) * fill / FULL,
                    )
                };
                let usual = minutes(&resource.usual);
                let hours = (0..plan.calendar.days).map(|day| match resource.exceptions.get(&day) {
                    Some(special) => special.as_ref().map_or((0, 0), minutes),
                    None => usual,
                });
                cost += demand.excess_over(&mut model, hours.collect(), !known.is_empty()) * weight;
            }
        }
        model.minimize(cost);
        Self { model, days }
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    /// By therapy and treatment.
    pub(super) fn decode(&self, solution: &Solution) -> Vec<Vec<i64>> {
        self.days.iter().map(|days| days.iter().map(|&day| solution.value(day)).collect()).collect()
    }
}

/// The minutes before `until` in which the resource can be used.
fn open_minutes(shift: &Shift, until: i64) -> i64 {
    let mut closed = Vec::from_iter(shift.closed.iter().map(|&Range { start, end }| (start, end)));
    closed.sort_unstable();
    let (mut minutes, mut from) = (0, shift.open.start);
    for (start, end) in closed.into_iter().chain([(until, until)]) {
        minutes += (start.min(until) - from).max(0);
        from = from.max(end);
    }
    minutes
}
