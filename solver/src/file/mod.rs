//! Models as JSON or TOML text. `docs/model-file.md` describes the format.
//!
//! The text becomes a [`tree`] of plain [`value`]s, and [`read`] turns that into a [`document`]. From there
//! [`build`] states the model, and [`check`] judges values without the help of the model or the engine.

mod build;
mod check;
mod document;
mod error;
mod formula;
mod read;
mod tree;
mod value;

use self::build::Built;
pub use self::check::Breach;
use self::document::Document;
pub use self::error::FileError;
use self::value::Value;
use crate::base::conflict;
use crate::base::variable::IntVar;
use crate::model::{Model, Solution};

/// A model that was read from text, with the names that the text gives.
///
/// ```
/// use fractio_solver::{ModelFile, Solver};
///
/// let file = ModelFile::from_toml(r#"
///     format = 1
///     kind = "model"
///     variables = [
///         { name = "cut", type = "interval", window = [0, 20], size = 3 },
///         { name = "weld", type = "interval", window = [0, 20], size = 5 },
///     ]
///     constraints = [{ type = "linear", holds = "weld.start >= cut.end + 2" }]
///     objectives = [{ minimize = "weld.end" }]
/// "#)?;
/// let outcome = Solver::new(file.model()).solve()?;
/// let values = file.values(outcome.solution().unwrap());
/// assert!(values.contains(&("weld.start", 5)));
/// assert_eq!(file.check(values), Ok(vec![10]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ModelFile {
    document: Document,
    built: Built,
}

impl ModelFile {
    /// Reads a model from JSON text.
    pub fn from_json(text: &str) -> Result<Self, FileError> {
        Self::from_tree(&Value::from_json(text.trim_start_matches('\u{feff}'))?)
    }

    /// Reads a model from TOML text.
    pub fn from_toml(text: &str) -> Result<Self, FileError> {
        Self::from_tree(&Value::from_toml(text.trim_start_matches('\u{feff}'))?)
    }

    fn from_tree(tree: &Value) -> Result<Self, FileError> {
        let document = read::document(tree)?;
        Ok(Self { built: build::model(&document)?, document })
    }

    /// The model, which is valid.
    pub fn model(&self) -> &Model {
        &self.built.model
    }

    /// The model, to add hints or constraints to. [`check`](Self::check) knows only those of the file.
    pub fn model_mut(&mut self) -> &mut Model {
        &mut self.built.model
    }

    /// How many variables the file lists.
    pub fn variable_count(&self) -> usize {
        self.document.declarations.len()
    }

    /// How many constraints the file lists.
    pub fn constraint_count(&self) -> usize {
        self.document.rules.len()
    }

    /// The variable that has this name, such as `load` or `cut.start`.
    pub fn variable(&self, name: &str) -> Option<IntVar> {
        self.document.slots.find(name).map(|slot| self.built.variables[slot])
    }

    /// The names of the objectives, in their order. One that has none is called `objective N`, from 0.
    pub fn objective_names(&self) -> impl Iterator<Item = &str> {
        self.document.objectives.iter().map(|objective| objective.name.as_str())
    }

    /// The name and value of every variable, in the file's order. An absent interval has no start and end.
    ///
    /// # Panics
    ///
    /// May panic if the solution is of another model.
    pub fn values(&self, solution: &Solution) -> Vec<(&str, i64)> {
        let value = |slot: usize| solution.value(self.built.variables[slot]);
        let slots = self.document.slots.iter().enumerate();
        let meaningful = slots.filter(|(_, slot)| slot.presence.is_none_or(|presence| value(presence) == 1));
        meaningful.map(|(at, slot)| (slot.name.as_str(), value(at))).collect()
    }

    /// The value of each objective, if the named `values` are a solution, or else all that is wrong.
    ///
    /// This goes by the text of the file, and shares no logic with the model.
    pub fn check<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, i64)>,
    ) -> Result<Vec<i64>, Vec<Breach>> {
        check::check(&self.document, values)
    }

    /// For a model without a solution, the places of a few constraints that cannot all hold.
    ///
    /// `is_infeasible` is asked about models that have only some of the constraints, and no objective. It
    /// may give up on one and answer `false`, or on all and answer `None`; that only makes the result longer.
    /// The result is empty if the variables themselves have no values.
    pub fn conflict(&self, mut is_infeasible: impl FnMut(&Model) -> Option<bool>) -> Vec<&str> {
        let is_refuted = |rules: &[_]| is_infeasible(&build::part(&self.document, rules).ok()?.model);
        let rules = conflict::shrink(self.document.rules.iter().collect(), is_refuted);
        rules.into_iter().map(|rule| rule.place.as_str()).collect()
    }
}
