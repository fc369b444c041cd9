//! The short way to write a course: `2, 4x1` is one session of two slots, and then four of one.

use crate::InputError;
use crate::input::excerpt;

pub(super) const MAX_SESSIONS: usize = 200;
pub(super) const MAX_SLOTS: u32 = 10_000;

pub(super) fn parse(text: &str) -> Result<Vec<u32>, InputError> {
    let run = |run: &str| {
        let (count, slots) = run.split_once(['x', 'X', '×']).unwrap_or(("1", run));
        let count = count.trim().parse().ok().filter(|count| (1..=MAX_SESSIONS).contains(count))?;
        let slots = slots.trim().parse().ok().filter(|slots| (1..=MAX_SLOTS).contains(slots))?;
        Some(vec![slots; count])
    };
    let runs: Option<Vec<Vec<u32>>> = text.split(',').take(MAX_SESSIONS + 1).map(run).collect();
    runs.map(|runs| runs.concat()).filter(|sessions| sessions.len() <= MAX_SESSIONS).ok_or_else(|| {
        let remedy =
            format!("write the slots of up to {MAX_SESSIONS} sessions, as in \"2, 4x1\" for 2, 1, 1, 1, 1");
        InputError::new(format!("`{}` is no list of sessions", excerpt(text)), remedy)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_spelled_out_and_nonsense_is_refused() {
        assert_eq!(parse("2, 3x1,2 × 4").unwrap(), [2, 1, 1, 1, 4, 4]);
        for text in ["", "0", "2,", "x1", "0x1", "1.5", "-1", "150x1, 51x2", "99999999999x1"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
