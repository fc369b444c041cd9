//! Every way to constrain a model, each beside its plain definition.

use std::ops::Range;
use std::rc::Rc;

use fractio_solver::{IntVar, Interval, LinearExpr, Path, Transitions};

use crate::case::{Case, Function, Task, Term};

pub(crate) const FEATURES: [fn(&mut Case); 19] = [
    clause,
    linear,
    linear,
    precedence,
    lag,
    extremum,
    element,
    piecewise,
    time_or,
    all_different,
    table,
    within,
    forbid,
    alternative,
    span,
    disjunctive,
    cumulative,
    bin_packing,
    path,
];

/// A weighted sum, which has a value if all its terms do.
pub(crate) fn sum(case: &mut Case, term: fn(&mut Case) -> Term) -> (LinearExpr, Function<Option<i64>>) {
    let terms = case.some(3, |case| (case.number(-3..=3), term(case)));
    let expr = terms.iter().map(|(weight, term)| *weight * term.var).sum();
    (expr, Rc::new(move |values| terms.iter().map(|(weight, term)| Some(weight * (term.of)(values)?)).sum()))
}

fn vars(terms: &[Term], shift: i64) -> Vec<IntVar> {
    terms.iter().map(|term| term.var + shift).collect()
}

fn intervals(tasks: &[Task]) -> Vec<Interval> {
    tasks.iter().map(|task| task.interval).collect()
}

fn clause(case: &mut Case) {
    let conditions = case.some(3, Case::condition);
    case.model.clause(conditions.iter().map(|condition| condition.literal));
    case.rule(move |values| conditions.iter().any(|condition| (condition.holds)(values)));
}

fn linear(case: &mut Case) {
    let ((left, value), right) = (sum(case, Case::any_term), case.number(-2..=4));
    let (comparison, relation): (_, fn(&i64, &i64) -> bool) = match case.number(0..=3) {
        0 => (left.le(right), i64::le),
        1 => (left.ge(right), i64::ge),
        2 => (left.equals(right), i64::eq),
        _ => (left.differs_from(right), i64::ne),
    };
    let conditions = if case.one_in(2) { case.some(2, Case::condition) } else { Vec::new() };
    case.model.require(conditions.iter().fold(comparison, |all, condition| all.only_if(condition.literal)));
    case.rule(move |values| {
        let applies = conditions.iter().all(|condition| (condition.holds)(values));
        !applies || value(values).is_none_or(|left| relation(&left, &right))
    });
}

fn precedence(case: &mut Case) {
    let (before, after) = (case.task(), case.task());
    case.model.precedence(before.interval, after.interval);
    case.rule(move |values| {
        (before.times)(values).zip((after.times)(values)).is_none_or(|(a, b)| a.end <= b.start)
    });
}

fn lag(case: &mut Case) {
    let (from, to, min) = (case.any_term(), case.any_term(), case.number(-3..=2));
    let range = min..min + case.number(1..=4);
    case.model.lag(from.var, to.var, range.clone());
    case.rule(move |values| {
        (from.of)(values).zip((to.of)(values)).is_none_or(|(a, b)| range.contains(&(b - a)))
    });
}

fn extremum(case: &mut Case) {
    let mut operands = case.some(2, Case::term);
    operands.push(case.term());
    let (is_max, shifted) = (case.one_in(2), vars(&operands, case.origin));
    let result = if is_max { case.model.max(shifted) } else { case.model.min(shifted) };
    case.terms.push(Term::new(result - case.origin, move |values| {
        let operands = operands.iter().map(|operand| operand.get(values));
        if is_max { operands.max() } else { operands.min() }
    }));
}

fn element(case: &mut Case) {
    let (index, array) = (case.term(), case.some(4, Case::term));
    let result = case.model.element(index.var, vars(&array, case.origin));
    let origin = if array.is_empty() { 0 } else { case.origin };
    let entry =
        Term::new(result - origin, move |values| Some(array.get(index.get(values) as usize)?.get(values)));
    case.terms.push(entry.clone());
    case.rule(move |values| (entry.of)(values).is_some());
}

