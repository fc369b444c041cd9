//! The sets of tracks that are priced independently of each other.

use std::collections::BTreeMap;

use super::chains::Tree;
use super::{Grid, SCALE, STEPS};
use crate::base::disjoint_sets::DisjointSets;
use crate::views::sequencing::{Decisions, Sequencing, Unit, Use};

/// Tracks that tasks, jobs, trees or peaks tie together. All its costs are scaled.
#[derive(Default)]
pub(super) struct Cluster {
    pub(super) tracks: Vec<usize>,
    /// Those outside the trees.
    pub(super) units: Vec<Unit>,
    pub(super) trees: Vec<Tree>,
    pub(super) peaks: Vec<usize>,
    /// What it costs in a solution.
    pub(super) target: i128,
    pub(super) bound: i128,
    pub(super) step: f64,
    pub(super) idle_rounds: u32,
}

impl Cluster {
    pub(super) fn is_open(&self) -> bool {
        self.step >= STEPS.1 && self.bound + i128::from(SCALE) <= self.target
    }

    fn all_units(&self) -> impl Iterator<Item = Unit> {
        self.units.iter().copied().chain(self.trees.iter().flat_map(Tree::units))
    }

    pub(super) fn cost_in(&self, view: &Sequencing, Decisions { starts, plans, .. }: &Decisions) -> i128 {
        let cost = |unit: Unit| {
            let tasks =
                view.tasks_of(&unit).iter().filter_map(|&task| view.tasks[task].cost.at(starts[task]?));
            let plan = if let Unit::Job(job) = unit {
                plans[job].map(|plan| view.jobs[job].plans[plan].cost)
            } else {
                None
            };
            tasks.chain(plan).sum::<i64>()
        };
        let peaks = self
            .peaks
            .iter()
            .map(|&peak| &view.peaks[peak])
            .filter_map(|peak| peak.cost_at(peak.time_in(starts)));
        self.all_units().map(cost).chain(peaks).map(|cost| i128::from(SCALE) * i128::from(cost)).sum()
    }
}

impl Sequencing {
    pub(super) fn clusters(&self, grid: Grid) -> Vec<Cluster> {
        // Units are known by their first task, and tracks and peaks are numbered after the tasks.
        let (first_track, first_peak) = (self.len(), self.len() + self.tracks);
        let key = |unit: Unit| self.tasks_of(&unit)[0];
        let tracks = |uses: &[Use]| uses.iter().map(|own| first_track + own.track).collect::<Vec<_>>();
        let mut sets = DisjointSets::new(first_peak + self.peaks.len());
        let trees = Tree::find_all(self, grid.buckets);
        let mut is_in_tree = vec![false; self.len()];
        for tree in &trees {
            sets.join_all(tree.units().map(key));
            tree.units().for_each(|unit| is_in_tree[key(unit)] = true);
        }
        self.jobs.iter().for_each(|job| sets.join_all(job.tasks.iter().copied()));
        (0..self.len()).for_each(|task| sets.join_all(tracks(&self.uses[task]).into_iter().chain([task])));
        for (at, peak) in self.peaks.iter().enumerate() {
            sets.join_all(tracks(&peak.closes).into_iter().chain([first_peak + at]));
        }

        let mut clusters: BTreeMap<usize, Cluster> = BTreeMap::new();
        for track in 0..self.tracks {
            clusters.entry(sets.find(first_track + track)).or_default().tracks.push(track);
        }
        for peak in 0..self.peaks.len() {
            clusters.entry(sets.find(first_peak + peak)).or_default().peaks.push(peak);
        }
        for unit in self.units().filter(|&unit| !is_in_tree[key(unit)]) {
            clusters.entry(sets.find(key(unit))).or_default().units.push(unit);
        }
        for tree in trees {
            let root = tree.units().map(key).next().unwrap_or(0);
            clusters.entry(sets.find(root)).or_default().trees.push(tree);
        }
        let prepare = |cluster: Cluster| {
            let peaks = cluster.peaks.iter().map(|&peak| self.peaks[peak].cost.least());
            let least: i128 =
                cluster.all_units().map(|unit| self.least(unit)).chain(peaks).map(i128::from).sum();
            Cluster { step: STEPS.0, bound: i128::from(SCALE) * least, ..cluster }
        };
        clusters.into_values().map(prepare).collect()
    }
}
