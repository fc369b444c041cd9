//! The ways in which the optional tasks can be present or absent.

use std::collections::BTreeMap;

use super::Draft;
use crate::base::budget::{Budget, Stop};
use crate::base::disjoint_sets::DisjointSets;
use crate::base::variable::{IntVar, Interval};
use crate::constraints;
use crate::kernel::{Bounds, Engine, Halt};
use crate::model::{Constraint, LinearExpr, Model, Values};
use crate::views::sequencing::{Job, Plan};

/// Placing a job tries each of its plans, so they must be few.
const MAX_PLANS: usize = 512;

/// The most work that goes into listing the plans of one job.
const LISTING: u64 = 1_000_000;

/// Switches that depend on each other.
#[derive(Default)]
struct Knot {
    switches: Vec<usize>,
    constraints: Vec<Constraint>,
    /// Those whose presence is one of the switches.
    intervals: Vec<usize>,
}

impl Draft<'_> {
    /// `logic` is the constraints on switches alone. An upper limit on their weighted sum is a quota that
    /// jobs share; any other ties them into one job. Returns the jobs and the quotas.
    pub(super) fn find_jobs(
        &mut self,
        logic: &[usize],
        absence_costs: &[i64],
    ) -> Option<(Vec<Job>, Vec<i64>)> {
        let rules: Vec<Constraint> =
            logic.iter().flat_map(|&at| on_presences(&self.model.constraints[at])).collect();
        let mut sets = DisjointSets::new(self.sources.len());
        rules.iter().filter(|rule| as_limit(rule).is_none()).for_each(|rule| sets.join_all(rule.variables()));

        let mut knots: BTreeMap<usize, Knot> = BTreeMap::new();
        for switch in (0..self.is_switch.len()).filter(|&variable| self.is_switch[variable]) {
            knots.entry(sets.find(switch)).or_default().switches.push(switch);
        }
        for (at, interval) in self.intervals.iter().enumerate() {
            let knot = knots.get_mut(&sets.find(interval.presence.0.variable()));
            knot.into_iter().for_each(|knot| knot.intervals.push(at));
        }
        let (mut quotas, mut usage) = (Vec::new(), vec![Vec::new(); self.sources.len()]);
        for rule in rules {
            let mut owners: Vec<usize> =
                rule.variables().into_iter().map(|switch| sets.find(switch)).collect();
            owners.dedup();
            if let [owner] = owners[..] {
                knots.get_mut(&owner)?.constraints.push(rule);
            } else if let Some(excess) = as_limit(&rule).filter(|excess| self.model.range_of(excess).1 > 0) {
                excess.terms.iter().for_each(|&(amount, x)| usage[x.variable()].push((quotas.len(), amount)));
                quotas.push(-excess.constant);
            }
        }

        let mut values = vec![0; self.sources.len()];
        let mut jobs = Vec::new();
        for Knot { switches, constraints, intervals } in knots.into_values() {
            let plan = |own: Vec<i64>| {
                switches.iter().zip(&own).for_each(|(&switch, &value)| values[switch] = value);
                let is_present = |&at: &usize| Values(&values).holds(self.intervals[at].presence.into());
                let (mut tasks, absent): (Vec<usize>, Vec<usize>) =
                    intervals.iter().copied().partition(is_present);
                tasks.retain(|&interval| interval < self.tasks.len());
                let raised = || switches.iter().filter(|&&switch| values[switch] == 1);
                Plan {
                    cost: raised()
                        .map(|&x| self.weights[x])
                        .chain(absent.iter().map(|&at| absence_costs[at]))
                        .sum(),
                    load: tasks.iter().map(|&task| self.tasks[task].size).sum(),
                    usage: total_by_quota(raised().flat_map(|&switch| &usage[switch]).copied()),
                    values: own,
                    tasks,
                }
            };
            let plans: Vec<Plan> = assignments(&switches, &constraints)?.into_iter().map(plan).collect();
            let own_costs =
                |plan: &Plan| plan.tasks.iter().map(|&task| self.tasks[task].cost.least()).sum::<i64>();
            let least = plans.iter().map(|plan| plan.cost + own_costs(plan)).min()?;
            let tasks: Vec<usize> =
                intervals.into_iter().filter(|&interval| interval < self.tasks.len()).collect();
            (!tasks.is_empty()).then_some(())?;
            tasks.iter().for_each(|&task| self.tasks[task].job = Some(jobs.len()));
            jobs.push(Job { tasks, switches, plans, least });
        }
        Some((jobs, quotas))
    }
}

/// Of an alternative, what it says about presences. Any other constraint as it is.
fn on_presences(constraint: &Constraint) -> Vec<Constraint> {
    let Constraint::Alternative { task, options } = constraint else { return vec![constraint.clone()] };
    let excess = options.iter().map(|option: &Interval| option.presence).sum::<LinearExpr>() - task.presence;
    [excess.clone(), -excess].map(|excess| Constraint::linear(excess, Vec::new())).into()
}

/// The excess of an inequality in which every switch only takes up room.
fn as_limit(constraint: &Constraint) -> Option<&LinearExpr> {
    let Constraint::Linear { excess, conditions } = constraint else { return None };
    (conditions.is_empty() && excess.terms.iter().all(|&(amount, _)| amount > 0)).then_some(excess)
}

fn total_by_quota(amounts: impl Iterator<Item = (usize, i64)>) -> Vec<(usize, i64)> {
    let mut totals = BTreeMap::new();
    amounts.for_each(|(quota, amount)| *totals.entry(quota).or_default() += amount);
    totals.into_iter().collect()
}

/// All values of the `switches`, which ascend, that satisfy the constraints; or `None` if they are too many.
fn assignments(switches: &[usize], constraints: &[Constraint]) -> Option<Vec<Vec<i64>>> {
    let mut model = Model::new();
    let bits: Vec<IntVar> = switches.iter().map(|_| model.bool().into()).collect();
    let mut bit = |switch: usize| bits[switches.partition_point(|&other| other < switch)];
    model.constraints = constraints.iter().map(|constraint| constraint.substitute(&mut bit)).collect();
    let (mut engine, _) = constraints::load(&model);
    let mut found = Vec::new();
    explore(&mut engine, &bits, &mut found, &mut Budget::new(LISTING, Stop::default())).map(|()| found)
}

fn explore(
    engine: &mut Engine,
    bits: &[IntVar],
    found: &mut Vec<Vec<i64>>,
    budget: &mut Budget,
) -> Option<()> {
    budget.spend(bits.len() as u64);
    match engine.propagate(budget) {
        Err(Halt::Conflict) => return Some(()),
        Ok(()) if !budget.is_exhausted() => {}
        _ => return None,
    }
    let (domains, level) = (engine.domains(), engine.domains().level());
    let Some(bit) = bits.iter().find(|&&bit| !domains.is_settled(bit)) else {
        found.push(bits.iter().map(|&bit| domains.min(bit)).collect());
        return (found.len() <= MAX_PLANS).then_some(());
    };
    [bit.at_least(1), bit.at_most(0)].into_iter().try_for_each(|decision| {
        engine.decide(decision);
        let result = explore(engine, bits, found, budget);
        engine.backtrack(level);
        result
    })
}
