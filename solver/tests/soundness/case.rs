//! A model stated twice: to the engine, and as plain functions that brute force can try.

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use fractio_solver::{BoolVar, IntVar, Interval, Literal, MAX_VALUE, Model, Solution};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
pub(crate) use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// No variable is added once there are this many assignments.
const ASSIGNMENTS: usize = 600;

/// How far beyond its true range a variable of a wide model is declared.
const WIDTH: i64 = 1_000_000_000;

/// A function of the values of the choices.
pub(crate) type Function<T> = Rc<dyn Fn(&[i64]) -> T>;

/// An integer near zero. It has no value if it is a time of an absent task.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) var: IntVar,
    pub(crate) of: Function<Option<i64>>,
}

impl Term {
    pub(crate) fn new(var: IntVar, of: impl Fn(&[i64]) -> Option<i64> + 'static) -> Self {
        Self { var, of: Rc::new(of) }
    }

    pub(crate) fn constant(value: i64) -> Self {
        Self::new(value.into(), move |_| Some(value))
    }

    pub(crate) fn get(&self, values: &[i64]) -> i64 {
        (self.of)(values).expect("the term is not optional")
    }

    pub(crate) fn plus(self, shift: i64) -> Self {
        Self::new(self.var + shift, move |values| Some((self.of)(values)? + shift))
    }

    fn negated(self) -> Self {
        Self::new(-self.var, move |values| Some(-(self.of)(values)?))
    }
}

#[derive(Clone)]
pub(crate) struct Task {
    pub(crate) interval: Interval,
    /// Relative to the origin.
    pub(crate) times: Function<Option<Range<i64>>>,
}

pub(crate) struct Condition {
    pub(crate) literal: Literal,
    pub(crate) holds: Function<bool>,
}

pub(crate) struct Choice {
    pub(crate) var: IntVar,
    range: RangeInclusive<i64>,
    /// The choice that must be 1 for this one to have a value.
    presence: Option<usize>,
    /// The rules to try once this choice is made.
    rules: Vec<Function<bool>>,
}

pub(crate) struct Case {
    pub(crate) random: Random,
    pub(crate) model: Model,
    /// Where the model's times lie.
    pub(crate) origin: i64,
    /// Whether ranges are declared huge, and narrowed by constraints.
    is_wide: bool,
    pub(crate) choices: Vec<Choice>,
    /// The terms that always have a value.
    pub(crate) terms: Vec<Term>,
    optional_terms: Vec<Term>,
    amounts: Vec<Term>,
    tasks: Vec<Task>,
}

