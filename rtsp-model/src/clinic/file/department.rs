//! The settings that the tables are read against: the calendar, the priorities and the linacs.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use jiff::civil::{Date, date};
use jiff::tz::{self, TimeZone};

use super::record::Record;
use super::{Sources, values};
use crate::InputError;
use crate::booking::{Term, Weights};
use crate::clinic::calendar::{Calendar, Hours, MINUTES_PER_DAY, Weekdays};
use crate::clinic::data::{Downtime, Machine, Priority};
use crate::clinic::limits;
use crate::dates::days_between;
use crate::input::Cell;
use crate::input::dates::{Dates, YEARS};
use crate::input::names::{self, Names};

const CALENDAR_KEYS: &[&str] = &["first_day", "treatment_days", "holidays", "windows", "preparation_in"];
const PRIORITY_KEYS: &[&str] = &["weight", "target_days", "start_days"];
const MACHINE_KEYS: &[&str] = &["id", "site", "beam", "down", "max_starts_per_day", "reserve_minutes"];
const STAFFING_KEYS: &[&str] = &["max_starts_per_day", "doctor_hours"];
const URGENT_KEYS: &[&str] = &["reserve_minutes", "priorities", "release_days", "expected"];

/// Each with its weight and its target days.
const USUAL_PRIORITIES: [(&str, u32, u32); 3] = [("A", 10, 2), ("B", 3, 14), ("C", 1, 28)];
const USUAL_GAP: RangeInclusive<u32> = 1..=3;

const MAX_PRIORITY_WEIGHT: u32 = 1_000;
const MAX_TERM_WEIGHT: u32 = 1_000_000;
const MAX_STARTS: u32 = 1_000;
const MAX_HOLIDAY_DAYS: i64 = 366;

/// Stands in for a faulty first day, so that the rest can still be read.
const SOME_DAY: Date = date(2100, 1, 1);

pub(super) struct Department<'a> {
    pub(super) dates: Dates,
    pub(super) calendar: Calendar,
    pub(super) preparation_in: DayCount,
    pub(super) priorities: Vec<Priority>,
    pub(super) priority_names: Names,
    /// By priority, for the protocols that name none of their own.
    pub(super) start_days: Vec<Option<Weekdays>>,
    pub(super) machines: Vec<Machine>,
    pub(super) machine_names: Names,
    pub(super) doctor_hours: Option<Vec<(Weekdays, Hours)>>,
    pub(super) gap: RangeInclusive<u32>,
    /// Its reserve is read with the linacs, and the rest once the protocols are known.
    pub(super) urgent: Record<'a>,
}

/// Which days count.
#[derive(Clone, Copy)]
pub(super) enum DayCount {
    Treatment,
    Calendar,
}

impl<'a> Department<'a> {
    pub(super) fn read(root: Record<'a>, sources: &Sources) -> Self {
        let timezone = root.optional("timezone", timezone);
        let mut dates = Dates {
            order: root.optional("date_order", values::date_order),
            // A faulty zone is told once, and not again at every time that needs it.
            timezone: root.cell("timezone").map(|_| timezone.unwrap_or(TimeZone::UTC)),
            ..Dates::default()
        };
        let section = root.section("calendar", CALENDAR_KEYS);
        let first_day = read_first_day(section, &dates, sources.first_day);
        dates.present = first_day.map(Date::year);
        let calendar = read_calendar(section, &dates, first_day.unwrap_or(SOME_DAY));
        let preparation_in = section.optional("preparation_in", |cell| {
            cell.one_of(&[
                (DayCount::Treatment, &["treatment days", "treatment", "working days"]),
                (DayCount::Calendar, &["calendar days", "calendar"]),
            ])
        });

        let (priorities, start_days): (Vec<_>, _) = read_priorities(root, &calendar).into_iter().unzip();
        let (staffing, urgent) =
            (root.section("staffing", STAFFING_KEYS), root.section("urgent", URGENT_KEYS));
        let machines = read_machines(root, staffing, urgent, &dates);
        Self {
            preparation_in: preparation_in.unwrap_or(DayCount::Treatment),
            priority_names: Names::new("priority", priorities.iter().map(|priority| priority.name.as_str())),
            machine_names: Names::new("machine", machines.iter().map(|machine| machine.id.as_str())),
            doctor_hours: staffing
                .texts("doctor_hours", values::weekly_hours)
                .filter(|hours| !hours.is_empty()),
            gap: root.section("chains", &["gap"]).optional("gap", values::gap).unwrap_or(USUAL_GAP),
            dates,
            calendar,
            priorities,
            start_days,
            machines,
            urgent,
        }
    }
}

