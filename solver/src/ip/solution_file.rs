//! Reading the solution files of other solvers.
//!
//! CPLEX writes XML. The others write a name and a value on each line, amid headings of their own,
//! which are skipped because they hold none of our names.

use hashbrown::HashSet;

use super::label::{Label, UnknownName};
use crate::model::{Model, PathConstraint};

/// How far from an integer a value may be. Solvers allow 10^-5 at most by default.
const INTEGER_TOLERANCE: f64 = 1e-3;

/// The most tags and attributes in XML, and the most in one tag. Its parser keeps all, and compares those of a tag.
const MAX_MARKUP: (usize, usize) = (8_000_000, 100);

/// No solver writes more words on a line that we read.
const MAX_WORDS: usize = 10;

/// Why a solution file cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}; {remedy}")]
#[non_exhaustive]
pub struct SolutionFileError {
    /// Counting from 1.
    pub line: usize,
    /// What is wrong there.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

/// A variable's name and value, as they stand in the file.
struct Entry<'a> {
    /// Where it is in the text, in bytes.
    offset: usize,
    name: &'a str,
    value: &'a str,
}

pub(super) fn read(model: &Model, text: &str) -> Result<Vec<(Label, i64)>, SolutionFileError> {
    let text = text.trim_start_matches('\u{feff}');
    let reader = Reader { model, paths: model.paths().collect(), text };
    if !text.trim_start().starts_with('<') {
        return reader.interpret(listed_entries(text));
    }
    let markup = || text.split('<').map(|tag| 1 + tag.matches('=').count());
    if markup().any(|count| count > MAX_MARKUP.1) || markup().sum::<usize>() > MAX_MARKUP.0 {
        return Err(reader.error(
            0,
            "the XML has too many tags or attributes".to_owned(),
            "keep one solution in the file",
        ));
    }
    let document = roxmltree::Document::parse(text).map_err(|error| SolutionFileError {
        line: error.pos().row as usize,
        cause: format!("the XML is broken: {error}"),
        remedy: "have the solver write the file again".to_owned(),
    })?;
    reader.interpret(xml_entries(&document))
}

/// The variables of the first solution; a pool lists the best one first.
fn xml_entries<'a>(document: &'a roxmltree::Document<'_>) -> impl Iterator<Item = Entry<'a>> {
    let list = document.descendants().find(|node| node.has_tag_name("variables"));
    list.into_iter().flat_map(|list| list.children()).filter_map(|node| {
        let (name, value) = (node.attribute("name")?, node.attribute("value").unwrap_or_default());
        Some(Entry { offset: node.range().start, name, value })
    })
}

fn listed_entries(text: &str) -> impl Iterator<Item = Entry<'_>> {
    let lines = text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len(), line))
    });
    // After its primal values, HiGHS lists the same names again, with dual values and a basis.
    let primal = lines.take_while(|(_, line)| !line.starts_with("# Dual solution"));
    primal.filter_map(
        |(offset, line)| match line.split_whitespace().take(MAX_WORDS).collect::<Vec<_>>()[..] {
            [name, ref rest @ ..] if Label::is_name(name) => {
                Some(Entry { offset, name, value: rest.first().copied().unwrap_or_default() })
            }
            // A line of HiGHS's table for people to read. The status before the bounds and the dual may be blank.
            [_index, ref cells @ .., "Integer" | "Continuous", name] => {
                let value = cells.iter().copied().filter(|cell| cell.parse::<f64>().is_ok()).nth(2)?;
                Some(Entry { offset, name, value })
            }
            _ => None,
        },
    )
}

struct Reader<'a> {
    model: &'a Model,
    paths: Vec<&'a PathConstraint>,
    text: &'a str,
}

impl Reader<'_> {
    fn interpret<'t>(
        &self,
        entries: impl Iterator<Item = Entry<'t>>,
    ) -> Result<Vec<(Label, i64)>, SolutionFileError> {
        let mut entries = entries.filter(|entry| Label::is_name(entry.name)).peekable();
        if entries.peek().is_none() {
            let remedy = "give the solution of an exported program, with its variables' names unchanged";
            return Err(self.error(0, "the file holds no solution".to_owned(), remedy));
        }
        let (mut assignment, mut seen) = (Vec::new(), HashSet::new());
        for Entry { offset, name, value } in entries {
            let error = |cause: &str, remedy| self.error(offset, format!("`{name:.80}` {cause}"), remedy);
            let label = Label::parse(name).map_err(|UnknownName| {
                error("is not a name that this version writes", "export and solve the program again")
            })?;
            let Some(label) = label else { continue };
            if !self.is_in_model(label) {
                return Err(error(
                    "is not in this model",
                    "use the input that the program was exported from",
                ));
            }
            if !seen.insert(label) {
                return Err(error("is listed twice", "keep one solution in the file"));
            }
            let value = integer(value).ok_or_else(|| {
                error(&format!("has the value `{value:.40}`"), "give an integer solution, not a relaxation")
            })?;
            assignment.push((label, value));
        }
        Ok(assignment)
    }

    fn is_in_model(&self, label: Label) -> bool {
        match label {
            Label::Value { variable } => (1..self.model.domains.len()).contains(&variable),
            Label::Visit { path, step, option, .. } => {
                self.paths.get(path).is_some_and(|p| step < p.graph.steps() && option < p.graph.options())
            }
            _ => true,
        }
    }

    fn error(&self, offset: usize, cause: String, remedy: &str) -> SolutionFileError {
        SolutionFileError {
            line: 1 + self.text[..offset].matches('\n').count(),
            cause,
            remedy: remedy.to_owned(),
        }
    }
}

fn integer(text: &str) -> Option<i64> {
    let value: f64 = text.parse().ok()?;
    ((value - value.round()).abs() <= INTEGER_TOLERANCE).then(|| value.round() as i64)
}
