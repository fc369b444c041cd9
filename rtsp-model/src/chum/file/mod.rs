//! The CHUM file: settings, a table of courses, and a table of booked appointments.

mod read;
mod sections;
mod write;

const COURSE_COLUMNS: [&str; 12] = [
    "index",
    "treatmentID",
    "patID",
    "careplan",
    "priority",
    "noSections",
    "admissionDay",
    "releaseDay",
    "dueDay",
    "duration",
    "TWMin",
    "TWMax",
];

/// The keys of the lines that say how many rows the two tables have.
const COURSE_COUNT: &str = "no patients";
const BOOKED_COUNT: &str = "fixed appointment";
