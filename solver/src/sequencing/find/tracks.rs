//! Which sequence each task is in, and what else keeps it from others.

use std::cmp::Reverse;

use super::{Draft, Source, is_absent, is_fixed};
use crate::model::{Constraint, MAX_SUM};
use crate::sequencing::Link;
use crate::variable::{IntVar, Literal};

/// With more links than this for each task, they and not the sequences are the heart of the problem.
const MAX_LINKS_PER_TASK: usize = 50;

impl Draft<'_> {
    /// Makes a track of each disjunctive that shares no task with a larger one, and links of the others.
    /// A task that cannot move becomes a hole in the curves of its rivals. Returns the number of tracks.
    pub(super) fn find_tracks(&mut self) -> Option<usize> {
        let mut resources = Vec::new();
        for constraint in &self.model.constraints {
            let Constraint::Disjunctive(intervals) = constraint else { continue };
            let (mut tasks, mut holes) = (Vec::new(), Vec::new());
            for interval in intervals.iter().filter(|interval| !is_absent(interval)) {
                match self.numbers.get(interval) {
                    Some(&own) if own < self.tasks.len() || !is_fixed(interval) => {
                        tasks.extend(&self.options[own]);
                    }
                    _ => holes.push(interval.start.as_constant()?..interval.end.as_constant()?),
                }
            }
            tasks.sort_unstable();
            tasks.is_sorted_by(|a: &usize, b| a < b).then_some(())?;
            for hole in holes.iter().filter(|hole| !hole.is_empty()) {
                for &task in &tasks {
                    let task = &mut self.tasks[task];
                    task.cost = task.cost.without(hole.start - task.size + 1..hole.end)?;
                }
            }
            resources.push(tasks);
        }

        resources.sort_by_key(|tasks| Reverse(tasks.len()));
        let (mut track_of, mut tracks) = (vec![None; self.tasks.len()], 0);
        for tasks in resources {
            if tasks.iter().all(|&task| track_of[task].is_none()) {
                tasks.iter().for_each(|&task| track_of[task] = Some(tracks));
                tracks += 1;
                continue;
            }
            for (position, &a) in tasks.iter().enumerate() {
                for &b in
                    tasks[..position].iter().filter(|&&b| track_of[a].is_none() || track_of[a] != track_of[b])
                {
                    self.link(a, Link { other: b, from: 1 - self.tasks[a].size, until: self.tasks[b].size });
                }
                (self.links.len() <= MAX_LINKS_PER_TASK * self.tasks.len()).then_some(())?;
            }
        }
        for (task, track) in self.tasks.iter_mut().zip(track_of) {
            task.track = track.unwrap_or(tracks);
            tracks += usize::from(track.is_none());
        }
        Some(tracks)
    }

    /// Takes in a precedence between two intervals that applies whenever both are present.
    pub(super) fn add_lag(&mut self, constraint: &Constraint) -> Option<()> {
        let Constraint::Precedence { before, after, conditions } = constraint else { return None };
        let [(first, earlier), (second, later)] = [self.as_starts(*before)?, self.as_starts(*after)?];
        let presences = [first, second].map(|interval| Literal::from(self.intervals[interval].presence));
        (first != second && conditions.iter().all(|condition| presences.contains(condition))).then_some(())?;
        for &(a, offset) in &earlier {
            for &(b, other_offset) in &later {
                (a != b).then_some(())?;
                self.link(a, Link { other: b, from: other_offset - offset + 1, until: MAX_SUM });
            }
        }
        Some(())
    }

    /// The interval that `time` belongs to, and how far it is from the start of each task that can stand for it.
    pub(super) fn as_starts(&self, time: IntVar) -> Option<(usize, Vec<(usize, i64)>)> {
        let Some(Source::Interval(at)) = self.sources[time.variable()] else { return None };
        let since = |own: IntVar| (own.signed == time.signed).then_some(time.offset - own.offset);
        let (since_start, since_end) = (since(self.intervals[at].start), since(self.intervals[at].end));
        let offset =
            |&task: &usize| Some((task, since_start.or_else(|| Some(since_end? + self.tasks[task].size))?));
        Some((at, self.options[at].iter().map(offset).collect::<Option<_>>()?))
    }

    fn link(&mut self, task: usize, link: Link) {
        let mirrored = Link { other: task, from: 1 - link.until, until: 1 - link.from };
        self.links.extend([(task, link), (link.other, mirrored)]);
    }
}
