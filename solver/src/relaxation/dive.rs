//! Solutions from the relaxation: fix the blocks that it is surest of, solve it again, and repeat.

use rand::Rng;

use super::node::{Node, Workshop};
use crate::blocks::Plan;
use crate::budget::Budget;
use crate::graph::Route;

pub(super) enum Progress {
    Ongoing,
    Complete,
    Failed,
}

pub(super) struct Dive {
    pub(super) node: Node,
    /// The fixed blocks.
    pub(super) plan: Plan,
    pub(super) has_decided: bool,
}

impl Dive {
    /// Starts from `root`, with some blocks fixed from the outset.
    pub(super) fn new<'a>(
        root: &Node,
        fixed: impl Iterator<Item = (usize, &'a Route)>,
        budget: &mut Budget,
    ) -> Self {
        budget.spend(30 * root.size() as u64);
        let mut dive =
            Self { node: root.clone(), plan: Plan::empty(root.master.view.clone()), has_decided: false };
        fixed.for_each(|(block, route)| _ = dive.fix(block, route));
        dive.node.drop_unfitting_columns();
        dive
    }

    fn fix(&mut self, block: usize, route: &Route) -> bool {
        let fits = self.node.scopes[block].admits(route) && self.plan.place(block, route);
        if fits {
            self.node.fix(block, route);
        }
        fits
    }

    pub(super) fn advance(&mut self, to_beat: i64, workshop: &mut Workshop, budget: &mut Budget) -> Progress {
        self.node.round(workshop, budget);
        if self.node.bound.whole() >= to_beat {
            return Progress::Failed;
        }
        if !self.node.has_converged(tune!("DIVETOL", 0.05), tune!("DIVEPAT", 8.0) as u32) {
            return Progress::Ongoing;
        }
        self.has_decided = true;
        let free = self.node.free_blocks().count();
        if free == 0 {
            return if self.plan.objective() < to_beat { Progress::Complete } else { Progress::Failed };
        }
        if self.settle_timings(workshop) || self.settle_routes(free, workshop) {
            Progress::Ongoing
        } else {
            Progress::Failed
        }
    }

    /// Timings matter most, so they are decided first. Tells whether any was still in doubt.
    fn settle_timings(&mut self, workshop: &mut Workshop) -> bool {
        let mut doubtful = Vec::new();
        for block in self.node.free_blocks() {
            let weight_of = |timing| {
                self.node
                    .mix(block)
                    .filter(|column| column.route.timing == timing)
                    .map(|column| column.weight)
                    .sum::<f64>()
            };
            let timings =
                self.node.mix(block).map(|column| (weight_of(column.route.timing), column.route.timing));
            if let Some((weight, timing)) =
                timings.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(weight, _)| weight < 0.97)
            {
                doubtful.push((
                    weight + tune!("NOISE", 0.2) * workshop.random.random::<f64>(),
                    block,
                    timing,
                ));
            }
        }
        doubtful.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, block, timing) in
            doubtful.iter().take(1 + (doubtful.len() as f64 * tune!("TSHARE", 0.1)) as usize)
        {
            self.node.keep_timing(block, timing);
        }
        !doubtful.is_empty()
    }

    /// Tells whether any block could be fixed.
    fn settle_routes(&mut self, free: usize, workshop: &mut Workshop) -> bool {
        let noisy = |(block, route, weight): (usize, &Route, f64)| {
            (
                weight
                    + tune!("NOISE", 0.2) * workshop.random.random::<f64>()
                    + tune!("LONG", 0.0) * route.nodes.len() as f64,
                weight,
                block,
                route.clone(),
            )
        };
        let mut favourites: Vec<_> = self.node.favourites().into_iter().map(noisy).collect();
        favourites.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut doubt, mut fixed) = (0.0, 0);
        for (_, weight, block, route) in favourites {
            if fixed > 0
                && (doubt + 1.0 - weight > tune!("DOUBT", 1.0)
                    || fixed as f64 > 4.0 + free as f64 * tune!("RSHARE", 0.2))
            {
                break;
            }
            if self.fix(block, &route) {
                doubt += 1.0 - weight;
                fixed += 1;
            }
        }
        self.node.drop_unfitting_columns();
        fixed > 0
    }
}
