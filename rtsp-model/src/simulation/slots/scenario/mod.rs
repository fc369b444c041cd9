//! Scenario files: a department, and the rates at which its classes of requests arrive.

mod document;
mod sessions;

use std::path::Path;

use serde::Deserialize;

use self::document::Document;
use super::SlotStudy;
use crate::input::versioned;
use crate::{InputError, InputFile};

const FORMAT: i64 = 1;
const KIND: &str = "scenario";

/// A longer line is not parsed just to see whether it gives the kind.
const LONGEST_HEADING: usize = 1000;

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
        file.text().lines().filter(|line| line.len() <= LONGEST_HEADING && line.contains(KIND)).any(says_so)
    }

    /// Reads a TOML file in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        InputFile::read(path)?.parse(Self::from_toml)
    }

    /// Parses and validates the text of a scenario file.
    pub fn from_toml(text: &str) -> Result<Self, InputError> {
        const REMEDY: &str =
            "docs/simulation.md lists the keys of a scenario, and instances/studies has examples";
        let heading: Heading = versioned::settings(text, REMEDY)?;
        let (Some(format), Some(KIND)) = (heading.format, heading.kind.as_deref()) else {
            let remedy = format!("begin it with the lines `format = {FORMAT}` and `kind = \"{KIND}\"`");
            return Err(InputError::new("the file does not say its format and its kind", remedy));
        };
        versioned::expect_format(format, FORMAT)?;
        versioned::settings::<Document>(text, REMEDY)?.study().map(Self)
    }
}
