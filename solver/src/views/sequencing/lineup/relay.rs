//! A list for a makespan, where the clock does not matter to any task.
//!
//! Each entry keeps its row relative to its own key, and by how much it advances that key. The makespan is the sum of
//! the advances and the last row's peak. A few entries after a change, the relative row is again what it was, and all
//! later entries merely shift. So a move takes the same few steps in a list of any length.
//!
//! A row is one short vector of `f32`, which holds these whole numbers exactly and which every vector unit can compare.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Lineup;
use super::moves::draw_distance;
use crate::base::jagged::Jagged;
use crate::strategy::Random;
use crate::strategy::annealing::Landscape;
use crate::views::sequencing::{Decisions, FAR};

/// The sum of a few offsets of at most this is exact.
const MAX_OFFSET: i64 = 1 << 20;

/// The longest run of entries that moves together.
const MAX_RUN: usize = 3;

/// The number of like items that each knows.
const KIN: usize = 64;

/// The most pairs of items that are looked at to find those, and to find the first order.
const COMPARISONS: usize = 1 << 22;

/// In the first order, idle time counts with this power of the work that its slot has left.
const URGENCY: i32 = 4;

type Row<const SLOTS: usize> = [f32; SLOTS];

/// What an item does to a row.
#[derive(Clone, Copy)]
struct Leg<const SLOTS: usize> {
    /// By slot: the next key is at least this long after it. The last slot is the key itself.
    waits: Row<SLOTS>,
    /// By slot: what it is at least afterwards, relative to the next key.
    leaves: Row<SLOTS>,
    /// By slot: for how long it is used.
    loads: Row<SLOTS>,
}

#[derive(Clone, Copy)]
struct Entry<const SLOTS: usize> {
    /// The row after it.
    row: Row<SLOTS>,
    advance: f32,
    mode: u32,
}

pub(super) struct Relay<const SLOTS: usize> {
    lineup: Arc<Lineup>,
    /// By mode.
    legs: Vec<Leg<SLOTS>>,
    /// The first entry only holds the row that the others start from.
    list: Vec<Entry<SLOTS>>,
    /// The key at which that row stands.
    origin: i64,
    /// The slot of the peak, and how long after it the peak is.
    gauge: (usize, i64),
    peak: i64,
    /// By mode: its position.
    positions: Vec<u32>,
    /// By mode: those that do most nearly the same to a row, nearest first.
    kin: Jagged<u32>,
    /// The slot with the most work.
    bottleneck: usize,
    /// Positions at which that lately stood idle, and the steps until they are looked for again.
    culprits: (Vec<usize>, usize),
    /// The entries that a move would change, each after its position.
    changes: Vec<(usize, Entry<SLOTS>)>,
}

#[inline(always)]
fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

