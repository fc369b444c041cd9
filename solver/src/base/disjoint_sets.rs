//! Union-find.

/// The parent of each element. A set is known by its lowest.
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

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }

    pub(crate) fn join_all(&mut self, elements: impl IntoIterator<Item = usize>) {
        let mut elements = elements.into_iter();
        if let Some(first) = elements.next() {
            elements.for_each(|element| self.join(first, element));
        }
    }
}
