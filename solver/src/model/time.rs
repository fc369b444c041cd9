//! Constraints on when tasks take place, stated in terms of the engine's own.

use std::ops::{Bound, Range, RangeBounds, RangeInclusive};

use super::admit::{check_order, check_orders};
use super::{Constraint, LinearExpr, Model};
use crate::base::variable::{BoolVar, Domain, IntVar, Interval, Literal};

/// Lags, spans and calendars.
impl Model {
    /// `to - from` lies in `range`, if the intervals that they are times of are present.
    ///
    /// ```
    /// # let mut model = fractio_solver::Model::new();
    /// # let [pour, strip, paint] = [4, 2, 3].map(|size| model.interval(0..=100, size));
    /// model.lag(pour.end(), strip.start(), 24..=72);
    /// model.lag(strip.start(), paint.start(), 1..);
    /// ```
    pub fn lag(&mut self, from: IntVar, to: IntVar, range: impl RangeBounds<i64>) {
        let end = |bound: Bound<&i64>, inwards: i64| match bound {
            Bound::Included(&end) => Some(end),
            Bound::Excluded(&end) => Some(end.saturating_add(inwards)),
            Bound::Unbounded => None,
        };
        let (min, max) = (end(range.start_bound(), 1), end(range.end_bound(), -1));
        let ordered = min.zip(max).map_or(Ok(()), |(min, max)| check_order(min, max));
        self.state("lag", ordered.and(self.check_view(from)).and(self.check_view(to)), |model| {
            min.into_iter().for_each(|min| model.require((to - from).ge(min)));
            max.into_iter().for_each(|max| model.require((to - from).le(max)));
        });
    }

    /// `task` lasts from the first start to the last end of the present `parts`, and is absent if all are.
    ///
    /// Give the task a variable size.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let parts = [model.interval(2..=5, 3), model.interval(0..=20, 4)];
    /// model.disjunctive(parts);
    /// let size = model.int(0..=20);
    /// let visit = model.interval(0..=20, size);
    /// model.span(visit, parts);
    /// model.minimize(size);
    /// assert_eq!(Solver::new(&model).solve()?.solution().unwrap().times(visit), Some(2..9));
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn span(&mut self, task: Interval, parts: impl IntoIterator<Item = Interval>) {
        let parts: Vec<Interval> = parts.into_iter().collect();
        self.state("span", self.check_intervals(parts.iter().chain([&task])), |model| {
            parts.iter().for_each(|part| model.clause([!part.presence, task.presence]));
            model.post_extreme(task, &parts, |interval| interval.end);
            model.post_extreme(task, &parts, |interval| -interval.start);
        });
    }

    /// The `side` of the task is the greatest of those of its present parts.
    fn post_extreme(&mut self, task: Interval, parts: &[Interval], side: fn(&Interval) -> IntVar) {
        if !parts.is_empty() && parts.iter().chain([&task]).all(|interval| interval.presence == true.into()) {
            return self.post(Constraint::Maximum {
                target: side(&task),
                operands: parts.iter().map(side).collect(),
            });
        }
        // The task's side is an instant, and each part offers its own as an alternative for it.
        let instant = |time, presence| Interval { start: time, size: IntVar::ZERO, end: time, presence };
        let mut options = Vec::new();
        for part in parts {
            let is_extreme = self.add_switch();
            self.clause([!is_extreme, part.presence]);
            self.require(side(part).le(side(&task)));
            options.push(instant(side(part), is_extreme));
        }
        self.alternative(instant(side(&task), task.presence), options);
    }

    /// `task` occupies no time in any of the `periods`, which may overlap and come in any order.
    ///
    /// It is not interrupted by a period: it lies wholly between two.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let task = model.interval(3..=28, 4);
    /// model.forbid(task, (0..4).map(|week| 7 * week + 5..7 * week + 7));
    /// model.minimize(task.end());
    /// assert_eq!(Solver::new(&model).solve()?.solution().unwrap().times(task), Some(7..11));
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn forbid(&mut self, task: Interval, periods: impl IntoIterator<Item = Range<i64>>) {
        let periods: Vec<_> = periods.into_iter().map(|period| (period.start, period.end)).collect();
        let checked = self.check_intervals([task].iter()).and(check_orders(&periods));
        self.state("forbid", checked, |model| {
            for (start, end) in merged(periods) {
                model.post_either([task.end.at_most(start), task.start.at_least(end)], &task.occupation());
            }
        });
    }

    /// `value` lies in one of the `ranges`, which may overlap and come in any order.
    ///
    /// This gives a variable holes, or a task its start windows. It does not apply to an absent interval.
    ///
    /// ```
    /// # let mut model = fractio_solver::Model::new();
    /// # let task = model.interval(0..=100, 3);
    /// model.within(task.start(), [8..=11, 13..=16]);
    /// ```
    pub fn within(&mut self, value: IntVar, ranges: impl IntoIterator<Item = RangeInclusive<i64>>) {
        let ranges: Vec<_> = ranges.into_iter().map(RangeInclusive::into_inner).collect();
        self.state("within", self.check_view(value).and(check_orders(&ranges)), |model| {
            let presence = [model.domains[value.variable()].presence];
            let mut below = Literal::FALSE;
            for (start, end) in merged(ranges.into_iter().map(|(min, max)| (min, max.saturating_add(1)))) {
                model.post_either([below, value.at_least(start)], &presence);
                below = value.at_most(end - 1);
            }
            model.post_either([below, Literal::FALSE], &presence);
        });
    }

