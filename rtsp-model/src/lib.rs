//! Radiotherapy scheduling models, checkers and file formats, on the engine [`fractio_solver`].
//!
//! Data flows one way: a file becomes a validated problem, the problem a declarative model, and the
//! engine's solution a schedule, which is handed out only once an independent checker has passed it.
//!
//! ```
//! use std::time::Duration;
//!
//! use fractio_rtsp::booking::{self, Course, Department, Priority, Problem, Schedule, Solver};
//! use fractio_rtsp::{Search, Status};
//!
//! // Two linacs with a morning and an afternoon, for four weeks. One is taken on the first morning.
//! let mut department = Department::new(2, &[240, 240], 20);
//! department.set_free(0, 1, 0, 0);
//! let courses = vec![
//!     Course::new(&department, Priority::A, vec![24, 12, 12]),
//!     Course::new(&department, Priority::C, vec![12; 15]),
//! ];
//! let problem = Problem::new(department, courses, Vec::new())?;
//!
//! let mut search = Search::default();
//! search.time_limit = Some(Duration::from_secs(60));
//! let outcome = Solver::new(&problem).search(search).solve()?;
//! assert_eq!(outcome.status, Status::Optimal);
//!
//! let csv = outcome.best.unwrap().schedule().to_csv();
//! assert!(booking::check(&problem, &Schedule::from_csv(&csv)?).is_valid());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # A map
//!
//! | Module | For |
//! |---|---|
//! | [`clinic`] | a department's own files, with dates and clock times |
//! | [`booking`] | a batch of courses on numbered days and windows, as in the published benchmark |
//! | [`chum`] | days and linacs first, and then clock times |
//! | [`weekly`] | one week's timetable, near the patients' preferred hours |
//! | [`particle`] | one beam that serves several rooms |
//! | [`classic`] | job shops and projects |
//! | [`general`] | any model of the engine, from a file |
//! | [`simulation`] | booking policies, compared on the same arrivals |
//! | [`export`], [`report`] | workbooks, calendars and FHIR; web pages |
//!
//! The first seven are the kinds of problem, and they use the same names:
//!
//! | Name | Is |
//! |---|---|
//! | `Problem` (or `Clinic`) | valid once it exists; what cannot be read gives an [`InputError`] |
//! | `Solver` | a [`Solver`], which takes the limits of a [`Search`] and ends in an [`Outcome`] |
//! | `Schedule` (or `Values`) | rows, with `read` and `to_csv` |
//! | `check` | the independent checker, whose [`Report`] has each [`Breach`] and the `Terms` of the objective |
//! | `WarmStart`, `Summary` | what is usable of an earlier schedule, and the figures of a valid one, where the kind has them |

#[cfg(test)]
mod architecture;
pub mod booking;
mod checking;
pub mod chum;
pub mod classic;
pub mod clinic;
mod dates;
pub mod export;
pub mod general;
mod input;
pub mod particle;
pub mod report;
mod rows;
mod search;
pub mod simulation;
mod times;
pub mod weekly;
mod wording;

pub use checking::{Breach, Report};
pub use fractio_solver;
pub use fractio_solver::ip::{Formulation, IpError, StartFormat};
pub use fractio_solver::{Cancellation, Method, Status};
pub use input::{InputError, InputFault, InputFile};
pub use search::{
    InternalError, NoConflict, Outcome, Progress, Search, Solution, Solvable, SolveError, Solver, WarmStart,
};
