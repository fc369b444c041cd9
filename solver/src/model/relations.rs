//! Relations between integers, stated in terms of the engine's own constraints.

use std::collections::BTreeMap;

use super::{Constraint, Model, ModelFault};
use crate::base::variable::{IntVar, Interval, Literal};

/// Relations.
impl Model {
    /// No two of the `values` are equal.
    pub fn all_different(&mut self, values: impl IntoIterator<Item = impl Into<IntVar>>) {
        let values: Vec<IntVar> = values.into_iter().map(Into::into).collect();
        self.state("all different", self.check_ordinaries(values.iter().copied()), |model| {
            // On tasks of size one, edge finding is the reasoning on Hall intervals that bounds allow.
            let unit =
                |&start: &IntVar| Interval { start, size: 1.into(), end: start + 1, presence: true.into() };
            model.constraints.push(Constraint::Disjunctive(values.iter().map(unit).collect()));
        });
    }

    /// The `values` equal one of the `rows`.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let (days, crew) = (model.int(0..=99), model.int(0..=99));
    /// model.table([days, crew], [[10, 1], [6, 2], [5, 4]]);
    /// model.minimize(days + 3 * crew);
    /// assert_eq!(Solver::new(&model).solve()?.solution().unwrap().value(days), 6);
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn table(
        &mut self,
        values: impl IntoIterator<Item = impl Into<IntVar>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = i64>>,
    ) {
        let values: Vec<IntVar> = values.into_iter().map(Into::into).collect();
        let mut rows: Vec<Vec<i64>> = rows.into_iter().map(|row| row.into_iter().collect()).collect();
        let checked = match rows.iter().position(|row| row.len() != values.len()) {
            Some(at) => {
                let why = format!("row {at} has {} entries; give {}", rows[at].len(), values.len());
                Err(ModelFault::Malformed(why).into())
            }
            None => self.check_ordinaries(values.iter().copied()),
        };
        self.state("table", checked, |model| {
            let fits = |(&x, value): (&IntVar, &i64)| (model.min_of(x)..=model.max_of(x)).contains(value);
            rows.retain(|row| values.iter().zip(row).all(fits));
            rows.sort_unstable();
            rows.dedup();
            let chosen: Vec<Literal> = rows.iter().map(|_| model.add_switch().into()).collect();
            model.clause(chosen.iter().copied());
            for (column, &x) in values.iter().enumerate() {
                model.post_column(x, rows.iter().map(|row| row[column]).zip(chosen.iter().copied()));
            }
        });
    }

    /// A chosen row fixes `x` to its entry, and the bounds of `x` rest on entries of rows that remain.
    fn post_column(&mut self, x: IntVar, entries: impl Iterator<Item = (i64, Literal)>) {
        let mut supports: BTreeMap<i64, Vec<Literal>> = BTreeMap::new();
        for (value, is_chosen) in entries {
            self.clause([!is_chosen, x.at_least(value)]);
            self.clause([!is_chosen, x.at_most(value)]);
            supports.entry(value).or_default().push(is_chosen);
        }
        self.within(x, supports.keys().map(|&value| value..=value));
        for (value, rows) in supports {
            self.clause(rows.into_iter().chain([x.at_most(value - 1), x.at_least(value + 1)]));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::constraints::testing::Trial;
    use crate::model::{MAX_VALUE, Model};

    #[test]
    fn values_that_fill_a_range_push_the_others_out() {
        let mut model = Model::new();
        let values = [1..=3, 1..=3, 1..=3, 1..=MAX_VALUE].map(|range| model.int(range));
        model.all_different(values);
        assert_eq!(Trial::new(&model).range(values[3]), 4..=MAX_VALUE);
    }

    #[test]
    fn bounds_rest_on_the_rows_that_remain() {
        let mut model = Model::new();
        let [x, y] = [0; 2].map(|_| model.int(0..=MAX_VALUE));
        model.table([x, y], [[1, 70], [2, 5], [3, 9000], [4, 30], [5, 8]]);
        let mut trial = Trial::new(&model);
        trial.assume(y.at_least(9)).assume(y.at_most(100));
        assert_eq!((trial.range(x), trial.range(y)), (1..=4, 30..=70));
    }
}
