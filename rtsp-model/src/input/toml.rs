//! A TOML document as a tree whose every value knows its place.

use std::borrow::Cow;
use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::error::without_panic;
use super::outline::{self, Mark};
use super::{Cell, InputError, excerpt, limits};

/// A path of this many bytes takes no further keys, since each value keeps its own.
const LONGEST_PATH: usize = 200;

/// A value, with its key.
pub(crate) struct Node<'a> {
    /// The keys that lead to it, joined by dots. An item has those of its list.
    path: Rc<str>,
    /// An item has none.
    key: Cow<'a, str>,
    /// Where its key stands, or the item itself.
    position: Position,
    /// What a scalar says, and how a list or a table is written.
    text: Cow<'a, str>,
    shape: Shape<'a>,
}

enum Shape<'a> {
    Scalar,
    List(Vec<Node<'a>>),
    /// In the order of the file.
    Table(Vec<Node<'a>>),
}

/// Parses a document, and reports a syntax error by line and column.
pub(crate) fn parse(text: &str) -> Result<Node<'_>, InputError> {
    check_size(text)?;
    let document = Document::new(text);
    let table =
        without_panic("TOML", || DeTable::parse(text).map_err(|error| document.syntax_error(&error)))?;
    let root = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
    Ok(document.node("".into(), "".into(), 0, root))
}

/// Refuses a document that is too large to be parsed.
pub(crate) fn check_size(text: &str) -> Result<(), InputError> {
    limits::TOML_FILE.check(text.len())?;
    let marks = Source::new(text).lex().filter_map(|token| {
        let mark = match token.kind() {
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => Mark::Open,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => Mark::Close,
            TokenKind::Dot => Mark::Dot,
            TokenKind::Equals => Mark::Assign,
            TokenKind::Comma => Mark::Comma,
            TokenKind::Newline => Mark::LineEnd,
            _ => return None,
        };
        Some((token.span().start(), mark))
    });
    outline::check(text, marks, limits::TOML_VALUES, limits::TOML_CONTAINERS)
}

impl<'a> Node<'a> {
    pub(crate) fn key(&self) -> &str {
        &self.key
    }

    pub(crate) fn path(&self) -> &str {
        &self.path
    }

    pub(super) fn line(&self) -> usize {
        self.position.line
    }

    pub(crate) fn cell(&self) -> Cell<'_> {
        Cell::in_toml(self.text.trim(), self)
    }

    pub(crate) fn is_scalar(&self) -> bool {
        matches!(self.shape, Shape::Scalar)
    }

    /// The items, if this is a list.
    pub(crate) fn items(&self) -> Option<&[Self]> {
        if let Shape::List(items) = &self.shape { Some(items) } else { None }
    }

    /// The entries, if this is a table.
    pub(crate) fn entries(&self) -> Option<&[Self]> {
        if let Shape::Table(entries) = &self.shape { Some(entries) } else { None }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.entries()?.iter().find(|entry| entry.key == key)
    }

    pub(crate) fn locate(&self, error: InputError) -> InputError {
        if self.path.is_empty() {
            error
        } else {
            error.at(format!("{} ({})", self.position.name(), self.path))
        }
    }
}

#[derive(Clone, Copy)]
struct Position {
    line: usize,
    /// In characters.
    column: usize,
}

impl Position {
    fn name(self) -> String {
        format!("line {}, column {}", self.line, self.column)
    }
}

struct Document<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    /// The offsets inside a character. With them a column is found at once, however long its line.
    continuations: Vec<usize>,
}

impl<'a> Document<'a> {
    fn new(text: &'a str) -> Self {
        let later_lines = text.match_indices('\n').map(|(offset, _)| offset + 1);
        Self {
            text,
            line_starts: std::iter::once(0).chain(later_lines).collect(),
            continuations: (0..text.len()).filter(|&offset| !text.is_char_boundary(offset)).collect(),
        }
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let characters = |end: usize| end - self.continuations.partition_point(|&inside| inside < end);
        Position { line, column: characters(offset) - characters(self.line_starts[line - 1]) + 1 }
    }

    fn node(&self, path: Rc<str>, key: Cow<'a, str>, offset: usize, value: Spanned<DeValue<'a>>) -> Node<'a> {
        let written = Cow::Borrowed(self.text.get(value.span()).unwrap_or_default());
        let (text, shape) = match value.into_inner() {
            DeValue::String(text) => (text, Shape::Scalar),
            DeValue::Integer(number) => {
                let number = i128::from_str_radix(number.as_str(), number.radix());
                (number.map_or(written, |number| number.to_string().into()), Shape::Scalar)
            }
            DeValue::Float(number) => (number.as_str().to_owned().into(), Shape::Scalar),
            DeValue::Boolean(_) | DeValue::Datetime(_) => (written, Shape::Scalar),
            DeValue::Array(items) => {
                let item = |item: Spanned<_>| self.node(Rc::clone(&path), "".into(), item.span().start, item);
                (written, Shape::List(items.into_iter().map(item).collect()))
            }
            DeValue::Table(table) => (written, Shape::Table(self.entries(&path, table))),
        };
        Node { path, key, position: self.position(offset), text, shape }
    }

    fn entries(&self, path: &Rc<str>, table: DeTable<'a>) -> Vec<Node<'a>> {
        let mut entries = Vec::from_iter(table);
        entries.sort_by_key(|(key, _)| key.span().start);
        let nodes = entries.into_iter().map(|(key, value)| {
            let (offset, key) = (key.span().start, key.into_inner());
            let path = match path.len() {
                0 => excerpt(&key).into(),
                1..LONGEST_PATH => format!("{path}.{}", excerpt(&key)).into(),
                _ => Rc::clone(path),
            };
            self.node(path, key, offset, value)
        });
        nodes.collect()
    }

    fn syntax_error(&self, error: &toml::de::Error) -> InputError {
        let position = self.position(error.span().map_or(0, |span| span.start));
        let line = self.text.lines().nth(position.line - 1).unwrap_or_default();
        let remedy = if line.contains(['“', '”', '„', '‘', '’']) {
            "replace the curly quotes by straight ones"
        } else if line.contains('\\') {
            "write a path with / between its folders, or put it in 'single quotes'"
        } else if error.message().contains("duplicate") && line.contains('=') {
            "give each key once in its section; to add to a list, write within the brackets that it has"
        } else if error.message().contains("duplicate") {
            "give each key once; a table's rows stand either under [[name]] or in a file named under [name]"
        } else {
            "put text in quotes and lists in brackets, and write a date as 2027-01-04"
        };
        InputError::new(format!("not valid TOML: {}", error.message()), remedy).at(position.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_counts_characters_and_does_not_repeat_a_long_key() {
        let text = format!("a = 'é'\n'{}' = ['漢', 1]", "k".repeat(100));
        let root = parse(&text).unwrap();
        let item = &root.entries().unwrap()[1].items().unwrap()[1];
        let place = format!("line 2, column 112 ({}...)", "k".repeat(40));
        assert_eq!(item.cell().empty().place(), Some(&*place));
    }
}
