//! One plan for each request, on pooled resources that have overtime, stated for the engine.
//!
//! This is the daily integer program of Patrick et al. (2008) and Sauré et al. (2012). A plan is charged
//! up front for the overtime that it would need even alone, so only the overtime that plans cause each other
//! is left for the search to find out.

use std::collections::BTreeMap;

use fractio_solver::{BoolVar, IntVar, LinearExpr, Model};

use crate::SolveError;
use crate::simulation::effort::Effort;

const WORK: u64 = 300_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Resource {
    pub(super) free: u32,
    pub(super) overtime: u32,
    /// Of a unit of overtime. It is not negative.
    pub(super) price: i64,
}

/// Takes `amounts` of the resources from `first` on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Plan<'a> {
    pub(super) cost: i64,
    pub(super) first: usize,
    pub(super) amounts: &'a [u32],
}

/// A plan's position on its menu, and its cost with the overtime that it needs alone.
type Priced = (usize, i64);

impl<'a> Plan<'a> {
    /// A plan that takes nothing, and so is always possible.
    pub(super) fn idle(cost: i64) -> Self {
        Self { cost, first: 0, amounts: &[] }
    }

    fn uses(&self) -> impl Iterator<Item = (usize, u32)> + use<'a> {
        (self.first..).zip(self.amounts.iter().copied())
    }

    /// Its cost with overtime, if it fits.
    fn priced(&self, resources: &[Resource]) -> Option<i64> {
        self.uses().try_fold(self.cost, |cost, (position, amount)| {
            let Resource { free, overtime, price } = resources[position];
            let extra = amount.saturating_sub(free);
            (extra <= overtime).then(|| cost + price * i64::from(extra))
        })
    }
}

/// For each menu, the position of a plan, at the least total cost found. Each must have an [idle](Plan::idle) one.
pub(super) fn choose(
    resources: &[Resource],
    menus: &[Vec<Plan>],
    effort: Effort,
) -> Result<Vec<usize>, SolveError> {
    let (greedy, greedy_cost) = one_by_one(resources.to_vec(), menus);
    let mut shortlists: Vec<Vec<Priced>> =
        menus.iter().map(|menu| priced(menu, resources).collect()).collect();
    shortlists.iter_mut().for_each(|plans| plans.sort_by_key(|&(_, cost)| cost));
    // Plans never make each other cheaper, so the sum of the cheapest is a bound.
    let gap = greedy_cost - shortlists.iter().map(|plans| plans[0].1).sum::<i64>();
    if gap == 0 {
        return Ok(greedy);
    }

    let mut model = Model::new();
    let mut cost = LinearExpr::default();
    let mut demands = BTreeMap::<usize, Demand>::new();
    let mut ranks = Vec::new();
    for ((menu, plans), &hinted) in menus.iter().zip(&mut shortlists).zip(&greedy) {
        let cheapest = plans[0].1;
        plans.retain(|&(_, cost)| cost - cheapest <= gap);
        let hinted_rank = plans.iter().position(|&(plan, _)| plan == hinted).expect("it lies within the gap");
        let (rank, chosen) = one_of(&mut model, plans.len(), hinted_rank);
        cost += model.element(rank, plans.iter().map(|&(_, cost)| cost));
        for (&(plan, _), is_chosen) in plans.iter().zip(chosen) {
            for (position, amount) in menu[plan].uses() {
                demands.entry(position).or_default().add(
                    is_chosen,
                    amount,
                    resources[position],
                    plan == hinted,
                );
            }
        }
        ranks.push(rank);
    }
    for (position, demand) in demands {
        cost += demand.state(&mut model, resources[position]);
    }
    model.minimize(cost);

    let solution = effort.improve(&model, WORK)?;
    Ok(ranks.iter().zip(&shortlists).map(|(&rank, plans)| plans[solution.value(rank) as usize].0).collect())
}

fn priced(menu: &[Plan], resources: &[Resource]) -> impl Iterator<Item = Priced> {
    menu.iter().enumerate().filter_map(|(position, plan)| Some((position, plan.priced(resources)?)))
}

/// Each menu's cheapest plan beside those before it, and their total cost.
fn one_by_one(mut resources: Vec<Resource>, menus: &[Vec<Plan>]) -> (Vec<usize>, i64) {
    let (mut chosen, mut total) = (Vec::new(), 0);
    for menu in menus {
        let (plan, cost) = priced(menu, &resources).min_by_key(|&(_, cost)| cost).expect("an idle plan fits");
        for (position, amount) in menu[plan].uses() {
            let resource = &mut resources[position];
            resource.overtime -= amount.saturating_sub(resource.free);
            resource.free = resource.free.saturating_sub(amount);
        }
        chosen.push(plan);
        total += cost;
    }
    (chosen, total)
}

