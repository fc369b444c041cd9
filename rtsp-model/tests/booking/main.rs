//! Booking, tested through the public API.

mod checker;
mod conflicts;
mod enumeration;
mod files;
mod generator;
mod limits;
mod search;

use std::num::NonZeroUsize;

use fractio_rtsp::Search;
use fractio_rtsp::booking::{Appointment, Department, Matching, Schedule};

/// A schedule from each course's start day and the `(linac, window)` of each of its fractions.
fn schedule(plans: &[(usize, &[(usize, usize)])]) -> Schedule {
    let appointments = plans.iter().enumerate().flat_map(|(course, &(start, slots))| {
        let place = move |(n, &(linac, window))| Appointment::new(course, n + 1, start + n, linac, window);
        slots.iter().enumerate().map(place)
    });
    appointments.collect()
}

/// Matches linacs that are each given as `(beam, site)`.
fn match_linacs(department: &mut Department, linacs: &[(u8, u8)]) {
    let between = |a: &(u8, u8), b: &(u8, u8)| match (a.0 == b.0, a.1 == b.1) {
        (false, _) => Matching::Unmatched,
        (true, false) => Matching::Partial,
        (true, true) => Matching::Full,
    };
    for (linac, a) in linacs.iter().enumerate() {
        linacs.iter().enumerate().for_each(|(other, b)| department.set_matching(linac, other, between(a, b)));
    }
}

fn on_threads(threads: usize) -> Search {
    let mut search = Search::default();
    search.threads = NonZeroUsize::new(threads);
    search
}
