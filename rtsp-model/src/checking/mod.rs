//! What a checker hands out, whatever the kind of problem. The checkers themselves are with their kinds.

mod breach;
mod report;

pub use breach::Breach;
pub(crate) use breach::{Rulebook, numbered_rules};
pub use report::Report;
