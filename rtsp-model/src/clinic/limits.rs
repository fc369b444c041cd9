//! How large a clinic may be. The largest departments have about 10 linacs and 5,000 courses a year.
//!
//! The range of each single number stands where it is read.

use crate::input::limits::Limit;

const EACH_SITE: &str = "give each site a clinic file of its own";
const RECENT_ROWS: &str = "leave out the rows of courses that have ended";

/// The treatment days of a horizon: nearly eight years.
pub(super) const MAX_DAYS: usize = 1_990;

pub(super) const MACHINES: Limit = Limit::new("the clinic", 200, "machines", EACH_SITE);
pub(super) const WINDOWS: Limit = Limit::new("the calendar", 96, "windows", "join neighbouring windows");
pub(super) const SLOTS: Limit =
    Limit::new("the clinic", 2_048, "windows on all its machines together", "join neighbouring windows");
pub(super) const PRIORITIES: Limit =
    Limit::new("the clinic", 100, "priorities", "give a course a due date instead of a priority of its own");
pub(super) const HOLIDAYS: Limit = Limit::new("the calendar", 5_000, "holidays", "leave out past years");
pub(super) const PLACEHOLDERS: Limit =
    Limit::new("the clinic", 10_000, "expected arrivals", "lower per_week, or weeks");

/// Any other list, such as a linac's downtime.
pub(super) const LIST: Limit =
    Limit::new("the list", 2_000, "entries", "leave out those that are not needed");

/// An id or a name, which each appointment repeats.
pub(super) const ID: Limit = Limit::new("the text", 200, "characters", "check that this is the right column");

/// An appointment's id, which is made from a course's or a linac's.
pub(super) const APPOINTMENT_ID: Limit = ID.raised_by(50);

/// These hold for all the sources of a table together.
pub(super) const PROTOCOLS: Limit =
    Limit::new("the clinic", 5_000, "protocols", "leave out those that are not in use");
pub(super) const COURSES: Limit = Limit::new("the clinic", 50_000, "courses", RECENT_ROWS);
pub(super) const APPOINTMENTS: Limit = Limit::new("the table", 500_000, "appointments", RECENT_ROWS);
pub(super) const FILES: Limit = Limit::new("the table", 1_000, "files", "join them into one");
pub(super) const TABLE: Limit = Limit::megabytes("the table", 256, "leave out the columns that are not used");

/// An appointment counts once for each day that it touches.
pub(super) const APPOINTMENT_DAYS: Limit =
    Limit::new("the table", 1_000_000, "days of appointments", "list long closures under the linac's down");
pub(super) const OF_COURSE: Limit =
    Limit::new("the course", 10_000, "appointments", "leave the course blank in rows that are no treatment");
pub(super) const ON_LINAC_DAY: Limit =
    Limit::new("the day", 2_000, "appointments", "check the columns of dates and of machines");
