//! Tables in XLSX workbooks.

mod archive;
mod sheet;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use super::grid::Budget;
use super::{Sheet, Table, Wanted};
use crate::InputError;
use crate::input::error::without_panic;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// The container of Excel's format before 2007, and of any workbook that has a password.
const COMPOUND_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_in(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_SIGNATURE)
}

pub(super) fn read(bytes: &[u8], wanted: &Wanted) -> Result<Vec<Table>, InputError> {
    if bytes.starts_with(COMPOUND_SIGNATURE) {
        let cause = "this is a workbook in the old .xls format, or one with a password";
        return Err(InputError::new(cause, "save it as .xlsx without a password, or as CSV"));
    }
    without_panic("XLSX", || {
        archive::check(bytes)?;
        read_sheets(Workbook::new(Cursor::new(bytes)).map_err(damaged)?, wanted)
    })
}

fn read_sheets(mut workbook: Workbook, wanted: &Wanted) -> Result<Vec<Table>, InputError> {
    let is_1904 = workbook.has_1904_epoch();
    let mut budget = Budget::default();
    let sheets = workbook.sheets_metadata().to_vec();
    let tables = sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| {
        let grid = sheet::read(&mut workbook, &sheet.name, &mut budget)?;
        let sheet = Sheet { name: sheet.name, is_hidden: sheet.visible != SheetVisible::Visible, is_1904 };
        Ok(Table { sheet: Some(sheet), ..Table::new(grid, wanted) })
    });
    tables.collect()
}

fn damaged(error: impl Display) -> InputError {
    let cause = format!("this is not an XLSX workbook, or it is damaged ({error})");
    InputError::new(cause, "open it in a spreadsheet, and save it as .xlsx or CSV")
}
