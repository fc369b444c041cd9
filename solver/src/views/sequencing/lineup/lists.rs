//! A list for each line, whose cost is always up to date, and in which any stretch can be replaced.
//!
//! A task that finds no allowed start falls out of its list. If it must take place, that costs more than anything else.

use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Line, Lineup};
use crate::base::jagged::Jagged;
use crate::strategy::Random;
use crate::strategy::annealing::Landscape;
use crate::views::sequencing::{Decisions, End, FAR, Link, Tether};

/// The cost of leaving out an item that must take place, or of a peak that is too late.
pub(super) const MISSING: i64 = 1 << 44;

/// Once this many tasks after a change are all delayed, the rest of the list most likely is.
const SETTLING: usize = 3;

/// Such a trial is given up if it is too dear even at this share of what delays have lately cost.
const CAUTION: f64 = 0.8;

/// One in so many is worked through in any case, to keep that rate true.
const AUDIT: u64 = 16;

/// The start of a task that is not placed, and the release of one that starts as soon as it can.
pub(super) const NEVER: i64 = -FAR;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) mode: usize,
    /// It waits until then, which lets a list hold idle time.
    pub(super) release: i64,
    pub(super) start: i64,
}

/// What an item costs, with its tethers, and when it starts.
#[derive(Clone, Copy)]
pub(super) struct Account {
    cost: i64,
    pub(super) start: i64,
}

pub(super) struct Lists {
    pub(super) lineup: Arc<Lineup>,
    /// By line.
    pub(super) lists: Vec<Vec<Entry>>,
    /// By line: the row before each entry, and that after the last.
    rows: Vec<Vec<i64>>,
    /// By line: what its peaks cost.
    peak_costs: Vec<i64>,
    /// By item.
    pub(super) accounts: Vec<Account>,
    /// The items that must take place and do not.
    pub(super) missing: Vec<usize>,
    /// By anchor.
    pub(super) anchors: Vec<i64>,
    /// By task.
    pub(super) tethers: Jagged<Tether>,
    /// By anchor: the tethers at either end of which it is, each with the item at the other.
    moorings: Jagged<(Tether, usize)>,
    cost: i64,
    /// Whether no task or peak can gain from a change before it.
    is_flat: bool,
    /// The line that moves are tried on, and for how many more. Staying keeps its data in the cache.
    pub(super) visit: (usize, usize),
    /// The recent mean of the tolerances.
    pub(super) warmth: f64,
    /// Whether that has fallen low.
    pub(super) is_cold: bool,
    /// By line: what a delay of all its later tasks has lately cost, for each unit.
    delay_rates: Vec<f64>,
    /// What is to replace a stretch of a list, and an item that is to leave.
    pub(super) proposal: Vec<Entry>,
    pub(super) leaving: Option<usize>,
    /// By task: room for a move to note which go along.
    pub(super) is_dragged: FixedBitSet,
    trial: Trial,
}

/// What a proposal comes to.
#[derive(Default)]
struct Trial {
    row: Vec<i64>,
    entries: Vec<Entry>,
    accounts: Vec<(usize, Account)>,
    /// By task: its start if it comes earlier in the list. Only lags need that.
    earlier: Vec<i64>,
    /// The number of trials that have delayed the rest of their list.
    delays: u64,
}

impl Lists {
    pub(super) fn new(lineup: Arc<Lineup>) -> Self {
        let view = &*lineup.view;
        let mut item_of = vec![0; view.len()];
        lineup.modes.iter().for_each(|mode| item_of[mode.task] = mode.item);
        let of_tasks = view
            .tethers
            .iter()
            .filter_map(|&own| if let End::Task(task) = own.end { Some((task, own)) } else { None });
        let of_anchors = view.tethers.iter().flat_map(|&own| match own.end {
            End::Task(task) => [Some((own.anchor, (own, item_of[task]))), None],
            End::Anchor(other) => [own.anchor, other].map(|anchor| Some((anchor, (own, 0)))),
            End::Zero => [Some((own.anchor, (own, 0))), None],
        });
        let mut curves =
            view.tasks.iter().map(|task| &task.cost).chain(view.peaks.iter().map(|peak| &peak.cost));
        let mut lists = Self {
            lists: Vec::new(),
            rows: Vec::new(),
            peak_costs: Vec::new(),
            accounts: Vec::new(),
            missing: Vec::new(),
            anchors: view.anchors.iter().map(|(_, range)| range.start).collect(),
            tethers: Jagged::new(view.len(), of_tasks),
            moorings: Jagged::new(view.anchors.len(), of_anchors.flatten()),
            cost: 0,
            is_flat: view.tethers.is_empty() && curves.all(|curve| curve.least() == curve.most()),
            visit: (0, 0),
            warmth: 0.0,
            is_cold: false,
            delay_rates: vec![0.0; lineup.lines.len()],
            proposal: Vec::new(),
            leaving: None,
            is_dragged: FixedBitSet::with_capacity(view.len()),
            trial: Trial { earlier: vec![NEVER; view.len()], ..Trial::default() },
            lineup: Arc::clone(&lineup),
        };
        lists.fill(lineup.dispatch().into_iter().map(|mode| (mode, NEVER)));
        for anchor in 0..lists.anchors.len() {
            let tasks = lists.moorings[anchor].iter().filter(|(own, _)| matches!(own.end, End::Task(_)));
            let mut starts: Vec<i64> =
                tasks.map(|&(_, item)| lists.accounts[item].start).filter(|&start| start != NEVER).collect();
            starts.sort_unstable();
            starts
                .get(starts.len() / 2)
                .into_iter()
                .for_each(|&median| _ = lists.move_anchor(anchor, median, i64::MAX, &mut 0));
        }
        lists
    }

