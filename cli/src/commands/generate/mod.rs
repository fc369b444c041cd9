//! `fractio generate`.

mod particle;

use std::path::{Path, PathBuf};

use fractio_rtsp::booking::{self, GeneratorSettings};
use fractio_rtsp::weekly;

use crate::exit::{Exit, Failure};
use crate::files::{self, Format, OutFile};
use crate::screen;

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio generate --linacs 3 --seed 1 --out batch.json
  fractio generate --week --out week.json
  fractio generate --particle prize --jobs 40 --out day.json";

const BOOKING_ONLY: [&str; 6] =
    ["settings", "windows", "arrivals", "placeholder_days", "max_courses", "spare_days"];

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// A TOML file of settings, which the flags override
    settings: Option<PathBuf>,

    /// Write the problem here [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// The same settings and seed always give the same file [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// The number of linacs [default: 10, or 8 for a week]
    #[arg(long, value_name = "N")]
    linacs: Option<usize>,

    /// The number of windows in a day [default: 4]
    #[arg(long, value_name = "N")]
    windows: Option<usize>,

    /// The mean number of new courses a day [default: 1.8 per linac]
    #[arg(long, value_name = "RATE")]
    arrivals: Option<f64>,

    /// For how many days ahead to keep room for urgent courses [default: 20]
    #[arg(long, value_name = "N")]
    placeholder_days: Option<usize>,

    /// Keep only the courses that are ready first [default: all]
    #[arg(long, value_name = "N")]
    max_courses: Option<usize>,

    /// Days of horizon beyond a first-come, first-served schedule [default: 30]
    #[arg(long, value_name = "N")]
    spare_days: Option<usize>,

    /// Make a week to be timetabled, instead of a booking file
    #[arg(long, help_heading = "Weeks", conflicts_with_all = BOOKING_ONLY)]
    week: bool,

    /// The number of patients in the week [default: 32.5 per linac]
    #[arg(long, value_name = "N", help_heading = "Weeks", requires = "week", conflicts_with_all = BOOKING_ONLY)]
    patients: Option<usize>,

    #[command(flatten)]
    particle: particle::Arguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let settings = arguments.settings()?;
    files::keep_apart(
        ("--out", arguments.out.as_deref()),
        &[("the settings", arguments.settings.as_deref())],
    )?;
    let out = arguments.out.as_deref().unwrap_or(Path::new("-"));
    Format::Json.insist(out, "a problem is written as JSON", "end the name in .json")?;
    let out = OutFile::prepare(out)?;
    let (text, size) = if let Some(recipe) = arguments.particle.recipe()? {
        let problem = fractio_rtsp::particle::generate(recipe, arguments.seed.unwrap_or(0))?;
        (problem.to_json(), problem.to_string())
    } else if arguments.week {
        let week = weekly::generate(&arguments.week_settings())?;
        (week.to_json(), week.to_string())
    } else {
        let problem = booking::generate(&settings)?;
        (problem.to_json(), problem.to_string())
    };
    out.write(text)?;
    screen::note(format_args!("Generated {size}."));
    Ok(Exit::Success)
}

impl Arguments {
    fn week_settings(&self) -> weekly::GeneratorSettings {
        let mut settings = weekly::GeneratorSettings::default();
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.linacs = self.linacs.unwrap_or(settings.linacs);
        settings.patients = self.patients;
        settings
    }

    fn settings(&self) -> Result<GeneratorSettings, Failure> {
        let mut settings =
            self.settings.as_ref().map(GeneratorSettings::read).transpose()?.unwrap_or_default();
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.linacs = self.linacs.unwrap_or(settings.linacs);
        settings.windows = self.windows.unwrap_or(settings.windows);
        settings.arrivals = self.arrivals.or(settings.arrivals);
        settings.placeholder_days = self.placeholder_days.unwrap_or(settings.placeholder_days);
        settings.max_courses = self.max_courses.or(settings.max_courses);
        settings.spare_days = self.spare_days.unwrap_or(settings.spare_days);
        Ok(settings)
    }
}
