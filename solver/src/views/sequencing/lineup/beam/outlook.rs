//! What a partial list can still become: its steps, and a bound on its cost.
//!
//! The bound is that of slot pricing for what is left: the cheapest priced start of each remaining item from its
//! earliest on, less the price of the time that is still free. Tables make that one look-up for each mode.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::views::sequencing::FAR;
use crate::views::sequencing::lineup::{Gauge, Lineup};
use crate::views::sequencing::pricing::{Prices, SCALE};

/// The cost of what cannot be done.
const NO_WAY: i64 = i64::MAX;

/// A partial list.
pub(super) struct State {
    /// The list before its last task, with that task's mode and start.
    last: Option<(Arc<State>, usize, i64)>,
    /// The items that are in the list, or can no longer take place.
    pub(super) done: FixedBitSet,
    /// What those cost.
    cost: i64,
    /// The row, then the least time of each peak, and last the least key of the next task.
    times: Box<[i64]>,
    /// Scaled.
    pub(super) bound: i64,
}

impl State {
    pub(super) fn dominates(&self, other: &Self) -> bool {
        self.cost <= other.cost
            && self.times.iter().zip(&other.times).all(|(a, b)| a <= b)
            && self.done == other.done
    }

    /// The modes with their starts, last first.
    pub(super) fn placed(&self) -> impl Iterator<Item = (usize, i64)> {
        std::iter::successors(self.last.as_ref(), |last| last.0.last.as_ref()).map(|last| (last.1, last.2))
    }

    fn key(&self) -> i64 {
        self.times[self.times.len() - 1]
    }
}

/// A slot of the row that is a track.
struct Lane {
    slot: usize,
    track: usize,
    /// No task claims it earlier than this after its key.
    lead: i64,
    /// Where in the times the peak that closes it is, and the least time from a use to that peak.
    closing: Option<(usize, i64)>,
}

pub(super) struct Outlook {
    lineup: Arc<Lineup>,
    pub(super) prices: Arc<Prices>,
    /// The time that makes a layer, if items may be left out.
    pub(super) stride: Option<i64>,
    first_key: i64,
    lanes: Vec<Lane>,
    /// The number of slots.
    width: usize,
    gauges: Vec<Gauge>,
    /// By bucket and then mode, peaks coming after the modes: the least priced cost from there on.
    table: Vec<i64>,
    /// By gauge: the last time at which its peak costs the least.
    free_until: Vec<i64>,
    /// By slot: what the remaining items surely need of it.
    loads: Vec<i64>,
    /// By slot: the time from which a step leaves it to the remaining items.
    handover: Vec<i64>,
}

impl Outlook {
    pub(super) fn new(lineup: Arc<Lineup>, prices: Arc<Prices>, work: &mut u64) -> Self {
        let (view, line, modes) = (&*lineup.view, &lineup.lines[0], &lineup.modes);
        let (width, gauges) = (line.slots.len(), line.gauges.clone());
        let mut leads = vec![FAR; width];
        for (at, mode) in modes.iter().enumerate() {
            lineup.claims[at]
                .iter()
                .for_each(|claim| leads[claim.slot] = leads[claim.slot].min(claim.from - mode.key));
        }
        let lane = |(slot, track): (usize, &Option<usize>)| {
            let closing = gauges.iter().enumerate().find_map(|(at, gauge)| {
                view.peaks[gauge.peak]
                    .closes
                    .iter()
                    .find(|own| Some(own.track) == *track)
                    .map(|own| (width + at, -own.from))
            });
            Some(Lane { slot, track: (*track)?, lead: leads[slot], closing })
        };

        let peaks = gauges.iter().map(|gauge| &view.peaks[gauge.peak]);
        let tasks = modes.iter().map(|mode| (&view.tasks[mode.task].cost, &view.uses[mode.task], mode.cost));
        let columns = modes.len() + gauges.len();
        let (mut table, mut own) = (vec![NO_WAY; columns * (prices.grid.buckets + 1)], Vec::new());
        for (column, (curve, uses, cost)) in
            tasks.chain(peaks.clone().map(|peak| (&peak.cost, &peak.closes[..], 0))).enumerate()
        {
            *work += prices.tabulate(curve, uses, &mut own) + prices.grid.buckets as u64 / 2;
            let mut least = NO_WAY;
            for (bucket, &(priced, _)) in own.iter().enumerate().rev() {
                least = least.min(if priced < NO_WAY { priced + SCALE * cost } else { NO_WAY });
                table[bucket * columns + column] = least;
            }
        }

        let extent = view.extent();
        let is_selective = lineup.items.iter().any(|item| item.absence.is_some());
        Self {
            stride: is_selective.then(|| ((extent.end - extent.start) / lineup.len() as i64).max(1)),
            first_key: extent.start,
            lanes: line.slots.iter().enumerate().filter_map(lane).collect(),
            free_until: peaks.map(|peak| peak.cost.last_cheapest()).collect(),
            loads: vec![0; width],
            handover: vec![0; width],
            width,
            gauges,
            table,
            prices,
            lineup,
        }
    }

