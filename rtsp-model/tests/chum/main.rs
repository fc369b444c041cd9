//! The two-phase method, tested through the public API.

mod checker;
mod enumeration;
mod files;
mod limits;
mod search;

use std::num::NonZeroUsize;

use fractio_rtsp::Search;
use fractio_rtsp::chum::{Course, Department, Priority, Problem};

const EXAMPLE: &str = include_str!("../../../instances/mornings.csv");

fn example() -> Problem {
    Problem::from_csv(EXAMPLE).unwrap()
}

/// A course that is known by its booked appointments alone.
fn under_way(department: &Department) -> Course {
    let mut course = Course::new(department, Priority::P3, 1, 1);
    course.admitted = None;
    course
}

fn on_one_thread(work_limit: Option<u64>) -> Search {
    let mut search = Search::default();
    (search.threads, search.work_limit) = (NonZeroUsize::new(1), work_limit);
    search
}
