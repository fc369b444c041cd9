//! What schedules have in common: they are rows in order, and are written as CSV.

use std::fmt::Display;

pub(crate) fn sorted<Row: Ord>(rows: impl IntoIterator<Item = Row>) -> Vec<Row> {
    let mut rows = Vec::from_iter(rows);
    rows.sort_unstable();
    rows
}

/// Of `rows` that ascend by `key`, those that have the `wanted` one.
pub(crate) fn with_key<Row>(rows: &[Row], wanted: usize, key: impl Fn(&Row) -> usize) -> &[Row] {
    let from = rows.partition_point(|row| key(row) < wanted);
    &rows[from..rows.partition_point(|row| key(row) <= wanted)]
}

/// A header, and the `lines` below it.
pub(crate) fn to_csv(columns: &[&str], lines: impl Iterator<Item = String>) -> String {
    lines.fold(columns.join(",") + "\n", |text, line| text + &line + "\n")
}

pub(crate) fn or_empty(cell: Option<impl Display>) -> String {
    cell.map(|cell| cell.to_string()).unwrap_or_default()
}
