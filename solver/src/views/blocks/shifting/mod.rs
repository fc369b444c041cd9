//! Blocks for which only the start matters.
//!
//! If a block is as happy in one option as in another, and puts the same load on each of a run of periods, it is
//! a task on a resource whose capacity changes over time and comes in bins. The [`Shifter`] then searches the starts
//! alone, about a hundred times faster than whole routes can be replanned.

mod loads;
mod packer;
mod search;

use std::sync::Arc;

pub(crate) use search::Shifter;

use super::{Block, Blocks, Plan};
use crate::graph::Route;

/// Tables are kept by period, so a longer horizon would take too much memory.
const MAX_PERIODS: usize = 20_000;

/// The most entries in the tables of all tasks.
const MAX_STARTS: usize = 1 << 23;

/// The most items that a bin may hold, if a period has several. The packer recurses for each.
const MAX_ITEMS: usize = 4000;

pub(crate) struct Shifts {
    view: Arc<Blocks>,
    /// By block.
    tasks: Vec<Task>,
    /// By period: the options that some item fits into, each with its room. The largest is last.
    bins: Vec<Vec<(usize, i64)>>,
}

struct Task {
    periods: usize,
    /// That of each step's demand, as a position in [`Blocks::sizes`]. A task that cannot move may have none.
    class: Option<usize>,
    /// By start: the cost and the timing, if it may start then.
    starts: Vec<Option<(i64, usize)>>,
}

impl Shifts {
    /// `None` unless the blocks are the whole model, meet in one packing alone, and differ only in their starts.
    pub(crate) fn find(view: &Arc<Blocks>) -> Option<Self> {
        let options = view.blocks.first()?.path.graph.options();
        let shift = view.blocks.iter().flat_map(|block| &block.demands).next()?.shift;
        let is_plain = |block: &Block| {
            let graph = &block.path.graph;
            graph.options() == options
                && graph.is_indifferent()
                && block.demands.iter().all(|demand| (demand.shift, demand.width) == (shift, 1))
                && block.demands_of.iter().all(|demands| demands.len() <= 1)
        };
        if !view.is_whole || !view.orders.is_empty() || !view.blocks.iter().all(is_plain) {
            return None;
        }
        let (mut tasks, mut entries) = (Vec::new(), 0);
        for block in &view.blocks {
            let task = Task::new(block)?;
            entries += task.starts.len();
            tasks.push(Some(task).filter(|_| entries <= MAX_STARTS)?);
        }
        let periods = tasks.iter().map(|task| task.starts.len() + task.periods).max()?;
        if periods > MAX_PERIODS {
            return None;
        }
        let bins_of = |period: usize| {
            let room =
                |option: usize| view.capacity.get((period * options + option).checked_add_signed(shift)?);
            let bins = (0..options).filter_map(|option| Some((option, *room(option)? as i64)));
            let mut bins: Vec<_> = bins.filter(|&(_, room)| room >= view.sizes[0]).collect();
            bins.sort_by_key(|&(_, room)| room);
            bins
        };
        let bins: Vec<_> = (0..periods).map(bins_of).collect();
        let is_deep =
            |&(_, room): &(usize, i64)| tasks.len().min((room / view.sizes[0].max(1)) as usize) > MAX_ITEMS;
        let is_too_deep = bins.iter().flat_map(|own| own.iter().rev().skip(1)).any(is_deep);
        (!is_too_deep).then(|| Self { view: Arc::clone(view), tasks, bins })
    }

    fn starts(&self, values: &[i64]) -> Vec<usize> {
        let routes = self.view.routes(values);
        self.view
            .blocks
            .iter()
            .zip(&routes)
            .map(|(block, route)| block.timing(route).start() as usize)
            .collect()
    }

    /// Each step's period and class, if it has a demand.
    fn items(&self, task: usize, start: usize) -> impl Iterator<Item = (usize, usize)> {
        self.view.blocks[task].demands.iter().map(move |demand| (start + demand.step, demand.class))
    }

    /// The model's values for these starts, if every period can be packed and nothing else objects.
    fn values(&self, starts: &[usize]) -> Option<Vec<i64>> {
        let mut counts = vec![vec![0; self.view.sizes.len()]; self.bins.len()];
        for (task, &start) in starts.iter().enumerate() {
            self.items(task, start).for_each(|(period, class)| counts[period][class] += 1);
        }
        let mut options: Vec<_> = counts
            .iter()
            .zip(&self.bins)
            .map(|(counts, bins)| packer::options(&self.view.sizes, counts, bins))
            .collect();
        let mut plan = Plan::empty(Arc::clone(&self.view));
        for (index, (block, &start)) in self.view.blocks.iter().zip(starts).enumerate() {
            // A step without a demand is one whose node is settled.
            let mut nodes: Vec<u32> = block.ranges.iter().map(|range| range.0 as u32).collect();
            for (period, class) in self.items(index, start) {
                nodes[period - start] =
                    (period * block.path.graph.options() + options[period][class].pop()?) as u32;
            }
            let route = Route { timing: self.tasks[index].starts[start]?.1, nodes };
            let is_in_period = (start..)
                .zip(&route.nodes)
                .all(|(period, &node)| node as usize / block.path.graph.options() == period);
            (is_in_period && plan.place(index, &route)).then_some(())?;
        }
        Some(plan.values())
    }
}

impl Task {
    fn new(block: &Block) -> Option<Self> {
        let graph = &block.path.graph;
        let open = || graph.timings().iter().enumerate().filter(|&(timing, _)| block.is_open[timing]);
        let last =
            open().map(|(_, timing)| timing.start() as usize).max().filter(|&last| last < MAX_PERIODS)?;
        let mut starts = vec![None; last + 1];
        for (index, timing) in open() {
            (timing.periods[0]..).take(graph.steps()).eq(timing.periods.iter().copied()).then_some(())?;
            let nodes = timing.periods.iter().map(|&period| period * graph.options() as u32).collect();
            starts[timing.start() as usize] = Some((graph.cost(&Route { timing: index, nodes })?, index));
        }
        let class = block.demands.first().map(|demand| demand.class);
        let is_even = block.demands.len() == graph.steps()
            && block.demands.iter().all(|demand| Some(demand.class) == class);
        (is_even || open().count() == 1).then_some(Self {
            periods: graph.steps(),
            class: class.filter(|_| is_even),
            starts,
        })
    }

    fn cost(&self, start: usize) -> Option<i64> {
        Some(self.starts.get(start).copied()??.0)
    }
}

#[cfg(test)]
mod tests;
