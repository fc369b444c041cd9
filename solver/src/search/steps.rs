//! Single steps of the neighbourhood searches, for the benchmarks to time. No part of the stable API.

use std::sync::Arc;

use rand::SeedableRng;

use super::lns::NeighbourhoodSearch;
use crate::base::budget::{Budget, Stop};
use crate::model::{Model, Solution};
use crate::strategy::Random;
use crate::views::blocks::{Blocks, PriceBoard, Replanner};

/// Each call takes one step of replanning. The model must be all blocks.
pub fn replanning(model: &Model, start: &Solution) -> impl FnMut() + use<> {
    let view = Arc::new(Blocks::find(model).filter(|view| view.is_whole).expect("the model is all blocks"));
    let mut search = Replanner::new(Arc::clone(&view), PriceBoard::default(), Random::seed_from_u64(0));
    search.adopt(view.routes(&start.values));
    move || _ = search.step(None)
}

/// Each call takes one step of the neighbourhood search that serves any model.
pub fn through_the_kernel<'a>(model: &'a Model, start: &Solution) -> impl FnMut() + use<'a> {
    let mut search = NeighbourhoodSearch::new(model, Random::seed_from_u64(0));
    let (mut current, _) = search.adopt(model, start);
    move || _ = search.step(model, &mut current, &mut Budget::new(u64::MAX, Stop::default()))
}