    /// Makes new lists of these modes with their releases.
    fn fill(&mut self, modes: impl Iterator<Item = (usize, i64)>) {
        let lineup = Arc::clone(&self.lineup);
        self.lists = vec![Vec::new(); lineup.lines.len()];
        self.rows = lineup.lines.iter().map(|line| vec![-FAR; line.slots.len()]).collect();
        self.peak_costs =
            lineup.lines.iter().zip(&self.rows).map(|(line, row)| self.peak_cost(line, row)).collect();
        self.accounts = (0..lineup.len()).map(|item| self.absent(item)).collect();
        self.missing.clear();
        let loose = lineup.view.tethers.iter().filter_map(|tether| match tether.end {
            End::Task(_) => None,
            End::Anchor(other) => Some(tether.pull.at(self.anchors[other] - self.anchors[tether.anchor])),
            End::Zero => Some(tether.pull.at(-self.anchors[tether.anchor])),
        });
        self.cost = self
            .accounts
            .iter()
            .map(|account| account.cost)
            .chain(self.peak_costs.iter().copied())
            .chain(loose)
            .sum();

        let mut proposals = vec![Vec::new(); lineup.lines.len()];
        for (mode, release) in modes {
            proposals[lineup.items[lineup.modes[mode].item].line].push(Entry { mode, release, start: NEVER });
        }
        for (line, proposal) in proposals.into_iter().enumerate() {
            (self.proposal, self.leaving) = (proposal, None);
            self.replace(line, 0..0, FAR, &mut 0);
        }
        self.missing = (0..lineup.len()).filter(|&item| self.accounts[item].cost == MISSING).collect();
    }

    /// Ends all waiting that is no longer allowed.
    pub(super) fn close_up(&mut self) {
        let release = |entry: &Entry| if self.may_wait(entry.mode) { entry.release } else { NEVER };
        let list: Vec<_> = self.lists.iter().flatten().map(|entry| (entry.mode, release(entry))).collect();
        self.fill(list.into_iter());
    }

    fn absent(&self, item: usize) -> Account {
        Account { cost: self.lineup.items[item].absence.map_or(MISSING, |(_, cost)| cost), start: NEVER }
    }

    fn peak_cost(&self, line: &Line, row: &[i64]) -> i64 {
        let peaks = &self.lineup.view.peaks;
        line.gauges
            .iter()
            .map(|own| peaks[own.peak].cost_at(row[own.slot] + own.tail).unwrap_or(MISSING))
            .sum()
    }

    /// When an entry starts after the trial's row, and what it then costs.
    #[inline]
    fn place(&self, Entry { mode, release, .. }: Entry, has_lags: bool) -> Option<Account> {
        let (lineup, own) = (&*self.lineup, &self.lineup.modes[mode]);
        let (mut first, mut last) = (lineup.earliest(mode, &self.trial.row).max(release), FAR);
        for &Link { other, from, until } in if has_lags { lineup.view.lags(own.task) } else { &[][..] } {
            match self.trial.earlier[other] {
                NEVER => {}
                other if until == FAR => last = last.min(other + from - 1),
                other => first = first.max(other + until),
            }
        }
        let (start, cost) = lineup.curve(mode).next(first).filter(|&(start, _)| start <= last)?;
        let strain = self.tethers[own.task].iter().map(|own| own.pull.at(start - self.anchors[own.anchor]));
        Some(Account { cost: own.cost + cost + strain.sum::<i64>(), start })
    }

