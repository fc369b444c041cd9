//! Which tracks each task uses, and when.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Draft, is_absent, is_fixed};
use crate::base::variable::Interval;
use crate::model::Constraint;
use crate::views::sequencing::{Link, Use};

/// With more links than this for each task, they and not the sequences are the heart of the problem.
const MAX_LINKS_PER_TASK: usize = 50;

/// What one disjunctive holds.
#[derive(Default)]
pub(super) struct Resource {
    /// Each after its task. Those ascend.
    pub(super) uses: Vec<(usize, Use)>,
    /// The times of intervals that cannot move.
    holes: Vec<Range<i64>>,
}

impl Draft<'_> {
    /// By track.
    pub(super) fn find_resources(&self) -> Option<Vec<Resource>> {
        let mut resources = Vec::new();
        for constraint in &self.model.constraints {
            let Constraint::Disjunctive(intervals) = constraint else { continue };
            let mut resource = Resource::default();
            for interval in intervals.iter().filter(|interval| !is_absent(interval)) {
                match self.numbers.get(&self.whole_of(interval)) {
                    Some(&whole) if whole < self.tasks.len() || !is_fixed(interval) => {
                        for &task in &self.options[whole] {
                            let Range { start: from, end: until } = self.offsets(interval, whole, task)?;
                            let own = Use { track: resources.len(), from, until };
                            resource.uses.extend((from < until).then_some((task, own)));
                        }
                    }
                    _ => resource.holes.push(interval.start.as_constant()?..interval.end.as_constant()?),
                }
            }
            resource.uses.sort_unstable_by_key(|&(task, _)| task);
            resource.uses.is_sorted_by(|a, b| a.0 < b.0).then_some(())?;
            resources.push(resource);
        }
        Some(resources)
    }

    /// Where `part` lies from the start of a `task` that stands for its `whole`.
    fn offsets(&self, part: &Interval, whole: usize, task: usize) -> Option<Range<i64>> {
        let whole = &self.intervals[whole];
        if part == whole {
            return Some(0..self.tasks[task].size);
        }
        let moves_along = [part.start, part.end].iter().all(|time| time.signed == whole.start.signed);
        (moves_along && part.presence == whole.presence)
            .then(|| part.start.offset - whole.start.offset..part.end.offset - whole.start.offset)
    }

    /// An interval that cannot move becomes a hole in the curves of its rivals.
    pub(super) fn cut_holes(&mut self, resources: &[Resource]) -> Option<()> {
        for Resource { uses, holes } in resources {
            for hole in holes.iter().filter(|hole| !hole.is_empty()) {
                for &(task, Use { from, until, .. }) in uses {
                    let cost = &mut self.tasks[task].cost;
                    *cost = cost.without(hole.start - until + 1..hole.end - from)?;
                }
            }
        }
        Some(())
    }

    /// Gives each task one track to be resequenced in: a disjunctive that shares no task with a larger one, or
    /// else a track of its own. The other disjunctives become links. Returns the number of tracks.
    pub(super) fn choose_tracks(&mut self, resources: &[Resource]) -> Option<usize> {
        let mut by_size: Vec<&[(usize, Use)]> = resources.iter().map(|own| &own.uses[..]).collect();
        by_size.sort_by_key(|uses| Reverse(uses.len()));
        let mut track_of = vec![None; self.tasks.len()];
        for uses in by_size {
            if uses.iter().all(|&(task, _)| track_of[task].is_none()) {
                uses.iter().for_each(|&(task, own)| track_of[task] = Some(own.track));
                continue;
            }
            for (position, &(a, _)) in uses.iter().enumerate() {
                let earlier = uses[..position].iter().map(|&(task, _)| task);
                for b in earlier.filter(|&b| track_of[a].is_none() || track_of[a] != track_of[b]) {
                    self.link(a, Link { other: b, from: 1 - self.tasks[a].size, until: self.tasks[b].size });
                }
                (self.links.len() <= MAX_LINKS_PER_TASK * self.tasks.len()).then_some(())?;
            }
        }
        let mut tracks = resources.len();
        for (task, track) in self.tasks.iter_mut().zip(track_of) {
            task.track = track.unwrap_or(tracks);
            tracks += usize::from(track.is_none());
        }
        Some(tracks)
    }
}
