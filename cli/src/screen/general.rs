//! The solution of a model file, as its author reads it.

use fractio_rtsp::general::Values;

use super::table::table;

/// A longer solution is for `--out`.
const VALUES_SHOWN: usize = 40;

/// The objectives, and the values if they are few.
pub(crate) fn figures(values: &Values, objectives: &Values) -> String {
    let listing = |heading, values: &Values| {
        table([heading, "value"], values.iter().map(|(name, value)| [name.to_owned(), value.to_string()]))
    };
    let objectives = (objectives.iter().len() > 0).then(|| listing("objective", objectives));
    let values = (values.iter().len() <= VALUES_SHOWN).then(|| listing("variable", values));
    objectives.into_iter().chain(values).collect::<Vec<_>>().join("\n")
}
