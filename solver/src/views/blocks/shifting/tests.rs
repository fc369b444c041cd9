use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::{Shifter, Shifts, packer};
use crate::base::budget::{Budget, Stop};
use crate::strategy::{Random, Standing, Strategy};
use crate::views::blocks::Blocks;
use crate::{LinearExpr, Model, Path, Solver, Status, Transitions};

/// Tasks that compete for two small bins a period. Late on there is room for all, and the hints put them there.
fn crowded(random: &mut Random, option_costs: [i64; 2]) -> Model {
    let (mut model, moves) = (Model::new(), Transitions::new(2, |_, _| Some(0)));
    let (mut items, mut costs) = (Vec::new(), LinearExpr::default());
    for _ in 0..5 {
        let (mut path, steps, weight) =
            (Path::new(&moves), random.random_range(1..=3), random.random_range(1..9));
        path.steps(steps, option_costs.map(Some));
        (0..=7).for_each(|start| path.timing(weight * (start * start) as i64, start..start + steps));
        let (path, size) = (model.path(path), random.random_range(2..=5));
        (7..).zip(path.nodes()).for_each(|(period, &node)| model.hint(node, 2 * period));
        items.extend(path.nodes().iter().map(|&node| (node, size)));
        costs += path.cost();
    }
    let limits: Vec<i64> =
        (0..20).map(|bin| if bin < 14 { random.random_range(0..=7) } else { 25 }).collect();
    model.bin_packing(items, limits);
    model.minimize(costs);
    model
}

fn shifts(model: &Model) -> Option<Shifts> {
    Shifts::find(&Arc::new(Blocks::find(model)?))
}

#[test]
fn shifting_alone_reaches_the_optimum_that_is_proved() {
    for seed in 0..20 {
        let mut random = Random::seed_from_u64(seed);
        let model = crowded(&mut random, [3, 3]);
        let hinted = Solver::new(&model).time_limit(std::time::Duration::ZERO).solve().unwrap();
        let mut standing =
            Standing { best: hinted.solution().cloned().map(Arc::new), ..Standing::new(&model) };
        let mut shifter = Shifter::new(Arc::new(shifts(&model).unwrap()), random);
        for _ in 0..10 {
            if let Some(values) =
                shifter.run(&model, &standing, &mut Budget::new(100_000, Stop::default())).solution
            {
                standing.best = Some(Arc::new(model.solution(values).expect("the solution is valid")));
            }
        }
        let proved = Solver::new(&model).threads(1).solve().unwrap();
        assert_eq!(
            (proved.status(), proved.objectives()),
            (Status::Optimal, &[standing.objective()][..]),
            "seed {seed}"
        );
    }
}

#[test]
fn blocks_that_prefer_an_option_are_not_shifted() {
    assert!(shifts(&crowded(&mut Random::seed_from_u64(0), [0, 1])).is_none());
}

#[test]
fn a_packing_without_excess_fits_its_bins() {
    let (mut random, mut packed) = (Random::seed_from_u64(0), 0);
    for _ in 0..500 {
        let (sizes, counts) = ([0, 2, 3, 7], [(); 4].map(|()| random.random_range(0..4)));
        let mut bins: Vec<(usize, i64)> = (0..3).map(|option| (option, random.random_range(0..14))).collect();
        bins.sort_by_key(|bin| bin.1);
        let options = packer::options(&sizes, &counts, &bins);
        assert!(options.iter().map(|options| options.len() as u32).eq(counts));
        let load = |bin| {
            sizes
                .iter()
                .zip(&options)
                .map(|(size, own)| size * own.iter().filter(|&&option| option == bin).count() as i64)
                .sum::<i64>()
        };
        let fits = bins.iter().all(|&(option, room)| load(option) <= room);
        assert_eq!(fits, packer::excess(&sizes, &counts, &bins) == 0);
        packed += usize::from(fits);
    }
    assert!((100..400).contains(&packed), "{packed} packings fit");
}
