//! Phrases that the messages of several models share.

/// How many numbers a phrase lists before it counts the rest.
const SHOWN: usize = 12;

/// Names things as a sentence would: `course 4`, or `courses 1, 4 and 9`.
pub(crate) fn name_all(noun: &str, numbers: &[usize]) -> String {
    let list = |numbers: &[usize]| numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    match numbers {
        [] => format!("no {noun}"),
        [only] => format!("{noun} {only}"),
        [others @ .., last] if others.len() <= SHOWN => format!("{noun}s {} and {last}", list(others)),
        _ => format!("{noun}s {} and {} more", list(&numbers[..SHOWN]), numbers.len() - SHOWN),
    }
}
