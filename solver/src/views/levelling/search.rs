//! Takes a group out of its bins, and puts it back on the cheapest path under slightly blurred prices.

use std::sync::Arc;

use rand::Rng;

use super::diagram::Diagram;
use super::{Bin, Levelling};
use crate::model::{Model, Solution};
use crate::strategy::annealing::{Annealer, Landscape, Terrain};
use crate::strategy::{Random, Strategy};

/// What a unit beyond the greatest limit of a bin costs, in multiples of the greatest weight in the objective.
const FINE: i64 = 1 << 10;

impl Levelling {
    pub(crate) fn annealer(self: &Arc<Self>, random: Random) -> Box<dyn Strategy> {
        let fine = self.weights.iter().map(|weight| weight.abs()).fold(1, i64::max).saturating_mul(FINE);
        let mut loads = Loads {
            view: Arc::clone(self),
            values: vec![0; self.variables],
            unplaced: (0..self.groups.len()).collect(),
            loads: Vec::new(),
            cost: 0,
            fine,
            prices: Vec::new(),
            to_go: Vec::new(),
        };
        loads.empty_bins();
        Box::new(Annealer::new(Arc::clone(self), loads, random))
    }
}

impl Terrain for Levelling {
    type Plan = Vec<i64>;

    fn size(&self) -> usize {
        self.variables
    }

    fn plan(&self, solution: &Solution) -> Vec<i64> {
        solution.values.clone()
    }

    fn values(&self, plan: &Vec<i64>, _: &Model) -> Vec<i64> {
        plan.clone()
    }
}

struct Loads {
    view: Arc<Levelling>,
    /// By variable. Those of the limits are not kept up to date.
    values: Vec<i64>,
    /// The groups that are in no bins yet.
    unplaced: Vec<usize>,
    /// By bin.
    loads: Vec<i64>,
    /// Wide enough for any fines.
    cost: i128,
    fine: i64,
    /// By label of the diagram in hand.
    prices: Vec<f64>,
    to_go: Vec<f64>,
}

impl Loads {
    /// Leaves only the items that cannot move.
    fn empty_bins(&mut self) {
        (self.loads, self.cost) = (vec![0; self.view.bins.len()], 0);
        self.load(&[0], 1);
    }

    /// What it costs to add `size` to a bin, or to take it out.
    #[inline]
    fn surcharge(&self, bin: usize, size: i64) -> i128 {
        let (Bin { free, most, weight, .. }, load) = (self.view.bins[bin], self.loads[bin]);
        let beyond = |limit: i64| i128::from((load + size - limit).max(0) - (load - limit).max(0));
        i128::from(weight) * beyond(free) + i128::from(self.fine) * beyond(most)
    }

    /// Puts the items of these variables into their bins, or with a negative `sign` takes them out.
    fn load(&mut self, variables: &[usize], sign: i64) {
        for &variable in variables {
            let value = self.values[variable];
            self.cost += i128::from(sign * self.view.weights[variable] * value);
            for item in &self.view.items[variable] {
                self.cost += self.surcharge(item.bin(value), sign * item.size);
                self.loads[item.bin(value)] += sign * item.size;
            }
        }
    }

    /// Gives the variables of a group, which is in no bins, the values of its cheapest path, and loads them.
    fn place(&mut self, variables: &[usize], diagram: &Diagram, blur: f64, random: &mut Random) {
        self.prices.clear();
        for &(own, value) in &diagram.assignments {
            let variable = variables[own - 1];
            let surcharges =
                self.view.items[variable].iter().map(|item| self.surcharge(item.bin(value), item.size));
            let price = (surcharges.sum::<i128>() as i64).saturating_add(self.view.weights[variable] * value);
            self.prices.push(price as f64 + blur * random.random::<f64>());
        }
        for label in diagram.cheapest(&self.prices, &mut self.to_go) {
            let (own, value) = diagram.assignments[label];
            self.values[variables[own - 1]] = value;
        }
        self.load(variables, 1);
    }
}

impl Landscape for Loads {
    type Plan = Vec<i64>;

    fn cost(&self) -> i64 {
        self.cost.min(i64::MAX.into()) as i64
    }

    fn step(&mut self, tolerance: i64, random: &mut Random, work: &mut u64) -> Option<i64> {
        let view = Arc::clone(&self.view);
        let waiting = (!self.unplaced.is_empty()).then(|| random.random_range(0..self.unplaced.len()));
        let group = &view.groups
            [waiting.map_or_else(|| random.random_range(0..view.groups.len()), |at| self.unplaced[at])];
        *work += 20;
        let diagram = group.diagram.get_or_init(|| Diagram::compile(&group.model, work)).as_ref()?;
        *work += (diagram.size() / 2 + 2 * diagram.assignments.len() + 5 * group.variables.len()) as u64;
        if let Some(at) = waiting {
            self.unplaced.swap_remove(at);
            self.place(&group.variables, diagram, 1.0, random);
            return None;
        }

        let (before, old) = (self.cost, Vec::from_iter(group.variables.iter().map(|&x| self.values[x])));
        self.load(&group.variables, -1);
        // Some steps are blurred far more than is tolerated, to show what climbing would cost.
        let blur = (1.0 + tolerance as f64) * if random.random_ratio(1, 8) { 16.0 } else { 2.0 };
        self.place(&group.variables, diagram, blur, random);
        let change = i64::try_from(self.cost - before).unwrap_or(i64::MAX);
        if change > tolerance {
            self.load(&group.variables, -1);
            group.variables.iter().zip(old).for_each(|(&variable, value)| self.values[variable] = value);
            self.load(&group.variables, 1);
        }
        Some(change)
    }

    fn plan(&self) -> Option<Vec<i64>> {
        let bins = self.view.bins.iter().zip(&self.loads);
        (self.unplaced.is_empty() && bins.clone().all(|(bin, &load)| load <= bin.most)).then_some(())?;
        let mut values = self.values.clone();
        for (Bin { limit, free, .. }, load) in bins.filter(|(bin, _)| bin.limit.as_constant().is_none()) {
            values[limit.variable()] = limit.invert(*load.max(free));
        }
        Some(values)
    }

    fn adopt(&mut self, values: &Vec<i64>) {
        self.values.clone_from(values);
        self.unplaced.clear();
        self.empty_bins();
        Arc::clone(&self.view).groups.iter().for_each(|group| self.load(&group.variables, 1));
    }
}
