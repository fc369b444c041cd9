//! A cursor into a tree of values, which knows its own place.

use std::cell::RefCell;
use std::fmt;

use super::error::{Fault, FileError, quoted};
use super::value::Value;

pub(super) type Read<T> = Result<T, FileError>;

/// A value and the way to it. The way lives on the stack, and becomes text only when asked.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub(super) value: &'a Value,
    origin: Origin<'a>,
}

#[derive(Clone, Copy)]
enum Origin<'a> {
    Root,
    Key(&'a Node<'a>, &'a str),
    Index(&'a Node<'a>, usize),
}

impl<'a> Node<'a> {
    pub(super) fn root(value: &'a Value) -> Self {
        Self { value, origin: Origin::Root }
    }

    pub(super) fn integer(self) -> Read<i64> {
        if let Value::Integer(value) = self.value {
            Ok(*value)
        } else {
            Err(self.unexpected("a whole number"))
        }
    }

    pub(super) fn natural(self) -> Read<usize> {
        usize::try_from(self.integer()?).map_err(|_| self.unexpected("a whole number, 0 or more"))
    }

    pub(super) fn boolean(self) -> Read<bool> {
        if let Value::Bool(value) = self.value { Ok(*value) } else { Err(self.unexpected("true or false")) }
    }

    pub(super) fn text(self) -> Read<&'a str> {
        if let Value::Text(text) = self.value { Ok(text) } else { Err(self.unexpected("text in quotes")) }
    }

    pub(super) fn list<T>(self, mut read: impl FnMut(Node<'_>) -> Read<T>) -> Read<Vec<T>> {
        let Value::List(items) = self.value else { return Err(self.unexpected("a list in square brackets")) };
        items
            .iter()
            .enumerate()
            .map(|(at, value)| read(Node { value, origin: Origin::Index(&self, at) }))
            .collect()
    }

    /// A list with one item for each of `count` things.
    pub(super) fn list_of<T>(self, count: usize, read: impl FnMut(Node<'_>) -> Read<T>) -> Read<Vec<T>> {
        let items = self.list(read)?;
        if items.len() == count { Ok(items) } else { Err(self.unexpected(&format!("a list of {count}"))) }
    }

    pub(super) fn integers<const N: usize>(self) -> Read<[i64; N]> {
        let items = self.list_of(N, |item| item.integer())?;
        Ok(std::array::from_fn(|at| items[at]))
    }

    /// Reads a table whose keys the author chooses.
    pub(super) fn entries<T>(self, mut read: impl FnMut(&str, Node<'_>) -> Read<T>) -> Read<Vec<T>> {
        let Value::Table(entries) = self.value else { return Err(self.unexpected("a table in braces")) };
        entries
            .iter()
            .map(|(key, value)| read(key, Node { value, origin: Origin::Key(&self, key) }))
            .collect()
    }

    /// Reads a table, and refuses any key that `read` has not asked for.
    pub(super) fn table<T>(self, read: impl FnOnce(&Table<'_>) -> Read<T>) -> Read<T> {
        self.entries(|_, _| Ok(()))?;
        let table = Table { node: self, known: RefCell::default() };
        let result = read(&table)?;
        let known = table.known.into_inner();
        self.entries(|key, node| match known.contains(&key) {
            true => Ok(()),
            false => {
                Err(Fault::new("this key is unknown", format!("use only {}", known.join(", "))).at(node))
            }
        })?;
        Ok(result)
    }

    pub(super) fn unexpected(self, wanted: &str) -> FileError {
        Fault::new(format!("{} is not valid here", self.value), format!("write {wanted}")).at(self)
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin {
            Origin::Root => f.write_str("top level"),
            Origin::Key(parent, key) => {
                if !matches!(parent.origin, Origin::Root) {
                    write!(f, "{parent}, ")?;
                }
                let is_plain = key.len() <= 60 && !key.contains(char::is_control);
                f.write_str(&if is_plain { key.to_owned() } else { quoted(key) })
            }
            Origin::Index(parent, at) => match self.value.get("name") {
                Some(name @ Value::Text(_)) => write!(f, "{parent}[{at}] {name}"),
                _ => write!(f, "{parent}[{at}]"),
            },
        }
    }
}

/// A table with keys of the format's own.
pub(super) struct Table<'a> {
    pub(super) node: Node<'a>,
    known: RefCell<Vec<&'static str>>,
}

impl Table<'_> {
    /// The value of a key that may be left out, or be null.
    pub(super) fn optional(&self, key: &'static str) -> Option<Node<'_>> {
        self.known.borrow_mut().push(key);
        let value = self.node.value.get(key).filter(|value| !matches!(value, Value::Null))?;
        Some(Node { value, origin: Origin::Key(&self.node, key) })
    }

    pub(super) fn get(&self, key: &'static str) -> Read<Node<'_>> {
        let missing =
            || Fault::new(format!("{key:?} is missing"), "add it, or check its spelling").at(self.node);
        self.optional(key).ok_or_else(missing)
    }

    /// A list that is empty if it is left out.
    pub(super) fn list<T>(&self, key: &'static str, read: impl FnMut(Node<'_>) -> Read<T>) -> Read<Vec<T>> {
        self.optional(key).map_or(Ok(Vec::new()), |node| node.list(read))
    }
}
