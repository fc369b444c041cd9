//! The prices of the rows, by the method of multipliers.
//!
//! A row's price is its multiplier plus its stiffness times its excess, so it answers at once when a
//! block moves. From time to time the multipliers catch up with the prices. Unlike subgradient steps,
//! this does not stall where many options are equally cheap, and it restarts well after a branch.

/// The part of the way to its price that a multiplier goes in one step.
const DAMPING: f64 = 0.6;

/// The least stiffness, in cost per squared item of excess. Costs are whole numbers, so less is no use.
const MIN_STIFFNESS: f64 = 1.5;

/// The multipliers of rows that cannot be obeyed grow without end; this keeps all numbers finite.
const CEILING: f64 = 1e24;

/// A row with the coefficient that a route has in it. Single precision is enough to steer by.
pub(super) type Entry = (u32, f32);

#[derive(Clone, Copy)]
struct Spring {
    /// `multiplier + stiffness * excess`; the price, unless it is negative.
    pressure: f64,
    stiffness: f64,
}

#[derive(Clone, Copy)]
struct Anchor {
    multiplier: f64,
    /// The coefficient of a typical item.
    unit: f64,
    /// The row's limit, less what the fixed blocks use.
    limit: f64,
    /// The number of calls of [`Duals::age`] since the row was last tight.
    idle: u32,
}

/// By row; what the inner loop reads is kept apart from the rest.
#[derive(Clone)]
pub(super) struct Duals {
    springs: Vec<Spring>,
    anchors: Vec<Anchor>,
    /// For one item of excess, in any row.
    pub(super) stiffness: f64,
}

impl Spring {
    fn price(&self) -> f64 {
        self.pressure.max(0.0)
    }

    fn excess(&self, anchor: &Anchor) -> f64 {
        (self.pressure - anchor.multiplier) / self.stiffness
    }
}

impl Duals {
    pub(super) fn new() -> Self {
        Self { springs: Vec::new(), anchors: Vec::new(), stiffness: MIN_STIFFNESS }
    }

    pub(super) fn len(&self) -> usize {
        self.springs.len()
    }

    /// Adds a row that nothing is in yet.
    pub(super) fn push(&mut self, limit: f64, unit: f64) {
        let stiffness = self.stiffness / (unit * unit);
        self.springs.push(Spring { pressure: -stiffness * limit, stiffness });
        self.anchors.push(Anchor { multiplier: 0.0, unit, limit, idle: 0 });
    }

    fn rows(&self) -> impl Iterator<Item = (&Spring, &Anchor)> {
        self.springs.iter().zip(&self.anchors)
    }

    pub(super) fn prices_and_limits(&self) -> impl Iterator<Item = (f64, f64)> {
        self.rows().map(|(spring, anchor)| (spring.price(), anchor.limit))
    }

    /// What a route with these entries pays.
    pub(super) fn toll(&self, entries: &[Entry]) -> f64 {
        entries
            .iter()
            .map(|&(row, coefficient)| f64::from(coefficient) * self.springs[row as usize].price())
            .sum()
    }

    /// Adds `amount` times the entries to their rows.
    pub(super) fn shift(&mut self, entries: &[Entry], amount: f64) {
        for &(row, coefficient) in entries {
            let spring = &mut self.springs[row as usize];
            spring.pressure += spring.stiffness * f64::from(coefficient) * amount;
        }
    }

    /// Takes entries that are in their rows for good off the limits.
    pub(super) fn commit(&mut self, entries: &[Entry]) {
        entries
            .iter()
            .for_each(|&(row, coefficient)| self.anchors[row as usize].limit -= f64::from(coefficient));
    }

    /// How much of `change`, up to `most`, pays if the first bit saves `saving` per unit.
    ///
    /// The saving falls piecewise linearly: this is a Newton step, and a secant if that went too far.
    pub(super) fn step_length(&self, change: &[Entry], saving: f64, most: f64) -> f64 {
        let rows = || change.iter().map(|&(row, change)| (self.springs[row as usize], f64::from(change)));
        let curvature = rows().fold(0.0, |sum, (spring, change)| {
            sum + if spring.pressure > 0.0 { spring.stiffness * change * change } else { 0.0 }
        });
        let amount = (saving / curvature).min(most);
        let lost = rows().fold(0.0, |sum, (spring, change)| {
            sum + change * ((spring.pressure + spring.stiffness * change * amount).max(0.0) - spring.price())
        });
        if lost > saving { amount * saving / lost } else { amount }
    }

    pub(super) fn move_multipliers(&mut self) {
        for (spring, anchor) in self.springs.iter_mut().zip(&mut self.anchors) {
            let excess = spring.excess(anchor);
            anchor.multiplier =
                (anchor.multiplier + DAMPING * (spring.price() - anchor.multiplier)).min(CEILING);
            spring.stiffness = self.stiffness / (anchor.unit * anchor.unit);
            spring.pressure = anchor.multiplier + spring.stiffness * excess;
        }
    }

    /// Stiff rows move the multipliers fast and the blocks slowly, and soft rows the reverse. This
    /// favours whichever is behind; `regret` is what the blocks would save by their best routes.
    pub(super) fn balance(&mut self, regret: f64) {
        let unrest = self
            .rows()
            .map(|(spring, anchor)| (spring.price() - anchor.multiplier).powi(2) / spring.stiffness);
        let factor = match unrest.sum::<f64>() {
            unrest if unrest > 0.03 * regret => 1.5,
            unrest if unrest < 0.003 * regret => 1.0 / 1.5,
            _ => 1.0,
        };
        self.stiffness = (self.stiffness * factor).clamp(MIN_STIFFNESS, CEILING);
    }

    /// The price of all excess, which is negative for slack.
    pub(super) fn priced_excess(&self) -> f64 {
        self.rows().map(|(spring, anchor)| spring.price() * spring.excess(anchor)).sum()
    }

    /// In items.
    pub(super) fn largest_excess(&self) -> f64 {
        self.rows().map(|(spring, anchor)| spring.excess(anchor) / anchor.unit).fold(0.0, f64::max)
    }

    /// Returns, by row, for how many calls it has been slack.
    pub(super) fn age(&mut self) -> impl Iterator<Item = u32> {
        self.springs.iter().zip(&mut self.anchors).map(|(spring, anchor)| {
            let is_tight = spring.price() > 0.0 || spring.excess(anchor) > -0.05 * anchor.unit;
            anchor.idle = if is_tight { 0 } else { anchor.idle + 1 };
            anchor.idle
        })
    }

    /// `is_kept` is by row.
    pub(super) fn retain(&mut self, is_kept: &[bool]) {
        let kept = self.rows().zip(is_kept).filter(|(_, is_kept)| **is_kept);
        (self.springs, self.anchors) = kept.map(|((&spring, &anchor), _)| (spring, anchor)).unzip();
    }
}
