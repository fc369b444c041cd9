//! Single appointments of several priorities (Patrick et al. 2008).
//!
//! Days count from tonight, so day 1 is tomorrow. A request is booked, diverted, or held for another evening.

use super::{Decisions, Evening, cents, discounted_penalties, pooled_start};
use crate::SolveError;
use crate::simulation::day_loop::Policy;
use crate::simulation::effort::Effort;
use crate::simulation::slots::data::{Booking, Class, Parameters, Setting};
use crate::simulation::slots::diary::Diary;
use crate::simulation::slots::menu::{self, Plan, Resource};

/// Takes the classes in turn, and gives each request the first day on its class's list that has room.
pub(super) struct ByRule(Vec<Habit>);

#[derive(Debug, PartialEq)]
struct Habit {
    /// Days, each with the free slots that it must have.
    days: Vec<(usize, u32)>,
    /// Whether a request that finds none is diverted while that is possible.
    diverts: bool,
}

/// What it costs to keep a request of this class waiting past its target for a day.
fn holding_cost(class: &Class) -> f64 {
    class.penalty_on(class.target + 1)
}

impl ByRule {
    /// What [`ByValue`] comes down to if a diversion costs the same for every class.
    pub(super) fn overtime(setting: &Setting) -> Self {
        let (first, Parameters { horizon, discount, .. }) = (&setting.classes[0], setting.parameters);
        let power = |day: usize| discount.powi(day.saturating_sub(first.target) as i32 + 1);
        let habit = |class: &Class| {
            let pays =
                |value: f64| holding_cost(class) > first.diversion_cost * (value - power(class.target));
            let last = class.target.min(horizon);
            let days: Vec<usize> = if class.target <= first.target {
                (1..=last).collect()
            } else {
                [1].into_iter().chain((2..=last).rev().filter(|&day| pays(power(day - 1)))).collect()
            };
            Habit { days: days.into_iter().map(|day| (day, 1)).collect(), diverts: pays(1.0) }
        };
        Self(setting.classes.iter().map(habit).collect())
    }

    /// The study's baseline. Tomorrow's slots are open to all, since they would otherwise be lost.
    pub(super) fn booking_limits(setting: &Setting) -> Self {
        let habit = |class: &Class| {
            let days =
                (1..=setting.parameters.horizon).map(|day| (day, if day == 1 { 1 } else { class.limit }));
            Habit { days: days.collect(), diverts: true }
        };
        Self(setting.classes.iter().map(habit).collect())
    }
}

impl Policy<Diary<'_>> for ByRule {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let mut free = free_slots(evening);
        let mut diversions = evening.department.setting.facility.diversions;
        let mut decisions = Vec::new();
        for (position, request) in evening.queue_by_class() {
            let habit = &self.0[request.class];
            if let Some(&(day, _)) = habit.days.iter().find(|&&(day, needed)| free[day - 1] >= needed) {
                free[day - 1] -= 1;
                decisions.push((position, pooled_start(evening, day)));
            } else if habit.diverts && diversions > 0 {
                diversions -= 1;
                decisions.push((position, Booking::Diverted));
            }
        }
        Ok(decisions)
    }
}

/// From day 1 to the horizon.
fn free_slots(evening: &Evening) -> Vec<u32> {
    let diary = evening.department;
    (1..=diary.setting.parameters.horizon).map(|day| diary.free(evening.today + day, 0)).collect()
}

/// Minimises tonight's cost plus tomorrow's value, by the study's affine value function.
pub(super) struct ByValue {
    /// By class: a plan for each day, one to divert and one to hold. Resources are numbered the same way.
    menus: Vec<Vec<Plan<'static>>>,
    effort: Effort,
}

impl ByValue {
    pub(super) fn new(setting: &Setting, effort: Effort) -> Self {
        let Parameters { horizon, discount, .. } = setting.parameters;
        let (first, last) = (&setting.classes[0], &setting.classes[setting.classes.len() - 1]);
        let worth = if last.diversion_cost < first.diversion_cost {
            discount.powi(first.target as i32 - last.target as i32) * last.diversion_cost
        } else {
            first.diversion_cost
        };
        // The value of a slot that is booked on a day.
        let value = |day: usize| match day {
            _ if day == 0 || day >= horizon => 0.0,
            _ => worth * discount.powi(day.saturating_sub(first.target) as i32),
        };
        let menu = |class: &Class| {
            // The study discounts lateness from the target on, not from tonight.
            let lateness = discounted_penalties(class, horizon, discount);
            let booking =
                |day: usize| lateness[day] / discount.powi(class.target as i32) + discount * value(day - 1);
            // The last class's target day ties with turning it away. If booking won, nobody ever would be.
            let costs = (1..=horizon).map(|day| cents(booking(day)) + 1).chain([cents(class.diversion_cost)]);
            let plans = costs.enumerate().map(|(first, cost)| Plan { cost, first, amounts: &[1] });
            plans.chain([Plan::idle(cents(holding_cost(class) + discount * value(class.target)))]).collect()
        };
        Self { menus: setting.classes.iter().map(menu).collect(), effort }
    }
}

impl Policy<Diary<'_>> for ByValue {
    fn decide(&mut self, evening: &Evening) -> Result<Decisions, SolveError> {
        let setting = evening.department.setting;
        let limits = free_slots(evening).into_iter().chain([setting.facility.diversions]);
        let resources: Vec<Resource> = limits.map(|free| Resource { free, overtime: 0, price: 0 }).collect();
        let queue = evening.queue_for_menus()?;
        let menus: Vec<_> = queue.iter().map(|(_, request)| self.menus[request.class].clone()).collect();

        let horizon = setting.parameters.horizon;
        let decision = |((position, _), plan): ((usize, _), usize)| match plan {
            _ if plan < horizon => Some((position, pooled_start(evening, plan + 1))),
            _ => (plan == horizon).then_some((position, Booking::Diverted)),
        };
        Ok(queue
            .into_iter()
            .zip(menu::choose(&resources, &menus, self.effort)?)
            .filter_map(decision)
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::slots::tests::{PATRICK, study};

    #[test]
    fn the_small_clinic_gets_the_published_rule() {
        let ByRule(habits) = ByRule::overtime(&study(PATRICK).setting);
        let days = |class: usize| habits[class].days.iter().map(|&(day, _)| day).collect::<Vec<_>>();
        assert_eq!(days(0), [1, 2, 3, 4, 5, 6, 7]);
        assert_eq!(days(1), [1, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2]);
        assert_eq!(days(2), [1, 21, 20, 19, 18, 17]);
        assert_eq!(habits.iter().map(|habit| habit.diverts).collect::<Vec<_>>(), [true, true, false]);
    }

    #[test]
    fn the_rule_allows_just_what_the_value_function_prefers_to_holding() {
        let setting = study(PATRICK).setting;
        let ByValue { menus, .. } = ByValue::new(&setting, Effort { seed: 0, work_limit: None });
        for (habit, menu) in ByRule::overtime(&setting).0.iter().zip(menus) {
            let [days @ .., divert, hold] = &menu[..] else { panic!("{menu:?}") };
            let preferred = (1..).zip(days).filter(|(_, plan)| plan.cost < hold.cost).map(|(day, _)| day);
            let mut allowed: Vec<usize> = habit.days.iter().map(|&(day, _)| day).collect();
            allowed.sort_unstable();
            assert_eq!(preferred.collect::<Vec<_>>(), allowed);
            assert_eq!(habit.diverts, divert.cost < hold.cost);
        }
    }
}
