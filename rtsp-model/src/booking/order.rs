//! The queues, as pairs of courses.

use super::Problem;

/// The pairs of courses of which the first may not start after the second.
pub(super) fn precedences(problem: &Problem) -> Vec<[usize; 2]> {
    let mut pairs: Vec<_> = listed_precedences(problem).collect();
    let turns =
        problem.courses().iter().enumerate().filter_map(|(index, course)| Some((course.needs.turn?, index)));
    let mut turns: Vec<_> = turns.collect();
    turns.sort_unstable();
    let ties: Vec<_> = turns.chunk_by(|a, b| a.0 == b.0).collect();
    for pair in ties.windows(2).filter(|pair| pair[0][0].0.queue == pair[1][0].0.queue) {
        pairs.extend(pair[0].iter().flat_map(|ahead| pair[1].iter().map(|behind| [ahead.1, behind.1])));
    }
    pairs
}

/// Those that come from queues given as lists.
pub(super) fn listed_precedences(problem: &Problem) -> impl Iterator<Item = [usize; 2]> {
    let target = |course: usize| problem.courses()[course].target;
    let pairs =
        problem.queues().iter().flat_map(|queue| queue.courses.windows(2).map(|pair| [pair[0], pair[1]]));
    pairs.filter(move |&[ahead, behind]| ahead != behind && target(ahead) <= target(behind))
}
