//! A department's own files.

use std::borrow::Cow;
use std::cell::RefCell;
use std::path::{Path, PathBuf};

use fractio_rtsp::booking::Weights;
use fractio_rtsp::clinic::{
    self, Breach, Date, Outcome, Progress, Review, Schedule, Sources, Terms, WarmStart,
};
use fractio_rtsp::export::{Exporter, Workbook};
use fractio_rtsp::report::Page;
use fractio_rtsp::simulation::Tonight;
use fractio_rtsp::{InputFile, Search, SolveError};

use super::{Checked, Kind, ToEvents, read_warm_start, solver};
use crate::exit::Failure;
use crate::{screen, values};

const HEADING: &str = "Clinic files";

/// The flags that only a clinic file takes.
#[derive(clap::Args, Default)]
pub(crate) struct ClinicArguments {
    /// Take the courses from this CSV or XLSX file instead
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    courses: Option<PathBuf>,

    /// Take the protocols from this CSV or XLSX file instead
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    protocols: Option<PathBuf>,

    /// Add the booked appointments in this file; may be repeated
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    booked: Vec<PathBuf>,

    /// The first day that can be booked, instead of the calendar's
    #[arg(long, value_name = "DATE", value_parser = values::date, help_heading = HEADING)]
    first_day: Option<Date>,

    /// Hold back the courses that were requested after this day
    #[arg(long, value_name = "DATE", value_parser = values::date, help_heading = HEADING)]
    requested_by: Option<Date>,

    /// Write the booked appointments too, which makes tomorrow's --booked
    #[arg(long, help_heading = HEADING)]
    include_booked: bool,

    /// Move the booked appointments that downtime, an absence or a cancellation has hit
    #[arg(long, help_heading = HEADING)]
    replan: bool,

    /// If some courses cannot be booked, book the rest and list those
    #[arg(long, help_heading = HEADING)]
    partial: bool,
}

impl ClinicArguments {
    /// Other files for the tables, and no further flag.
    pub(crate) fn tables(courses: Option<PathBuf>, protocols: Option<PathBuf>, booked: Vec<PathBuf>) -> Self {
        Self { courses, protocols, booked, ..Self::default() }
    }

    /// One of the flags that were given.
    pub(crate) fn given(&self) -> Option<&'static str> {
        let flags = [
            ("--courses", self.courses.is_some()),
            ("--protocols", self.protocols.is_some()),
            ("--booked", !self.booked.is_empty()),
            ("--first-day", self.first_day.is_some()),
            ("--requested-by", self.requested_by.is_some()),
            ("--include-booked", self.include_booked),
            ("--replan", self.replan),
            ("--partial", self.partial),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }
}

pub(crate) struct Clinic {
    pub(crate) clinic: clinic::Clinic,
    pub(crate) includes_booked: bool,
    /// Whether `--booked` was given, as it is from evening to evening.
    carries_on: bool,
    /// The notes and warnings about the input.
    remarks: Vec<String>,
    /// Books in place of the plain search.
    policy: Option<Tonight>,
    /// Several outputs want the review of one schedule, and it takes a pass over all booked appointments.
    last_review: RefCell<Option<(Schedule, Review)>>,
}

impl Clinic {
    /// Reads the clinic and its tables, and says what is odd about them.
    pub(super) fn read(
        file: &InputFile,
        arguments: &ClinicArguments,
        weights: Option<Weights>,
    ) -> Result<Self, Failure> {
        let mut sources = Sources::default();
        (sources.courses, sources.protocols) = (arguments.courses.clone(), arguments.protocols.clone());
        (sources.first_day, sources.requested_by) = (arguments.first_day, arguments.requested_by);
        (sources.booked, sources.weights) = (arguments.booked.clone(), weights);
        let clinic = clinic::Clinic::from_file(file, &sources)?
            .replanning(arguments.replan)
            .allowing_partial(arguments.partial);
        let warnings = clinic.warnings();
        clinic.notices().iter().for_each(|notice| screen::note(format_args!("note: {notice}")));
        warnings.iter().for_each(screen::warn);
        let remarks = [clinic.notices(), &warnings].concat();
        Ok(Self {
            clinic,
            includes_booked: arguments.include_booked,
            carries_on: !arguments.booked.is_empty(),
            remarks,
            policy: None,
            last_review: RefCell::default(),
        })
    }

