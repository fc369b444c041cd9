//! One module per command: its arguments, and a `run` that carries it out.

pub(crate) mod check;
pub(crate) mod completions;
pub(crate) mod export;
pub(crate) mod generate;
pub(crate) mod init;
pub(crate) mod report;
pub(crate) mod simulate;
pub(crate) mod solve;
