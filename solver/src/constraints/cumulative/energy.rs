//! Time-table edge finding: the work that must be done in a window must fit there.
//!
//! That work is the compulsory parts in the window, and what tasks that start in it cannot push out
//! of its end. A task is delayed if, at its earliest, it would put in more than is left (Schutt,
//! Feydy and Stuckey, *Explaining time-table-edge-finding propagation*, 2013). A run takes quadratic
//! time, and a second propagator works on the mirrored tasks.
//!
//! Only present tasks count, each as its least size from its start and with its least demand.

use super::profile::{Block, Profile};
use crate::base::variable::{IntVar, Literal};
use crate::constraints::ledger::Ledger;
use crate::constraints::task::Task;
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

/// With more tasks than this, quadratic time is too much.
const MAX_TASKS: usize = 300;

/// Posts nothing where energies could overflow.
pub(super) fn post(engine: &mut Engine, tasks: Vec<(Task, IntVar)>, capacity: IntVar) {
    let domains = engine.domains();
    let reach = tasks.iter().map(|(task, _)| {
        domains.min(task.start).abs().max(domains.max(task.start).abs()) + domains.max(task.size)
    });
    let height = tasks.iter().map(|&(_, demand)| domains.max(demand)).sum::<i64>() + domains.max(capacity);
    if tasks.len() <= MAX_TASKS && height.checked_mul(8 * reach.max().unwrap_or(0)).is_some() {
        let (snapshots, parts, profile, ends) = Default::default();
        engine.add_propagator(Energy {
            tasks,
            capacity,
            snapshots,
            parts,
            profile,
            ends,
            ledger: Ledger::new(),
        });
    }
}

/// The times `start <= t < end`.
#[derive(Clone, Copy)]
struct Window {
    start: i64,
    end: i64,
}

#[derive(Clone, Copy)]
struct Snapshot {
    task: usize,
    earliest: i64,
    latest: i64,
    size: i64,
    demand: i64,
    /// The energy of all compulsory parts before `earliest`.
    energy_before: i64,
}

impl Snapshot {
    fn new(number: usize, (task, demand): (Task, IntVar), bounds: &impl Bounds) -> Option<Self> {
        let (earliest, latest, size, demand) =
            (bounds.min(task.start), bounds.max(task.start), bounds.min(task.size), bounds.min(demand));
        (bounds.is_true(task.presence) && size > 0 && demand > 0).then_some(Self {
            task: number,
            earliest,
            latest,
            size,
            demand,
            energy_before: 0,
        })
    }

    fn least_overlap(&self, Window { start, end }: Window) -> i64 {
        (end - self.latest).min(self.earliest + self.size - start).min(self.size).min(end - start).max(0)
    }
}

/// What was inferred in a window: an overload, or that a task overlaps it by at most so much.
type Rule = (Window, Option<(usize, i64)>);

struct Energy {
    tasks: Vec<(Task, IntVar)>,
    capacity: IntVar,
    snapshots: Vec<Snapshot>,
    parts: Vec<Block>,
    profile: Profile,
    ends: Vec<i64>,
    ledger: Ledger<Rule>,
}

/// The energy of a profile before each of some ascending times.
fn energy_until(profile: &Profile) -> impl FnMut(i64) -> i64 {
    let (mut steps, mut total) = (profile.after(i64::MIN), 0);
    move |time| {
        while let [step, rest @ ..] = steps
            && step.end <= time
        {
            (total, steps) = (total + step.height * (step.end - step.start), rest);
        }
        total + steps.first().map_or(0, |step| step.height * (time - step.start).max(0))
    }
}

impl Energy {
    fn take_snapshots(&mut self, bounds: &impl Bounds) {
        self.snapshots.clear();
        self.snapshots.extend(
            self.tasks.iter().enumerate().filter_map(|(number, &task)| Snapshot::new(number, task, bounds)),
        );
    }
}

