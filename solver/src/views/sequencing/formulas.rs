//! The variables that follow from the starts, such as costs.
//!
//! A model may state a cost through maxima, elements, inequalities and clauses in any combination. Rather
//! than match patterns, the view computes it: each variable in turn gets the value that defines it, or
//! else the least that its constraints allow.
//!
//! The computation is on [`Ray`]s, which carry a slope with each value, and every comparison notes how
//! far its outcome lasts. So one pass gives a whole linear piece of a cost, however long that is.

use super::Task;
use crate::base::variable::{IntVar, Interval, Literal};
use crate::model::{Constraint, Model};

/// One step of the computation.
#[derive(Clone)]
pub(super) struct Formula {
    /// Without one, the constraints are only checked.
    pub(super) variable: Option<usize>,
    /// Those that it is the last unknown of.
    pub(super) constraints: Vec<usize>,
    /// Whether a greater value than the least is of no use to anything.
    pub(super) is_best_low: bool,
}

/// The variable that a constraint defines.
pub(super) fn target_of(constraint: &Constraint) -> Option<IntVar> {
    match constraint {
        Constraint::Maximum { target, .. } | Constraint::Element { target, .. } => Some(*target),
        _ => None,
    }
}

/// A value, and by how much it changes as one start moves a unit later.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ray {
    pub(super) value: i64,
    pub(super) slope: i64,
}

impl Ray {
    pub(super) fn flat(value: i64) -> Self {
        Self { value, slope: 0 }
    }

    pub(super) fn plus(self, factor: i64, other: Self) -> Self {
        Self { value: self.value + factor * other.value, slope: self.slope + factor * other.slope }
    }
}

/// `coefficient * unknown + rest <= 0`. A clause or an inequality holds if one of its escapes does.
#[derive(Clone, Copy)]
struct Escape {
    coefficient: i64,
    rest: Ray,
}