impl Case {
    pub(crate) fn new(seed: u64) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let edge = MAX_VALUE - 1_000_000;
        let origin = *[0, 0, 0, 0, -3, edge, -edge].choose(&mut random).unwrap();
        let is_wide = origin == 0 && random.random_ratio(1, 4);
        let root = Choice { var: 0.into(), range: 0..=0, presence: None, rules: Vec::new() };
        let (terms, optional_terms, amounts, tasks) = Default::default();
        Self {
            random,
            model: Model::new(),
            origin,
            is_wide,
            choices: vec![root],
            terms,
            optional_terms,
            amounts,
            tasks,
        }
    }

    /// Whether floating-point numbers can be trusted with the model.
    pub(crate) fn has_small_values(&self) -> bool {
        !self.is_wide && self.origin.abs() < 10
    }

    pub(crate) fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.random.random_range(range)
    }

    pub(crate) fn one_in(&mut self, count: u32) -> bool {
        self.random.random_ratio(1, count)
    }

    /// Up to `most` things: usually close to the most, and now and then none.
    pub(crate) fn some<T>(&mut self, most: i64, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let count = if self.one_in(30) { 0 } else { self.number(1..=most).max(self.number(1..=most)) };
        (0..count).map(|_| make(self)).collect()
    }

    pub(crate) fn rule(&mut self, holds: impl Fn(&[i64]) -> bool + 'static) {
        self.choices.last_mut().unwrap().rules.push(Rc::new(holds));
    }

    pub(crate) fn has_room(&self) -> bool {
        self.choices.iter().map(|choice| choice.range.clone().count()).product::<usize>() < ASSIGNMENTS
    }

    pub(crate) fn choice(
        &mut self,
        var: IntVar,
        range: RangeInclusive<i64>,
        presence: Option<usize>,
    ) -> Term {
        let place = self.choices.len();
        self.choices.push(Choice { var, range, presence, rules: Vec::new() });
        Term::new(var, move |values| presence.is_none_or(|at| values[at] == 1).then(|| values[place]))
    }

    fn margin(&mut self) -> i64 {
        if self.is_wide && self.one_in(2) { WIDTH } else { 0 }
    }

    fn new_int(&mut self) -> Term {
        let (min, margin) = (self.number(-2..=2), self.margin());
        let max = min + self.number(0..=5);
        let var = self.model.int(self.origin + min - margin..=self.origin + max + margin) - self.origin;
        if margin > 0 {
            self.model.within(var, [min..=max]);
        }
        let term = self.choice(var, min..=max, None);
        self.terms.push(term.clone());
        term
    }

    fn note_bool(&mut self, boolean: BoolVar) -> Term {
        let term = self.choice(boolean.into(), 0..=1, None);
        self.terms.push(term.clone());
        self.amounts.push(term.clone());
        term
    }

    /// A new or old variable, perhaps negated and shifted, or a constant.
    pub(crate) fn term(&mut self) -> Term {
        let term = match (self.terms.choose(&mut self.random).cloned(), self.number(0..=11)) {
            (_, 0) => Term::constant(self.number(-1..=3)),
            (Some(term), roll) if roll > 5 || !self.has_room() => term,
            (_, 1) => {
                let boolean = self.model.bool();
                self.note_bool(boolean)
            }
            _ => self.new_int(),
        };
        match self.number(0..=5) {
            0 => term.negated().plus(3),
            1 => term.plus(self.number(-2..=2)),
            _ => term,
        }
    }

    /// Like `term`, but often a time of an optional task.
    pub(crate) fn any_term(&mut self) -> Term {
        let optional = self.optional_terms.choose(&mut self.random).cloned();
        optional.filter(|_| self.one_in(2)).unwrap_or_else(|| self.term())
    }

    pub(crate) fn condition(&mut self) -> Condition {
        let term = self.term();
        self.bound_on(term)
    }

    /// A bound on a term. It counts as true if the term has no value.
    pub(crate) fn bound_on(&mut self, term: Term) -> Condition {
        let bound = self.number(0..=3);
        let (term, bound) = if self.one_in(2) { (term, bound) } else { (term.negated(), -bound) };
        let literal = term.var.at_most(bound);
        Condition { literal, holds: Rc::new(move |values| (term.of)(values).is_none_or(|x| x <= bound)) }
    }

    /// A size, demand or capacity: sometimes zero, sometimes a variable, which may have other uses.
    pub(crate) fn amount(&mut self, most: i64) -> Term {
        match (self.number(0..=11), self.amounts.choose(&mut self.random).cloned()) {
            (0, _) => Term::constant(0),
            (1, Some(shared)) => shared,
            (2 | 3, _) if self.has_room() => {
                let min = self.number(0..=most - 1);
                let max = min + self.number(1..=2);
                self.new_amount(min..=max)
            }
            _ => Term::constant(self.number(1..=most)),
        }
    }

    pub(crate) fn new_amount(&mut self, range: RangeInclusive<i64>) -> Term {
        let var = self.model.int(range.clone());
        let term = self.choice(var, range, None);
        self.terms.push(term.clone());
        self.amounts.push(term.clone());
        term
    }

    /// Up to `most` tasks, old and new. Now and then one comes twice.
    pub(crate) fn tasks(&mut self, most: i64) -> Vec<Task> {
        let mut unused = self.tasks.clone();
        let tasks = self.some(most, |case| {
            if case.one_in(25) {
                case.tasks.choose(&mut case.random).cloned()
            } else if case.has_room() && (unused.is_empty() || case.one_in(3)) {
                Some(case.new_short_task())
            } else {
                (!unused.is_empty()).then(|| unused.swap_remove(case.random.random_range(0..unused.len())))
            }
        });
        tasks.into_iter().flatten().collect()
    }

    pub(crate) fn task(&mut self) -> Task {
        let old = self.tasks.choose(&mut self.random).cloned();
        old.filter(|_| !self.has_room() || self.one_in(2)).unwrap_or_else(|| self.new_short_task())
    }

    fn new_short_task(&mut self) -> Task {
        let (size, earliest) = (self.amount(3), self.number(0..=3));
        let length = if self.one_in(12) { self.number(0..=2) } else { self.number(3..=7) };
        let is_optional = self.one_in(3);
        self.new_task(earliest..=earliest + length, size, is_optional)
    }

    pub(crate) fn new_task(&mut self, window: RangeInclusive<i64>, size: Term, is_optional: bool) -> Task {
        let (margin, latest) = (self.margin(), *window.end());
        let declared = self.origin + window.start() - margin..=self.origin + latest + margin;
        let interval = match is_optional {
            true => self.model.optional_interval(declared, size.var),
            false => self.model.interval(declared, size.var),
        };
        let presence = is_optional.then_some(self.choices.len());
        if is_optional {
            self.note_bool(interval.presence());
        }
        if margin > 0 {
            self.model.require(interval.start().ge(*window.start()));
            self.model.forbid(interval, std::iter::once(latest..i64::MAX));
            self.model.within(interval.end(), [i64::MIN..=latest]);
        }
        let start = self.choice(interval.start() - self.origin, window, presence);
        let first = start.of.clone();
        let times: Function<_> =
            Rc::new(move |values| first(values).map(|start| start..start + size.get(values)));
        let ends = times.clone();
        let end = Term::new(interval.end() - self.origin, move |values| Some(ends(values)?.end));
        let last = end.of.clone();
        self.rule(move |values| last(values).is_none_or(|end| end <= latest));
        (if is_optional { &mut self.optional_terms } else { &mut self.terms }).extend([start, end]);
        self.tasks.push(Task { interval, times: times.clone() });
        Task { interval, times }
    }

    /// Every assignment that obeys the rules, in ascending order. An absent choice has its least value.
    pub(crate) fn brute_force(&self) -> Vec<Vec<i64>> {
        let mut solutions = Vec::new();
        self.extend(&mut Vec::new(), &mut solutions);
        solutions
    }

    fn extend(&self, values: &mut Vec<i64>, solutions: &mut Vec<Vec<i64>>) {
        let Some(choice) = self.choices.get(values.len()) else { return solutions.push(values.clone()) };
        let count = if choice.is_made(values) { usize::MAX } else { 1 };
        for value in choice.range.clone().take(count) {
            values.push(value);
            if choice.rules.iter().all(|holds| holds(values)) {
                self.extend(values, solutions);
            }
            values.pop();
        }
    }

    /// The choices that the engine has made, as brute force would list them.
    pub(crate) fn read(&self, solution: &Solution) -> Vec<i64> {
        let mut values = Vec::new();
        for choice in &self.choices {
            values.push(if choice.is_made(&values) {
                solution.value(choice.var)
            } else {
                *choice.range.start()
            });
        }
        for term in self.terms.iter().chain(&self.optional_terms) {
            assert!(
                (term.of)(&values).is_none_or(|value| value == solution.value(term.var)),
                "{:?} is wrong",
                term.var
            );
        }
        values
    }
}

impl Choice {
    pub(crate) fn is_made(&self, values: &[i64]) -> bool {
        self.presence.is_none_or(|at| values[at] == 1)
    }
}
