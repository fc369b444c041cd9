//! The propagators that wait to run, cheapest class first.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::Priority;

#[derive(Default)]
pub(super) struct Queue {
    classes: [VecDeque<u32>; Priority::COUNT],
    /// By propagator.
    priorities: Vec<Priority>,
    waiting: FixedBitSet,
}

impl Queue {
    /// Makes room for the next propagator, and schedules its first run.
    pub(super) fn register(&mut self, priority: Priority) {
        self.priorities.push(priority);
        self.waiting.grow(self.priorities.len());
        self.push(self.priorities.len() as u32 - 1);
    }

    #[inline]
    pub(super) fn push(&mut self, propagator: u32) {
        if !self.waiting.put(propagator as usize) {
            self.classes[self.priorities[propagator as usize] as usize].push_back(propagator);
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<u32> {
        let propagator = self.classes.iter_mut().find_map(VecDeque::pop_front)?;
        self.waiting.remove(propagator as usize);
        Some(propagator)
    }

    pub(super) fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
