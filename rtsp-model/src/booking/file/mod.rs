//! The JSON format of the published booking benchmark.

mod read;
mod write;

use super::{Eligibility, Matching, Priority};

const ELIGIBILITY: [(i64, Eligibility); 3] =
    [(0, Eligibility::Forbidden), (1, Eligibility::Allowed), (2, Eligibility::Preferred)];
const MATCHING: [(i64, Matching); 3] =
    [(0, Matching::Unmatched), (1, Matching::Partial), (2, Matching::Full)];
const PRIORITY: [(i64, Priority); 3] = [(1, Priority::A), (2, Priority::B), (3, Priority::C)];
const MAY_START: [(i64, bool); 2] = [(0, false), (1, true)];
