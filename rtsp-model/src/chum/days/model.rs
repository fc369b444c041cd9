//! Phase 1, stated for the engine.
//!
//! A course is a path with one step per fraction: its timing is the start day, and its options are those
//! of a [`Tally`]. Courses meet only in bin packings: one of all fractions into the free blocks, and one
//! of those that must leave the reserve alone.

use std::ops::RangeInclusive;

use fractio_solver::{IntVar, LinearExpr, Model, Path, PathVars, Solution};

use super::tally::Tally;
use super::{Batch, Placement, Request};

/// The most steps in all timings together, which bounds the memory that a model takes.
const MAX_STEPS: usize = 20_000_000;

/// The start days that a model offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Starts {
    /// All that an optimum can have.
    Any,
    /// Those that differ from the known ones by no more than using fewer linacs could save.
    Similar,
}

pub(super) struct DayModel {
    model: Model,
    tally: Tally,
    /// The day of period 0.
    first_day: usize,
    courses: Vec<PathVars>,
    is_relaxation: bool,
}

impl DayModel {
    /// A model that holds the `known` placements, and is hinted with them.
    pub(super) fn new(batch: &Batch, tally: Tally, starts: Starts, known: &[Placement]) -> Self {
        let useful = useful_starts(batch, known);
        let offered = match starts {
            Starts::Any => useful.clone(),
            Starts::Similar => similar_starts(batch, known),
        };
        let starts = within_reach(batch, known, &offered);
        let first_day = starts.iter().map(|starts| *starts.start()).min().unwrap_or(0);
        let ends =
            starts.iter().zip(batch.requests).map(|(starts, request)| starts.end() + request.fractions);
        let days = first_day..ends.max().unwrap_or(0);

        let mut model = Model::new();
        let moves = tally.transitions();
        let mut courses = Vec::new();
        for (request, starts) in batch.requests.iter().zip(&starts) {
            let mut path = Path::new(&moves);
            path.steps(1, tally.first_costs());
            path.steps(request.fractions - 1, vec![Some(0); tally.options()]);
            for start in starts.clone() {
                let period = start - first_day;
                path.timing(request.start_cost(start), period..period + request.fractions);
            }
            let path = model.path(path);
            model.group(path.variables());
            courses.push(path);
        }

        let room = batch.room;
        for with_reserve in
            [true, false].into_iter().filter(|&with_reserve| with_reserve || room.has_reserve())
        {
            let bound =
                courses.iter().zip(batch.requests).filter(|(_, r)| with_reserve || !r.may_use_reserve);
            let fractions = bound
                .flat_map(|(path, request)| path.nodes().iter().map(|&node| (node, request.blocks.into())));
            let free = days.clone().flat_map(|day| {
                (0..room.linacs()).map(move |linac| i64::from(room.free(day, linac, with_reserve)))
            });
            model.wide_bin_packing(fractions, tally.width() as u32, free);
        }
        model.minimize(courses.iter().map(PathVars::cost).sum::<LinearExpr>());

        let is_relaxation = tally.gives_bound() && starts == useful;
        let mut this = Self { model, tally, first_day, courses, is_relaxation };
        this.hint(known);
        this
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    /// Whether a bound of this model is one of the batch.
    pub(super) fn is_relaxation(&self) -> bool {
        self.is_relaxation
    }

    pub(super) fn decode(&self, solution: &Solution) -> Vec<Placement> {
        let linac = |&node: &IntVar| self.tally.linac(solution.value(node) as usize % self.tally.options());
        let placement = |path: &PathVars| Placement {
            start: self.first_day + solution.value(path.start()) as usize,
            linacs: path.nodes().iter().map(linac).collect(),
        };
        self.courses.iter().map(placement).collect()
    }

    fn hint(&mut self, placements: &[Placement]) {
        for (path, placement) in self.courses.iter().zip(placements) {
            let steps = (placement.start - self.first_day..).zip(self.tally.options_along(&placement.linacs));
            for (&node, (period, option)) in path.nodes().iter().zip(steps) {
                self.model.hint(node, (period * self.tally.options() + option) as i64);
            }
        }
    }
}

/// By request: days that hold its `known` start, and its start in every optimum.
///
/// The problem has no last day, but no course of an optimum costs more than the known plan leaves for it.
/// Nor does it wait beyond the time in which all other courses could follow each other, since then there
/// would be an empty day to move courses up by.
fn useful_starts(batch: &Batch, known: &[Placement]) -> Vec<RangeInclusive<usize>> {
    let slack = batch.cost(known) - batch.least_cost();
    let all_open =
        batch.requests.iter().map(|request| request.ready).fold(batch.room.first_empty_day(), usize::max);
    let horizon = all_open + total_fractions(batch);
    let starts = |(request, known): (&Request, &Placement)| {
        let most = request.start_cost(request.ready) + slack;
        // A later start costs more, so halving finds the last one that is cheap enough.
        let (mut last, mut beyond) = (known.start, horizon - request.fractions + 1);
        while last + 1 < beyond {
            let day = last.midpoint(beyond);
            if request.start_cost(day) <= most { last = day } else { beyond = day }
        }
        request.ready..=last
    };
    batch.requests.iter().zip(known).map(starts).collect()
}

fn similar_starts(batch: &Batch, known: &[Placement]) -> Vec<RangeInclusive<usize>> {
    let saving: i64 = known.iter().map(|placement| placement.linacs_used() - 1).sum();
    let starts = |(request, known): (&Request, &Placement)| {
        let is_similar =
            |&day: &usize| (request.start_cost(day) - request.start_cost(known.start)).abs() <= saving;
        let earliest = (request.ready..known.start).rev().take_while(is_similar).last();
        let latest = (known.start..).take_while(is_similar).last();
        earliest.unwrap_or(known.start)..=latest.unwrap_or(known.start)
    };
    batch.requests.iter().zip(known).map(starts).collect()
}

/// Cuts the `useful` starts down to those around the `known` ones, if there are too many to state.
fn within_reach(
    batch: &Batch,
    known: &[Placement],
    useful: &[RangeInclusive<usize>],
) -> Vec<RangeInclusive<usize>> {
    let reach = (MAX_STEPS / total_fractions(batch).max(1) / 2).max(1);
    let cut = |(useful, known): (&RangeInclusive<usize>, &Placement)| {
        known.start.saturating_sub(reach).max(*useful.start())..=(known.start + reach).min(*useful.end())
    };
    useful.iter().zip(known).map(cut).collect()
}

fn total_fractions(batch: &Batch) -> usize {
    batch.requests.iter().map(|request| request.fractions).sum()
}
