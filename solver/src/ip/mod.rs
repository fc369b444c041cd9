//! The bridge to integer programming, in both directions.
//!
//! A [`Formulation`] states a [`Model`](crate::Model) as a [`Program`]. An [`IpSolver`] solves that
//! in this process, for the [`Method`](crate::Method)s that need one. Any other solver can be given
//! an MPS file, and its answer comes back as [`Hints`]:
//!
//! ```
//! use fractio_solver::Model;
//! use fractio_solver::ip::{Formulation, Hints};
//!
//! let mut model = Model::new();
//! let x = model.int(0..=9);
//! model.require((2 * x).ge(7));
//! model.minimize(x);
//!
//! let mut mps = Vec::new();
//! Formulation::new(&model, None)?.write_mps(&mut mps)?;
//!
//! let answer = "objective value: 4\nf1_one 1\nf1_value_x1 4\n";
//! let hints = Hints::read(&model, answer)?;
//! assert_eq!(hints.value(x), Some(4));
//! hints.give_to(&mut model);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod embedded;
mod export;
mod formulation;
#[cfg(feature = "highs")]
mod highs;
mod hints;
mod hook;
mod label;
mod program;
mod solution_file;
mod supervise;
#[cfg(test)]
pub(crate) mod tests;

use std::sync::Arc;

#[cfg(feature = "highs")]
pub use self::highs::Highs;
pub use embedded::Embedded;
pub use export::StartFormat;
pub use formulation::Formulation;
pub(crate) use formulation::{Halt, Limits};
pub use hints::Hints;
pub use hook::{Failure, IpSolver, Run, Verdict};
pub use program::{Program, Relation, Row, Variable};
pub use solution_file::SolutionFileError;
pub(crate) use supervise::{Finding, Supervisor};

pub use crate::error::IpError;

/// The strongest solver in this build.
pub(crate) fn default_solver() -> Arc<dyn IpSolver> {
    #[cfg(feature = "highs")]
    return Arc::new(Highs);
    #[cfg(not(feature = "highs"))]
    Arc::new(Embedded)
}
