use std::sync::Arc;

use rand::{Rng, SeedableRng};

use super::Levelling;
use super::diagram::Diagram;
use crate::Solver;
use crate::base::variable::IntVar;
use crate::model::{LinearExpr, Model, Solution};
use crate::strategy::{Random, Standing, run_alone};

const DAYS: i64 = 6;

/// Days that ascend, with a hole, a rule that reaches across them, and a variable that follows from two.
fn draw_group(random: &mut Random, model: &mut Model) -> Vec<IntVar> {
    let days: Vec<IntVar> = (0..random.random_range(1..=4)).map(|_| model.int(0..=DAYS - 1)).collect();
    days.windows(2).for_each(|pair| model.lag(pair[0], pair[1], random.random_range(0..=1)..=3));
    let (hole, last) = (random.random_range(1..DAYS - 1), days[days.len() - 1]);
    model.within(days[0], [0..=hole - 1, hole + 1..=DAYS]);
    match random.random_range(0..3) {
        0 => model.require(days.iter().copied().sum::<LinearExpr>().le(random.random_range(6..12))),
        1 => model.clause([days[0].at_least(1), last.at_least(4)]),
        _ => _ = model.max([days[0] + 2, last]),
    }
    days
}

#[test]
fn the_cheapest_path_is_the_cheapest_solution() {
    for seed in 0..200 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        draw_group(&mut random, &mut model);
        let solutions: Vec<Solution> = Solver::new(&model).solutions().unwrap().map(Result::unwrap).collect();
        let diagram = Diagram::compile(&model, &mut 0).unwrap();
        for _ in 0..10 {
            let table: Vec<[f64; 12]> =
                model.domains.iter().map(|_| [(); 12].map(|()| random.random_range(0..9).into())).collect();
            let cost = |values: &[i64]| (1..values.len()).map(|x| table[x][values[x] as usize]).sum::<f64>();
            let prices: Vec<f64> =
                diagram.assignments.iter().map(|&(x, value)| table[x][value as usize]).collect();
            let mut values = vec![0; model.domains.len()];
            for (x, value) in
                diagram.cheapest(&prices, &mut Vec::new()).map(|label| diagram.assignments[label])
            {
                values[x] = value;
            }
            assert!(model.accepts(&values), "seed {seed}");
            assert!(solutions.iter().all(|other| cost(&other.values) >= cost(&values)), "seed {seed}");
        }
    }
}

#[test]
fn levelling_reaches_the_optimum() {
    let (mut feasible, mut reached) = (0, 0);
    for seed in 0..60 {
        let (mut random, mut model) = (Random::seed_from_u64(seed), Model::new());
        let groups = [(); 3].map(|()| draw_group(&mut random, &mut model));
        let overtime: Vec<IntVar> =
            (0..DAYS).map(|day| if day == 2 { 0.into() } else { model.int(0..=4) }).collect();
        let items = groups.iter().flatten().map(|&day| (day, random.random_range(1..=3)));
        model.bin_packing(items.chain([(1.into(), 2)]), overtime.iter().map(|&overtime| overtime + 2));
        let finishes: LinearExpr = groups.iter().map(|days| days[days.len() - 1]).sum();
        model.minimize(finishes + overtime.into_iter().sum::<LinearExpr>() * 3);

        let Some(optimum) =
            Solver::new(&model).threads(1).solve().unwrap().solution().map(Solution::objective)
        else {
            continue;
        };
        let (view, mut standing) = (Arc::new(Levelling::find(&model).unwrap()), Standing::new(&model));
        run_alone(&mut *view.annealer(random), &model, &mut standing, |standing| {
            standing.objective() <= optimum
        });
        assert!(standing.objective() >= optimum, "seed {seed}");
        feasible += 1;
        reached += usize::from(standing.objective() == optimum);
    }
    assert!(feasible > 40 && 10 * reached >= 9 * feasible, "{reached} of {feasible}");
}
