//! Shares the threads among the parts of a model and the strategies for each.
//!
//! A job is one strategy on one part. A worker takes the job that is furthest behind its fair share,
//! runs it for a slice of work without holding any lock, and enters its findings in the ledger. Shares
//! and slices are measured in work rather than time, so a single worker repeats exactly.

use std::sync::mpsc::Sender;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::ledger::{Ledger, Part, Subdivision};
use super::roles::{Effort, Role};
use super::{Settings, parts};
use crate::base::budget::{Budget, Cancellation, Stop};
use crate::base::threads::lock;
use crate::error::Error;
use crate::model::Solution;
use crate::strategy::{Findings, NO_SOLUTION, Standing, Strategy};

/// The work in a slice, at least and for each variable of the part.
const SLICE: (u64, u64) = (200_000, 40);

/// How long an idle worker sleeps before it looks at the clock and the inbox again.
const IDLE: Duration = Duration::from_millis(5);

/// An improvement of the whole, or a fault.
pub(super) enum News {
    Improvement { values: Option<Vec<i64>>, bound: i64 },
    Fault(Error),
}

impl News {
    /// What this and `later` news come to together.
    pub(super) fn then(self, later: Self) -> Self {
        match (self, later) {
            (Self::Improvement { values: earlier, .. }, Self::Improvement { values, bound }) => {
                Self::Improvement { values: values.or(earlier), bound }
            }
            (fault @ Self::Fault(_), _) | (_, fault) => fault,
        }
    }
}

struct Job {
    part: usize,
    role: Role,
    seed: u64,
    /// Made on first use, and with a worker while it runs.
    strategy: Option<Box<dyn Strategy>>,
    is_available: bool,
    /// The work done so far, divided by the role's share.
    progress: f64,
}

/// A job that a worker has taken.
struct Assignment {
    job: usize,
    role: Role,
    seed: u64,
    strategy: Option<Box<dyn Strategy>>,
    part: Arc<Part>,
    standing: Standing,
    work: u64,
}

/// What a slice has produced, checked and ready for the ledger.
struct Results {
    findings: Findings,
    solution: Option<Solution>,
    subdivision: Option<Subdivision>,
    work: u64,
}

struct Board {
    ledger: Ledger,
    jobs: Vec<Job>,
    /// By part, for those that have been given jobs.
    efforts: Vec<Effort>,
    /// The progress of the job that was taken last. A job that has had to wait starts from here.
    clock: f64,
    /// The objective and the bound that were last sent.
    announced: (i64, i64),
    is_over: bool,
}

pub(super) struct Portfolio<'a> {
    board: Mutex<Board>,
    changed: Condvar,
    settings: &'a Settings,
    stop: Stop,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(ledger: Ledger, settings: &'a Settings, stop: Stop) -> Self {
        let announced = (NO_SOLUTION, i64::MIN);
        let board =
            Board { ledger, jobs: Vec::new(), efforts: Vec::new(), clock: 0.0, announced, is_over: false };
        Self { board: Mutex::new(board), changed: Condvar::new(), settings, stop }
    }

    /// Runs jobs until the search must stop, or until a proof lets it raise `over`.
    pub(super) fn serve(&self, news: &Sender<News>, over: &Cancellation) -> Result<(), String> {
        while let Some(mut assignment) = self.next_assignment(news) {
            let results = assignment.run(&self.stop)?;
            self.settings.meter.add(results.work);
            lock(&self.board).enter(assignment, results);
            self.changed.notify_all();
        }
        if lock(&self.board).is_over {
            over.cancel();
            self.changed.notify_all();
        }
        Ok(())
    }

    fn next_assignment(&self, news: &Sender<News>) -> Option<Assignment> {
        let mut board = lock(&self.board);
        loop {
            self.settings.inbox.deliver(&mut board.ledger);
            board.announce(news);
            let work_left = self.settings.meter.left();
            if board.is_over || work_left == 0 || self.stop.is_due() {
                return None;
            }
            board.staff_new_parts(self.settings);
            if let Some(assignment) = board.assign(work_left) {
                return Some(assignment);
            }
            board = self.changed.wait_timeout(board, IDLE).unwrap_or_else(PoisonError::into_inner).0;
        }
    }
}

