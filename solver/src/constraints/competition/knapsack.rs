//! The knapsack bound.
//!
//! The undecided tasks lie within some window, of which the present tasks inside it take their part. What is left
//! holds at most the best fractional filling, by reward over size. A run takes `O(n)`.

use hashbrown::HashSet;

use super::{Job, Places, Sum};
use crate::base::variable::Literal;
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

pub(super) fn post(engine: &mut Engine, sum: &Sum, places: &Places, jobs: &[Job]) {
    let (domains, mut is_taken) = (engine.domains(), HashSet::new());
    let reward = |job: &Job| {
        let presence = job.task.presence;
        // The term is then at its minimum if the task is present, and one higher if not.
        let is_bit = domains.fixed(job.interval.presence.0).is_none() && presence.variable() != 0;
        places.get(&presence.signed).copied().filter(|&place| is_bit && is_taken.insert(place))
    };
    let mut members: Vec<(Job, Option<usize>)> = jobs.iter().copied().zip(jobs.iter().map(reward)).collect();
    let weight = |place: Option<usize>| place.map_or(0, |place| i128::from(sum.terms[place].weight));
    members.sort_by(|a, b| (weight(b.1) * i128::from(a.0.size)).cmp(&(weight(a.1) * i128::from(b.0.size))));
    if let Some(sum) = sum.for_rule(members.iter().filter_map(|member| member.1), domains) {
        engine.add_propagator(Knapsack { sum, members });
    }
}

struct Knapsack {
    sum: Sum,
    /// All tasks, the most rewarding first, each with the place of the term that rewards it.
    members: Vec<(Job, Option<usize>)>,
}

impl Propagator for Knapsack {
    fn priority(&self) -> Priority {
        Priority::Energy
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.sum.watch(watches);
        self.members.iter().for_each(|(job, _)| job.task.watch(watches));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        context.spend(2 * self.members.len());
        let is_open = |job: &Job| !context.is_true(job.task.presence) && !context.is_false(job.task.presence);
        let open =
            self.members.iter().filter_map(|(job, place)| Some((job, place.filter(|_| is_open(job))?)));
        let first = open.clone().map(|(job, _)| context.min(job.task.start)).min();
        let last = open.clone().map(|(job, _)| context.max(job.task.end)).max();
        let Some((first, last)) = first.zip(last) else { return Ok(()) };
        let inside = self.members.iter().map(|(job, _)| job).filter(|Job { task, .. }| {
            context.is_true(task.presence)
                && context.min(task.start) >= first
                && context.max(task.end) <= last
        });

        let mut room = (last - first - inside.clone().map(|job| job.size).sum::<i64>()).max(0);
        let (mut least, mut loss) = (0, 0);
        self.sum.begin();
        for (job, place) in open.clone() {
            let (term, taken) = (self.sum.terms[place], room.min(job.size));
            let weight = i128::from(term.weight);
            room -= taken;
            least += weight * i128::from(context.min(term.x));
            loss += weight - weight * i128::from(taken) / i128::from(job.size);
            self.sum.is_covered.insert(place);
        }
        if loss == 0 {
            return Ok(());
        }
        self.sum.premises.extend(inside.clone().map(|job| job.task.presence));
        for Job { task, .. } in open.map(|(job, _)| job).chain(inside) {
            self.sum.premises.extend([task.start.at_least(first), task.end.at_most(last)]);
        }
        self.sum.conclude(least + loss, context)
    }

    fn explain(&mut self, _: Literal, _: u64, _: Past<'_>, _: &mut Vec<Literal>) {
        unreachable!("all premises are stored");
    }
}
