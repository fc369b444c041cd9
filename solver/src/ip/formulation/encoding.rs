//! The forms that the variables of a model take in a program.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::builder::{Builder, Place, not, total, weighted};
use super::{Formulation, Halt, Limits, Ranges, Usage};
use crate::base::variable::{IntVar, Literal};
use crate::graph::Route;
use crate::ip::label::Label;
use crate::model::{LinearExpr, Model, PathConstraint, Solution, Values};

/// Values, each with a binary column. The column that is 1 gives the value; values may repeat.
pub(super) type Choices = Vec<(i64, IntVar)>;

/// A program in the making, and how it holds each variable of the model.
///
/// A path's variables begin as choices, and all others as columns. The other form is added on demand.
pub(super) struct Encoder<'a> {
    model: &'a Model,
    /// Those of the model's variables.
    pub(super) ranges: Ranges,
    pub(super) builder: Builder<'a>,
    incumbent: Option<&'a Solution>,
    /// By variable, like `choices`.
    columns: Vec<Option<IntVar>>,
    choices: Vec<Option<Choices>>,
    /// Columns for `variable <= value`.
    literals: HashMap<(usize, i64), IntVar>,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(
        model: &'a Model,
        ranges: Ranges,
        incumbent: Option<&'a Solution>,
        limits: &'a Limits,
    ) -> Result<Self, Halt> {
        let count = model.domains.len();
        let mut encoder = Self {
            model,
            ranges,
            builder: Builder::new(limits),
            incumbent,
            columns: vec![None; count],
            choices: vec![None; count],
            literals: HashMap::new(),
        };
        encoder.columns[0] = Some(IntVar::ZERO);
        let of_paths: FixedBitSet =
            model.paths().flat_map(|path| path.vars.variables()).map(IntVar::variable).collect();
        for variable in (1..count).filter(|&variable| !of_paths.contains(variable)) {
            encoder.builder.place = Place::Variable(variable);
            encoder.add_column(variable);
        }
        encoder.builder.check()?;
        Ok(encoder)
    }

    /// The program of a model that is already known to be infeasible.
    pub(super) fn contradiction(limits: &Limits) -> Formulation {
        let mut builder = Builder::new(limits);
        builder.at_most(1, 0);
        let (program, labels, _) = builder.finish();
        Formulation { program: Arc::new(program), labels, start: None, routes: Vec::new() }
    }

    /// States everything but the paths, which must have been stated.
    pub(super) fn finish(mut self, usage: &Usage) -> Result<Formulation, Halt> {
        let model = self.model;
        for (index, constraint) in model.constraints.iter().enumerate() {
            self.builder.place = Place::Constraint(index, constraint.kind());
            self.state(index, constraint)?;
            self.builder.check()?;
        }

        self.builder.place = Place::Objective;
        let mut objective = model.objective.clone();
        let charged: FixedBitSet = model
            .paths()
            .filter(|path| usage.is_only_minimised(path.vars.cost))
            .map(|path| path.vars.cost.variable())
            .collect();
        objective.terms.retain(|(_, x)| !charged.contains(x.variable()));
        let objective = self.sum(&objective);
        self.builder.charge(1, &objective);
        self.builder.check()?;

        let (program, labels, values) = self.builder.finish();
        let start = self.incumbent.map(|incumbent| Solution { values, objective: incumbent.objective });
        Ok(Formulation { program: Arc::new(program), labels, start, routes: Vec::new() })
    }

    /// The value of `view` in the incumbent. Without one it is any value, and the start is thrown away.
    pub(super) fn at_start(&self, view: IntVar) -> i64 {
        self.incumbent.map_or_else(|| self.ranges.min(view), |incumbent| Values(&incumbent.values).of(view))
    }

    pub(super) fn route_at_start(&self, path: &PathConstraint) -> Option<Route> {
        path.route(|variable| Some(self.incumbent?.values[variable]))
    }

    /// Gives a variable of a path one more value.
    pub(super) fn add_choice(&mut self, variable: IntVar, value: i64, column: IntVar) {
        self.choices[variable.variable()].get_or_insert_default().push((value, column));
    }

    /// Gives a step no choices yet. A run's are all listed with its first step, and the others keep none.
    ///
    /// That is sound because only bin packings use steps that share a run, and they load them alike.
    pub(super) fn open_choices(&mut self, node: IntVar) {
        self.choices[node.variable()] = Some(Choices::new());
    }

    /// Gives a path its cost. Where only the objective wants that, it needs no column and no row.
    pub(super) fn set_cost(&mut self, path: &PathConstraint, cost: LinearExpr, usage: &Usage) {
        if usage.is_only_minimised(path.vars.cost) {
            self.builder.charge(usage.weight(path.vars.cost), &cost);
        } else {
            let column = self.add_column(path.vars.cost.variable());
            self.builder.equal(column, cost);
        }
    }

    /// A view of a column that equals `view`.
    pub(super) fn column(&mut self, view: IntVar) -> IntVar {
        let variable = view.variable();
        view.substitute(self.columns[variable].unwrap_or_else(|| {
            let column = self.add_column(variable);
            self.builder.equal(column, weighted(self.choices[variable].iter().flatten().copied()));
            column
        }))
    }

    pub(super) fn sum(&mut self, expr: &LinearExpr) -> LinearExpr {
        weighted(expr.terms.iter().map(|&(coefficient, x)| (coefficient, self.column(x)))) + expr.constant
    }

    /// The values of `view`, if it is held as choices.
    pub(super) fn known_choices(
        &self,
        view: IntVar,
    ) -> Option<impl Iterator<Item = (i64, IntVar)> + Clone + '_> {
        let choices = self.choices[view.variable()].as_ref()?;
        Some(choices.iter().map(move |&(value, column)| (view.apply(value), column)))
    }

    /// Requires `view` to be a position in a list of length `count`, and returns its choices.
    pub(super) fn positions(&mut self, view: IntVar, count: usize) -> Vec<(usize, IntVar)> {
        let position = |value: i64| usize::try_from(value).ok().filter(|&position| position < count);
        if let Some(constant) = view.as_constant() {
            self.builder.equal(i64::from(position(constant).is_some()), 1);
            return position(constant).map(|position| (position, IntVar::from(1))).into_iter().collect();
        }
        if self.choices[view.variable()].is_none() {
            let (min, max) = self.ranges.ends(view);
            let (first, last) = (min.max(0), max.min(count as i64 - 1));
            let [a, b] = [first, last].map(|position| view.invert(position));
            if first <= last && !self.builder.can_spell_out(a.min(b)..=a.max(b)) {
                return Vec::new();
            }
            self.spell_out(view.variable(), (first..=last).map(|position| view.invert(position)));
        }
        let choices = self.known_choices(view).into_iter().flatten();
        let inside = choices.clone().filter_map(|(value, column)| Some((position(value)?, column))).collect();
        let outside =
            total(choices.filter(|&(value, _)| position(value).is_none()).map(|(_, column)| column));
        self.builder.at_most(outside, 0);
        inside
    }

    /// A sum that is 1 if `literal` holds, and 0 if not.
    pub(super) fn truth(&mut self, literal: Literal) -> LinearExpr {
        if !literal.signed.is_plus() {
            return not(self.truth(!literal));
        }
        let (x, bound) = (literal.subject(), literal.bound);
        let (min, max) = self.ranges.ends(x);
        if !(min..max).contains(&bound) {
            return i64::from(bound >= max).into();
        }
        if let Some(choices) = self.known_choices(x) {
            let (below, above): (Choices, Choices) = choices.partition(|&(value, _)| value <= bound);
            let any = |choices: Choices| total(choices.into_iter().map(|(_, column)| column));
            return if below.len() <= above.len() { any(below) } else { not(any(above)) };
        }
        let column = self.column(x);
        if max - min == 1 {
            return (-column + max).into();
        }
        let (variable, holds) = (x.variable(), self.at_start(x) <= bound);
        LinearExpr::from(*self.literals.entry((variable, bound)).or_insert_with(|| {
            let truth = self.builder.binary(Label::AtMost { variable, value: bound }, holds);
            self.builder.unless(not(truth.into()), (column - bound).into());
            self.builder.unless(truth.into(), (-column + bound + 1).into());
            truth
        }))
    }

    /// The number of `conditions` that do not hold.
    pub(super) fn failures(&mut self, conditions: impl IntoIterator<Item = Literal>) -> LinearExpr {
        conditions.into_iter().map(|condition| self.truth(!condition)).sum()
    }

    fn add_column(&mut self, variable: usize) -> IntVar {
        let x = IntVar::new(variable);
        let column = self.builder.integer(Label::Value { variable }, self.ranges.ends(x), self.at_start(x));
        *self.columns[variable].insert(column)
    }

    /// Confines a variable to `values`, with a choice for each.
    fn spell_out(&mut self, variable: usize, values: impl Iterator<Item = i64>) {
        let x = IntVar::new(variable);
        let (column, start) = (self.column(x), self.at_start(x));
        let choices: Choices = values
            .map(|value| (value, self.builder.binary(Label::Is { variable, value }, value == start)))
            .collect();
        self.builder.equal(total(choices.iter().map(|&(_, column)| column)), 1);
        self.builder.equal(column, weighted(choices.iter().copied()));
        self.choices[variable] = Some(choices);
    }
}
