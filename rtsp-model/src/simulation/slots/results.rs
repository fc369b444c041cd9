//! The figures and the schedule of a run.

use std::fmt::Write;
use std::ops::Range;

use hashbrown::HashMap;

use super::check::History;
use super::data::Booking;
use crate::simulation::day_loop::Day;
use crate::simulation::tally::{Case, Tally};

impl History<'_> {
    /// Overtime counts against the course whose booking made it necessary.
    pub(super) fn tally(&self, measured: Range<Day>) -> Tally {
        let (setting, facility) = (self.setting, &self.setting.facility);
        let capacity = facility.linacs as u64 * u64::from(facility.slots);
        let mut tally = Tally::new(measured, setting.classes.len(), |_| capacity);
        let mut loads = HashMap::<(Day, usize), u32>::new();
        let mut occupy = |tally: &mut Tally, day, linac, class, slots: u32| {
            let load = loads.entry((day, linac)).or_default();
            let regular = slots.min(facility.slots.saturating_sub(*load));
            *load += slots;
            tally.occupy(day, class, regular.into(), (slots - regular).into());
            slots - regular
        };
        for taken in self.taken {
            occupy(&mut tally, taken.day, taken.linac, None, taken.slots);
        }

        let hours = facility.dosimetry.map_or(0, |dosimetry| dosimetry.hours);
        let planned: HashMap<usize, usize> =
            self.jobs.iter().map(|job| (job.request, job.tasks[1].end)).collect();
        for entry in &self.entries {
            let request = &self.requests[entry.request];
            let mut case = Case {
                priority: request.class,
                admitted: request.admitted,
                booked_on: entry.booked_on,
                start: None,
                is_cancelled: false,
                cost: setting.classes[request.class].diversion_cost,
            };
            if let Booking::Start(place) = entry.booking {
                let sessions = request.sessions_from(place.start);
                let overtime: u32 = sessions
                    .map(|(day, slots)| occupy(&mut tally, day, place.linac, Some(request.class), slots))
                    .sum();
                let (wait, late) =
                    (setting.wait(request, place.start), setting.lateness(request, place.start));
                case.start = Some((wait as u64, late as u64));
                case.is_cancelled = planned.get(&request.id).is_some_and(|&end| end > place.start * hours);
                case.cost =
                    setting.penalty(request, place.start) + facility.overtime.cost * f64::from(overtime);
            }
            tally.count(&case);
        }
        tally
    }

    /// A row for each session, in order of course. Diverted requests have none.
    pub(super) fn to_csv(&self) -> String {
        let mut starts: Vec<_> = self.starts().collect();
        starts.sort_by_key(|(request, ..)| request.id);
        let has_times = self.setting.facility.keeps_time_of_day;
        let mut csv =
            format!("course,fraction,day,machine,admitted,booked{}\n", if has_times { ",slot" } else { "" });
        for (request, booked_on, place) in starts {
            let time = place.time.map(|time| time.to_string()).unwrap_or_default();
            let (id, linac, admitted) = (request.id, place.linac, request.admitted);
            let separator = if has_times { "," } else { "" };
            for (fraction, day) in (1..).zip(request.days_from(place.start)) {
                _ = writeln!(csv, "{id},{fraction},{day},{linac},{admitted},{booked_on}{separator}{time}");
            }
        }
        csv
    }
}
