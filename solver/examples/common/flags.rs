//! The command line.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::Result;

const SWITCHES: [&str; 2] = ["--help", "--json"];

/// The flags that nobody has asked for yet, with their values.
pub(crate) struct Flags(Vec<(String, String)>);

impl Flags {
    pub(crate) fn parse(mut words: impl Iterator<Item = String>) -> Result<Self> {
        let mut flags = Vec::new();
        while let Some(word) = words.next() {
            let (name, value) = match word.split_once('=') {
                _ if !word.starts_with("--") => return Err(format!("`{word}` is not a flag; see --help")),
                Some((name, value)) => (name, Some(value.to_owned())),
                None if SWITCHES.contains(&word.as_str()) => (word.as_str(), Some(String::new())),
                None => (word.as_str(), words.next().filter(|value| !value.starts_with("--"))),
            };
            if flags.iter().any(|(earlier, _)| earlier == name) {
                return Err(format!("{name} is given twice"));
            }
            flags.push((name.to_owned(), value.ok_or(format!("{name} has no value; see --help"))?));
        }
        Ok(Self(flags))
    }

    pub(crate) fn text(&mut self, name: &str) -> Option<String> {
        let position = self.0.iter().position(|(given, _)| given == name)?;
        Some(self.0.remove(position).1)
    }

    pub(crate) fn switch(&mut self, name: &str) -> bool {
        self.text(name).is_some()
    }

    pub(crate) fn optional<T>(&mut self, name: &str, range: RangeInclusive<T>) -> Result<Option<T>>
    where
        T: FromStr + PartialOrd + Display,
    {
        let Some(text) = self.text(name) else { return Ok(None) };
        match text.parse() {
            Ok(number) if range.contains(&number) => Ok(Some(number)),
            _ => Err(format!("{name} is `{text}`; give a number from {} to {}", range.start(), range.end())),
        }
    }

    pub(crate) fn number<T>(&mut self, name: &str, range: RangeInclusive<T>, default: T) -> Result<T>
    where
        T: FromStr + PartialOrd + Display,
    {
        Ok(self.optional(name, range)?.unwrap_or(default))
    }

    /// One of the `words`, by default the first.
    pub(crate) fn choice(&mut self, name: &str, words: &[&'static str]) -> Result<&'static str> {
        let Some(text) = self.text(name) else { return Ok(words[0]) };
        let word = words.iter().copied().find(|&word| word == text);
        word.ok_or(format!("{name} is `{text}`; give one of {}", words.join(", ")))
    }

    /// Refuses any flag that is left.
    pub(crate) fn finish(self) -> Result {
        self.0.first().map_or(Ok(()), |(name, _)| {
            Err(format!("{name} is misspelt, or does not go with the other flags; see --help"))
        })
    }
}