    /// The clinic under a policy, which may hold some courses for a later evening.
    pub(crate) fn under(self, policy: Tonight) -> Self {
        Self { clinic: self.clinic.allowing_partial(true), policy: Some(policy), ..self }
    }

    /// What goes into a table.
    fn rows<'a>(&self, schedule: &'a Schedule) -> Cow<'a, Schedule> {
        if self.includes_booked {
            Cow::Owned(schedule.with_booked(&self.clinic))
        } else {
            Cow::Borrowed(schedule)
        }
    }

    fn warn_of_left_out(&self, schedule: &Schedule) {
        let left_out = self.review_of(schedule).left_out.into_iter().filter(|course| !course.is_held);
        let left_out: Vec<_> = left_out.map(|course| course.course).collect();
        if !left_out.is_empty() {
            screen::warn(format_args!("not booked: {}", left_out.join(", ")));
        }
    }

    pub(crate) fn review_of(&self, schedule: &Schedule) -> Review {
        let mut last = self.last_review.borrow_mut();
        last.take_if(|(reviewed, _)| reviewed != schedule);
        last.get_or_insert_with(|| (schedule.clone(), Review::new(&self.clinic, schedule))).1.clone()
    }
}

impl Kind for Clinic {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Breach;
    type WarmStart<'a> = WarmStart<'a>;

    const DONE: &'static str = "Booked";
    const FLAGS_TO_REPEAT: Option<&'static str> =
        Some("give the flags that `solve` had, such as --booked, --first-day, --replan and --partial");

    fn read_warm_start(&self, path: &Path) -> Result<WarmStart<'_>, Failure> {
        read_warm_start(&self.clinic, path, |kept| {
            format!("the search keeps {} and books the rest anew", screen::count(kept, "course"))
        })
    }

    fn solve(
        &self,
        warm_start: Option<WarmStart<'_>>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        let outcome = if let Some(policy) = self.policy {
            policy.solve(&self.clinic, search)?
        } else {
            solver(&self.clinic, warm_start, search).solve_with(listener)?
        };
        outcome.best.iter().for_each(|best| self.warn_of_left_out(best.schedule()));
        Ok(outcome)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Schedule::read(&self.clinic, path)?;
        let report = clinic::check(&self.clinic, &schedule);
        if report.is_valid() {
            self.warn_of_left_out(&schedule);
        }
        Ok(Checked::new(report, schedule, |terms: &Terms| terms.objective(self.clinic.weights())))
    }

    fn sources(&self) -> Vec<PathBuf> {
        self.clinic.files().to_vec()
    }

    fn to_file(&self, schedule: &Schedule) -> String {
        self.rows(schedule).to_csv(&self.clinic)
    }

    fn workbook(&self, schedule: &Schedule) -> Workbook {
        Workbook::of_clinic(&self.clinic, &self.rows(schedule), &self.review_of(schedule))
    }

    fn events(&self) -> Result<ToEvents<'_, Self>, Failure> {
        let exporter = Exporter::new(&self.clinic)?.including_booked(self.includes_booked);
        Ok(Box::new(move |schedule| exporter.events(schedule)))
    }

    fn page(&self, schedule: &Schedule, terms: &Terms) -> Page {
        let costs = screen::booking::cost_rows(&terms.booking, self.clinic.weights(), terms.placeholders);
        Page::of_clinic(&self.clinic, schedule, &self.review_of(schedule)).with_table(
            "Costs",
            screen::COST_COLUMNS,
            costs,
        )
    }

    fn size(&self) -> String {
        self.clinic.name().to_owned()
    }

    fn size_of(&self, schedule: &Schedule) -> String {
        screen::clinic::size(self.clinic.name(), &self.review_of(schedule))
    }

    fn omission(&self) -> Option<&'static str> {
        (self.carries_on && !self.includes_booked)
            .then_some("Only what is new or moved is written. Add --include-booked for the rest, which tomorrow's --booked needs.")
    }

    fn review(&self, schedule: &Schedule) -> Option<serde_json::Value> {
        Some(screen::clinic::json(&self.review_of(schedule), &self.remarks))
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::clinic::figures(&self.review_of(schedule), terms, self.clinic.weights())
    }

    fn explain(conflict: &Breach) -> (String, &'static str) {
        (
            format!(
                "no schedule can keep {conflict}\n note: --partial books all that can be booked, and lists the rest"
            ),
            conflict.remedy(),
        )
    }
}
