//! The declarative model: what a solution must satisfy, and what it costs.

mod admit;
mod constraint;
mod error;
mod evaluate;
mod expr;
mod hints;
mod names;
mod objective;
mod path;
mod piecewise;
mod relations;
mod setups;
mod solution;
mod time;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use constraint::{Constraint, Item, Packing, PathConstraint, Substitution};
pub use error::{ModelError, ModelFault};
pub(crate) use evaluate::Values;
use expr::Relation;
pub use expr::{Comparison, LinearExpr};
use names::Names;
pub(crate) use objective::Goal;
pub use path::{Path, PathVars, Transitions};
pub use solution::Solution;

use crate::base::variable::{BoolVar, Domain, IntVar, Interval, Literal};

/// The largest magnitude of a variable, a constant or a path's cost.
pub const MAX_VALUE: i64 = 1 << 48;

/// The largest magnitude that the terms of a sum may add up to.
pub(crate) const MAX_SUM: i64 = 1 << 60;

/// Variables, constraints and an objective.
///
/// Building never fails or panics. The first mistake, such as a value that could overflow, is kept
/// and returned by [`validate`](Self::validate) and by [`Solver::solve`](crate::Solver::solve).
#[derive(Clone, Debug)]
pub struct Model {
    /// By variable. The first is the constant zero.
    pub(crate) domains: Vec<Domain>,
    pub(crate) intervals: Vec<Interval>,
    pub(crate) constraints: Vec<Constraint>,
    /// The cost of the first objective; zero if any solution will do.
    pub(crate) objective: LinearExpr,
    /// Variables with suggested values. A later hint replaces an earlier one.
    pub(crate) hints: Vec<(usize, i64)>,
    pub(crate) groups: Vec<Vec<usize>>,
    /// The variables that the user made and that follow from no others. They tell solutions apart.
    pub(crate) choices: Vec<IntVar>,
    goals: Vec<Goal>,
    names: Names,
    error: Option<ModelError>,
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

/// Variables.
impl Model {
    /// An empty model.
    pub fn new() -> Self {
        Self {
            domains: vec![Domain::new(0, 0)],
            intervals: Vec::new(),
            constraints: Vec::new(),
            objective: LinearExpr::default(),
            hints: Vec::new(),
            groups: Vec::new(),
            choices: Vec::new(),
            goals: Vec::new(),
            names: Names::default(),
            error: None,
        }
    }

    /// An integer within `range`. A wide range takes no more memory than a narrow one.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> IntVar {
        let (min, max) = self.admit_range(range);
        self.add_choice(Domain::new(min, max))
    }

    /// A Boolean.
    pub fn bool(&mut self) -> BoolVar {
        BoolVar(self.int(0..=1))
    }

    /// An interval of fixed or variable `size` that starts and ends within `window`.
    ///
    /// If it cannot fit, the model has no solution.
    pub fn interval(&mut self, window: RangeInclusive<i64>, size: impl Into<IntVar>) -> Interval {
        self.add_interval(window, size.into(), true.into())
    }

    /// Like [`interval`](Self::interval), but the solver may leave it out.
    pub fn optional_interval(&mut self, window: RangeInclusive<i64>, size: impl Into<IntVar>) -> Interval {
        let presence = self.bool();
        self.add_interval(window, size.into(), presence)
    }

    fn add_interval(&mut self, window: RangeInclusive<i64>, size: IntVar, presence: BoolVar) -> Interval {
        let (earliest, latest) = self.admit_range(window);
        let size = self.admit_size(size);
        let shortest = self.min_of(size);
        let slack = (latest - earliest - shortest).max(0);
        let condition = if presence.0.as_constant().is_some() { Literal::TRUE } else { presence.into() };
        let times = |min| Domain { min, max: min + slack, presence: condition };
        let start = self.add_choice(times(earliest));
        let is_rigid = size.as_constant().is_some();
        let end = if is_rigid { start + shortest } else { self.add_variable(times(latest - slack)) };
        if !is_rigid {
            self.post_comparison((start + size).equals(end));
        }
        if earliest + shortest > latest {
            self.constraints.push(Constraint::Clause(vec![(!presence).into()]));
        }
        self.intervals.push(Interval { start, size, end, presence });
        Interval { start, size, end, presence }
    }

    fn add_choice(&mut self, domain: Domain) -> IntVar {
        let choice = self.add_variable(domain);
        self.choices.push(choice);
        choice
    }

