//! Phrases that the messages of several models share.

use std::fmt::Display;

/// How many names a phrase lists before it counts the rest.
const SHOWN: usize = 12;

/// Names things as a sentence would: `course 4`, or `courses 1, 4 and 9`.
pub(crate) fn name_all(noun: &str, names: &[impl Display]) -> String {
    match names {
        [] => format!("no {noun}"),
        [only] => format!("{noun} {only}"),
        _ => format!("{noun}s {}", join(names, SHOWN)),
    }
}

/// `a, b and c`, or `a, b and 5 more` if there are well over `shown`.
pub(crate) fn join(names: &[impl Display], shown: usize) -> String {
    let list = |count: usize| names[..count].iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    match names {
        [] | [_] => list(names.len()),
        [others @ .., last] if others.len() <= shown => format!("{} and {last}", list(others.len())),
        _ => format!("{} and {} more", list(shown), names.len() - shown),
    }
}

/// `1 course`, or `12 courses`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
