//! Union-find.

/// The parent of each element.
pub(crate) struct DisjointSets(Vec<usize>);

impl DisjointSets {
    pub(crate) fn new(elements: usize) -> Self {
        Self((0..elements).collect())
    }

    pub(crate) fn find(&mut self, mut element: usize) -> usize {
        while self.0[element] != element {
            self.0[element] = self.0[self.0[element]];
            element = self.0[element];
        }
        element
    }

    pub(crate) fn join_all(&mut self, elements: impl IntoIterator<Item = usize>) {
        elements.into_iter().reduce(|joined, element| {
            let (root, other) = (self.find(joined), self.find(element));
            self.0[other] = root;
            root
        });
    }
}