    pub(crate) fn add_variable(&mut self, domain: Domain) -> IntVar {
        self.domains.push(domain);
        IntVar::new(self.domains.len() - 1)
    }

    pub(crate) fn min_of(&self, view: IntVar) -> i64 {
        -self.max_of(-view)
    }

    pub(crate) fn max_of(&self, view: IntVar) -> i64 {
        let domain = &self.domains[view.variable()];
        view.apply(if view.signed.is_plus() { domain.max } else { domain.min })
    }

    /// The least and the greatest value that the domains allow.
    pub(crate) fn range_of(&self, expr: &LinearExpr) -> (i64, i64) {
        expr.terms.iter().fold((expr.constant, expr.constant), |(min, max), &(coefficient, x)| {
            let (a, b) = (coefficient * self.min_of(x), coefficient * self.max_of(x));
            (min + a.min(b), max + a.max(b))
        })
    }
}

/// Constraints.
impl Model {
    /// At least one of the literals is true.
    pub fn clause(&mut self, literals: impl IntoIterator<Item = impl Into<Literal>>) {
        self.post(Constraint::Clause(literals.into_iter().map(Into::into).collect()));
    }

    /// A linear relation holds, such as `(x + 2 * y).le(10)`.
    ///
    /// If it mentions the start or end of an optional interval, it applies only when that is present.
    pub fn require(&mut self, comparison: Comparison) {
        let checked = self.check_ordinaries(comparison.conditions.iter().map(|literal| literal.subject()));
        self.state("linear", checked, |model| model.post_comparison(comparison));
    }

    fn post_comparison(&mut self, Comparison { excess, relation, conditions }: Comparison) {
        let domains = excess.terms.iter().filter_map(|(_, x)| self.domains.get(x.variable()));
        let conditions = domains.map(|domain| domain.presence).chain(conditions).map(|c| self.clamp(c));
        let mut conditions: Vec<_> = conditions.filter(|&condition| !self.is_certain(condition)).collect();
        conditions.dedup();
        match relation {
            Relation::AtMost => self.post_linear(excess, conditions),
            Relation::Equal => {
                self.post_linear(-excess.clone(), conditions.clone());
                self.post_linear(excess, conditions);
            }
            Relation::Different => {
                let is_below = Literal::from(self.add_switch());
                self.post_linear(excess.clone() + 1, [&conditions[..], &[is_below]].concat());
                self.post_linear(-excess + 1, [&conditions[..], &[!is_below]].concat());
            }
        }
    }

    /// `before` ends no later than `after` starts, if both are present.
    pub fn precedence(&mut self, before: Interval, after: Interval) {
        self.state("precedence", Ok(()), |model| model.require(before.end.le(after.start)));
    }

    /// A new variable that equals the largest of the operands.
    pub fn max(&mut self, operands: impl IntoIterator<Item = impl Into<IntVar>>) -> IntVar {
        let operands: Vec<IntVar> = operands.into_iter().map(Into::into).collect();
        let target = self.add_covering(&operands);
        self.post(Constraint::Maximum { target, operands });
        target
    }

    /// A new variable that equals the smallest of the operands.
    pub fn min(&mut self, operands: impl IntoIterator<Item = impl Into<IntVar>>) -> IntVar {
        -self.max(operands.into_iter().map(|operand| -operand.into()))
    }

    /// A new variable that equals `array[index]`, where entries are constants or variables.
    ///
    /// The index counts from 0 and must lie inside the array.
    pub fn element(&mut self, index: IntVar, array: impl IntoIterator<Item = impl Into<IntVar>>) -> IntVar {
        let array: Vec<IntVar> = array.into_iter().map(Into::into).collect();
        let target = self.add_covering(&array);
        self.post(Constraint::Element { target, index, array });
        target
    }

    /// If `task` is present, so is exactly one option, with the same start and end. If not, none is.
    pub fn alternative(&mut self, task: Interval, options: impl IntoIterator<Item = Interval>) {
        self.post(Constraint::Alternative { task, options: options.into_iter().collect() });
    }

    /// No two tasks occupy the same time. Absent tasks and those of size zero occupy none.
    pub fn disjunctive(&mut self, tasks: impl IntoIterator<Item = Interval>) {
        self.post(Constraint::Disjunctive(tasks.into_iter().collect()));
    }

