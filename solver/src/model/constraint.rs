//! Constraints as plain data. `evaluate` says what each one means.

use std::sync::Arc;

use super::{LinearExpr, Model, PathVars};
use crate::base::variable::{BoolVar, IntVar, Interval, Literal};
use crate::graph::{Graph, Route};

/// Only `Linear`, `Precedence` and the intervals of a constraint may hold optional variables, and
/// then their presence is among the `conditions` or follows from the interval's.
#[derive(Clone, Debug)]
pub(crate) enum Constraint {
    Clause(Vec<Literal>),
    /// `excess <= 0` if all conditions hold. Each variable has one term.
    Linear {
        excess: LinearExpr,
        conditions: Vec<Literal>,
    },
    /// `before <= after` if all conditions hold. A lag is a shift of either view.
    Precedence {
        before: IntVar,
        after: IntVar,
        conditions: Vec<Literal>,
    },
    /// `target` is the largest of at least one operand.
    Maximum {
        target: IntVar,
        operands: Vec<IntVar>,
    },
    /// `target == array[index]`; entries may be constants.
    Element {
        target: IntVar,
        index: IntVar,
        array: Vec<IntVar>,
    },
    Alternative {
        task: Interval,
        options: Vec<Interval>,
    },
    Disjunctive(Vec<Interval>),
    /// Tasks with their demands.
    Cumulative {
        tasks: Vec<(Interval, IntVar)>,
        capacity: IntVar,
    },
    Packing(Packing),
    Path(PathConstraint),
}

#[derive(Clone, Debug)]
pub(crate) struct Packing {
    pub(crate) items: Vec<Item>,
    /// The most that each bin holds.
    pub(crate) limits: Vec<IntVar>,
    /// The number of neighbouring places that make one bin. At least 1.
    pub(crate) width: i64,
}

impl Packing {
    pub(crate) fn bin(&self, place: i64) -> i64 {
        if self.width == 1 { place } else { place.div_euclid(self.width) }
    }

    /// The number of places in all bins.
    pub(crate) fn places(&self) -> i64 {
        self.limits.len() as i64 * self.width
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) place: IntVar,
    pub(crate) size: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct PathConstraint {
    pub(crate) graph: Arc<Graph>,
    pub(crate) vars: PathVars,
}

impl PathConstraint {
    /// The values that a route of the graph gives to the start, the nodes, the end and the cost.
    pub(crate) fn assignment(&self, route: &Route) -> impl Iterator<Item = (IntVar, i64)> {
        let timing = &self.graph.timings()[route.timing];
        let cost = self.graph.cost(route).expect("the route is one of this graph");
        let nodes = self.vars.nodes.iter().copied().zip(route.nodes.iter().map(|&node| i64::from(node)));
        let last = [(self.vars.end, timing.end()), (self.vars.cost, cost)];
        [(self.vars.start, timing.start())].into_iter().chain(nodes).chain(last)
    }

    /// The route that the nodes take, if `value` gives them all and they form one.
    pub(crate) fn route(&self, value: impl Fn(usize) -> Option<i64>) -> Option<Route> {
        let node = |node: &IntVar| node.as_constant().or_else(|| Some(node.apply(value(node.variable())?)));
        self.graph.route(self.vars.nodes.iter().map(node).collect::<Option<Vec<_>>>()?)
    }

    /// Writes a route into the values of the model's variables.
    pub(crate) fn write(&self, route: &Route, values: &mut [i64]) {
        for (x, value) in self.assignment(route).filter(|(x, _)| x.as_constant().is_none()) {
            values[x.variable()] = x.invert(value);
        }
    }
}

/// The constraints of one kind, in their order.
impl Model {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathConstraint> + Clone {
        self.constraints.iter().filter_map(Constraint::as_path)
    }

    pub(crate) fn packings(&self) -> impl Iterator<Item = &Packing> + Clone {
        self.constraints.iter().filter_map(Constraint::as_packing)
    }

    /// Each task with its options.
    pub(crate) fn alternatives(&self) -> impl Iterator<Item = (Interval, &[Interval])> {
        self.constraints.iter().filter_map(|constraint| match constraint {
            Constraint::Alternative { task, options } => Some((*task, &options[..])),
            _ => None,
        })
    }
}

impl Constraint {
    pub(crate) fn is_resource(&self) -> bool {
        matches!(self, Self::Disjunctive(_) | Self::Cumulative { .. })
    }

    pub(crate) fn as_path(&self) -> Option<&PathConstraint> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    pub(crate) fn as_packing(&self) -> Option<&Packing> {
        if let Self::Packing(packing) = self { Some(packing) } else { None }
    }

