//! End-to-end tests of the `fractio` binary.

mod benchmark_data;
mod check;
mod folder;
mod generate;
mod outputs;
#[cfg(unix)]
mod signals;
mod solve;
