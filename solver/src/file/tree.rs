//! JSON and TOML as one tree of values, and a cursor into it that knows its own place.

use std::cell::RefCell;
use std::fmt;

use hashbrown::HashSet;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::error::{Fault, FileError, quoted};

const SYNTAX_REMEDY: &str = "correct the text at or just before this place";

pub(super) enum Value {
    Null,
    Bool(bool),
    Integer(i64),
    /// A number that is not whole, or too large.
    Real(f64),
    Text(String),
    List(Vec<Value>),
    Table(Vec<(String, Value)>),
}

impl Value {
    pub(super) fn from_json(text: &str) -> Result<Self, FileError> {
        serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            let place = format!("line {}, column {}", error.line(), error.column());
            Fault::new(format!("not valid JSON: {cause}"), SYNTAX_REMEDY).at(place)
        })
    }

    pub(super) fn from_toml(text: &str) -> Result<Self, FileError> {
        toml::from_str(text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or(text);
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            let place = format!("line {}, column {column}", before.matches('\n').count() + 1);
            Fault::new(format!("not valid TOML: {}", error.message().trim_end()), SYNTAX_REMEDY).at(place)
        })
    }

    fn get(&self, key: &str) -> Option<&Self> {
        let Self::Table(entries) = self else { return None };
        entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Bool(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => write!(f, "{value:?}"),
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::List(items) => write!(f, "a list of {}", items.len()),
            Self::Table(_) => f.write_str("a table"),
        }
    }
}

// The value of `serde_json` would keep the last of two equal keys, and lose the first without a word.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(Value::Integer(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(i64::try_from(value).map_or(Value::Real(value as f64), Value::Integer))
    }

    /// Data frames write whole numbers as `12.0`.
    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        let is_whole = value.fract() == 0.0 && value.abs() < 2_f64.powi(53);
        Ok(if is_whole { Value::Integer(value as i64) } else { Value::Real(value) })
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let (mut entries, mut keys) = (Vec::new(), HashSet::new());
        while let Some(key) = map.next_key::<String>()? {
            if !keys.insert(key.clone()) {
                return Err(de::Error::custom(format!("the key {} comes twice", quoted(&key))));
            }
            entries.push((key, map.next_value()?));
        }
        Ok(Value::Table(entries))
    }
}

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
        match (self.origin, self.value.get("name")) {
            (Origin::Root, _) => f.write_str("top level"),
            (Origin::Key(Node { origin: Origin::Root, .. }, key), _) => f.write_str(key),
            (Origin::Key(parent, key), _) => write!(f, "{parent}, {key}"),
            (Origin::Index(parent, at), Some(name @ Value::Text(_))) => write!(f, "{parent}[{at}] {name}"),
            (Origin::Index(parent, at), _) => write!(f, "{parent}[{at}]"),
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
