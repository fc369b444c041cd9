//! Judging values by what a file says, in the plainest code that will do.
//!
//! Nothing here is shared with the model, which states many constraints in terms of others.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use hashbrown::HashMap;

use super::document::{Condition, Declaration, Document, Operand, Placed, Relation, Route, Rule, Sum, Task};
use crate::model::MAX_VALUE;

/// One way in which values fail to be a solution of a [`ModelFile`](crate::ModelFile).
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Breach {
    /// The variable or constraint, such as `constraints[4] "crane"`.
    pub place: String,
    /// What is wrong, with the values.
    pub cause: String,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.cause)
    }
}

/// The cause of a breach, if there is one.
type Verdict = Result<(), String>;

macro_rules! ensure {
    ($holds:expr, $($cause:tt)+) => {
        if $holds { Ok(()) } else { Err(format!($($cause)+)) }
    };
}

pub(super) fn check<'a>(
    document: &Document,
    named: impl IntoIterator<Item = (&'a str, i64)>,
) -> Result<Vec<i64>, Vec<Breach>> {
    let judge = Judge { document, values: by_slot(document, named)? };
    let mut slot = 0;
    let variables = document
        .declarations
        .iter()
        .map(|declaration| breach(declaration, |item| judge.variable(item, &mut slot)));
    // A constraint may rely on its variables being in range.
    all_pass(variables.flatten().collect())?;
    all_pass(document.rules.iter().filter_map(|rule| breach(rule, |item| judge.rule(item))).collect())?;
    Ok(document.objectives.iter().map(|objective| judge.value(&objective.sum) as i64).collect())
}

fn breach<T>(Placed { place, item }: &Placed<T>, judge: impl FnOnce(&T) -> Verdict) -> Option<Breach> {
    judge(item).err().map(|cause| Breach { place: place.clone(), cause })
}

fn all_pass(breaches: Vec<Breach>) -> Result<(), Vec<Breach>> {
    if breaches.is_empty() { Ok(()) } else { Err(breaches) }
}

/// A value for each slot, except the times of absent intervals.
fn by_slot<'a>(
    document: &Document,
    named: impl IntoIterator<Item = (&'a str, i64)>,
) -> Result<Vec<Option<i128>>, Vec<Breach>> {
    let (mut values, mut breaches) = (vec![None; document.slots.len()], Vec::new());
    let mut object =
        |name: &str, cause: &str| breaches.push(Breach { place: name.to_owned(), cause: cause.to_owned() });
    for (name, value) in named {
        match document.slots.find(name).map(|slot| values[slot].replace(i128::from(value))) {
            None => object(name, "the model has no such value"),
            Some(Some(_)) => object(name, "it is given twice"),
            Some(None) if !(-MAX_VALUE..=MAX_VALUE).contains(&value) => object(name, "it is out of range"),
            Some(None) => {}
        }
    }
    for (at, slot) in document.slots.iter().enumerate() {
        if slot.presence.is_some_and(|presence| values[presence] != Some(1)) {
            values[at] = None;
        } else if values[at].is_none() {
            object(&slot.name, "it has no value");
        }
    }
    all_pass(breaches).map(|()| values)
}

struct Judge<'a> {
    document: &'a Document,
    values: Vec<Option<i128>>,
}