fn piecewise(case: &mut Case) {
    let (x, mut from) = (case.term(), case.number(-4..=1));
    let mut pieces = Vec::new();
    for _ in 0..case.number(1..=4) {
        pieces.push((from, case.number(-3..=6), case.number(-3..=3)));
        from += case.number(1..=3);
    }
    let origin = case.origin;
    let shifted = pieces.iter().map(|&(from, value, slope)| (from + origin, value, slope));
    let result = case.model.piecewise(x.var + origin, shifted);
    case.terms.push(Term::new(result, move |values| {
        let x = x.get(values);
        let (from, value, slope) = pieces.iter().rfind(|piece| piece.0 <= x).unwrap_or(&pieces[0]);
        Some(value + slope * (x - from))
    }));
}

fn time_or(case: &mut Case) {
    let (task, absent) = (case.task(), case.number(-1..=8));
    let result = case.model.time_or(task.interval.end(), case.origin + absent) - case.origin;
    case.terms
        .push(Term::new(result, move |values| Some((task.times)(values).map_or(absent, |times| times.end))));
}

fn all_different(case: &mut Case) {
    let terms = case.some(4, Case::term);
    case.model.all_different(vars(&terms, case.origin));
    case.rule(move |values| {
        (0..terms.len()).all(|i| (0..i).all(|j| terms[i].get(values) != terms[j].get(values)))
    });
}

fn table(case: &mut Case) {
    let terms = case.some(3, Case::term);
    let rows = case.some(14, |case| terms.iter().map(|_| case.number(0..=3)).collect::<Vec<_>>());
    let origin = case.origin;
    case.model.table(vars(&terms, origin), rows.iter().map(|row| row.iter().map(|entry| entry + origin)));
    case.rule(move |values| {
        rows.iter().any(|row| terms.iter().map(|term| term.get(values)).eq(row.iter().copied()))
    });
}

fn ranges(case: &mut Case) -> Vec<Range<i64>> {
    case.some(3, |case| {
        let start = case.number(-1..=7);
        start..start + case.number(0..=2)
    })
}

fn within(case: &mut Case) {
    let (term, ranges) = (case.any_term(), ranges(case));
    case.model.within(term.var, ranges.iter().map(|range| range.start..=range.end));
    case.rule(move |values| {
        (term.of)(values).is_none_or(|x| ranges.iter().any(|r| r.start <= x && x <= r.end))
    });
}

fn forbid(case: &mut Case) {
    let (task, periods, origin) = (case.task(), ranges(case), case.origin);
    case.model.forbid(task.interval, periods.iter().map(|period| period.start + origin..period.end + origin));
    case.rule(move |values| {
        (task.times)(values)
            .into_iter()
            .flatten()
            .all(|time| !periods.iter().any(|period| period.contains(&time)))
    });
}

/// A task that is likely to fit around others.
fn whole(case: &mut Case) -> Task {
    if case.one_in(4) {
        return case.task();
    }
    let (shortest, is_optional) = (case.number(0..=2), case.one_in(2));
    let size = case.new_amount(shortest..=shortest + 3);
    case.new_task(0..=7, size, is_optional)
}

fn alternative(case: &mut Case) {
    let mut options = case.tasks(1);
    while options.len() < 3 && case.has_room() && !case.one_in(4) {
        let size = case.amount(3);
        options.push(case.new_task(1..=4, size, true));
    }
    let task = if case.has_room() { whole(case) } else { case.task() };
    case.model.alternative(task.interval, intervals(&options));
    case.rule(move |values| {
        options.iter().filter_map(|option| (option.times)(values)).eq((task.times)(values))
    });
}

fn span(case: &mut Case) {
    let parts = case.tasks(3);
    let task = if case.has_room() { whole(case) } else { case.task() };
    case.model.span(task.interval, intervals(&parts));
    case.rule(move |values| {
        let present = parts.iter().filter_map(|part| (part.times)(values));
        present.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) == (task.times)(values)
    });
}

