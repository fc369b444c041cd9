use super::{Overloads, Sequence, cliques};
use crate::base::budget::Budget;
use crate::constraints::{Filtering, Loaded, load, load_for_search};
use crate::kernel::{Bounds, Halt};
use crate::model::Model;

fn loaded(model: &Model, filtering: Filtering) -> Loaded {
    load_for_search(model, 0, filtering, &mut Budget::unlimited())
}

#[test]
fn only_pairs_that_can_meet_get_an_order() {
    let mut model = Model::new();
    let [a, between, b, free] = [(); 4].map(|()| model.interval(0..=50, 3));
    let (late, empty) = (model.interval(50..=60, 3), model.interval(0..=50, 0));
    model.precedence(a, between);
    model.precedence(between, b);
    model.disjunctive([a, b, free, late, empty]);
    let pairs: Vec<_> =
        loaded(&model, Filtering::Light).orders.into_iter().map(|order| order.pairs).collect();
    assert_eq!(pairs, [[[a, free]], [[b, free]]]);
}

#[test]
fn deciding_an_order_moves_the_tasks() {
    let mut model = Model::new();
    let [a, b] = [3, 4].map(|size| model.interval(0..=20, size));
    model.cumulative([(a, 2), (b, 2)], 3);
    let (Loaded { mut engine, orders, .. }, budget) =
        (loaded(&model, Filtering::Light), &mut Budget::unlimited());
    engine.propagate(budget).unwrap();
    engine.decide(!orders[0].literal);
    engine.propagate(budget).unwrap();
    assert_eq!((engine.domains().min(a.start()), engine.domains().max(b.end())), (4, 17));
}

#[test]
fn tasks_that_can_meet_on_two_machines_share_their_order() {
    let mut model = Model::new();
    let options = [(); 2].map(|()| {
        let (task, options) =
            (model.interval(0..=20, 3), [(); 2].map(|()| model.optional_interval(0..=20, 3)));
        model.alternative(task, options);
        options
    });
    (0..2).for_each(|machine| model.disjunctive(options.map(|options| options[machine])));
    let orders = loaded(&model, Filtering::Light).orders;
    assert_eq!(orders.iter().map(|order| order.pairs.len()).collect::<Vec<_>>(), [2]);
}

#[test]
fn a_clique_across_resources_shows_an_overload_that_none_has_alone() {
    let mut model = Model::new();
    let [a, b, c] = [(); 3].map(|()| model.interval(0..=14, 5));
    for pair in [[a, b], [b, c], [a, c]] {
        model.cumulative(pair.map(|task| (task, 2)), 3);
    }
    let engine = load(&model).0;
    let found =
        cliques::find(&Overloads::new(&model, engine.domains()), &Sequence::new(&model), engine.domains());
    assert_eq!(found, [[a, b, c]]);
    let result = |filtering| loaded(&model, filtering).engine.propagate(&mut Budget::unlimited());
    assert_eq!([Filtering::Light, Filtering::Usual].map(result), [Ok(()), Err(Halt::Conflict)]);
}
