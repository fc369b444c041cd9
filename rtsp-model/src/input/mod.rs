//! Reading files as people really save them, with errors that say where and what to do.

mod error;
mod file;
pub(crate) mod json;
pub(crate) mod table;
pub(crate) mod text;

pub use error::InputError;
pub(crate) use error::excerpt;
pub use file::InputFile;
