//! Made-up departments that are as full as real ones.
//!
//! Courses arrive for twelve weeks and are booked as they come. On the batch's day, a Monday, the
//! urgent ones and those about to start stay fixed. The others form the batch, together with that
//! day's arrivals and placeholders for the urgent courses of the weeks ahead.

mod diary;
mod practice;
mod settings;

use std::iter;
use std::ops::RangeInclusive;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use self::diary::Diary;
use self::practice::{PROTOCOLS, Technique};
pub use self::settings::GeneratorSettings;
use super::validate::COURSES;
use super::{Course, Department, Eligibility, Needs, Priority, Problem, Queue};
use crate::InputError;
use crate::input::limits::JSON_VALUES;

/// The day of the simulation that becomes day 0. By then the first courses have long ended.
const TODAY: usize = 60;

/// A course that starts within this many days has been promised to the patient.
const NOTICE_DAYS: usize = 3;

const MINUTES_PER_DAY: u32 = 8 * 60;

/// Makes a problem that is known to have a schedule.
///
/// ```
/// use fractio_rtsp::booking::{GeneratorSettings, generate};
///
/// let mut settings = GeneratorSettings::default();
/// settings.linacs = 4;
/// assert_eq!(generate(&settings)?.department().linacs(), 4);
/// # Ok::<(), fractio_rtsp::InputError>(())
/// ```
pub fn generate(settings: &GeneratorSettings) -> Result<Problem, InputError> {
    settings.validate()?;
    let GeneratorSettings { linacs, windows, .. } = *settings;
    let window_minutes = MINUTES_PER_DAY / windows as u32;
    let mut diary = Diary::new(linacs, windows, window_minutes);

    let mut batch = book_until_today(draw_arrivals(settings), &mut diary);
    batch.sort_by_key(|course| course.ready);
    batch.truncate(settings.max_courses.unwrap_or(usize::MAX));
    COURSES.check(batch.len()).map_err(too_large)?;

    let days = days_needed(&batch, diary.clone()) + settings.spare_days;
    // What is generated must be readable: a course has an entry for each day, linac and fraction, and a few keys.
    let values: usize = batch.iter().map(|course| days + linacs + course.minutes.len() + 20).sum();
    JSON_VALUES.check(values + (days + linacs) * (linacs * windows + 1)).map_err(too_large)?;
    let department = Department {
        windows,
        matching: (0..linacs).map(|a| (0..linacs).map(|b| practice::matching(a, b)).collect()).collect(),
        open_minutes: vec![window_minutes; linacs * windows],
        free_minutes: (0..days).map(|day| diary.free_minutes(TODAY + day)).collect(),
        agenda: None,
    };
    let courses = batch.iter().map(|arrival| arrival.to_course(days)).collect();
    let queues = PROTOCOLS.iter().enumerate().map(|(index, protocol)| {
        Queue::new(
            protocol.name,
            (0..batch.len()).filter(|&course| batch[course].protocol == index).collect(),
        )
    });
    Problem::validated(department, courses, queues.collect()).map_err(|flaw| too_large(flaw.error))
}

fn too_large(error: InputError) -> InputError {
    InputError::new(format!("the batch is too large: {error}"), "lower the arrivals, or set max_courses")
}

/// A course, in the days of the simulation.
struct Arrival {
    protocol: usize,
    day: usize,
    ready: usize,
    minutes: Vec<u32>,
    eligibility: Vec<Eligibility>,
    preferred_window: Option<usize>,
}

impl Arrival {
    fn is_urgent(&self) -> bool {
        PROTOCOLS[self.protocol].priority == Priority::A
    }

    /// A curative course does not start on a Friday.
    fn may_start(&self, day: usize) -> bool {
        day % 5 != 4 || PROTOCOLS[self.protocol].technique == Technique::Palliative
    }

    fn to_course(&self, days: usize) -> Course {
        let priority = PROTOCOLS[self.protocol].priority;
        Course {
            priority,
            weight: priority.weight(),
            ready: self.ready.saturating_sub(TODAY),
            target: self.ready as i64 - TODAY as i64 + priority.target_days(),
            minutes: self.minutes.clone(),
            start_days: (0..days).map(|day| self.may_start(TODAY + day)).collect(),
            eligibility: self.eligibility.clone(),
            preferred_window: self.preferred_window,
            needs: Needs::default(),
        }
    }
}

