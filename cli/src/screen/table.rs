//! Text in aligned columns.

/// Lays out a header and rows, with the first column flush left and the others flush right.
pub(super) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    grid(&Vec::from_iter(std::iter::once(header.map(str::to_owned)).chain(rows).map(Vec::from)))
}

/// The same, for rows of any one length.
pub(super) fn grid(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            // `format!` panics if it is to pad to more than 65,535 columns.
            let padding = " ".repeat(width - cell.chars().count());
            if column == 0 { format!("  {cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        cells.collect::<String>() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A row under [`COST_COLUMNS`](super::COST_COLUMNS).
pub(super) fn cost_row(term: &str, amount: i64, weight: i64) -> [String; 4] {
    [term.to_owned(), amount.to_string(), weight.to_string(), amount.saturating_mul(weight).to_string()]
}

/// One that has only a cost.
pub(super) fn sum_row(name: &str, cost: i64) -> [String; 4] {
    [name, "", "", &cost.to_string()].map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_of_any_length_is_laid_out() {
        let text = table(["name", "value"], [["é".repeat(70_000), "1".to_owned()]]);
        assert!(text.lines().map(|line| line.chars().count()).eq([70_009; 2]));
    }
}
