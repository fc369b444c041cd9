//! Refusing a problem whose values or sizes are out of range. Files have [limits of their own](crate::input::limits).

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::InputError;

/// The value, if it lies in the range.
pub(crate) fn within<T: PartialOrd + Display>(
    place: impl Display,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, InputError> {
    if range.contains(&value) {
        return Ok(value);
    }
    let remedy = format!("choose a value from {} to {}", range.start(), range.end());
    Err(InputError::new(format!("{value} is out of range"), remedy).at(place.to_string()))
}

/// How many there may be of something.
#[derive(Clone, Copy)]
pub(crate) struct Ceiling {
    pub(crate) most: usize,
    /// In the plural.
    pub(crate) of: &'static str,
    pub(crate) remedy: &'static str,
}

impl Ceiling {
    /// The error has no place yet.
    pub(crate) fn admit(self, count: usize) -> Result<(), InputError> {
        let Self { most, of, remedy } = self;
        if count <= most {
            return Ok(());
        }
        Err(InputError::new(format!("there are {count} {of}, and the limit is {most}"), remedy))
    }

    pub(crate) fn admit_at(self, place: impl Display, count: usize) -> Result<(), InputError> {
        self.admit(count).map_err(|error| error.at(place.to_string()))
    }
}