    /// About the memory that a unit of width takes.
    pub(super) fn bytes_per_place(&self, recall: i64) -> usize {
        let state = 200 + self.lineup.len() / 8 + 8 * (self.width + self.gauges.len());
        (state + 200) * if self.stride.is_some() { 3 * recall as usize } else { 4 }
    }

    pub(super) fn root(&self) -> State {
        let times = std::iter::repeat_n(-FAR, self.width)
            .chain(self.free_until.iter().copied())
            .chain([self.first_key]);
        State {
            last: None,
            done: FixedBitSet::with_capacity(self.lineup.len()),
            cost: 0,
            times: times.collect(),
            bound: 0,
        }
    }

    /// The least priced cost of a mode or a peak from `time` on.
    #[inline]
    fn least_from(&self, column: usize, time: i64) -> i64 {
        let bucket = self.prices.grid.bucket(time).min(self.prices.grid.buckets);
        self.table[bucket * (self.lineup.modes.len() + self.gauges.len()) + column]
    }

    #[inline]
    fn earliest(&self, mode: usize, state: &State) -> i64 {
        self.lineup.earliest(mode, &state.times).max(state.key() - self.lineup.modes[mode].key)
    }

    /// The least that an item pays if it takes place.
    #[inline]
    fn least_of(&self, item: usize, state: &State) -> i64 {
        let modes = self.lineup.items[item].modes.clone();
        modes.map(|mode| self.least_from(mode, self.earliest(mode, state))).min().unwrap_or(NO_WAY)
    }

    /// From when a track's time is refunded. What closes it must not begin earlier.
    #[inline]
    fn free_from(&self, lane: &Lane, times: &[i64]) -> i64 {
        lane.closing.map_or(times[lane.slot], |(peak, tail)| times[lane.slot].min(times[peak] - tail))
    }

    /// The list with one more task. It has no bound yet.
    pub(super) fn take(&self, parent: Arc<State>, mode: usize, start: i64) -> State {
        let (lineup, own) = (&*self.lineup, &self.lineup.modes[mode]);
        let (mut done, mut times, key) = (parent.done.clone(), parent.times.clone(), start + own.next_key);
        done.insert(own.item);
        lineup.occupy(mode, start, &mut times);
        for (at, gauge) in self.gauges.iter().enumerate() {
            if let Some(claim) = lineup.claims[mode].iter().find(|claim| claim.slot == gauge.slot) {
                times[self.width + at] = times[self.width + at].max(start + claim.until + gauge.tail);
                times[gauge.slot] = if claim.from == FAR { -FAR } else { times[gauge.slot] };
            }
        }
        // A track that has been free for long is as good as one that has just become free.
        self.lanes.iter().for_each(|lane| times[lane.slot] = times[lane.slot].max(key + lane.lead));
        times[self.width + self.gauges.len()] = key;
        let cost =
            parent.cost + own.cost + lineup.curve(mode).at(start).expect("a step has an allowed start");
        State { last: Some((parent, mode, start)), done, cost, times, bound: 0 }
    }

