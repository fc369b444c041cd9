//! Complete search as a member of the portfolio, and the clauses that several of them share.

use std::sync::{Arc, Mutex, OnceLock};

use super::branching::Aim;
use super::complete::{CompleteSearch, Step};
use crate::base::budget::Budget;
use crate::base::threads::lock;
use crate::base::variable::Literal;
use crate::constraints::Filtering;
use crate::model::{Model, Solution, Values};
use crate::strategy::{Findings, NO_SOLUTION, Standing, Strategy};

/// The most work that goes into probing the bound at a time.
const PROBING: u64 = 5_000_000;

/// The slices in which it is probed: not before easy proofs are over, and again for a better solution.
const PROBING_SLICES: [u64; 2] = [10, 1000];

/// The slices between two trades. Taking clauses in means a restart, so that is not done too often.
const TRADE_INTERVAL: u64 = 8;

/// The most clauses that wait for a search which gets little time.
const MAX_WAITING: usize = 20_000;

/// Short clauses on their way between the complete searches of one model.
pub(super) struct Exchange {
    /// All load the model for this objective, which gives their own variables the same numbers.
    loaded_below: OnceLock<i64>,
    /// By member.
    inboxes: Vec<Mutex<Inbox>>,
}

#[derive(Default)]
struct Inbox {
    /// Each with its glue.
    clauses: Vec<(Vec<Literal>, u32)>,
    /// They hold only for solutions below this.
    below: Option<i64>,
}

impl Exchange {
    pub(super) fn new(members: usize) -> Self {
        Self { loaded_below: OnceLock::new(), inboxes: (0..members).map(|_| Mutex::default()).collect() }
    }

    /// Passes on what a member's search has learned, and gives it what the others have.
    fn trade(&self, member: usize, search: &mut CompleteSearch) {
        let learned = search.short_lessons.replace(Vec::new()).unwrap_or_default();
        for (other, inbox) in self.inboxes.iter().enumerate() {
            let mut inbox = lock(inbox);
            if other != member && inbox.clauses.len() < MAX_WAITING {
                inbox.clauses.extend(learned.iter().cloned());
                inbox.below = Some(inbox.below.unwrap_or(NO_SOLUTION).min(search.to_beat()));
            } else if other == member && !inbox.clauses.is_empty() {
                search.demand_below(inbox.below.unwrap_or(NO_SOLUTION));
                inbox.clauses.drain(..).for_each(|(clause, glue)| search.at_root().add_lesson(clause, glue));
            }
        }
    }
}

pub(super) struct ProofSearch {
    exchange: Arc<Exchange>,
    member: usize,
    /// With whether it was loaded for the exchange. Without a solution it is loaded without a limit.
    search: Option<(CompleteSearch, bool)>,
    /// The objective of the solution that the search steers towards.
    aimed_at: i64,
    slices: u64,
    /// The facts and the suggestion that were last taken from the standing.
    heard: [Arc<[Literal]>; 2],
}

impl ProofSearch {
    pub(super) fn new(exchange: Arc<Exchange>, member: usize) -> Self {
        Self { exchange, member, search: None, aimed_at: NO_SOLUTION, slices: 0, heard: Default::default() }
    }

    /// Members differ in their aim and their filtering, so that they learn different things.
    fn load(&self, model: &Model, standing: &Standing, budget: &mut Budget) -> (CompleteSearch, bool) {
        let aim = if self.member.is_multiple_of(2) || standing.best.is_none() {
            Aim::Solutions
        } else {
            Aim::Proof
        };
        let filtering = if self.member % 4 < 2 { Filtering::Usual } else { Filtering::Strong };
        let shared =
            standing.best.as_ref().map(|best| *self.exchange.loaded_below.get_or_init(|| best.objective));
        let mut search = CompleteSearch::below(model, shared.unwrap_or(NO_SOLUTION), filtering, aim, budget);
        // Loading that was cut short has other variables, to which the others' clauses do not apply.
        let can_trade = shared.is_some() && self.exchange.inboxes.len() > 1 && !budget.is_stopped();
        search.short_lessons = can_trade.then(Vec::new);
        (search, shared.is_some())
    }

    fn catch_up(&mut self, search: &mut CompleteSearch, standing: &Standing) {
        if let Some(Solution { values, objective }) =
            standing.best.as_deref().filter(|best| best.objective < self.aimed_at)
        {
            search.improve_on(values, *objective);
            self.aimed_at = *objective;
        }
        if standing.facts != self.heard[0] {
            standing.facts.iter().for_each(|&fact| search.at_root().add_fact(fact));
        }
        if standing.suggestion != self.heard[1] {
            search.at_root();
            search.brancher.follow(&standing.suggestion);
        }
        self.heard = [&standing.facts, &standing.suggestion].map(Arc::clone);
        if search.short_lessons.is_some() && self.slices.is_multiple_of(TRADE_INTERVAL) {
            self.exchange.trade(self.member, search);
        }
    }
}

/// The bound that the strongest propagation gives, which is too slow to search with.
fn probe_bound(model: &Model, to_beat: i64, budget: &mut Budget) -> i64 {
    let mut search = CompleteSearch::below(model, to_beat, Filtering::Strong, Aim::Proof, budget);
    budget.with_allowance(PROBING, |budget| search.probe_bound(budget));
    search.bound()
}

impl Strategy for ProofSearch {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let loaded = self.search.take().filter(|&(_, is_shared)| is_shared == standing.best.is_some());
        if loaded.is_none() {
            *self = Self::new(Arc::clone(&self.exchange), self.member);
        }
        let (mut search, is_shared) = loaded.unwrap_or_else(|| self.load(model, standing, budget));
        self.catch_up(&mut search, standing);
        self.slices += 1;
        let is_time_to_probe =
            standing.best.is_some() && self.member == 0 && PROBING_SLICES.contains(&self.slices);
        let probed =
            if is_time_to_probe { probe_bound(model, standing.objective(), budget) } else { i64::MIN };

        let (solution, bound) = match search.next_solution_of(model, budget) {
            Step::Solution(values) => {
                self.aimed_at = Values(&values).sum(&model.objective);
                search.improve_on(&values, self.aimed_at);
                (Some(values), search.bound())
            }
            Step::Exhausted => (None, search.to_beat()),
            Step::Paused => (None, search.bound()),
        };
        self.search = Some((search, is_shared));
        Findings { solution, bound: Some(bound.max(probed)), ..Findings::default() }
    }
}
