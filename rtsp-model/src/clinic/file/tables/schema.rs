//! What the rows of a table may hold.

use crate::input::limits::Limit;
use crate::input::table::Table;

/// One of the three tables.
pub(crate) struct Schema {
    /// Its key in the clinic file.
    pub(crate) name: &'static str,
    pub(crate) fields: &'static [Field<'static>],
    /// On the rows of all its sources together.
    pub(crate) rows: Limit,
    /// The keys of its section beyond those that every table has.
    pub(crate) settings: &'static [&'static str],
    /// What its files write for "no value", beside what databases do.
    pub(crate) blanks: &'static [&'static str],
    /// The names of a sheet that holds it.
    pub(crate) sheets: &'static [&'static str],
    /// A file with all these columns was written by Fractio, so no mapping applies to it.
    pub(crate) signature: &'static [&'static str],
}

impl Schema {
    pub(super) fn is_signed_by_fractio(&self, table: &Table) -> bool {
        !self.signature.is_empty() && self.signature.iter().all(|heading| table.position(heading) != Ok(None))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub(super) name: &'a str,
    /// Other headings that need no mapping.
    pub(super) aliases: &'static [&'static str],
    pub(super) is_required: bool,
    pub(super) has_dates: bool,
    /// Whether a number in it is an amount, and never a code.
    pub(super) is_quantity: bool,
    /// If its cells tend to hold notes or codes, a value that one could mean, as TOML.
    pub(super) example: Option<&'static str>,
}

impl<'a> Field<'a> {
    pub(crate) const fn new(name: &'a str) -> Self {
        Self { name, aliases: &[], is_required: false, has_dates: false, is_quantity: false, example: None }
    }

    pub(crate) const fn or(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(crate) const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    pub(crate) const fn dated(self) -> Self {
        Self { has_dates: true, ..self }
    }

    pub(crate) const fn such_as(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    pub(crate) const fn quantity(self, example: &'static str) -> Self {
        Self { is_quantity: true, ..self.such_as(example) }
    }

    pub(super) fn headings(self) -> impl Iterator<Item = &'a str> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }
}
