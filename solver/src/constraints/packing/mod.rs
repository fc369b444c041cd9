//! Bin packing, by load bounds.
//!
//! - A bin's limit is at least the load of the items that are in it.
//! - A limit is at least what the other bins cannot take.
//! - An item skips the first or last bin of its range while that has no room for it.
//!
//! Domains have no holes, so a full bin inside a range is not removed. Paths, for which that
//! matters, read the [`Loads`] themselves.

mod loads;
#[cfg(test)]
mod tests;

pub(super) use loads::Loads;

use crate::base::variable::{IntVar, Literal};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};
use crate::model::Packing;

pub(super) fn post(engine: &mut Engine, packing: &Packing) {
    for item in &packing.items {
        engine.add_fact(item.place.at_least(0));
        engine.add_fact(item.place.at_most(packing.places() - 1));
    }
    packing.limits.iter().for_each(|limit| engine.add_fact(limit.at_least(0)));
    let is_variable = |&bin: &usize| packing.limits[bin].as_constant().is_none();
    let constant_room: i64 = packing.limits.iter().filter_map(|limit| limit.as_constant()).sum();
    engine.add_propagator(BinPacking {
        loads: Loads::new(packing),
        variable_bins: (0..packing.limits.len()).filter(is_variable).collect(),
        overflow: packing.items.iter().map(|item| item.size).sum::<i64>() - constant_room,
        filled: Vec::new(),
    });
}

/// Why a bound was inferred.
#[derive(Clone, Copy)]
enum Rule {
    Load { bin: usize },
    Remainder { bin: usize },
    SkipFirst { item: usize },
    SkipLast { item: usize },
}

impl Rule {
    fn note(self) -> u64 {
        let (subject, tag) = match self {
            Self::Load { bin } => (bin, 0),
            Self::Remainder { bin } => (bin, 1),
            Self::SkipFirst { item } => (item, 2),
            Self::SkipLast { item } => (item, 3),
        };
        4 * subject as u64 + tag
    }

    fn from_note(note: u64) -> Self {
        let subject = (note / 4) as usize;
        match note % 4 {
            0 => Self::Load { bin: subject },
            1 => Self::Remainder { bin: subject },
            2 => Self::SkipFirst { item: subject },
            _ => Self::SkipLast { item: subject },
        }
    }
}

struct BinPacking {
    loads: Loads,
    /// The bins whose limit is not a constant.
    variable_bins: Vec<usize>,
    /// What those bins must take between them.
    overflow: i64,
    filled: Vec<usize>,
}

impl BinPacking {
    fn variable_limits(&self) -> impl Iterator<Item = (usize, IntVar)> {
        self.variable_bins.iter().map(|&bin| (bin, self.loads.limits[bin]))
    }

    fn bound_limits(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        for &bin in &self.filled {
            context
                .infer(self.loads.limits[bin].at_least(self.loads.load(bin)), Rule::Load { bin }.note())?;
        }
        if self.variable_bins.is_empty() && self.overflow > 0 {
            return context.fail_from([]);
        }
        let spare = self.variable_limits().map(|(_, limit)| context.max(limit)).sum::<i64>() - self.overflow;
        for (bin, limit) in self.variable_limits() {
            context.infer(limit.at_least(context.max(limit) - spare), Rule::Remainder { bin }.note())?;
        }
        Ok(())
    }

    fn skip_full_bins(&self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let loads = &self.loads;
        for (item, place) in loads.items.iter().map(|item| item.place).enumerate() {
            while loads.shuts_out(item, loads.bin(context.min(place)), context) {
                let (_, last) = loads.places(loads.bin(context.min(place)));
                context.infer(place.at_least(last + 1), Rule::SkipFirst { item }.note())?;
            }
            while loads.shuts_out(item, loads.bin(context.max(place)), context) {
                let (first, _) = loads.places(loads.bin(context.max(place)));
                context.infer(place.at_most(first - 1), Rule::SkipLast { item }.note())?;
            }
        }
        Ok(())
    }
}

impl Propagator for BinPacking {
    fn priority(&self) -> Priority {
        Priority::Resources
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.loads.items.iter().for_each(|item| watches.bounds(item.place));
        self.variable_limits().for_each(|(_, limit)| watches.max(limit));
        watches.backtracking();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        context.spend(self.loads.items.len() / 2 + self.variable_bins.len());
        self.filled.clear();
        self.loads.update(context, &mut self.filled);
        self.bound_limits(context)?;
        self.skip_full_bins(context)
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        match Rule::from_note(note) {
            Rule::Load { bin } => {
                let needed = self.loads.limits[bin].offset - literal.bound;
                self.loads.explain_load(bin, needed, None, past, premises);
            }
            Rule::Remainder { bin } => {
                let others = self.variable_limits().filter(|&(other, _)| other != bin);
                premises.extend(others.map(|(_, limit)| past.max_literal(limit)));
            }
            Rule::SkipFirst { item } => {
                let place = self.loads.items[item].place;
                let bin = self.loads.bin(past.min(place));
                premises.push(place.at_least(self.loads.places(bin).0));
                self.loads.explain_shut_out(item, bin, past, premises);
            }
            Rule::SkipLast { item } => {
                let place = self.loads.items[item].place;
                let bin = self.loads.bin(past.max(place));
                premises.push(place.at_most(self.loads.places(bin).1));
                self.loads.explain_shut_out(item, bin, past, premises);
            }
        }
    }

    fn backtrack(&mut self, trail_length: usize) {
        self.loads.backtrack(trail_length);
    }
}