/// Variables.
impl Judge<'_> {
    /// Judges the variable whose slots begin at `next`, and moves that past them.
    fn variable(&self, declaration: &Declaration, next: &mut usize) -> Verdict {
        let first = *next;
        *next += match declaration {
            Declaration::Interval { .. } => Task::PARTS.len(),
            Declaration::Path(route) => route.steps() + Route::PARTS.len(),
            _ => 1,
        };
        let own: Vec<i128> = self.values[first..*next].iter().map(|value| value.unwrap_or(0)).collect();
        let expected = match declaration {
            &Declaration::Int(range) => {
                return ensure!(contains(range, own[0]), "{} is outside its range {range:?}", own[0]);
            }
            Declaration::Interval { window, size, is_optional } => {
                ensure!(own[0] == 1 || (own[0] == 0 && *is_optional), "its presence cannot be {}", own[0])?;
                ensure!(own[2] == self.value(size), "its size is {}, not {}", self.value(size), own[2])?;
                let Some(times) = self.times(Task(first)) else { return Ok(()) };
                ensure!(times.end - times.start == own[2], "{times:?} does not have the size {}", own[2])?;
                let fits = contains(*window, times.start) && contains(*window, times.end);
                return ensure!(fits, "{times:?} is outside its window {window:?}");
            }
            Declaration::Path(route) => return self.route(route, &own),
            Declaration::Max(operands) => self.all(operands).into_iter().max(),
            Declaration::Min(operands) => self.all(operands).into_iter().min(),
            Declaration::Element { index, array } => usize::try_from(self.value(index))
                .ok()
                .and_then(|at| array.get(at))
                .map(|entry| self.value(entry)),
            Declaration::Piecewise { of, pieces } => {
                let x = self.value(of);
                let piece = pieces.iter().rfind(|piece| i128::from(piece[0]) <= x).or(pieces.first());
                piece
                    .map(|piece| piece.map(i128::from))
                    .map(|[from, value, slope]| value + slope * (x - from))
            }
            Declaration::TimeOr { time, absent } => self.sum(time).or(Some((*absent).into())),
        };
        let expected = expected.ok_or("its index is outside the array")?;
        ensure!(own[0] == expected, "it is {expected}, not {}", own[0])
    }

    fn route(&self, route: &Route, own: &[i128]) -> Verdict {
        let (moves, (nodes, parts)) =
            (&self.document.transitions[route.transitions], own.split_at(route.steps()));
        let width = moves.len() as i128;
        let periods: Vec<i128> = nodes.iter().map(|node| node.div_euclid(width)).collect();
        let options: Vec<usize> = nodes.iter().map(|node| node.rem_euclid(width) as usize).collect();
        let is_followed = |timing: &[usize]| timing.iter().zip(&periods).all(|(&a, &b)| a as i128 == b);
        let timings = route.timings.iter().filter(|timing| is_followed(&timing.1)).map(|timing| timing.0);
        let mut cost = timings.min().ok_or_else(|| format!("no timing has the periods {periods:?}"))?;
        let mut exceptions = HashMap::new();
        for exception in &route.exceptions {
            exceptions.extend(
                exception.steps.iter().map(|&step| ((step, exception.period as i128), &exception.costs)),
            );
        }
        let steps = route.runs.iter().flat_map(|(count, costs)| std::iter::repeat_n(costs, *count));
        for (step, (costs, &option)) in steps.zip(&options).enumerate() {
            let costs = exceptions.get(&(step, periods[step])).copied().unwrap_or(costs);
            let moving = if step == 0 { Some(0) } else { moves[options[step - 1]][option] };
            cost +=
                costs[option].ok_or_else(|| format!("step {step} takes the forbidden option {option}"))?;
            cost += moving.ok_or_else(|| format!("the move to step {step} is forbidden"))?;
        }
        let expected = [periods[0], periods[periods.len() - 1], cost.into()];
        ensure!(parts == expected, "its start, end and cost are {expected:?}, not {parts:?}")
    }
}