impl<const SLOTS: usize> Relay<SLOTS> {
    /// `None` unless there is nothing but one peak of all tasks, and a track that they all use.
    pub(super) fn new(lineup: Arc<Lineup>) -> Option<Self> {
        let (view, modes) = (&*lineup.view, 0..lineup.modes.len());
        let ([line], [peak]) = (&lineup.lines[..], &view.peaks[..]) else { return None };
        let is_timeless = |mode: usize| {
            let (own, curve) = (lineup.modes[mode], lineup.curve(mode));
            let is_short = |offset: i64| offset.abs() <= MAX_OFFSET;
            let mut claims = lineup.claims[mode].iter();
            own.key < own.next_key
                && curve.least() == curve.most()
                && !curve.has_holes()
                && claims.all(|claim| is_short(claim.until) && (claim.from == FAR || is_short(claim.from)))
        };
        let is_plain = view.jobs.is_empty()
            && view.tethers.is_empty()
            && !line.has_lags
            && peak.operands.len() == view.len();
        (is_plain && line.slots.len() < SLOTS && view.len() > 1 && modes.clone().all(is_timeless))
            .then_some(())?;

        // By slot: the earliest that a task can claim it, and the earliest that one does relative to its key.
        let (mut opening, mut lead) = (vec![FAR; line.slots.len()], vec![FAR; line.slots.len()]);
        for mode in modes.clone() {
            for claim in &lineup.claims[mode] {
                let offset = claim.from.min(claim.until);
                opening[claim.slot] = opening[claim.slot].min(lineup.curve(mode).first() + offset);
                lead[claim.slot] = lead[claim.slot].min(offset - lineup.modes[mode].key);
            }
        }
        // Releases and deadlines must be no more than the row and the peak imply.
        let is_unhindered = |&(task, offset): &(usize, i64)| {
            lineup.earliest(task, &opening) >= lineup.curve(task).first()
                && lineup.curve(task).last() + offset >= peak.cost.last()
        };
        peak.operands.iter().all(is_unhindered).then_some(())?;
        let origin = modes.clone().map(|mode| lineup.curve(mode).first() + lineup.modes[mode].key).min()?;
        opening.iter().all(|time| (time - origin).abs() <= 4 * MAX_OFFSET).then_some(())?;

        let gauge = (line.gauges[0].slot, line.gauges[0].tail);
        let leg = |mode: usize| {
            let (own, mut leg) = (
                lineup.modes[mode],
                Leg { waits: [f32::NEG_INFINITY; SLOTS], leaves: [0.0; SLOTS], loads: [0.0; SLOTS] },
            );
            leg.waits[SLOTS - 1] = (own.next_key - own.key) as f32;
            // A track that has been free for long is as good as one that has just become free, but the peak must stay true.
            leg.leaves.iter_mut().zip(&lead).for_each(|(leaves, &lead)| *leaves = lead as f32);
            leg.leaves[gauge.0] = f32::NEG_INFINITY;
            for claim in &lineup.claims[mode] {
                leg.waits[claim.slot] =
                    if claim.from < FAR { (own.next_key - claim.from) as f32 } else { f32::NEG_INFINITY };
                leg.loads[claim.slot] = (claim.until - claim.from).max(0) as f32;
                leg.leaves[claim.slot] = greater(leg.leaves[claim.slot], (claim.until - own.next_key) as f32);
            }
            leg
        };
        let row = std::array::from_fn(|slot| opening.get(slot).map_or(0.0, |time| (time - origin) as f32));
        let (legs, list): (Vec<_>, _) =
            (modes.clone().map(leg).collect(), vec![Entry { row, advance: 0.0, mode: 0 }]);
        let (positions, kin) = (vec![0; modes.len()], find_kin(&legs));
        let mut relay = Self {
            lineup,
            legs,
            positions,
            kin,
            list,
            origin,
            gauge,
            peak: 0,
            bottleneck: 0,
            culprits: Default::default(),
            changes: Vec::new(),
        };
        let loads: Row<SLOTS> =
            std::array::from_fn(|slot| relay.legs.iter().map(|leg| leg.loads[slot]).sum());
        relay.bottleneck = (0..SLOTS).max_by(|&a, &b| loads[a].total_cmp(&loads[b]))?;
        let order = relay.dispatch(loads);
        relay.fill(order.into_iter());
        Some(relay)
    }

