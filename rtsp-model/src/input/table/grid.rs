//! The cells of a table as cleaned text, packed into one buffer.

use super::escape::clean;
use crate::InputError;
use crate::input::limits;

#[derive(Default)]
pub(super) struct Grid {
    text: String,
    /// Where each cell ends in `text`. It starts where the one before it ends.
    ends: Vec<u32>,
    rows: Vec<Extent>,
}

struct Extent {
    /// The row's number in its file, from 1.
    number: usize,
    /// Positions in `ends`.
    cells: std::ops::Range<usize>,
}

impl Grid {
    /// Adds a row without its trailing empty cells, unless it has no others.
    pub(super) fn push<'a>(
        &mut self,
        number: usize,
        cells: impl Iterator<Item = &'a str>,
        budget: &mut Budget,
    ) -> Result<(), InputError> {
        let first = self.ends.len();
        let mut end = first;
        for cell in cells.map(clean) {
            budget.bytes += cell.len();
            limits::CELL_TEXT.check_so_far(budget.bytes)?;
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
            if !cell.is_empty() {
                end = self.ends.len();
            }
        }
        self.ends.truncate(end);
        if end > first {
            self.rows.push(Extent { number, cells: first..end });
        }
        budget.cells += end - first;
        limits::CELLS.check_so_far(budget.cells)?;
        limits::ROWS.check_so_far(self.rows.len())
    }

    /// The bytes that it takes in memory.
    pub(super) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..]) + size_of_val(&self.rows[..])
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn number(&self, row: usize) -> usize {
        self.rows[row].number
    }

    pub(super) fn width(&self, row: usize) -> usize {
        self.rows[row].cells.len()
    }

    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        self.rows[row].cells.clone().map(|cell| self.cell(cell))
    }

    /// A cell, which is empty beyond the end of its row.
    pub(super) fn get(&self, row: usize, column: usize) -> &str {
        self.rows[row].cells.clone().nth(column).map_or("", |cell| self.cell(cell))
    }

    fn cell(&self, cell: usize) -> &str {
        let start = cell.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start as usize..self.ends[cell] as usize]
    }
}

/// What the grids of one file hold so far. Far-flung cells and shared texts make a small workbook very large.
#[derive(Default)]
pub(super) struct Budget {
    cells: usize,
    bytes: usize,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_has_a_limited_number_of_cells_bytes_and_rows() {
        let refusal = |mut grid: Grid, mut budget: Budget| {
            grid.push(1, ["", "ab", ""].into_iter(), &mut budget).err().map(|error| error.to_string())
        };
        let (cells, bytes) = (limits::CELLS.most - 2, limits::CELL_TEXT.most - 2);
        assert_eq!(refusal(Grid::default(), Budget { cells, bytes }), None);
        assert_eq!(
            refusal(Grid::default(), Budget { cells: cells + 1, bytes }).unwrap(),
            "the file has more than 16000000 cells"
        );
        assert_eq!(
            refusal(Grid::default(), Budget { cells, bytes: bytes + 1 }).unwrap(),
            "the text of the cells has more than 128 MB"
        );
        let rows = (0..limits::ROWS.most).map(|number| Extent { number, cells: 0..0 }).collect();
        assert_eq!(
            refusal(Grid { rows, ..Grid::default() }, Budget::default()).unwrap(),
            "the table has more than 1048576 rows"
        );
    }
}
