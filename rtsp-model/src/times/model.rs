//! A timetable in the engine's terms: an interval for each session, and a disjunctive for each track.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use fractio_solver::{IntVar, Interval, LinearExpr, Model, Solution};

use super::{Choices, Lag, Series, Session, Steadiness, Timetable};

pub(crate) struct TimeModel {
    model: Model,
    /// By session.
    intervals: Vec<Interval>,
}

impl TimeModel {
    pub(crate) fn new(timetable: &Timetable) -> Self {
        Self::with_choices(timetable, &Choices::default())
    }

    pub(crate) fn with_choices(timetable: &Timetable, choices: &Choices) -> Self {
        let Timetable { sessions, series, lags, apart, weights } = timetable;
        let mut model = Model::new();
        let is_optional = choices.optional(sessions.len());
        let intervals: Vec<_> = sessions
            .iter()
            .zip(&is_optional)
            .map(|(own, &is_optional)| interval(&mut model, own, is_optional))
            .collect();
        choices.state(&mut model, sessions, &intervals);

        let mut tracks: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        sessions
            .iter()
            .enumerate()
            .for_each(|(at, session)| tracks.entry(session.track).or_default().push(at));
        for rivals in tracks.values().chain(apart).filter(|rivals| rivals.len() > 1) {
            model.disjunctive(rivals.iter().map(|&session| intervals[session]));
        }
        for &Lag { before, after, gap } in lags {
            model.lag(intervals[before].end(), intervals[after].start(), gap..);
        }

        let mut cost = LinearExpr::default();
        for ((session, interval), is_optional) in sessions.iter().zip(&intervals).zip(is_optional) {
            let promised = session.promised.map(|start| start..=start);
            for (wish, weight) in [(&session.preferred, weights.outside), (&promised, weights.moved)] {
                if let Some(wish) = wish.as_ref().filter(|_| weight > 0) {
                    // A session that does not take place counts as if it had its wish.
                    let start = if is_optional {
                        model.time_or(interval.start(), *wish.start())
                    } else {
                        interval.start()
                    };
                    cost += weight * distance(&mut model, start, wish);
                }
            }
        }
        for series in series.iter().filter(|series| weights.unsteady > 0 && !series.sessions.is_empty()) {
            cost += weights.unsteady * unsteadiness(&mut model, series, sessions, &intervals);
        }
        model.minimize(cost);
        Self { model, intervals }
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    /// By session.
    pub(crate) fn starts(&self, solution: &Solution) -> Vec<i64> {
        self.intervals.iter().map(|interval| solution.value(interval.start())).collect()
    }

    /// By session, if it takes place.
    pub(crate) fn times(&self, solution: &Solution) -> impl Iterator<Item = Option<Range<i64>>> {
        self.intervals.iter().map(|&interval| solution.times(interval))
    }
}

fn interval(model: &mut Model, session: &Session, is_optional: bool) -> Interval {
    let (first, last) = reach(session);
    let add = if is_optional { Model::optional_interval } else { Model::interval };
    let interval = add(model, first..=last + session.length, session.length);
    model.within(interval.start(), session.starts());
    session.hint.into_iter().for_each(|start| model.hint(interval.start(), start));
    interval
}

/// The first and the last start. Any will do for a session that fits nowhere.
fn reach(session: &Session) -> (i64, i64) {
    let ends = session.starts().next().zip(session.starts().next_back());
    ends.map_or((0, 0), |(first, last)| (*first.start(), *last.end()))
}

/// How far `time` is from `range`.
fn distance(model: &mut Model, time: IntVar, range: &RangeInclusive<i64>) -> IntVar {
    model.max([-time + *range.start(), time - *range.end(), 0.into()])
}

fn unsteadiness(
    model: &mut Model,
    series: &Series,
    sessions: &[Session],
    intervals: &[Interval],
) -> LinearExpr {
    let starts = series.sessions.iter().map(|&session| intervals[session].start());
    match (series.measure, series.usual) {
        (_, None) if series.sessions.len() == 1 => 0.into(),
        (Steadiness::Spread, usual) => {
            let starts = starts.chain(usual.map(IntVar::from));
            let (latest, earliest) = (model.max(starts.clone()), model.min(starts));
            // The bounds of the two alone would allow a negative spread.
            let members = series.sessions.iter().map(|&session| reach(&sessions[session]));
            let (first, last) = hull(members.chain(usual.map(|usual| (usual, usual))));
            let spread = model.int(0..=last - first);
            model.require(spread.equals(latest - earliest));
            let hints: Option<Vec<i64>> = series.sessions.iter().map(|&at| sessions[at].hint).collect();
            if let Some(hints) = hints {
                let (first, last) = hull(hints.into_iter().chain(usual).map(|start| (start, start)));
                model.hint(spread, last - first);
            }
            spread.into()
        }
        (Steadiness::Deviation, Some(usual)) => {
            starts.map(|start| distance(model, start, &(usual..=usual))).sum()
        }
        (Steadiness::Deviation, None) => {
            let members = || series.sessions.iter().map(|&session| &sessions[session]);
            let (first, last) = hull(members().map(reach));
            let usual = model.int(first..=last);
            let mut hints: Vec<i64> = members().filter_map(|session| session.hint).collect();
            hints.sort_unstable();
            let median = hints.get(hints.len() / 2).copied();
            median.into_iter().for_each(|median| model.hint(usual, median));
            let deviation = |(start, session): (IntVar, &Session)| {
                let offset = model.int(first - last..=last - first);
                model.require(offset.equals(start - usual));
                session
                    .hint
                    .zip(median)
                    .into_iter()
                    .for_each(|(start, usual)| model.hint(offset, start - usual));
                distance(model, offset, &(0..=0))
            };
            starts.zip(members()).map(deviation).sum()
        }
    }
}

fn hull(ranges: impl Iterator<Item = (i64, i64)>) -> (i64, i64) {
    ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}
