//! Many short lists in one allocation.

use std::ops::{Index, IndexMut};

/// A fixed list of items for each key in `0..keys`.
pub(crate) struct Jagged<T> {
    /// By key, and one more: where its items begin.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Jagged<T> {
    /// Groups `(key, item)` pairs by a counting sort, which keeps their order.
    pub(crate) fn new(keys: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; keys + 2];
        let mut items = Vec::new();
        for (key, item) in pairs.clone() {
            starts[key + 2] += 1;
            items.push(item);
        }
        (2..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        for (key, item) in pairs {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        }
        starts.pop();
        Self { starts, items }
    }
}

impl Jagged<usize> {
    /// The keys, each before those in its list. Keys on or after a cycle are left out.
    pub(crate) fn topological_order(&self) -> Vec<usize> {
        let mut waiting = vec![0; self.starts.len() - 1];
        self.items.iter().for_each(|&key| waiting[key] += 1);
        let mut order: Vec<usize> = (0..waiting.len()).filter(|&key| waiting[key] == 0).collect();
        let mut next = 0;
        while let Some(&key) = order.get(next) {
            next += 1;
            for &later in &self[key] {
                waiting[later] -= 1;
                order.extend((waiting[later] == 0).then_some(later));
            }
        }
        order
    }
}

impl<T> Index<usize> for Jagged<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

impl<T> IndexMut<usize> for Jagged<T> {
    #[inline]
    fn index_mut(&mut self, key: usize) -> &mut [T] {
        &mut self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_are_grouped_by_key_in_their_order() {
        let lists = Jagged::new(4, [(3, 'a'), (0, 'b'), (3, 'c'), (2, 'd')].into_iter());
        assert_eq!([0, 1, 2, 3].map(|key| String::from_iter(&lists[key])), ["b", "", "d", "ac"]);
    }
}
