//! Builds all lists at once, a task at a time, and keeps the most promising.
//!
//! A partial list is dropped if its bound reaches the best solution, or if another has dealt with the same items,
//! cost no more and left every track free as early. That alone is dynamic programming, which ends in a proof. Where
//! a layer is still too wide, those with the lowest bounds go on, and each pass is wider than the last.
//! The least bound that a pass has cut off is a bound on the whole.

mod outlook;
mod peers;

use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use self::outlook::{Outlook, State};
use self::peers::Peers;
use super::Lineup;
use crate::base::budget::Budget;
use crate::model::Model;
use crate::strategy::{Findings, Standing, Strategy};
use crate::views::sequencing::Market;
use crate::views::sequencing::pricing::{Grid, SCALE};

/// The width of the first pass, and the factor from each to the next.
const FIRST_WIDTH: usize = 8;
const WIDENING: usize = 3;

/// The steps that wait for each place in a layer. Most turn out to be dominated, or dearer than they looked.
const STEPS_PER_PLACE: usize = 6;

/// About the most memory for the lists of a pass.
const MAX_BYTES: usize = 1 << 28;

/// Where items may be left out, layers go by time, and a list is compared with those of this many earlier layers.
const RECALL: i64 = 8;

/// A list is freed by recursion, so it must not be too long.
const MAX_ITEMS: usize = 1000;

/// The most entries in the table of the least cost of each mode from each time on.
const MAX_ENTRIES: usize = 1 << 23;

/// A list with one more task, which has not been looked at closely yet.
struct Step {
    parent: Arc<State>,
    mode: usize,
    start: i64,
    bound: i64,
}

/// The most promising steps that lead into a layer.
struct Queue {
    steps: Vec<Step>,
    /// Those with this bound or more have been turned away.
    cutoff: i64,
}

impl Queue {
    /// Returns the least bound that is cut off.
    fn trim(&mut self, capacity: usize) -> i64 {
        if self.steps.len() > capacity {
            self.cutoff = self.steps.select_nth_unstable_by_key(capacity, |step| step.bound).1.bound;
            self.steps.truncate(capacity);
        }
        self.cutoff
    }
}

/// One sweep through all layers. Its bounds are scaled.
struct Pass {
    outlook: Outlook,
    width: usize,
    queues: BTreeMap<i64, Queue>,
    peers: Peers,
    /// The least bound of what has been cut off for want of width.
    lost: i64,
}

pub(crate) struct BeamSearch {
    lineup: Arc<Lineup>,
    market: Arc<Market>,
    width: usize,
    pass: Option<Pass>,
    /// What tasks, plans and peaks cost in the best solution.
    ceiling: i64,
    /// That solution, if it is this search's own and has not been reported.
    best: Option<Arc<State>>,
}

impl BeamSearch {
    pub(super) fn suits(lineup: &Lineup) -> bool {
        let (grid, modes) = (Grid::new(&lineup.view), lineup.modes.len());
        // A cost that falls makes each start a step of its own.
        let has_few_steps = grid.shift == 0 || (0..modes).all(|mode| lineup.curve(mode).is_regular());
        lineup.is_ordered
            && matches!(&lineup.lines[..], [only] if !only.has_lags)
            && lineup.len() <= MAX_ITEMS
            && modes * grid.buckets <= MAX_ENTRIES
            && has_few_steps
    }

    pub(crate) fn new(lineup: Arc<Lineup>, market: Arc<Market>) -> Self {
        Self { lineup, market, width: FIRST_WIDTH, pass: None, ceiling: i64::MAX, best: None }
    }

    /// The greatest bound with which a list can still beat the best.
    fn limit(&self) -> i64 {
        (self.ceiling - self.lineup.view.grain).saturating_mul(SCALE)
    }

    fn begin(&mut self, last: Option<Outlook>, work: &mut u64) -> Option<Pass> {
        let prices = self.market.prices()?;
        let outlook = last.filter(|outlook| Arc::ptr_eq(&outlook.prices, &prices));
        let outlook = outlook.unwrap_or_else(|| Outlook::new(Arc::clone(&self.lineup), prices, work));
        let mut pass = Pass {
            outlook,
            width: self.width,
            queues: BTreeMap::new(),
            peers: Peers::default(),
            lost: i64::MAX,
        };
        if let Some(root) = pass.outlook.assess(pass.outlook.root(), work).map(Arc::new) {
            self.consider(&pass.outlook, &root);
            self.expand(&mut pass, &root, 0, work);
        }
        Some(pass)
    }

    /// Keeps a list that is the best solution so far if all other items are left out.
    fn consider(&mut self, outlook: &Outlook, state: &Arc<State>) {
        if let Some(cost) = outlook.final_cost(state).filter(|&cost| cost < self.ceiling) {
            (self.ceiling, self.best) = (cost, Some(Arc::clone(state)));
        }
    }

