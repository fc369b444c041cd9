//! Shapes that a model may have, each with searches that are far quicker than those through the kernel.
//!
//! A view is found from the model's constraints alone, and knows nothing of the other views.

pub(crate) mod blocks;
pub(crate) mod levelling;
pub(crate) mod project;
pub(crate) mod sequencing;
