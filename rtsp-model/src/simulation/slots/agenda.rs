//! The dosimetrists' schedule, as a constraint model (Legrain et al. 2016).
//!
//! A treatment plan is prepared by one dosimetrist and then verified by another, before the day of the first
//! session. Time counts working hours, so a task may run on into the next day.

use fractio_solver::{Interval, LinearExpr, Model};

use super::data::{Dosimetry, Planning, Request};
use crate::SolveError;
use crate::input::limits::Limit;
use crate::simulation::day_loop::Day;
use crate::simulation::effort::Effort;

const WORK: u64 = 200_000;

// These keep the squared lateness within the engine's sums.
const MORE_STAFF: &str = "add dosimetrists, or lower the demand";
const OPEN_PLANS: Limit = Limit::overall(1_000, "treatment plans waiting to be made", MORE_STAFF);
const BACKLOG: Limit = Limit::overall(1_500, "days until the last treatment plan is made", MORE_STAFF);

/// The making of one plan.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    /// The request's id.
    pub(super) request: usize,
    release: usize,
    deadline: usize,
    /// Preparing, and verifying.
    pub(super) tasks: [Task; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    pub(super) dosimetrist: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// A valid schedule of all plans that are not made yet. Some may be late.
#[derive(Clone)]
pub(super) struct Agenda {
    dosimetry: Dosimetry,
    effort: Effort,
    /// Tasks that start before this hour have begun, and stay as they are.
    now: usize,
    jobs: Vec<Job>,
}

impl Job {
    fn end(&self) -> usize {
        self.tasks[1].end
    }
}

impl Agenda {
    pub(super) fn new(dosimetry: Dosimetry, effort: Effort) -> Self {
        Self { dosimetry, effort, now: 0, jobs: Vec::new() }
    }

    pub(super) fn into_jobs(self) -> Vec<Job> {
        self.jobs
    }

    pub(super) fn late_plans(&self) -> usize {
        self.jobs.iter().filter(|job| job.end() > job.deadline).count()
    }

    /// Takes on the plan of a course that starts on `start`, and makes room for it if it would be late.
    pub(super) fn add(
        &mut self,
        request: &Request,
        planning: Planning,
        start: Day,
    ) -> Result<(), SolveError> {
        if self.append(request, planning, start) > start { self.optimise() } else { Ok(()) }
    }

    /// Puts a plan into the first gaps that hold it. Returns the first day on which its course could start.
    pub(super) fn append(&mut self, request: &Request, planning: Planning, start: Day) -> Day {
        let Dosimetry { staff, hours } = self.dosimetry;
        let release = (request.admitted + planning.delay) * hours;
        let pairs = (0..staff).flat_map(|first| (0..staff).map(move |second| (first, second)));
        let ways = pairs.filter(|(first, second)| first != second).map(|(first, second)| {
            let prepare = self.first_gap(first, release.max(self.now), planning.hours[0]);
            [prepare, self.first_gap(second, prepare.end, planning.hours[1])]
        });
        let tasks = ways.min_by_key(|[_, verify]| verify.end).expect("there are two dosimetrists");
        self.jobs.push(Job { request: request.id, release, deadline: start * hours, tasks });
        tasks[1].end.div_ceil(hours)
    }

    /// Schedules all plans anew, lets a day pass, and returns those that it completed.
    pub(super) fn work_a_day(&mut self) -> Result<Vec<Job>, SolveError> {
        if self.jobs.len() > 1 {
            self.optimise()?;
        }
        self.now += self.dosimetry.hours;
        Ok(self.jobs.extract_if(.., |job| job.tasks[1].end <= self.now).collect())
    }

    fn first_gap(&self, dosimetrist: usize, from: usize, hours: usize) -> Task {
        let own = self.jobs.iter().flat_map(|job| &job.tasks).filter(|task| task.dosimetrist == dosimetrist);
        let mut busy: Vec<_> =
            own.filter(|task| task.end > from).map(|task| (task.start, task.end)).collect();
        busy.sort_unstable();
        let start = busy
            .iter()
            .fold(from, |start, &(begins, ends)| if start + hours > begins { ends } else { start });
        Task { dosimetrist, start, end: start + hours }
    }

    /// Minimises the squared days of lateness, and after that the sum of the completion times.
    fn optimise(&mut self) -> Result<(), SolveError> {
        let Dosimetry { staff, hours } = self.dosimetry;
        let horizon = self.jobs.iter().map(Job::end).max().unwrap_or(self.now) + hours;
        OPEN_PLANS.check(self.jobs.len()).map_err(SolveError::TooLarge)?;
        BACKLOG.check((horizon - self.now) / hours).map_err(SolveError::TooLarge)?;
        let dominant = (self.jobs.len() * (horizon - self.now)) as i64;

        let mut model = Model::new();
        let (mut cost, mut stated) = (LinearExpr::default(), Vec::new());
        for job in &self.jobs {
            let [prepare, verify] = job.tasks.map(|task| self.state(&mut model, job, task, horizon));
            model.precedence(prepare.whole, verify.whole);
            for (first, second) in prepare.by_dosimetrist.iter().zip(&verify.by_dosimetrist) {
                model.clause([!first.presence(), !second.presence()]);
            }
            let days_late = |end: usize| end.saturating_sub(job.deadline).div_ceil(hours) as i64;
            let late = model.int(0..=days_late(horizon));
            model.hint(late, days_late(job.end()));
            model.require(verify.whole.end().le(late * hours as i64 + job.deadline as i64));
            cost += dominant * model.element(late, (0..=days_late(horizon)).map(|days| days * days));
            cost += verify.whole.end();
            stated.extend([prepare, verify]);
        }
        for dosimetrist in 0..staff {
            model.disjunctive(stated.iter().map(|task| task.by_dosimetrist[dosimetrist]));
        }
        model.minimize(cost);

        let solution = self.effort.improve(&model, WORK)?;
        for (task, stated) in self.jobs.iter_mut().flat_map(|job| &mut job.tasks).zip(&stated) {
            for (dosimetrist, &option) in stated.by_dosimetrist.iter().enumerate() {
                if let Some(times) = solution.times(option) {
                    *task = Task { dosimetrist, start: times.start as usize, end: times.end as usize };
                }
            }
        }
        Ok(())
    }

    /// States a task, hinted as it is scheduled now.
    fn state(&self, model: &mut Model, job: &Job, task: Task, horizon: usize) -> StatedTask {
        let has_begun = task.start < self.now;
        let (from, until) =
            if has_begun { (task.start, task.end) } else { (job.release.max(self.now), horizon) };
        let (window, size) = (from as i64..=until as i64, (task.end - task.start) as i64);
        let whole = model.interval(window.clone(), size);
        model.hint(whole.start(), task.start as i64);
        let mut option = |dosimetrist| {
            let option = model.optional_interval(window.clone(), size);
            model.hint(option.presence(), i64::from(dosimetrist == task.dosimetrist));
            model.hint(option.start(), task.start as i64);
            option
        };
        let by_dosimetrist: Vec<Interval> = (0..self.dosimetry.staff).map(&mut option).collect();
        model.alternative(whole, by_dosimetrist.iter().copied());
        if has_begun {
            model.clause([by_dosimetrist[task.dosimetrist].presence()]);
        }
        StatedTask { whole, by_dosimetrist }
    }
}

struct StatedTask {
    whole: Interval,
    by_dosimetrist: Vec<Interval>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_urgent_plan_goes_ahead_of_one_that_can_wait() {
        let request = |id| Request {
            id,
            class: 0,
            is_urgent: false,
            admitted: 0,
            ready: 0,
            due: 0,
            target: 0,
            sessions: vec![1],
        };
        let planning = Planning { delay: 0, hours: [4, 4] };
        let mut agenda = Agenda::new(Dosimetry { staff: 2, hours: 8 }, Effort { seed: 0, work_limit: None });
        // Two plans fill the first day. The third is needed tomorrow, and so is the fourth, but not the fifth.
        for (id, start, late_plans) in [(0, 9, 0), (1, 9, 0), (2, 1, 0), (3, 1, 0), (4, 1, 1)] {
            agenda.add(&request(id), planning, start).unwrap();
            assert_eq!(agenda.late_plans(), late_plans, "with plan {id}");
        }
        let made = agenda.work_a_day().unwrap();
        assert!(made.len() == 2 && made.iter().all(|job| job.request >= 2), "{made:?}");
    }
}
