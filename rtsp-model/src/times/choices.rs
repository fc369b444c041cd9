//! Sessions whose linac or day is still open.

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
    let mut own = plans.concat();
    own.sort_unstable();
    own.dedup();
    for session in &own {
        let with_it = plans.iter().zip(&taken).filter(|(plan, _)| plan.contains(session));
        model.require(
            intervals[*session].presence().equals(with_it.map(|(_, &is_taken)| is_taken).sum::<LinearExpr>()),
        );
    }

    let has_hint = |session: &usize| sessions[*session].hint.is_some();
    let is_hinted = |plan: &Vec<usize>| own.iter().all(|session| has_hint(session) == plan.contains(session));
    if let Some(hinted) = plans.iter().position(is_hinted) {
        taken.iter().enumerate().for_each(|(plan, &is_taken)| model.hint(is_taken, (plan == hinted).into()));
        own.iter().for_each(|session| model.hint(intervals[*session].presence(), has_hint(session).into()));
    }
    taken
}