/// Books the arrivals before today, and returns the courses that are not fixed.
fn book_until_today(arrivals: Vec<Arrival>, diary: &mut Diary) -> Vec<Arrival> {
    let (past, coming): (Vec<_>, Vec<_>) = arrivals.into_iter().partition(|course| course.day < TODAY);
    let entries: Vec<_> = past.iter().map(|course| diary.book(course, course.ready)).collect();
    let mut batch = Vec::new();
    for (course, entry) in past.into_iter().zip(entries) {
        if !course.is_urgent() && entry.start >= TODAY + NOTICE_DAYS {
            diary.cancel(&course, entry);
            batch.push(course);
        }
    }
    batch.extend(coming.into_iter().filter(|course| course.day == TODAY || course.is_urgent()));
    batch
}

/// The length of a schedule that books the batch in order, and so keeps every queue.
fn days_needed(batch: &[Arrival], mut diary: Diary) -> usize {
    let mut latest_start = [TODAY; PROTOCOLS.len()];
    let ends = batch.iter().map(|course| {
        let start = &mut latest_start[course.protocol];
        *start = diary.book(course, course.ready.max(*start)).start;
        *start + course.minutes.len() - TODAY
    });
    ends.max().unwrap_or(1)
}

/// All arrivals in order of day.
///
/// Scattering the expected number evenly at random is a Poisson process given its total. Unlike
/// drawing each day's number it needs no `exp`, whose last digit differs between platforms.
fn draw_arrivals(settings: &GeneratorSettings) -> Vec<Arrival> {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(settings.seed));
    let last_day = TODAY + settings.placeholder_days;
    let total = settings.arrivals_per_day() * (last_day + 1) as f64;
    let mut arrivals = Vec::new();
    for (index, protocol) in PROTOCOLS.iter().enumerate() {
        let eligibility = dice.eligibility(protocol.technique, settings.linacs);
        for _ in 0..(total * f64::from(protocol.percent) / 100.0).round() as usize {
            let day = dice.roll(0..=last_day);
            let later_fractions = dice.roll(protocol.fractions.clone()) - 1;
            let later_minutes = iter::repeat_n(protocol.later_minutes, later_fractions);
            let arrival = Arrival {
                protocol: index,
                day,
                ready: day + dice.roll(protocol.preparation_days()),
                minutes: iter::once(protocol.first_minutes).chain(later_minutes).collect(),
                eligibility: eligibility.clone(),
                preferred_window: dice.preferred_window(settings.windows),
            };
            let time_of_day = dice.roll(1..=MINUTES_PER_DAY as usize);
            arrivals.push((time_of_day, arrival));
        }
    }
    arrivals.sort_by_key(|(time_of_day, arrival)| (arrival.day, *time_of_day));
    arrivals.into_iter().map(|(_, arrival)| arrival).collect()
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn roll(&mut self, range: RangeInclusive<usize>) -> usize {
        self.0.random_range(range)
    }

    fn eligibility(&mut self, technique: Technique, linacs: usize) -> Vec<Eligibility> {
        let equipped = technique.linacs(linacs);
        let mut eligibility = vec![Eligibility::Forbidden; linacs];
        for &linac in &equipped {
            eligibility[linac] = match self.roll(1..=100) {
                ..=55 => Eligibility::Preferred,
                56..=90 => Eligibility::Allowed,
                _ => Eligibility::Forbidden,
            };
        }
        eligibility[equipped[self.roll(0..=equipped.len() - 1)]] = Eligibility::Preferred;
        eligibility
    }

    fn preferred_window(&mut self, windows: usize) -> Option<usize> {
        match (windows, self.roll(1..=100)) {
            (2, ..=52) | (3.., ..=25) => Some(0),
            (2, ..=80) | (3.., ..=50) => Some(windows - 1),
            _ => None,
        }
    }
}
