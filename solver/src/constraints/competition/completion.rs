//! The completion-time bound.
//!
//! Tasks that all start at some release or later have their least weighted sum of starts when they follow each other
//! from there, in the order of size over weight (Smith's rule). That holds for any set of them. The rule tries each
//! earliest start as the release, and leaves out the tasks whose terms are higher anyway. A run takes `O(n²)`.

use hashbrown::{HashMap, HashSet};

use super::{Job, Places, Sum, Term};
use crate::base::variable::{IntVar, Interval, Literal, Signed};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};
use crate::model::Constraint;

/// On more tasks, a run costs more than it gains.
const MAX_MEMBERS: usize = 200;

/// What is at least as late as the times of a task.
pub(super) struct Followers {
    /// By option: the task of its alternative.
    masters: HashMap<Interval, Interval>,
    /// By the variable of an operand: each maximum, less the operand's offset.
    maxima: HashMap<Signed, Vec<IntVar>>,
}

impl Followers {
    pub(super) fn new<'a>(constraints: impl Iterator<Item = &'a Constraint>) -> Self {
        let mut followers = Self { masters: HashMap::new(), maxima: HashMap::new() };
        for constraint in constraints {
            match constraint {
                Constraint::Alternative { task, options } => {
                    followers.masters.extend(options.iter().map(|&own| (own, *task)));
                }
                Constraint::Maximum { target, operands } => {
                    for operand in operands.iter().filter(|operand| operand.as_constant().is_none()) {
                        followers.maxima.entry(operand.signed).or_default().push(*target - operand.offset);
                    }
                }
                _ => {}
            }
        }
        followers
    }

    /// Views that are at least the start of the job whenever it is present.
    fn of(&self, job: &Job) -> impl Iterator<Item = IntVar> {
        let master = self
            .masters
            .get(&job.interval)
            .into_iter()
            .flat_map(|master| [master.start, master.end - job.size]);
        let times = [job.task.start].into_iter().chain(master);
        times.flat_map(|time| {
            let maxima = self.maxima.get(&time.signed).into_iter().flatten();
            [time].into_iter().chain(maxima.map(move |&maximum| maximum + time.offset))
        })
    }
}

/// A task whose start, plus the offset, is at most its term's variable.
#[derive(Clone, Copy)]
struct Member {
    job: Job,
    place: usize,
    term: Term,
    offset: i64,
}

pub(super) fn post(engine: &mut Engine, sum: &Sum, places: &Places, jobs: &[Job], followers: &Followers) {
    let mut is_taken = HashSet::new();
    let member = |&job: &Job| {
        let mut own = followers.of(&job).filter_map(|view| Some((*places.get(&view.signed)?, -view.offset)));
        let (place, offset) = own.find(|&(place, _)| is_taken.insert(place))?;
        Some(Member { job, place, term: sum.terms[place], offset })
    };
    let mut members: Vec<Member> = jobs.iter().filter_map(member).collect();
    let cross = |a: &Member, b: &Member| i128::from(a.job.size) * i128::from(b.term.weight);
    members.sort_by(|a, b| cross(a, b).cmp(&cross(b, a)));
    if members.len() <= MAX_MEMBERS
        && let Some(sum) = sum.for_rule(members.iter().map(|member| member.place), engine.domains())
    {
        engine.add_propagator(Completion {
            sum,
            members,
            present: Vec::new(),
            releases: Vec::new(),
            chosen: Vec::new(),
        });
    }
}

/// A present member at the beginning of a run.
#[derive(Clone, Copy)]
struct Snapshot {
    member: usize,
    size: i64,
    weight: i128,
    release: i64,
    /// The start at which its term would be at its minimum.
    free_until: i64,
}

struct Completion {
    sum: Sum,
    /// In Smith's order.
    members: Vec<Member>,
    present: Vec<Snapshot>,
    releases: Vec<i64>,
    /// The set that is being tried, last first.
    chosen: Vec<Snapshot>,
}

impl Completion {
    /// Chooses a set for this release. Returns how much more its terms must be than their minima.
    fn choose(&mut self, release: i64) -> i128 {
        let released = self.present.iter().filter(|own| own.release >= release);
        let mut start = release + released.clone().map(|own| own.size).sum::<i64>();
        let (mut later_weight, mut surplus) = (0, 0);
        self.chosen.clear();
        for &own in released.rev() {
            start -= own.size;
            let delay = i128::from(own.size) * later_weight;
            if own.weight * i128::from(start - own.free_until) + delay > 0 {
                surplus += own.weight * i128::from(release - own.free_until) + delay;
                later_weight += own.weight;
                self.chosen.push(own);
            }
        }
        surplus
    }
}

impl Propagator for Completion {
    fn priority(&self) -> Priority {
        Priority::Energy
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.sum.watch(watches);
        for Member { job, .. } in &self.members {
            watches.min(job.task.start);
            watches.literal(job.task.presence);
        }
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        self.present.clear();
        for (member, &Member { job, term, offset, .. }) in self.members.iter().enumerate() {
            if context.is_true(job.task.presence) {
                let (release, free_until) = (context.min(job.task.start), context.min(term.x) - offset);
                self.present.push(Snapshot {
                    member,
                    size: job.size,
                    weight: term.weight.into(),
                    release,
                    free_until,
                });
            }
        }
        self.releases.clear();
        self.releases.extend(self.present.iter().map(|own| own.release));
        self.releases.sort_unstable();
        self.releases.dedup();
        context.spend(self.members.len() + self.releases.len() * self.present.len() / 3);
        let tried = (0..self.releases.len()).map(|at| (self.choose(self.releases[at]), at));
        let Some((surplus @ 1.., at)) = tried.max() else { return Ok(()) };

        let (release, mut least) = (self.releases[at], surplus);
        self.choose(release);
        self.sum.begin();
        for own in &self.chosen {
            let Member { job, place, term, .. } = self.members[own.member];
            least += own.weight * i128::from(context.min(term.x));
            self.sum.is_covered.insert(place);
            self.sum.premises.extend([job.task.presence, job.task.start.at_least(release)]);
        }
        self.sum.conclude(least, context)
    }

    fn explain(&mut self, _: Literal, _: u64, _: Past<'_>, _: &mut Vec<Literal>) {
        unreachable!("all premises are stored");
    }
}
