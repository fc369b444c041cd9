//! Puts a task, a series or a job back in the cheapest way.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use super::layout::Layout;
use super::timing::{Prices, Stretch, Timing, lesser};
use crate::strategy::Random;
use crate::views::sequencing::{Measure, Pull, Sequencing, Series, Unit};

/// So many of a long series' tasks tell well enough where its median should be.
const SAMPLE: usize = 8;

/// A value, and what it was computed for.
#[derive(Default)]
struct Stamped<T> {
    value: T,
    step: u64,
    /// That of the track.
    version: u64,
    reach: i64,
}

#[derive(Default)]
pub(super) struct Refill {
    /// Tasks that start outside it stay as they are.
    period: Range<i64>,
    step: u64,
    /// By track.
    timings: Vec<Stamped<Timing>>,
    /// By task: the price of its cheapest start.
    quotes: Vec<Stamped<f64>>,
    prices: Prices,
    /// The prices of a series' tasks, a row for each.
    table: Vec<f64>,
    /// By time: what it costs as the series' median, or as one end of its hull.
    totals: Vec<f64>,
    order: Vec<usize>,
    work: u64,
}

impl Refill {
    pub(super) fn new(view: &Sequencing) -> Self {
        let mut refill = Self::default();
        refill.timings.resize_with(view.tracks, Stamped::default);
        refill.quotes.resize_with(view.tasks.len(), Stamped::default);
        refill
    }

    pub(super) fn begin_step(&mut self, period: Range<i64>) {
        (self.period, self.step) = (period, self.step + 1);
    }

    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Places as much of `unit` as fits, which of a job is all or nothing, and adds the rest to `missing`.
    pub(super) fn place(&mut self, site: &mut Site<'_>, unit: Unit, missing: &mut Vec<Unit>) {
        match unit {
            Unit::Task(task) if self.place_task(site, task, site.layout.pull_on(task)) => {}
            Unit::Job(job) if self.place_job(site, job) => {}
            Unit::Series(series) => self.place_series(site, series, missing),
            _ => missing.push(unit),
        }
    }

    /// Lets the tasks of a track use the room that one of size `reach` has left.
    pub(super) fn retime(&mut self, site: &mut Site<'_>, track: usize, reach: i64) {
        self.prepare(site, track, reach);
        self.timings[track].value.retime(site.layout);
    }

    /// Tells whether the task has found room.
    pub(super) fn place_task(&mut self, site: &mut Site<'_>, task: usize, pull: Pull) -> bool {
        let first = self.price_window(site, task);
        pull.add_to(first, &mut self.prices.total);
        let Some(best) = cheapest(&self.prices.total, site.random) else { return false };
        let (timing, mark) = (&self.timings[site.view.tasks[task].track].value, site.layout.mark());
        timing.insert(site.view, site.layout, task, first + best as i64);
        self.work += (20 + self.prices.total.len() / 6 + 10 * (site.layout.mark() - mark)) as u64;
        true
    }

    fn prepare(&mut self, site: &Site<'_>, track: usize, reach: i64) {
        let (timing, version) = (&mut self.timings[track], site.layout.versions[track]);
        if (timing.step, timing.version) != (self.step, version) || timing.reach < reach {
            self.work +=
                timing.value.build(site.view, site.layout, Stretch { track, period: &self.period, reach });
            (timing.step, timing.version, timing.reach) = (self.step, version, reach);
        }
    }

    /// Prices the starts that the task can have in this step, and returns the first.
    fn price_window(&mut self, site: &Site<'_>, task: usize) -> i64 {
        let own = &site.view.tasks[task];
        self.prepare(site, own.track, own.size);
        let period = self.timings[own.track].value.period();
        let first = own.cost.first().max(period.start);
        self.price(site, task, first..own.cost.last().min(period.end - own.size) + 1);
        first
    }

    fn price(&mut self, site: &Site<'_>, task: usize, starts: Range<i64>) {
        let own = &site.view.tasks[task];
        self.prepare(site, own.track, own.size);
        self.prices.total.resize((starts.end - starts.start).max(0) as usize, 0.0);
        self.work +=
            self.timings[own.track].value.price(site.view, site.layout, task, starts.start, &mut self.prices);
    }

    /// The price of the task's cheapest start, without the fractions that break ties.
    fn quote(&mut self, site: &Site<'_>, task: usize) -> f64 {
        let version = site.layout.versions[site.view.tasks[task].track];
        if (self.quotes[task].step, self.quotes[task].version) != (self.step, version) {
            self.price_window(site, task);
            let value = self.prices.total.iter().copied().fold(f64::INFINITY, lesser).round();
            self.quotes[task] = Stamped { value, step: self.step, version, reach: 0 };
        }
        self.quotes[task].value
    }

