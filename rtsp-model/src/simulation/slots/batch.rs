//! Start days and linacs for several courses at once, stated for the engine.
//!
//! A course is a path that stays on one linac, and courses meet in one bin packing. Policies differ in the
//! room that they offer and in what they charge.

use fractio_solver::{LinearExpr, Model, Path, PathVars, Transitions};

use super::data::{Place, Request};
use super::room::Room;
use crate::SolveError;
use crate::input::limits::Limit;
use crate::simulation::day_loop::Day;
use crate::simulation::effort::Effort;

/// The most steps in all timings together, and the most pairs of a session and an option.
const MAX_STEPS: usize = 20_000_000;

const SESSIONS: Limit = Limit::overall(
    500_000,
    "sessions to be booked together",
    "lower the demand, simulate fewer days, or choose a policy that books on arrival",
);

/// A course to be placed.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub(super) request: &'a Request,
    pub(super) earliest: Day,
    /// Where it was pencilled in before.
    pub(super) hint: Option<Place>,
}

/// What a policy charges, and how far it looks.
pub(super) trait Tariff {
    fn start_cost(&self, candidate: &Candidate, start: Day) -> i64;

    /// For each session.
    fn linac_cost(&self, _linac: usize) -> i64 {
        0
    }

    /// The last start to consider, given where first fit starts this course and the last of the batch.
    fn latest(&self, _request: &Request, _own: Day, last: Day) -> Day {
        last
    }

    /// The overtime that urgent sessions may use, and the cost of a slot of it.
    fn overtime(&self) -> Option<(&Room, i64)> {
        None
    }
}

pub(super) struct Batch {
    model: Model,
    grid: Grid,
    courses: Vec<PathVars>,
    /// The hinted places, and first fit for the rest: always a solution.
    fallback: Vec<Place>,
}

/// The numbering of the bins: by day, by linac, and then regular slots before any overtime.
#[derive(Clone, Copy)]
struct Grid {
    first_day: Day,
    linacs: usize,
    shifts: usize,
}

impl Batch {
    /// First fit takes the `candidates` in their order.
    pub(super) fn new(
        room: &Room,
        candidates: &[Candidate],
        tariff: &impl Tariff,
    ) -> Result<Self, SolveError> {
        let overtime = tariff.overtime();
        let grid = Grid {
            first_day: room.first_day(),
            linacs: room.linacs(),
            shifts: 1 + usize::from(overtime.is_some()),
        };
        let all_sessions: usize = candidates.iter().map(|candidate| candidate.request.sessions.len()).sum();
        let limit = SESSIONS.lowered_to(MAX_STEPS / grid.options());
        limit.check(all_sessions).map_err(SolveError::TooLarge)?;
        // Only a very long queue has more start days than these on either side of first fit.
        let reach = MAX_STEPS / all_sessions.max(1) / 2;

        let same_linac = |from, to| (from / grid.shifts == to / grid.shifts).then_some(0);
        let moves = Transitions::new(grid.options(), same_linac);
        let fallback = first_fit(room.clone(), candidates);
        let last = fallback.iter().map(|place| place.start).max().unwrap_or(0);

        let mut model = Model::new();
        let (mut courses, mut end) = (Vec::new(), grid.first_day);
        for (candidate, own) in candidates.iter().zip(&fallback) {
            let request = candidate.request;
            let overtime_cost = overtime.filter(|_| request.is_urgent).map(|(_, cost)| cost);
            let mut path = Path::new(&moves);
            for alike in request.sessions.chunk_by(|a, b| a == b) {
                let shifts = [Some(0), overtime_cost.map(|cost| cost * i64::from(alike[0]))];
                let cost =
                    |option| Some(shifts[option % grid.shifts]? + tariff.linac_cost(option / grid.shifts));
                path.steps(alike.len(), (0..grid.options()).map(cost));
            }
            let fits = |start| (0..grid.linacs).any(|linac| room.fits(request, Place::new(start, linac)));
            let latest = tariff.latest(request, own.start, last).clamp(own.start, own.start + reach);
            for start in candidate.earliest.max(own.start.saturating_sub(reach))..=latest {
                if overtime_cost.is_some() || fits(start) {
                    let periods = request.days_from(start - grid.first_day);
                    path.timing(tariff.start_cost(candidate, start), periods);
                    end = end.max(request.days_from(start).end);
                }
            }
            courses.push(model.path(path));
        }

        let sessions = courses.iter().zip(candidates).flat_map(|(path, candidate)| {
            path.nodes()
                .iter()
                .zip(&candidate.request.sessions)
                .map(|(&node, &slots)| (node, i64::from(slots)))
        });
        let limit = |bin| {
            let (day, linac, is_overtime) = grid.locate(bin);
            i64::from(overtime.filter(|_| is_overtime).map_or(room, |(room, _)| room).on(day, linac))
        };
        model.bin_packing(sessions, (0..grid.bin(end, 0)).map(limit));
        model.minimize(courses.iter().map(PathVars::cost).sum::<LinearExpr>());
        Ok(Self { model, grid, courses, fallback })
    }

