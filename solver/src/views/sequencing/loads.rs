//! Bounds on peaks from the work that their tracks must get through.

use super::{FAR, Peak, Sequencing, Use};
use crate::model::Model;

/// The most pairs of tracks that are looked at for one peak.
const MAX_PAIRS: usize = 256;

/// A use by a task that always takes place.
#[derive(Clone, Copy)]
struct Load {
    task: usize,
    /// The earliest start of that task.
    release: i64,
    from: i64,
    until: i64,
}

/// The loads of a track in the order of their tasks, and the least time from any to the peak.
#[derive(Clone, Copy)]
struct Closed<'a> {
    loads: &'a [Load],
    tail: i64,
}

impl Sequencing {
    /// A bound on the objective.
    pub(super) fn load_bound(&self, model: &Model) -> Option<i64> {
        let mut loads = vec![Vec::new(); self.tracks];
        for (task, own) in self.tasks.iter().enumerate().filter(|(_, task)| task.job.is_none()) {
            for &Use { track, from, until } in &self.uses[task] {
                loads[track].push(Load { task, release: own.cost.first(), from, until });
            }
        }
        let least = |peak: &Peak| {
            let tracks = peak.closes.iter().map(|own| Closed { loads: &loads[own.track], tail: -own.from });
            let tracks = tracks.filter(|track| !track.loads.is_empty());
            let pairs = tracks.clone().flat_map(|inner| tracks.clone().map(move |outer| (inner, outer)));
            let waits = pairs.take(MAX_PAIRS).filter_map(|(inner, outer)| with_waiting(inner, outer));
            let alone = tracks.clone().map(|track| track.opening() + track.work() + track.tail);
            peak.cost_at(alone.chain(waits).max().unwrap_or(-FAR))
        };
        let peaks: Option<i64> = self.peaks.iter().map(least).sum();
        self.bound(peaks? + self.units().map(|unit| self.least(unit)).sum::<i64>(), model)
    }
}

impl Closed<'_> {
    fn opening(&self) -> i64 {
        self.loads.iter().map(|load| load.release + load.from).min().unwrap_or(-FAR)
    }

    fn work(&self) -> i64 {
        self.loads.iter().map(|load| load.until - load.from).sum()
    }
}

/// The earliest peak if each task of the `outer` track uses the `inner` one meanwhile. `None` if that is not so.
///
/// Those tasks cut the inner track into gaps. Each gap is at least as long as the outer track is held after one task and
/// before the next, and only other tasks can fill it. Some `t` gaps hold none of the longest fillers, as many as there
/// are other gaps. They are idle for at least the `t` shortest times after and before, less all the remaining fillers.
fn with_waiting(inner: Closed<'_>, outer: Closed<'_>) -> Option<i64> {
    // The first gap follows no task, and none follows the last.
    let (mut befores, mut afters, mut fillers) = (vec![0], vec![0], Vec::new());
    let mut holders = outer.loads.iter().peekable();
    for load in inner.loads {
        match holders.next_if(|holder| holder.task == load.task) {
            Some(holder) => {
                befores.push(load.from - holder.from);
                afters.push(holder.until - load.until);
            }
            None => fillers.push(load.until - load.from),
        }
    }
    [&mut befores, &mut afters, &mut fillers].into_iter().for_each(|times| times.sort_unstable());
    (holders.next().is_none() && befores[0] >= 0 && afters[0] >= 0).then_some(())?;

    let gaps = befores.len();
    let (spare, rest) = fillers.split_at(fillers.len().saturating_sub(gaps));
    let fills = std::iter::repeat_n(&0, gaps - rest.len()).chain(rest);
    let (mut shortfall, mut idle) = (-spare.iter().sum::<i64>(), 0);
    for ((before, after), fill) in befores.iter().zip(&afters).zip(fills) {
        shortfall += before + after - fill;
        idle = idle.max(shortfall);
    }
    Some(inner.opening().min(outer.opening()) + inner.work() + idle + inner.tail.min(outer.tail))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::strategy::Random;
    use crate::views::sequencing::tests::optimum;

    /// The bound and the optimum for jobs of a room, and of times before, on and after a track that all share.
    fn makespans(jobs: &[(usize, [i64; 3])]) -> (i64, i64) {
        let (mut model, mut tracks, mut tasks) = (Model::new(), vec![Vec::new(); 4], Vec::new());
        for &(room, [before, shared, after]) in jobs {
            let job = model.interval(3..=200, before + shared + after);
            tracks[room].push(job);
            tracks[3].push(job.part(before..before + shared));
            tasks.push(job);
        }
        tracks.into_iter().for_each(|track| model.disjunctive(track));
        let makespan = model.max(tasks.iter().map(|task| task.end()));
        model.minimize(makespan);
        (Sequencing::find(&model).unwrap().load_bound(&model).unwrap(), optimum(&model, &tasks).unwrap())
    }

    #[test]
    fn one_long_filler_cannot_fill_two_gaps() {
        let own = (0, [2, 1, 2]);
        assert_eq!(makespans(&[own, own, own, (1, [0, 20, 0])]), (3 + 23 + 8, 3 + 23 + 8));
    }

    #[test]
    fn the_bound_never_passes_the_optimum() {
        let mut reached = 0;
        for seed in 0..200 {
            let mut random = Random::seed_from_u64(seed);
            let mut job = || {
                (random.random_range(0..5) / 2, [0..=5, 1..=9, 0..=5].map(|range| random.random_range(range)))
            };
            let (bound, optimum) = makespans(&[(); 5].map(|()| job()));
            assert!(bound <= optimum, "seed {seed}");
            reached += usize::from(bound == optimum);
        }
        assert!(reached > 40, "{reached}");
    }
}
