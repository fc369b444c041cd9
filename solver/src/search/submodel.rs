//! The model that is left when all but some variables are frozen.
//!
//! Neighbourhoods and independent parts are both made this way. Extraction reads only the
//! constraints that touch a free variable, and of a bin packing only the free items.

use crate::base::variable::{Domain, IntVar, Literal};
use crate::constraints::is_entailed;
use crate::kernel::Bounds;
use crate::model::{Constraint, Item, Model, Packing, Substitution, Values};

fn without_met_conditions(mut constraint: Constraint, bounds: &impl Bounds) -> Constraint {
    if let Constraint::Precedence { conditions, .. } | Constraint::Linear { conditions, .. } = &mut constraint
    {
        conditions.retain(|&condition| !bounds.is_true(condition));
    }
    constraint
}

/// Where each variable of a model appears.
pub(super) struct Incidence {
    /// By variable.
    pub(super) constraints_of: Vec<Vec<usize>>,
    /// By constraint.
    pub(super) variables_of: Vec<Vec<usize>>,
    /// By variable: the items that it is the place of, each after its packing's number and width.
    items_of: Vec<Vec<(usize, i64, Item)>>,
    /// By variable: the intervals that it is the start of.
    intervals_of: Vec<Vec<usize>>,
    /// By variable: its coefficient in the objective.
    weight: Vec<i64>,
    /// By constraint: whether it is a packing with a variable among its limits.
    pub(super) has_variable_limits: Vec<bool>,
}

impl Incidence {
    pub(super) fn new(model: &Model) -> Self {
        let variables = model.domains.len();
        let mut incidence = Self {
            constraints_of: vec![Vec::new(); variables],
            variables_of: model.constraints.iter().map(Constraint::variables).collect(),
            items_of: vec![Vec::new(); variables],
            intervals_of: vec![Vec::new(); variables],
            weight: vec![0; variables],
            has_variable_limits: vec![false; model.constraints.len()],
        };
        for (index, constraint) in model.constraints.iter().enumerate() {
            incidence.variables_of[index].sort_unstable();
            incidence.variables_of[index].dedup();
            incidence.variables_of[index].iter().for_each(|&x| incidence.constraints_of[x].push(index));
            if let Some(Packing { items, limits, width }) = constraint.as_packing() {
                for &item in items {
                    incidence.items_of[item.place.variable()].push((index, *width, item));
                }
                incidence.has_variable_limits[index] =
                    limits.iter().any(|limit| limit.as_constant().is_none());
            }
        }
        for (index, interval) in model.intervals.iter().enumerate() {
            incidence.intervals_of[interval.start.variable()].push(index);
        }
        model.objective.terms.iter().for_each(|&(weight, x)| incidence.weight[x.variable()] = weight);
        incidence
    }
}

/// Values for frozen variables, and the loads that they put on bins.
pub(super) struct Frozen {
    values: Vec<i64>,
    /// By constraint and bin.
    loads: Vec<Vec<i64>>,
    /// By variable: what it is in the sub-model that is being extracted, unless it is frozen.
    renamed: Vec<Option<IntVar>>,
}

impl Frozen {
    /// Starts with the loads of constant items alone; [`load`](Self::load) adds the others.
    pub(super) fn new(model: &Model, incidence: &Incidence, values: Vec<i64>) -> Self {
        let bins =
            |constraint: &Constraint| constraint.as_packing().map_or(0, |packing| packing.limits.len());
        let loads = model.constraints.iter().map(|constraint| vec![0; bins(constraint)]).collect();
        let mut frozen = Self { renamed: vec![None; values.len()], values, loads };
        frozen.load(incidence, 0);
        frozen
    }

    pub(super) fn values(&self) -> &[i64] {
        &self.values
    }

    /// Changes the value of a variable whose items are not loaded.
    pub(super) fn set(&mut self, variable: usize, value: i64) {
        self.values[variable] = value;
    }

    /// Puts the variable's items into their bins.
    pub(super) fn load(&mut self, incidence: &Incidence, variable: usize) {
        self.change_loads(incidence, variable, 1);
    }

    pub(super) fn unload(&mut self, incidence: &Incidence, variable: usize) {
        self.change_loads(incidence, variable, -1);
    }

    fn change_loads(&mut self, incidence: &Incidence, variable: usize, sign: i64) {
        for &(packing, width, item) in &incidence.items_of[variable] {
            self.loads[packing][(Values(&self.values).of(item.place) / width) as usize] += sign * item.size;
        }
    }

