//! A schedule as one HTML file that works offline. `docs/report.md` describes what it shows.
//!
//! Each kind of problem turns its schedule into a [`Page`], which is plain data. The scripts in `web/` draw
//! whichever parts that has, and know no kind of problem.
//!
//! ```
//! use fractio_rtsp::classic::{Format, Problem, Solver};
//! use fractio_rtsp::report::Page;
//!
//! let problem = Problem::parse("2 2\n 0 3  1 2\n 1 4  0 1", Format::JobShop)?;
//! let best = Solver::new(&problem).solve()?.best.unwrap();
//! let html = Page::of_classic(&problem, best.schedule()).titled("Two jobs", "A small shop").to_html();
//! assert!(html.starts_with("<!doctype html>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod diary;
mod gantt;
mod html;
mod kinds;
mod page;
mod trace;

pub use page::Page;
pub use trace::Trace;
