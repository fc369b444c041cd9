//! How a course's fractions are spaced.

/// How a course's fractions are spaced. Each comes on the first treatment day that the pattern allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Pattern {
    #[default]
    Daily,
    /// With at least one calendar day of rest in between.
    EveryOtherDay,
    /// At least seven calendar days apart.
    Weekly,
    /// Two on each day, with at least six hours from the end of one to the start of the other.
    TwiceDaily,
}
