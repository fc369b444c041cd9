//! Which bound was derived from which, during one round of relaxation.
//!
//! This is the queue of the Bellman-Ford algorithm with subtree disassembly (Tarjan, *Shortest
//! paths*, 1981). When a bound improves, all that were derived from it are about to improve too, so
//! they leave the forest and the queue. That saves their scans, and finds a cycle as soon as it closes.

use std::collections::VecDeque;

use crate::base::variable::Signed;

#[derive(Clone, Copy, Default)]
struct Node {
    /// The neighbours in a circular list of the forest in preorder.
    previous: u32,
    next: u32,
    /// One for a root, zero outside the forest.
    depth: u32,
    /// The arc that set the bound, unless this is a root.
    arc: u32,
    is_queued: bool,
}

/// A bound would be derived from itself.
pub(super) struct Cycle;

pub(super) struct Forest {
    /// By signed variable, and one more that heads the list.
    nodes: Vec<Node>,
    head: u32,
    queue: VecDeque<Signed>,
}

impl Forest {
    pub(super) fn new(bounds: usize) -> Self {
        let head = bounds as u32;
        let nodes = vec![Node { previous: head, next: head, ..Node::default() }; bounds + 1];
        Self { nodes, head, queue: VecDeque::new() }
    }

    /// Queues a bound that derives from no other.
    #[inline]
    pub(super) fn plant(&mut self, root: Signed) {
        if self.nodes[root.index()].depth == 0 {
            self.attach(root, self.head, 0);
        }
    }

    /// Queues `child` as derived from `parent` along `arc`, and drops what was derived from it before.
    ///
    /// After a [`Cycle`], `parent` is no longer in the forest, but the arcs can still be read.
    #[inline]
    pub(super) fn graft(&mut self, child: Signed, parent: Signed, arc: u32) -> Result<(), Cycle> {
        let Node { previous, mut next, depth, .. } = self.nodes[child.index()];
        if depth > 0 {
            self.nodes[child.index()].depth = 0;
            while self.nodes[next as usize].depth > depth {
                self.nodes[next as usize].depth = 0;
                next = self.nodes[next as usize].next;
            }
            self.link(previous, next);
            if self.nodes[parent.index()].depth == 0 {
                return Err(Cycle);
            }
        }
        self.attach(child, parent.index() as u32, arc);
        Ok(())
    }

    /// The arc along which `child` was last grafted.
    pub(super) fn arc_into(&self, child: Signed) -> u32 {
        self.nodes[child.index()].arc
    }

    /// The next bound whose arcs are to be scanned.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<Signed> {
        loop {
            let bound = self.queue.pop_front()?;
            let node = &mut self.nodes[bound.index()];
            node.is_queued = false;
            if node.depth > 0 {
                return Some(bound);
            }
        }
    }

    pub(super) fn clear(&mut self) {
        while self.pop().is_some() {}
        let mut at = self.nodes[self.head as usize].next;
        while at != self.head {
            self.nodes[at as usize].depth = 0;
            at = self.nodes[at as usize].next;
        }
        self.link(self.head, self.head);
    }

    #[inline]
    fn attach(&mut self, child: Signed, parent: u32, arc: u32) {
        let Node { next, depth, .. } = self.nodes[parent as usize];
        self.link(parent, child.index() as u32);
        self.link(child.index() as u32, next);
        let node = &mut self.nodes[child.index()];
        (node.depth, node.arc) = (depth + 1, arc);
        if !std::mem::replace(&mut node.is_queued, true) {
            self.queue.push_back(child);
        }
    }

    #[inline]
    fn link(&mut self, previous: u32, next: u32) {
        self.nodes[previous as usize].next = next;
        self.nodes[next as usize].previous = previous;
    }
}
