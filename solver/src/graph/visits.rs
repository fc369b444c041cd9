//! What each step pays for each option, in each period.

use std::cmp::Reverse;

use super::FORBIDDEN;

/// Rows of costs by option. Steps share them, and a step may have another in some periods.
#[derive(Clone, Debug, Default)]
pub(crate) struct Visits {
    pub(super) rows: Vec<Vec<f64>>,
    /// By step.
    usual: Vec<usize>,
    /// A step, a period and their row, in order.
    exceptions: Vec<(usize, u32, usize)>,
}

impl Visits {
    /// `runs` gives the number of steps that use each row.
    pub(crate) fn new(runs: Vec<(usize, Vec<f64>)>) -> Self {
        let usual = runs.iter().enumerate().flat_map(|(row, run)| std::iter::repeat_n(row, run.0)).collect();
        Self { rows: runs.into_iter().map(|(_, costs)| costs).collect(), usual, exceptions: Vec::new() }
    }

    /// Each exception has some steps pay other costs in one period. A later one replaces an earlier one.
    pub(crate) fn with_exceptions(mut self, exceptions: Vec<(Vec<usize>, u32, Vec<f64>)>) -> Self {
        for (steps, period, costs) in exceptions {
            self.exceptions.extend(steps.into_iter().map(|step| (step, period, self.rows.len())));
            self.rows.push(costs);
        }
        self.exceptions.sort_unstable_by_key(|&(step, period, row)| (step, period, Reverse(row)));
        self.exceptions.dedup_by_key(|&mut (step, period, _)| (step, period));
        self
    }

    pub(super) fn steps(&self) -> usize {
        self.usual.len()
    }

    #[inline(always)]
    pub(super) fn row(&self, step: usize, period: u32) -> usize {
        if self.exceptions.is_empty() {
            return self.usual[step];
        }
        self.find(step, period).map_or(self.usual[step], |at| self.exceptions[at].2)
    }

    /// The least of `by_row` among the rows that `step` has in any period.
    pub(super) fn least(&self, step: usize, by_row: &[f64]) -> f64 {
        let rows = self.exceptions_of(step).map(|(_, row)| row).chain([self.usual[step]]);
        rows.fold(FORBIDDEN, |least, row| least.min(by_row[row]))
    }

    /// Whether two steps pay the same everywhere.
    pub(super) fn are_alike(&self, a: usize, b: usize) -> bool {
        let exceptions = |step| self.exceptions_of(step).map(|(period, row)| (period, &self.rows[row]));
        self.rows[self.usual[a]] == self.rows[self.usual[b]] && exceptions(a).eq(exceptions(b))
    }

    fn exceptions_of(&self, step: usize) -> impl Iterator<Item = (u32, usize)> {
        let (Ok(first) | Err(first)) = self.find(step, 0);
        let own = self.exceptions[first..].iter().take_while(move |exception| exception.0 == step);
        own.map(|&(_, period, row)| (period, row))
    }

    fn find(&self, step: usize, period: u32) -> Result<usize, usize> {
        self.exceptions.binary_search_by_key(&(step, period), |&(step, period, _)| (step, period))
    }
}
