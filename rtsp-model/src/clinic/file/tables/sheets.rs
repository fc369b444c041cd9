//! Picks a table's sheet from a workbook.

use super::{Mapped, Opener};
use crate::InputError;
use crate::input::names::{self, is_same_word};
use crate::input::table::Table;

impl Opener<'_, '_> {
    /// The table to read, of all that a file has. A text file has just one.
    pub(super) fn choose(
        &self,
        mut tables: Vec<Table>,
        is_from_elsewhere: bool,
    ) -> Result<Table, InputError> {
        let position = match self.named(&tables, is_from_elsewhere)? {
            Some(position) => Some(position),
            None => self.fitting(&tables)?,
        };
        let table = position.map(|position| tables.swap_remove(position));
        table.filter(|table| table.header().is_some()).ok_or_else(|| self.no_header())
    }

    /// The sheet that the clinic file names. Only its own workbook must have it.
    fn named(&self, tables: &[Table], is_from_elsewhere: bool) -> Result<Option<usize>, InputError> {
        let Some(wanted) = self.layout.sheet else { return Ok(None) };
        let position = tables.iter().position(|table| is_same_word(wanted, name(table)));
        if position.is_none() && !is_from_elsewhere && tables.iter().any(|table| table.sheet().is_some()) {
            let remedy = format!("under [{}], set sheet to {}", self.schema.name, list(tables, "or"));
            return Err(InputError::new(format!("there is no sheet \"{wanted}\""), remedy));
        }
        Ok(position)
    }

    /// The only visible sheet that has the required columns, or among several, the one with a usual name.
    fn fitting(&self, tables: &[Table]) -> Result<Option<usize>, InputError> {
        let is_hidden = |table: &Table| table.sheet().is_some_and(|sheet| sheet.is_hidden);
        let fits = |table: &Table| !is_hidden(table) && Mapped::fits(table, self.fields, self.layout);
        let fitting: Vec<_> = tables.iter().enumerate().filter(|(_, table)| fits(table)).collect();
        match fitting[..] {
            // The one with the most of a header says best what is missing.
            [] => return Ok((0..tables.len()).rev().max_by_key(|&at| tables[at].headings().count())),
            [(only, _)] => return Ok(Some(only)),
            _ => {}
        }

        let called = |usual: &&str| fitting.iter().find(|(_, table)| is_same_word(usual, name(table)));
        let &(position, table) = self.schema.sheets.iter().find_map(called).ok_or_else(|| {
            let sheets = list(fitting.iter().map(|&(_, table)| table), "and");
            let (section, first) = (self.schema.name, name(fitting[0].1));
            let remedy = format!("name one under [{section}], as in sheet = \"{first}\"");
            InputError::new(format!("the sheets {sheets} could each be the table"), remedy)
        })?;
        if !self.schema.is_signed_by_fractio(table) {
            self.findings
                .notice(format!("{} is read, and the workbook's other sheets are not", table.name()));
        }
        Ok(Some(position))
    }

    fn no_header(&self) -> InputError {
        let required = self.fields.iter().filter(|field| field.is_required).map(|field| field.name);
        let remedy = format!(
            "start the table with a row that names {}, or map its own headings under [{}.columns]",
            names::list(&Vec::from_iter(required), "and"),
            self.schema.name
        );
        InputError::new("there is no header row", remedy)
    }
}

fn name(table: &Table) -> &str {
    table.sheet().map_or("", |sheet| &sheet.name)
}

fn list<'a>(tables: impl IntoIterator<Item = &'a Table>, conjunction: &str) -> String {
    let quoted = tables.into_iter().map(|table| format!("\"{}\"", name(table)));
    names::list(&Vec::from_iter(quoted), conjunction)
}