/// Constraints.
impl Judge<'_> {
    fn rule(&self, rule: &Rule) -> Verdict {
        match rule {
            Rule::Clause(conditions) => {
                ensure!(conditions.iter().any(|c| self.holds(c)), "no condition holds")
            }
            Rule::Linear { excess, relation, conditions } => {
                let applying = self.sum(excess).filter(|_| conditions.iter().all(|c| self.holds(c)));
                match (applying, relation) {
                    (None, _) => Ok(()),
                    (Some(excess), Relation::AtMost) => ensure!(excess <= 0, "it is off by {excess}"),
                    (Some(excess), Relation::Equal) => ensure!(excess == 0, "it is off by {}", excess.abs()),
                    (Some(excess), Relation::Different) => ensure!(excess != 0, "its sides are equal"),
                }
            }
            &Rule::Precedence { before, after } => {
                let holds = self.times(before).zip(self.times(after)).is_none_or(|(a, b)| a.end <= b.start);
                ensure!(holds, "{} ends after the start of {}", self.show(before), self.show(after))
            }
            Rule::Lag { from, to, min, max } => {
                let Some(lag) = self.sum(from).zip(self.sum(to)).map(|(from, to)| to - from) else {
                    return Ok(());
                };
                ensure!(contains([min.unwrap_or(i64::MIN), max.unwrap_or(i64::MAX)], lag), "the lag is {lag}")
            }
            Rule::Within { value, ranges } => self.sum(value).map_or(Ok(()), |value| {
                ensure!(
                    ranges.iter().any(|&range| contains(range, value)),
                    "{value} is in none of the ranges"
                )
            }),
            Rule::Forbid { tasks, periods } => {
                self.occupying(tasks).into_iter().try_for_each(|(at, times)| {
                    periods.iter().try_for_each(|&[start, end]| {
                        let is_clear = times.start.max(start.into()) >= times.end.min(end.into());
                        ensure!(is_clear, "{} meets the period {start}..{end}", self.show(tasks[at]))
                    })
                })
            }
            Rule::Alternative { task, options } => {
                let present: Vec<_> = options.iter().filter_map(|&option| self.times(option)).collect();
                let holds = present == self.times(*task).as_slice();
                ensure!(holds, "{} has the options {present:?}", self.show(*task))
            }
            Rule::Span { task, parts } => {
                let present = parts.iter().filter_map(|&part| self.times(part));
                let hull = present.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
                ensure!(hull == self.times(*task), "{} has the parts {:?}", self.show(*task), hull.as_slice())
            }
            Rule::Disjunctive { tasks, setups } => self.occupying(tasks).windows(2).try_for_each(|pair| {
                let ((from, first), (to, second)) = (&pair[0], &pair[1]);
                let setup = setups.as_ref().map_or(0, |setups| setups[*from][*to]);
                let holds = first.end + i128::from(setup) <= second.start;
                ensure!(holds, "{} comes too soon after {}", self.show(tasks[*to]), self.show(tasks[*from]))
            }),
            Rule::Cumulative { tasks, demands, capacity } => {
                let (demands, capacity) = (self.all(demands), self.value(capacity));
                let mut changes: BTreeMap<i128, i128> = BTreeMap::new();
                for (at, times) in self.occupying(tasks) {
                    *changes.entry(times.start).or_default() += demands[at];
                    *changes.entry(times.end).or_default() -= demands[at];
                }
                let mut load = 0;
                changes.into_iter().try_for_each(|(time, change)| {
                    load += change;
                    ensure!(
                        load <= capacity,
                        "at time {time} the load is {load}, and the capacity {capacity}"
                    )
                })
            }
            Rule::AllDifferent(values) => {
                let mut values = self.all(values);
                values.sort_unstable();
                values.windows(2).try_for_each(|pair| ensure!(pair[0] != pair[1], "{} comes twice", pair[0]))
            }
            Rule::Table { values, rows } => {
                let values = self.all(values);
                let is_equal = |row: &Vec<i64>| row.iter().zip(&values).all(|(&a, &b)| i128::from(a) == b);
                ensure!(rows.iter().any(is_equal), "{values:?} is none of the rows")
            }
            Rule::BinPacking { bins, sizes, limits, width } => {
                let mut loads = vec![0; limits.len()];
                for (place, &size) in self.all(bins).into_iter().zip(sizes) {
                    let bin = place.div_euclid((*width).into());
                    let load = usize::try_from(bin).ok().and_then(|bin| loads.get_mut(bin));
                    *load.ok_or_else(|| format!("there is no bin {bin}"))? += i128::from(size);
                }
                loads.into_iter().zip(self.all(limits)).enumerate().try_for_each(|(bin, (load, limit))| {
                    ensure!(load <= limit, "bin {bin} holds {load}, and its limit is {limit}")
                })
            }
        }
    }
}

/// Values.
impl Judge<'_> {
    /// `None` if the sum mentions a time of an absent interval.
    fn sum(&self, sum: &Sum) -> Option<i128> {
        sum.terms.iter().all(|&(_, slot)| self.values[slot].is_some()).then(|| self.value(sum))
    }

    /// Where a value is needed, a valid model mentions an optional time only if that cancels out.
    fn value(&self, sum: &Sum) -> i128 {
        let terms =
            sum.terms.iter().map(|&(weight, slot)| i128::from(weight) * self.values[slot].unwrap_or(0));
        // The total is small, but terms that cancel out may be many and large.
        terms.fold(sum.constant.into(), i128::wrapping_add)
    }

    fn all(&self, operands: &[Operand]) -> Vec<i128> {
        operands.iter().map(|operand| self.value(operand)).collect()
    }

    fn holds(&self, Condition(excess): &Condition) -> bool {
        self.value(excess) <= 0
    }

    fn times(&self, Task(first): Task) -> Option<Range<i128>> {
        Some(self.values[first + 1]?..self.values[first + 3]?)
    }

    /// The positions and times of the tasks that occupy any, by their start.
    fn occupying(&self, tasks: &[Task]) -> Vec<(usize, Range<i128>)> {
        let present = tasks.iter().enumerate().filter_map(|(at, &task)| Some((at, self.times(task)?)));
        let mut occupying: Vec<_> = present.filter(|(_, times)| !times.is_empty()).collect();
        occupying.sort_by_key(|(_, times)| times.start);
        occupying
    }

    fn show(&self, task: Task) -> String {
        let name = self.document.slots[task.0].name.split('.').next().unwrap_or_default();
        self.times(task).map_or_else(|| format!("{name} (absent)"), |times| format!("{name} ({times:?})"))
    }
}

fn contains([min, max]: [i64; 2], value: i128) -> bool {
    (min.into()..=max.into()).contains(&value)
}
