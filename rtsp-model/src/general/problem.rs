//! Recognising and reading a model file.

use fractio_solver::{Breach, ModelFile};

use super::Values;
use crate::{InputError, InputFile};

/// A valid model file.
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

    /// Parses JSON, which begins with a brace, or else TOML.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        let is_json = text.trim_start().starts_with('{');
        let file = if is_json { ModelFile::from_json(text) } else { ModelFile::from_toml(text) };
        Ok(Self { file: file.map_err(|error| InputError::new(error.cause, error.remedy).at(error.place))? })
    }

    /// The numbers of variables and of constraints.
    pub fn size(&self) -> (usize, usize) {
        self.file.size()
    }

    /// The objectives by name if `values` are a solution, or else all that is wrong.
    pub fn check(&self, values: &Values) -> Result<Values, Vec<Breach>> {
        let objectives = self.file.check(values.iter())?;
        Ok(self.file.objective_names().zip(objectives).collect())
    }
}