    /// Gives a list its bound, and settles the items that can no longer take place. `None` if one of them must.
    pub(super) fn assess(&mut self, mut state: State, work: &mut u64) -> Option<State> {
        let (mut to_come, mut lost) = (0, Vec::new());
        self.loads.fill(0);
        for at in state.done.zeroes() {
            let (item, least) = (&self.lineup.items[at], self.least_of(at, &state));
            *work += 1 + item.modes.len() as u64 / 2;
            match item.absence {
                None if least == NO_WAY => return None,
                Some((_, cost)) if least == NO_WAY => lost.push((at, cost)),
                Some((_, cost)) => to_come += least.min(SCALE * cost),
                None => to_come += least,
            }
            if item.absence.is_none() && item.modes.len() == 1 && !self.gauges.is_empty() {
                let claims = self.lineup.claims[item.modes.start].iter().filter(|claim| claim.from < FAR);
                claims.for_each(|claim| self.loads[claim.slot] += claim.until - claim.from);
            }
        }
        for (item, cost) in lost {
            state.done.insert(item);
            state.cost += cost;
        }
        for lane in &self.lanes {
            if let Some((peak, tail)) = lane.closing.filter(|_| self.loads[lane.slot] > 0) {
                state.times[peak] =
                    state.times[peak].max(state.times[lane.slot] + self.loads[lane.slot] + tail);
            }
        }
        for (at, gauge) in self.gauges.iter().enumerate() {
            let time = state.times[self.width + at];
            (time <= self.lineup.view.peaks[gauge.peak].cost.last()).then_some(())?;
            to_come += self.least_from(self.lineup.modes.len() + at, time);
        }
        for lane in &self.lanes {
            let tariff = &self.prices.tariffs[lane.track];
            to_come -= tariff.total() - tariff.before(self.free_from(lane, &state.times));
        }
        *work += self.lanes.len() as u64;
        state.bound = SCALE * state.cost + to_come;
        Some(state)
    }

    /// What a list costs if all other items are left out, as far as they may be.
    pub(super) fn final_cost(&self, state: &State) -> Option<i64> {
        let items = state.done.zeroes().map(|item| self.lineup.items[item].absence.map(|(_, cost)| cost));
        let peaks = self.gauges.iter().zip(&state.times[self.width..]);
        let peaks = peaks.map(|(gauge, &time)| self.lineup.view.peaks[gauge.peak].cost_at(time));
        items.chain(peaks).try_fold(state.cost, |sum, cost| Some(sum + cost?))
    }

    /// Visits the mode, the start, the next key since the first, and a bound of each step that may stay within `limit`.
    ///
    /// A later start is a step only if it is cheaper than all earlier ones.
    pub(super) fn steps(
        &mut self,
        state: &State,
        limit: i64,
        work: &mut u64,
        mut visit: impl FnMut(usize, i64, i64, i64),
    ) {
        let charged =
            |lane: &Lane| self.prices.tariffs[lane.track].before(self.free_from(lane, &state.times));
        let spent: i64 = self.lanes.iter().map(charged).sum();
        let mut handover = std::mem::take(&mut self.handover);
        for at in state.done.zeroes() {
            let item = &self.lineup.items[at];
            let own = item.absence.map_or(NO_WAY, |(_, cost)| SCALE * cost).min(self.least_of(at, state));
            let others = state.bound - own;
            for mode in item.modes.clone() {
                let (own, curve, earliest) =
                    (&self.lineup.modes[mode], self.lineup.curve(mode), self.earliest(mode, state));
                *work += 1;
                let pieces = curve.from(earliest).iter();
                let starts = pieces.flat_map(|piece| {
                    let first = piece.first.max(earliest);
                    (first..=if piece.slope < 0 { piece.last } else { first })
                        .map(|start| (start, piece.at(start)))
                });
                let mut cheapest = NO_WAY;
                for (start, cost) in starts {
                    if others.saturating_add(self.least_from(mode, start)) > limit {
                        break;
                    }
                    let key = start + own.next_key;
                    let rest = others + self.charged_after(state, mode, start, &mut handover) - spent
                        + SCALE * own.cost;
                    *work += 2 + self.lanes.len() as u64 / 2;
                    if cost < cheapest && rest + SCALE * cost <= limit {
                        visit(mode, start, key - self.first_key, rest + SCALE * cost);
                    }
                    cheapest = cheapest.min(cost);
                    if curve.is_regular() || cheapest == curve.least() || rest + SCALE * curve.least() > limit
                    {
                        break;
                    }
                }
            }
        }
        self.handover = handover;
    }

    /// The price of the time that is used or lost once a task has been added.
    #[inline]
    fn charged_after(&self, state: &State, mode: usize, start: i64, handover: &mut [i64]) -> i64 {
        let key = start + self.lineup.modes[mode].next_key;
        for lane in &self.lanes {
            let idle_until = if lane.closing.is_some() { -FAR } else { key + lane.lead };
            handover[lane.slot] = self.free_from(lane, &state.times).max(idle_until);
        }
        self.lineup.occupy(mode, start, handover);
        self.lanes.iter().map(|lane| self.prices.tariffs[lane.track].before(handover[lane.slot])).sum()
    }
}
