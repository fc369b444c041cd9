//! The `fractio` command line.

fn main() {}
