//! Scenario files: a department, and the rates at which its classes of requests arrive.

mod document;
mod sessions;

use std::path::Path;

use serde::Deserialize;

use self::document::Document;
use super::SlotStudy;
use crate::input::text;
use crate::{InputError, InputFile};

const FORMAT: i64 = 1;
const KIND: &str = "scenario";

/// A department of equal slots with arrival rates and costs, as `docs/simulation.md` describes it.
#[derive(Clone, Debug)]
pub struct Scenario(pub(in crate::simulation) SlotStudy);

#[derive(Deserialize)]
struct Heading {
    format: Option<i64>,
    kind: Option<String>,
}

impl Scenario {
    /// Whether the file says `kind = "scenario"`, whatever faults it may have.
    pub fn is_in(file: &InputFile) -> bool {
        let says_so =
            |line| toml::from_str(line).is_ok_and(|line: Heading| line.kind.as_deref() == Some(KIND));
        file.text().lines().filter(|line| line.contains(KIND)).any(says_so)
    }

    /// Reads a TOML file in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        text::parse_file(path.as_ref(), Self::from_toml)
    }

    /// Parses and validates the text of a scenario file.
    pub fn from_toml(text: &str) -> Result<Self, InputError> {
        let malformed = |error: toml::de::Error| {
            let place = error.span().map(|span| format!("line {}", text::line_at(text, span.start)));
            let remedy =
                "docs/simulation.md lists the keys of a scenario, and instances/studies has examples";
            InputError::new(error.message(), remedy).at(place.unwrap_or_default())
        };
        // The version comes first: a newer file's keys would otherwise be reported as mistakes.
        let heading: Heading = toml::from_str(text).map_err(malformed)?;
        match (heading.format, heading.kind.as_deref()) {
            (Some(FORMAT), Some(KIND)) => {
                toml::from_str::<Document>(text).map_err(malformed)?.study().map(Self)
            }
            (Some(other), Some(KIND)) => {
                let remedy = format!("this version of Fractio reads format {FORMAT}");
                Err(InputError::new(format!("format {other} is unknown"), remedy).at("format"))
            }
            _ => {
                let remedy = format!("begin it with the lines `format = {FORMAT}` and `kind = \"{KIND}\"`");
                Err(InputError::new("the file does not say its format and its kind", remedy))
            }
        }
    }
}
