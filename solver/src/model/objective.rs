//! What makes one solution better than another.

use super::{LinearExpr, Model, Values};

/// One of the objectives, as the user stated it.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    /// To be minimised.
    pub(crate) cost: LinearExpr,
    /// 1 to minimise and -1 to maximise: the user's objective is `sign * cost`.
    pub(crate) sign: i64,
}

/// Objectives.
impl Model {
    /// Seeks the least value, instead of any earlier objective. Without one, the first solution is optimal.
    pub fn minimize(&mut self, objective: impl Into<LinearExpr>) {
        self.goals.clear();
        self.then_minimize(objective);
    }

    /// Seeks the greatest value, instead of any earlier objective.
    pub fn maximize(&mut self, objective: impl Into<LinearExpr>) {
        self.goals.clear();
        self.then_maximize(objective);
    }

    /// Seeks the least value among the solutions that are best by all earlier objectives.
    ///
    /// The search turns to an objective once it has proved the one before. If that may take longer than
    /// you will wait, minimise a weighted sum instead.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let (x, y) = (model.int(0..=7), model.int(0..=7));
    /// model.require((x + y).le(10));
    /// model.maximize(x + y);
    /// model.then_minimize(x);
    /// assert_eq!(Solver::new(&model).solve()?.objectives(), [10, 3]);
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn then_minimize(&mut self, objective: impl Into<LinearExpr>) {
        self.add_goal(objective.into(), 1);
    }

    /// Seeks the greatest value among the solutions that are best by all earlier objectives.
    pub fn then_maximize(&mut self, objective: impl Into<LinearExpr>) {
        self.add_goal(objective.into(), -1);
    }

    fn add_goal(&mut self, objective: LinearExpr, sign: i64) {
        let mut cost = objective * sign;
        cost.merge_terms();
        let ordinary = self.check_ordinaries(cost.terms.iter().map(|&(_, x)| x));
        if let Err(objection) = ordinary.and_then(|()| self.check_sum(&cost)) {
            return self.refuse(self.names.describe("objective", self.goals.len()), objection);
        }
        if self.goals.is_empty() {
            self.objective = cost.clone();
        }
        self.goals.push(Goal { cost, sign });
    }

    /// The objectives in their order, of which there is at least one.
    pub(crate) fn goals(&self) -> Vec<Goal> {
        let sign = self.goals.first().map_or(1, |first| first.sign);
        let first = Goal { cost: self.objective.clone(), sign };
        [first].into_iter().chain(self.goals.iter().skip(1).cloned()).collect()
    }

    /// The same variables and constraints, with this cost as the only objective.
    pub(crate) fn with_cost(&self, cost: LinearExpr) -> Self {
        Self { objective: cost, goals: Vec::new(), ..self.clone() }
    }
}

impl Goal {
    pub(crate) fn cost_of(&self, values: &[i64]) -> i64 {
        Values(values).sum(&self.cost)
    }
}
