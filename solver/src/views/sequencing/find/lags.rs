//! The distances that two tasks may not have: precedences, and choices between two of them such as setups.

use super::{Draft, Source};
use crate::base::jagged::Jagged;
use crate::base::variable::{IntVar, Literal};
use crate::model::Constraint;
use crate::views::sequencing::formulas::Formula;
use crate::views::sequencing::{FAR, Link};

/// The first task starts at least so long before the second.
type Lag = (usize, usize, i64);

impl Draft<'_> {
    /// Takes in a precedence between two intervals that applies whenever both are present.
    pub(super) fn add_lag(&mut self, constraint: &Constraint) -> Option<()> {
        for (earlier, later, lag) in self.as_lags(constraint, None)? {
            self.link(earlier, Link { other: later, from: 1 - lag, until: FAR });
        }
        Some(())
    }

    /// Takes in the Booleans that do nothing but choose which of two intervals goes first.
    ///
    /// Returns their formulas, and by constraint whether it is one of theirs.
    pub(super) fn find_orders(&mut self) -> (Vec<Formula>, Vec<bool>) {
        let model = self.model;
        let is_free_bit = |&x: &usize| {
            let domain = model.domains[x];
            (domain.min, domain.max, self.weights[x]) == (0, 1, 0) && self.sources[x].is_none()
        };
        let own = self.variables.iter().enumerate().flat_map(|(at, own)| own.iter().map(move |&x| (x, at)));
        let constraints_of = Jagged::new(model.domains.len(), own.filter(|(x, _)| is_free_bit(x)));
        let (mut formulas, mut is_order) = (Vec::new(), vec![false; model.constraints.len()]);
        for bit in 1..model.domains.len() {
            let constraints = &constraints_of[bit];
            if let Some(links) = self.as_order(bit, constraints) {
                links.into_iter().for_each(|(task, link)| self.link(task, link));
                constraints.iter().for_each(|&at| is_order[at] = true);
                self.sources[bit] = Some(Source::Several);
                formulas.push(Formula {
                    variable: Some(bit),
                    constraints: constraints.to_vec(),
                    is_best_low: false,
                });
            }
        }
        (formulas, is_order)
    }

    /// The links of a Boolean that has at most one precedence for each of its values.
    fn as_order(&self, bit: usize, constraints: &[usize]) -> Option<Vec<(usize, Link)>> {
        let side = |at: usize| {
            let constraint = &self.model.constraints[at];
            let Constraint::Precedence { conditions, .. } = constraint else { return None };
            let condition = *conditions.iter().find(|condition| condition.variable() == bit)?;
            let holds_at = |value| condition.subject().apply(value) <= condition.bound;
            (holds_at(0) != holds_at(1)).then_some((holds_at(1), self.as_lags(constraint, Some(condition))?))
        };
        match *constraints {
            // The other value is free of any precedence.
            [only] => side(only).map(|_| Vec::new()),
            [first, second] => {
                let ((value, forwards), (other_value, backwards)) = (side(first)?, side(second)?);
                (value != other_value && forwards.len() == backwards.len()).then_some(())?;
                let link = |(a, b, lag): Lag| {
                    let &(.., until) = backwards.iter().find(|back| (back.0, back.1) == (b, a))?;
                    Some((a, Link { other: b, from: 1 - lag, until }))
                };
                let links: Vec<(usize, Link)> = forwards.into_iter().map(link).collect::<Option<_>>()?;
                Some(links.into_iter().filter(|(_, link)| link.from < link.until).collect())
            }
            _ => None,
        }
    }

    /// What a precedence says about each two tasks that can stand for its intervals, if it has no conditions but
    /// their presences and the `switch`.
    fn as_lags(&self, constraint: &Constraint, switch: Option<Literal>) -> Option<Vec<Lag>> {
        let Constraint::Precedence { before, after, conditions } = constraint else { return None };
        let mut pinned = conditions.iter().filter_map(|&condition| self.as_pinned(condition));
        let mut locate = |time: IntVar| match time.as_constant() {
            Some(time) => pinned.next().map(|(task, start)| (task, vec![(task, time - start)])),
            None => self.as_starts(time),
        };
        let [(first, earlier), (second, later)] = [locate(*before)?, locate(*after)?];
        let presences = [first, second].map(|interval| Literal::from(self.intervals[interval].presence));
        let is_expected = |condition: &Literal| presences.contains(condition) || Some(*condition) == switch;
        (first != second && conditions.iter().all(is_expected)).then_some(())?;
        let pairs = earlier.iter().flat_map(|a| later.iter().map(move |b| (a.0, b.0, a.1 - b.1)));
        pairs.map(|lag| (lag.0 != lag.1).then_some(lag)).collect()
    }

    /// The task that has this presence and only one start, with that start.
    fn as_pinned(&self, presence: Literal) -> Option<(usize, i64)> {
        let Some(Source::Interval(task)) = self.sources[presence.variable()] else { return None };
        Some((task, self.tasks.get(task)?.interval.start.as_constant()?))
    }

    /// The interval that `time` belongs to, and how far it is from the start of each task that can stand for it.
    pub(super) fn as_starts(&self, time: IntVar) -> Option<(usize, Vec<(usize, i64)>)> {
        let Some(Source::Interval(at)) = self.sources[time.variable()] else { return None };
        let since = |own: IntVar| (own.signed == time.signed).then_some(time.offset - own.offset);
        let (since_start, since_end) = (since(self.intervals[at].start), since(self.intervals[at].end));
        let offset =
            |&task: &usize| Some((task, since_start.or_else(|| Some(since_end? + self.tasks[task].size))?));
        Some((at, self.options[at].iter().map(offset).collect::<Option<_>>()?))
    }

    pub(super) fn link(&mut self, task: usize, link: Link) {
        let mirrored = Link { other: task, from: 1 - link.until, until: 1 - link.from };
        self.links.extend([(task, link), (link.other, mirrored)]);
    }
}