    /// `excess <= 0` under conditions, as a precedence where it is one.
    pub(crate) fn linear(mut excess: LinearExpr, conditions: Vec<Literal>) -> Self {
        excess.merge_terms();
        match excess.terms[..] {
            [(1, before), (-1, after)] | [(-1, after), (1, before)] => {
                Self::Precedence { before: before + excess.constant, after, conditions }
            }
            _ => Self::Linear { excess, conditions },
        }
    }

    /// What users call this kind of constraint.
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Clause(_) => "clause",
            Self::Linear { .. } => "linear",
            Self::Precedence { .. } => "precedence",
            Self::Maximum { .. } => "min/max",
            Self::Element { .. } => "element",
            Self::Alternative { .. } => "alternative",
            Self::Disjunctive(_) => "disjunctive",
            Self::Cumulative { .. } => "cumulative",
            Self::Packing(_) => "bin packing",
            Self::Path(_) => "path",
        }
    }

    /// The variables that the constraint mentions, perhaps repeatedly, without the constant.
    pub(crate) fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.substitute(&mut |variable| {
            variables.push(variable);
            IntVar::new(variable)
        });
        variables
    }

    /// The same constraint with each variable replaced by a view or a constant.
    pub(crate) fn substitute(&self, replacement: &mut dyn FnMut(usize) -> IntVar) -> Self {
        let mut with = Substitution(replacement);
        match self {
            Self::Clause(literals) => Self::Clause(with.literals(literals)),
            Self::Linear { excess, conditions } => Self::linear(with.expr(excess), with.literals(conditions)),
            Self::Precedence { before, after, conditions } => Self::Precedence {
                before: with.view(*before),
                after: with.view(*after),
                conditions: with.literals(conditions),
            },
            Self::Maximum { target, operands } => {
                Self::Maximum { target: with.view(*target), operands: with.views(operands) }
            }
            Self::Element { target, index, array } => Self::Element {
                target: with.view(*target),
                index: with.view(*index),
                array: with.views(array),
            },
            Self::Alternative { task, options } => {
                Self::Alternative { task: with.interval(*task), options: with.intervals(options) }
            }
            Self::Disjunctive(tasks) => Self::Disjunctive(with.intervals(tasks)),
            Self::Cumulative { tasks, capacity } => Self::Cumulative {
                tasks: tasks.iter().map(|&(task, demand)| (with.interval(task), with.view(demand))).collect(),
                capacity: with.view(*capacity),
            },
            Self::Packing(Packing { items, limits, width }) => Self::Packing(Packing {
                items: items.iter().map(|item| Item { place: with.view(item.place), ..*item }).collect(),
                limits: with.views(limits),
                width: *width,
            }),
            Self::Path(PathConstraint { graph, vars }) => Self::Path(PathConstraint {
                graph: Arc::clone(graph),
                vars: PathVars {
                    nodes: with.views(&vars.nodes),
                    start: with.view(vars.start),
                    end: with.view(vars.end),
                    cost: with.view(vars.cost),
                },
            }),
        }
    }
}

/// Applies a replacement of variables to everything that is made of them.
pub(crate) struct Substitution<'a>(pub(crate) &'a mut dyn FnMut(usize) -> IntVar);

impl Substitution<'_> {
    pub(crate) fn view(&mut self, view: IntVar) -> IntVar {
        if view.variable() == 0 { view } else { view.substitute((self.0)(view.variable())) }
    }

    pub(crate) fn literal(&mut self, literal: Literal) -> Literal {
        literal.substitute(self.view(IntVar::new(literal.variable())))
    }

    pub(crate) fn interval(&mut self, interval: Interval) -> Interval {
        Interval {
            start: self.view(interval.start),
            size: self.view(interval.size),
            end: self.view(interval.end),
            presence: BoolVar(self.view(interval.presence.0)),
        }
    }

    fn expr(&mut self, expr: &LinearExpr) -> LinearExpr {
        let mut result = LinearExpr::from(expr.constant);
        for &(coefficient, x) in &expr.terms {
            result.add_term(coefficient, self.view(x));
        }
        result
    }

    fn views(&mut self, views: &[IntVar]) -> Vec<IntVar> {
        views.iter().map(|&view| self.view(view)).collect()
    }

    fn literals(&mut self, literals: &[Literal]) -> Vec<Literal> {
        literals.iter().map(|&literal| self.literal(literal)).collect()
    }

    fn intervals(&mut self, intervals: &[Interval]) -> Vec<Interval> {
        intervals.iter().map(|&interval| self.interval(interval)).collect()
    }
}
