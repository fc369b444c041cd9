//! The load that a resource is sure to carry over time.

/// A stretch of time, `start <= t < end`, with a load.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub(super) start: i64,
    pub(super) end: i64,
    pub(super) height: i64,
}

impl Block {
    pub(super) fn mirrored(self) -> Self {
        Self { start: -self.end, end: -self.start, ..self }
    }

    #[inline]
    pub(super) fn covers(&self, other: &Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// The sum of some blocks. Its size depends on their number, never on their lengths.
#[derive(Default)]
pub(super) struct Profile {
    /// In order of time, without the idle stretches. The same parts cover the whole of a step, so steps
    /// of equal height are not merged.
    steps: Vec<Block>,
    /// Room for `(time, change of height)`.
    changes: Vec<(i64, i64)>,
}

impl Profile {
    /// Adds up the `parts`, and returns the highest step.
    pub(super) fn rebuild(&mut self, parts: &[Block]) -> Block {
        self.changes.clear();
        for part in parts.iter().filter(|part| part.height > 0) {
            self.changes.extend([(part.start, part.height), (part.end, -part.height)]);
        }
        self.changes.sort_unstable_by_key(|&(time, _)| time);
        self.steps.clear();
        let (mut step, mut peak) = (Block::default(), Block::default());
        for &(time, change) in &self.changes {
            if step.height > 0 && time > step.start {
                step.end = time;
                self.steps.push(step);
                peak = if step.height > peak.height { step } else { peak };
            }
            (step.start, step.height) = (time, step.height + change);
        }
        peak
    }

    pub(super) fn len(&self) -> usize {
        self.steps.len()
    }

    /// Makes time run backwards.
    pub(super) fn mirror(&mut self) {
        self.steps.reverse();
        self.steps.iter_mut().for_each(|step| *step = step.mirrored());
    }

    /// The steps that end after `time`.
    #[inline]
    pub(super) fn after(&self, time: i64) -> &[Block] {
        &self.steps[self.steps.partition_point(|step| step.end <= time)..]
    }
}
