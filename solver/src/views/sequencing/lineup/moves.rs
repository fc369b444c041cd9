//! The changes that are tried on lists.

use std::ops::Range;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::lists::{Entry, Lists, NEVER};
use super::{Claim, Mode};
use crate::strategy::Random;
use crate::views::sequencing::FAR;

/// The longest run of entries that moves together.
const MAX_RUN: usize = 3;

/// The number of entries among which one like a given entry is looked for.
const LOOKS: usize = 6;

/// The moves that are tried on one line before another is drawn.
const VISIT: usize = 512;

/// A number from 1 to `most`, or a little more, with each order of magnitude as likely as any other.
pub(super) fn draw_distance(most: usize, random: &mut Random) -> usize {
    let bits = random.random_range(0..=most.max(1).ilog2() + 1);
    1 + (random.random::<u64>() & ((1 << bits) - 1)) as usize
}

fn draw_shift(most: i64, random: &mut Random) -> i64 {
    draw_distance(most as usize, random) as i64 * if random.random() { 1 } else { -1 }
}

impl Lists {
    pub(super) fn try_move(&mut self, tolerance: i64, random: &mut Random, work: &mut u64) -> Option<i64> {
        if !self.anchors.is_empty() {
            self.feel(tolerance);
        }
        let lineup = &*self.lineup;
        if self.visit.1 == 0 {
            let line = lineup.items[random.random_range(0..lineup.len())].line;
            self.visit = (line, VISIT);
        }
        self.visit.1 -= 1;
        let urgent = self.missing.choose(random).filter(|_| random.random());
        let item = *urgent.or_else(|| lineup.lines[self.visit.0].items.choose(random))?;
        let (line, modes) = (lineup.items[item].line, &lineup.modes[lineup.items[item].modes.clone()]);
        if !self.anchors.is_empty() && random.random_ratio(1, 5) {
            let (anchor, span) = self.draw_anchor(modes.first()?.task, random)?;
            self.move_anchor(anchor, self.anchors[anchor] + draw_shift(span / 8, random), tolerance, work);
            return None;
        }
        self.proposal.clear();
        self.leaving = None;
        *work += 6;
        let stretch = match self.accounts[item].start {
            NEVER => self.admit(item, line, random),
            _ if self.lineup.has_chains && random.random_ratio(1, 8) => {
                self.proposal.extend(&self.lists[line]);
                self.lineup.weave(&mut self.proposal, random, work);
                Some(0..self.proposal.len())
            }
            _ => self.rearrange(line, random),
        };
        self.replace(line, stretch?, tolerance, work)
    }

    /// Mostly one that the task is tethered to, with the size of its range.
    fn draw_anchor(&self, task: usize, random: &mut Random) -> Option<(usize, i64)> {
        let own = self.tethers[task].choose(random).filter(|_| random.random_ratio(7, 8));
        let anchor = own.map_or_else(|| random.random_range(0..self.anchors.len()), |tether| tether.anchor);
        self.lineup.view.anchors.get(anchor).map(|(_, range)| (anchor, range.end - range.start))
    }

    /// Keeps track of how warm the search is. Between cold and warm lies a margin, so that it does not flicker.
    fn feel(&mut self, tolerance: i64) {
        self.warmth += (tolerance as f64 - self.warmth) / 1024.0;
        let weight = self.lineup.view.tethers.first().map_or(1, |tether| tether.pull.weight) as f64;
        if self.is_cold && self.warmth > 2.0 * weight {
            self.is_cold = false;
            self.close_up();
        }
        self.is_cold |= self.warmth < weight && tolerance > 0;
    }

    /// Whether starting later than it can may pay for a task.
    ///
    /// Waiting for an anchor hides what any change before it would gain, and an anchor can follow its tasks instead.
    /// So that is left until the search has cooled.
    pub(super) fn may_wait(&self, mode: usize) -> bool {
        !self.lineup.curve(mode).is_regular()
            || (self.is_cold && !self.tethers[self.lineup.modes[mode].task].is_empty())
    }

    /// A start that suits the task, or as often none, so that it starts as soon as it can.
    fn draw_release(&self, mode: usize, random: &mut Random) -> i64 {
        if !self.may_wait(mode) || random.random() {
            return NEVER;
        }
        if let Some(tether) = self.tethers[self.lineup.modes[mode].task].choose(random) {
            return if tether.pull.first > -FAR {
                self.anchors[tether.anchor] + tether.pull.first
            } else {
                NEVER
            };
        }
        let pieces = self.lineup.curve(mode).pieces();
        let corners = (0..4).map(|_| pieces[random.random_range(0..pieces.len())]);
        let corners = corners.flat_map(|piece| [piece.first, piece.last].map(|time| (piece.at(time), time)));
        corners.min().map_or(NEVER, |(_, time)| time)
    }

    fn entry(&self, mode: usize, random: &mut Random) -> Entry {
        Entry { mode, release: self.draw_release(mode, random), start: NEVER }
    }

    /// Puts an absent item where one of its starts is, sometimes in place of another.
    fn admit(&mut self, item: usize, line: usize, random: &mut Random) -> Option<Range<usize>> {
        let (modes, list) = (self.lineup.items[item].modes.clone(), &self.lists[line]);
        let mode = (!modes.is_empty()).then(|| random.random_range(modes))?;
        let piece = self.lineup.curve(mode).pieces().choose(random)?;
        let time = random.random_range(piece.first..=piece.last);
        let position =
            list.partition_point(|entry| entry.start < time).saturating_sub(random.random_range(0..2));
        let replaced = list.get(position).filter(|_| random.random());
        self.leaving = replaced.map(|entry| self.lineup.modes[entry.mode].item);
        self.proposal.push(self.entry(mode, random));
        Some(position..position + usize::from(self.leaving.is_some()))
    }

