//! A batch in the benchmark format, which has windows but no clock times.

use std::collections::BTreeMap;

use super::{LATE_COURSES, NEW_COURSES};
use crate::booking::{Appointment, Department, Late, Problem, Schedule};
use crate::clinic::Standing;
use crate::report::Page;
use crate::report::diary::{Course, Day, Diary, Hours, Visit};
use crate::report::page::{Figure, Item, Waiting};
use crate::wording::count;

impl Page {
    /// The page of a batch of courses.
    pub fn of_booking(problem: &Problem, schedule: &Schedule) -> Self {
        let all_late = Late::all(problem, schedule);
        let late = all_late.iter().map(|late| {
            let course = &problem.courses()[late.course];
            let start = schedule.course(late.course)[0].day;
            let (priority, delay) = (course.priority, count(late.days, "day"));
            let text = format!("(priority {priority}) starts on day {start}, {delay} after its target.");
            Item { details: late.reasons.clone(), ..Item::about(late.course, "", text) }
        });
        let figures = vec![
            Figure::alarm(all_late.len(), LATE_COURSES),
            Figure::count(problem.courses().len(), NEW_COURSES),
        ];
        let page = Self {
            figures,
            diary: Some(diary(problem, schedule)),
            waiting: waiting(problem, schedule),
            ..Self::default()
        };
        page.with_notice("Late courses", late)
    }
}

fn waiting(problem: &Problem, schedule: &Schedule) -> Vec<Waiting> {
    let mut by_priority = BTreeMap::new();
    for (index, course) in problem.courses().iter().enumerate() {
        let Some(first) = schedule.course(index).first() else { continue };
        let waiting = by_priority
            .entry(course.priority)
            .or_insert_with(|| Waiting::new(course.priority, "treatment days from ready to start"));
        let target = (course.target - course.ready as i64).try_into().unwrap_or(0);
        waiting.add(first.day.saturating_sub(course.ready) as u32, target, first.day as i64 > course.target);
    }
    by_priority.into_values().collect()
}

fn diary(problem: &Problem, schedule: &Schedule) -> Diary {
    let department = problem.department();
    let windows = windows(department);
    let open: Vec<Vec<Hours>> = (department.open_minutes.chunks(department.windows))
        .map(|lengths| {
            windows.iter().zip(lengths).map(|(&[start, _], length)| [start, start + length]).collect()
        })
        .collect();

    // Each window is filled from the top: first what was booked before, then the new fractions.
    let mut visits = Vec::new();
    let mut filled = BTreeMap::new();
    let last_day = schedule.appointments().iter().map(|appointment| appointment.day).max().unwrap_or(0);
    let horizon = department.days().min(last_day.saturating_add(1));
    for day in 0..horizon {
        for (machine, open) in open.iter().enumerate() {
            for (window, &[start, end]) in open.iter().enumerate() {
                let taken = end.saturating_sub(department.free(day, machine, window)).max(start);
                filled.insert((day, machine, window), taken);
                visits.extend(
                    (start < taken).then(|| Visit::new(day, machine, [start, taken], Standing::Booked)),
                );
            }
        }
    }
    for &Appointment { course, fraction, day, linac, window, .. } in schedule.appointments() {
        let minutes = problem.courses().get(course).and_then(|own| own.minutes.get(fraction.checked_sub(1)?));
        let (Some(minutes), Some(taken)) = (minutes, filled.get_mut(&(day, linac, window))) else { continue };
        let visit = Visit::new(day, linac, [*taken, *taken + minutes], Standing::New);
        *taken += minutes;
        visits.push(Visit { course: Some(course), fraction: Some(fraction as u32), ..visit });
    }

    let diary = Diary {
        machines: (0..department.linacs()).map(|linac| format!("Linac {linac}")).collect(),
        windows,
        has_clock: false,
        note: "This problem has windows but no clock times, so the order within a window is free.",
        days: (0..horizon).map(|day| Day::numbered(day, open.clone())).collect(),
        first_day: 0,
        courses: courses(problem),
        visits,
    };
    diary.sorted()
}

/// The windows end to end, each as long as on the linac where it is longest.
fn windows(department: &Department) -> Vec<Hours> {
    let longest = |window| department.open_minutes.iter().skip(window).step_by(department.windows).max();
    let ends = (0..department.windows).scan(0, |end, window| {
        let start = *end;
        *end += longest(window).unwrap_or(&0);
        Some([start, *end])
    });
    ends.collect()
}

fn courses(problem: &Problem) -> Vec<Course> {
    let courses = problem.courses().iter().enumerate().map(|(index, course)| Course {
        id: index.to_string(),
        fractions: Some(course.minutes.len() as u32),
        ..Course::default()
    });
    let mut courses = Vec::from_iter(courses);
    for queue in problem.queues() {
        for &course in &queue.courses {
            courses[course].protocol.clone_from(&queue.protocol);
        }
    }
    courses
}
