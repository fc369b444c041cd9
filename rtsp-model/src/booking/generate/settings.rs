//! What the generator is asked to make.

use std::path::Path;

use serde::Deserialize;

use crate::input::limits::within;
use crate::input::versioned;
use crate::{InputError, InputFile};

const FORMAT: i64 = 1;

/// Iridium Netwerk's busier setting, which fills the linacs to about three quarters.
const USUAL_ARRIVALS_PER_LINAC: f64 = 1.8;

/// Twice what the linacs can treat. Beyond that, only the backlog grows.
const MAX_ARRIVALS_PER_LINAC: f64 = 5.0;

/// Above what the largest department usually gets. A batch of more would be too large to book.
const MAX_ARRIVALS: f64 = 400.0;

/// The settings of [`generate`](super::generate). The defaults give a department like Iridium Netwerk.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GeneratorSettings {
    /// Equal settings with an equal seed give an equal problem, on every platform.
    pub seed: u64,
    /// The number of linacs, from 1 to 200.
    pub linacs: usize,
    /// The number of windows into which each eight-hour day is cut, from 1 to 8.
    pub windows: usize,
    /// The mean number of new courses a day, up to 5 per linac and 400 in all. If absent, 1.8 per linac.
    pub arrivals: Option<f64>,
    /// For how many days ahead the batch holds placeholders for urgent courses, up to 60.
    pub placeholder_days: usize,
    /// If present, the batch keeps only so many courses: those that are ready first.
    pub max_courses: Option<usize>,
    /// The days by which the horizon outlasts a first-come, first-served schedule, up to 250.
    pub spare_days: usize,
}

/// The keys of a file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: i64,
    seed: Option<u64>,
    linacs: Option<usize>,
    windows: Option<usize>,
    arrivals: Option<f64>,
    placeholder_days: Option<usize>,
    max_courses: Option<usize>,
    spare_days: Option<usize>,
}

impl Default for GeneratorSettings {
    fn default() -> Self {
        Self {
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
        InputFile::read(path)?.parse(Self::from_toml)
    }

    /// Parses TOML that holds `format = 1` and any of the fields.
    pub fn from_toml(text: &str) -> Result<Self, InputError> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<i64>,
        }

        const REMEDY: &str = "write each setting as in `linacs = 10`";
        let Some(format) = versioned::settings::<Version>(text, REMEDY)?.format else {
            let remedy = format!("add the line `format = {FORMAT}` at the top");
            return Err(InputError::new("the file does not say which format it has", remedy));
        };
        versioned::expect_format(format, FORMAT)?;

        let (file, usual) = (versioned::settings::<Document>(text, REMEDY)?, Self::default());
        let settings = Self {
            seed: file.seed.unwrap_or(usual.seed),
            linacs: file.linacs.unwrap_or(usual.linacs),
            windows: file.windows.unwrap_or(usual.windows),
            arrivals: file.arrivals,
            placeholder_days: file.placeholder_days.unwrap_or(usual.placeholder_days),
            max_courses: file.max_courses,
            spare_days: file.spare_days.unwrap_or(usual.spare_days),
        };
        settings.validate().map(|()| settings)
    }

    pub(super) fn arrivals_per_day(&self) -> f64 {
        self.arrivals.unwrap_or(USUAL_ARRIVALS_PER_LINAC * self.linacs as f64)
    }

    pub(super) fn validate(&self) -> Result<(), InputError> {
        within("linacs", self.linacs, 1..=200)?;
        within("windows", self.windows, 1..=8)?;
        let most_arrivals = MAX_ARRIVALS.min(MAX_ARRIVALS_PER_LINAC * self.linacs as f64);
        within("arrivals", self.arrivals_per_day(), 0.1..=most_arrivals)?;
        within("placeholder_days", self.placeholder_days, 0..=60)?;
        within("spare_days", self.spare_days, 0..=250).map(drop)
    }
}