    fn rearrange(&mut self, line: usize, random: &mut Random) -> Option<Range<usize>> {
        let (lineup, list) = (&*self.lineup, &self.lists[line]);
        let (position, has_lags) = (random.random_range(0..list.len()), lineup.lines[line].has_lags);
        let (entry, distance) = (list[position], draw_distance(list.len() / 2, random));
        let Mode { item, task, .. } = lineup.modes[entry.mode];
        let modes = lineup.items[item].modes.clone();
        let other = if random.random() { position.checked_sub(distance) } else { Some(position + distance) };
        let other = other.filter(|&other| other < list.len());
        // A kind that does not suit the entry passes its turn on to a later one.
        match random.random_range(0..16) {
            0 if lineup.items[item].absence.is_some() => self.leaving = Some(item),
            1 if (modes.len() > 1 || has_lags) && random.random_ratio(1, 8) => return Some(self.sort(line)),
            2..=5 if self.may_wait(entry.mode) => {
                let nudged = entry.start + draw_shift(lineup.view.tasks[task].size, random);
                let release = if random.random() { nudged } else { self.draw_release(entry.mode, random) };
                self.proposal.push(Entry { release, ..entry });
            }
            3..=6 if modes.len() > 1 => {
                let entry = self.entry(random.random_range(modes), random);
                return Some(self.shift(line, position..position + 1, other.unwrap_or(position), entry));
            }
            2..=4 if lineup.claims[entry.mode].len() > 1 && !has_lags => {
                let others =
                    (0..LOOKS).map(|_| random.random_range(0..list.len())).filter(|&other| other != position);
                let like = others.min_by_key(|&other| self.difference(entry.mode, list[other].mode))?;
                return Some(self.swap(line, position.min(like), position.max(like), random));
            }
            0 | 1 | 7..=11 if !has_lags || random.random_ratio(1, 3) => {
                return Some(self.swap(line, position.min(other?), position.max(other?), random));
            }
            kind => {
                let length = if kind >= 14 { random.random_range(2..=MAX_RUN) } else { 1 };
                let run = position..list.len().min(position + length);
                let target = other.filter(|other| !run.contains(other))?;
                return Some(self.shift(line, run, target, self.entry(entry.mode, random)));
            }
        }
        Some(position..position + 1)
    }

    /// By how much time the claims of two modes differ. Like ones can trade places even in a tight list.
    fn difference(&self, a: usize, b: usize) -> i64 {
        let difference = |own: &Claim| match self.lineup.claims[b].iter().find(|other| other.slot == own.slot)
        {
            Some(other) => (own.from - other.from).abs() + (own.until - other.until).abs(),
            None => 2 * (own.until - own.from).max(0),
        };
        self.lineup.claims[a].iter().map(difference).sum()
    }

    /// Moves a run of entries to the far side of `target`, with another in place of its first.
    fn shift(&mut self, line: usize, run: Range<usize>, target: usize, first: Entry) -> Range<usize> {
        if self.lineup.lines[line].has_lags {
            return self.drag(line, run.start, target, first);
        }
        let stretch = run.start.min(target)..run.end.max(target + 1);
        self.proposal.extend(&self.lists[line][stretch.clone()]);
        self.proposal[run.start - stretch.start] = first;
        if target < run.start {
            self.proposal.rotate_right(run.len());
        } else {
            self.proposal.rotate_left(run.len());
        }
        stretch
    }

    /// The same for one entry, which takes along those that precedences do not let it pass.
    fn drag(&mut self, line: usize, position: usize, target: usize, moved: Entry) -> Range<usize> {
        let (lineup, stretch) = (&*self.lineup, position.min(target)..position.max(target) + 1);
        let is_forwards = position < target;
        self.proposal.extend(&self.lists[line][stretch.clone()]);
        self.proposal[position - stretch.start] = moved;
        if !is_forwards {
            self.proposal.reverse();
        }
        self.is_dragged.clear();
        self.is_dragged.insert(lineup.modes[moved.mode].task);
        let mut dragged = Vec::new();
        self.proposal.retain(|entry| {
            let task = lineup.modes[entry.mode].task;
            let goes_along = self.is_dragged.contains(task);
            if goes_along {
                let held =
                    lineup.view.lags(task).iter().filter(|link| link.until == FAR || link.from == 1 - FAR);
                self.is_dragged.extend(held.map(|link| link.other));
                dragged.push(*entry);
            }
            !goes_along
        });
        self.proposal.extend(dragged);
        if !is_forwards {
            self.proposal.reverse();
        }
        stretch
    }

    /// Two entries trade places, and as far as they can their tracks.
    fn swap(&mut self, line: usize, first: usize, last: usize, random: &mut Random) -> Range<usize> {
        let (lineup, list) = (&*self.lineup, &self.lists[line]);
        let slot = |mode: usize| lineup.claims[mode].first().map(|claim| claim.slot);
        let mut in_place_of = |own: Entry, other: Entry| {
            let mut modes = lineup.items[lineup.modes[own.mode].item].modes.clone();
            self.entry(modes.find(|&mode| slot(mode) == slot(other.mode)).unwrap_or(own.mode), random)
        };
        let ends = [in_place_of(list[last], list[first]), in_place_of(list[first], list[last])];
        self.proposal.extend(&list[first..=last]);
        [self.proposal[0], self.proposal[last - first]] = ends;
        first..last + 1
    }

    /// Brings a list back into the order of time, from which it drifts where tasks have nothing to do with each other.
    fn sort(&mut self, line: usize) -> Range<usize> {
        self.proposal.extend(&self.lists[line]);
        self.proposal.sort_by_key(|entry| entry.start + self.lineup.modes[entry.mode].key);
        0..self.proposal.len()
    }
}