    fn expand(&self, pass: &mut Pass, state: &Arc<State>, layer: i64, work: &mut u64) {
        let Pass { outlook, queues, width, .. } = pass;
        let (capacity, limit) = (STEPS_PER_PLACE * *width, self.limit());
        let next = queues.get(&(layer + 1)).filter(|_| outlook.stride.is_none());
        let limit = next.map_or(limit, |queue| limit.min(queue.cutoff - 1));
        let stride = outlook.stride;
        outlook.steps(state, limit, work, |mode, start, key, bound| {
            let layer = stride.map_or(layer + 1, |stride| (key / stride).max(layer + 1));
            let queue = queues.entry(layer).or_insert_with(|| Queue { steps: Vec::new(), cutoff: i64::MAX });
            if bound < queue.cutoff {
                queue.steps.push(Step { parent: Arc::clone(state), mode, start, bound });
                if queue.steps.len() >= 2 * capacity {
                    queue.trim(capacity);
                }
            }
        });
    }

    /// Takes the steps into a layer, and queues those out of it. Returns `None` if the whole run is stopped meanwhile.
    fn sweep(&mut self, pass: &mut Pass, layer: i64, mut queue: Queue, budget: &mut Budget) -> Option<()> {
        pass.lost = pass.lost.min(queue.trim(STEPS_PER_PLACE * pass.width));
        queue.steps.sort_unstable_by_key(|step| step.bound);
        budget.spend(12 * queue.steps.len() as u64);
        pass.peers.advance(layer, if pass.outlook.stride.is_some() { RECALL } else { 0 });
        let (mut states, mut lowest) = (Vec::new(), BinaryHeap::new());
        for step in queue.steps {
            if step.bound > self.limit() || (lowest.len() == pass.width && Some(&step.bound) >= lowest.peek())
            {
                pass.lost = pass.lost.min(step.bound);
                break;
            }
            let mut work = 60;
            let state = pass.outlook.take(step.parent, step.mode, step.start);
            let state = Some(state).filter(|state| !pass.peers.dominate(state, &mut work));
            let state = state.and_then(|state| pass.outlook.assess(state, &mut work));
            if let Some(state) =
                state.filter(|state| state.bound <= self.limit() && !pass.peers.dominate(state, &mut work))
            {
                let state = Arc::new(state);
                self.consider(&pass.outlook, &state);
                pass.peers.add(&state);
                lowest.push(state.bound);
                if lowest.len() > pass.width {
                    lowest.pop();
                }
                states.push(state);
            }
            budget.spend(work);
            (!budget.is_stopped()).then_some(())?;
        }
        states.retain(|state| pass.peers.holds(state));
        states.sort_by_key(|state| state.bound);
        pass.lost = states.get(pass.width).map_or(pass.lost, |state| pass.lost.min(state.bound));
        for state in states.iter().take(pass.width) {
            let mut work = 0;
            self.expand(pass, state, layer, &mut work);
            budget.spend(work);
            (!budget.is_stopped()).then_some(())?;
        }
        Some(())
    }
}

impl Strategy for BeamSearch {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let view = Arc::clone(&self.lineup.view);
        let (Some(best), Some(floor)) = (&standing.best, view.floor) else { return Findings::default() };
        self.ceiling = self.ceiling.min(best.objective - floor);
        let (mut bound, mut work, mut is_last) = (None, 0, false);
        let mut current = self.pass.take().or_else(|| self.begin(None, &mut work));
        while let Some(mut pass) = current.take() {
            budget.spend(std::mem::take(&mut work));
            if budget.is_exhausted() {
                self.pass = Some(pass);
            } else if let Some((layer, queue)) = pass.queues.pop_first() {
                current = self.sweep(&mut pass, layer, queue, budget).map(|()| pass);
            } else {
                let least =
                    if pass.lost > self.limit() { self.ceiling } else { -(-pass.lost).div_euclid(SCALE) };
                bound = bound.max(view.bound(least, model));
                self.width *= WIDENING;
                is_last =
                    least == self.ceiling || self.width * pass.outlook.bytes_per_place(RECALL) > MAX_BYTES;
                current = if is_last { None } else { self.begin(Some(pass.outlook), &mut work) };
            }
        }
        let decisions = self.best.take().and_then(|state| self.lineup.decisions(state.placed()));
        let values = decisions.map(|decisions| view.values(&decisions, model));
        let findings =
            values.map(|values| Findings::offer(values, model, standing.objective()).1).unwrap_or_default();
        Findings { bound, is_last: is_last || findings.is_last, ..findings }
    }
}
