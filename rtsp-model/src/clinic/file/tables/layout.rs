//! What the clinic file says about a table's files: the sheet, the columns and the meaning of values.

use std::rc::Rc;

use hashbrown::HashMap;

use super::{Field, Schema};
use crate::clinic::file::record::{Record, check_keys, entries_of};
use crate::clinic::file::values;
use crate::input::dates::DateOrder;
use crate::input::toml::Node;
use crate::input::{Cell, names};

pub(super) const KEYS: &[&str] = &["file", "sheet", "date_order", "columns", "ignore_columns", "values"];

/// Under `values`, this stands for the columns of all linacs.
const MACHINES: &str = "machines";

/// The default is for a table of which the clinic file says nothing.
#[derive(Default)]
pub(super) struct Layout<'a> {
    pub(super) sheet: Option<&'a str>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) ignored: Vec<&'a str>,
    /// The heading of a field's column.
    columns: Vec<(&'a str, &'a str)>,
    values: Vec<(&'a str, Meanings<'a>)>,
}

/// What texts in one column stand for: each a value, or a table of values for several fields.
#[derive(Clone, Default)]
pub(super) struct Meanings<'a>(Rc<HashMap<String, &'a Node<'a>>>);

impl<'a> Layout<'a> {
    pub(super) fn read(section: Record<'a>, fields: &[Field]) -> Self {
        let findings = section.findings();
        let names: Vec<_> = fields.iter().map(|field| field.name).collect();
        let checked_entries = |key, keys: &[&str]| {
            let node = section.node(key).inspect(|node| check_keys(node, keys, findings));
            node.and_then(Node::entries).unwrap_or_default().iter()
        };
        let columns = checked_entries("columns", &names)
            .filter_map(|node| Some((node.key(), findings.keep(node.cell().text())?)))
            .collect();
        let values = checked_entries("values", &[&names[..], &[MACHINES]].concat()).map(|column| {
            let meanings = findings.keep(entries_of(column)).unwrap_or_default();
            for note in meanings.iter().filter(|meaning| meaning.entries().is_some()) {
                check_keys(note, &names, findings);
            }
            // Of two texts that fold alike, the first counts.
            let by_text = meanings.iter().rev().map(|node| (fold(node.key()), node));
            (column.key(), Meanings(Rc::new(by_text.collect())))
        });
        Self {
            sheet: section.optional("sheet", Cell::text),
            date_order: section.optional("date_order", values::date_order),
            ignored: section.texts("ignore_columns", Cell::text).unwrap_or_default(),
            columns,
            values: values.collect(),
        }
    }

    pub(super) fn heading(&self, field: &str) -> Option<&'a str> {
        self.columns.iter().find(|(name, _)| *name == field).map(|&(_, heading)| heading)
    }

    pub(super) fn mapped_headings(&self) -> impl Iterator<Item = &'a str> {
        self.columns.iter().map(|&(_, heading)| heading)
    }

    pub(super) fn meanings(&self, schema: &Schema, field: &str) -> Meanings<'a> {
        let under = |key: &str| self.values.iter().find(|(name, _)| *name == key);
        let found = under(field).or_else(|| under(values_key(schema, field)));
        found.map(|(_, meanings)| meanings.clone()).unwrap_or_default()
    }
}

/// The key under `values` that maps the texts of a field.
pub(super) fn values_key<'a>(schema: &Schema, field: &'a str) -> &'a str {
    if schema.fields.iter().any(|own| own.name == field) { field } else { MACHINES }
}

impl<'a> Meanings<'a> {
    pub(super) fn of(&self, text: &str) -> Option<&'a Node<'a>> {
        if self.0.is_empty() {
            return None;
        }
        self.0.get(&fold(text)).copied()
    }

    /// Whether some text also says something about other fields.
    pub(super) fn has_notes(&self) -> bool {
        self.0.values().any(|meaning| meaning.entries().is_some())
    }
}

fn fold(text: &str) -> String {
    let whole = text.split_once(['.', ',']).filter(|(_, decimals)| matches!(*decimals, "0" | "00"));
    names::fold(whole.map_or(text, |(whole, _)| whole))
}
