//! `fractio simulate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use fractio_rtsp::InputFile;
use fractio_rtsp::report::Page;
use fractio_rtsp::simulation::{Policy, Scenario, Settings, Simulation};

use crate::exit::{Exit, Failure};
use crate::files::{self, Format, OutFile};
use crate::kinds::{ClinicArguments, Input};
use crate::screen::simulation::DayBar;
use crate::{screen, values};

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio simulate clinic.toml --policy first-fit,recommended
  fractio simulate clinic.toml --demand 1.1 --report policies.html";

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// The arrivals: a clinic file (.toml), a CHUM file (.csv) or a scenario of rates (.toml)
    input: PathBuf,

    /// The policies to compare, with commas between them [default: the scenario's, or first-fit,recommended]
    #[arg(long = "policy", value_name = "NAME", value_delimiter = ',', value_parser = values::policy)]
    policies: Vec<Policy>,

    /// The working days on which requests arrive [default: all that the input has]
    #[arg(long, value_name = "N")]
    days: Option<usize>,

    /// Leave the first days out of the figures [default: the scenario's share, or 0]
    #[arg(long, value_name = "N")]
    warm_up: Option<usize>,

    /// How often to run each policy [default: the scenario's, or 1]
    #[arg(long, value_name = "N")]
    runs: Option<usize>,

    /// The seed of the first run; the same seed gives the same bookings
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Write the schedule of the first run to this CSV file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Write the results with charts to this web page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,

    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,

    /// The number of linacs
    #[arg(long, value_name = "N", help_heading = "What if")]
    linacs: Option<usize>,

    /// The hours for which a linac treats each day
    #[arg(long, value_name = "HOURS", help_heading = "What if")]
    hours: Option<f64>,

    /// So many times the requests, such as 1.1 for a tenth more
    #[arg(long, value_name = "FACTOR", help_heading = "What if")]
    demand: Option<f64>,

    /// Draw requests at random from those of a CHUM file, for any number of days
    #[arg(long, help_heading = "What if")]
    resample: bool,

    /// What first fit and the batches keep free for urgent courses [default: the input's, or 10% in a CHUM file]
    #[arg(long, value_name = "SHARE", value_parser = values::share, help_heading = "What if")]
    reserve: Option<f64>,

    /// Take the courses from this CSV or XLSX file instead
    #[arg(long, value_name = "FILE", help_heading = "Clinic files")]
    courses: Option<PathBuf>,

    /// Take the protocols from this CSV or XLSX file instead
    #[arg(long, value_name = "FILE", help_heading = "Clinic files")]
    protocols: Option<PathBuf>,

    /// Add the booked appointments in this file; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Clinic files")]
    booked: Vec<PathBuf>,

    /// The engine's work for each decision [default: what the policy usually spends]
    #[arg(long, value_name = "N", value_parser = values::work, help_heading = "Search")]
    work_limit: Option<u64>,

    /// How many runs go on at once; it does not change the results [default: the cores available]
    #[arg(long, value_name = "N", value_parser = 1..=256, help_heading = "Search")]
    threads: Option<i64>,
}

/// The end of the long help.
pub(crate) fn long_help() -> String {
    let lines = Policy::ALL.iter().map(|policy| format!("\n  {policy:<22}{}", policy.summary()));
    format!("Policies:{}\n\n{EXAMPLES}", lines.collect::<String>())
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let (simulation, sources) = arguments.simulation()?;
    let [out, report] = arguments.prepare_outputs(&simulation, &sources)?;

    let bar = DayBar::start();
    let comparison = simulation.run(|done, total| bar.show(done, total))?;
    drop(bar);

    // The run took long, so one output that fails does not cost the others.
    let printed = if arguments.json {
        screen::print_json(&comparison)
    } else if arguments.outputs_to_stdout() > 0 {
        screen::note(screen::simulation::summary(&comparison).trim_end());
        Ok(())
    } else {
        screen::print(&screen::simulation::summary(&comparison))
    };
    let schedule = out.zip(comparison.policies[0].schedule.as_ref());
    let saved = schedule.map_or(Ok(()), |(out, schedule)| out.write(schedule));
    let reported = report.map_or(Ok(()), |report| report.write(Page::of_comparison(&comparison).to_html()));
    saved.and(reported).and(printed)?;
    Ok(Exit::Success)
}

impl Arguments {
    /// The simulation, and the files that it was read from.
    fn simulation(&self) -> Result<(Simulation, Vec<PathBuf>), Failure> {
        let (file, settings) = (InputFile::read(&self.input)?, self.settings());
        let tables =
            ClinicArguments::tables(self.courses.clone(), self.protocols.clone(), self.booked.clone());
        let mut sources = vec![self.input.clone()];
        let simulation = if Scenario::is_in(&file) {
            Simulation::of_scenario(file.parse(Scenario::from_toml)?, settings)?
        } else {
            match Input::of(file.clone(), &self.input, None, &tables)? {
                Input::Clinic(kind) => {
                    sources.extend_from_slice(kind.clinic.files());
                    return Ok((Simulation::of_clinic(&kind.clinic, settings)?, sources));
                }
                Input::Chum(kind) => Simulation::of_chum(&kind.problem, settings)?,
                _ => {
                    let remedy = "name a clinic file, a CHUM file or a scenario";
                    return Err(file.error("this file does not say when requests arrive", remedy).into());
                }
            }
        };
        match tables.given() {
            Some(flag) => Err(file.error(format!("{flag} is for clinic files"), "leave it out").into()),
            None => Ok((simulation, sources)),
        }
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.policies.clone_from(&self.policies);
        (settings.days, settings.warm_up, settings.runs) = (self.days, self.warm_up, self.runs);
        (settings.linacs, settings.hours, settings.demand) = (self.linacs, self.hours, self.demand);
        (settings.resample, settings.reserve) = (self.resample, self.reserve);
        (settings.seed, settings.work_limit) = (self.seed, self.work_limit);
        settings.threads = self.threads.and_then(|threads| NonZeroUsize::new(threads as usize));
        settings.keep_schedules = self.out.is_some();
        settings
    }

    fn outputs_to_stdout(&self) -> usize {
        usize::from(self.json)
            + self.out.iter().chain(&self.report).filter(|path| files::is_stdout(path)).count()
    }

    /// Makes sure that `--out` and `--report` can be written, before any time is spent.
    fn prepare_outputs(
        &self,
        simulation: &Simulation,
        sources: &[PathBuf],
    ) -> Result<[Option<OutFile>; 2], Failure> {
        if self.out.is_some() && simulation.policies().len() > 1 {
            let cause = "--out holds one schedule, but several policies are compared";
            return Err(Failure::new(Exit::BadInput, cause, "choose one with --policy"));
        }
        if self.outputs_to_stdout() > 1 {
            let cause = "only one of --json, --out and --report can go to standard output";
            return Err(Failure::new(Exit::BadInput, cause, "name a file for the others"));
        }
        let (out, report) = (self.out.as_deref(), self.report.as_deref());
        let mut taken: Vec<_> = sources.iter().map(|source| ("the input", Some(source.as_path()))).collect();
        files::keep_apart(("--out", out), &taken)?;
        taken.push(("--out", out));
        files::keep_apart(("--report", report), &taken)?;
        if let Some(out) = out {
            Format::Csv.insist(out, "the bookings are written as CSV", "end the name in .csv")?;
        }
        if let Some(report) = report {
            Format::Html.insist(report, "a report is written as HTML", "end the name in .html")?;
        }
        Ok([out.map(OutFile::prepare).transpose()?, report.map(OutFile::prepare).transpose()?])
    }
}
