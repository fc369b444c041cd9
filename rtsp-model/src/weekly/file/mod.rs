//! The JSON form of a week.

mod read;
mod write;

const KIND: &str = "week";
const FORMAT: i64 = 1;

const KEYS: [&str; 11] = [
    "kind",
    "format",
    "days",
    "linacs",
    "opens",
    "slots",
    "slot_minutes",
    "new_per_linac_day",
    "staffed",
    "closed",
    "patients",
];
const CLOSURE_KEYS: [&str; 4] = ["linac", "day", "from", "until"];
const PATIENT_KEYS: [&str; 8] =
    ["sessions", "minutes", "spacing", "latest_start", "linacs", "current", "window", "needs_doctor"];
