//! The flags of `fractio generate --particle`.

use clap::ValueEnum;
use fractio_rtsp::particle::Recipe;

use super::BOOKING_ONLY;
use crate::exit::{Exit, Failure};

#[derive(clap::Args)]
#[group(id = "particle_therapy", multiple = true, requires = "particle")]
#[group(conflicts_with_all = BOOKING_ONLY, conflicts_with_all = ["linacs", "week", "patients"])]
#[command(next_help_heading = "Particle therapy")]
pub(super) struct Arguments {
    /// Make a problem of particle therapy, instead of a booking file
    #[arg(long, value_name = "NAME")]
    particle: Option<Name>,

    /// For makespan and prize [default: 200 and 40]
    #[arg(long, value_name = "N")]
    jobs: Option<usize>,

    /// For makespan and prize [default: 3]
    #[arg(long, value_name = "N")]
    rooms: Option<usize>,

    /// The first two for makespan and prize, the others for activities [default: balanced, or hard]
    #[arg(long, value_name = "NAME")]
    class: Option<Class>,

    /// For repair: how many are left [default: 30]
    #[arg(long, value_name = "N")]
    tasks: Option<usize>,

    /// For repair: the disruption [default: by the seed]
    #[arg(long, value_name = "1-8")]
    set: Option<usize>,

    /// For activities: a multiple of 5 [default: 40]
    #[arg(long, value_name = "N")]
    activities: Option<usize>,

    /// For plan [default: 50]
    #[arg(long, value_name = "N")]
    therapies: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Name {
    Makespan,
    Prize,
    Repair,
    Activities,
    Plan,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Class {
    Balanced,
    Skewed,
    Easy,
    Hard,
}

impl Arguments {
    /// Nothing without `--particle`.
    pub(super) fn recipe(&self) -> Result<Option<Recipe>, Failure> {
        let Some(name) = self.particle else { return Ok(None) };
        self.refuse_strays(name)?;
        let (rooms, is_skewed) = (self.rooms.unwrap_or(3), self.class == Some(Class::Skewed));
        Ok(Some(match name {
            Name::Makespan => Recipe::makespan(self.jobs.unwrap_or(200), rooms, is_skewed),
            Name::Prize => Recipe::prize(self.jobs.unwrap_or(40), rooms, is_skewed),
            Name::Repair => Recipe::repair(self.tasks.unwrap_or(30), self.set),
            Name::Activities => {
                Recipe::activities(self.activities.unwrap_or(40), self.class != Some(Class::Easy))
            }
            Name::Plan => Recipe::plan(self.therapies.unwrap_or(50)),
        }))
    }

    fn refuse_strays(&self, name: Name) -> Result<(), Failure> {
        const BEAM_DAYS: &[Name] = &[Name::Makespan, Name::Prize];
        let flags: [(&str, bool, &[Name]); 8] = [
            ("--jobs", self.jobs.is_some(), BEAM_DAYS),
            ("--rooms", self.rooms.is_some(), BEAM_DAYS),
            ("this --class", matches!(self.class, Some(Class::Balanced | Class::Skewed)), BEAM_DAYS),
            ("this --class", matches!(self.class, Some(Class::Easy | Class::Hard)), &[Name::Activities]),
            ("--tasks", self.tasks.is_some(), &[Name::Repair]),
            ("--set", self.set.is_some(), &[Name::Repair]),
            ("--activities", self.activities.is_some(), &[Name::Activities]),
            ("--therapies", self.therapies.is_some(), &[Name::Plan]),
        ];
        let Some((flag, _, owners)) =
            flags.iter().find(|(_, is_given, owners)| *is_given && !owners.contains(&name))
        else {
            return Ok(());
        };
        let owners =
            owners.iter().filter_map(Name::to_possible_value).map(|owner| owner.get_name().to_owned());
        let cause = format!("{flag} is for --particle {}", Vec::from_iter(owners).join(" or "));
        Err(Failure::new(
            Exit::BadInput,
            cause,
            "leave it out; `fractio generate --help` lists the flags of each",
        ))
    }
}