    /// A first order, which always goes on with the item that wastes least time on the slots that have most left to do.
    fn dispatch(&self, mut loads: Row<SLOTS>) -> Vec<usize> {
        let (mut row, mut order) = (self.list[0].row, Vec::from_iter(0..self.legs.len()));
        for position in 0..order.len() {
            let most = loads.iter().copied().fold(1.0, greater);
            let urgency = loads.map(|load| (load / most).max(0.0).powi(URGENCY));
            let waste = |&mode: &usize| {
                let (next, own) = (self.after(&row, mode as u32), &self.legs[mode].loads);
                let idle = (0..SLOTS)
                    .filter(|&slot| urgency[slot] > 0.0)
                    .map(|slot| urgency[slot] * (next.advance + next.row[slot] - row[slot] - own[slot]));
                let done: f32 = (0..SLOTS).map(|slot| urgency[slot] * own[slot]).sum();
                (idle.sum::<f32>() + 1.0) / (done + 1.0)
            };
            let candidates =
                order[position..].iter().take(COMPARISONS / order.len() + 1).map(waste).enumerate();
            let best = candidates.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(at, _)| at);
            order.swap(position, position + best);
            row = self.after(&row, order[position] as u32).row;
            loads.iter_mut().zip(&self.legs[order[position]].loads).for_each(|(load, own)| *load -= own);
        }
        order
    }

    /// Half the time, a position at or before one where the bottleneck stands idle.
    fn draw_position(&mut self, random: &mut Random, work: &mut u64) -> usize {
        let (end, slot) = (self.list.len(), self.bottleneck);
        if self.culprits.1 == 0 {
            let is_idle = |&position: &usize| {
                let (before, own) = (&self.list[position - 1], &self.list[position]);
                own.advance + own.row[slot] - before.row[slot] > self.legs[own.mode as usize].loads[slot]
            };
            self.culprits = ((1..end).filter(is_idle).chain([end - 1]).collect(), end);
            *work += end as u64 / 2;
        }
        self.culprits.1 -= 1;
        match self.culprits.0.choose(random).filter(|_| random.random()) {
            Some(culprit) => culprit.saturating_sub(random.random_range(0..MAX_RUN)).max(1),
            None => random.random_range(1..end),
        }
    }

    fn fill(&mut self, modes: impl Iterator<Item = usize>) {
        self.list.truncate(1);
        for mode in modes {
            self.positions[mode] = self.list.len() as u32;
            self.list.push(self.after(&self.list[self.list.len() - 1].row, mode as u32));
        }
        let advances: i64 = self.list.iter().map(|entry| entry.advance as i64).sum();
        self.peak =
            self.origin + advances + self.list[self.list.len() - 1].row[self.gauge.0] as i64 + self.gauge.1;
    }

    #[inline(always)]
    fn after(&self, row: &Row<SLOTS>, mode: u32) -> Entry<SLOTS> {
        let Leg { waits, leaves, .. } = &self.legs[mode as usize];
        let mut most: Row<SLOTS> = std::array::from_fn(|slot| row[slot] + waits[slot]);
        let mut half = SLOTS / 2;
        while half > 0 {
            (0..half).for_each(|slot| most[slot] = greater(most[slot], most[slot + half]));
            half /= 2;
        }
        Entry {
            row: std::array::from_fn(|slot| greater(row[slot] - most[0], leaves[slot])),
            advance: most[0],
            mode,
        }
    }

    /// By how much the peak moves if the entries from the least of these positions on come in this order.
    #[inline]
    fn try_order(&mut self, first: usize, runs: [Range<usize>; 4]) -> i64 {
        self.changes.clear();
        let (mut row, mut change) = (self.list[first - 1].row, 0.0);
        for run in runs {
            for position in run.clone() {
                if is_same(&row, &self.list[position - 1].row) {
                    row = self.list[run.end - 1].row;
                    break;
                }
                let new = self.after(&row, self.list[position].mode);
                change += f64::from(new.advance - self.list[position].advance);
                row = new.row;
                self.changes.push((position, new));
            }
        }
        (change + f64::from(row[self.gauge.0] - self.list[self.list.len() - 1].row[self.gauge.0])) as i64
    }
}

