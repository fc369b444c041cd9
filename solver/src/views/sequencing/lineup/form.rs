//! How the items of a lineup hang together: their chains, their lines, and the order of a list.

use std::collections::BTreeMap;

use super::{Claim, Gauge, Item, Line, Mode};
use crate::base::disjoint_sets::DisjointSets;
use crate::base::jagged::Jagged;
use crate::views::sequencing::{FAR, Sequencing, Use};

/// Whether lags hold a task both before and after another. A list only ever pushes tasks later, which cannot mend that.
pub(super) fn has_cycle(view: &Sequencing) -> bool {
    let later = |task: usize| {
        view.lags(task).iter().filter(|link| link.until == FAR).map(move |link| (task, link.other))
    };
    Jagged::new(view.len(), (0..view.len()).flat_map(later)).topological_order().len() < view.len()
}

/// Gives each item its chain. Tells whether none is most of the items, and some is more than one.
pub(super) fn form_chains(view: &Sequencing, items: &mut [Item], modes: &[Mode]) -> bool {
    let (mut sets, mut item_of) = (DisjointSets::new(items.len()), vec![0; view.len()]);
    modes.iter().for_each(|mode| item_of[mode.task] = mode.item);
    for mode in modes {
        let successors = view.lags(mode.task).iter().filter(|link| link.until == FAR);
        successors.for_each(|link| sets.join(mode.item, item_of[link.other]));
    }
    let mut sizes = vec![0; items.len()];
    for (at, item) in items.iter_mut().enumerate() {
        item.chain = sets.find(at);
        sizes[item.chain] += 1;
    }
    sizes.into_iter().max().is_some_and(|longest| (2..=items.len() / 2).contains(&longest))
}

/// Gives each item its line, and each line its slots.
pub(super) fn form_lines(
    view: &Sequencing,
    items: &mut [Item],
    modes: &[Mode],
) -> (Vec<Line>, Jagged<Claim>) {
    // Tracks are numbered after the tasks.
    let mut sets = DisjointSets::new(view.len() + view.tracks);
    let mut users = vec![0; view.tracks];
    for task in 0..view.len() {
        view.uses[task].iter().for_each(|own| users[own.track] += 1);
        let tracks = view.uses[task].iter().map(|own| view.len() + own.track);
        sets.join_all(view.lags(task).iter().map(|link| link.other).chain(tracks).chain([task]));
    }
    view.jobs.iter().for_each(|job| sets.join_all(job.tasks.iter().copied()));
    view.peaks.iter().for_each(|peak| sets.join_all(peak.operands.iter().map(|&(task, _)| task)));

    let mut numbers = BTreeMap::new();
    let mut number = |task| {
        let next = numbers.len();
        *numbers.entry(sets.find(task)).or_insert(next)
    };
    let line_of: Vec<usize> = (0..view.len()).map(&mut number).collect();
    let mut lines: Vec<Line> = (0..numbers.len()).map(|_| Line::default()).collect();
    let (mut slot_of, mut claims) = (vec![None; view.tracks], vec![Vec::new(); view.len()]);
    for (task, claims) in claims.iter_mut().enumerate() {
        let line = &mut lines[line_of[task]];
        line.has_lags |= !view.lags(task).is_empty();
        for &Use { track, from, until } in &view.uses[task] {
            claims.push(Claim {
                slot: *slot_of[track].get_or_insert_with(|| line.add_slot(Some(track))),
                from,
                until,
            });
        }
    }
    for (at, peak) in view.peaks.iter().enumerate() {
        let line = &mut lines[line_of[peak.operands[0].0]];
        let is_all_there_is = |closed: &&Use| {
            let ends = |&(task, offset): &(usize, i64)| {
                view.uses[task]
                    .iter()
                    .any(|own| (own.track, own.until) == (closed.track, offset + closed.from))
            };
            users[closed.track] == peak.operands.len() && peak.operands.iter().all(ends)
        };
        let shared =
            peak.closes.iter().find(is_all_there_is).and_then(|own| Some((slot_of[own.track]?, -own.from)));
        let (slot, tail) = shared.unwrap_or_else(|| {
            let slot = line.add_slot(None);
            peak.operands
                .iter()
                .for_each(|&(task, until)| claims[task].push(Claim { slot, from: FAR, until }));
            (slot, 0)
        });
        line.gauges.push(Gauge { peak: at, slot, tail });
    }
    modes.iter().for_each(|mode| items[mode.item].line = line_of[mode.task]);
    items.iter().enumerate().for_each(|(at, item)| lines[item.line].items.push(at));
    let by_mode =
        modes.iter().enumerate().flat_map(|(at, mode)| claims[mode.task].iter().map(move |&own| (at, own)));
    (lines, Jagged::new(modes.len(), by_mode))
}

impl Line {
    fn add_slot(&mut self, track: Option<usize>) -> usize {
        self.slots.push(track);
        self.slots.len() - 1
    }
}

/// Orders tasks by when they enter the busiest track of their line, or else by their starts. Tells whether that order
/// agrees with the order on every track.
pub(super) fn choose_keys(view: &Sequencing, modes: &mut [Mode]) -> bool {
    let mut users = vec![0; view.tracks];
    modes.iter().flat_map(|mode| &view.uses[mode.task]).for_each(|own| users[own.track] += 1);
    let count = modes.len();
    [true, false].into_iter().any(|by_busiest| {
        // By track: the latest that a use begins after the next key, and the earliest that one ends after its own.
        let mut limits = vec![(-FAR, FAR); view.tracks];
        let common = users.iter().position(|&users| users == count);
        for mode in modes.iter_mut() {
            let uses = &view.uses[mode.task];
            let busiest =
                uses.iter().max_by_key(|own| (Some(own.track) == common, users[own.track], own.track));
            (mode.key, mode.next_key) = match busiest.filter(|_| by_busiest) {
                Some(own) => (own.from, if common.is_some() { own.until } else { own.from }),
                None => (0, 0),
            };
            for own in uses {
                let (begins, ends) = &mut limits[own.track];
                (*begins, *ends) =
                    ((own.from - mode.next_key).max(*begins), (own.until - mode.key).min(*ends));
            }
        }
        limits.iter().all(|(begins, ends)| begins < ends)
    })
}
