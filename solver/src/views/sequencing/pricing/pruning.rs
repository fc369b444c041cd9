//! Rules out the starts and plans whose reduced cost is more than the gap.
//!
//! Under any prices, a solution costs at least their bound plus what each of its tasks and plans pays above the
//! cheapest. Precedences play no part here.

use super::prices::{Prices, SCALE};
use crate::base::variable::Literal;
use crate::views::sequencing::{Plan, Sequencing};

/// What holds in every solution whose tasks, plans and peaks cost at most `limit`.
pub(super) fn facts(view: &Sequencing, prices: &Prices, limit: i64, work: &mut u64) -> Vec<Literal> {
    let mut least = |curve, uses| i128::from(prices.cheapest_of(curve, uses, work).0);
    let cheapest: Vec<i128> =
        (0..view.len()).map(|task| least(&view.tasks[task].cost, &view.uses[task])).collect();
    let total = |plan: &Plan| {
        i128::from(SCALE * plan.cost) + plan.tasks.iter().map(|&task| cheapest[task]).sum::<i128>()
    };
    let job_costs: Vec<i128> =
        view.jobs.iter().map(|job| job.plans.iter().map(total).min().unwrap_or(0)).collect();
    let lone_tasks =
        (0..view.len()).filter(|&task| view.tasks[task].job.is_none()).map(|task| cheapest[task]);
    let peaks = view.peaks.iter().map(|peak| least(&peak.cost, &peak.closes));
    let refunds = prices.tariffs.iter().map(|tariff| -i128::from(tariff.total()));
    let bound: i128 = lone_tasks.chain(job_costs.iter().copied()).chain(peaks).chain(refunds).sum();
    let gap = i128::from(SCALE) * i128::from(limit) - bound;

    let (mut facts, mut table) = (Vec::new(), Vec::new());
    for (at, task) in view.tasks.iter().enumerate() {
        // What is left of the gap after the cheapest plan with the task, or without it.
        let slack = |is_in: bool| match task.job {
            Some(job) => {
                let plans = view.jobs[job].plans.iter().filter(|plan| plan.tasks.contains(&at) == is_in);
                plans.map(|plan| gap + job_costs[job] - total(plan)).max().filter(|&slack| slack >= 0)
            }
            None => is_in.then_some(gap),
        };
        let (start, presence) = (task.interval.start, Literal::from(task.interval.presence));
        let Some(allowance) = slack(true).map(|slack| cheapest[at] + slack) else {
            facts.push(!presence);
            continue;
        };
        facts.extend((task.job.is_some() && slack(false).is_none()).then_some(presence));
        *work += prices.tabulate(&task.cost, &view.uses[at], &mut table);
        let is_affordable = |&(cost, _): &(i64, i64)| cost < i64::MAX && i128::from(cost) <= allowance;
        let first = table.iter().position(is_affordable).map(|bucket| prices.grid.times(bucket).start);
        let last = table.iter().rposition(is_affordable).map(|bucket| prices.grid.times(bucket).end - 1);
        facts.extend(first.filter(|&first| first > task.cost.first()).map(|first| start.at_least(first)));
        facts.extend(last.filter(|&last| last < task.cost.last()).map(|last| start.at_most(last)));
    }
    facts
}