/// Values for all variables of a model, each within its domain.
pub(super) struct Probe<'a> {
    model: &'a Model,
    /// By variable.
    rays: Vec<Ray>,
    /// For how many further units every comparison so far comes out the same.
    pub(super) reach: i64,
    /// Whether no other values would have done better.
    pub(super) is_exact: bool,
    escapes: Vec<Escape>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let rays = model.domains.iter().map(|domain| Ray::flat(domain.min)).collect();
        Self { model, rays, reach: 0, is_exact: true, escapes: Vec::new() }
    }

    pub(super) fn into_values(self) -> Vec<i64> {
        self.rays.iter().map(|ray| ray.value).collect()
    }

    pub(super) fn of(&self, view: IntVar) -> Ray {
        Ray::flat(view.offset).plus(sign(view), self.rays[view.variable()])
    }

    /// The weighted sum of some variables.
    pub(super) fn sum(&self, terms: impl Iterator<Item = (i64, IntVar)>) -> Ray {
        terms.fold(Ray::flat(0), |sum, (weight, x)| sum.plus(weight, self.of(x)))
    }

    /// Tells whether the value lies in the domain. If not, the nearest that does is taken.
    pub(super) fn assign(&mut self, view: IntVar, ray: Ray) -> bool {
        let (variable, domain) = (view.variable(), self.model.domains[view.variable()]);
        let own = Ray { value: view.invert(ray.value), slope: sign(view) * ray.slope };
        let fits = self.is_at_most(Ray::flat(domain.min), own) && self.is_at_most(own, Ray::flat(domain.max));
        // A slope that lasts for no step is not bounded by the domain, and could overflow later.
        let has_slope = fits && self.reach > 0;
        self.rays[variable] =
            if has_slope { own } else { Ray::flat(own.value.clamp(domain.min, domain.max)) };
        fits
    }

    /// Makes a task present, and its master. Tells whether their domains allow that.
    pub(super) fn place(&mut self, task: &Task, start: Ray) -> bool {
        let (size, one) = (Ray::flat(task.size), Ray::flat(1));
        task.master.into_iter().chain([task.interval]).all(|own| {
            let values =
                [(own.presence.0, one), (own.start, start), (own.size, size), (own.end, start.plus(1, size))];
            values.into_iter().all(|(view, ray)| self.assign(view, ray))
        })
    }

    /// Makes an interval absent, with the times that [`new`](Self::new) gives it.
    pub(super) fn omit(&mut self, interval: Interval) {
        for variable in [interval.start, interval.size, interval.end].map(IntVar::variable) {
            self.rays[variable] = Ray::flat(self.model.domains[variable].min);
        }
        self.assign(interval.presence.0, Ray::flat(0));
    }

    /// Gives the formula's variable its value, and tells whether all its constraints hold.
    pub(super) fn derive(&mut self, formula: &Formula) -> bool {
        let model = self.model;
        let mut constraints = formula.constraints.iter().map(|&at| &model.constraints[at]);
        let Some(variable) = formula.variable else { return constraints.all(|own| self.holds(own)) };
        let definition = constraints.clone().find_map(|own| {
            target_of(own).filter(|target| target.variable() == variable).map(|target| (target, own))
        });
        if let Some((target, definition)) = definition {
            return self.result(definition).is_some_and(|result| self.assign(target, result))
                && constraints.all(|own| std::ptr::eq(own, definition) || self.holds(own));
        }
        let (least, most) = self.range(variable, constraints.clone());
        let holds = self.assign(IntVar::new(variable), least) && constraints.all(|own| self.holds(own));
        self.is_exact &= self.is_at_most(most, least) || (holds && formula.is_best_low);
        holds
    }

    fn is_at_most(&mut self, a: Ray, b: Ray) -> bool {
        let (gap, closing) = (b.value - a.value, a.slope - b.slope);
        if gap >= 0 && closing > 0 {
            self.reach = self.reach.min(gap / closing);
        } else if gap < 0 && closing < 0 {
            self.reach = self.reach.min((gap + 1) / closing);
        }
        gap >= 0
    }

    fn max(&mut self, a: Ray, b: Ray) -> Ray {
        if self.is_at_most(a, b) { b } else { a }
    }

    fn min(&mut self, a: Ray, b: Ray) -> Ray {
        if self.is_at_most(a, b) { a } else { b }
    }

    /// The quotient, rounded down.
    fn divide(&mut self, ray: Ray, divisor: i64) -> Ray {
        if ray.slope % divisor != 0 {
            self.reach = 0;
        }
        Ray { value: ray.value.div_euclid(divisor), slope: ray.slope / divisor }
    }

    /// What the target of a maximum or an element must be.
    fn result(&mut self, constraint: &Constraint) -> Option<Ray> {
        match constraint {
            Constraint::Maximum { operands, .. } => {
                let first = self.of(operands[0]);
                Some(operands[1..].iter().fold(first, |most, &operand| self.max(most, self.of(operand))))
            }
            Constraint::Element { index, array, .. } => {
                let index = self.of(*index);
                if index.slope != 0 {
                    self.reach = 0;
                }
                array.get(usize::try_from(index.value).ok()?).map(|&entry| self.of(entry))
            }
            _ => None,
        }
    }

    fn holds(&mut self, constraint: &Constraint) -> bool {
        if let Some(target) = target_of(constraint).map(|target| self.of(target)) {
            let result = self.result(constraint);
            return result
                .is_some_and(|result| self.is_at_most(result, target) && self.is_at_most(target, result));
        }
        self.list_escapes(constraint, None);
        self.is_met()
    }

    /// Whether an escape holds whatever the unknown is.
    fn is_met(&mut self) -> bool {
        (0..self.escapes.len()).any(|at| {
            let Escape { coefficient, rest } = self.escapes[at];
            coefficient == 0 && self.is_at_most(rest, Ray::flat(0))
        })
    }

    /// The bounds that its domain and these constraints put on a variable.
    fn range(&mut self, variable: usize, constraints: impl Iterator<Item = &'a Constraint>) -> (Ray, Ray) {
        let domain = self.model.domains[variable];
        let (mut least, mut most) = (Ray::flat(domain.min), Ray::flat(domain.max));
        for constraint in constraints {
            self.list_escapes(constraint, Some(variable));
            if self.is_met() {
                continue;
            }
            let (mut from, mut up_to) = (None, None);
            while let Some(Escape { coefficient, rest }) = self.escapes.pop() {
                if coefficient != 0 {
                    let limit = self.divide(Ray::flat(0).plus(-1, rest), coefficient.abs());
                    let side = if coefficient > 0 { &mut up_to } else { &mut from };
                    *side = Some(side.map_or(limit, |other| self.max(other, limit)));
                }
            }
            match (from, up_to) {
                (Some(negated), None) => least = self.max(least, Ray::flat(0).plus(-1, negated)),
                (None, Some(limit)) => most = self.min(most, limit),
                _ => {}
            }
        }
        (least, most)
    }

    fn list_escapes(&mut self, constraint: &Constraint, unknown: Option<usize>) {
        self.escapes.clear();
        let conditions: &[Literal] = match constraint {
            Constraint::Clause(literals) => {
                return literals.iter().for_each(|&literal| self.add_literal(literal, unknown));
            }
            Constraint::Linear { excess, conditions } => {
                self.add_escape(&excess.terms, excess.constant, unknown);
                conditions
            }
            Constraint::Precedence { before, after, conditions } => {
                self.add_escape(&[(1, *before), (-1, *after)], 0, unknown);
                conditions
            }
            _ => &[],
        };
        conditions.iter().for_each(|&condition| self.add_literal(!condition, unknown));
    }

    fn add_literal(&mut self, literal: Literal, unknown: Option<usize>) {
        self.add_escape(&[(1, literal.subject())], -literal.bound, unknown);
    }

    fn add_escape(&mut self, terms: &[(i64, IntVar)], constant: i64, unknown: Option<usize>) {
        let mut escape = Escape { coefficient: 0, rest: Ray::flat(constant) };
        for &(factor, x) in terms {
            let is_unknown = Some(x.variable()) == unknown;
            escape.coefficient += if is_unknown { factor * sign(x) } else { 0 };
            escape.rest = escape.rest.plus(factor, if is_unknown { Ray::flat(x.offset) } else { self.of(x) });
        }
        self.escapes.push(escape);
    }
}

/// 1 if the view grows with its variable, and otherwise -1.
pub(super) fn sign(view: IntVar) -> i64 {
    if view.signed.is_plus() { 1 } else { -1 }
}