    /// At any time, the demands of the tasks that occupy it add up to at most `capacity`.
    ///
    /// Sizes, demands and the capacity may be variables. For a capacity that changes over time, add fixed
    /// tasks that take up the difference.
    pub fn cumulative(
        &mut self,
        tasks_and_demands: impl IntoIterator<Item = (Interval, impl Into<IntVar>)>,
        capacity: impl Into<IntVar>,
    ) {
        let tasks = tasks_and_demands.into_iter().map(|(task, demand)| (task, demand.into())).collect();
        self.post(Constraint::Cumulative { tasks, capacity: capacity.into() });
    }

    /// Each item, given as `(bin, size)`, goes into a bin, and no bin holds more than its limit.
    ///
    /// Bins count from 0. A limit that is a variable is bounded from below by its bin's load.
    pub fn bin_packing(
        &mut self,
        items: impl IntoIterator<Item = (IntVar, i64)>,
        limits: impl IntoIterator<Item = impl Into<IntVar>>,
    ) {
        self.wide_bin_packing(items, 1, limits);
    }

    /// A [bin packing](Self::bin_packing) in which each bin is `width` neighbouring places.
    ///
    /// An item, given as `(place, size)`, is in bin `place / width`. So the nodes of a [`Path`] can
    /// share a limit, such as all the hours of one machine's day.
    pub fn wide_bin_packing(
        &mut self,
        items: impl IntoIterator<Item = (IntVar, i64)>,
        width: u32,
        limits: impl IntoIterator<Item = impl Into<IntVar>>,
    ) {
        self.post(Constraint::Packing(Packing {
            items: items.into_iter().map(|(place, size)| Item { place, size }).collect(),
            limits: limits.into_iter().map(Into::into).collect(),
            width: width.into(),
        }));
    }

    /// New variables that follow one route through `path` and give its cost.
    ///
    /// The engine is at its strongest when the objective is the plain sum of such costs, and paths
    /// meet only in bin packings of their nodes and in precedences between their starts and ends.
    pub fn path(&mut self, path: Path) -> PathVars {
        let steps = path.step_count().unwrap_or(0);
        let graph = match path.into_graph() {
            Ok(graph) => Arc::new(graph),
            Err(fault) => {
                self.state("path", Err(fault.into()), |_| ());
                let zero = IntVar::ZERO;
                return PathVars { nodes: vec![zero; steps], start: zero, end: zero, cost: zero };
            }
        };
        let vars = PathVars {
            nodes: (0..steps).map(|step| self.int(graph.node_range(step))).collect(),
            start: self.add_derived(graph.period_range(0)),
            end: self.add_derived(graph.period_range(steps - 1)),
            cost: self.add_derived(graph.cost_range()),
        };
        self.post(Constraint::Path(PathConstraint { graph, vars: vars.clone() }));
        vars
    }

    fn add_derived(&mut self, range: RangeInclusive<i64>) -> IntVar {
        let (min, max) = self.admit_range(range);
        self.add_variable(Domain::new(min, max))
    }

    /// A variable that can equal any of `views`.
    fn add_covering(&mut self, views: &[IntVar]) -> IntVar {
        let usable = views.iter().filter(|&&view| self.check_view(view).is_ok());
        let ranges = usable.map(|&view| (self.min_of(view), self.max_of(view)));
        let (min, max) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0));
        self.add_variable(Domain::new(min, max))
    }
}

/// Groups, and validation.
impl Model {
    /// Names variables that neighbourhood search should reconsider together, such as one job's.
    pub fn group(&mut self, variables: impl IntoIterator<Item = impl Into<IntVar>>) {
        let views: Vec<IntVar> = variables.into_iter().map(Into::into).collect();
        match views.iter().try_for_each(|&view| self.check_view(view)) {
            Ok(()) => self.groups.push(views.iter().map(|x| x.variable()).filter(|&x| x != 0).collect()),
            Err(objection) => self.refuse(self.names.describe("group", self.groups.len()), objection),
        }
    }

    /// Reports the first mistake made while building the model.
    pub fn validate(&self) -> Result<(), ModelError> {
        self.error.clone().map_or(Ok(()), Err)
    }

    /// A copy with these literals as facts, if it is valid.
    pub(crate) fn assuming(&self, literals: &[Literal]) -> Result<Self, ModelError> {
        let mut model = self.clone();
        for (position, &literal) in literals.iter().enumerate() {
            match model.check_view(literal.subject()) {
                Ok(()) => {
                    let presence = model.domains[literal.variable()].presence;
                    model.post_either([literal, Literal::FALSE], &[presence]);
                }
                Err(objection) => model.refuse(format!("assumption {position}"), objection),
            }
        }
        model.validate().map(|()| model)
    }
}
