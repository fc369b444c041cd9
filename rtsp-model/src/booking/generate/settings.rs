//! What the generator is asked to make.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

use serde::Deserialize;

use crate::InputError;
use crate::input::text;

const FORMAT: i64 = 1;

/// Iridium Netwerk's busier setting, which fills the linacs to about three quarters.
const USUAL_ARRIVALS_PER_LINAC: f64 = 1.8;

/// Twice what the linacs can treat. Beyond that, only the backlog grows.
const MAX_ARRIVALS_PER_LINAC: f64 = 5.0;

/// The settings of [`generate`](super::generate). The defaults give a department like Iridium Netwerk.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GeneratorSettings {
    format: Option<i64>,
    /// Equal settings with an equal seed give an equal problem, on every platform.
    pub seed: u64,
    /// The number of linacs, from 1 to 200.
    pub linacs: usize,
    /// The number of windows into which each eight-hour day is cut, from 1 to 8.
    pub windows: usize,
    /// The mean number of new courses a day. If absent, 1.8 per linac.
    pub arrivals: Option<f64>,
    /// For how many days ahead the batch holds placeholders for urgent courses, up to 60.
    pub placeholder_days: usize,
    /// If present, the batch keeps only so many courses: those that are ready first.
    pub max_courses: Option<usize>,
    /// The days by which the horizon outlasts a first-come, first-served schedule, up to 250.
    pub spare_days: usize,
}

impl Default for GeneratorSettings {
    fn default() -> Self {
        Self {
            format: None,
            seed: 0,
            linacs: 10,
            windows: 4,
            arrivals: None,
            placeholder_days: 20,
            max_courses: None,
            spare_days: 30,
        }
    }
}

impl GeneratorSettings {
    /// Reads a TOML file in any common encoding. See [`from_toml`](Self::from_toml).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        text::parse_file(path.as_ref(), Self::from_toml)
    }

    /// Parses TOML that holds `format = 1` and any of the fields.
    pub fn from_toml(text: &str) -> Result<Self, InputError> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<i64>,
        }

        // The version comes first: a newer file's keys would otherwise be reported as mistakes.
        let malformed = |error| malformed(&error, text);
        match toml::from_str::<Version>(text).map_err(malformed)?.format {
            Some(FORMAT) => {}
            Some(other) => {
                let remedy = format!("this version of Fractio reads format {FORMAT}");
                return Err(InputError::new(format!("format {other} is unknown"), remedy).at("format"));
            }
            None => {
                let remedy = format!("add the line `format = {FORMAT}` at the top");
                return Err(InputError::new("the file does not say which format it has", remedy));
            }
        }
        let settings: Self = toml::from_str(text).map_err(malformed)?;
        settings.validate()?;
        Ok(Self { format: None, ..settings })
    }

    pub(super) fn arrivals_per_day(&self) -> f64 {
        self.arrivals.unwrap_or(USUAL_ARRIVALS_PER_LINAC * self.linacs as f64)
    }

    pub(super) fn validate(&self) -> Result<(), InputError> {
        within("linacs", self.linacs, 1..=200)?;
        within("windows", self.windows, 1..=8)?;
        within("arrivals", self.arrivals_per_day(), 0.1..=MAX_ARRIVALS_PER_LINAC * self.linacs as f64)?;
        within("placeholder_days", self.placeholder_days, 0..=60)?;
        within("spare_days", self.spare_days, 0..=250)
    }
}

fn within<T: PartialOrd + Display>(key: &str, value: T, range: RangeInclusive<T>) -> Result<(), InputError> {
    if range.contains(&value) {
        return Ok(());
    }
    let remedy = format!("choose a value from {} to {}", range.start(), range.end());
    Err(InputError::new(format!("{value} is out of range"), remedy).at(key))
}

fn malformed(error: &toml::de::Error, text: &str) -> InputError {
    let place = error.span().map(|span| format!("line {}", text::line_at(text, span.start)));
    InputError::new(error.message(), "write each setting as in `linacs = 10`").at(place.unwrap_or_default())
}