/// A number below `count`, and for each value whether it is that.
fn one_of(model: &mut Model, count: usize, hint: usize) -> (IntVar, Vec<BoolVar>) {
    let number = model.int(0..=count as i64 - 1);
    model.hint(number, hint as i64);
    let flag = |value: i64| {
        let is_it = model.bool();
        model.hint(is_it, i64::from(value == hint as i64));
        model.clause([(!is_it).into(), number.at_least(value)]);
        model.clause([(!is_it).into(), number.at_most(value)]);
        model.clause([is_it.into(), number.at_most(value - 1), number.at_least(value + 1)]);
        is_it
    };
    let flags: Vec<BoolVar> = (0..count as i64).map(flag).collect();
    model.group(flags.iter().map(|&flag| IntVar::from(flag)).chain([number]));
    (number, flags)
}

/// What the plans ask of one resource.
#[derive(Default)]
struct Demand {
    whole: LinearExpr,
    /// The part of each amount that has not been charged as overtime.
    uncharged: LinearExpr,
    /// The sum of all amounts, chosen or not.
    most: u32,
    /// The value of `uncharged` under the hints.
    hinted: u32,
}

impl Demand {
    fn add(&mut self, is_chosen: BoolVar, amount: u32, resource: Resource, is_hinted: bool) {
        let uncharged = amount.min(resource.free);
        self.whole += is_chosen * i64::from(amount);
        self.uncharged += is_chosen * i64::from(uncharged);
        self.most = self.most.saturating_add(amount);
        self.hinted += u32::from(is_hinted) * uncharged;
    }

    /// Keeps the resource's limit, and returns the cost of the overtime that is not charged yet.
    fn state(self, model: &mut Model, Resource { free, overtime, price }: Resource) -> LinearExpr {
        if self.most > free + overtime {
            model.require(self.whole.le(i64::from(free + overtime)));
        }
        if free == 0 || price == 0 || self.most <= free {
            return LinearExpr::default();
        }
        let shared = model.int(0..=overtime.into());
        model.hint(shared, self.hinted.saturating_sub(free).into());
        model.require(self.uncharged.le(shared + i64::from(free)));
        shared * price
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::dice::{Dice, Purpose};

    /// The cost by its definition, unless a limit is broken.
    fn cost_of(resources: &[Resource], plans: &[Plan]) -> Option<i64> {
        let mut cost = plans.iter().map(|plan| plan.cost).sum();
        for (position, resource) in resources.iter().enumerate() {
            let uses = plans.iter().flat_map(Plan::uses).filter(|&(used, _)| used == position);
            let extra = uses.map(|(_, amount)| amount).sum::<u32>().saturating_sub(resource.free);
            cost += (extra <= resource.overtime).then_some(resource.price * i64::from(extra))?;
        }
        Some(cost)
    }

    #[test]
    fn the_choice_is_as_cheap_as_any_that_brute_force_finds() {
        let mut dice = Dice::new(0, Purpose::Arrivals);
        let mut roll = |most: usize| dice.roll(0..=most);
        let mut beats_greedy = 0;
        for _ in 0..150 {
            let resource =
                |_| Resource { free: roll(4) as u32, overtime: roll(3) as u32, price: roll(9) as i64 };
            let resources: Vec<Resource> = (0..5).map(resource).collect();
            let mut menu = |amounts: &'static [u32]| {
                let plans = (0..3).map(|first| Plan { cost: roll(12) as i64, first, amounts });
                plans.chain([Plan::idle(60)]).collect()
            };
            let menus: [Vec<Plan>; 4] = [menu(&[2, 1, 1]), menu(&[3, 2]), menu(&[1]), menu(&[2, 2])];
            let cost = |choice: &[usize]| {
                cost_of(&resources, &Vec::from_iter(menus.iter().zip(choice).map(|(menu, &plan)| menu[plan])))
            };

            let best = (0..256).filter_map(|code| cost(&[0, 2, 4, 6].map(|shift| code >> shift & 3))).min();
            let chosen = choose(&resources, &menus, Effort { seed: 0, work_limit: Some(u64::MAX) }).unwrap();
            assert_eq!(cost(&chosen), best, "{resources:?} {menus:?}");
            beats_greedy += usize::from(best < Some(one_by_one(resources.clone(), &menus).1));
        }
        assert!(beats_greedy > 20, "{beats_greedy}");
    }
}
