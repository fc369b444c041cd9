//! The resources of one day, as every model of times states them.
//!
//! A job is one interval. Each use of a resource is a part of it, and the parts on a resource make a disjunctive.

use std::collections::BTreeMap;
use std::ops::Range;

use fractio_solver::{IntVar, Interval, LinearExpr, Model};

use crate::particle::department::{Job, Resource, Shift, Use};

pub(in crate::particle) struct Timeline<'a> {
    resources: &'a [Resource],
    day: i64,
    /// By resource.
    tracks: BTreeMap<usize, Track<'a>>,
}

struct Track<'a> {
    shift: &'a Shift,
    /// Each with whether it is optional.
    parts: Vec<(Interval, bool)>,
}

/// What follows from the last use of a resource.
pub(in crate::particle) struct Ending {
    pub(in crate::particle) overtime: IntVar,
    /// It counts optional parts as time in use.
    pub(in crate::particle) weighted_idle_time: LinearExpr,
}

impl<'a> Timeline<'a> {
    pub(in crate::particle) fn new(resources: &'a [Resource], day: i64) -> Self {
        Self { resources, day, tracks: BTreeMap::new() }
    }

    /// An interval within `window` whose uses keep the hours of their resources.
    pub(in crate::particle) fn add(
        &mut self,
        model: &mut Model,
        job: &Job,
        window: Range<i64>,
        is_optional: bool,
    ) -> Interval {
        let Range { start, end } = opening(self.resources, self.day, job, window);
        let add = if is_optional { Model::optional_interval } else { Model::interval };
        let interval = add(model, start..=end, job.duration);
        for Use { resource, during } in &job.uses {
            let Some(shift) = self.resources[*resource].shift_on(self.day) else { continue };
            let part = interval.part(during.clone());
            model.forbid(part, shift.closed.iter().cloned());
            let track = self.tracks.entry(*resource).or_insert_with(|| Track { shift, parts: Vec::new() });
            track.parts.push((part, is_optional));
        }
        interval
    }

    /// States that each resource serves one job at a time, once all are added.
    pub(in crate::particle) fn keep_apart(&self, model: &mut Model) {
        for track in self.tracks.values().filter(|track| track.parts.len() > 1) {
            model.disjunctive(track.parts.iter().map(|&(part, _)| part));
        }
    }

    /// One for each resource whose last use can cost something.
    pub(in crate::particle) fn endings(&self, model: &mut Model) -> Vec<Ending> {
        let mut endings = Vec::new();
        for (&resource, Track { shift, parts }) in &self.tracks {
            let (opening, idle_weight) = (shift.open.start, self.resources[resource].idle_weight);
            let has_overtime = shift.regular_end < shift.open.end;
            if !has_overtime && idle_weight == 0 {
                continue;
            }
            // What stands in for the last use if there is none must not make overtime.
            let unused = opening.min(shift.regular_end);
            let end = |&(part, is_optional): &(Interval, bool)| {
                if is_optional { model.time_or(part.end(), unused) } else { part.end() }
            };
            let ends = Vec::from_iter(parts.iter().map(end).chain([unused.into()]));
            let last = model.max(ends);
            let in_use: LinearExpr = parts.iter().map(|(part, _)| part.size()).sum();
            endings.push(Ending {
                overtime: if has_overtime {
                    model.max([last - shift.regular_end, 0.into()])
                } else {
                    0.into()
                },
                weighted_idle_time: idle_weight * (last - opening - in_use),
            });
        }
        endings
    }
}

/// The part of `window` from the first start that the hours of its resources allow `job` on `day`, until they close.
///
/// It is too short for the job exactly if there is no such start.
pub(in crate::particle) fn opening(
    resources: &[Resource],
    day: i64,
    job: &Job,
    window: Range<i64>,
) -> Range<i64> {
    let Range { mut start, mut end } = window;
    for Use { resource, during } in &job.uses {
        let open = resources[*resource].shift_on(day).map_or(0..0, |shift| shift.open.clone());
        start = start.max(open.start - during.start);
        end = end.min(open.end + job.duration - during.end);
    }
    // Each closed period rules out a range of starts.
    let barred = job.uses.iter().flat_map(|Use { resource, during }| {
        let closed = resources[*resource].shift_on(day).into_iter().flat_map(|shift| &shift.closed);
        closed
            .filter(|closed| !closed.is_empty())
            .map(|closed| closed.start - during.end + 1..closed.end - during.start)
    });
    if barred.clone().any(|barred| barred.contains(&start)) {
        let mut barred = Vec::from_iter(barred);
        barred.sort_unstable_by_key(|barred| barred.start);
        start = barred
            .iter()
            .fold(start, |start, barred| if barred.contains(&start) { barred.end } else { start });
    }
    start..end.max(start)
}