fn disjunctive(case: &mut Case) {
    let (tasks, longest) = (case.tasks(4), [0, 0, 1, 2, 5][case.number(0..=4) as usize]);
    let shortest = case.number(0..=longest.min(1));
    let setups = [[(); 4]; 4].map(|row| row.map(|()| if case.one_in(2) { shortest } else { longest }));
    match longest {
        0 => case.model.disjunctive(intervals(&tasks)),
        _ => case.model.disjunctive_with_setups(intervals(&tasks), |from, to| setups[from][to]),
    }
    case.rule(move |values| {
        let present = tasks.iter().enumerate().filter_map(|(at, task)| Some((at, (task.times)(values)?)));
        let mut sequence: Vec<_> = present.filter(|(_, times)| !times.is_empty()).collect();
        sequence.sort_by_key(|(_, times)| times.start);
        sequence.windows(2).all(|pair| pair[0].1.end + setups[pair[0].0][pair[1].0] <= pair[1].1.start)
    });
}

fn cumulative(case: &mut Case) {
    let tasks: Vec<_> = case.tasks(4).into_iter().map(|task| (task, case.amount(3))).collect();
    let capacity = case.amount(3).plus(case.number(0..=1));
    case.model.cumulative(tasks.iter().map(|(task, demand)| (task.interval, demand.var)), capacity.var);
    case.rule(move |values| {
        let mut loads = [0; 16];
        for (task, demand) in &tasks {
            (task.times)(values)
                .into_iter()
                .flatten()
                .for_each(|time| loads[time as usize] += demand.get(values));
        }
        loads.into_iter().max() <= Some(capacity.get(values))
    });
}

fn bin_packing(case: &mut Case) {
    let items = case.some(3, |case| (case.term(), case.number(0..=3)));
    let limits = case.some(6, |case| case.amount(4));
    let width = case.number(1..=2);
    case.model.wide_bin_packing(
        items.iter().map(|(place, size)| (place.var, *size)),
        width as u32,
        vars(&limits, 0),
    );
    case.rule(move |values| {
        let load = |bin| {
            items.iter().filter(|item| item.0.get(values) / width == bin).map(|item| item.1).sum::<i64>()
        };
        items.iter().all(|(place, _)| (0..width * limits.len() as i64).contains(&place.get(values)))
            && (0..).zip(&limits).all(|(bin, limit)| load(bin) <= limit.get(values))
    });
}

/// Two steps over three periods of two options.
fn path(case: &mut Case) {
    if !case.has_room() {
        return;
    }
    let mut costs =
        || [[(); 2]; 2].map(|row| row.map(|()| Some(case.number(-1..=3)).filter(|_| !case.one_in(6))));
    let (moves, visits, [in_period_1, _]) = (costs(), costs(), costs());
    let timings = case.some(3, |case| (case.number(-1..=2), [case.number(0..=1), case.number(1..=2)]));
    let mut path = Path::new(&Transitions::new(2, |from, to| moves[from][to]));
    visits.into_iter().for_each(|costs| path.steps(1, costs));
    path.exception([1], 1, in_period_1);
    timings.iter().for_each(|(cost, periods)| path.timing(*cost, periods.map(|period| period as usize)));
    let route = case.model.path(path);
    let nodes = [case.choice(route.nodes()[0], 0..=3, None), case.choice(route.nodes()[1], 2..=5, None)];
    case.terms.extend(nodes.clone());
    for (var, node) in [route.start(), route.end()].into_iter().zip(nodes.clone()) {
        case.terms.push(Term::new(var, move |values| Some(node.get(values) / 2)));
    }
    let cost = Term::new(route.cost(), move |values| {
        let nodes = nodes.each_ref().map(|node| node.get(values));
        let [a, b] = nodes.map(|node| node as usize % 2);
        let timing =
            timings.iter().filter(|timing| timing.1 == nodes.map(|node| node / 2)).map(|timing| timing.0);
        let second = if nodes[1] / 2 == 1 { in_period_1 } else { visits[1] };
        Some(timing.min()? + visits[0][a]? + moves[a][b]? + second[b]?)
    });
    case.terms.push(cost.clone());
    case.rule(move |values| (cost.of)(values).is_some());
}
