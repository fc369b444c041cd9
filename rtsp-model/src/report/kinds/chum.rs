//! A CHUM file: blocks of five minutes on numbered days, with or without clock times.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hashbrown::HashMap;

use super::{LATE_COURSES, MOVES, NEW_COURSES, moved};
use crate::chum::{self, Appointment, Phases, Problem, Schedule, calendar_day};
use crate::clinic::Standing;
use crate::dates::name_minute;
use crate::report::Page;
use crate::report::diary::{Course, Day, Diary, LONGEST_EMPTY_RUN, Visit};
use crate::report::page::{Figure, Item, Objective, Waiting};
use crate::wording::{count, name_all};

const BLOCK_MINUTES: u32 = 5;

/// A new course, and the day on which it starts.
type Start<'a> = (usize, &'a chum::Course, usize);

impl Page {
    /// The page of a CHUM schedule, whose objective is that of `phases`.
    pub fn of_chum(problem: &Problem, schedule: &Schedule, phases: Phases) -> Self {
        let start = |(number, course)| Some((number, course, schedule.course(number).first()?.day));
        let starts = Vec::from_iter(problem.new_courses().filter_map(start));
        let mut late = Vec::from_iter(starts.iter().filter(|(_, course, day)| *day > course.due));
        late.sort_by_key(|(_, course, day)| course.due as i64 - *day as i64);
        let diary = diary(problem, schedule);
        let moves = diary.visits.iter().filter(|visit| visit.standing == Standing::Moved).count();

        let mut figures = vec![Figure::alarm(late.len(), LATE_COURSES)];
        figures.extend(schedule.has_times().then(|| Figure::alarm(moves, MOVES)));
        figures.push(Figure::count(starts.len(), NEW_COURSES));
        let name = if phases == Phases::Times { "time cost" } else { "day cost" };
        let page = Self {
            objective: Objective { name, ..Objective::default() },
            figures,
            diary: Some(diary),
            waiting: waiting(&starts),
            ..Self::default()
        };
        let loads = Loads::new(problem, schedule);
        page.with_notice("Late courses", late.into_iter().map(|&start| lateness(start, &loads)))
            .with_notice("Patients to tell of a change", changes(problem, schedule))
    }
}

fn lateness((number, course, start): Start, loads: &Loads) -> Item {
    let delay = count(calendar_day(start) - calendar_day(course.due), "day");
    let text = format!("(priority {}) starts on day {start}, {delay} late.", course.priority);
    let full = loads.full_days(course, course.ready..start);
    let mut details = Vec::new();
    if course.ready > course.due {
        details.push(format!("it is not ready before day {}", course.ready));
    }
    if !full.is_empty() {
        details.push(format!("no linac has room for it on {}", name_all("day", &full)));
    }
    Item { details, ..Item::about(number, &course.patient_id, text) }
}

/// The blocks that are taken on each day and linac: in all, and by what the reserve is kept from.
struct Loads<'a> {
    department: &'a chum::Department,
    taken: BTreeMap<(usize, usize), (u32, u32)>,
}

impl<'a> Loads<'a> {
    fn new(problem: &'a Problem, schedule: &Schedule) -> Self {
        let mut taken = BTreeMap::<_, (u32, u32)>::new();
        let booked = problem.booked().iter().map(|booked| (booked.day, booked.linac, booked.blocks, true));
        let new = problem.new_courses().flat_map(|(number, course)| {
            let is_curative = course.priority.is_curative();
            schedule.course(number).iter().map(move |own| (own.day, own.linac, course.blocks, is_curative))
        });
        for (day, linac, blocks, is_routine) in booked.chain(new) {
            let (all, routine) = taken.entry((day, linac)).or_default();
            *all += blocks;
            *routine += if is_routine { blocks } else { 0 };
        }
        Self { department: problem.department(), taken }
    }

    fn full_days(&self, course: &chum::Course, days: Range<usize>) -> Vec<usize> {
        // A day on which the first linac is empty has room.
        let used = self
            .taken
            .range((days.start.min(days.end), 0)..(days.end, 0))
            .filter(|((_, linac), _)| *linac == 0);
        used.map(|(&(day, _), _)| day).filter(|&day| !self.has_room(course, day)).collect()
    }

    fn has_room(&self, course: &chum::Course, day: usize) -> bool {
        let chum::Department { linacs, blocks_per_day, reserve, .. } = *self.department;
        (0..linacs).any(|linac| {
            let (all, routine) = self.taken.get(&(day, linac)).copied().unwrap_or_default();
            let left = blocks_per_day.saturating_sub(all);
            let unreserved = blocks_per_day.saturating_sub(routine).saturating_sub(reserve);
            course.blocks <= if course.priority.is_curative() { left.min(unreserved) } else { left }
        })
    }
}

