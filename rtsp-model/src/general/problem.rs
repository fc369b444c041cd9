//! Recognising and reading a model file.

use std::fmt;
use std::path::Path;

use fractio_solver::ModelFile;

use super::Values;
use crate::input::{json, toml};
use crate::wording::count;
use crate::{InputError, InputFile};

/// A valid model file. It displays as a phrase, such as `a model of 9 variables and 4 constraints`.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) file: ModelFile,
}

impl Problem {
    /// Whether the file says that its `kind` is `model`, even if it has faults of syntax.
    pub fn is_in(file: &InputFile) -> bool {
        let is_padding = |c: char| c.is_whitespace() || c == '"' || c == '\'';
        file.text().split("kind").skip(1).any(|rest| {
            let value = rest.trim_start_matches(is_padding).strip_prefix([':', '=']);
            value.is_some_and(|value| {
                ["\"model\"", "'model'"].iter().any(|model| value.trim_start().starts_with(model))
            })
        })
    }

    /// Reads a file in any common encoding. See [`parse`](Self::parse).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        InputFile::read(path)?.parse(Self::parse)
    }

    /// Parses JSON, which begins with a brace, or else TOML.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        let is_json = text.trim_start().starts_with('{');
        let check_size = if is_json { json::check_size } else { toml::check_size };
        check_size(text)?;
        let file = if is_json { ModelFile::from_json(text) } else { ModelFile::from_toml(text) };
        Ok(Self { file: file.map_err(|error| InputError::new(error.cause, error.remedy).at(error.place))? })
    }

    /// The same problem, with those of the `values` that it has as hints.
    pub(super) fn hinted(&self, values: &Values) -> Self {
        let mut file = self.file.clone();
        for (name, value) in values.iter() {
            if let Some(variable) = file.variable(name) {
                file.model_mut().hint(variable, value);
            }
        }
        Self { file }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (variables, constraints) = (self.file.variable_count(), self.file.constraint_count());
        write!(f, "a model of {} and {}", count(variables, "variable"), count(constraints, "constraint"))
    }
}