    /// A new variable that equals the start or end of an optional interval, or `absent` if that is absent.
    ///
    /// Unlike the time itself, it can be an operand, or part of an objective.
    pub fn time_or(&mut self, time: IntVar, absent: i64) -> IntVar {
        let checked = self.check_view(time).and(self.check_view(absent.into()));
        let result = self.state("time_or", checked, |model| {
            let result = model.add_covering(&[time, absent.into()]);
            let is_absent = !model.domains[time.variable()].presence;
            model.require(result.equals(time));
            model.require(result.equals(absent).only_if(is_absent));
            result
        });
        result.unwrap_or(IntVar::ZERO)
    }

    /// One of two bounds holds if all conditions do. These must include the presence of both.
    pub(super) fn post_either(&mut self, bounds: [Literal; 2], conditions: &[Literal]) {
        let [a, b] = bounds.map(|bound| self.clamp(bound));
        let mut clause: Vec<Literal> = conditions.iter().map(|&condition| !condition).chain([a, b]).collect();
        if clause.iter().any(|&literal| self.is_certain(literal)) {
            return;
        }
        clause.retain(|&literal| !self.is_certain(!literal));
        if clause.iter().all(|literal| !self.domains[literal.variable()].is_optional()) {
            return self.constraints.push(Constraint::Clause(clause));
        }
        // Unlike a clause, an inequality moves a task that is not yet known to be present.
        for (failed, bound) in [(a, b), (b, a)].into_iter().filter(|&(_, bound)| clause.contains(&bound)) {
            let open = conditions.iter().copied().chain([!failed]).filter(|&c| clause.contains(&!c));
            let excess = LinearExpr::from(bound.subject()) - bound.bound;
            self.constraints.push(Constraint::linear(excess, open.collect()));
        }
    }

    /// A Boolean that only serves to state a constraint.
    pub(super) fn add_switch(&mut self) -> BoolVar {
        BoolVar(self.add_variable(Domain::new(0, 1)))
    }
}

impl Interval {
    /// What must hold for the interval to occupy some time.
    pub(super) fn occupation(self) -> [Literal; 2] {
        [self.presence.into(), self.size.at_least(1)]
    }
}

/// The union of half-open ranges, as ranges that ascend and do not touch.
fn merged(ranges: impl IntoIterator<Item = (i64, i64)>) -> Vec<(i64, i64)> {
    let mut ranges: Vec<_> = ranges.into_iter().filter(|(start, end)| start < end).collect();
    ranges.sort_unstable();
    ranges.dedup_by(|later, kept| {
        let touches = later.0 <= kept.1;
        if touches {
            kept.1 = kept.1.max(later.1);
        }
        touches
    });
    ranges
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use crate::constraints::testing::{Trial, check, draw};
    use crate::model::{MAX_VALUE, Model};

    #[test]
    fn an_undecided_task_jumps_over_gaps_that_are_too_short() {
        let mut model = Model::new();
        let task = model.optional_interval(0..=MAX_VALUE, 5);
        model.forbid(task, [3..10, 14..1_000_000, 2_000_000..MAX_VALUE - 4]);
        let trial = Trial::new(&model);
        assert_eq!((trial.range(task.start()), trial.range(task.presence())), (1_000_000..=1_999_995, 0..=1));
    }

    #[test]
    fn a_span_keeps_within_the_parts_that_remain() {
        let mut model = Model::new();
        let parts = [10..=20, 30..=40, 50..=60].map(|window| model.optional_interval(window, 4));
        let size = model.int(0..=100);
        let task = model.interval(0..=100, size);
        model.span(task, parts);
        let mut trial = Trial::new(&model);
        trial.assume(!parts[0].presence()).assume(parts[1].presence());
        assert_eq!((trial.range(task.start()), trial.range(task.end())), (30..=36, 34..=60));
    }

    #[test]
    fn spans_are_explained_soundly() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let parts = draw::some(rng, 3, |rng| draw::interval(rng, &mut model, origin, 4));
            let (window, size) = (origin..=origin + 6, model.int(rng.random_range(0..=2)..=5));
            let task = if rng.random() {
                model.interval(window, size)
            } else {
                model.optional_interval(window, size)
            };
            model.span(task, parts);
            model
        });
    }

    #[test]
    fn calendars_are_explained_soundly() {
        check(|rng| {
            let mut model = Model::new();
            let origin = draw::origin(rng);
            let tasks = [0; 2].map(|_| draw::interval(rng, &mut model, origin, 12));
            let ranges = draw::some(rng, 3, |rng| (origin + rng.random_range(0..12), rng.random_range(0..3)));
            model.forbid(tasks[0], ranges.iter().map(|&(start, size)| start..start + size));
            model.within(tasks[1].start(), ranges.iter().map(|&(start, size)| start..=start + size));
            model.lag(tasks[0].end(), tasks[1].start(), -4..=4);
            model
        });
    }
}
