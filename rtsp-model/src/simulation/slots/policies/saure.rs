//! Courses on pooled slots with overtime (Sauré et al. 2012).
//!
//! Days count from tonight, so day 1 is tomorrow. The engine chooses each evening's start days together.

use super::{Decisions, Evening, cents, discounted_penalties, pooled_start};
use crate::SolveError;
use crate::simulation::day_loop::Policy;
use crate::simulation::effort::Effort;
use crate::simulation::slots::data::{Class, Parameters, Request, Sessions, Setting};
use crate::simulation::slots::diary::Diary;
use crate::simulation::slots::menu::{self, Plan, Resource};

/// The cost of leaving a request for another evening: more than that of any start.
const POSTPONEMENT: i64 = 1 << 40;

/// Minimises tonight's cost plus the value of the slots that tomorrow finds booked.
pub(super) struct ByValue {
    /// By class, and by start from day 1.
    start_costs: Vec<Vec<i64>>,
    /// Of a new slot of overtime, from day 1.
    overtime_costs: Vec<i64>,
    effort: Effort,
}

impl ByValue {
    /// With the study's closed form for the value of a booked slot.
    pub(super) fn new(setting: &Setting, effort: Effort) -> Self {
        let demand: f64 = setting.classes.iter().map(|class| class.rate * class.sessions.mean_work()).sum();
        if demand <= setting.facility.slots.into() {
            return Self::myopic(setting, effort);
        }
        let (first, last_day) = (&setting.classes[0], last_day(setting));
        let value = |day: usize| {
            // A slot before the most urgent target is worth as much as one a whole course later.
            let later = (day..).step_by(first.sessions.longest()).find(|&day| day >= first.target);
            let valued = later.filter(|&later| day > 0 && later < last_day);
            valued.map_or(0.0, |day| overtime_cost(setting, day))
        };
        Self::with_values(setting, value, effort)
    }

    pub(super) fn myopic(setting: &Setting, effort: Effort) -> Self {
        Self::with_values(setting, |_| 0.0, effort)
    }

    fn with_values(setting: &Setting, value: impl Fn(usize) -> f64, effort: Effort) -> Self {
        let Parameters { horizon, discount, .. } = setting.parameters;
        let tomorrow = |day: usize| discount * value(day - 1);
        let start_costs = |class: &Class| {
            let Sessions::Fixed(sessions) = &class.sessions else { unreachable!("the policy was refused") };
            let penalties = discounted_penalties(class, horizon, discount);
            let cost = |start: usize| {
                let slots: f64 =
                    (start..).zip(sessions).map(|(day, &slots)| f64::from(slots) * tomorrow(day)).sum();
                // Of equally good days, the earliest.
                cents(penalties[start] + slots) + start as i64
            };
            (1..=horizon).map(cost).collect()
        };
        let surcharge = |day| cents(overtime_cost(setting, day) - tomorrow(day)).max(0);
        Self {
            start_costs: setting.classes.iter().map(start_costs).collect(),
            overtime_costs: (1..=last_day(setting)).map(surcharge).collect(),
            effort,
        }
    }

    fn menu<'a>(&self, request: &'a Request) -> Vec<Plan<'a>> {
        let costs = self.start_costs[request.class].iter().enumerate();
        let starts = costs.map(|(first, &cost)| Plan { cost, first, amounts: &request.sessions });
        starts.chain([Plan::idle(POSTPONEMENT)]).collect()
    }
}

/// The last day on which a session can fall.
fn last_day(setting: &Setting) -> usize {
    setting.parameters.horizon
        + setting.classes.iter().map(|class| class.sessions.longest() - 1).max().unwrap_or(0)
}

fn overtime_cost(setting: &Setting, day: usize) -> f64 {
    setting.parameters.discount.powi(day as i32 - 1) * setting.facility.overtime.cost
}

impl Policy<Diary<'_>> for ByValue {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let diary = evening.department;
        let resource = |(day, &price)| Resource {
            free: diary.free(day, 0),
            overtime: diary.free_overtime(day, 0),
            price,
        };
        let resources: Vec<Resource> =
            (evening.today + 1..).zip(&self.overtime_costs).map(resource).collect();
        let queue = evening.queue_for_menus()?;
        let menus: Vec<_> = queue.iter().map(|(_, request)| self.menu(request)).collect();

        let chosen = queue.iter().zip(menu::choose(&resources, &menus, self.effort)?);
        let started = chosen.filter(|&(_, plan)| plan < diary.setting.parameters.horizon);
        Ok(started.map(|(&(position, _), plan)| (position, pooled_start(evening, plan + 1))).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::slots::tests::{SAURE, study};

    #[test]
    fn the_types_prefer_their_days_in_the_published_order() {
        let policy = ByValue::new(&study(SAURE).setting, Effort { seed: 0, work_limit: None });
        let favourites = |class: usize| {
            let mut days: Vec<usize> = (1..=100).collect();
            days.sort_by_key(|day| policy.start_costs[class - 1][day - 1]);
            days[..7].to_vec()
        };
        assert_eq!(favourites(1), [1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(favourites(7), [1, 5, 4, 3, 2, 6, 7]);
    }
}
