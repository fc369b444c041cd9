//! Which items of a bin packing can get in each other's way.

use hashbrown::HashMap;

use crate::base::disjoint_sets::DisjointSets;
use crate::base::variable::Signed;
use crate::kernel::{Bounds, Domains};
use crate::model::{Item, Model, Packing, PathConstraint};

/// The places that an item or a path could use: a range, or `first` plus each offset of a pattern.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    Range { first: i64, last: i64 },
    Pattern { first: i64, pattern: usize },
}

/// The most that some variables could put into each bin of one reach.
#[derive(Default)]
struct Claim {
    size: i64,
    /// Those that are not settled.
    variables: Vec<usize>,
}

/// Paths mostly have the same options as many others, so claims are gathered by their reach.
#[derive(Default)]
struct Claims {
    by_reach: HashMap<Reach, Claim>,
    patterns: Vec<Vec<i64>>,
}

/// Connects the items that can meet in a bin which could overflow.
pub(super) fn join_rivals(model: &Model, packing: &Packing, domains: &Domains, sets: &mut DisjointSets) {
    let mut items: HashMap<Signed, Vec<Item>> = HashMap::new();
    packing.items.iter().for_each(|item| items.entry(item.place.signed).or_default().push(*item));
    let mut claims = Claims::default();
    for path in model.paths() {
        claims.add_path(path, &mut items, packing.limits.len(), domains);
    }
    for Item { place, size } in items.into_values().flatten() {
        let reach = Reach::Range { first: domains.min(place), last: domains.max(place) };
        claims.add(reach, size, (!domains.is_settled(place)).then_some(place.variable()));
    }

    let mut room: Vec<i64> = packing.limits.iter().map(|&limit| domains.max(limit)).collect();
    for (&reach, claim) in &claims.by_reach {
        claims.bins(reach, packing).for_each(|bin| room[bin] = room[bin].saturating_sub(claim.size));
    }
    let mut claimant = vec![None; room.len()];
    for (&reach, Claim { variables, .. }) in
        claims.by_reach.iter().filter(|(_, claim)| !claim.variables.is_empty())
    {
        let mut contested = claims.bins(reach, packing).filter(|&bin| room[bin] < 0).peekable();
        if contested.peek().is_some() {
            let rivals = contested.map(|bin| *claimant[bin].get_or_insert(variables[0]));
            sets.join_all(rivals.chain(variables.iter().copied()));
        }
    }
}

impl Claims {
    fn add(&mut self, reach: Reach, size: i64, variable: Option<usize>) {
        let claim = self.by_reach.entry(reach).or_default();
        claim.size += size;
        claim.variables.extend(variable);
    }

    /// Takes the path's steps out of `items`, and claims for them only the options that it can use.
    fn add_path(
        &mut self,
        PathConstraint { graph, vars }: &PathConstraint,
        items: &mut HashMap<Signed, Vec<Item>>,
        bins: usize,
        domains: &Domains,
    ) {
        let options = graph.options() as i64;
        let earliest = vars.nodes.iter().map(|&node| domains.min(node) / options).min().unwrap_or(0);
        let is_alone_in_period = graph.is_spread_out();
        let (mut first_step, mut by_period) = (None, Vec::<i64>::new());
        for &node in vars.nodes.iter().filter(|&&node| !domains.is_settled(node)) {
            // Steps that are one item each, and number their places like the first, are counted together.
            let Some(&[item]) = items.get(&node.signed).map(Vec::as_slice) else { continue };
            let shift = item.place.offset - node.offset;
            if first_step.get_or_insert((node.variable(), shift)).1 != shift {
                continue;
            }
            let [from, to] =
                [domains.min(node), domains.max(node)].map(|node| (node / options - earliest) as usize);
            // Where a bin spans many periods, a claim for each would be more than the bins are worth.
            if to >= bins + vars.nodes.len() {
                continue;
            }
            items.remove(&node.signed);
            by_period.resize(by_period.len().max(to + 1), 0);
            for size in &mut by_period[from..=to] {
                *size = if is_alone_in_period { item.size.max(*size) } else { item.size + *size };
            }
        }
        let Some((variable, shift)) = first_step else { return };
        let usable: Vec<i64> = graph.usable_options().map(|option| option as i64).collect();
        let pattern = self.patterns.iter().position(|known| *known == usable).unwrap_or_else(|| {
            self.patterns.push(usable);
            self.patterns.len() - 1
        });
        for (period, size) in (earliest..).zip(by_period).filter(|&(_, size)| size > 0) {
            self.add(Reach::Pattern { first: period * options + shift, pattern }, size, Some(variable));
        }
    }

    /// Each bin once, in order.
    fn bins(&self, reach: Reach, packing: &Packing) -> impl Iterator<Item = usize> {
        let (range, first, offsets) = match reach {
            Reach::Range { first, last } => (packing.bin(first)..packing.bin(last) + 1, 0, &[][..]),
            Reach::Pattern { first, pattern } => (0..0, first, &self.patterns[pattern][..]),
        };
        let bins = range.chain(offsets.iter().map(move |offset| packing.bin(first + offset)));
        let mut previous = None;
        bins.filter(move |&bin| previous.replace(bin) != Some(bin))
            .filter_map(move |bin| usize::try_from(bin).ok().filter(|&bin| bin < packing.limits.len()))
    }
}
