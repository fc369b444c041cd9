//! When the linacs are open, and what the booked appointments leave of that.

use hashbrown::HashMap;
use jiff::ToSpan;
use jiff::civil::{Date, DateTime, Time, Weekday};

use super::calendar::{Hours, MINUTES_PER_DAY, minute_of};
use super::data::{Downtime, Machine};
use super::{Appointment, Clinic};

impl Clinic {
    pub(crate) fn machine_at(&self, id: &str) -> Option<usize> {
        self.machines.iter().position(|machine| machine.id == id)
    }

    /// Whether it starts on the first day or later.
    pub(super) fn is_ahead(&self, appointment: &Appointment) -> bool {
        appointment.start.date() >= self.calendar.first_day
    }

    /// Whether it is ahead, or on the treatment day that has just ended.
    pub(super) fn is_recent(&self, appointment: &Appointment) -> bool {
        self.is_ahead(appointment) || self.calendar.day_of(appointment.start.date()) >= -1
    }

    /// The windows less the downtime, in order. There are none unless `date` is a treatment day.
    pub(crate) fn open_hours(&self, machine: usize, date: Date) -> Vec<Hours> {
        let down = self.machines[machine].down.iter().filter_map(|downtime| match downtime {
            Downtime::Once { from, until } => hours_on(date, *from, *until),
            Downtime::Weekly(days, hours) => days.contains(date.weekday()).then(|| hours.clone()),
        });
        let windows = self.calendar.windows.iter().filter(|_| self.calendar.is_treatment_day(date));
        without(windows.cloned().collect(), down)
    }

    /// In order, and with neighbours joined.
    pub(super) fn doctor_hours(&self, date: Date) -> Vec<Hours> {
        let present = self.doctor_hours.iter().filter(|(days, _)| days.contains(date.weekday()));
        let whole_day = || Vec::from_iter(Some(0..MINUTES_PER_DAY));
        without(whole_day(), without(whole_day(), present.map(|(_, hours)| hours.clone())))
    }

    /// The parts of `free` in which a doctor is present.
    pub(super) fn with_doctor(&self, date: Date, free: &[Hours]) -> Vec<Hours> {
        let doctor = self.doctor_hours(date);
        free.iter().flat_map(|free| doctor.iter().map(|present| overlap(free, present))).collect()
    }

    /// Whether the appointment's linac is down during any of it.
    pub(super) fn is_in_downtime(&self, Appointment { machine, start, end, .. }: &Appointment) -> bool {
        let mut down = self.machine_at(machine).into_iter().flat_map(|machine| &self.machines[machine].down);
        down.any(|downtime| match downtime {
            Downtime::Once { from, until } => from < end && start < until,
            Downtime::Weekly(days, hours) => {
                let [from, until] = [hours.start, hours.end].map(|minute| moment(start.date(), minute));
                days.contains(start.weekday()) && from < *end && *start < until
            }
        })
    }
}

/// The booked appointments from the first day on, by linac and date.
#[derive(Default)]
pub(super) struct Occupancy<'a> {
    booked: HashMap<(usize, Date), Vec<&'a Appointment>>,
    pub(super) last_date: Option<Date>,
}

impl<'a> Occupancy<'a> {
    pub(super) fn new(clinic: &Clinic, rows: impl Iterator<Item = &'a Appointment>) -> Self {
        let mut occupancy = Self::default();
        for appointment in rows.filter(|row| row.end.date() >= clinic.calendar.first_day) {
            let Some(machine) = clinic.machine_at(&appointment.machine) else { continue };
            let dates = appointment.start.date().max(clinic.calendar.first_day).series(1.day());
            for date in dates.take_while(|&date| date <= appointment.end.date()) {
                occupancy.booked.entry((machine, date)).or_default().push(appointment);
                occupancy.last_date = occupancy.last_date.max(Some(date));
            }
        }
        occupancy
    }

    pub(super) fn on(&self, machine: usize, date: Date) -> &[&'a Appointment] {
        self.booked.get(&(machine, date)).map_or(&[], Vec::as_slice)
    }

    /// What is left of `open`.
    pub(super) fn free(&self, machine: usize, date: Date, open: Vec<Hours>) -> Vec<Hours> {
        without(
            open,
            self.on(machine, date).iter().filter_map(|booked| hours_on(date, booked.start, booked.end)),
        )
    }
}

/// The minutes of `date` that a span of time touches.
pub(crate) fn hours_on(date: Date, from: DateTime, until: DateTime) -> Option<Hours> {
    if date < from.date() || until.date() < date {
        return None;
    }
    let has_seconds = until.second() > 0 || until.subsec_nanosecond() > 0;
    let first = if from.date() < date { 0 } else { minute_of(from.time()) };
    let last =
        if date < until.date() { MINUTES_PER_DAY } else { minute_of(until.time()) + u32::from(has_seconds) };
    (first < last).then_some(first..last)
}

/// The inverse of [`hours_on`]. Minute 1,440 is the start of the next day.
pub(super) fn moment(date: Date, minute: u32) -> DateTime {
    date.to_datetime(Time::midnight()) + i64::from(minute).minutes()
}

/// The part that two ranges share, which may be empty.
pub(super) fn overlap(a: &Hours, b: &Hours) -> Hours {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

pub(super) fn without(mut hours: Vec<Hours>, holes: impl IntoIterator<Item = Hours>) -> Vec<Hours> {
    for hole in holes {
        let sides = |own: Hours| [own.start..own.end.min(hole.start), own.start.max(hole.end)..own.end];
        hours = hours.into_iter().flat_map(sides).filter(|side| !side.is_empty()).collect();
    }
    hours
}

/// The most days for which one linac is down throughout in every week. Each fraction may have to wait that long.
pub(super) fn most_closed_weekdays(clinic: &Clinic) -> usize {
    let calendar = &clinic.calendar;
    let is_closed = |machine: &Machine, weekday| {
        let down = machine.down.iter().filter_map(|downtime| match downtime {
            Downtime::Weekly(days, hours) if days.contains(weekday) => Some(hours.clone()),
            _ => None,
        });
        without(calendar.windows.clone(), down).is_empty()
    };
    let weekdays =
        || Weekday::Monday.cycle_forward().take(7).filter(|&day| calendar.treatment_days.contains(day));
    let closed = |machine| weekdays().filter(|&weekday| is_closed(machine, weekday)).count();
    clinic.machines.iter().map(closed).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn a_span_takes_every_minute_that_it_touches() {
        let (monday, tuesday) = (date(2027, 1, 4), date(2027, 1, 5));
        assert_eq!(hours_on(monday, monday.at(8, 0, 30, 0), monday.at(8, 12, 1, 0)), Some(480..493));
        assert_eq!(hours_on(monday, monday.at(23, 0, 0, 0), tuesday.at(1, 0, 0, 0)), Some(1380..1440));
        assert_eq!(hours_on(tuesday, monday.at(23, 0, 0, 0), moment(monday, 1440)), None);
        assert_eq!(without(vec![0..10, 20..30], [5..7, 8..25, 6..8]), [0..5, 25..30]);
    }
}