    /// The model of the free variables, which become variables 1, 2 and so on.
    ///
    /// Its objective is their share of the model's.
    pub(super) fn extract(
        &mut self,
        model: &Model,
        incidence: &Incidence,
        thaw: Thaw<'_>,
        bounds: &impl Bounds,
    ) -> Model {
        let Thaw { free, ties, extra } = thaw;
        let thawed = || free.iter().copied().chain(ties.iter().map(|&(variable, _)| variable));
        free.iter()
            .zip(1..)
            .for_each(|(&variable, number)| self.renamed[variable] = Some(IntVar::new(number)));
        for &(variable, view) in ties {
            self.renamed[variable] = Some(view.substitute(self.replacement(view.variable())));
        }
        let mut replace = |variable: usize| self.replacement(variable);

        let mut sub = Model::new();
        for &variable in free {
            let x = IntVar::new(variable);
            let presence = Substitution(&mut replace).literal(model.domains[variable].presence);
            // An interval that is frozen absent has no constraints left, so its times can be ordinary.
            let presence = if presence.variable() == 0 { Literal::TRUE } else { presence };
            sub.add_variable(Domain { min: bounds.min(x), max: bounds.max(x), presence });
        }
        for variable in thawed() {
            let (x, view) = (IntVar::new(variable), replace(variable));
            let ends = [bounds.min(x), bounds.max(x)].map(|end| view.invert(end));
            let domain = &mut sub.domains[view.variable()];
            (domain.min, domain.max) =
                (domain.min.max(ends[0].min(ends[1])), domain.max.min(ends[0].max(ends[1])));
            let intervals = incidence.intervals_of[variable].iter();
            sub.intervals
                .extend(intervals.map(|&at| Substitution(&mut replace).interval(model.intervals[at])));
            if incidence.weight[variable] != 0 {
                sub.objective.add_term(incidence.weight[variable], view);
            }
        }
        sub.objective.merge_terms();

        let mut touched: Vec<usize> = thawed().flat_map(|x| &incidence.constraints_of[x]).copied().collect();
        touched.sort_unstable();
        touched.dedup();
        let restrict = |index: usize| match &model.constraints[index] {
            Constraint::Packing(packing) => {
                let mut replace = replace;
                let mut with = Substitution(&mut replace);
                let own = thawed().flat_map(|x| &incidence.items_of[x]).filter(|(at, ..)| *at == index);
                let items = own.map(|&(.., item)| Item { place: with.view(item.place), ..item }).collect();
                let limit = |bin: usize| with.view(packing.limits[bin]) - self.loads[index][bin];
                trim_packing(items, packing, incidence.has_variable_limits[index], limit, &sub)
            }
            other => other.substitute(&mut { replace }),
        };
        let constraints =
            touched.into_iter().map(restrict).chain(extra.iter().map(|c| c.substitute(&mut { replace })));
        let open = constraints.filter(|constraint| !is_entailed(constraint, &sub));
        sub.constraints = open.map(|constraint| without_met_conditions(constraint, &sub)).collect();
        thawed().for_each(|variable| self.renamed[variable] = None);
        sub
    }

    fn replacement(&self, variable: usize) -> IntVar {
        self.renamed[variable].unwrap_or(self.values[variable].into())
    }
}

/// What is not frozen. None of these variables may be loaded.
#[derive(Clone, Copy, Default)]
pub(super) struct Thaw<'a> {
    pub(super) free: &'a [usize],
    /// Variables that must equal a view of a free one.
    pub(super) ties: &'a [(usize, IntVar)],
    /// Constraints on top of the model's.
    pub(super) extra: &'a [Constraint],
}

/// A packing of `items` into just the bins that they can reach, unless all must be kept.
fn trim_packing(
    mut items: Vec<Item>,
    packing: &Packing,
    keep_all: bool,
    limit: impl FnMut(usize) -> IntVar,
    sub: &Model,
) -> Constraint {
    let mut range = 0..packing.limits.len() as i64;
    if !keep_all {
        range.start = items.iter().map(|item| packing.bin(sub.min(item.place))).min().unwrap_or(0).max(0);
        range.end =
            items.iter().map(|item| packing.bin(sub.max(item.place)) + 1).max().unwrap_or(0).min(range.end);
    }
    items.iter_mut().for_each(|item| item.place = item.place - range.start * packing.width);
    let limits = range.map(|bin| bin as usize).map(limit).collect();
    Constraint::Packing(Packing { items, limits, width: packing.width })
}