    /// A place for each candidate, at no more than the cost of first fit.
    pub(super) fn solve(mut self, effort: Effort, usual_work: u64) -> Result<Vec<Place>, SolveError> {
        if self.courses.is_empty() {
            return Ok(Vec::new());
        }
        for (path, place) in self.courses.iter().zip(&self.fallback) {
            self.model.group(path.variables());
            for (day, &node) in (place.start..).zip(path.nodes()) {
                self.model.hint(node, self.grid.bin(day, place.linac) as i64);
            }
        }
        let solution = effort.improve(&self.model, usual_work)?;
        let place = |path: &PathVars| {
            let (start, linac, _) = self.grid.locate(solution.value(path.nodes()[0]) as usize);
            Place::new(start, linac)
        };
        Ok(self.courses.iter().map(place).collect())
    }

    /// What the courses would pay for one more regular slot, in the linear relaxation.
    pub(super) fn prices(&self, effort: Effort, usual_work: u64) -> Result<Prices, SolveError> {
        let by_bin = effort.engine(&self.model, usual_work).shadow_prices()?.concat();
        Ok(Prices { grid: self.grid, by_bin })
    }
}

pub(super) struct Prices {
    grid: Grid,
    by_bin: Vec<f64>,
}

impl Prices {
    pub(super) fn on(&self, day: Day, linac: usize) -> f64 {
        self.by_bin.get(self.grid.bin(day, linac)).copied().unwrap_or(0.0)
    }
}

impl Grid {
    fn options(self) -> usize {
        self.linacs * self.shifts
    }

    /// The bin of the regular slots.
    fn bin(self, day: Day, linac: usize) -> usize {
        (day - self.first_day) * self.options() + linac * self.shifts
    }

    /// The day, the linac, and whether it is overtime.
    fn locate(self, bin: usize) -> (Day, usize, bool) {
        (
            self.first_day + bin / self.options(),
            bin % self.options() / self.shifts,
            !bin.is_multiple_of(self.shifts),
        )
    }
}

/// Keeps the hints that still fit, and gives every other course the first place that is left.
fn first_fit(mut room: Room, candidates: &[Candidate]) -> Vec<Place> {
    let mut keep = |&Candidate { request, earliest, hint }: &Candidate| {
        let kept = hint.filter(|&place| place.start >= earliest && room.fits(request, place));
        kept.inspect(|&place| room.take(request, place))
    };
    let kept: Vec<Option<Place>> = candidates.iter().map(&mut keep).collect();
    let place = |(candidate, kept): (&Candidate, Option<Place>)| {
        kept.unwrap_or_else(|| {
            let place = room.first_fit(candidate.request, candidate.earliest);
            room.take(candidate.request, place);
            place
        })
    };
    candidates.iter().zip(kept).map(place).collect()
}
