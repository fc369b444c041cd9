//! Stage 1: the days alone.
//!
//! Each resource is a bin packing over the days, and its load beyond the regular hours is overtime. That leaves out
//! waiting between uses and all unsteadiness, so the model is a relaxation and its bound holds for the plan.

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

impl DaysModel {
    /// No resource is loaded beyond `fill` percent of its open time. Below [`FULL`], it is no relaxation.
    pub(super) fn new(
        resources: &[Resource],
        plan: &Plan,
        reach: &Reach,
        fill: i64,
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

        for (resource, demand) in resources.iter().zip(demands).filter(|(_, demand)| !demand.items.is_empty())
        {
            let mut limits = Vec::new();
            for (day, (&possible, &known_load)) in (0..).zip(demand.possible.iter().zip(&demand.known)) {
                let (regular, all) = resource.shift_on(day).map_or((0, 0), |shift| {
                    (
                        open_minutes(shift, shift.regular_end),
                        open_minutes(shift, shift.open.end) * fill / FULL,
                    )
                });
                if possible.min(all) <= regular {
                    limits.push(IntVar::from(regular.min(all)));
                    continue;
                }
                let overtime = model.int(0..=possible.min(all) - regular);
                if !known.is_empty() {
                    model.hint(overtime, (known_load - regular).max(0));
                }
                cost += OVERTIME * overtime;
                limits.push(overtime + regular);
            }
            model.bin_packing(demand.items, limits);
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
