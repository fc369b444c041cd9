//! Solutions from the relaxation: fix what it is surest of, solve it again, and repeat.
//!
//! The first dive starts from nothing. Later ones keep most blocks of the best solution, which makes
//! this a neighbourhood search whose steps are few, but can move dozens of blocks at once.

use std::sync::Arc;

use rand::Rng;

use super::Relaxation;
use super::node::{Node, Precision, Workshop};
use crate::base::budget::Budget;
use crate::graph::Route;
use crate::model::Model;
use crate::strategy::{Findings, Random, Standing, Strategy};
use crate::views::blocks::{Blocks, Plan};

/// How well the relaxation is solved between two sets of decisions.
const PRECISION: Precision = Precision { error: 0.05, rounds: 8 };

/// The most that chance adds to a weight, so that no two dives go the same way.
const NOISE: f64 = 0.2;

/// What each step adds to a route's weight: long routes go first, since short ones fit in later.
const LENGTH_BONUS: f64 = 0.02;

/// The weight that other routes may have in all the blocks that are fixed at once.
const DOUBT: f64 = 2.0;

/// The share of the blocks that the second dive frees.
const FIRST_SHARE: f64 = 0.3;

/// How a dive ended.
#[derive(Clone, Copy, Debug)]
enum End {
    /// The blocks that were kept rule out a better solution.
    Hopeless,
    /// Its own decisions did.
    Failed,
    Improved,
}

struct Dive {
    node: Node,
    /// The fixed blocks.
    plan: Plan,
    has_decided: bool,
}

impl Dive {
    fn new<'a>(root: &Node, kept: impl Iterator<Item = (usize, &'a Route)>, budget: &mut Budget) -> Self {
        let plan = Plan::empty(Arc::clone(&root.master.view));
        let mut dive = Self { node: root.copy(budget), plan, has_decided: false };
        kept.for_each(|(block, route)| _ = dive.fix(block, route));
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

    fn advance(&mut self, to_beat: i64, workshop: &mut Workshop, budget: &mut Budget) -> Option<End> {
        self.node.round(workshop, budget);
        if self.node.bound.whole() >= to_beat {
            return Some(if self.has_decided { End::Failed } else { End::Hopeless });
        }

        if !self.node.has_converged(PRECISION) {
            return None;
        }
        self.has_decided = true;
        let is_stuck =
            !self.settle_timings(&mut workshop.random) && !self.settle_routes(&mut workshop.random);
        let is_complete = self.node.free_blocks().next().is_none();
        match is_complete {
            true if self.plan.objective() < to_beat => Some(End::Improved),
            true if self.plan.objective() == to_beat => Some(End::Hopeless),
            _ => (is_complete || is_stuck).then_some(End::Failed),
        }
    }

    /// Timings matter most, so they are decided first. Tells whether any was still in doubt.
    fn settle_timings(&mut self, random: &mut Random) -> bool {
        let mut doubtful = Vec::new();
        for block in self.node.free_blocks() {
            let mix = self.node.mix(block).map(|column| (column.route.timing, column.weight));
            let weight_of =
                |timing| mix.clone().filter(|other| other.0 == timing).map(|other| other.1).sum::<f64>();
            let heaviest =
                mix.clone().map(|(timing, _)| (weight_of(timing), timing)).max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((weight, timing)) = heaviest.filter(|&(weight, _)| weight < 0.97) {
                doubtful.push((weight + NOISE * random.random::<f64>(), block, timing));
            }
        }
        doubtful.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, block, timing) in doubtful.iter().take(1 + doubtful.len() / 10) {
            self.node.keep_timing(block, timing);
        }
        !doubtful.is_empty()
    }

    /// Tells whether any block could be fixed.
    fn settle_routes(&mut self, random: &mut Random) -> bool {
        let rank = |(block, route, weight): (usize, &Route, f64)| {
            let rank = weight + NOISE * random.random::<f64>() + LENGTH_BONUS * route.nodes.len() as f64;
            (rank, weight, block, route.clone())
        };
        let mut favourites: Vec<_> = self.node.favourites().into_iter().map(rank).collect();
        favourites.sort_by(|a, b| b.0.total_cmp(&a.0));
        let most = 4 + favourites.len() / 5;
        let (mut doubt, mut fixed) = (0.0, 0);
        for (_, weight, block, route) in favourites {
            if fixed > 0 && (doubt + 1.0 - weight > DOUBT || fixed > most) {
                break;
            }
            if self.fix(block, &route) {
                (doubt, fixed) = (doubt + 1.0 - weight, fixed + 1);
            }
        }
        self.node.drop_unfitting_columns();
        fixed > 0
    }
}

