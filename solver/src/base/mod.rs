//! What every layer uses: variables and literals, limits and threads, and a few small structures.

pub(crate) mod budget;
pub(crate) mod conflict;
pub(crate) mod disjoint_sets;
pub(crate) mod jagged;
pub(crate) mod threads;
pub(crate) mod variable;
