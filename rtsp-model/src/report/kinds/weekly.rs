//! A week's timetable, in which what needs attention is a session outside its patient's preferred hours.

use std::ops::Range;

use crate::clinic::Standing;
use crate::dates::name_minute;
use crate::report::Page;
use crate::report::diary::{Course, Day, Diary, Hours, Visit};
use crate::report::page::{Figure, Item, Objective};
use crate::weekly::{Patient, Problem, Schedule, Session};

/// A patient's number, needs and sessions.
type Case<'a> = (usize, &'a Patient, &'a [Session]);

impl Page {
    /// The page of a week's timetable.
    pub fn of_weekly(problem: &Problem, schedule: &Schedule) -> Self {
        let case = |sessions| {
            let number = <[Session]>::first(sessions)?.patient;
            Some((number, problem.patients().get(number.checked_sub(1)?)?, sessions))
        };
        let cases =
            Vec::from_iter(schedule.sessions().chunk_by(|a, b| a.patient == b.patient).filter_map(case));
        let misses = Vec::from_iter(cases.iter().filter_map(|&case| misses(problem, case)));
        let outside = misses.iter().map(|item| item.details.len()).sum();
        let page = Self {
            objective: Objective { name: "minutes outside", ..Objective::default() },
            figures: vec![
                Figure::alarm(
                    outside,
                    ["session is outside its window", "sessions are outside their windows"],
                ),
                Figure::count(schedule.sessions().len(), ["session in all", "sessions in all"]),
            ],
            diary: Some(diary(problem, &cases)),
            ..Self::default()
        };
        page.with_notice("Outside the preferred hours", misses)
    }
}

fn misses(problem: &Problem, (number, Patient { window, .. }, sessions): Case) -> Option<Item> {
    let time = |minute: i64| name_minute((problem.opening() + minute) as u32);
    let outside = sessions.iter().filter(|session| !window.contains(&session.start));
    let details =
        Vec::from_iter(outside.map(|session| format!("Day {}: {}", session.day, time(session.start))));
    (!details.is_empty()).then(|| Item {
        course: Some(number.to_string()),
        subject: format!("Patient {number}"),
        text: format!("prefers to start between {} and {}.", time(*window.start()), time(*window.end())),
        details,
    })
}

fn diary(problem: &Problem, cases: &[Case]) -> Diary {
    let hours = |minutes: Range<i64>| -> Hours {
        [minutes.start, minutes.end].map(|minute| (problem.opening() + minute) as u32)
    };
    let (linacs, days) = (1..=problem.linacs(), 1..=problem.days());
    let (mut courses, mut visits) = (Vec::new(), Vec::new());
    for &(number, patient, sessions) in cases {
        // Nothing says how many sessions a patient who is under way has had.
        let is_new = patient.current.is_none();
        let known = sessions.iter().filter(|own| days.contains(&own.day) && linacs.contains(&own.linac));
        for (fraction, &Session { day, linac, start, .. }) in (1..).zip(known) {
            let standing = if is_new { Standing::New } else { Standing::Booked };
            let visit = Visit::new(day - 1, linac - 1, hours(start..start + patient.minutes), standing);
            visits.push(Visit { course: Some(courses.len()), fraction: is_new.then_some(fraction), ..visit });
        }
        let fractions = Some(patient.sessions as u32);
        courses.push(Course { patient: number.to_string(), fractions, ..Course::default() });
    }
    let day = |day| {
        let open = |linac| problem.open_minutes(linac, day).into_iter().map(hours).collect();
        Day::numbered(day, linacs.clone().map(open).collect())
    };
    let diary = Diary {
        machines: linacs.clone().map(|linac| format!("Linac {linac}")).collect(),
        windows: vec![hours(0..problem.day_minutes())],
        has_clock: true,
        note: "Patients who are under way show as booked before: they keep their linac, though not their times.",
        days: days.map(day).collect(),
        first_day: 0,
        courses,
        visits,
    };
    diary.sorted()
}
