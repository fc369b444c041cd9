//! The page of each kind of problem.

mod booking;
mod classic;
mod general;

const LATE_COURSES: [&str; 2] = ["course starts late", "courses start late"];
const NEW_COURSES: [&str; 2] = ["course newly booked", "courses newly booked"];

/// `1 day`, or `3 days`.
fn days(number: i64) -> String {
    format!("{number} day{}", if number == 1 { "" } else { "s" })
}
