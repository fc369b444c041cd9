//! End-to-end tests of the `fractio` binary.

mod benchmark_data;
mod check;
mod chum;
mod classic;
mod clinic;
mod export;
mod folder;
mod fuzz_seeds;
mod generate;
mod init;
mod manual;
mod methods;
mod model_file;
mod outputs;
mod particle;
mod report;
#[cfg(unix)]
mod signals;
mod simulate;
mod solve;
mod stored;
mod weekly;
