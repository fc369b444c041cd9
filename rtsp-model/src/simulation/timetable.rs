//! When the policies book, whatever the department.

/// `recommended` books every course within this many working days of its admission.
pub(super) const LONGEST_HOLD: usize = 5;

/// A policy that may still move a course fixes it once it starts within this many working days.
pub(super) const NOTICE: usize = 3;

/// Placeholders stand for the urgent arrivals of this many weeks.
pub(super) const PLACEHOLDER_WEEKS: usize = 4;

/// Demand is estimated from the arrivals of this many working days.
pub(super) const MEMORY: usize = 120;

/// One of the policies of Pham et al. (2022). All of them book urgent courses on the day that they arrive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Timetable {
    pub(super) rhythm: Rhythm,
    /// Routine courses start no sooner than halfway to their target, which leaves the near days free.
    pub(super) delays_starts: bool,
}

/// When routine courses are booked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rhythm {
    /// One by one, in order of arrival.
    OnArrival,
    Daily,
    TwiceWeekly,
    Weekly,
}

impl Rhythm {
    /// Whether one of its days lies among `weekdays`, which count from Monday.
    pub(super) fn falls_on(self, mut weekdays: impl Iterator<Item = usize>) -> bool {
        const TUESDAY: usize = 1;
        const FRIDAY: usize = 4;
        weekdays.any(|weekday| match self {
            Self::OnArrival | Self::Daily => true,
            Self::TwiceWeekly => weekday == TUESDAY || weekday == FRIDAY,
            Self::Weekly => weekday == FRIDAY,
        })
    }
}
