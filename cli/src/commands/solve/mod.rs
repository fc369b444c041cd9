//! `fractio solve`.

mod out;
mod recorder;
mod verdict;
mod watch;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fractio_rtsp::simulation::{Policy, Tonight};
use fractio_rtsp::{Cancellation, Search};

use self::recorder::Recorder;
use self::verdict::Verdict;
use self::watch::Watch;
use crate::exit::{Exit, Failure};
use crate::kinds::{ForAnyKind, Input, Kind, ProblemArguments};
use crate::screen::Ticker;
use crate::{files, values};

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio solve --out schedule.csv                      # book the clinic in this folder
  fractio solve clinic.toml --replan --out moved.xlsx   # after a breakdown
  fractio solve batch.json --time-limit 2 --json        # for a script";

/// The file that `fractio init` writes.
const DEFAULT_INPUT: &str = "clinic.toml";

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// The end of the time limit is kept for checking and writing the last schedule.
const TIME_TO_FINISH: Duration = Duration::from_millis(20);

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(mut_arg("input", |input| input.required(false).default_value(DEFAULT_INPUT)))]
pub(crate) struct Arguments {
    #[command(flatten)]
    problem: ProblemArguments,

    /// Keep the best schedule so far in this file: .csv, .xlsx, .ics (a calendar) or .html (a report)
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Write each improvement to this file as a line of JSON
    #[arg(long, value_name = "FILE")]
    stream: Option<PathBuf>,

    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,

    /// Book a clinic's batch under this policy, which may hold courses for a later evening; `simulate --help` lists them
    #[arg(long, value_name = "NAME", value_parser = values::policy, value_hint = clap::ValueHint::Other, conflicts_with_all = ["warm_start", "replan"], help_heading = "Clinic files")]
    policy: Option<Policy>,

    /// How to search
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Search")]
    method: values::Method,

    /// Stop after this long: seconds, or 90s, 5m, 1h [default: 10, or none with --work-limit]
    #[arg(long, value_name = "TIME", value_parser = values::duration, help_heading = "Search")]
    time_limit: Option<Duration>,

    /// Stop after this much work; with --threads 1, a run repeats exactly
    #[arg(long, value_name = "N", value_parser = values::work, help_heading = "Search")]
    work_limit: Option<u64>,

    /// The number of threads [default: the cores available]
    #[arg(long, value_name = "N", value_parser = 1..=256, help_heading = "Search")]
    threads: Option<i64>,

    /// The seed of the search's random choices
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Search")]
    seed: u64,

    /// Start from this schedule or IP solution file; an incomplete or partly invalid one is repaired
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    warm_start: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments, started: Instant) -> Result<Exit, Failure> {
    if arguments.problem.input == Path::new(DEFAULT_INPUT) && !arguments.problem.input.exists() {
        let cause = format_args!("there is no {DEFAULT_INPUT} in this folder");
        return Err(Failure::new(
            Exit::BadInput,
            cause,
            "name the problem's file, or start with `fractio init`",
        ));
    }
    let input = match (arguments.problem.read()?, arguments.policy) {
        (input, None) => input,
        (Input::Clinic(clinic), Some(policy)) => Input::Clinic(Box::new(clinic.under(Tonight::new(policy)?))),
        (_, Some(_)) => {
            let cause = format_args!("{}: --policy is for clinic files", arguments.problem.input.display());
            return Err(Failure::new(Exit::BadInput, cause, "leave it out, or use `fractio simulate`"));
        }
    };
    input.give_to(Solve { arguments, started })
}

struct Solve<'a> {
    arguments: &'a Arguments,
    started: Instant,
}

impl ForAnyKind for Solve<'_> {
    fn run<K: Kind>(self, kind: &K) -> Result<Exit, Failure> {
        let Self { arguments, started } = self;
        // Every input is read before any output is touched.
        let warm_start =
            arguments.warm_start.as_deref().map(|path| kind.read_warm_start(path)).transpose()?;
        arguments.keep_files_apart(kind)?;
        let mut recorder = Recorder::open(kind, arguments, started)?;

        let watch = Watch::start(started, arguments.time_limit());
        let ticker = Ticker::start(arguments.time_limit());
        let outcome = kind.solve(warm_start, arguments.search(started, &watch.cancellation), |progress| {
            ticker.show(progress.best.objective(), progress.bound);
            if let Some(failure) = recorder.record(progress.best, progress.bound) {
                ticker.warn(failure.message());
            }
            watch.allow_for(recorder.effort());
        })?;
        drop(ticker);

        let saved = recorder.finish(&outcome);
        let verdict = Verdict {
            arguments,
            kind,
            outcome,
            elapsed: started.elapsed(),
            was_interrupted: watch.was_interrupted(),
        };
        let printed = verdict.print(saved.is_ok());
        saved.and(printed).and_then(|()| verdict.exit())
    }
}

impl Arguments {
    /// A time limit would spoil the repeatability that a work limit is for, so then there is no default.
    fn time_limit(&self) -> Option<Duration> {
        self.time_limit.or(self.work_limit.is_none().then_some(DEFAULT_TIME_LIMIT))
    }

    fn search(&self, started: Instant, cancellation: &Cancellation) -> Search {
        let mut search = Search::default();
        search.method = self.method.into();
        search.time_limit = self
            .time_limit()
            .map(|limit| limit.saturating_sub(started.elapsed() + TIME_TO_FINISH.min(limit / 20)));
        search.work_limit = self.work_limit;
        search.threads = self.threads.and_then(|threads| NonZeroUsize::new(threads as usize));
        search.seed = self.seed;
        search.cancellation = cancellation.clone();
        search
    }

    /// `--out` may be the warm start: that improves a schedule in place.
    fn keep_files_apart(&self, kind: &impl Kind) -> Result<(), Failure> {
        let (out, sources) = (("--out", self.out.as_deref()), kind.sources());
        let mut inputs = self.problem.files(&sources);
        files::keep_apart(out, &inputs)?;
        inputs.extend([("--warm-start", self.warm_start.as_deref()), out]);
        files::keep_apart(("--stream", self.stream.as_deref()), &inputs)
    }
}
