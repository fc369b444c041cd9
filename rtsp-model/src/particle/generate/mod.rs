//! Made-up problems like those of the papers. Each of our *substitutes* for something that they omit says so.

mod activities;
mod beam_day;
mod centre;
mod plan;
mod repair;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::department::MAX_TASKS;
use super::{Kind, Problem};
use crate::InputError;
use crate::input::limits::within;

type Random = Xoshiro256PlusPlus;

const MAX_ROOMS: usize = 100;

/// What to [`generate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recipe {
    /// A beam day that is to end early.
    #[non_exhaustive]
    Makespan {
        /// Up to 50,000.
        jobs: usize,
        /// Up to 100.
        rooms: usize,
        /// Whether one room has half of the jobs, and the beam more to do.
        is_skewed: bool,
    },
    /// A beam day on which about three jobs in ten fit.
    #[non_exhaustive]
    Prize {
        /// Up to 50,000.
        jobs: usize,
        /// Up to 100.
        rooms: usize,
        /// Whether one room has half of the jobs, and the beam more to do.
        is_skewed: bool,
    },
    /// A disrupted day.
    #[non_exhaustive]
    Repair {
        /// How many are left, up to 70.
        tasks: usize,
        /// The disruption, from 1 to 8. If absent, the seeds take turns, and seed 1 has set 1.
        set: Option<usize>,
    },
    /// Chains of five activities.
    #[non_exhaustive]
    Activities {
        /// A multiple of 5, up to 200.
        activities: usize,
        /// Whether their windows are wide.
        is_hard: bool,
    },
    /// A multi-week plan.
    #[non_exhaustive]
    Plan {
        /// Up to 1,000.
        therapies: usize,
    },
}

impl Recipe {
    /// A [`Makespan`](Self::Makespan) recipe.
    pub fn makespan(jobs: usize, rooms: usize, is_skewed: bool) -> Self {
        Self::Makespan { jobs, rooms, is_skewed }
    }

    /// A [`Prize`](Self::Prize) recipe.
    pub fn prize(jobs: usize, rooms: usize, is_skewed: bool) -> Self {
        Self::Prize { jobs, rooms, is_skewed }
    }

    /// A [`Repair`](Self::Repair) recipe.
    pub fn repair(tasks: usize, set: Option<usize>) -> Self {
        Self::Repair { tasks, set }
    }

    /// An [`Activities`](Self::Activities) recipe.
    pub fn activities(activities: usize, is_hard: bool) -> Self {
        Self::Activities { activities, is_hard }
    }

    /// A [`Plan`](Self::Plan) recipe.
    pub fn plan(therapies: usize) -> Self {
        Self::Plan { therapies }
    }
}

/// Makes a problem, without any search. An equal recipe and seed give an equal problem on every platform.
pub fn generate(recipe: Recipe, seed: u64) -> Result<Problem, InputError> {
    let random = &mut Random::seed_from_u64(seed);
    Ok(match recipe {
        Recipe::Makespan { jobs, rooms, is_skewed } | Recipe::Prize { jobs, rooms, is_skewed } => {
            let kind = if matches!(recipe, Recipe::Prize { .. }) { Kind::Prize } else { Kind::Makespan };
            let (jobs, rooms) =
                (within("jobs", jobs, 1..=MAX_TASKS)?, within("rooms", rooms, 1..=MAX_ROOMS)?);
            beam_day::draw(kind, jobs, rooms, is_skewed, random)
        }
        Recipe::Repair { tasks, set } => {
            let set = within("set", set.unwrap_or((seed.wrapping_sub(1) % 8) as usize + 1), 1..=8)?;
            repair::draw(within("tasks", tasks, 1..=70)?, set, random)
        }
        Recipe::Activities { activities, is_hard } => {
            if !within("activities", activities, 5..=200)?.is_multiple_of(activities::CHAIN) {
                let cause = format!("{activities} activities make no whole chains");
                return Err(InputError::new(cause, "choose a multiple of 5").at("activities"));
            }
            activities::draw(activities, is_hard, random)
        }
        Recipe::Plan { therapies } => plan::draw(within("therapies", therapies, 1..=1000)?, random),
    })
}
