//! Saying why a problem has no schedule.
//!
//! There is no last day, so a course that fits into an empty linac-day can always wait for one. And
//! booked appointments may move, so those that add up to no more than a day can always be laid out.

use std::collections::BTreeMap;

use super::{Booked, Breach, Department, Problem, Rule};
use crate::wording::name_all;

/// The reason why there is no schedule, or `None` if there is one.
pub(super) fn find(problem: &Problem) -> Option<Breach> {
    overfull_day(problem).or_else(|| overlong_fraction(problem))
}

fn overfull_day(problem: &Problem) -> Option<Breach> {
    let capacity = problem.department().blocks_per_day;
    let mut linac_days = BTreeMap::<_, (u64, Vec<usize>)>::new();
    for &Booked { course, day, linac, blocks, .. } in problem.booked() {
        let (load, courses) = linac_days.entry((day, linac)).or_default();
        *load += u64::from(blocks);
        courses.push(course);
    }
    let ((day, linac), (load, courses)) =
        linac_days.into_iter().find(|(_, (load, _))| *load > capacity.into())?;
    let named = name_all("course", &courses);
    let message =
        format!("on day {day}, linac {linac} has {capacity} blocks, but {load} are booked for {named}");
    Some(Breach::new(Rule::Booked, courses, message))
}

fn overlong_fraction(problem: &Problem) -> Option<Breach> {
    let &Department { blocks_per_day, reserve, .. } = problem.department();
    let unreserved = blocks_per_day.saturating_sub(reserve);
    problem.new_courses().find_map(|(number, course)| {
        let (rule, limit) = if course.blocks > blocks_per_day {
            (Rule::Capacity, format!("a day has {blocks_per_day}"))
        } else if course.priority.is_curative() && course.blocks > unreserved {
            (Rule::Reserve, format!("a reserve of {reserve} leaves {unreserved} for curative courses"))
        } else {
            return None;
        };
        Some(Breach::new(
            rule,
            [number],
            format!("course {number} needs {} blocks, but {limit}", course.blocks),
        ))
    })
}