pub(crate) struct Diver {
    relaxation: Arc<Relaxation>,
    workshop: Workshop,
    dive: Option<Dive>,
    /// The share of the blocks that a dive frees, once the first has freed them all.
    share: Option<f64>,
}

impl Diver {
    pub(crate) fn new(relaxation: Arc<Relaxation>, random: Random) -> Self {
        Self { workshop: Workshop::new(&relaxation.view, random), relaxation, dive: None, share: None }
    }

    fn start(&mut self, root: &Node, standing: &Standing, budget: &mut Budget) -> Dive {
        let view = &self.relaxation.view;
        let Some((best, share)) = standing.best.as_ref().zip(self.share) else {
            return Dive::new(root, std::iter::empty(), budget);
        };
        let routes = view.routes(&best.values);
        let kept = by_closeness(view, &routes, &mut self.workshop.random)
            .into_iter()
            .skip(2 + (share * routes.len() as f64) as usize);
        Dive::new(root, kept.map(|block| (block, &routes[block])), budget)
    }
}

/// The blocks, those first that are closest to a random time, or to a random time and some options.
fn by_closeness(view: &Blocks, routes: &[Route], random: &mut Random) -> Vec<usize> {
    let timing = |block: usize| view.blocks[block].timing(&routes[block]);
    let centre = timing(random.random_range(0..routes.len())).start();
    let (kind, blur) = (random.random_range(0..3), random.random_range(0.0..6.0));
    let options = view.blocks.iter().map(|block| block.path.graph.options()).max().unwrap_or(0);
    let remoteness: Vec<f64> = (0..options).map(|_| random.random_range(0.0..30.0)).collect();
    let mut distance = |block: usize| {
        let (start, end) = (timing(block).start(), timing(block).end());
        let option = routes[block].nodes[0] as usize % view.blocks[block].path.graph.options();
        let distance = match kind {
            0 => (start - centre).abs() as f64,
            1 => (start - centre).max(centre - end).max(0) as f64,
            _ => remoteness[option] + (start - centre).abs() as f64 / 2.0,
        };
        distance + blur * random.random::<f64>()
    };
    let mut blocks: Vec<(f64, usize)> = (0..routes.len()).map(|block| (distance(block), block)).collect();
    blocks.sort_by(|a, b| a.0.total_cmp(&b.0));
    blocks.into_iter().map(|(_, block)| block).collect()
}

impl Strategy for Diver {
    fn run(&mut self, _: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let relaxation = Arc::clone(&self.relaxation);
        while let Some(root) = relaxation.root.get().filter(|_| !budget.is_exhausted()) {
            let mut dive = self.dive.take().unwrap_or_else(|| self.start(root, standing, budget));
            let Some(end) = dive.advance(standing.objective(), &mut self.workshop, budget) else {
                self.dive = Some(dive);
                continue;
            };
            let growth = match end {
                End::Hopeless => 1.1,
                End::Failed => 0.99,
                End::Improved => 1.0,
            };
            self.share = Some(self.share.map_or(FIRST_SHARE, |share| (share * growth).clamp(0.01, 1.0)));
            if let End::Improved = end {
                return Findings { solution: Some(dive.plan.values()), ..Findings::default() };
            }
        }
        Findings::default()
    }
}