    /// Of equally cheap plans this mostly takes the lightest, which leaves most room for other jobs.
    fn place_job(&mut self, site: &mut Site<'_>, at: usize) -> bool {
        let view = site.view;
        let (job, mut order) = (&view.jobs[at], std::mem::take(&mut self.order));
        order.clear();
        order.extend((0..job.plans.len()).filter(|&plan| site.layout.has_room_for(&job.plans[plan])));
        order.shuffle(site.random);
        if site.random.random_bool(0.8) {
            order.sort_by_key(|&plan| job.plans[plan].load);
        }
        self.work += 6 * job.plans.len() as u64;

        let (mut best, mut to_beat) = (None, f64::INFINITY);
        for &plan in &order {
            let (tasks, least) = (&job.plans[plan].tasks, |&task: &usize| view.tasks[task].cost.least());
            let mut cost = (job.plans[plan].cost + tasks.iter().map(least).sum::<i64>()) as f64;
            for task in tasks {
                if cost < to_beat {
                    cost += self.quote(site, *task) - least(task) as f64;
                }
            }
            if cost < to_beat {
                (best, to_beat) = (Some(plan), cost);
            }
        }
        self.order = order;

        let (Some(plan), mark) = (best, site.layout.mark()) else { return false };
        site.layout.set_plan(at, best);
        let fits = job.plans[plan].tasks.iter().all(|&task| self.place_task(site, task, Pull::default()));
        if !fits {
            site.layout.undo(mark);
        }
        fits
    }

    /// Chooses where the series should be from the prices of its tasks, and draws each of them there.
    fn place_series(&mut self, site: &mut Site<'_>, series: usize, missing: &mut Vec<Unit>) {
        let (view, series) = (site.view, &site.view.series[series]);
        let curves = series.tasks.iter().map(|&task| &view.tasks[task].cost);
        let (first, last) =
            curves.fold((i64::MAX, i64::MIN), |(a, b), own| (a.min(own.first()), b.max(own.last())));
        let first = first.max(self.period.start);
        let times = first..(last + 1).min(self.period.end).max(first + 1);

        let mut order = std::mem::take(&mut self.order);
        order.clone_from(&series.tasks);
        order.shuffle(site.random);
        let is_spread = matches!(series.measure, Measure::Spread);
        self.table.clear();
        for &task in order.iter().take(if is_spread { usize::MAX } else { SAMPLE }) {
            self.price(site, task, times.clone());
            if self.prices.total.iter().any(|price| price.is_finite()) {
                self.table.extend(&self.prices.total);
            }
        }
        self.work += self.table.len() as u64 / 2;
        let pull = if is_spread {
            self.best_hull(series, &times, site.random)
        } else {
            self.best_median(series, &times, site.random)
        };
        for &task in &order {
            if !self.place_task(site, task, pull) {
                missing.push(Unit::Task(task));
            }
        }
        self.order = order;
    }

    fn best_median(&mut self, series: &Series, times: &Range<i64>, random: &mut Random) -> Pull {
        let (width, weight) = ((times.end - times.start) as usize, series.weight);
        let scale = (series.tasks.len() * width) as f64 / self.table.len() as f64;
        self.totals.clear();
        self.totals.resize(width, 0.0);
        for row in self.table.chunks_exact_mut(width) {
            // Each price becomes the least of any start with its distance from this time.
            let mut least = f64::INFINITY;
            for price in row.iter_mut() {
                least = lesser(least + weight as f64, *price);
                *price = least;
            }
            for (total, &price) in self.totals.iter_mut().zip(&*row).rev() {
                least = lesser(least + weight as f64, price);
                *total += scale * least;
            }
        }
        for &start in &series.fixed {
            Pull { first: start, last: start, weight }.add_to(times.start, &mut self.totals);
        }
        let median = times.start + cheapest(&self.totals, random).unwrap_or(0) as i64;
        Pull { first: median, last: median, weight }
    }

    /// Starts from a random time, and moves each end in turn to where it is best beside the other.
    fn best_hull(&mut self, series: &Series, times: &Range<i64>, random: &mut Random) -> Pull {
        let width = (times.end - times.start) as usize;
        let mut ends = [random.random_range(0..width); 2];
        let fixed = [series.fixed.first(), series.fixed.last()];
        for side in (usize::from(random.random::<bool>())..).take(3).map(|turn| turn % 2) {
            // The candidates are numbered by their distance from the end that stays.
            let pivot = ends[1 - side];
            let (count, direction) = if side == 0 { (pivot + 1, -1) } else { (width - pivot, 1) };
            let covered = fixed[side].map_or(0, |&start| direction * (start - times.start - pivot as i64));
            self.totals.clear();
            self.totals
                .extend((0..count as i64).map(|distance| (series.weight * distance.max(covered)) as f64));
            for row in self.table.chunks_exact(width) {
                let mut least = f64::INFINITY;
                let mut add = |(total, &price): (&mut f64, &f64)| {
                    least = lesser(least, price);
                    *total += least;
                };
                match side {
                    0 => self.totals.iter_mut().zip(row[..=pivot].iter().rev()).for_each(&mut add),
                    _ => self.totals.iter_mut().zip(&row[pivot..]).for_each(&mut add),
                }
            }
            let distance = cheapest(&self.totals, random).unwrap_or(count - 1);
            ends[side] = if side == 0 { pivot - distance } else { pivot + distance };
        }
        let [first, last] = ends.map(|end| times.start + end as i64);
        Pull { first, last, weight: series.weight }
    }
}

/// Where a step takes place.
pub(super) struct Site<'a> {
    pub(super) view: &'a Sequencing,
    pub(super) layout: &'a mut Layout,
    pub(super) random: &'a mut Random,
}

/// The position of a least price that is finite. Ties are broken by where the scan happens to begin.
fn cheapest(prices: &[f64], random: &mut Random) -> Option<usize> {
    let least = Some(prices.iter().copied().fold(f64::INFINITY, lesser)).filter(|least| least.is_finite())?;
    let from = random.random_range(0..prices.len());
    (from..prices.len()).chain(0..from).find(|&at| prices[at] == least)
}
