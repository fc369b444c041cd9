//! The test ladder that every constraint goes through.
//!
//! [`check`] takes a generator of small models and holds the engine against brute force, [`draw`]
//! has the awkward ingredients for such generators, and [`Trial`] runs hand-drawn cases.

pub(crate) mod draw;
mod ladder;
mod oracle;
mod trial;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use ladder::Tally;
use rand::{Rng, SeedableRng};
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Random;
pub(crate) use trial::Trial;

use crate::model::Model;

/// How many models [`check`] draws, unless the environment variable `FRACTIO_TEST_MODELS` says.
const MODELS: u64 = 300;

/// Runs the whole ladder on seeded models, and on sub-models that have constants for some variables.
///
/// Brute force visits every assignment that no constraint rules out early, so keep those to a few
/// thousand in the typical model.
pub(crate) fn check(generate: impl Fn(&mut Random) -> Model) {
    let models = std::env::var("FRACTIO_TEST_MODELS").map_or(MODELS, |text| text.parse().expect("a count"));
    let mut tally = Tally::default();
    for seed in 0..models {
        let rng = &mut Random::seed_from_u64(seed);
        let mut model = generate(rng);
        model.validate().unwrap_or_else(|error| panic!("seed {seed} made a bad model: {error}"));
        if rng.random_ratio(1, 4) {
            model = draw::sub_model(rng, &model);
        }
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| ladder::climb(&model, rng, &mut tally))) {
            eprintln!("The model of seed {seed}:");
            model.domains.iter().enumerate().skip(1).for_each(|(x, domain)| eprintln!("  x{x}: {domain:?}"));
            model.constraints.iter().for_each(|constraint| eprintln!("  {constraint:?}"));
            resume_unwind(panic);
        }
    }
    println!("{tally:?}");
    assert!(5 * tally.feasible >= models && tally.inferences >= models, "the models test too little");
}
