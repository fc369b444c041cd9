//! Finding a few demands that cannot all be met, among many.

/// Drops as many of the conflicting `items` as it can. Their order is kept.
///
/// It tries to drop them all, then halves, quarters and so on, so a conflict of `k` among `n` items takes
/// about `2k log n` questions. If `is_refuted` always knows, none of the result can be spared. It answers
/// `None` to end the search.
pub(crate) fn shrink<T: Copy>(mut items: Vec<T>, mut is_refuted: impl FnMut(&[T]) -> Option<bool>) -> Vec<T> {
    let mut stride = items.len();
    while stride > 0 {
        let mut start = 0;
        while start < items.len() {
            let end = (start + stride).min(items.len());
            let rest = [&items[..start], &items[end..]].concat();
            match is_refuted(&rest) {
                Some(true) => items = rest,
                Some(false) => start = end,
                None => return items,
            }
        }
        stride = if stride == 1 { 0 } else { stride.min(items.len()).div_ceil(2) };
    }
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_conflict_among_many_takes_few_questions() {
        let (culprits, mut questions) = ([17, 500, 998], 0);
        let conflict = shrink((0..1000).collect(), |items| {
            questions += 1;
            Some(culprits.iter().all(|culprit| items.contains(culprit)))
        });
        assert_eq!(conflict, culprits);
        assert!(questions <= 60, "{questions}");
    }
}
