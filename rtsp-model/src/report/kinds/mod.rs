//! The page of each kind of problem, and the phrases that they share.

mod booking;
mod chum;
mod classic;
mod clinic;
mod general;
mod particle;
mod simulation;
mod weekly;

pub(super) use self::simulation::Comparison;

use std::fmt::Display;

use super::page::Item;

const LATE_COURSES: [&str; 2] = ["course starts late", "courses start late"];
const MOVES: [&str; 2] = ["appointment is moved", "appointments are moved"];
const NEW_COURSES: [&str; 2] = ["course newly booked", "courses newly booked"];

/// One item for all the changes to a course, if there are any, since that is one call to make.
fn moved(course: impl Display, patient: &str, changes: Vec<String>) -> Option<Item> {
    let text = match changes.len() {
        0 => return None,
        1 => "has an appointment moved.".to_owned(),
        number => format!("has {number} appointments moved."),
    };
    Some(Item { details: changes, ..Item::about(course, patient, text) })
}
