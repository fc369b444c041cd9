//! The limits and the means of a search.

use std::num::NonZeroUsize;
use std::time::Duration;

use fractio_solver::{Cancellation, Method};

/// How to search, and when to stop. By default a search uses every core and runs until it has a proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Whether to use the engine, an IP solver, or both.
    pub method: Method,
    /// Stop after this long, counting the time to state the model.
    pub time_limit: Option<Duration>,
    /// Stop after this much work. A core does about 100 million units a second.
    ///
    /// With one thread, the same seed and no time limit, a search without an IP solver then repeats exactly.
    pub work_limit: Option<u64>,
    /// The number of threads, if not one per core.
    pub threads: Option<NonZeroUsize>,
    /// The seed of every random choice.
    pub seed: u64,
    /// Stop soon after this is cancelled.
    pub cancellation: Cancellation,
}
