//! Schedules in the formats of other systems. `docs/exports.md` describes each.
//!
//! Any schedule can become a [`Workbook`]. A clinic's has dates, so an [`Exporter`] can also make it into
//! [`Events`], for calendars and for FHIR servers. Nothing here checks a schedule, so do that first.

mod events;
mod fhir;
mod icalendar;
mod sheets;
mod workbook;

pub use events::{Events, Exporter};
pub use workbook::Workbook;
