//! The description of a costed path.

use std::sync::Arc;

use super::admit::check_value;
use super::{MAX_VALUE, ModelFault};
use crate::base::variable::IntVar;
use crate::graph::{Graph, Matrix, Timing, Visits, as_cost};

/// The most options that a period may have; the cost of moving is kept for every pair.
const MAX_OPTIONS: usize = 4096;

/// The most steps that a path may have. Each is a variable.
const MAX_STEPS: usize = 1_000_000;

/// The most nodes that a path may have, over all periods.
const MAX_NODES: u64 = 1 << 31;

/// The cost of moving from one option to the next, shared by any number of [`Path`]s.
#[derive(Clone, Debug)]
pub struct Transitions(Result<Arc<Matrix>, ModelFault>);

impl Transitions {
    /// Tabulates `cost(from, to)` for up to 4,096 options. `None` forbids the move.
    ///
    /// Search is fastest when options that can reach each other have neighbouring numbers.
    pub fn new(options: usize, cost: impl FnMut(usize, usize) -> Option<i64>) -> Self {
        Self(if (1..=MAX_OPTIONS).contains(&options) {
            Ok(Arc::new(Matrix::new(options, cost)))
        } else {
            Err(ModelFault::Malformed(format!("it has {options} options; give 1 to {MAX_OPTIONS}")))
        })
    }
}

/// A layered graph in which a route is to be chosen; [`Model::path`](crate::Model::path) adds it.
///
/// A route takes a fixed number of *steps*, up to a million. One *timing* gives the *period* of every step, and each
/// step takes one *option* of its period. The route costs its timing, its options and the
/// transitions between consecutive options. Options of periods are *nodes*, and are numbered
/// `period * options + option`, which suits a bin packing with one bin for each.
///
/// ```
/// use fractio_solver::{Model, Path, Solver, Transitions};
///
/// // Three sessions on consecutive days, in room 0 or in the dearer room 1. Moving costs 4.
/// let moves = Transitions::new(2, |from, to| Some(if from == to { 0 } else { 4 }));
/// let mut path = Path::new(&moves);
/// path.steps(3, [Some(0), Some(1)]);
/// path.timing(0, 0..3);
/// path.timing(10, 1..4);
///
/// let mut model = Model::new();
/// let sessions = model.path(path);
/// // Room 0 is closed on day 1.
/// model.bin_packing(sessions.nodes().iter().map(|&node| (node, 1)), [1, 1, 0, 1, 1, 1, 1, 1]);
/// model.minimize(sessions.cost());
///
/// let outcome = Solver::new(&model).solve()?;
/// assert_eq!(outcome.solution().unwrap().objective(), 3);
/// # Ok::<(), fractio_solver::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Path {
    transitions: Transitions,
    /// Runs of steps, each with the costs of their options.
    runs: Vec<(usize, Vec<f64>)>,
    /// Some steps, a period, and what they pay there.
    exceptions: Vec<(Vec<usize>, u32, Vec<f64>)>,
    timings: Vec<Timing>,
}

impl Path {
    /// A path with no steps and no timings yet.
    pub fn new(transitions: &Transitions) -> Self {
        Self {
            transitions: transitions.clone(),
            runs: Vec::new(),
            exceptions: Vec::new(),
            timings: Vec::new(),
        }
    }

    /// Appends `count` steps that share a cost for each option. `None` forbids the option.
    pub fn steps(&mut self, count: usize, option_costs: impl IntoIterator<Item = Option<i64>>) {
        if count > 0 {
            self.runs.push((count, option_costs.into_iter().map(as_cost).collect()));
        }
    }

    /// Gives some steps, counted from 0, other option costs when they fall in `period`.
    ///
    /// A later exception for the same step and period replaces an earlier one.
    pub fn exception(
        &mut self,
        steps: impl IntoIterator<Item = usize>,
        period: usize,
        option_costs: impl IntoIterator<Item = Option<i64>>,
    ) {
        let costs = option_costs.into_iter().map(as_cost).collect();
        self.exceptions.push((steps.into_iter().collect(), u32::try_from(period).unwrap_or(u32::MAX), costs));
    }

    /// Allows the steps to fall in `periods`, one for each step, at a cost.
    ///
    /// Of timings with the same periods the cheapest counts. A path without timings has no route.
    pub fn timing(&mut self, cost: i64, periods: impl IntoIterator<Item = usize>) {
        let periods = periods.into_iter().map(|period| u32::try_from(period).unwrap_or(u32::MAX)).collect();
        self.timings.push(Timing { cost, periods });
    }

    /// `None` if there are too many.
    pub(super) fn step_count(&self) -> Option<usize> {
        self.runs
            .iter()
            .try_fold(0, |steps: usize, run| steps.checked_add(run.0))
            .filter(|&steps| steps <= MAX_STEPS)
    }

    pub(super) fn into_graph(self) -> Result<Graph, ModelFault> {
        let malformed = |why: String| Err(ModelFault::Malformed(why));
        let Some(steps) = self.step_count() else {
            return malformed(format!("it has too many steps; give at most {MAX_STEPS}"));
        };
        let matrix = self.transitions.0?;
        let options = matrix.options();
        if steps == 0 {
            return malformed("it has no steps; give at least one".to_owned());
        }
        let mut rows =
            self.runs.iter().map(|run| &run.1).chain(self.exceptions.iter().map(|exception| &exception.2));
        if let Some(costs) = rows.find(|costs| costs.len() != options) {
            return malformed(format!("a step has {} option costs; give {options}", costs.len()));
        }
        for Timing { cost, periods } in &self.timings {
            check_value(*cost)?;
            if periods.len() != steps {
                return malformed(format!("a timing has {} periods; give {steps}", periods.len()));
            }
            let limit = MAX_NODES / options as u64;
            if periods.iter().any(|&period| u64::from(period) >= limit) {
                return malformed(format!("a period is too large; keep them below {limit}"));
            }
        }
        if let Some(step) =
            self.exceptions.iter().flat_map(|exception| &exception.0).find(|&&step| step >= steps)
        {
            return malformed(format!("an exception names step {step}; its {steps} steps count from 0"));
        }
        let graph = Graph::new(matrix, Visits::new(self.runs).with_exceptions(self.exceptions), self.timings);
        match graph.magnitude() {
            magnitude if magnitude > MAX_VALUE as f64 => Err(ModelFault::TooLarge(magnitude as i64)),
            _ => Ok(graph),
        }
    }
}

/// The variables of a [`Path`].
#[derive(Clone, Debug)]
pub struct PathVars {
    pub(crate) nodes: Vec<IntVar>,
    pub(crate) start: IntVar,
    pub(crate) end: IntVar,
    pub(crate) cost: IntVar,
}

impl PathVars {
    /// The node of each step: `period * options + option`. Hinting these hints the whole route.
    pub fn nodes(&self) -> &[IntVar] {
        &self.nodes
    }

    /// The period of the first step.
    pub fn start(&self) -> IntVar {
        self.start
    }

    /// The period of the last step.
    pub fn end(&self) -> IntVar {
        self.end
    }

    /// The cost of the route.
    pub fn cost(&self) -> IntVar {
        self.cost
    }

    /// All of the above, as [`Model::group`](crate::Model::group) takes them.
    pub fn variables(&self) -> impl Iterator<Item = IntVar> + Clone + '_ {
        self.nodes.iter().copied().chain([self.start, self.end, self.cost])
    }
}
