//! Finding a few demands that cannot all be met, among many.

/// Drops as many of the conflicting `items` as it can. Their order is kept.
///
/// It tries to drop them all, then halves, quarters and so on, so a conflict of `k` among `n` items takes
/// about `2k log n` questions. If `is_refuted` never gives up, none of the result can be spared.
pub(crate) fn shrink<T: Copy, E>(
    mut items: Vec<T>,
    mut is_refuted: impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    let mut stride = items.len();
    while stride > 0 {
        let mut start = 0;
        while start < items.len() {
            let end = (start + stride).min(items.len());
            let rest = [&items[..start], &items[end..]].concat();
            if is_refuted(&rest)? {
                items = rest;
            } else {
                start = end;
            }
        }
        stride = if stride == 1 { 0 } else { stride.min(items.len()).div_ceil(2) };
    }
    Ok(items)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_conflict_among_many_takes_few_questions() {
        let (culprits, mut questions) = ([17, 500, 998], 0);
        let conflict = shrink((0..1000).collect(), |items| {
            questions += 1;
            Ok::<_, ()>(culprits.iter().all(|culprit| items.contains(culprit)))
        });
        assert_eq!(conflict.unwrap(), culprits);
        assert!(questions <= 60, "{questions}");
    }
}
