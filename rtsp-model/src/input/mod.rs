//! Reading files as people really save them, with errors that say where and what to do.

mod cell;
pub(crate) mod dates;
mod error;
mod file;
mod findings;
pub(crate) mod json;
pub(crate) mod limits;
pub(crate) mod names;
mod outline;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod toml;
pub(crate) mod versioned;

pub(crate) use cell::Cell;
pub(crate) use error::excerpt;
pub use error::{InputError, InputFault};
pub use file::InputFile;
pub(crate) use findings::Findings;
