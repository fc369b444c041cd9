//! What the total load on each resource implies for the makespan.
//!
//! A resource's work must fit between the earliest that any of its tasks can start and the latest
//! that any can end. Where tasks choose among resources, a weighted sum of those limits is far
//! stronger than each alone: it is the bound of the assignment's linear relaxation.

use super::{Link, Project};
use crate::base::jagged::Jagged;
use crate::model::{Constraint, LinearExpr, MAX_SUM, Model};

/// The number of steps in which the weights are adjusted.
const ROUNDS: usize = 400;

/// The largest weight, once they are whole numbers.
const RESOLUTION: f64 = 500.0;

impl Project {
    /// Linear constraints that every solution of `model` obeys.
    pub(crate) fn load_limits(&self, model: &Model) -> Vec<Constraint> {
        let resources = self.capacities.len();
        let energy = (0..self.tasks.len()).flat_map(|task| {
            (0..self.tasks[task].modes.len()).flat_map(move |mode| self.energies(task, mode))
        });
        let Some(mut margins) = self.margins() else { return Vec::new() };
        // A resource that stays idle must not be held to more than the makespan is anyway.
        margins.iter_mut().for_each(|margin| *margin = model.min_of(self.makespan).min(*margin));
        let reach = model.max_of(self.makespan).abs() + model.min_of(self.makespan).abs();
        let room = |(&capacity, margin): (&i64, &i64)| capacity as f64 * (reach + margin.abs()) as f64;
        let magnitude =
            energy.map(|(_, energy)| energy).chain(self.capacities.iter().zip(&margins).map(room));
        if 16.0 * RESOLUTION * magnitude.sum::<f64>() >= MAX_SUM as f64 {
            return Vec::new();
        }
        let alone =
            (0..resources).map(|resource| (0..resources).map(|other| i64::from(other == resource)).collect());
        let has_choices = self.tasks.iter().any(|task| task.modes.len() > 1);
        let weightings = alone.chain(has_choices.then(|| self.weights(&margins)));
        weightings.filter_map(|weights: Vec<i64>| self.load_limit(&weights, &margins)).collect()
    }

    fn energies(&self, task: usize, mode: usize) -> impl Iterator<Item = (usize, f64)> {
        let mode = &self.tasks[task].modes[mode];
        mode.demands.iter().map(|&(resource, amount)| (resource, amount as f64 * mode.size as f64))
    }

    /// By resource: the part of the makespan in which none of its tasks can run. `None` unless the
    /// makespan covers every task.
    fn margins(&self) -> Option<Vec<i64>> {
        let count = self.tasks.len();
        let shortest = |task: usize| self.tasks[task].modes.iter().map(|mode| mode.size).min().unwrap_or(0);
        let longest_path = |links: &Jagged<Link>, task: usize, known: &[Option<i64>]| {
            links[task]
                .iter()
                .filter_map(|link| Some(known[link.task]? + shortest(link.task) + link.lag))
                .max()
        };
        let (mut heads, mut tails) = (vec![None; count], vec![None; count]);
        for (early, late) in (0..count).zip((0..count).rev()) {
            heads[early] =
                longest_path(&self.predecessors, early, &heads).max(Some(self.tasks[early].release));
            tails[late] = longest_path(&self.successors, late, &tails).max(self.tasks[late].delivery);
        }
        let mut least = vec![(i64::MAX, i64::MAX); self.capacities.len()];
        for (task, (head, tail)) in heads.into_iter().zip(tails).enumerate() {
            let (head, tail) = (head?, tail?);
            for &(resource, _) in self.tasks[task].modes.iter().flat_map(|mode| &mode.demands) {
                least[resource] = (least[resource].0.min(head), least[resource].1.min(tail));
            }
        }
        Some(least.into_iter().map(|(head, tail)| head.saturating_add(tail)).collect())
    }

    /// Raises the weight of whichever resources the tasks' cheapest modes overload.
    fn weights(&self, margins: &[i64]) -> Vec<i64> {
        let capacities = || self.capacities.iter().map(|&capacity| capacity.max(1) as f64);
        let mut weights: Vec<f64> = capacities().map(f64::recip).collect();
        let mut best = (f64::NEG_INFINITY, weights.clone());
        for round in 0..ROUNDS {
            let mut loads: Vec<f64> = margins
                .iter()
                .zip(capacities())
                .map(|(&margin, capacity)| margin as f64 * capacity)
                .collect();
            for task in 0..self.tasks.len() {
                let price = |&mode: &usize| {
                    self.energies(task, mode)
                        .map(|(resource, energy)| weights[resource] * energy)
                        .sum::<f64>()
                };
                let cheapest = (0..self.tasks[task].modes.len())
                    .min_by(|a, b| price(a).total_cmp(&price(b)))
                    .unwrap_or(0);
                self.energies(task, cheapest).for_each(|(resource, energy)| loads[resource] += energy);
            }
            let weighted = |values: &mut dyn Iterator<Item = f64>| {
                values.zip(&weights).map(|(value, weight)| value * weight).sum::<f64>()
            };
            let bound = weighted(&mut loads.iter().copied()) / weighted(&mut capacities());
            if bound > best.0 {
                best = (bound, weights.clone());
            }
            let step = 0.985_f64.powi(round as i32);
            for ((weight, load), capacity) in weights.iter_mut().zip(loads).zip(capacities()) {
                *weight *= (step * ((load / capacity - bound) / bound.abs().max(1.0)).clamp(-1.0, 1.0)).exp();
            }
        }
        let largest = best.1.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        best.1.iter().map(|weight| (RESOLUTION * weight / largest).round() as i64).collect()
    }

    /// The weighted load is at most the weighted room. Each task counts with its cheapest mode from
    /// the outset, and with the rest once a dearer one is chosen.
    fn load_limit(&self, weights: &[i64], margins: &[i64]) -> Option<Constraint> {
        let mut excess = LinearExpr::default();
        for ((weight, capacity), &margin) in weights.iter().zip(&self.capacities).zip(margins) {
            excess.add_term(-weight * capacity, self.makespan - margin);
        }
        for task in &self.tasks {
            let price = |mode: &super::Mode| {
                mode.demands
                    .iter()
                    .map(|&(resource, amount)| weights[resource] * amount * mode.size)
                    .sum::<i64>()
            };
            let least = task.modes.iter().map(price).min()?;
            excess += least;
            task.modes.iter().for_each(|mode| excess.add_term(price(mode) - least, mode.interval.presence.0));
        }
        // Most terms have no weight, and the memory for all would grow with the square of the resources.
        excess.merge_terms();
        excess.terms.shrink_to_fit();
        Some(Constraint::linear(excess, Vec::new()))
    }
}
