//! Transition costs between options, laid out for vector instructions.

use std::ops::{Deref, Range};

use super::tiers::Tiers;
use super::{FORBIDDEN, LANES, as_cost};

/// Numbers that start on a cache line, so that no vector load straddles two.
#[derive(Debug)]
pub(super) struct Aligned {
    buffer: Vec<f64>,
    start: usize,
}

impl Aligned {
    fn new(values: &[f64]) -> Self {
        let mut buffer = Vec::<f64>::with_capacity(values.len() + LANES);
        let start = buffer.as_ptr().align_offset(size_of::<[f64; LANES]>()).min(LANES);
        buffer.resize(start, 0.0);
        buffer.extend(values);
        Self { buffer, start }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.buffer[self.start..]
    }
}

/// A run of options that no transition enters or leaves, so that routes in it are found on their own.
#[derive(Debug)]
pub(super) struct Band {
    pub(super) options: Range<usize>,
    /// The number of options, rounded up to whole vectors.
    pub(super) width: usize,
    /// `onward[from * width + to]`, counting from the band's first option.
    pub(super) onward: Aligned,
    /// The transpose of `onward`.
    pub(super) backward: Vec<f64>,
    /// The same costs, for a wide band that has this structure.
    pub(super) tiers: Option<Tiers>,
    pub(super) cheapest: f64,
    /// Infinite if some move inside the band is forbidden.
    pub(super) dearest: f64,
}

#[derive(Debug)]
pub(crate) struct Matrix {
    pub(super) bands: Vec<Band>,
    band_of: Vec<usize>,
    /// The least and greatest cost of an allowed move, widened to include zero.
    pub(super) range: (f64, f64),
}

impl Matrix {
    pub(crate) fn new(options: usize, mut cost: impl FnMut(usize, usize) -> Option<i64>) -> Self {
        let costs: Vec<f64> =
            (0..options * options).map(|at| as_cost(cost(at / options, at % options))).collect();
        let cost = |from: usize, to: usize| costs[from * options + to];
        let mut matrix = Self { bands: Vec::new(), band_of: Vec::new(), range: (0.0, 0.0) };
        let (mut runs, mut reach) = (Vec::<Range<usize>>::new(), 0);
        for option in 0..options {
            let is_linked = |&other: &usize| cost(option, other).min(cost(other, option)) < FORBIDDEN;
            reach = (reach..options).rfind(is_linked).unwrap_or(reach).max(option);
            if reach == option {
                // Runs that fit into one vector together are searched together, for the price of one.
                match runs.last_mut() {
                    Some(last) if option - last.start < LANES => last.end = option + 1,
                    last => {
                        let first = last.map_or(0, |last| last.end);
                        runs.push(first..option + 1);
                    }
                }
            }
        }
        for run in runs {
            matrix.band_of.resize(run.end, matrix.bands.len());
            matrix.bands.push(Band::new(run, cost));
        }
        let allowed = costs.iter().filter(|cost| cost.is_finite());
        matrix.range = allowed.fold((0.0, 0.0), |(min, max), cost| (cost.min(min), cost.max(max)));
        matrix
    }

    pub(crate) fn options(&self) -> usize {
        self.band_of.len()
    }

    pub(super) fn cost(&self, from: usize, to: usize) -> f64 {
        let Band { options, width, onward, .. } = &self.bands[self.band_of[from]];
        if options.contains(&to) {
            onward[(from - options.start) * width + to - options.start]
        } else {
            FORBIDDEN
        }
    }
}

impl Band {
    fn new(options: Range<usize>, cost: impl Fn(usize, usize) -> f64) -> Self {
        let width = options.len().next_multiple_of(LANES);
        let mut onward = vec![FORBIDDEN; options.len() * width];
        let mut backward = onward.clone();
        let (mut cheapest, mut dearest) = (FORBIDDEN, -FORBIDDEN);
        for (row, from) in options.clone().enumerate() {
            for (column, to) in options.clone().enumerate() {
                let cost = cost(from, to);
                onward[row * width + column] = cost;
                backward[column * width + row] = cost;
                (cheapest, dearest) = (cheapest.min(cost), dearest.max(cost));
            }
        }
        let inside = |from, to| cost(options.start + from, options.start + to);
        let tiers = (width > 4 * LANES).then(|| Tiers::find(options.len(), inside)).flatten();
        Self { options, width, tiers, onward: Aligned::new(&onward), backward, cheapest, dearest }
    }
}