    /// Puts the proposal in place of a stretch, if that adds at most `tolerance`. Returns about what it adds.
    pub(super) fn replace(
        &mut self,
        line: usize,
        stretch: Range<usize>,
        tolerance: i64,
        work: &mut u64,
    ) -> Option<i64> {
        let has_lags = self.lineup.lines[line].has_lags;
        if has_lags {
            let (modes, earlier) = (&self.lineup.modes, &mut self.trial.earlier);
            self.lists[line][..stretch.start]
                .iter()
                .for_each(|entry| earlier[modes[entry.mode].task] = entry.start);
        }
        let outcome = self.try_proposal(line, stretch.clone(), tolerance);
        *work += 12 + self.trial.entries.len() as u64 * if has_lags { 4 } else { 2 };
        if has_lags {
            let placed = self.lists[line][..stretch.start].iter().chain(&self.trial.entries);
            placed.for_each(|entry| self.trial.earlier[self.lineup.modes[entry.mode].task] = NEVER);
        }
        let (change, end, peak_cost) = outcome?;
        if change <= tolerance {
            self.commit(line, stretch.start..end);
            (self.cost, self.peak_costs[line]) = (self.cost + change, peak_cost);
            *work += 10 + 2 * self.trial.entries.len() as u64;
        }
        (change < MISSING / 2).then_some(change)
    }

    /// Works through the proposal, and on through the list until nothing is different. Returns the change in cost, the
    /// position at which the list goes on as before, and the new cost of the peaks. It gives up early where it can.
    fn try_proposal(
        &mut self,
        line: usize,
        stretch: Range<usize>,
        tolerance: i64,
    ) -> Option<(i64, usize, i64)> {
        let (width, has_lags) = (self.lineup.lines[line].slots.len(), self.lineup.lines[line].has_lags);
        self.trial.row.clear();
        self.trial.row.extend(&self.rows[line][stretch.start * width..][..width]);
        self.trial.entries.clear();
        self.trial.accounts.clear();
        let mut change = self.leaving.map_or(0, |item| self.note(item, self.absent(item)));
        // Unless something is missing already, nothing can make up for an item that goes missing.
        let hopeless = if self.missing.is_empty() && tolerance < FAR { MISSING / 2 } else { i64::MAX };
        for at in 0..self.proposal.len() {
            change += self.append(self.proposal[at], has_lags);
            (change < hopeless).then_some(())?;
        }
        let (mut delay, mut forecast) = (FAR, None);
        for position in stretch.end..self.lists[line].len() {
            let entry = self.lists[line][position];
            if (self.is_flat && change > tolerance) || change >= hopeless {
                return Some((change, position, 0)).filter(|_| change > tolerance);
            }
            let count = self.trial.entries.len();
            change += self.append(entry, has_lags);
            let is_unmoved =
                !has_lags && self.trial.entries.get(count).is_some_and(|new| new.start == entry.start);
            if is_unmoved && self.trial.row[..] == self.rows[line][(position + 1) * width..][..width] {
                self.learn(line, forecast, change);
                return Some((change, position + 1, self.peak_costs[line]));
            }
            delay = delay.min(self.trial.entries.get(count).map_or(0, |new| new.start - entry.start));
            if position + 1 == stretch.end + SETTLING && delay > 0 && !has_lags {
                self.trial.delays += 1;
                let likely = change + (CAUTION * self.delay_rates[line] * delay as f64) as i64;
                if self.trial.delays.is_multiple_of(AUDIT) {
                    forecast = Some((change, delay));
                } else if likely > tolerance {
                    return Some((likely, position, 0));
                }
            }
        }
        let peak_cost = self.peak_cost(&self.lineup.lines[line], &self.trial.row);
        change += peak_cost - self.peak_costs[line];
        self.learn(line, forecast, change);
        Some((change, self.lists[line].len(), peak_cost))
    }

    /// Takes note of what a trial came to, given what it had cost when a delay set in.
    fn learn(&mut self, line: usize, forecast: Option<(i64, i64)>, change: i64) {
        if let Some((so_far, delay)) =
            forecast.filter(|(so_far, _)| change.abs().max(so_far.abs()) < MISSING / 2)
        {
            let rate = &mut self.delay_rates[line];
            *rate += ((change - so_far) as f64 / delay as f64 - *rate) / 32.0;
        }
    }

