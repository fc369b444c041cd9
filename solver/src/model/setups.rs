//! Setup times that depend on the order of tasks.
//!
//! Each pair of tasks gets a Boolean for its order, and keeps the least distance that any run of tasks
//! between them would leave. That is exact unless a detour through a third task can be quicker than the
//! direct setup. Only then are there also Booleans for which task directly follows which.

use super::admit::check_setup;
use super::{Constraint, LinearExpr, MAX_VALUE, Model, ModelFault};
use crate::base::variable::{BoolVar, Interval};

/// The most tasks with setups on one resource. Their pairs take some hundred megabytes.
const MAX_TASKS: usize = 1000;

const KIND: &str = "disjunctive with setups";

/// By the earlier task, and then the later.
type Gaps = Vec<Vec<i64>>;

/// Setup times.
impl Model {
    /// Like [`disjunctive`](Self::disjunctive), and a task starts at least `setup(from, to)` after the end
    /// of the one directly before it. `from` and `to` are positions in `tasks`.
    ///
    /// Absent tasks and those of size zero neither need a setup nor cause one. The model grows with the
    /// square of the number of tasks, of which there may be 1,000.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let colours = ["black", "white", "black"];
    /// let tasks = colours.map(|_| model.interval(0..=100, 10));
    /// model.disjunctive_with_setups(tasks, |from, to| match (colours[from], colours[to]) {
    ///     ("black", "white") => 8,
    ///     ("white", "black") => 3,
    ///     _ => 0,
    /// });
    /// let makespan = model.max(tasks.map(|task| task.end()));
    /// model.minimize(makespan);
    /// assert_eq!(Solver::new(&model).solve()?.objectives(), [33]);
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn disjunctive_with_setups(
        &mut self,
        tasks: impl IntoIterator<Item = Interval>,
        mut setup: impl FnMut(usize, usize) -> i64,
    ) {
        let tasks: Vec<Interval> = tasks.into_iter().collect();
        if tasks.len() > MAX_TASKS {
            let why = format!("it has {} tasks; give at most {MAX_TASKS}", tasks.len());
            self.state(KIND, Err(ModelFault::Malformed(why).into()), |_| ());
            return;
        }
        let row = |from| (0..tasks.len()).map(|to| if from == to { 0 } else { setup(from, to) }).collect();
        let setups: Gaps = (0..tasks.len()).map(row).collect();
        let checked = self.check_intervals(tasks.iter());
        let checked = checked.and(setups.iter().flatten().try_for_each(|&gap| check_setup(gap)));
        self.state(KIND, checked, |model| {
            let distances = model.least_distances(&tasks, &setups);
            let padded =
                (0..tasks.len()).map(|from| model.padded(tasks[from], from, &setups[from])).collect();
            model.post(Constraint::Disjunctive(padded));
            model.post_orders(&tasks, &distances);
            if distances != setups {
                model.post_successors(&tasks, &setups);
            }
        });
    }

    /// The least time between two tasks, whichever others come between them (Floyd and Warshall).
    fn least_distances(&self, tasks: &[Interval], setups: &Gaps) -> Gaps {
        let mut distances = setups.clone();
        for (via, task) in tasks.iter().enumerate() {
            let (size, onwards) = (self.min_of(task.size).max(1), distances[via].clone());
            for row in &mut distances {
                let detour = row[via] + size;
                row.iter_mut().zip(&onwards).for_each(|(gap, rest)| *gap = (detour + rest).min(*gap));
            }
        }
        distances
    }

    /// The task together with the setup that follows it whatever comes next, for the resource to reason on.
    fn padded(&self, task: Interval, position: usize, setups: &[i64]) -> Interval {
        let others = setups.iter().enumerate().filter(|&(to, _)| to != position);
        let least = others.map(|(_, &setup)| setup).min().unwrap_or(0);
        let fits = self.max_of(task.end).max(self.max_of(task.size)) + least <= MAX_VALUE;
        let padding = if fits && self.min_of(task.size) > 0 { least } else { 0 };
        Interval { size: task.size + padding, end: task.end + padding, ..task }
    }

    fn post_orders(&mut self, tasks: &[Interval], distances: &Gaps) {
        for (i, j) in pairs(tasks.len()).filter(|&(i, j)| i < j && distances[i][j] + distances[j][i] > 0) {
            let in_order = self.add_switch();
            self.post_gap(tasks[i], distances[i][j], tasks[j], in_order);
            self.post_gap(tasks[j], distances[j][i], tasks[i], !in_order);
        }
    }

    /// The tasks that occupy time form one chain. It cannot loop, because each link moves on in time.
    fn post_successors(&mut self, tasks: &[Interval], setups: &Gaps) {
        let firsts: Vec<BoolVar> = tasks.iter().map(|_| self.add_switch()).collect();
        let mut arrivals: Vec<LinearExpr> = firsts.iter().map(|&is_first| is_first.into()).collect();
        let mut departures = vec![LinearExpr::default(); tasks.len()];
        for (from, to) in pairs(tasks.len()) {
            let follows = self.add_switch();
            self.post_gap(tasks[from], setups[from][to], tasks[to], follows);
            departures[from] += follows;
            arrivals[to] += follows;
        }
        self.require(firsts.into_iter().sum::<LinearExpr>().le(1));
        for ((task, arrivals), departures) in tasks.iter().zip(arrivals).zip(departures) {
            let (occupies, [is_present, has_size]) = (self.add_switch(), task.occupation());
            self.clause([occupies.into(), !is_present, !has_size]);
            self.clause([(!occupies).into(), is_present]);
            self.clause([(!occupies).into(), has_size]);
            self.require(arrivals.equals(occupies));
            self.require(departures.le(occupies));
        }
    }

    fn post_gap(&mut self, before: Interval, gap: i64, after: Interval, condition: BoolVar) {
        let room = (after.start - before.end).ge(gap).only_if(condition);
        self.require(room.only_if(before.size.at_least(1)).only_if(after.size.at_least(1)));
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |i| (0..count).map(move |j| (i, j))).filter(|(i, j)| i != j)
}

#[cfg(test)]
mod tests {
    use crate::constraints::testing::Trial;
    use crate::{Model, Solver};

    #[test]
    fn the_setups_that_must_come_count_towards_an_overload() {
        let mut model = Model::new();
        let tasks = [0; 8].map(|_| model.interval(0..=36, 2));
        model.disjunctive_with_setups(tasks, |_, _| 3);
        assert!(!Trial::new(&model).is_consistent());
    }

    #[test]
    fn a_task_in_between_replaces_a_long_setup() {
        let mut model = Model::new();
        let [dye, bleach] = [0; 2].map(|_| model.interval(0..=100, 5));
        let rinse = model.optional_interval(0..=100, 1);
        model.precedence(dye, bleach);
        model.disjunctive_with_setups(
            [dye, bleach, rinse],
            |from, to| if (from, to) == (0, 1) { 50 } else { 1 },
        );
        model.minimize(bleach.end());
        let best = |is_rinsed| Solver::new(&model).assuming([is_rinsed]).solve().unwrap().bound();
        assert_eq!((best(rinse.presence()), best(!rinse.presence())), (Some(13), Some(60)));
    }
}