impl Propagator for Energy {
    fn priority(&self) -> Priority {
        Priority::Energy
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        for &(task, demand) in &self.tasks {
            task.watch(watches);
            watches.min(demand);
        }
        watches.max(self.capacity);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        self.take_snapshots(context);
        let Self { snapshots, parts, profile, ends, .. } = self;
        parts.clear();
        let blocks = snapshots.iter().map(|task| Block {
            start: task.latest,
            end: task.earliest + task.size,
            height: task.demand,
        });
        parts.extend(blocks.filter(|part| part.start < part.end));
        profile.rebuild(parts);
        snapshots.retain(|task| task.earliest < task.latest);
        snapshots.sort_unstable_by_key(|task| task.earliest);
        let mut until = energy_until(profile);
        snapshots.iter_mut().for_each(|task| task.energy_before = until(task.earliest));
        ends.clear();
        ends.extend(snapshots.iter().map(|task| task.latest + task.size));
        ends.sort_unstable();
        ends.dedup();
        context.spend(3 * self.tasks.len() + snapshots.len() * ends.len() / 8);

        let (capacity, mut until) = (context.max(self.capacity), energy_until(profile));
        for &end in ends.iter() {
            let mut load = until(end);
            // The task that would add most by starting at its earliest, and how much.
            let (mut greediest, mut appetite) = (&snapshots[0], 0);
            for task in snapshots[..snapshots.partition_point(|task| task.earliest < end)].iter().rev() {
                let (least, most) =
                    ((end - task.latest).clamp(0, task.size), (end - task.earliest).min(task.size));
                let compulsory = (task.earliest + most - task.latest).max(0);
                load += task.demand * (least - compulsory);
                if task.demand * (most - least) > appetite {
                    (greediest, appetite) = (task, task.demand * (most - least));
                }
                let room = capacity * (end - task.earliest) - (load - task.energy_before);
                if room < appetite {
                    let window = Window { start: task.earliest, end };
                    if room < 0 {
                        return self.ledger.infer(context, Literal::FALSE, (window, None)).map(drop);
                    }
                    let overlap = greediest.least_overlap(window) + room / greediest.demand;
                    let literal = self.tasks[greediest.task].0.start.at_least(end - overlap);
                    self.ledger.infer(context, literal, (window, Some((greediest.task, overlap))))?;
                }
            }
        }
        Ok(())
    }

    fn explain(&mut self, _: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        let (window, delayed) = self.ledger.record(note);
        self.take_snapshots(&past);
        let is_delayed = |task: &Snapshot| {
            delayed.filter(|&(number, _)| number == task.task).map(|(_, overlap)| overlap + 1)
        };
        let overlap = |task: &Snapshot| is_delayed(task).unwrap_or(task.least_overlap(window));
        self.snapshots.retain(|task| overlap(task) > 0);
        self.snapshots.sort_unstable_by_key(|task| task.demand * overlap(task));
        let load: i64 = self.snapshots.iter().map(|task| task.demand * overlap(task)).sum();
        // What the load has to spare lets the smallest tasks be left out, or count for less.
        let mut spare = load - past.max(self.capacity) * (window.end - window.start) - 1;
        debug_assert!(spare >= 0, "the load does not follow");
        premises.push(past.max_literal(self.capacity));
        for snapshot in &self.snapshots {
            let (task, demand) = self.tasks[snapshot.task];
            let waived = if is_delayed(snapshot).is_some() {
                0
            } else {
                overlap(snapshot).min(spare / snapshot.demand)
            };
            spare -= waived * snapshot.demand;
            let needed = overlap(snapshot) - waived;
            if needed > 0 {
                let amounts =
                    [task.presence, task.size.at_least(snapshot.size), demand.at_least(snapshot.demand)];
                premises.extend(amounts.into_iter().filter(|literal| literal.variable() != 0));
                premises.push(task.start.at_least(window.start + needed - snapshot.size));
                premises
                    .extend(is_delayed(snapshot).is_none().then(|| task.start.at_most(window.end - needed)));
            }
        }
    }
}
