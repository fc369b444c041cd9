//! Tasks that jostle for a few cheap starts.
//!
//! Where costs jump from one start to the next, pushing a task aside ruins it, and lists are of no use. Here a task
//! instead takes one of its cheap starts and throws out whatever is in the way. An item that is out pays a *fine*,
//! which rises while it stays out and, as long as the search is warm, sinks while it is in. The fines so come to say
//! how hard each item is to place, and as the search cools they force all items in.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Lineup;
use crate::strategy::annealing::Landscape;
use crate::strategy::{NO_SOLUTION, Random};
use crate::views::sequencing::Decisions;

/// Costs are this many times finer than the model's, so that fines can move in small steps.
const GRAIN: i64 = 256;

/// The most starts of an item that are kept, and the most units of time on all tracks.
const MAX_PLACES: usize = 1024;
const MAX_TIME: usize = 1 << 22;

/// The most starts of an item that are listed before the dear ones are dropped.
const MAX_LISTED: usize = 1 << 18;

/// The steps between two changes of the fines, for each item.
const SWEEP: usize = 4;

/// By how much a fine then rises or sinks, as shares of the temperature.
const DRIFT: (f64, f64) = (0.1, 0.004);

/// It also rises by the inverse of this of itself, so that a cold search soon has all items in.
const URGENCY: i64 = 128;

/// The costs of this many cheap places of an item show how steep the landscape is.
const CHEAP: usize = 32;

/// The places that are tried in one step.
const TRIES: usize = 4;

const NOBODY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Place {
    cost: i64,
    mode: usize,
    start: i64,
}

pub(super) struct Jostle {
    lineup: Arc<Lineup>,
    /// By item, cheapest first.
    places: Vec<Vec<Place>>,
    /// By item.
    taken: Vec<Option<Place>>,
    fines: Vec<i64>,
    /// By item: how many of its places cost less than its fine.
    affordable: Vec<usize>,
    /// The items that are out.
    outside: Vec<usize>,
    /// By slot and then time since `origin`.
    owners: Vec<u32>,
    origin: i64,
    span: usize,
    /// What the items that are in cost.
    cost: i64,
    /// The recent mean of the tolerances.
    warmth: f64,
    steps: usize,
    rivals: Vec<usize>,
}

impl Jostle {
    /// `None` unless the costs are jagged, all items must take place, and nothing but tracks ties them.
    pub(super) fn new(lineup: Arc<Lineup>) -> Option<Self> {
        let (view, extent) = (&*lineup.view, lineup.view.extent());
        let ([line], span) = (&lineup.lines[..], (extent.end - extent.start) as usize) else { return None };
        let is_plain = !line.has_lags
            && view.peaks.is_empty()
            && view.tethers.is_empty()
            && lineup.items.iter().all(|item| item.absence.is_none());
        (is_plain && lineup.is_jagged && span.saturating_mul(line.slots.len().max(1)) <= MAX_TIME)
            .then_some(())?;

        let places: Vec<Vec<Place>> = (0..lineup.len()).map(|item| cheapest_places(&lineup, item)).collect();
        Some(Self {
            taken: vec![None; lineup.len()],
            fines: places.iter().map(|own| own[0].cost).collect(),
            affordable: vec![1; lineup.len()],
            outside: (0..lineup.len()).collect(),
            owners: vec![NOBODY; span * line.slots.len()],
            origin: extent.start,
            cost: 0,
            warmth: 0.0,
            steps: 0,
            rivals: Vec::new(),
            span,
            places,
            lineup,
        })
    }

