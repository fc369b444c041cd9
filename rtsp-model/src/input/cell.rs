//! One value of an input, and where it stands.
//!
//! A value is text, whether it comes from CSV, a workbook or TOML, so each kind of value has one parser.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use super::names::{self, bare_number};
use super::table::Row;
use super::text::is_padding;
use super::toml::Node;
use super::{InputError, excerpt};

/// Up to here, a floating-point number holds every whole number exactly.
const MAX_EXACT: i64 = (1 << f64::MANTISSA_DIGITS) - 1;

#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    text: &'a str,
    origin: Origin<'a>,
}

#[derive(Clone, Copy)]
enum Origin<'a> {
    Table { row: Row<'a>, column: &'a str },
    Toml(&'a Node<'a>),
}

impl<'a> Cell<'a> {
    pub(super) fn in_table(text: &'a str, row: Row<'a>, column: &'a str) -> Self {
        Self { text, origin: Origin::Table { row, column } }
    }

    pub(super) fn in_toml(text: &'a str, node: &'a Node<'a>) -> Self {
        Self { text, origin: Origin::Toml(node) }
    }

    pub(crate) fn as_str(&self) -> &'a str {
        self.text
    }

    /// Part of the text, at the same place.
    pub(crate) fn part(self, text: &'a str) -> Self {
        Self { text: text.trim(), ..self }
    }

    pub(crate) fn is_in_table(&self) -> bool {
        matches!(self.origin, Origin::Table { .. })
    }

    pub(crate) fn unless_empty<T>(
        &self,
        read: impl FnOnce(&Self) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        (!self.text.is_empty()).then(|| read(self)).transpose()
    }

    /// The values of a TOML list, or else this value alone.
    pub(crate) fn entries(self) -> Vec<Self> {
        self.listed().unwrap_or_else(|| vec![self])
    }

    /// The values of a TOML list, or else the parts of a text such as `M1, M2`.
    pub(crate) fn items(self) -> Vec<Self> {
        self.listed().unwrap_or_else(|| {
            const STRONG: &[char] = &[';', '|', '\n'];
            // Data frames write a list as ['M1', 'M2'].
            let text = self.text.strip_prefix('[').and_then(|text| text.strip_suffix(']'));
            let text = text.unwrap_or(self.text);
            let parts = text.split(if text.contains(STRONG) { STRONG } else { &[','] });
            let parts = parts.map(|part| self.part(part.trim().trim_matches(['\'', '"'])));
            parts.filter(|part| !part.text.is_empty()).collect()
        })
    }

    fn listed(self) -> Option<Vec<Self>> {
        let Origin::Toml(node) = self.origin else { return None };
        Some(node.items()?.iter().map(Node::cell).collect())
    }

    /// A text that is not a list or a table.
    pub(crate) fn text(self) -> Result<&'a str, InputError> {
        match self.origin {
            Origin::Toml(node) if !node.is_scalar() => Err(self.invalid("write one text, in quotes")),
            _ => Ok(self.text),
        }
    }

    /// An id. It is text, so leading zeros stay, but the `.0` that data frames add to a number goes.
    pub(crate) fn id(self) -> Result<String, InputError> {
        let text = self.text()?;
        if let Some((whole, "0" | "00")) = text.split_once(['.', ','])
            && bare_number(whole).is_some()
        {
            return Ok(whole.to_owned());
        }
        if let Some((digits, _)) = text.split_once("E+").or(text.split_once("e+"))
            && bare_number(&digits.replacen(['.', ','], "", 1)).is_some()
        {
            let remedy = "export the table again, and keep the column as text in the spreadsheet";
            return Err(self.refuse("is an id that a spreadsheet has rounded", remedy));
        }
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return Ok(text.to_owned());
        }
        // Some systems store an accent apart from its letter.
        let id: String =
            text.nfc().map(|c| if c.is_whitespace() || c.is_control() { ' ' } else { c }).collect();
        match id.trim_matches(is_padding) {
            "" => Err(self.empty()),
            id => Ok(id.to_owned()),
        }
    }

    /// The meaning of a word. Each meaning comes with its spellings, the usual one first.
    pub(crate) fn one_of<T: Copy>(self, words: &[(T, &[&str])]) -> Result<T, InputError> {
        let fits = |spellings: &[&str]| spellings.iter().any(|word| names::is_same_word(word, self.text));
        words.iter().find(|(_, spellings)| fits(spellings)).map(|&(meaning, _)| meaning).ok_or_else(|| {
            let usual: Vec<_> = words.iter().map(|(_, spellings)| format!("\"{}\"", spellings[0])).collect();
            self.invalid(format!("write {}", names::list(&usual, "or")))
        })
    }

    /// A whole number that is not negative.
    pub(crate) fn natural(&self) -> Result<usize, InputError> {
        let number = self.whole(0..=u32::MAX.into())?;
        number.map(|number| number as usize).ok_or_else(|| self.invalid("write a whole number, 0 or more"))
    }

    pub(crate) fn integer(&self) -> Result<i64, InputError> {
        let number = self.whole(-MAX_EXACT..=MAX_EXACT)?;
        number.ok_or_else(|| self.invalid("write a whole number of up to 15 digits"))
    }

    pub(crate) fn within(self, range: RangeInclusive<u32>) -> Result<u32, InputError> {
        let (least, most) = range.into_inner();
        let number = self.whole(least.into()..=most.into())?.map(|number| number as u32);
        number.ok_or_else(|| self.invalid(format!("write a whole number from {least} to {most}")))
    }

    /// A finite number, with a decimal point or comma.
    pub(crate) fn decimal(self) -> Option<f64> {
        self.spelling().parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// The number if it is whole and in `range`. It may be written `12.0`, `12,00` or `1.2e1`.
    fn whole(&self, range: RangeInclusive<i64>) -> Result<Option<i64>, InputError> {
        let number = match self.text.parse() {
            Ok(number) => Some(number),
            Err(_) if self.text.is_empty() => return Err(self.empty()),
            Err(_) if could_be_thousands(&self.spelling()) => {
                let remedy = "write the number with digits only";
                return Err(self.refuse("could have decimals or a thousands separator", remedy));
            }
            Err(_) => self.decimal().filter(|number| number.fract() == 0.0).map(|number| number as i64),
        };
        Ok(number.filter(|number| range.contains(number)))
    }

    fn spelling(&self) -> String {
        self.text.replace(',', ".").replace(['\u{2212}', '\u{2013}'], "-")
    }

    pub(crate) fn empty(&self) -> InputError {
        match self.origin {
            Origin::Table { .. } => self.error("the cell is empty", "fill it in, or delete the row"),
            Origin::Toml(_) => self.error("the value is empty", "fill it in"),
        }
    }

    pub(crate) fn invalid(&self, remedy: impl Into<String>) -> InputError {
        self.refuse("is not valid here", remedy)
    }

    /// An error that quotes the value, and goes on to say what is wrong with it.
    pub(crate) fn refuse(&self, fault: &str, remedy: impl Into<String>) -> InputError {
        let value = excerpt(self.text);
        match self.origin {
            Origin::Toml(node) if !node.is_scalar() => self.error(format!("{value} {fault}"), remedy),
            _ => self.error(format!("\"{value}\" {fault}"), remedy),
        }
    }

    pub(crate) fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        self.locate(InputError::new(cause, remedy))
    }

    pub(crate) fn locate(&self, error: InputError) -> InputError {
        match self.origin {
            Origin::Table { row, column } => row.locate(error, Some(column)),
            Origin::Toml(node) => node.locate(error),
        }
    }

    /// Its line or row, such as `line 12`.
    pub(crate) fn row_name(&self) -> String {
        match self.origin {
            Origin::Table { row, .. } => row.name(),
            Origin::Toml(node) => format!("line {}", node.line()),
        }
    }
}

fn could_be_thousands(spelling: &str) -> bool {
    spelling.split_once('.').is_some_and(|(thousands, units)| {
        matches!(thousands.parse(), Ok(1..=999)) && units.len() == 3 && units.parse::<u16>().is_ok()
    })
}
