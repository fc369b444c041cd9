//! Every constraint but the path, as rows.

use std::collections::BTreeSet;

use super::Halt;
use super::builder::{not, total, weighted};
use super::encoding::Encoder;
use crate::base::variable::{IntVar, Interval, Literal};
use crate::ip::label::{Label, Role};
use crate::model::{Constraint, LinearExpr, Packing};

/// A precedence between choices takes a row for each value, if neither side has more choices than this.
const MAX_SPLIT_CHOICES: usize = 512;

/// A bin gets a rounded row for items of which it holds at most this many. With more, rounding gains little.
const MAX_ROUNDED_COUNT: i64 = 5;

/// The most rounded rows of one bin.
const MAX_ROUNDED_ROWS: usize = 3;

impl Encoder<'_> {
    pub(super) fn state(&mut self, index: usize, constraint: &Constraint) -> Result<(), Halt> {
        let helper = |role, a: usize, b: usize| Label::Helper {
            constraint: index,
            role,
            members: (a as u32, b as u32),
        };
        match constraint {
            Constraint::Clause(literals) => {
                let holding: LinearExpr = literals.iter().map(|&literal| self.truth(literal)).sum();
                self.builder.at_most(1, holding);
            }
            Constraint::Linear { excess, conditions } => self.linear(excess, conditions),
            Constraint::Precedence { before, after, conditions } => {
                self.precedence(*before, *after, conditions);
            }
            Constraint::Maximum { target, operands } => self.maximum(*target, operands, helper),
            Constraint::Element { target, index, array } => self.element(*target, *index, array),
            Constraint::Alternative { task, options } => self.alternative(*task, options),
            Constraint::Disjunctive(tasks) => self.disjunctive(tasks, helper)?,
            Constraint::Cumulative { tasks, capacity } => self.cumulative(tasks, *capacity, helper)?,
            Constraint::Packing(packing) => self.packing(packing)?,
            Constraint::Path(_) => {}
        }
        Ok(())
    }

    fn linear(&mut self, excess: &LinearExpr, conditions: &[Literal]) {
        let (failures, excess) = (self.failures(conditions.iter().copied()), self.sum(excess));
        self.builder.unless(failures, excess);
    }

    /// Between choices it is stated value by value, which has a much tighter relaxation than one row.
    fn precedence(&mut self, before: IntVar, after: IntVar, conditions: &[Literal]) {
        let few_choices =
            |x| self.known_choices(x).filter(|choices| choices.clone().count() <= MAX_SPLIT_CHOICES);
        let values: Option<BTreeSet<i64>> = few_choices(after)
            .and(few_choices(before))
            .map(|choices| choices.map(|(value, _)| value).collect());
        match values {
            Some(values) if conditions.is_empty() => {
                for value in values {
                    let (cause, effect) =
                        (self.truth(before.at_least(value)), self.truth(after.at_least(value)));
                    self.builder.at_most(cause, effect);
                }
            }
            _ => self.linear(&(before - after), conditions),
        }
    }

    fn maximum(&mut self, target: IntVar, operands: &[IntVar], helper: impl Fn(Role, usize, usize) -> Label) {
        let mut reached = LinearExpr::default();
        for (position, &operand) in operands.iter().enumerate() {
            self.linear(&(operand - target), &[]);
            reached += self.witness(helper(Role::Largest, position, 0), target, operand);
        }
        self.builder.at_most(1, reached);
    }

    fn element(&mut self, target: IntVar, index: IntVar, array: &[IntVar]) {
        let positions = self.positions(index, array.len());
        let constants: Option<Vec<_>> = positions
            .iter()
            .map(|&(position, chosen)| Some((array[position].as_constant()?, chosen)))
            .collect();
        if let Some(constants) = constants {
            let target = self.column(target);
            return self.builder.equal(target, weighted(constants));
        }
        for (position, chosen) in positions {
            self.equal_unless(&not(chosen.into()), target, array[position]);
        }
    }

    fn alternative(&mut self, task: Interval, options: &[Interval]) {
        let mut present = LinearExpr::default();
        for option in options {
            let chosen = self.truth(option.presence.into());
            self.equal_unless(&not(chosen.clone()), task.start, option.start);
            self.equal_unless(&not(chosen.clone()), task.end, option.end);
            present += chosen;
        }
        let required = self.truth(task.presence.into());
        self.builder.equal(present, required);
    }

    /// Of two tasks, one comes first or one occupies no time.
    fn disjunctive(
        &mut self,
        tasks: &[Interval],
        helper: impl Fn(Role, usize, usize) -> Label,
    ) -> Result<(), Halt> {
        for (i, a) in tasks.iter().enumerate() {
            for (j, b) in tasks.iter().enumerate().take(i) {
                let occupy =
                    [a, b].into_iter().flat_map(|task| [task.presence.into(), task.size.at_least(1)]);
                let apart = self.failures(occupy)
                    + self.witness(helper(Role::Before, i, j), a.end, b.start)
                    + self.witness(helper(Role::Before, j, i), b.end, a.start);
                self.builder.at_most(1, apart);
            }
            self.builder.check()?;
        }
        Ok(())
    }

    /// The load peaks at the start of some task, so it is enough to limit it there.
    fn cumulative(
        &mut self,
        tasks: &[(Interval, IntVar)],
        capacity: IntVar,
        helper: impl Fn(Role, usize, usize) -> Label,
    ) -> Result<(), Halt> {
        for (j, &(Interval { start: time, .. }, _)) in tasks.iter().enumerate() {
            let mut loads = Vec::new();
            for (i, &(task, demand)) in tasks.iter().enumerate() {
                let idle = self.failures([task.presence.into()])
                    + self.witness(helper(Role::Before, i, j), task.end, time)
                    + self.witness(helper(Role::Later, i, j), time + 1, task.start);
                let start = if self.builder.at_start(&idle) > 0 { 0 } else { self.at_start(demand) };
                let load =
                    self.builder.integer(helper(Role::Load, i, j), (0, self.ranges.max(demand)), start);
                let shortfall = self.column(demand) - load;
                self.builder.unless(idle, shortfall);
                loads.push(load);
            }
            let capacity = self.column(capacity);
            self.builder.at_most(total(loads), capacity);
            self.builder.check()?;
        }
        Ok(())
    }

    fn packing(&mut self, packing: &Packing) -> Result<(), Halt> {
        let Packing { items, limits, .. } = packing;
        let mut bins = vec![Vec::new(); limits.len()];
        for item in items {
            for (place, chosen) in self.positions(item.place, packing.places() as usize) {
                bins[packing.bin(place as i64) as usize].push((item.size, chosen));
            }
            self.builder.check()?;
        }
        for (contents, &limit) in bins.iter().zip(limits) {
            let (room, limit) = (self.ranges.max(limit), self.column(limit));
            self.builder.at_most(weighted(contents.iter().copied()), limit);

            // Counting in whole units of a size wastes the remainder, as whole items do.
            let sizes: BTreeSet<i64> =
                contents.iter().map(|&(size, _)| size).filter(|&size| size > 0).collect();
            let units = sizes.into_iter().filter(|unit| room % unit != 0 && room / unit <= MAX_ROUNDED_COUNT);
            for unit in units.take(MAX_ROUNDED_ROWS) {
                let count = weighted(contents.iter().map(|&(size, chosen)| (size / unit, chosen)));
                self.builder.at_most(count, room / unit);
            }
            self.builder.check()?;
        }
        Ok(())
    }

    /// A sum of 0 or 1 that can be 1 exactly when `low <= high`.
    fn witness(&mut self, label: Label, low: IntVar, high: IntVar) -> LinearExpr {
        let mut excess = self.sum(&(low - high));
        excess.merge_terms();
        if self.builder.ranges.most(&excess) <= 0 {
            return 1.into();
        }
        if self.builder.ranges.most(&-excess.clone()) < 0 {
            return 0.into();
        }
        let witness = self.builder.binary(label, self.builder.at_start(&excess) <= 0);
        self.builder.unless(not(witness.into()), excess);
        witness.into()
    }

    fn equal_unless(&mut self, excuses: &LinearExpr, a: IntVar, b: IntVar) {
        let (a, b) = (self.column(a), self.column(b));
        self.builder.unless(excuses.clone(), a - b);
        self.builder.unless(excuses.clone(), b - a);
    }
}
