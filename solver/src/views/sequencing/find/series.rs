//! The costs that depend on several starts: spreads, and distances from an anchor.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Draft, Source, is_present};
use crate::base::variable::IntVar;
use crate::model::{Constraint, LinearExpr};
use crate::views::sequencing::formulas::{Probe, Ray, sign};
use crate::views::sequencing::{Measure, Series};

/// The latest or the earliest of some starts, and what a unit of it costs.
struct Extreme {
    weight: i64,
    /// The most extreme of the starts that are constants.
    fixed: Option<i64>,
}

/// By the tasks that they are taken over: the earliest and the latest.
type Extremes = BTreeMap<Vec<usize>, [Option<Extreme>; 2]>;

impl Draft<'_> {
    pub(super) fn find_series(&mut self, horizon: Range<i64>) -> Option<Vec<Series>> {
        let extremes = self.find_extremes()?.into_iter();
        let mut all: Vec<Series> =
            extremes.map(|(tasks, own)| spread(tasks, own, &horizon)).collect::<Option<_>>()?;
        all.extend(self.find_deviations()?);
        for (at, series) in all.iter_mut().enumerate() {
            series.fixed.sort_unstable();
            for &task in &series.tasks {
                self.tasks[task].series.replace(at).is_none().then_some(())?;
            }
        }
        Some(all)
    }

    /// Hands the weights of sums down to their terms, until they rest on maxima of starts.
    fn find_extremes(&mut self) -> Option<Extremes> {
        let mut extremes = Extremes::new();
        for at in (0..self.formulas.len()).rev() {
            let (formula, Source::Several) = &self.formulas[at] else { continue };
            let variable = formula.variable?;
            let weight = self.weights[variable];
            let own: Vec<&Constraint> =
                formula.constraints.iter().map(|&at| &self.model.constraints[at]).collect();
            if let [Constraint::Maximum { target, operands }] = own[..] {
                (target.variable() == variable).then_some(())?;
                let (tasks, is_latest, fixed) = self.starts_in(operands)?;
                let extreme = Extreme { weight: weight * sign(*target), fixed };
                extremes.entry(tasks).or_default()[usize::from(is_latest)]
                    .replace(extreme)
                    .is_none()
                    .then_some(())?;
                continue;
            }
            for (factor, x) in self.sum_for(variable, &own)?.terms {
                self.is_exact &= !self.is_accounted_for(x.variable());
                self.weights[x.variable()] =
                    self.weights[x.variable()].checked_add(weight.checked_mul(factor)?)?;
            }
        }
        Some(extremes)
    }

    /// The tasks that a maximum is over, whether it is their latest start, and the constant among them.
    fn starts_in(&self, operands: &[IntVar]) -> Option<(Vec<usize>, bool, Option<i64>)> {
        let moving = || operands.iter().filter(|operand| operand.as_constant().is_none());
        let is_latest = self.as_starts(*moving().next()?).is_some();
        let forwards = |operand: IntVar| if is_latest { operand } else { -operand };
        let (mut tasks, mut shift) = (Vec::new(), None);
        for &operand in moving() {
            let (interval, starts) = self.as_starts(forwards(operand))?;
            let [(task, offset)] = starts[..] else { return None };
            (self.is_plain(interval) && *shift.get_or_insert(offset) == offset).then_some(())?;
            tasks.push(task);
        }
        tasks.sort_unstable();
        tasks.dedup();
        let constant = operands.iter().filter_map(|operand| operand.as_constant()).max();
        let fixed = constant.zip(shift).map(|(most, shift)| if is_latest { most } else { -most } - shift);
        Some((tasks, is_latest, fixed))
    }

    /// Whether an interval is a task that always takes place, and no option.
    pub(super) fn is_plain(&self, interval: usize) -> bool {
        self.masters.get(interval) == Some(&None) && is_present(&self.intervals[interval])
    }

    /// The sum that a variable equals, or that it is at least and is best at.
    fn sum_for(&self, variable: usize, constraints: &[&Constraint]) -> Option<LinearExpr> {
        let (y, mut lower, mut upper) = (IntVar::new(variable), None, None);
        for constraint in constraints {
            let mut excess = match constraint {
                Constraint::Linear { excess, conditions } if conditions.is_empty() => excess.clone(),
                Constraint::Precedence { before, after, conditions } if conditions.is_empty() => {
                    *before - *after
                }
                _ => return None,
            };
            excess.merge_terms();
            let (side, mut limit) = match excess.terms.iter().find(|&&(_, x)| x == y)?.0 {
                -1 => (&mut lower, excess + y),
                1 => (&mut upper, -excess + y),
                _ => return None,
            };
            limit.merge_terms();
            side.replace(limit).is_none().then_some(())?;
        }
        let sum = lower?;
        let is_equal = |limit: LinearExpr| (&limit.terms, limit.constant) == (&sum.terms, sum.constant);
        let is_tight = upper.map_or(self.weights[variable] >= 0, is_equal);
        (is_tight && self.model.range_of(&sum).1 <= self.model.max_of(y)).then_some(sum)
    }

    /// Every cost that depends on an anchor must be its distance from a start or a constant.
    ///
    /// That is tried with each of them at either end of its domain. A cost that passes and is something
    /// else would mislead the search, but no more: solutions are valued by the model.
    fn find_deviations(&self) -> Option<Vec<Series>> {
        let anchors = (1..self.sources.len()).filter(|&x| self.sources[x] == Some(Source::Anchor(x)));
        let empty = |anchor| {
            let measure = Measure::Deviation { anchor: IntVar::new(anchor) };
            (anchor, Series { tasks: Vec::new(), fixed: Vec::new(), weight: 0, measure })
        };
        let mut series: BTreeMap<usize, Series> = anchors.map(empty).collect();
        if series.is_empty() {
            return Some(Vec::new());
        }
        let corners = [[false, false], [false, true], [true, false], [true, true]];
        let probes = corners.map(|corner| self.probe_corner(series.keys().copied(), corner));
        let probes: Vec<Probe<'_>> = probes.into_iter().collect::<Option<_>>()?;

        for variable in (1..self.sources.len()).filter(|&variable| self.weights[variable] != 0) {
            let (task, anchor) = match self.sources[variable]? {
                Source::Both { interval, anchor } => {
                    (Some(self.is_plain(interval).then_some(interval)?), anchor)
                }
                Source::Anchor(anchor) => (None, anchor),
                _ => continue,
            };
            let (own, anchor, distance) =
                (series.get_mut(&anchor)?, IntVar::new(anchor), IntVar::new(variable));
            let start = match task {
                Some(task) => self.tasks[task].interval.start,
                None => (probes[0].of(anchor).value + probes[0].of(distance).value).into(),
            };
            let is_distance = |probe: &Probe<'_>| {
                probe.of(distance).value == (probe.of(start).value - probe.of(anchor).value).abs()
            };
            let weight = self.weights[variable];
            (weight > 0 && [0, weight].contains(&own.weight) && probes.iter().all(is_distance))
                .then_some(())?;
            own.weight = weight;
            match task {
                Some(task) => own.tasks.push(task),
                None => own.fixed.extend(start.as_constant()),
            }
        }
        series.into_values().map(|own| (!own.tasks.is_empty()).then_some(own)).collect()
    }

    /// Computes what depends on the anchors, with all starts and all anchors at their least or greatest.
    fn probe_corner(&self, anchors: impl Iterator<Item = usize>, is_high: [bool; 2]) -> Option<Probe<'_>> {
        let mut probe = Probe::new(self.model);
        let starts = self.tasks.iter().map(|task| (task.interval.start, is_high[0]));
        for (x, is_high) in starts.chain(anchors.map(|anchor| (IntVar::new(anchor), is_high[1]))) {
            probe.assign(x, Ray::flat(if is_high { self.model.max_of(x) } else { self.model.min_of(x) }));
        }
        let is_anchored = |source: &Source| matches!(source, Source::Anchor(_) | Source::Both { .. });
        let mut anchored = self.formulas.iter().filter(|(_, source)| is_anchored(source));
        anchored.all(|(formula, _)| probe.derive(formula)).then_some(probe)
    }
}

/// One extreme alone is the spread to a start at the far end of the horizon, less a constant.
fn spread(tasks: Vec<usize>, extremes: [Option<Extreme>; 2], horizon: &Range<i64>) -> Option<Series> {
    let (weight, fixed) = match extremes {
        [Some(earliest), Some(latest)] => {
            let is_paired =
                earliest.fixed.is_some() == latest.fixed.is_some() && earliest.fixed <= latest.fixed;
            (is_paired && earliest.weight == latest.weight)
                .then_some((latest.weight, [earliest.fixed, latest.fixed]))?
        }
        [Some(Extreme { weight, fixed }), None] => (weight, [fixed, fixed.max(Some(horizon.end))]),
        [None, Some(Extreme { weight, fixed })] => {
            (weight, [Some(fixed.map_or(horizon.start, |fixed| fixed.min(horizon.start))), fixed])
        }
        [None, None] => return None,
    };
    (weight > 0).then(|| Series {
        tasks,
        fixed: fixed.into_iter().flatten().collect(),
        weight,
        measure: Measure::Spread,
    })
}
