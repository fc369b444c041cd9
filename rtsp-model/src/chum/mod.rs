//! The two-phase method on CHUM files: days and linacs first, and then clock times.
//!
//! Read a [`Problem`] from a file or build one, and give it to a [`Solver`]:
//!
//! ```
//! use fractio_rtsp::Status;
//! use fractio_rtsp::chum::{Booked, Course, Department, Priority, Problem, Solver};
//!
//! // One linac that is open for an hour, half of which is booked on day 0.
//! let department = Department::new(1, 12);
//! let mut under_way = Course::new(&department, Priority::P3, 1, 6);
//! under_way.admitted = None;
//! let urgent = Course::new(&department, Priority::P1, 1, 4);
//! let mut routine = Course::new(&department, Priority::P4, 3, 5);
//! (routine.due, routine.preferred) = (20, 7..=9);
//! let booked = vec![Booked::new(0, 0, 0, 0, 6)];
//! let problem = Problem::new(department, vec![under_way, urgent, routine], booked)?;
//!
//! let outcome = Solver::new(&problem).solve()?;
//! assert_eq!(outcome.status, Status::Optimal);
//! let best = outcome.best.unwrap();
//! let first = best.schedule().course(2)[0];
//! assert_eq!((first.day, first.block), (1, Some(7)));
//! assert_eq!(best.terms().days.day_cost, 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breach;
mod check;
mod clock;
mod conflict;
mod days;
mod file;
mod problem;
mod schedule;
mod solve;
mod summary;
mod terms;
mod validate;
mod warm_start;

pub use breach::{Breach, Rule};
pub use check::{Report, check};
pub(crate) use problem::calendar_day;
pub use problem::{Booked, Course, Department, Priority, Problem};
pub use schedule::{Appointment, Schedule};
pub use solve::{Outcome, Progress, Solution, Solver, WarmStart};
pub use summary::{Summary, Waiting};
pub use terms::{DayTerms, Phases, Terms, TimeTerms};
