//! Matching names that people spell in more than one way.

use std::cell::RefCell;

use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Cell, InputError, excerpt};

/// How many names a message lists.
const SHOWN: usize = 12;

/// The Jaro-Winkler similarity from which a word is taken for a slip of the pen.
const SIMILAR: f64 = 0.85;

/// For how many unknown ids a similar one is sought. Each search reads all ids, and a column lists no more faults.
const SUGGESTIONS: usize = 20;

/// The digits of a number without its leading zeros, which spreadsheets drop.
pub(crate) fn bare_number(text: &str) -> Option<&str> {
    let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| &text[(text.len() - text.trim_start_matches('0').len()).min(text.len() - 1)..])
}

/// What is left of an id without case, spaces and leading zeros.
pub(crate) fn fold(id: &str) -> String {
    let id = bare_number(id).unwrap_or(id);
    id.nfc().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

/// Whether two headings or words differ only in case, spaces and punctuation.
pub(crate) fn is_same_word(a: &str, b: &str) -> bool {
    a == b || (letters(a).next().is_some() && letters(a).eq(letters(b)))
}

/// A text that is equal for exactly those words that [`is_same_word`] takes as one.
pub(super) fn word_key(word: &str) -> String {
    letters(word).collect()
}

fn letters(word: &str) -> impl Iterator<Item = char> {
    bare_number(word).unwrap_or(word).nfc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The one of `known` that was probably meant.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = letters(word).take(100).collect();
    let similarity = |name: &str| {
        let name: String = letters(name).take(100).collect();
        // Jaro-Winkler forgives a changed ending, and the edit distance a slip in a short word.
        let is_one_slip = word.len() > 2 && strsim::osa_distance(&word, &name) == 1;
        strsim::jaro_winkler(&word, &name).max(if is_one_slip { SIMILAR } else { 0.0 })
    };
    let candidates = known.into_iter().map(|name| (similarity(name), name));
    let best = candidates.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|&(similarity, _)| similarity >= SIMILAR).map(|(_, name)| name)
}

/// Lists names as a sentence would, with `conjunction` before the last. A long list is cut short.
pub(crate) fn list(names: &[impl AsRef<str>], conjunction: &str) -> String {
    let join =
        |names: &[_]| names.iter().map(|name| excerpt(AsRef::as_ref(name))).collect::<Vec<_>>().join(", ");
    match names {
        [] | [_] => join(names),
        [others @ .., last] if others.len() <= SHOWN => {
            format!("{} {conjunction} {}", join(others), excerpt(last.as_ref()))
        }
        _ => format!("{} {conjunction} {} more", join(&names[..SHOWN]), names.len() - SHOWN),
    }
}

/// The ids of one kind of thing, for looking up the cells that refer to them.
#[derive(Default)]
pub(crate) struct Names {
    noun: &'static str,
    ids: Vec<String>,
    exact: HashMap<String, usize>,
    /// `None` where several ids fold alike.
    folded: HashMap<String, Option<usize>>,
    /// By unknown id: the known one that was probably meant.
    suggested: RefCell<HashMap<String, Option<String>>>,
}

impl Names {
    pub(crate) fn new<'a>(noun: &'static str, ids: impl IntoIterator<Item = &'a str>) -> Self {
        let mut names = Self { noun, ..Self::default() };
        for (position, id) in ids.into_iter().enumerate() {
            names.ids.push(id.to_owned());
            if names.exact.try_insert(id.to_owned(), position).is_ok() {
                names.folded.entry(fold(id)).and_modify(|only| *only = None).or_insert(Some(position));
            }
        }
        names
    }

    pub(crate) fn ids(&self) -> &[String] {
        &self.ids
    }

    /// The position of this id, or of the only one that differs just in case, spaces or leading zeros.
    pub(crate) fn position(&self, id: &str) -> Option<usize> {
        self.exact.get(id).copied().or_else(|| *self.folded.get(&fold(id))?)
    }

    /// The known spelling of `id` if there is one.
    pub(crate) fn respell(&self, id: String) -> String {
        match self.position(&id) {
            Some(position) if self.ids[position] != id => self.ids[position].clone(),
            _ => id,
        }
    }

    pub(crate) fn find(&self, cell: Cell) -> Result<usize, InputError> {
        let id = cell.id()?;
        self.position(&id).ok_or_else(|| {
            let remedy = match self.suggestion(&id) {
                _ if self.ids.is_empty() => format!("the clinic has no {} yet: add it", self.noun),
                Some(near) => format!("write \"{near}\" if that is meant"),
                None => format!("write {}", list(&self.ids, "or")),
            };
            cell.error(format!("there is no {} \"{}\"", self.noun, excerpt(&id)), remedy)
        })
    }

    /// There is none if a message can list all ids.
    fn suggestion(&self, id: &str) -> Option<String> {
        let mut suggested = self.suggested.borrow_mut();
        if self.ids.len() > SHOWN && suggested.len() < SUGGESTIONS && !suggested.contains_key(id) {
            suggested.insert(id.to_owned(), nearest(id, self.ids.iter().map(String::as_str)).map(excerpt));
        }
        suggested.get(id)?.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_found_in_another_spelling_only_if_that_leaves_no_doubt() {
        let names = Names::new("machine", ["0210462", "Linac A", "07", "007", "1.5"]);
        let found = ["210462", "LINAC  a", "007", "7", "15", "0"].map(|id| names.position(id));
        assert_eq!(found, [Some(0), Some(1), Some(3), None, None, None]);
    }

    #[test]
    fn slips_are_traced_and_other_words_are_not() {
        let found = ["holiday", "frist_day", "deu", "colour"]
            .map(|word| nearest(word, ["first_day", "holidays", "due", "windows"]));
        assert_eq!(found, [Some("holidays"), Some("first_day"), Some("due"), None]);
    }

    #[test]
    fn only_the_first_unknown_ids_cost_a_search_however_often_they_recur() {
        let ids = Vec::from_iter((0..30).map(|number| format!("Protocol {number}")));
        let names = Names::new("protocol", ids.iter().map(String::as_str));
        let slips = (0..30).flat_map(|number| [0, number]).map(|number| format!("Protocl {number}"));
        assert_eq!(slips.filter_map(|slip| names.suggestion(&slip)).count(), 30 + SUGGESTIONS);
    }
}
