//! The limits that no single value or row shows.

use hashbrown::HashMap;
use jiff::ToSpan;

use crate::InputError;
use crate::clinic::{Appointment, limits};
use crate::input::limits::Limit;
use crate::input::toml::Node;

/// Refuses settings against which the tables would take too long to read.
pub(super) fn check_settings(document: &Node) -> Result<(), InputError> {
    let count = |node: &Node| node.entries().map_or_else(|| node.cell().items().len(), <[_]>::len);
    let check = |node: Option<&Node>, factor: usize, limit: Limit| match node {
        Some(node) => limit.check(factor * count(node)).map_err(|error| node.locate(error)),
        None => Ok(()),
    };
    let machines = document.get("machines");
    let windows = document.get("calendar").and_then(|calendar| calendar.get("windows"));
    check(machines, 1, limits::MACHINES)?;
    check(windows, 1, limits::WINDOWS)?;
    check(windows, machines.map_or(1, count), limits::SLOTS)?;
    check(document.get("priorities"), 1, limits::PRIORITIES)
}

/// Refuses appointments that crowd one course or one linac's day, within which they are compared in pairs.
pub(super) fn check_appointments<'a>(
    appointments: impl IntoIterator<Item = &'a Appointment>,
) -> Result<(), InputError> {
    let (mut courses, mut linac_days, mut days) = (HashMap::new(), HashMap::new(), 0);
    let one_more = |count: &mut usize, limit: &Limit| {
        *count += 1;
        limit.check_so_far(*count)
    };
    for Appointment { course, machine, start, end, .. } in appointments {
        if !course.is_empty() {
            one_more(courses.entry(course).or_default(), &limits::OF_COURSE)
                .map_err(|error| error.at(format!("course {course}")))?;
        }
        for date in start.date().series(1.day()).take_while(|&date| date <= end.date()) {
            one_more(linac_days.entry((machine, date)).or_default(), &limits::ON_LINAC_DAY)
                .and_then(|()| one_more(&mut days, &limits::APPOINTMENT_DAYS))
                .map_err(|error| error.at(format!("machine {machine}, {date}")))?;
        }
    }
    Ok(())
}
