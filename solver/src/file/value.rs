//! JSON and TOML as one tree of values.

use std::fmt;

use hashbrown::HashSet;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use toml_parser::lexer::TokenKind;

use super::error::{Fault, FileError, quoted};

/// The most megabytes of JSON and of TOML, whose parser takes far more memory.
const MAX_MEGABYTES: (usize, usize) = (64, 8);

/// The most brackets that TOML may nest, and the most dots in a key. The JSON parser has a limit of its own.
const MAX_DEPTH: usize = 16;

/// The most tables and lists in TOML. Its parser takes a kilobyte for each table.
const MAX_CONTAINERS: usize = 200_000;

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
        check_size(text, MAX_MEGABYTES.0, "split it, or state it through the library")?;
        serde_json::from_str(text).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
            let place = format!("line {}, column {}", error.line(), error.column());
            Fault::new(format!("not valid JSON: {cause}"), SYNTAX_REMEDY).at(place)
        })
    }

    pub(super) fn from_toml(text: &str) -> Result<Self, FileError> {
        check_size(text, MAX_MEGABYTES.1, "write it as JSON")?;
        check_structure(text)?;
        toml::from_str(text).map_err(|error| {
            let fault = Fault::new(format!("not valid TOML: {}", error.message().trim_end()), SYNTAX_REMEDY);
            fault.at(place(text, error.span().map_or(text.len(), |span| span.start)))
        })
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let Self::Table(entries) = self else { return None };
        entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }
}

fn check_size(text: &str, megabytes: usize, remedy: &str) -> Result<(), FileError> {
    if text.len() > megabytes << 20 {
        return Err(Fault::new(format!("the model takes more than {megabytes} MB"), remedy).at("top level"));
    }
    Ok(())
}

/// Refuses TOML that would exhaust the parser's stack or the memory. Each dot of a key opens a table.
fn check_structure(text: &str) -> Result<(), FileError> {
    let (mut depth, mut dots, mut containers) = (0_usize, 0, 0);
    for token in toml_parser::Source::new(text).lex() {
        match token.kind() {
            TokenKind::LeftCurlyBracket | TokenKind::LeftSquareBracket => {
                (depth, containers) = (depth + 1, containers + 1);
            }
            TokenKind::RightCurlyBracket | TokenKind::RightSquareBracket => depth = depth.saturating_sub(1),
            TokenKind::Dot => (dots, containers) = (dots + 1, containers + 1),
            TokenKind::Equals | TokenKind::Comma | TokenKind::Newline => dots = 0,
            _ => {}
        }
        let fault = if depth.max(dots) > MAX_DEPTH {
            Fault::new(format!("this is nested more than {MAX_DEPTH} deep"), SYNTAX_REMEDY)
        } else if containers > MAX_CONTAINERS {
            Fault::new(format!("there are more than {MAX_CONTAINERS} tables and lists"), "write it as JSON")
        } else {
            continue;
        };
        return Err(fault.at(place(text, token.span().start())));
    }
    Ok(())
}

fn place(text: &str, offset: usize) -> String {
    let before = text.get(..offset).unwrap_or(text);
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    format!("line {}, column {column}", before.matches('\n').count() + 1)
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
