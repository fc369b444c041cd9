//! A cursor into a JSON document that knows its own place, so that every error can name it.

use std::fmt;

use hashbrown::HashSet;
use serde_json::Value;

use super::error::{excerpt, without_panic};
use super::outline::{self, Mark};
use super::text::line_at;
use super::{InputError, limits};

/// Parses a document, and reports a syntax error by line and column.
pub(crate) fn parse(text: &str) -> Result<Value, InputError> {
    check_size(text)?;
    let document = without_panic("JSON", || serde_json::from_str(text).map_err(syntax_error))?;
    refuse_repeated_keys(text)?;
    Ok(document)
}

/// Refuses a document that is too large to be parsed.
pub(crate) fn check_size(text: &str) -> Result<(), InputError> {
    limits::FILE.check(text.len())?;
    outline::check(text, marks(text), limits::JSON_VALUES, limits::JSON_CONTAINERS)
}

/// The parser keeps the last of two equal keys, and loses the first without a word. The syntax must be valid.
fn refuse_repeated_keys(text: &str) -> Result<(), InputError> {
    let (mut open, mut since) = (Vec::<HashSet<String>>::new(), 0);
    for (offset, mark) in marks(text) {
        match mark {
            Mark::Open => open.push(HashSet::new()),
            Mark::Close => _ = open.pop(),
            Mark::Assign => {
                let key = serde_json::from_str(&text[since..offset]).map_err(syntax_error)?;
                if let Some(key) = open.last_mut().and_then(|keys| keys.replace(key)) {
                    let cause = format!("the key \"{}\" comes twice", excerpt(&key));
                    let error = InputError::new(cause, "keep one of the two, or join their values");
                    return Err(error.at(format!("line {}", line_at(text, offset))));
                }
            }
            _ => {}
        }
        since = offset + 1;
    }
    Ok(())
}

/// The punctuation outside strings, with its offsets.
fn marks(text: &str) -> impl Iterator<Item = (usize, Mark)> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    text.bytes().enumerate().filter_map(move |(offset, byte)| {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => is_escaped = byte == b'\\',
            b'[' | b'{' => return Some((offset, Mark::Open)),
            b']' | b'}' => return Some((offset, Mark::Close)),
            b':' => return Some((offset, Mark::Assign)),
            b',' => return Some((offset, Mark::Comma)),
            _ => {}
        }
        None
    })
}

fn syntax_error(error: serde_json::Error) -> InputError {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or(&message);
    let fault = if error.is_eof() {
        InputError::new("the file ends too early", "it was cut short: export or copy it again")
    } else {
        InputError::new(format!("not valid JSON: {cause}"), "correct the syntax at or just before this place")
    };
    fault.at(format!("line {}, column {}", error.line(), error.column()))
}

/// A value and the way to it. The way lives on the stack, and becomes text only in an error.
pub(crate) struct Node<'a> {
    value: &'a Value,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Root,
    Key(&'a Node<'a>, &'a str),
    Index(&'a Node<'a>, usize),
}

impl<'a> Node<'a> {
    pub(crate) fn root(value: &'a Value) -> Self {
        Self { value, origin: Origin::Root }
    }

    pub(crate) fn unless_null(self) -> Option<Self> {
        (!self.value.is_null()).then_some(self)
    }

    pub(crate) fn field(&'a self, key: &'a str) -> Result<Node<'a>, InputError> {
        if !self.value.is_object() {
            return Err(self.unexpected("an object in braces"));
        }
        let child = self.value.get(key).map(|value| Node { value, origin: Origin::Key(self, key) });
        child.ok_or_else(|| self.error(format!("\"{key}\" is missing"), "add it, or check its spelling"))
    }

    /// A field that may be left out, or be `null`.
    pub(crate) fn optional(&'a self, key: &'a str) -> Option<Node<'a>> {
        Node { value: self.value.get(key)?, origin: Origin::Key(self, key) }.unless_null()
    }

    /// Refuses any other key, so that a misspelt optional one is not passed over.
    pub(crate) fn allow_only(&self, keys: &[&str]) -> Result<(), InputError> {
        let check = |key: &str, node: &Node| match keys.contains(&key) {
            true => Ok(()),
            false => Err(node.error("this key is unknown", format!("use one of {}", keys.join(", ")))),
        };
        self.entries(check).map(drop)
    }

    pub(crate) fn text(&self) -> Option<&str> {
        self.value.as_str()
    }

    /// Reads each item of a list.
    pub(crate) fn list<T>(
        &self,
        mut read: impl FnMut(&Node) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let items = self.value.as_array().ok_or_else(|| self.unexpected("a list in square brackets"))?;
        let nodes = items.iter().enumerate().map(|(i, value)| Node { value, origin: Origin::Index(self, i) });
        nodes.map(|node| read(&node)).collect()
    }

    /// Reads each entry of an object.
    pub(crate) fn entries<T>(
        &self,
        mut read: impl FnMut(&str, &Node) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let entries = self.value.as_object().ok_or_else(|| self.unexpected("an object in braces"))?;
        entries
            .iter()
            .map(|(key, value)| read(key, &Node { value, origin: Origin::Key(self, key) }))
            .collect()
    }

    /// A whole number that is not negative.
    pub(crate) fn natural<T: TryFrom<i64>>(&self) -> Result<T, InputError> {
        match self.whole() {
            Some(number @ 0..) => T::try_from(number).map_err(|_| self.unexpected("a smaller number")),
            _ => Err(self.unexpected("a whole number, 0 or more")),
        }
    }

    pub(crate) fn integer(&self) -> Result<i64, InputError> {
        self.whole().ok_or_else(|| self.unexpected("a whole number"))
    }

    /// The meaning of a numeric code, where `legend` explains the `codes` to a person.
    pub(crate) fn code<T: Copy>(&self, codes: &[(i64, T)], legend: &str) -> Result<T, InputError> {
        let number = self.whole().or(self.value.as_bool().map(i64::from));
        let entry = codes.iter().find(|(code, _)| Some(*code) == number);
        entry.map(|&(_, meaning)| meaning).ok_or_else(|| self.unexpected(legend))
    }

    pub(crate) fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(cause, remedy).at(self.to_string())
    }

    /// Accepts `12.0` too, as data frames write whole numbers so.
    fn whole(&self) -> Option<i64> {
        let is_exact = |number: &f64| number.fract() == 0.0 && number.abs() < 2_f64.powi(53);
        self.value.as_i64().or_else(|| self.value.as_f64().filter(is_exact).map(|number| number as i64))
    }

    pub(crate) fn unexpected(&self, wanted: &str) -> InputError {
        self.error(
            format!("{} is not valid here", excerpt(&self.value.to_string())),
            format!("write {wanted}"),
        )
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin {
            Origin::Root => Ok(()),
            Origin::Key(Node { origin: Origin::Root, .. }, key) => f.write_str(&excerpt(key)),
            Origin::Key(parent, key) => write!(f, "{parent}.{}", excerpt(key)),
            Origin::Index(parent, index) => write!(f, "{parent}[{index}]"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_may_come_once_in_each_object_however_it_is_spelt() {
        assert!(parse(r#"{"a": {"a": 1, "b": ["a", {"a": ":"}]}, "b": 2}"#).is_ok());
        let error = parse("{\"a\": {\"b\": 1},\n \"\\u0061\" : 2}").unwrap_err();
        assert_eq!(error.to_string(), "line 2: the key \"a\" comes twice");
    }
}
