//! A batch of courses in a CHUM file.

use std::path::Path;

use fractio_rtsp::chum::{self, Breach, Outcome, Phases, Problem, Progress, Schedule, Terms, WarmStart};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, read_warm_start, solver};
use crate::exit::{Exit, Failure};
use crate::{screen, values};

/// The arguments that only a CHUM file takes.
#[derive(Clone, Copy, Default, clap::Args)]
#[group(skip)]
pub(crate) struct ChumArguments {
    /// What new curative fractions leave free of each linac-day: blocks (12) or a share (10%, 0.1) [default: 0]
    #[arg(long, value_name = "SIZE", value_parser = Reserve::parse, help_heading = "CHUM files")]
    reserve: Option<Reserve>,

    /// What the objective is [default: both]
    #[arg(long, value_name = "NAME", help_heading = "CHUM files")]
    phase: Option<Phase>,
}

impl ChumArguments {
    /// One of the flags that were given.
    pub(super) fn given(&self) -> Option<&'static str> {
        self.reserve.map(|_| "--reserve").or(self.phase.map(|_| "--phase"))
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Phase {
    /// The day cost, and then the time cost for those days and linacs
    Both,
    /// The day cost alone
    #[value(alias = "1")]
    Days,
    /// The time cost alone, for the days and linacs of --warm-start
    #[value(alias = "2")]
    Times,
}

#[derive(Clone, Copy, Debug)]
enum Reserve {
    Blocks(u32),
    Share(f64),
}

impl Reserve {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let share = values::share(text).ok().map(Self::Share);
        let blocks = text.parse().ok().map(Self::Blocks);
        blocks.or(share).ok_or("write a whole number of blocks, such as 12, or a share, such as 10% or 0.1")
    }

    /// At least the share is kept free. The tolerance keeps 7% of 100 blocks from becoming 8.
    fn blocks(self, blocks_per_day: u32) -> u32 {
        match self {
            Self::Blocks(blocks) => blocks,
            Self::Share(share) => (share * f64::from(blocks_per_day) - 1e-9).ceil() as u32,
        }
    }
}

pub(crate) struct Chum {
    pub(crate) problem: Problem,
    phases: Phases,
}

impl Chum {
    pub(super) fn read(file: &InputFile) -> Result<Self, InputError> {
        Ok(Self { problem: file.parse(Problem::from_csv)?, phases: Phases::default() })
    }

    pub(super) fn with(self, arguments: ChumArguments) -> Result<Self, Failure> {
        let day = self.problem.department().blocks_per_day;
        let reserve = arguments.reserve.map_or(0, |reserve| reserve.blocks(day));
        if reserve >= day {
            let cause = format!(
                "--reserve keeps {reserve} blocks free and a day has {day}, so no curative course could be booked"
            );
            let remedy = format!("give up to {} blocks, or a smaller share, such as 10%", day - 1);
            return Err(Failure::new(Exit::BadInput, cause, remedy));
        }
        let phases = match arguments.phase {
            None | Some(Phase::Both) => Phases::Both,
            Some(Phase::Days) => Phases::Days,
            Some(Phase::Times) => Phases::Times,
        };
        Ok(Self { problem: self.problem.with_reserve(reserve), phases })
    }
}

impl Kind for Chum {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Breach;
    type WarmStart<'a> = WarmStart<'a>;

    const DONE: &'static str = "Booked";

    fn read_warm_start(&self, path: &Path) -> Result<WarmStart<'_>, Failure> {
        let all = screen::count(self.problem.new_courses().count(), "new course");
        read_warm_start(&self.problem, path, |kept| {
            format!("the search starts from the days and linacs of {kept} of the {all}")
        })
    }

    fn solve(
        &self,
        start: Option<WarmStart>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        if self.phases == Phases::Times && start.is_none() {
            screen::warn("--phase times has no --warm-start, so each course goes where it first fits");
        }
        solver(&self.problem, start, search).phases(self.phases).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Schedule::read(path)?;
        Ok(Checked::new(chum::check(&self.problem, &schedule), schedule, |terms: &Terms| {
            terms.objective(self.phases)
        }))
    }

    fn to_file(&self, schedule: &Schedule) -> String {
        schedule.to_csv()
    }

    fn page(&self, schedule: &Schedule, terms: &Terms) -> Page {
        let page = Page::of_chum(&self.problem, schedule, self.phases);
        screen::chum::costs(terms)
            .fold(page, |page, (heading, rows)| page.with_table(heading, screen::COST_COLUMNS, rows))
    }

    fn narrowed_by(&self) -> Option<String> {
        let reserve = self.problem.department().reserve;
        (reserve > 0).then(|| format!("--reserve {reserve}"))
    }

    fn size(&self) -> String {
        self.problem.to_string()
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::chum::figures(&self.problem, schedule, terms)
    }

    fn explain(conflict: &Breach) -> (String, &'static str) {
        (format!("no schedule can keep {conflict}"), conflict.rule().remedy())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reserve_must_leave_some_of_the_day() {
        let with = |text| {
            let problem = Problem::new(chum::Department::new(1, 12), Vec::new(), Vec::new()).unwrap();
            let arguments = ChumArguments { reserve: Reserve::parse(text).ok(), phase: None };
            Chum { problem, phases: Phases::Both }
                .with(arguments)
                .err()
                .map(|failure| failure.message().to_owned())
        };
        assert_eq!(with("11"), None);
        let refusal =
            "--reserve keeps 12 blocks free and a day has 12, so no curative course could be booked";
        assert_eq!(with("100%").unwrap(), refusal);
    }

    #[test]
    fn a_reserve_is_blocks_or_a_share_that_rounds_up() {
        let blocks = |text| Reserve::parse(text).ok().map(|reserve| reserve.blocks(100));
        assert_eq!(
            ["0", "1", "12", "7%", "0.07", "7.1 %", "1.0"].map(blocks),
            [0, 1, 12, 7, 7, 8, 100].map(Some)
        );
        assert_eq!(["", "-1", "1.5", "101%", "nan", "ten"].map(blocks), [None; 6]);
    }
}
