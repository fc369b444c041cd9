//! Booking a batch of courses: each fraction gets a day, a linac and a time window.
//!
//! Read a [`Problem`] from a file, [`generate`] one or build one, and give it to a [`Solver`]:
//!
//! ```
//! use fractio_rtsp::Status;
//! use fractio_rtsp::booking::{Course, Department, Priority, Problem, Solver, Term};
//!
//! // One linac with half an hour free on each of ten days: the courses must take turns.
//! let department = Department::new(1, &[30], 10);
//! let routine = Course::new(&department, Priority::C, vec![24, 12, 12, 12]);
//! let urgent = Course::new(&department, Priority::A, vec![24, 24]);
//! let problem = Problem::new(department, vec![routine, urgent], Vec::new())?;
//!
//! let outcome = Solver::new(&problem).solve()?;
//! assert_eq!(outcome.status, Status::Optimal);
//! let best = outcome.best.unwrap();
//! assert_eq!(best.schedule().course(1)[0].day, 0);
//! assert_eq!(best.terms()[Term::Wait], 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agenda;
mod breach;
mod check;
pub(crate) mod conflict;
mod department;
mod file;
mod generate;
mod integer_program;
mod late;
mod model;
mod names;
mod needs;
mod objective;
mod obstacles;
mod offers;
mod order;
mod paths;
mod problem;
mod relax;
mod schedule;
mod slots;
mod solve;
mod summary;
mod timings;
mod validate;
mod warm_start;

pub(crate) use agenda::{Agenda, Gap, LinacDay, Outage, Zone};
pub use breach::{Breach, Rule};
pub(crate) use check::name_short_week;
pub use check::{Report, check};
pub use department::{Department, Matching};
pub use generate::{GeneratorSettings, generate};
pub use integer_program::formulate;
pub use late::Late;
pub(crate) use model::BookingModel;
pub(crate) use needs::{Chain, Needs, Past, Pattern, Promise, Turn};
pub(crate) use objective::TRIVIAL_BOUND;
pub use objective::{Term, Terms, Weights};
pub(crate) use obstacles::Obstacles;
pub use problem::{Course, Eligibility, Priority, Problem, Queue};
pub(crate) use schedule::Room;
pub use schedule::{Appointment, Schedule};
pub use solve::{Outcome, Progress, Solution, Solver, WarmStart};
pub use summary::{Load, Summary, Waiting};