fn changes(problem: &Problem, schedule: &Schedule) -> impl Iterator<Item = Item> {
    problem.courses().iter().enumerate().filter_map(|(number, course)| {
        let change = |&Appointment { day, block, .. }: &Appointment| {
            let (old, new) = (problem.booked_on(number, day)?.block, block?);
            (old != new).then(|| format!("Day {day}: {} → {}", time(old), time(new)))
        };
        moved(number, &course.patient_id, schedule.course(number).iter().filter_map(change).collect())
    })
}

fn time(block: u32) -> String {
    name_minute(block.saturating_mul(BLOCK_MINUTES))
}

/// A priority is due so many working days after admission, which in calendar days is no one number.
fn waiting(starts: &[Start]) -> Vec<Waiting> {
    let mut by_priority = BTreeMap::new();
    for &(_, course, start) in starts {
        let since_admission = |day: usize| day.saturating_sub(course.admitted.unwrap_or(0)) as u32;
        let waiting = by_priority
            .entry(course.priority)
            .or_insert_with(|| Waiting::new(course.priority, "working days from admission to start"));
        waiting.add(since_admission(start), since_admission(course.due), start > course.due);
    }
    by_priority.into_values().collect()
}

fn diary(problem: &Problem, schedule: &Schedule) -> Diary {
    let chum::Department { linacs, blocks_per_day, .. } = *problem.department();
    let has_clock = schedule.has_times();
    let booked = problem.booked().iter().map(|booked| {
        let own = schedule.course(booked.course).iter().find(|own| own.day == booked.day);
        let block = own.and_then(|own| own.block).unwrap_or(booked.block);
        let was = (block != booked.block).then(|| time(booked.block));
        let standing = if was.is_some() { Standing::Moved } else { Standing::Booked };
        let visit = Visit::new(booked.day, booked.linac, minutes(block, booked.blocks), standing);
        Visit { course: Some(booked.course), was, ..visit }
    });
    let new = problem.new_courses().flat_map(|(number, course)| {
        schedule.course(number).iter().map(move |own| {
            let visit =
                Visit::new(own.day, own.linac, minutes(own.block.unwrap_or(0), course.blocks), Standing::New);
            Visit { course: Some(number), fraction: Some(own.fraction as u32), ..visit }
        })
    });
    let mut visits = Vec::from_iter(booked.chain(new).filter(|visit| visit.machine < linacs));
    if !has_clock {
        let mut filled = HashMap::<_, u32>::new();
        for Visit { day, machine, hours: [start, end], .. } in &mut visits {
            let taken = filled.entry((*day, *machine)).or_default();
            (*start, *end) = (*taken, *taken + *end - *start);
            *taken = *end;
        }
    }

    let windows = vec![minutes(0, blocks_per_day)];
    let numbers = day_numbers(&visits);
    for visit in &mut visits {
        visit.day = numbers.partition_point(|&number| number < visit.day);
    }
    let courses = problem.courses().iter().enumerate().map(|(number, course)| Course {
        id: number.to_string(),
        patient: course.patient_id.clone(),
        protocol: course.care_plan.clone(),
        fractions: Some(course.fractions as u32),
    });
    let diary = Diary {
        machines: (0..linacs).map(|linac| format!("Linac {linac}")).collect(),
        days: numbers.into_iter().map(|day| Day::numbered(day, vec![windows.clone(); linacs])).collect(),
        windows,
        has_clock,
        note: match has_clock {
            true => "Times count from the opening of the linac.",
            false => "This schedule has no clock times, so the order within a day is free.",
        },
        first_day: 0,
        courses: courses.collect(),
        visits,
    };
    diary.sorted()
}

/// Day 0, the days that have visits, and those between them, in order.
fn day_numbers(visits: &[Visit]) -> Vec<usize> {
    let used = Vec::from_iter(BTreeSet::from_iter(visits.iter().map(|visit| visit.day).chain([0])));
    let runs = used.windows(2).flat_map(|pair| (pair[0]..pair[1]).take(LONGEST_EMPTY_RUN));
    runs.chain(used.last().copied()).collect()
}

fn minutes(block: u32, blocks: u32) -> [u32; 2] {
    [block, block.saturating_add(blocks)].map(|block| block.saturating_mul(BLOCK_MINUTES))
}
