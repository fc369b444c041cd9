//! The arrivals of a CHUM file, as a study.

use super::SlotStudy;
use super::arrivals::Source;
use super::data::{Class, Facility, Overtime, Parameters, Request, Setting, Taken};
use crate::InputError;
use crate::chum::{Course, Priority, Problem, calendar_day};
use crate::simulation::Policy;
use crate::simulation::experiment::Protocol;

const BLOCK_MINUTES: f64 = 5.0;

impl SlotStudy {
    pub(in crate::simulation) fn of_chum(problem: &Problem) -> Result<Self, InputError> {
        let mut requests: Vec<Request> = problem.courses().iter().enumerate().filter_map(request).collect();
        requests.sort_by_key(|request| request.admitted);
        let Some(last) = requests.last() else {
            return Err(InputError::new(
                "every course is booked already",
                "give some courses an admission day",
            ));
        };
        let department = problem.department();
        let protocol = Protocol {
            name: department.name.clone(),
            policies: Policy::usual(),
            days: last.admitted + 1,
            is_recorded: true,
            warm_up: 0,
            runs: 1,
        };
        let facility = Facility {
            linacs: department.linacs,
            slots: department.blocks_per_day,
            slot_minutes: BLOCK_MINUTES,
            overtime: Overtime::default(),
            diversions: 0,
            notice: 0,
            keeps_time_of_day: false,
            counts_calendar_days: true,
            dosimetry: None,
        };
        let class = |priority: Priority| Class {
            name: priority.to_string(),
            is_urgent: !priority.is_curative(),
            ..Class::default()
        };
        let classes = Priority::ALL.map(class).into();
        let taken =
            problem.booked().iter().map(|at| Taken { day: at.day, linac: at.linac, slots: at.blocks });
        Ok(Self {
            protocol,
            setting: Setting { facility, classes, has_rates: false, parameters: Parameters::default() },
            source: Source::Replayed { requests, demand: 1.0 },
            taken: taken.collect(),
            is_pooled: false,
            within: Vec::new(),
        })
    }
}

fn request((id, course): (usize, &Course)) -> Option<Request> {
    let admitted = course.admitted?;
    Some(Request {
        id,
        class: course.priority as usize - Priority::P1 as usize,
        is_urgent: !course.priority.is_curative(),
        admitted,
        ready: course.ready.max(admitted),
        due: course.due,
        target: calendar_day(course.due) as i64 - calendar_day(admitted) as i64,
        sessions: vec![course.blocks; course.fractions],
    })
}
