//! Sessions whose linac or day is still open.

use std::collections::BTreeMap;

use fractio_solver::{BoolVar, Interval, LinearExpr, Model};

use super::Session;

/// Alternatives among the sessions of a timetable, none of which may be in a series.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    /// By choice and plan: sessions. One plan of each choice is taken, and its sessions that are not in
    /// that plan do not take place.
    pub(crate) plans: Vec<Vec<Vec<usize>>>,
    pub(crate) quotas: Vec<Quota>,
}

/// At most `limit` of some plans are taken.
#[derive(Clone, Debug)]
pub(crate) struct Quota {
    /// Each as its choice and its position there.
    pub(crate) plans: Vec<(usize, usize)>,
    pub(crate) limit: usize,
}

impl Choices {
    /// By session: whether it may not take place.
    pub(super) fn optional(&self, sessions: usize) -> Vec<bool> {
        let mut is_optional = vec![false; sessions];
        let open = self.plans.iter().filter(|plans| plans.len() > 1);
        open.flatten().flatten().for_each(|&session| is_optional[session] = true);
        is_optional
    }

    pub(super) fn state(&self, model: &mut Model, sessions: &[Session], intervals: &[Interval]) {
        let taken: Vec<_> =
            self.plans.iter().map(|plans| choose(model, plans, sessions, intervals)).collect();
        for Quota { plans, limit } in self.quotas.iter().filter(|quota| quota.plans.len() > quota.limit) {
            let count: LinearExpr = plans.iter().map(|&(choice, plan)| taken[choice][plan]).sum();
            model.require(count.le(*limit as i64));
        }
    }
}

/// By plan: whether it is taken. The plan whose sessions are those with hints is tried first.
fn choose(
    model: &mut Model,
    plans: &[Vec<usize>],
    sessions: &[Session],
    intervals: &[Interval],
) -> Vec<BoolVar> {
    if plans.len() == 1 {
        return vec![true.into()];
    }
    let taken: Vec<BoolVar> = plans.iter().map(|_| model.bool()).collect();
    model.require(taken.iter().copied().sum::<LinearExpr>().equals(1));
    // By session: whether each plan that has it is taken.
    let mut own: BTreeMap<usize, Vec<BoolVar>> = BTreeMap::new();
    for (plan, &is_taken) in plans.iter().zip(&taken) {
        plan.iter().for_each(|&session| own.entry(session).or_default().push(is_taken));
    }
    for (&session, with_it) in &own {
        model.require(intervals[session].presence().equals(with_it.iter().copied().sum::<LinearExpr>()));
    }

    let has_hint = |session: &usize| sessions[*session].hint.is_some();
    let hints = own.keys().copied().filter(has_hint).count();
    if let Some(hinted) = plans.iter().position(|plan| plan.len() == hints && plan.iter().all(has_hint)) {
        taken.iter().enumerate().for_each(|(plan, &is_taken)| model.hint(is_taken, (plan == hinted).into()));
        own.keys().for_each(|session| model.hint(intervals[*session].presence(), has_hint(session).into()));
    }
    taken
}
