//! The multi-week plan, stated for the engine in three models that [`stages`] takes in turn.

mod day_rules;
mod days;
mod reach;
mod stages;
mod times;

pub(super) use self::day_rules::trivial_bound;
pub(super) use self::stages::{is_infeasible, solve};
