//! Booking under uncertainty: policies, compared on the same arrivals. `docs/simulation.md` is the manual.
//!
//! ```
//! use fractio_rtsp::simulation::{Scenario, Settings, Simulation};
//!
//! let scenario = Scenario::from_toml(
//!     r#"
//!     format = 1
//!     kind = "scenario"
//!     days = 200
//!     department = { linacs = 1, slots = 10, slot_minutes = 45 }
//!     classes = [
//!         { name = "urgent", urgent = true, rate = 2, target = 1 },
//!         { name = "routine", rate = 9, target = 20 },
//!     ]
//!     "#,
//! )?;
//! let urgent_lateness = |reserve| {
//!     let mut settings = Settings::default();
//!     (settings.policies, settings.reserve) = (vec!["first-fit".parse()?], Some(reserve));
//!     let comparison = Simulation::of_scenario(scenario.clone(), settings)?.run(|_, _| {})?;
//!     Ok::<_, Box<dyn std::error::Error>>(comparison.policies[0].priorities[0].late.mean)
//! };
//! assert!(urgent_lateness(0.3)? < urgent_lateness(0.0)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod catalogue;
mod clinic;
mod comparison;
mod day_loop;
mod dice;
mod effort;
mod estimate;
mod experiment;
mod settings;
mod slots;
mod tables;
mod tally;
mod timetable;

pub use self::clinic::Tonight;
pub use catalogue::Policy;
pub use comparison::{Comparison, Figures, Performance, Units, Within};
pub use estimate::Estimate;
pub use experiment::Simulation;
pub use settings::Settings;
pub use slots::Scenario;
pub use tables::Table;