    /// The ranges of `owners` that a place occupies.
    #[inline]
    fn cells<'a>(
        &self,
        lineup: &'a Lineup,
        place: Place,
    ) -> impl Iterator<Item = std::ops::Range<usize>> + use<'a> {
        let (span, since) = (self.span as i64, place.start - self.origin);
        lineup.claims[place.mode].iter().map(move |claim| {
            let first = claim.slot as i64 * span + since;
            (first + claim.from) as usize..(first + claim.until) as usize
        })
    }

    /// Whether taking a place adds at most `tolerance`. If so, `rivals` are those in its way.
    #[inline]
    fn fits(&mut self, item: usize, place: Place, tolerance: i64) -> bool {
        self.rivals.clear();
        let mut change = place.cost - self.taken[item].map_or(self.fines[item], |own| own.cost);
        for cells in self.cells(&self.lineup, place) {
            let mut last = NOBODY;
            for &owner in &self.owners[cells] {
                if change > tolerance {
                    return false;
                }
                let rival = owner as usize;
                if std::mem::replace(&mut last, owner) != owner
                    && owner != NOBODY
                    && rival != item
                    && !self.rivals.contains(&rival)
                {
                    self.rivals.push(rival);
                    change += self.fines[rival] - self.taken[rival].map_or(0, |own| own.cost);
                }
            }
        }
        change <= tolerance
    }

    fn put(&mut self, item: usize, place: Option<Place>) {
        let old = std::mem::replace(&mut self.taken[item], place);
        for (place, owner, sign) in [(old, NOBODY, -1), (place, item as u32, 1)] {
            let Some(place) = place else { continue };
            self.cells(&self.lineup, place).for_each(|cells| self.owners[cells].fill(owner));
            self.cost += sign * place.cost;
        }
        match (old, place) {
            (Some(_), None) => self.outside.push(item),
            (None, Some(_)) => self.outside.retain(|&other| other != item),
            _ => {}
        }
    }

    /// Returns how steep the landscape is for the item that was tried.
    fn try_place(&mut self, tolerance: i64, random: &mut Random, work: &mut u64) -> i64 {
        self.warmth += (tolerance as f64 - self.warmth) / 1024.0;
        self.steps += 1;
        *work += 3;
        if self.steps.is_multiple_of(SWEEP * self.taken.len()) {
            self.adjust_fines();
        }
        let urgent = self.outside.choose(random).copied().filter(|_| random.random());
        let item = urgent.unwrap_or_else(|| random.random_range(0..self.taken.len()));
        let place = self.places[item][random.random_range(0..self.affordable[item])];

        if self.fits(item, place, tolerance) {
            (0..self.rivals.len()).for_each(|at| self.put(self.rivals[at], None));
            self.put(item, Some(place));
            *work += 10;
        }
        // What a step adds depends on the fines, and those on the temperature, so that cannot be taken from it.
        let own = &self.places[item];
        own[CHEAP.min(own.len() - 1)].cost - own[0].cost
    }

    fn adjust_fines(&mut self) {
        let (rise, fall) = (DRIFT.0 * self.warmth, DRIFT.1 * self.warmth);
        for (item, (fine, places)) in self.fines.iter_mut().zip(&self.places).enumerate() {
            *fine = match self.taken[item] {
                Some(place) => (*fine - fall.round() as i64).max(place.cost),
                None => (*fine + 1 + rise as i64 + (*fine - places[0].cost) / URGENCY)
                    .min(super::MAX_COST * GRAIN * 16),
            };
            self.affordable[item] = places.partition_point(|place| place.cost <= *fine).max(1);
        }
    }
}

fn cheapest_places(lineup: &Lineup, item: usize) -> Vec<Place> {
    let mut places = Vec::new();
    for mode in lineup.items[item].modes.clone() {
        for piece in lineup.curve(mode).pieces() {
            let place =
                |start| Place { cost: GRAIN * (lineup.modes[mode].cost + piece.at(start)), mode, start };
            let count = (piece.last - piece.first).min(MAX_PLACES as i64);
            let first = if piece.slope < 0 { piece.last - count } else { piece.first };
            places.extend((first..=first + count).map(place));
            if places.len() > MAX_LISTED {
                keep_cheapest(&mut places);
            }
        }
    }
    keep_cheapest(&mut places);
    places.sort_by_key(|place| place.cost);
    places.shrink_to_fit();
    places
}

fn keep_cheapest(places: &mut Vec<Place>) {
    if places.len() > MAX_PLACES {
        places.select_nth_unstable_by_key(MAX_PLACES, |place| place.cost);
        places.truncate(MAX_PLACES);
    }
}

impl Landscape for Jostle {
    type Plan = Decisions;

    fn cost(&self) -> i64 {
        if self.outside.is_empty() { self.cost } else { NO_SOLUTION }
    }

    fn step(&mut self, tolerance: i64, random: &mut Random, work: &mut u64) -> Option<i64> {
        // Most tries fail at once, so several share the cost of drawing a tolerance.
        (0..TRIES).map(|_| self.try_place(tolerance, random, work)).fold(None, |_, steepness| Some(steepness))
    }

    fn plan(&self) -> Option<Decisions> {
        self.lineup.decisions(self.taken.iter().flatten().map(|place| (place.mode, place.start)))
    }

    fn adopt(&mut self, decisions: &Decisions) {
        let lineup = Arc::clone(&self.lineup);
        (0..lineup.len()).for_each(|item| self.put(item, None));
        for (mode, start) in lineup.list_of(decisions) {
            let own = lineup.modes[mode];
            let place = lineup.curve(mode).at(start).map(|cost| Place {
                cost: GRAIN * (own.cost + cost),
                mode,
                start,
            });
            self.put(own.item, place);
        }
    }
}