/// Trading places with one of these changes little, which is what a tight list needs.
fn find_kin<const SLOTS: usize>(legs: &[Leg<SLOTS>]) -> Jagged<u32> {
    let finite = |row: Row<SLOTS>| row.map(|offset| greater(offset, -(MAX_OFFSET as f32)));
    let features: Vec<_> = legs.iter().map(|leg| [leg.waits, leg.leaves].map(finite)).collect();
    let (mut pairs, mut others) = (Vec::new(), Vec::new());
    for (mode, own) in features.iter().enumerate() {
        let distance = |other: usize| {
            own.as_flattened()
                .iter()
                .zip(features[other].as_flattened())
                .map(|(a, b)| (a - b).abs() as u32)
                .sum::<u32>()
        };
        let candidates = (mode + 1..legs.len()).chain(0..mode).take(COMPARISONS / legs.len() + 1);
        others.clear();
        others.extend(candidates.map(|other| (distance(other), other as u32)));
        if others.len() > KIN {
            others.select_nth_unstable(KIN);
            others.truncate(KIN);
        }
        others.sort_unstable();
        pairs.extend(others.iter().map(|&(_, other)| (mode, other)));
    }
    Jagged::new(legs.len(), pairs.into_iter())
}

#[inline(always)]
fn is_same<const SLOTS: usize>(a: &Row<SLOTS>, b: &Row<SLOTS>) -> bool {
    a.iter().zip(b).fold(true, |is_same, (a, b)| is_same & (a == b))
}

impl<const SLOTS: usize> Landscape for Relay<SLOTS> {
    type Plan = Decisions;

    fn cost(&self) -> i64 {
        self.peak
    }

    /// Two runs of entries trade places. One may be empty.
    fn step(&mut self, tolerance: i64, random: &mut Random, work: &mut u64) -> Option<i64> {
        let end = self.list.len();
        let first = self.draw_position(random, work);
        let (second, (a, b)) = if random.random_ratio(3, 5) {
            let kin = &self.kin[self.list[first].mode as usize];
            let rank = random.random_range(0..kin.len()).min(random.random_range(0..kin.len()));
            (self.positions[kin[rank] as usize] as usize, (1, 1))
        } else {
            let distance =
                if random.random() { draw_distance(end / 2, random) } else { random.random_range(1..end) }
                    % (end - 1);
            let long = random.random_range(2..=MAX_RUN);
            let runs = [(1, 1), (1, 1), (1, 0), (0, 1), (long, 0), (0, long), (long, long)];
            (
                1 + (first - 1 + if random.random() { distance } else { end - 1 - distance }) % (end - 1),
                runs[random.random_range(0..runs.len())],
            )
        };
        let (first, second) = (first.min(second), first.max(second) + usize::from(b == 0));
        *work += 8;
        (first + a <= second && second + b <= end).then_some(())?;

        let change =
            self.try_order(first, [second..second + b, first + a..second, first..first + a, second + b..end]);
        *work += (self.changes.len() * SLOTS / 6) as u64;
        if change <= tolerance {
            self.changes.iter().for_each(|&(position, entry)| self.list[position] = entry);
            match (a, b) {
                (_, 0) => self.list[first..second].rotate_left(a),
                (0, _) => self.list[first..second + b].rotate_right(b),
                _ => (0..a).for_each(|offset| self.list.swap(first + offset, second + offset)),
            }
            let moved = if a == b {
                [first..first + a, second..second + b]
            } else {
                [first..second, second..second + b]
            };
            *work += (moved[0].len() * SLOTS / 32) as u64;
            moved
                .into_iter()
                .flatten()
                .for_each(|position| self.positions[self.list[position].mode as usize] = position as u32);
            self.peak += change;
        }
        Some(change)
    }

    fn plan(&self) -> Option<Decisions> {
        (self.peak <= self.lineup.view.peaks[0].cost.last()).then_some(())?;
        let placed = self.list[1..].iter().scan(self.origin, |key, entry| {
            *key += entry.advance as i64;
            Some((entry.mode as usize, *key - self.lineup.modes[entry.mode as usize].next_key))
        });
        self.lineup.decisions(placed)
    }

    fn adopt(&mut self, decisions: &Decisions) {
        self.fill(self.lineup.list_of(decisions).into_iter().map(|(mode, _)| mode));
    }
}