fn timezone(cell: Cell) -> Result<TimeZone, InputError> {
    // The database has these two for a zone that has not been set, and they would pass for UTC.
    let is_real = |zone: &TimeZone| !zone.is_unknown() && zone.iana_name() != Some("Factory");
    TimeZone::get(cell.as_str()).ok().filter(is_real).ok_or_else(|| {
        let zones: Vec<_> = tz::db().available().map(|zone| zone.to_string()).collect();
        let is_city = |zone: &&str| {
            zone.rsplit('/').next().is_some_and(|city| names::is_same_word(city, cell.as_str()))
        };
        let zones = || zones.iter().map(String::as_str);
        let example = zones().find(is_city).or_else(|| names::nearest(cell.as_str(), zones()));
        let remedy =
            format!("write a region and a city, such as \"{}\"", example.unwrap_or("Europe/Brussels"));
        cell.refuse("is not a time zone", remedy)
    })
}

fn read_first_day(section: Record, dates: &Dates, replacement: Option<Date>) -> Option<Date> {
    let Some(day) = replacement else { return section.required("first_day", |cell| dates.date(cell)) };
    section.optional("first_day", |cell| dates.date(cell));
    let error = || InputError::new(format!("the first day {day} is in an unlikely year"), "correct the year");
    section.findings().keep(Some(day).filter(|day| YEARS.contains(&day.year())).ok_or_else(error))
}

fn read_calendar(section: Record, dates: &Dates, first_day: Date) -> Calendar {
    let holidays = section.texts("holidays", |cell| {
        let (first, last) = dates.days(cell)?.into_inner();
        if days_between(first, last) >= MAX_HOLIDAY_DAYS {
            return Err(cell.refuse("lasts more than a year", "correct the years"));
        }
        Ok(std::iter::successors(Some(first), |day| day.tomorrow().ok()).take_while(move |&day| day <= last))
    });
    let mut holidays = holidays.into_iter().flatten().flatten();
    let listed = BTreeSet::from_iter(holidays.by_ref().take(limits::HOLIDAYS.most));
    if holidays.next().is_some() {
        section.refuse("holidays", limits::HOLIDAYS.passed());
    }
    Calendar {
        first_day,
        treatment_days: section
            .optional("treatment_days", values::weekdays)
            .unwrap_or(Weekdays::MONDAY_TO_FRIDAY),
        holidays: listed,
        windows: read_windows(section),
    }
}

fn read_windows(section: Record) -> Vec<Hours> {
    if section.cell("windows").is_none_or(|cell| cell.items().is_empty()) {
        let remedy =
            "give the opening hours under [calendar], as in windows = [\"08:00-12:00\", \"13:00-17:00\"]";
        section.fault("windows", "the calendar has no windows", remedy);
    }
    let windows = section.list("windows", |cell| Ok((cell, values::hours(cell)?))).unwrap_or_default();
    // Sorting them would change what a window's number means.
    for pair in windows.windows(2).filter(|pair| pair[1].1.start < pair[0].1.end) {
        let remedy = "list the windows in order, without overlap";
        section.findings().fault(pair[1].0.refuse("starts before the window before it ends", remedy));
    }
    let windows: Vec<_> = windows.into_iter().map(|(_, hours)| hours).collect();
    if windows.is_empty() { std::iter::once(0..MINUTES_PER_DAY).collect() } else { windows }
}

/// Days of the week on which a course may start. One of them at least is a treatment day.
pub(super) fn start_days(cell: Cell, calendar: &Calendar) -> Result<Weekdays, InputError> {
    let days = values::weekdays(cell)?;
    let mut week = jiff::civil::Weekday::Monday.cycle_forward().take(7);
    if !week.any(|day| days.contains(day) && calendar.treatment_days.contains(day)) {
        return Err(
            cell.refuse("names no treatment day", "name one, or add it to treatment_days under [calendar]")
        );
    }
    Ok(days)
}

