//! Formats of our own, which say their kind and their version.
//!
//! The version is checked first, since a newer file's keys would otherwise be reported as mistakes.

use serde::de::DeserializeOwned;

use super::json::Node;
use super::{InputError, limits, text};

/// What follows each `"kind":` in a JSON text, even if it has faults of syntax.
pub(crate) fn json_kinds(text: &str) -> impl Iterator<Item = &str> {
    text.split("\"kind\"").skip(1).filter_map(|rest| rest.trim_start().strip_prefix(':')).map(str::trim_start)
}

pub(crate) fn expect_json_format(root: &Node, known: i64) -> Result<(), InputError> {
    expect_format(root.field("format")?.integer()?, known)
}

pub(crate) fn expect_format(found: i64, known: i64) -> Result<(), InputError> {
    if found == known {
        return Ok(());
    }
    let remedy = format!("this version of Fractio reads format {known}");
    Err(InputError::new(format!("format {found} is unknown"), remedy).at("format"))
}

/// Parses a short TOML file. `remedy` says where to learn its keys.
pub(crate) fn settings<T: DeserializeOwned>(text: &str, remedy: &str) -> Result<T, InputError> {
    limits::SETTINGS.check(text.len())?;
    super::toml::check_size(text)?;
    ::toml::from_str(text).map_err(|error| {
        let place = error.span().map(|span| format!("line {}", text::line_at(text, span.start)));
        InputError::new(error.message(), remedy).at(place.unwrap_or_default())
    })
}
