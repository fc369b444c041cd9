//! Cuts a day's free time into gaps, and marks their zones.

use std::collections::BTreeSet;

use jiff::civil::Date;

use crate::booking::{Course, Eligibility, Gap, Matching, Pattern, Promise, Zone};
use crate::clinic::Clinic;
use crate::clinic::calendar::{Hours, MINUTES_PER_DAY};
use crate::clinic::hours::overlap;

pub(super) struct Cutter<'a> {
    clinic: &'a Clinic,
    is_cautious: bool,
    /// By linac.
    demands: Vec<Demand>,
    /// By linac: the first of its beam group.
    groups: Vec<usize>,
    /// The promises of twice-daily courses that are the only one left on their day.
    lone: Vec<&'a Promise>,
}

/// What the batch may ask of one linac.
#[derive(Clone)]
struct Demand {
    shortest: u32,
    needs_doctor: bool,
    /// The lengths of the two fractions of a twice-daily course's day.
    pairs: BTreeSet<[u32; 2]>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(
        clinic: &'a Clinic,
        courses: &'a [Course],
        matching: &[Vec<Matching>],
        is_cautious: bool,
    ) -> Self {
        let mut demands =
            vec![Demand { shortest: u32::MAX, needs_doctor: false, pairs: BTreeSet::new() }; matching.len()];
        for course in courses {
            let allowed =
                demands.iter_mut().zip(&course.eligibility).filter(|(_, e)| **e != Eligibility::Forbidden);
            for (demand, _) in allowed {
                demand.shortest = course.minutes.iter().copied().fold(demand.shortest, u32::min);
                demand.needs_doctor |= course.needs.fractions_with_doctor > 0;
                demand.pairs.extend(
                    course
                        .minutes
                        .as_chunks::<2>()
                        .0
                        .iter()
                        .filter(|_| course.is_confined_to(Zone::Early, 0)),
                );
            }
        }
        let groups =
            matching.iter().map(|row| row.iter().position(|&m| m != Matching::Unmatched).unwrap_or(0));
        let twice_daily = courses.iter().filter(|course| course.is_confined_to(Zone::Early, 0));
        let days = twice_daily.flat_map(|course| course.needs.promises.chunk_by(|a, b| a.day == b.day));
        let left =
            days.map(|promises| promises.iter().filter(|promise| !promise.is_lost).collect::<Vec<_>>());
        let lone = left.filter(|left| left.len() == 1).flatten().collect();
        Self { clinic, is_cautious, demands, groups: groups.collect(), lone }
    }

    /// Each linac's gaps by window, and its early and late zone, given the `free` time by linac.
    pub(super) fn cut(
        &self,
        day: usize,
        date: Date,
        free: &[Vec<Hours>],
    ) -> Vec<(Vec<Vec<Gap>>, [Hours; 2])> {
        let doctor = self.clinic.doctor_hours(date);
        let by_linac = self.demands.iter().enumerate().map(|(linac, demand)| {
            let doctor = if demand.needs_doctor { &doctor[..] } else { &[] };
            let [early, late] = if demand.pairs.is_empty() {
                [0..0, 0..0]
            } else {
                self.halves(self.groups[linac], day, free)
            };
            let mut gaps = vec![Vec::new(); self.clinic.calendar.windows.len()];
            let pieces = free[linac].iter().flat_map(|free| self.pieces(free, doctor, demand));
            for hours in pieces.filter(|hours| hours.len() as u32 >= demand.shortest) {
                let staffed =
                    doctor.iter().map(|present| overlap(present, &hours)).filter(|part| !part.is_empty());
                let staffed = staffed.reduce(|first, last| first.start..last.end).unwrap_or_default();
                let zones = [staffed, overlap(&early, &hours), overlap(&late, &hours)];
                gaps[self.clinic.calendar.window_at(hours.start)].push(Gap { hours, zones });
            }
            (gaps, [early, late])
        });
        by_linac.collect()
    }

    /// Cuts where the doctor's hours would otherwise not make a zone that [`Gap`] allows.
    fn pieces(&self, free: &Hours, doctor: &[Hours], demand: &Demand) -> Vec<Hours> {
        let is_inside = |minute: &u32| free.start < *minute && *minute < free.end;
        let mut cuts: Vec<u32> =
            doctor.iter().flat_map(|present| [present.start, present.end]).filter(is_inside).collect();
        if demand.pairs.is_empty() {
            let is_plain = cuts.len() < 2;
            cuts.retain(|&cut| !is_plain && doctor.iter().any(|present| present.start == cut));
        }
        cuts.retain(|_| self.is_cautious);
        let starts = [free.start].into_iter().chain(cuts.clone());
        starts.zip(cuts.into_iter().chain([free.end])).map(|(start, end)| start..end).collect()
    }

    /// The early and the late zone of a beam group.
    fn halves(&self, group: usize, day: usize, free: &[Vec<Hours>]) -> [Hours; 2] {
        let linacs = || {
            (0..free.len())
                .filter(|&linac| self.groups[linac] == group && !self.demands[linac].pairs.is_empty())
        };
        let pairs: BTreeSet<_> = linacs().flat_map(|linac| &self.demands[linac].pairs).collect();
        let lone =
            self.lone.iter().filter(|promise| promise.day == day && self.groups[promise.linac] == group);
        let lone = lone.map(|promise| &promise.hours);
        let free: Vec<&Hours> = linacs().flat_map(|linac| &free[linac]).chain(lone.clone()).collect();
        let split =
            |early_end: u32, late_start: u32| [0..early_end, late_start..MINUTES_PER_DAY.max(late_start)];
        if !self.is_cautious {
            let apart = Pattern::REST + pairs.iter().copied().flatten().min().unwrap_or(&0);
            let (first, last) =
                (free.iter().map(|free| free.start).min(), free.iter().map(|free| free.end).max());
            return split(last.unwrap_or(0).saturating_sub(apart), first.unwrap_or(0) + apart);
        }
        // The rest begins where most kinds of pair find room on both sides of it, most lone promises can stay,
        // and most pairs fit.
        let merit = |&rest: &u32| {
            let zones = split(rest, rest + Pattern::REST);
            let places = |half: usize, length: u32| {
                free.iter().map(|free| overlap(free, &zones[half]).len() as u32 / length).sum::<u32>()
            };
            let fitting: Vec<u32> =
                pairs.iter().map(|&&[first, second]| places(0, first).min(places(1, second))).collect();
            let staying =
                lone.clone().filter(|&hours| zones.iter().any(|zone| overlap(zone, hours) == *hours));
            (fitting.iter().filter(|&&count| count > 0).count(), staying.count(), fitting.iter().sum::<u32>())
        };
        let ends = pairs.iter().flat_map(|&&[first, _]| {
            free.iter().flat_map(move |free| (free.start + first..=free.end).step_by(first as usize))
        });
        let rest = ends.chain(lone.clone().map(|hours| hours.end)).max_by_key(merit).unwrap_or(0);
        split(rest, rest + Pattern::REST)
    }
}