/// Heaviest first, each with its start days.
fn read_priorities(root: Record, calendar: &Calendar) -> Vec<(Priority, Option<Weekdays>)> {
    let entries = root.entries("priorities");
    if entries.is_empty() {
        let usual = |(name, weight, target_days)| Priority { name: String::from(name), weight, target_days };
        return USUAL_PRIORITIES.map(|priority| (usual(priority), None)).into();
    }
    let priorities = entries.iter().map(|node| {
        let record = Record::in_toml(node, PRIORITY_KEYS, root.findings());
        root.findings()
            .keep(limits::ID.check(node.key().chars().count()).map_err(|error| node.locate(error)));
        let usual = USUAL_PRIORITIES.into_iter().find(|&(name, ..)| name == node.key());
        let number = |key, read: fn(Cell) -> _, usual: Option<u32>| match usual {
            Some(usual) => record.optional(key, read).unwrap_or(usual),
            None => record.required(key, read).unwrap_or_default(),
        };
        let priority = Priority {
            name: node.key().to_owned(),
            weight: number("weight", |cell| cell.within(0..=MAX_PRIORITY_WEIGHT), usual.map(|usual| usual.1)),
            target_days: number("target_days", values::days, usual.map(|usual| usual.2)),
        };
        (priority, record.optional("start_days", |cell| start_days(cell, calendar)))
    });
    let mut priorities: Vec<_> = priorities.collect();
    priorities.sort_by_key(|(priority, _)| Reverse(priority.weight));
    priorities
}

fn read_machines(root: Record, staffing: Record, urgent: Record, dates: &Dates) -> Vec<Machine> {
    let max_starts =
        |record: Record| record.optional("max_starts_per_day", |cell| cell.within(0..=MAX_STARTS));
    let reserve =
        |record: Record| record.optional("reserve_minutes", |cell| cell.within(0..=MINUTES_PER_DAY));
    let (usual_max_starts, usual_reserve) = (max_starts(staffing), reserve(urgent));

    let mut machines = Vec::<Machine>::new();
    for row in root.rows("machines", MACHINE_KEYS) {
        let id = row.required("id", |cell| {
            let id = values::id(cell)?;
            if machines.iter().any(|other| names::fold(&other.id) == names::fold(&id)) {
                return Err(cell.refuse("is the id of an earlier machine", "give each linac its own"));
            }
            Ok(id)
        });
        // A site or a beam is spelled as at its first linac, so that case and spaces do not tell two apart.
        let group = |key, of: fn(&Machine) -> Option<&str>| {
            let name = row.optional(key, values::id)?;
            Some(Names::new(key, machines.iter().filter_map(of)).respell(name))
        };
        let machine = Machine {
            id: id.clone().unwrap_or_default(),
            site: group("site", |machine| machine.site.as_deref()),
            beam: group("beam", |machine| machine.beam.as_deref()),
            down: row.texts("down", |cell| downtime(cell, dates)).unwrap_or_default(),
            max_starts_per_day: max_starts(row).or(usual_max_starts),
            reserve_minutes: reserve(row).or(usual_reserve).unwrap_or(0),
        };
        machines.extend(id.map(|_| machine));
    }
    if root.node("machines").is_none_or(|node| node.items().is_some_and(<[_]>::is_empty)) {
        root.fault(
            "machines",
            "the clinic has no machines",
            "add a section [[machines]] with an id for each linac",
        );
    }
    machines
}

fn downtime(cell: Cell, dates: &Dates) -> Result<Downtime, InputError> {
    if let Some(period) = dates.period(cell) {
        return period.map(|period| Downtime::Once { from: period.start, until: period.end });
    }
    let (days, hours) = values::weekly_hours(cell).map_err(|_| {
        cell.invalid("write \"2027-01-12\", \"2027-01-12 to 2027-01-15\", \"2027-01-12 08:00-12:00\" or \"wed 08:00-10:00\"")
    })?;
    Ok(Downtime::Weekly(days, hours))
}

/// A preset, with any of its weights replaced.
pub(super) fn read_objective(root: Record) -> Weights {
    let keys: Vec<_> = std::iter::once("preset").chain(Term::ALL.iter().map(|term| term.name())).collect();
    let section = root.section("objective", &keys);
    let preset = section.optional("preset", |cell| {
        let preset = cell.within(0..=u8::MAX.into()).ok().and_then(|number| Weights::preset(number as u8));
        preset.ok_or_else(|| cell.invalid("write 1, 2, 3 or 4"))
    });
    Term::ALL.iter().fold(preset.unwrap_or_default(), |weights, &term| {
        let weight = section.optional(term.name(), |cell| cell.within(0..=MAX_TERM_WEIGHT));
        weight.map_or(weights, |weight| weights.with(term, weight))
    })
}
