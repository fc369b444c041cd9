//! Parts from which the checks of instances and of schedules are made.

use std::ops::Range;

use super::{Placement, Result, Schedule};

/// The largest number in an instance. It keeps all sums far from overflow.
pub(crate) const LARGEST: i64 = 1_000_000;

pub(crate) fn ensure(holds: bool, fault: &str) -> Result {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

/// The value lies between `least` and [`LARGEST`].
pub(crate) fn at_least(least: i64, name: &str, value: i64) -> Result {
    if (least..=LARGEST).contains(&value) {
        return Ok(());
    }
    Err(format!("{name} is {value}; give a number from {least} to {LARGEST}"))
}

/// The value is a position in a list of `count` things.
pub(crate) fn below(count: usize, name: &str, value: usize) -> Result {
    if value < count { Ok(()) } else { Err(format!("{name} is {value}; give a number below {count}")) }
}

/// Checks each item of a list, and says which one is at fault.
pub(crate) fn each<T>(name: &str, items: &[T], mut check: impl FnMut(&T) -> Result) -> Result {
    let mut numbered = items.iter().enumerate();
    numbered.try_for_each(|(index, item)| check(item).map_err(|fault| format!("{name}[{index}]: {fault}")))
}

/// The placements of a schedule that must leave nothing out.
pub(crate) fn complete(schedule: &Schedule) -> Result<Vec<Placement>> {
    schedule.iter().map(|at| at.ok_or_else(|| "a task is left out".to_owned())).collect()
}

/// No machine has two uses at once, or one before time 0.
pub(crate) fn one_at_a_time(mut uses: Vec<(usize, Range<i64>)>) -> Result {
    uses.sort_by_key(|(machine, times)| (*machine, times.start));
    ensure(uses.iter().all(|(_, times)| times.start >= 0), "a task starts before time 0")?;
    let is_apart = uses.windows(2).all(|pair| pair[0].0 != pair[1].0 || pair[0].1.end <= pair[1].1.start);
    ensure(is_apart, "two tasks overlap on a machine")
}