impl Board {
    fn announce(&mut self, news: &Sender<News>) {
        let (objective, bound) = (self.ledger.objective(), self.ledger.bound());
        if objective < self.announced.0 || bound > self.announced.1 {
            let values = (objective < self.announced.0).then(|| self.ledger.values().to_vec());
            // The receiver is gone only once the search has failed, and then nobody is left to tell.
            _ = news.send(News::Improvement { values, bound });
        }
        self.announced = (objective, bound.max(self.announced.1));
        self.is_over |= bound >= objective;
    }

    fn staff_new_parts(&mut self, settings: &Settings) {
        for id in self.efforts.len()..self.ledger.len() {
            self.efforts.push(Effort::default());
            let Some((part, _)) = self.ledger.open_part(id) else { continue };
            for role in Role::for_part(part, settings.threads) {
                let seed =
                    settings.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(self.jobs.len() as u64);
                self.jobs.push(Job {
                    part: id,
                    role,
                    seed,
                    strategy: None,
                    is_available: true,
                    progress: 0.0,
                });
            }
        }
    }

    fn assign(&mut self, work_left: u64) -> Option<Assignment> {
        let candidates =
            self.jobs.iter().enumerate().filter(|(_, job)| job.is_available).filter_map(|(index, job)| {
                let (part, standing) = self.ledger.open_part(job.part)?;
                let is_wanted = job.role.share(part, standing, &self.efforts[job.part]) > 0.0;
                // Nothing can be reported until every part has a solution, so those without one go first.
                is_wanted.then_some(((standing.best.is_some() || job.progress > 0.0, job.progress), index))
            });
        let (_, index) = candidates.min_by(|a, b| a.0.partial_cmp(&b.0).expect("progress is a number"))?;
        let job = &mut self.jobs[index];
        let (part, standing) = self.ledger.open_part(job.part)?;
        job.is_available = false;
        job.progress = job.progress.max(self.clock);
        self.clock = job.progress;
        Some(Assignment {
            job: index,
            role: job.role.clone(),
            seed: job.seed,
            strategy: job.strategy.take(),
            part: Arc::clone(part),
            standing: standing.clone(),
            work: SLICE.0.max(SLICE.1 * part.model.domains.len() as u64).min(work_left),
        })
    }

    fn enter(&mut self, assignment: Assignment, Results { findings, solution, subdivision, work }: Results) {
        let job = &mut self.jobs[assignment.job];
        let effort = &mut self.efforts[job.part];
        effort.add(&job.role, work, solution.is_some());
        // A role that has just run out of things to do has no share, and must still be able to catch up later.
        let share = job.role.share(&assignment.part, &assignment.standing, effort);
        job.progress += if share > 0.0 { work as f64 / share } else { 0.0 };
        job.is_available = !findings.is_last;
        job.strategy = assignment.strategy;

        let id = job.part;
        if let Some(solution) = solution {
            self.ledger.record(id, solution);
        }
        if let Some(standing) = self.ledger.standing_mut(id) {
            standing.hear(&findings, &assignment.part.model);
        }
        if let Some(subdivision) = subdivision {
            self.ledger.replace(id, subdivision);
        }
        if self.ledger.open_part(id).is_none() {
            self.jobs.iter_mut().filter(|job| job.part == id).for_each(|job| job.strategy = None);
        }
    }
}

impl Assignment {
    fn run(&mut self, stop: &Stop) -> Result<Results, String> {
        let model = &self.part.model;
        let mut budget = Budget::new(self.work, stop.clone());
        budget.spend(model.domains.len() as u64);
        let strategy = self.strategy.get_or_insert_with(|| self.role.strategy(&self.part, self.seed));
        let mut findings =
            budget.with_allowance(self.work, |budget| strategy.run(model, &self.standing, budget));

        let invalid = || format!("{} produced an invalid solution", self.role.name());
        let solution =
            findings.solution.take().map(|values| model.solution(values).ok_or_else(invalid)).transpose()?;
        let mut subdivision = None;
        if !findings.facts.is_empty() {
            let limit = self.standing.objective();
            let split =
                budget.with_allowance(u64::MAX, |budget| parts::split(model, &findings.facts, limit, budget));
            subdivision =
                split.ok().filter(|split| split.is_worthwhile(model)).map(|split| self.part.subdivide(split));
        }
        Ok(Results { findings, solution, subdivision, work: budget.spent() })
    }
}