    /// Adds an entry to the trial, or lets it fall out. Returns the change in its cost.
    #[inline]
    fn append(&mut self, entry: Entry, has_lags: bool) -> i64 {
        let mode = self.lineup.modes[entry.mode];
        let Some(account) = self.place(entry, has_lags) else {
            return self.note(mode.item, self.absent(mode.item));
        };
        self.lineup.occupy(entry.mode, account.start, &mut self.trial.row);
        self.trial.entries.push(Entry { start: account.start, ..entry });
        if has_lags {
            self.trial.earlier[mode.task] = account.start;
        }
        self.note(mode.item, account)
    }

    #[inline]
    fn note(&mut self, item: usize, account: Account) -> i64 {
        self.trial.accounts.push((item, account));
        account.cost - self.accounts[item].cost
    }

    fn commit(&mut self, line: usize, stretch: Range<usize>) {
        let (Trial { entries, accounts, row, .. }, rows) = (&mut self.trial, &mut self.rows[line]);
        let width = row.len();
        for &(item, account) in accounts.iter() {
            match [std::mem::replace(&mut self.accounts[item], account), account]
                .map(|own| own.cost == MISSING)
            {
                [false, true] => self.missing.push(item),
                [true, false] => self.missing.retain(|&other| other != item),
                _ => {}
            }
        }
        if entries.len() != stretch.len() {
            let after = (stretch.start + 1) * width;
            rows.splice(after..after + stretch.len() * width, std::iter::repeat_n(0, entries.len() * width));
        }
        for (position, entry) in (stretch.start..).zip(entries.iter()) {
            rows.copy_within(position * width..(position + 1) * width, (position + 1) * width);
            self.lineup.occupy(entry.mode, entry.start, &mut rows[(position + 1) * width..][..width]);
        }
        self.lists[line].splice(stretch, entries.iter().copied());
    }

    /// Moves an anchor as near to `time` as it may be, if that adds at most `tolerance`. Returns what it adds.
    pub(super) fn move_anchor(&mut self, anchor: usize, time: i64, tolerance: i64, work: &mut u64) -> i64 {
        let range = &self.lineup.view.anchors[anchor].1;
        let (old, new) = (self.anchors[anchor], time.clamp(range.start, range.end - 1));
        let change = |accounts: &[Account], anchors: &[i64], &(tether, item): &(Tether, usize)| {
            let strain = |own: i64| match tether.end {
                End::Task(_) if accounts[item].start == NEVER => 0,
                End::Task(_) => tether.pull.at(accounts[item].start - own),
                End::Anchor(other) if other == anchor => tether.pull.at(own - anchors[tether.anchor]),
                End::Anchor(other) => tether.pull.at(anchors[other] - own),
                End::Zero => tether.pull.at(-own),
            };
            strain(new) - strain(old)
        };
        let moorings = &self.moorings[anchor];
        let total = moorings.iter().map(|mooring| change(&self.accounts, &self.anchors, mooring)).sum();
        *work += 8 + moorings.len() as u64;
        if total <= tolerance {
            for mooring in moorings.iter().filter(|(tether, _)| matches!(tether.end, End::Task(_))) {
                self.accounts[mooring.1].cost += change(&self.accounts, &self.anchors, mooring);
            }
            (self.anchors[anchor], self.cost) = (new, self.cost + total);
        }
        total
    }
}

impl Landscape for Lists {
    type Plan = Decisions;

    fn cost(&self) -> i64 {
        self.cost
    }

    fn step(&mut self, tolerance: i64, random: &mut Random, work: &mut u64) -> Option<i64> {
        self.try_move(tolerance, random, work)
    }

    fn plan(&self) -> Option<Decisions> {
        (self.missing.is_empty() && self.peak_costs.iter().all(|&cost| cost < MISSING / 2)).then_some(())?;
        let placed = self.lists.iter().flatten().map(|entry| (entry.mode, entry.start));
        Some(Decisions { anchors: self.anchors.clone(), ..self.lineup.decisions(placed)? })
    }

    fn adopt(&mut self, decisions: &Decisions) {
        self.anchors.clone_from(&decisions.anchors);
        let mut list = self.lineup.list_of(decisions);
        list.iter_mut().filter(|(mode, _)| !self.may_wait(*mode)).for_each(|(_, release)| *release = NEVER);
        self.fill(list.into_iter());
        // A release that holds nothing back would only be in the way of later moves.
        for (line, list) in self.lists.iter_mut().enumerate() {
            let width = self.lineup.lines[line].slots.len();
            for (position, entry) in list.iter_mut().enumerate() {
                if self.lineup.earliest(entry.mode, &self.rows[line][position * width..]) >= entry.release {
                    entry.release = NEVER;
                }
            }
        }
    }
}
