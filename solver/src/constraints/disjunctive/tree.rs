//! Balanced trees that keep the earliest end of a changing set of tasks.
//!
//! The leaves are the tasks in order of earliest start, and a change costs logarithmic time.

/// Earlier than any time, even after all sizes are added to it.
const NEVER: i64 = i64::MIN / 2;

/// What a tree knows of a run of leaves.
pub(super) trait Summary: Copy {
    const EMPTY: Self;

    /// The summary of this run followed by a `later` one.
    fn then(self, later: Self) -> Self;
}

/// A set of tasks, Θ: their total size, and the earliest time by which all can be done.
#[derive(Clone, Copy)]
pub(super) struct Theta {
    pub(super) size: i64,
    pub(super) end: i64,
}

impl Summary for Theta {
    const EMPTY: Self = Self { size: 0, end: NEVER };

    #[inline]
    fn then(self, later: Self) -> Self {
        Self { size: self.size + later.size, end: later.end.max(self.end + later.size) }
    }
}

/// Θ, and the most that it can become with one task from a second set, Λ.
#[derive(Clone, Copy)]
pub(super) struct ThetaLambda {
    pub(super) theta: Theta,
    pub(super) with_one: Theta,
}

impl ThetaLambda {
    pub(super) fn in_theta(task: Theta) -> Self {
        Self { theta: task, with_one: task }
    }

    pub(super) fn in_lambda(task: Theta) -> Self {
        Self { theta: Theta::EMPTY, with_one: task }
    }
}

impl Summary for ThetaLambda {
    const EMPTY: Self = Self { theta: Theta::EMPTY, with_one: Theta::EMPTY };

    #[inline]
    fn then(self, later: Self) -> Self {
        let (left, right) = (self.with_one.then(later.theta), self.theta.then(later.with_one));
        let with_one = Theta { size: left.size.max(right.size), end: left.end.max(right.end) };
        Self { theta: self.theta.then(later.theta), with_one }
    }
}

/// The root is node 1, the children of `n` are `2n` and `2n + 1`, and the second half are the leaves.
pub(super) struct Tree<S>(Vec<S>);

impl<S: Summary> Tree<S> {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    /// Starts afresh with `count` empty leaves.
    pub(super) fn clear(&mut self, count: usize) {
        self.0.clear();
        self.0.resize(2 * count.next_power_of_two(), S::EMPTY);
    }

    /// Starts afresh with these leaves, in linear time.
    pub(super) fn fill(&mut self, leaves: impl ExactSizeIterator<Item = S>) {
        self.clear(leaves.len());
        let first_leaf = self.0.len() / 2;
        self.0[first_leaf..].iter_mut().zip(leaves).for_each(|(node, leaf)| *node = leaf);
        (1..first_leaf).rev().for_each(|node| self.0[node] = self.0[2 * node].then(self.0[2 * node + 1]));
    }

    #[inline]
    pub(super) fn root(&self) -> S {
        self.0[1]
    }

    #[inline]
    pub(super) fn set(&mut self, leaf: usize, summary: S) {
        let mut node = self.0.len() / 2 + leaf;
        self.0[node] = summary;
        while node > 1 {
            node /= 2;
            self.0[node] = self.0[2 * node].then(self.0[2 * node + 1]);
        }
    }

    /// What the root would be if `leaf` were empty.
    #[inline]
    pub(super) fn without(&self, leaf: usize) -> S {
        let (mut node, mut summary) = (self.0.len() / 2 + leaf, S::EMPTY);
        while node > 1 {
            let sibling = self.0[node ^ 1];
            summary = if node.is_multiple_of(2) { summary.then(sibling) } else { sibling.then(summary) };
            node /= 2;
        }
        summary
    }
}

impl Tree<ThetaLambda> {
    /// The leaf of Λ that delays the end of Θ most. One must delay it.
    pub(super) fn most_delaying(&self) -> usize {
        let first_leaf = self.0.len() / 2;
        let (mut node, mut is_by_size) = (1, false);
        while node < first_leaf {
            let (both, left, right) = (self.0[node].with_one, self.0[2 * node], self.0[2 * node + 1]);
            let is_right = if is_by_size {
                both.size == left.theta.size + right.with_one.size
            } else {
                is_by_size = both.end == left.theta.end + right.with_one.size;
                is_by_size || both.end == right.with_one.end
            };
            node = 2 * node + usize::from(is_right);
        }
        node - first_leaf
    }
}
