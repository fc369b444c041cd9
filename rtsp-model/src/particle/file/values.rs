//! Numbers, periods, ids and lists, each within its limits.

use std::cell::Cell;
use std::ops::{Range, RangeInclusive};

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::InputError;
use crate::input::json::Node;
use crate::input::names::{list, nearest};
use crate::input::{Findings, excerpt};

const MAX_ID_LENGTH: usize = 100;

/// The most periods in one list. Each is a constraint on every task that it concerns.
pub(super) const MAX_PERIODS: usize = 1000;

pub(super) fn within(node: &Node, range: RangeInclusive<i64>) -> Result<i64, InputError> {
    let wanted = || format!("a whole number from {} to {}", range.start(), range.end());
    match node.integer() {
        Ok(value) if range.contains(&value) => Ok(value),
        Ok(value) => Err(node.error(format!("{value} is out of range"), format!("write {}", wanted()))),
        Err(_) => Err(node.unexpected(&wanted())),
    }
}

/// The number under `key`, if there is one.
pub(super) fn optional(
    node: &Node,
    key: &str,
    range: RangeInclusive<i64>,
) -> Result<Option<i64>, InputError> {
    node.optional(key).map(|own| within(&own, range)).transpose()
}

/// Two numbers in `range`, of which the second is not the smaller.
pub(super) fn pair(node: &Node, range: RangeInclusive<i64>) -> Result<RangeInclusive<i64>, InputError> {
    match node.list(|end| within(end, range.clone()))?[..] {
        [first, last] if first <= last => Ok(first..=last),
        [first, last] => {
            Err(node
                .error(format!("[{first}, {last}] ends before it begins"), "write the smaller number first"))
        }
        _ => Err(node.unexpected(&format!("two numbers, such as [{}, {}]", range.start(), range.end()))),
    }
}

/// `[from, until]`, which ends by `limit`.
pub(super) fn period(node: &Node, limit: i64) -> Result<Range<i64>, InputError> {
    if node.integer().is_ok() {
        return Err(node.unexpected("a period such as [70, 80], and several as [[70, 80], [90, 95]]"));
    }
    pair(node, 0..=limit).map(|pair| *pair.start()..*pair.end())
}

/// The meaning of one of a few words.
pub(super) fn word<T: Copy>(node: &Node, words: &[(&str, T)]) -> Result<T, InputError> {
    let found =
        words.iter().find(|(word, _)| node.text().is_some_and(|text| text.trim().eq_ignore_ascii_case(word)));
    let quoted = || Vec::from_iter(words.iter().map(|(word, _)| format!("\"{word}\"")));
    found.map(|&(_, meaning)| meaning).ok_or_else(|| node.unexpected(&list(&quoted(), "or")))
}

/// Reads up to `most` items of a list, and tells the first fault of each.
pub(super) fn items<T>(
    node: &Node,
    most: usize,
    mut read: impl FnMut(&Node) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let length = node.list(|_| Ok(()))?.len();
    if length > most {
        return Err(node.error(format!("the list has {length} entries"), format!("give at most {most}")));
    }
    let findings = Findings::default();
    let items = node.list(|item| Ok(findings.keep(read(item))))?;
    findings.finish().map(|_| items.into_iter().flatten().collect())
}

/// Like [`items`], for a list that must not be empty.
pub(super) fn some_items<T>(
    node: &Node,
    most: usize,
    read: impl FnMut(&Node) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let items = items(node, most, read)?;
    if items.is_empty() { Err(node.error("the list is empty", "give at least one entry")) } else { Ok(items) }
}

/// A text or a whole number, in the form in which a schedule's cell gives it back.
pub(super) fn id(node: &Node) -> Result<String, InputError> {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}');
    let id: String = match node.text() {
        Some(text) => text.trim_matches(is_padding).nfc().collect(),
        None => node.integer().map_err(|_| node.unexpected("an id in quotes"))?.to_string(),
    };
    if id.is_empty()
        || id.chars().count() > MAX_ID_LENGTH
        || id.starts_with('\'')
        || id.contains(char::is_control)
    {
        let wanted = format!(
            "an id of 1 to {MAX_ID_LENGTH} characters on one line, the first of which is no apostrophe"
        );
        return Err(node.unexpected(&wanted));
    }
    Ok(id)
}

/// The ids of one list, in its order.
pub(super) struct Ids {
    noun: &'static str,
    positions: HashMap<String, usize>,
    ids: Vec<String>,
    /// How many unknown ids have been looked for.
    misses: Cell<usize>,
}

impl Ids {
    pub(super) fn new(noun: &'static str) -> Self {
        Self { noun, positions: HashMap::new(), ids: Vec::new(), misses: Cell::new(0) }
    }

    /// Reads the `id` of the next item.
    pub(super) fn declare(&mut self, item: &Node) -> Result<String, InputError> {
        let node = item.field("id")?;
        let id = id(&node)?;
        if self.positions.try_insert(id.clone(), self.ids.len()).is_err() {
            let cause = format!("an earlier {} is \"{}\" too", self.noun, excerpt(&id));
            return Err(node.error(cause, "give each an id of its own"));
        }
        self.ids.push(id.clone());
        Ok(id)
    }

    pub(super) fn find(&self, node: &Node) -> Result<usize, InputError> {
        // Looking for a near miss is slow, so it is done for the first faults, among the first ids.
        const MAX_MISSES: usize = 100;
        const MAX_COMPARED: usize = 200;
        let id = id(node)?;
        self.positions.get(&id).copied().ok_or_else(|| {
            self.misses.update(|misses| misses + 1);
            let compared = if self.misses.get() <= MAX_MISSES { MAX_COMPARED } else { 0 };
            let remedy = match nearest(&id, self.ids.iter().take(compared).map(String::as_str)) {
                Some(near) => format!("write \"{near}\" if that is meant, or add the {}", self.noun),
                None => format!("add the {}, or write {}", self.noun, list(&self.ids, "or")),
            };
            node.error(format!("there is no {} \"{}\"", self.noun, excerpt(&id)), remedy)
        })
    }
}
