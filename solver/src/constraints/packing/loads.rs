//! Which items are in which bins, kept in step with the trail.

use hashbrown::HashMap;

use crate::base::variable::{IntVar, Literal};
use crate::kernel::{Bounds, Domains, Past};
use crate::model::{Item, Packing};

#[derive(Clone, Copy)]
struct Placement {
    item: usize,
    bin: usize,
    /// The length of the shortest trail on which the item is in the bin.
    since: usize,
    /// The placement before this one in the same bin.
    below: Option<u32>,
}

pub(in crate::constraints) struct Loads {
    pub(in crate::constraints) items: Vec<Item>,
    pub(in crate::constraints) limits: Vec<IntVar>,
    width: i64,
    items_of: HashMap<usize, Vec<usize>>,
    /// Oldest first.
    placements: Vec<Placement>,
    /// By bin: its latest placement.
    top: Vec<Option<u32>>,
    load: Vec<i64>,
    is_placed: Vec<bool>,
    /// The number of events read, once the initial bounds have been.
    cursor: Option<usize>,
}

impl Loads {
    pub(in crate::constraints) fn new(Packing { items, limits, width }: &Packing) -> Self {
        let mut items_of: HashMap<usize, Vec<usize>> = HashMap::new();
        for (index, item) in items.iter().enumerate() {
            items_of.entry(item.place.variable()).or_default().push(index);
        }
        Self {
            items: items.clone(),
            limits: limits.clone(),
            width: *width,
            items_of,
            placements: Vec::new(),
            top: vec![None; limits.len()],
            load: vec![0; limits.len()],
            is_placed: vec![false; items.len()],
            cursor: None,
        }
    }

    /// The bin of a place that is not negative.
    #[inline]
    pub(in crate::constraints) fn bin(&self, place: i64) -> usize {
        // Division is slow, and most packings need none.
        (if self.width == 1 { place } else { place / self.width }) as usize
    }

    /// The first and the last place of a bin.
    pub(in crate::constraints) fn places(&self, bin: usize) -> (i64, i64) {
        (bin as i64 * self.width, (bin as i64 + 1) * self.width - 1)
    }

    /// The items whose place is a view of `variable`.
    pub(in crate::constraints) fn items_of(&self, variable: usize) -> &[usize] {
        self.items_of.get(&variable).map_or(&[], Vec::as_slice)
    }

    /// Reads the new events, and appends the bins that received an item.
    pub(in crate::constraints) fn update(&mut self, domains: &Domains, filled: &mut Vec<usize>) {
        let known = self.placements.len();
        if self.cursor.is_none() {
            (0..self.items.len()).for_each(|item| self.place_if_decided(item, domains.before(0)));
        }
        for position in self.cursor.unwrap_or(0)..domains.trail().len() {
            let variable = domains.trail()[position].literal.variable();
            for at in 0..self.items_of(variable).len() {
                self.place_if_decided(self.items_of(variable)[at], domains.before(position + 1));
            }
        }
        self.cursor = Some(domains.trail().len());
        filled.extend(self.placements[known..].iter().map(|placement| placement.bin));
    }

    fn place_if_decided(&mut self, item: usize, past: Past<'_>) {
        let (min, max) = (past.min(self.items[item].place), past.max(self.items[item].place));
        let bin = self.bin(min);
        if min >= 0 && bin == self.bin(max) && bin < self.limits.len() && !self.is_placed[item] {
            let below = self.top[bin].replace(self.placements.len() as u32);
            self.placements.push(Placement { item, bin, since: past.position(), below });
            self.load[bin] += self.items[item].size;
            self.is_placed[item] = true;
        }
    }

    pub(in crate::constraints) fn backtrack(&mut self, trail_length: usize) {
        while let Some(Placement { item, bin, below, .. }) =
            self.placements.pop_if(|p| p.since > trail_length)
        {
            self.top[bin] = below;
            self.load[bin] -= self.items[item].size;
            self.is_placed[item] = false;
        }
        self.cursor = self.cursor.map(|cursor| cursor.min(trail_length));
    }

    pub(in crate::constraints) fn load(&self, bin: usize) -> i64 {
        self.load[bin]
    }

    /// Whether `item`, unless it is placed already, is too large for what is left of `bin`.
    #[inline]
    pub(in crate::constraints) fn shuts_out(&self, item: usize, bin: usize, bounds: &impl Bounds) -> bool {
        !self.is_placed[item] && self.load[bin] + self.items[item].size > bounds.max(self.limits[bin])
    }

    /// The items that were in `bin`, latest first.
    fn contents(&self, bin: usize, past: Past<'_>) -> impl Iterator<Item = usize> {
        let placement = |at: Option<u32>| at.map(|at| self.placements[at as usize]);
        let since = past.position();
        std::iter::successors(placement(self.top[bin]), move |above| placement(above.below))
            .filter(move |placement| placement.since <= since)
            .map(|placement| placement.item)
    }

    /// Whether the other items in `bin` left too little room for `item`.
    pub(in crate::constraints) fn had_shut_out(&self, item: usize, bin: usize, past: Past<'_>) -> bool {
        let others = self.contents(bin, past).filter(|&other| other != item);
        others.chain([item]).map(|item| self.items[item].size).sum::<i64>() > past.max(self.limits[bin])
    }

    /// Explains why `item` could not go into `bin`.
    pub(in crate::constraints) fn explain_shut_out(
        &self,
        item: usize,
        bin: usize,
        past: Past<'_>,
        premises: &mut Vec<Literal>,
    ) {
        let (size, limit) = (self.items[item].size, self.limits[bin]);
        let load = self.explain_load(bin, past.max(limit) + 1 - size, Some(item), past, premises);
        premises.push(limit.at_most(load + size - 1));
    }

    /// Names items, other than `except`, that filled `bin` to at least `needed`, and returns their size.
    pub(super) fn explain_load(
        &self,
        bin: usize,
        needed: i64,
        except: Option<usize>,
        past: Past<'_>,
        premises: &mut Vec<Literal>,
    ) -> i64 {
        let contents =
            || self.contents(bin, past).filter(|&item| Some(item) != except).map(|item| self.items[item]);
        let mut load: i64 = contents().map(|item| item.size).sum();
        for item in contents() {
            if load - item.size >= needed {
                load -= item.size;
            } else {
                let (first, last) = self.places(bin);
                premises.extend([item.place.at_least(first), item.place.at_most(last)]);
            }
        }
        load
    }
}
