//! Numbers separated by white space, and the lines that they stand on.

use std::ops::RangeInclusive;
use std::slice;
use std::str::SplitWhitespace;

use crate::InputError;
use crate::input::excerpt;
use crate::input::limits::Limit;

/// The largest count that a file may claim. Nothing is allocated on a file's word.
pub(super) const MAX_COUNT: usize = u32::MAX as usize;

/// Enough for the largest shop with a line for each machine of each operation.
pub(super) const MAX_LINES: usize = 2_000_000;

/// A line that holds more than a comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

/// The lines of `text`, trimmed, without `#` comments and without those that are then empty.
///
/// It stops at the first that is one too many.
pub(super) fn lines(text: &str) -> Vec<Line<'_>> {
    let numbered = (1..).zip(text.lines());
    numbered
        .map(|(number, line)| Line {
            number,
            text: line.split_once('#').map_or(line, |(text, _)| text).trim(),
        })
        .filter(|line| !line.text.is_empty())
        .take(MAX_LINES + 1)
        .collect()
}

/// Names the line on which `error` lies.
pub(super) fn on_line(number: usize, error: InputError) -> InputError {
    error.at(format!("line {number}"))
}

impl<'a> Line<'a> {
    /// Whether it begins with a number, unlike a title or a rule.
    pub(super) fn is_data(&self) -> bool {
        let unsigned = self.text.strip_prefix(['-', '+']).unwrap_or(self.text);
        unsigned.starts_with(|first: char| first.is_ascii_digit())
    }

    pub(super) fn fields(&self) -> Fields<'a> {
        Fields { line: self.number, words: self.text.split_whitespace(), later_lines: [].iter() }
    }

    pub(super) fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        on_line(self.number, InputError::new(cause, remedy))
    }
}

/// A cursor over the fields of one line or several.
#[derive(Clone)]
pub(super) struct Fields<'a> {
    line: usize,
    words: SplitWhitespace<'a>,
    later_lines: slice::Iter<'a, Line<'a>>,
}

impl<'a> Fields<'a> {
    /// Goes on into `lines` when this line ends.
    pub(super) fn followed_by(self, lines: &'a [Line<'a>]) -> Self {
        Self { later_lines: lines.iter(), ..self }
    }

    /// The line of the field that was read last.
    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.clone().next().is_none()
    }

    /// Reads a whole number within `range`. A message calls it `what`.
    pub(super) fn number<T>(&mut self, what: &str, range: RangeInclusive<T>) -> Result<T, InputError>
    where
        T: std::str::FromStr + std::fmt::Display + PartialOrd,
    {
        let Some(word) = self.next() else {
            let remedy =
                "add it, or correct the count that calls for it; if the file was cut short, copy it again";
            return Err(self.error(format!("{what} is missing"), remedy));
        };
        let digits = word.strip_suffix(".0").unwrap_or(word);
        digits.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
            self.error(
                format!("\"{}\" is not valid as {what}", excerpt(word)),
                format!("write a whole number from {} to {}", range.start(), range.end()),
            )
        })
    }

    /// Refuses a `count` that the fields so far have taken past its `limit`.
    pub(super) fn admit(&self, limit: Limit, count: usize) -> Result<(), InputError> {
        limit.check(count).map_err(|error| on_line(self.line, error))
    }

    /// Makes sure that nothing follows `last`.
    pub(super) fn finish(mut self, last: &str, remedy: &str) -> Result<(), InputError> {
        let surplus = self.next();
        surplus
            .map_or(Ok(()), |word| Err(self.error(format!("\"{}\" follows {last}", excerpt(word)), remedy)))
    }

    pub(super) fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        on_line(self.line, InputError::new(cause, remedy))
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.words.next().or_else(|| {
            let line = self.later_lines.next()?;
            (self.line, self.words) = (line.number, line.text.split_whitespace());
            self.words.next()
        })
    }
}
