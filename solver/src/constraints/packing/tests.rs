use rand::Rng;

use crate::base::variable::IntVar;
use crate::constraints::testing::{self, Trial, draw};
use crate::model::{MAX_VALUE, Model};

#[test]
fn an_item_skips_a_bin_that_has_no_room_for_it() {
    let mut model = Model::new();
    let [large, small, next] = [(); 3].map(|()| model.int(0..=2));
    model.bin_packing([(large, 4), (small, 1), (next, 3)], [6, 6, 6]);
    let mut trial = Trial::new(&model);
    assert_eq!(trial.assume(small.at_most(0)).assume(large.at_most(0)).range(next), 1..=2);
    trial.assert_premises(next.at_least(1), &[large.at_most(0)]);
}

#[test]
fn a_limit_is_at_least_its_load_and_what_the_other_bins_cannot_take() {
    let mut model = Model::new();
    let ([a, b], limit) = ([(); 2].map(|()| model.int(0..=1)), model.int(0..=20));
    model.bin_packing([(a, 4), (b, 3)], [limit, 5.into()]);
    let mut trial = Trial::new(&model);
    assert_eq!(trial.range(limit), 2..=20);
    assert_eq!(trial.assume(a.at_most(0)).range(limit), 4..=20);
}

#[test]
fn an_item_fills_a_wide_bin_before_its_place_is_known() {
    let mut model = Model::new();
    let [first, second] = [(); 2].map(|()| model.int(0..=8));
    model.wide_bin_packing([(first, 1), (second, 1)], 3, [1; 3]);
    let mut trial = Trial::new(&model);
    assert_eq!(trial.assume(first.at_most(2)).range(second), 3..=8);
    trial.assert_premises(second.at_least(3), &[first.at_most(2)]);
}

#[test]
fn items_need_a_bin_even_if_they_take_no_room() {
    let mut model = Model::new();
    let bin = model.int(-3..=3);
    model.bin_packing([(bin, 0)], Vec::<IntVar>::new());
    assert!(!Trial::new(&model).is_consistent());
}

#[test]
fn packings_agree_with_brute_force() {
    testing::check(|rng| {
        let mut model = Model::new();
        let width = rng.random_range(1..=2);
        let pool: Vec<_> = (0..3)
            .map(|_| model.int(rng.random_range(-1..=0)..=rng.random_range(1..=1 + 2 * width)))
            .collect();
        let scale = if rng.random_ratio(1, 8) { MAX_VALUE / 8 } else { 1 };
        let items = draw::some(rng, 5, |rng| {
            let bin = pool[rng.random_range(0..3)];
            ([bin, bin, bin, -bin + 2, 1.into()][rng.random_range(0..5)], scale * rng.random_range(0..=3))
        });
        let limit = |_| match rng.random_range(0..4) {
            0 => draw::amount(rng, &mut model, 4),
            _ => IntVar::from(scale * rng.random_range(1..=5)),
        };
        let limits: Vec<_> = (0..3).map(limit).collect();
        model.wide_bin_packing(items, width as u32, limits);
        model
    });
}
