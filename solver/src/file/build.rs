//! From a document to a model, through the same methods that any user has.

use std::ops::Bound;

use hashbrown::HashMap;

use super::document::{
    Condition, Declaration, Document, Exception, Operand, Placed, Relation, Route, Rule, Sum, Task,
};
use super::error::{Fault, FileError};
use crate::base::variable::{IntVar, Interval, Literal};
use crate::model::{LinearExpr, Model, ModelError, Path, Transitions};

#[derive(Clone, Debug, Default)]
pub(super) struct Built {
    pub(super) model: Model,
    /// By slot.
    pub(super) variables: Vec<IntVar>,
    intervals: HashMap<Task, Interval>,
}

pub(super) fn model(document: &Document) -> Result<Built, FileError> {
    let mut built = part(document, &document.rules.iter().collect::<Vec<_>>())?;
    for objective in &document.objectives {
        let sum = built.sum(&objective.sum);
        if objective.is_maximized {
            built.model.then_maximize(sum);
        } else {
            built.model.then_minimize(sum);
        }
        built.validate(&objective.place, document)?;
    }
    let Built { model, variables, .. } = &mut built;
    document.hints.iter().for_each(|&(slot, value)| model.hint(variables[slot], value));
    document.groups.iter().for_each(|group| model.group(group.iter().map(|&slot| variables[slot])));
    built.validate("hints and groups", document).map(|()| built)
}

/// All the variables, and only these rules.
pub(super) fn part(document: &Document, rules: &[&Placed<Rule>]) -> Result<Built, FileError> {
    let tabulate = |costs: &Vec<Vec<_>>| Transitions::new(costs.len(), |from, to| costs[from][to]);
    let transitions: Vec<_> = document.transitions.iter().map(tabulate).collect();
    let mut built = Built::default();
    for Placed { place, item } in &document.declarations {
        built.declare(item, &transitions);
        built.validate(place, document)?;
    }
    for Placed { place, item } in rules {
        built.post(item);
        built.validate(place, document)?;
    }
    Ok(built)
}

impl Built {
    fn validate(&self, place: &str, document: &Document) -> Result<(), FileError> {
        self.model.validate().map_err(|ModelError { fault, variable, .. }| {
            let slot = self.variables.iter().position(|x| Some(x.variable()) == variable.filter(|&x| x != 0));
            let owner = slot.and_then(|slot| document.slots[slot].name.split('.').next());
            let culprit = owner.map(|name| format!(", variable {name:?}")).unwrap_or_default();
            let message = fault.to_string();
            let (cause, remedy) = message.split_once("; ").unwrap_or((&message, "correct it"));
            Fault::new(cause, remedy).at(format!("{place}{culprit}"))
        })
    }

    fn declare(&mut self, declaration: &Declaration, transitions: &[Transitions]) {
        let variable = match declaration {
            &Declaration::Int([min, max]) => self.model.int(min..=max),
            Declaration::Interval { window: [earliest, latest], size, is_optional } => {
                let add = if *is_optional { Model::optional_interval } else { Model::interval };
                let size = self.operand(size);
                let task = add(&mut self.model, *earliest..=*latest, size);
                self.intervals.insert(Task(self.variables.len()), task);
                return self.variables.extend([
                    task.presence().into(),
                    task.start(),
                    task.size(),
                    task.end(),
                ]);
            }
            Declaration::Max(operands) => self.model.max(self.operands(operands)),
            Declaration::Min(operands) => self.model.min(self.operands(operands)),
            Declaration::Element { index, array } => {
                self.model.element(self.operand(index), self.operands(array))
            }
            Declaration::Piecewise { of, pieces } => {
                self.model.piecewise(self.operand(of), pieces.iter().map(|&piece| piece.into()))
            }
            Declaration::TimeOr { time, absent } => self.model.time_or(self.operand(time), *absent),
            Declaration::Path(Route { transitions: shared, runs, exceptions, timings }) => {
                let mut path = Path::new(&transitions[*shared]);
                runs.iter().for_each(|(count, costs)| path.steps(*count, costs.iter().copied()));
                for Exception { steps, period, costs } in exceptions {
                    path.exception(steps.iter().copied(), *period, costs.iter().copied());
                }
                timings.iter().for_each(|(cost, periods)| path.timing(*cost, periods.iter().copied()));
                return self.variables.extend(self.model.path(path).variables());
            }
        };
        self.variables.push(variable);
    }

    fn post(&mut self, rule: &Rule) {
        match rule {
            Rule::Clause(conditions) => self.model.clause(self.literals(conditions)),
            Rule::Linear { excess, relation, conditions } => {
                let comparison = match relation {
                    Relation::AtMost => self.sum(excess).le(0),
                    Relation::Equal => self.sum(excess).equals(0),
                    Relation::Different => self.sum(excess).differs_from(0),
                };
                self.model
                    .require(self.literals(conditions).into_iter().fold(comparison, |c, l| c.only_if(l)));
            }
            Rule::Precedence { before, after } => {
                self.model.precedence(self.intervals[before], self.intervals[after]);
            }
            Rule::Lag { from, to, min, max } => {
                let [min, max] = [min, max].map(|end| end.map_or(Bound::Unbounded, Bound::Included));
                self.model.lag(self.operand(from), self.operand(to), (min, max));
            }
            Rule::Within { value, ranges } => {
                self.model.within(self.operand(value), ranges.iter().map(|&[min, max]| min..=max));
            }
            Rule::Forbid { tasks, periods } => {
                for task in self.tasks(tasks) {
                    self.model.forbid(task, periods.iter().map(|&[start, end]| start..end));
                }
            }
            Rule::Alternative { task, options } => {
                self.model.alternative(self.intervals[task], self.tasks(options));
            }
            Rule::Span { task, parts } => self.model.span(self.intervals[task], self.tasks(parts)),
            Rule::Disjunctive { tasks, setups: None } => self.model.disjunctive(self.tasks(tasks)),
            Rule::Disjunctive { tasks, setups: Some(setups) } => {
                self.model.disjunctive_with_setups(self.tasks(tasks), |from, to| setups[from][to]);
            }
            Rule::Cumulative { tasks, demands, capacity } => {
                let loads = self.tasks(tasks).into_iter().zip(self.operands(demands));
                self.model.cumulative(loads, self.operand(capacity));
            }
            Rule::AllDifferent(values) => self.model.all_different(self.operands(values)),
            Rule::Table { values, rows } => self.model.table(self.operands(values), rows.iter().cloned()),
            Rule::BinPacking { bins, sizes, limits, width } => {
                let items = self.operands(bins).into_iter().zip(sizes.iter().copied());
                self.model.wide_bin_packing(items, *width, self.operands(limits));
            }
        }
    }

    fn sum(&self, sum: &Sum) -> LinearExpr {
        sum.terms.iter().map(|&(weight, slot)| weight * self.variables[slot]).sum::<LinearExpr>()
            + sum.constant
    }

    fn operand(&self, operand: &Operand) -> IntVar {
        let view = |&(weight, slot): &(i64, usize)| {
            if weight > 0 { self.variables[slot] } else { -self.variables[slot] }
        };
        operand.terms.first().map_or(0.into(), view) + operand.constant
    }

    fn operands(&self, operands: &[Operand]) -> Vec<IntVar> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    fn literals(&self, conditions: &[Condition]) -> Vec<Literal> {
        conditions.iter().map(|Condition(excess)| self.operand(excess).at_most(0)).collect()
    }

    fn tasks(&self, tasks: &[Task]) -> Vec<Interval> {
        tasks.iter().map(|task| self.intervals[task]).collect()
    }
}
