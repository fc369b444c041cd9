//! Narrowing a conflict down.

use super::{Run, SolveError};

/// Leaves out ever shorter runs of `items`, for as long as the rest is proved infeasible and there is time.
pub(crate) fn narrow_down(
    mut items: Vec<usize>,
    run: &Run,
    is_infeasible: impl Fn(&[usize]) -> Result<bool, SolveError>,
) -> Result<Vec<usize>, SolveError> {
    let mut stride = items.len();
    while stride > 1 {
        stride = stride.min(items.len()).div_ceil(2);
        let mut end = items.len();
        while end > 0 && !run.is_over() {
            let start = end.saturating_sub(stride);
            let rest = [&items[..start], &items[end..]].concat();
            if !rest.is_empty() && is_infeasible(&rest)? {
                items = rest;
            }
            end = start;
        }
    }
    Ok(items)
}
