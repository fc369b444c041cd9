//! Solving a problem, and checking the answer.

use std::fmt;
use std::time::{Duration, Instant};

use fractio_solver::{Cancellation, MAX_VALUE, Model, Solution, Solver};
use serde::Serialize;

use super::{Flags, Options, Placement, Problem, Result, Schedule};

/// How long to search, and on how many threads.
pub(super) struct Search {
    time_limit: Duration,
    threads: Option<usize>,
    stop_at: Option<i64>,
}

/// What a search found. Its times include stating the model.
#[derive(Serialize)]
pub(super) struct Answer {
    pub(super) status: String,
    objective: Option<i64>,
    /// The objective, and those that break its ties.
    pub(super) objectives: Vec<i64>,
    bound: Option<i64>,
    seconds: f64,
    first_seconds: Option<f64>,
    schedule: Option<Schedule>,
    #[serde(skip)]
    task_names: Vec<String>,
}

impl Search {
    pub(super) fn new(flags: &mut Flags) -> Result<Self> {
        Ok(Self {
            time_limit: Duration::from_secs_f64(flags.number("--time-limit", 0.0..=1e9, 10.0)?),
            threads: flags.optional("--threads", 1..=256)?,
            stop_at: flags.optional("--stop-at", -MAX_VALUE..=MAX_VALUE)?,
        })
    }

    pub(super) fn solve<P: Problem>(&self, problem: &P) -> Result<Answer> {
        let began = Instant::now();
        let mut model = Model::new();
        let tasks = problem.state(&mut model);

        let (enough, mut first_seconds) = (Cancellation::new(), None);
        let mut solver = Solver::new(&model).time_limit(self.time_limit).cancelled_by(&enough);
        if let Some(threads) = self.threads {
            solver = solver.threads(threads);
        }
        let solver = solver.on_progress(|progress| {
            let Some(value) = progress.solution.map(Solution::objective) else { return };
            first_seconds.get_or_insert(began.elapsed().as_secs_f64());
            if self.stop_at.is_some_and(|goal| if P::MAXIMIZES { value >= goal } else { value <= goal }) {
                enough.cancel();
            }
        });
        let outcome = solver.solve().map_err(|error| error.to_string())?;

        let schedule = outcome.solution().map(|solution| read_schedule(&tasks, solution));
        let score = schedule.as_ref().map_or(Ok(Vec::new()), |schedule| problem.score(schedule));
        let objectives = score.map_err(|breach| format!("the schedule fails its check: {breach}"))?;
        let claimed = outcome.objectives();
        if objectives != claimed && !(P::MAY_OVERPAY && objectives.as_slice() < claimed) {
            return Err(format!("the schedule scores {objectives:?}, but the solver says {claimed:?}"));
        }
        Ok(Answer {
            status: format!("{:?}", outcome.status()).to_lowercase(),
            objective: objectives.first().copied(),
            objectives,
            bound: outcome.bound(),
            seconds: began.elapsed().as_secs_f64(),
            first_seconds,
            schedule,
            task_names: problem.task_names(),
        })
    }
}

fn read_schedule(tasks: &[Options], solution: &Solution) -> Schedule {
    let placement = |&(machine, option)| Some(Placement { machine, start: solution.times(option)?.start });
    tasks.iter().map(|options| options.iter().find_map(placement)).collect()
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows: Vec<_> = self.schedule.iter().flatten().enumerate().collect();
        rows.sort_by_key(|(_, at)| at.map_or((usize::MAX, 0), |at| (at.machine, at.start)));
        for (task, at) in rows {
            let place = at.map(|Placement { machine, start }| format!("machine {machine} at {start}"));
            let name = self.task_names.get(task).cloned().unwrap_or_else(|| format!("job {task}"));
            writeln!(f, "{}: {name}", place.as_deref().unwrap_or("left out"))?;
        }
        write!(f, "{} after {:.2} s", self.status, self.seconds)?;
        for (rank, value) in self.objectives.iter().enumerate() {
            write!(f, ", {} {value}", if rank == 0 { "objective" } else { "then" })?;
        }
        self.bound.iter().try_for_each(|bound| write!(f, ", bound {bound}"))?;
        writeln!(f)
    }
}
