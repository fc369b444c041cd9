//! A first list, which is quick to make and not far from good.

use super::Lineup;
use crate::views::sequencing::FAR;

/// The next task is chosen among this many of the most urgent.
const LOOKAHEAD: usize = 12;

impl Lineup {
    /// Modes for the items that must take place. Those of each line are in the order of its list.
    ///
    /// Items come by the middle of the times at which they and their peaks cost least, and of the next few always
    /// that which can start first. Equal items keep the order of the model, so that lines with like tasks look alike.
    pub(super) fn dispatch(&self) -> Vec<usize> {
        let mut due: Vec<i64> = self.view.tasks.iter().map(|task| task.cost.last_cheapest()).collect();
        for peak in &self.view.peaks {
            let free_until = peak.cost.last_cheapest();
            peak.operands.iter().for_each(|&(task, offset)| due[task] = due[task].min(free_until - offset));
        }
        let mut list = Vec::new();
        for line in &self.lines {
            let mut items: Vec<usize> =
                line.items.iter().copied().filter(|&item| self.items[item].absence.is_none()).collect();
            // Earliest starts are the one order that is sure to agree with the lags.
            let urgency = |mode: usize| match self.curve(mode).first() {
                first if line.has_lags => first,
                first => first + due[self.modes[mode].task].max(first),
            };
            items.sort_by_cached_key(|&item| self.items[item].modes.clone().map(urgency).min());
            let mut row = vec![-FAR; line.slots.len()];
            for position in 0..items.len() {
                let next =
                    items[position..].iter().take(if line.has_lags { 1 } else { LOOKAHEAD }).zip(position..);
                let modes =
                    next.flat_map(|(&item, at)| self.items[item].modes.clone().map(move |mode| (at, mode)));
                let timed = modes.filter_map(|(at, mode)| {
                    Some((self.curve(mode).next(self.earliest(mode, &row))?.0, at, mode))
                });
                let Some((start, at, mode)) =
                    timed.min_by_key(|&(start, at, mode)| (start + self.modes[mode].key, at))
                else {
                    continue;
                };
                items[position..=at].rotate_right(1);
                self.occupy(mode, start, &mut row);
                list.push(mode);
            }
        }
        list
    }
}
