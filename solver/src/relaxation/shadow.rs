//! What the room in each bin is worth in the linear relaxation.
//!
//! The master gets a plain capacity row for every bin and nothing else, so that its prices are the duals of
//! the textbook linear program, and are not shared out among cuts.

use std::sync::Arc;

use rand::SeedableRng;

use super::node::{Node, Workshop};
use super::rows::{Knapsack, Row};
use crate::base::budget::Budget;
use crate::model::Model;
use crate::strategy::Random;
use crate::views::blocks::Blocks;

/// By bin packing and bin: the price of one unit of room.
pub(crate) fn shadow_prices(model: &Model, seed: u64, budget: &mut Budget) -> Vec<Vec<f64>> {
    let mut prices: Vec<Vec<f64>> = model.packings().map(|packing| vec![0.0; packing.limits.len()]).collect();
    let Some(view) = Blocks::find(model).filter(|view| !view.sizes.is_empty()).map(Arc::new) else {
        return prices;
    };

    let mut workshop = Workshop::new(&view, Random::seed_from_u64(seed));
    let mut node = Node::root(Arc::clone(&view));
    node.master.add_rows(capacity_rows(&view));
    while node.rounds < Node::ROOT_PRECISION.rounds && !budget.is_exhausted() {
        if node.reprice(&mut workshop, budget) < Node::ROOT_PRECISION.error {
            break;
        }
    }

    let mut by_bin = vec![0.0; view.capacity.len()];
    for (row, price, _) in node.master.priced_rows() {
        if let Row::Bins { bins, .. } = row {
            by_bin[bins[0]] = price;
        }
    }
    // The view has as many closed bins before those of the model as after them.
    let padding = (by_bin.len() - prices.iter().map(Vec::len).sum::<usize>()) / 2;
    prices.iter_mut().flatten().zip(&by_bin[padding..]).for_each(|(price, &found)| *price = found);
    prices
}

/// Each with the size of a typical item.
fn capacity_rows(view: &Blocks) -> Vec<(Row, f64)> {
    let typical = view.sizes[view.sizes.len() / 2].max(1) as f64;
    let open = view.capacity.iter().enumerate().filter(|&(_, &room)| room > 0.0);
    let row = |(bin, &room): (usize, &f64)| {
        let knapsack = Knapsack { weights: view.sizes.clone(), members: Vec::new(), limit: room as i64 };
        (Row::Bins { bins: vec![bin], knapsack }, typical)
    };
    open.map(row).collect()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::{LinearExpr, Path, Solver, Transitions};

    /// Items of size 2 that each go into one bin, at these costs.
    fn transport(costs: &[Vec<i64>], limits: &[i64]) -> Model {
        let stay = Transitions::new(1, |_, _| Some(0));
        let mut model = Model::new();
        let mut item = |costs: &Vec<i64>| {
            let mut path = Path::new(&stay);
            path.steps(1, [Some(0)]);
            costs.iter().enumerate().for_each(|(bin, &cost)| path.timing(cost, [bin]));
            model.path(path)
        };
        let items: Vec<_> = costs.iter().map(&mut item).collect();
        model.bin_packing(items.iter().map(|item| (item.nodes()[0], 2)), limits.iter().copied());
        model.minimize(items.iter().map(|item| item.cost()).sum::<LinearExpr>());
        model
    }

    /// The relaxation of a transport problem is exact, so its duals must prove the optimum.
    #[test]
    fn the_prices_of_a_transport_problem_prove_its_optimum() {
        let mut random = Random::seed_from_u64(1);
        for _ in 0..30 {
            let limits: Vec<i64> = (0..5).map(|_| 2 * random.random_range(2..=4)).collect();
            let costs: Vec<Vec<i64>> =
                (0..10).map(|_| (0..5).map(|bin| random.random_range(0..=20 + 20 * bin)).collect()).collect();
            let model = transport(&costs, &limits);
            let optimum = Solver::new(&model).threads(1).solve().unwrap().objectives()[0] as f64;

            let prices = &Solver::new(&model).shadow_prices().unwrap()[0];
            let cheapest = |costs: &Vec<i64>| {
                costs
                    .iter()
                    .zip(prices)
                    .map(|(&cost, price)| cost as f64 + 2.0 * price)
                    .fold(f64::MAX, f64::min)
            };
            let credit: f64 = limits.iter().zip(prices).map(|(&limit, price)| limit as f64 * price).sum();
            let bound = costs.iter().map(cheapest).sum::<f64>() - credit;
            assert!(optimum - 1.0 < bound && bound < optimum + 1e-6, "{bound} for {optimum}: {costs:?}");
        }
    }

    #[test]
    fn without_paths_room_is_free() {
        let mut model = Model::new();
        let bin = model.int(0..=1);
        model.bin_packing([(bin, 1)], [1, 1]);
        assert_eq!(Solver::new(&model).shadow_prices().unwrap(), [[0.0, 0.0]]);
    }
}
