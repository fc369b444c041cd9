//! The ways in which a run ends. Scripts rely on these codes.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use fractio_rtsp::{InputError, InputFault, IpError, SolveError};

use crate::screen;

const LEGEND: &str = "\
Exit codes:
  0  a schedule was found, or the check passed
  1  the check found broken rules
  2  bad input or usage, or an output that cannot be written
  3  it is proved that there is no schedule
  4  no schedule was found in time
 70  a bug in Fractio";

/// The end of a command's help.
pub(crate) fn with_legend(examples: &str) -> String {
    format!("{examples}\n\n{LEGEND}")
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Exit {
    Success = 0,
    RulesBroken = 1,
    BadInput = 2,
    Infeasible = 3,
    NoSchedule = 4,
    /// `EX_SOFTWARE` of `sysexits.h`.
    Bug = 70,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Why a command could not do its job, and what to do about it.
#[derive(Debug)]
pub(crate) struct Failure {
    exit: Exit,
    message: String,
    remedy: String,
    /// The faults that were found after this one.
    further: Vec<Self>,
}

impl Failure {
    pub(crate) fn new(exit: Exit, message: impl Display, remedy: impl Display) -> Self {
        Self { exit, message: message.to_string(), remedy: remedy.to_string(), further: Vec::new() }
    }

    pub(crate) fn bug(message: impl Display) -> Self {
        let remedy = "please report this bug, with what a run prints under RUST_BACKTRACE=1; \
                      every schedule that was written is valid";
        Self::new(Exit::Bug, message, remedy)
    }

    /// Names the file that it is about.
    pub(crate) fn about(self, file: &Path) -> Self {
        Self { message: format!("{}: {}", file.display(), self.message), ..self }
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn report(&self) -> Exit {
        let failures: Vec<_> = std::iter::once(self).chain(&self.further).collect();
        for alike in failures.chunk_by(|a, b| a.remedy == b.remedy) {
            alike.iter().for_each(|failure| screen::note(format_args!("error: {}", failure.message)));
            screen::note(format_args!(" help: {}", alike[0].remedy.replace('\n', "\n       ")));
        }
        self.exit
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        let failure = |fault: &InputFault| Self::new(Exit::BadInput, fault, fault.remedy());
        let mut further: Vec<_> = error.faults()[1..].iter().map(failure).collect();
        if error.unlisted() > 0 {
            let message = format!("more faults are not listed: {}", error.unlisted());
            further.push(Self::new(Exit::BadInput, message, "correct those above, and run again"));
        }
        Self { further, ..failure(&error.faults()[0]) }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Ip(IpError::TooLargeForSolver { limit, .. }) => Self::new(
                Exit::BadInput,
                format_args!(
                    "the integer program has more than {limit} variables, too many for the embedded IP solver"
                ),
                "use --method cp, or `fractio export` for another solver, or build Fractio with `--features highs`",
            ),
            SolveError::Ip(IpError::TooLargeToState { limit, .. }) => Self::new(
                Exit::BadInput,
                format_args!("the integer program would have more than {limit} coefficients"),
                "start from a good schedule, which shrinks it, or solve with --method cp",
            ),
            SolveError::Ip(IpError::NumberTooLarge { value, limit, .. }) => Self::new(
                Exit::BadInput,
                format_args!(
                    "the integer program needs the number {value}, but IP solvers are reliable only up to {limit}"
                ),
                "use smaller weights or a coarser unit of time, or solve with --method cp",
            ),
            SolveError::TooLarge(error) | SolveError::Unsuitable(error) => error.into(),
            SolveError::Ip(error) => {
                Self::new(Exit::Bug, error, "use --method cp; every schedule that was written is valid")
            }
            _ => Self::bug(error),
        }
    }
}
