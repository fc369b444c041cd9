//! Multi-week plans. Every day of every treatment is tried, and every start and nominal start on a grid.
//!
//! All times and both tolerances are multiples of the grid's step, so some optimum lies on it.

use std::collections::BTreeMap;

use rand::Rng;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Hours, Period, Random, Use, compare_mixed, draw_uses, overlap};

const STEP: i64 = 30;

/// No resource is open beyond this many steps, and no treatment takes more than two.
const STEPS: i64 = 14;

#[derive(Serialize)]
struct Plan {
    days: i64,
    holidays: Vec<i64>,
    saturdays: Vec<i64>,
    start_weekdays: Vec<i64>,
    therapies: Vec<Therapy>,
    /// By resource and day, unless it is off.
    #[serde(skip)]
    hours: Vec<Vec<Option<Hours>>>,
}

#[derive(Serialize)]
struct Therapy {
    id: usize,
    per_week: Period,
    gap: Period,
    treatments: Vec<Treatment>,
}

#[derive(Serialize)]
struct Treatment {
    days: Period,
    duration: i64,
    uses: Vec<Use>,
}

/// A resource, a day and a period.
type Booking = (usize, i64, Period);

/// One way to give a therapy: its cost without overtime, and what it books.
type Way = (i64, Vec<Booking>);

impl Plan {
    fn is_working(&self, day: i64) -> bool {
        (day % 7 < 5 || self.saturdays.contains(&day)) && !self.holidays.contains(&day) && day < self.days
    }

    /// All ways that begin with these days and starts.
    fn ways(&self, therapy: &Therapy, visits: &mut Vec<(i64, i64)>, ways: &mut Vec<Way>) {
        let Some(treatment) = therapy.treatments.get(visits.len()) else {
            return ways.extend(self.way(therapy, visits));
        };
        for day in (treatment.days[0]..=treatment.days[1]).filter(|&day| self.is_working(day)) {
            let may_follow = match visits.last() {
                None => self.start_weekdays.contains(&(day % 7)),
                Some(&(last, _)) => {
                    (therapy.gap[0]..=therapy.gap[1]).contains(&(day - last))
                        && (last % 7, day - last) != (5, 2)
                }
            };
            for start in (0..STEPS).map(|step| step * STEP).filter(|_| may_follow) {
                let is_open = |used: &Use| {
                    self.hours[used.resource][day as usize]
                        .as_ref()
                        .is_some_and(|hours| hours.allow(used.at(start)))
                };
                if treatment.uses.iter().all(is_open) {
                    visits.push((day, start));
                    self.ways(therapy, visits, ways);
                    visits.pop();
                }
            }
        }
    }

    fn way(&self, therapy: &Therapy, visits: &[(i64, i64)]) -> Option<Way> {
        let ([least, most], count) = (therapy.per_week, visits.len() as i64);
        let last_day = visits[visits.len() - 1].0;
        // By nominal start, the least unsteadiness of the weeks so far.
        let mut unsteadiness = [0; STEPS as usize];
        for week in visits[0].0 / 7..=last_day / 7 {
            let given = visits.iter().filter(|(day, _)| day / 7 == week).count() as i64;
            let working = (7 * week..7 * week + 7).filter(|&day| self.is_working(day)).count() as i64;
            if given > most || (week < last_day / 7 && given < least.min(working)) {
                return None;
            }
            if given > 0 {
                unsteadiness = std::array::from_fn(|nominal| {
                    let nominal = nominal as i64 * STEP;
                    let moves = (0..).zip(unsteadiness).map(|(before, cost): (i64, i64)| {
                        cost + ((nominal - before * STEP).abs() - 120).max(0)
                    });
                    let own = visits[1..].iter().filter(|(day, _)| day / 7 == week);
                    moves.min().unwrap()
                        + own.map(|(_, start)| ((start - nominal).abs() - 30).max(0)).sum::<i64>()
                });
            }
        }
        let length = match therapy.gap[0] {
            1 => ((count + most - 1) / most - 1) * (7 - most) + count - 1,
            gap => (count - 1) * gap,
        };
        let bookings = therapy.treatments.iter().zip(visits).flat_map(|(treatment, &(day, start))| {
            treatment.uses.iter().map(move |used| (used.resource, day, used.at(start)))
        });
        Some((
            6 * (last_day - therapy.treatments[0].days[0] - length) + unsteadiness.iter().min()?,
            bookings.collect(),
        ))
    }

    /// The least cost of `booked` together with one way for each of the `rest`.
    fn least(&self, booked: &[Booking], rest: &[Vec<Way>]) -> Option<i64> {
        let Some((ways, rest)) = rest.split_first() else {
            let mut overtime = BTreeMap::new();
            for &(resource, day, [_, until]) in booked {
                let own = overtime.entry((resource, day)).or_insert(0);
                *own = (until - self.hours[resource][day as usize].as_ref()?.regular_end).max(*own);
            }
            return Some(10 * overtime.values().sum::<i64>());
        };
        let is_free = |a: &Booking| !booked.iter().any(|b| (a.0, a.1) == (b.0, b.1) && overlap(a.2, b.2));
        let open = ways.iter().filter(|(_, bookings)| bookings.iter().all(is_free));
        open.filter_map(|(cost, bookings)| Some(cost + self.least(&[booked, bookings].concat(), rest)?)).min()
    }

    fn into_case(self) -> (Value, Option<i64>) {
        let mut ways = vec![Vec::new(); self.therapies.len()];
        self.therapies
            .iter()
            .zip(&mut ways)
            .for_each(|(therapy, ways)| self.ways(therapy, &mut Vec::new(), ways));
        let resource = |(id, hours): (usize, &Vec<Option<Hours>>)| {
            let days_off = Vec::from_iter((0..hours.len()).filter(|&day| hours[day].is_none()));
            let special = hours.iter().enumerate().filter_map(|(day, hours)| {
                let mut special = json!(hours.as_ref()?);
                special["day"] = json!(day);
                Some(special)
            });
            json!({"id": id, "days_off": days_off, "special_days": Vec::from_iter(special)})
        };
        let mut file = json!(self);
        (file["format"], file["kind"]) = (json!(1), json!("beam-plan"));
        file["resources"] = self.hours.iter().enumerate().map(resource).collect();
        (file, self.least(&[], &ways))
    }
}

/// A plan without therapies. Each day's hours begin within `openings` steps, and last `width` steps.
fn calendar(random: &mut Random, days: i64, resources: usize, openings: i64, width: i64) -> Plan {
    let mut some = |days: &mut dyn Iterator<Item = i64>, odds| {
        Vec::from_iter(days.filter(|_| random.random_ratio(1, odds)))
    };
    let (holidays, saturdays) = (some(&mut (0..days), 9), some(&mut (5..days).step_by(7), 2));
    let start_weekdays = [vec![1], some(&mut (0..6), 2)].concat();
    let openings = Vec::from_iter((0..days).map(|_| random.random_range(0..openings)));
    let mut hours = |&opening: &i64| {
        let [regular, pause] = [0; 2].map(|_| (opening + random.random_range(0..=width)) * STEP);
        let closed = Vec::from_iter(random.random_ratio(1, 8).then_some([pause, pause + STEP]));
        let hours = Hours { open: [opening * STEP, (opening + width) * STEP], regular_end: regular, closed };
        random.random_ratio(19, 20).then_some(hours)
    };
    let hours = (0..resources).map(|_| openings.iter().map(&mut hours).collect()).collect();
    Plan { days, holidays, saturdays, start_weekdays, therapies: Vec::new(), hours }
}

#[test]
fn the_days_of_one_long_therapy_match() {
    compare_mixed(80, |random| {
        let mut plan = calendar(random, 26, 1, 1, 1);
        let [least, spare, gap, count] = [1..=3, 0..=2, 0..=4, 3..=6].map(|range| random.random_range(range));
        let treatment = |position: i64| Treatment {
            // A late treatment pulls the others with it, against the least that a week must have.
            days: if position == 0 {
                [0, 8]
            } else {
                [i64::from(random.random_ratio(1, 5)) * 3 * position, 25]
            },
            duration: STEP,
            uses: vec![Use { resource: 0, during: [0, STEP] }],
        };
        let treatments = (0..count).map(treatment).collect();
        let gap = if gap == 0 { [2, 4] } else { [1, gap.max(2) + 1] };
        plan.therapies.push(Therapy { id: 0, per_week: [least, least + spare], gap, treatments });
        plan.into_case()
    });
}

#[test]
fn the_days_and_times_of_rival_therapies_match() {
    compare_mixed(50, |random| {
        let mut plan = calendar(random, 10, 2, STEPS - 3, 2);
        for (id, count) in [random.random_range(3..=4), random.random_range(1..=2)].into_iter().enumerate() {
            let treatment = |position: i64| {
                let steps = random.random_range(1..=2);
                let mut uses = draw_uses(random, 2, steps, STEP);
                uses.retain(|used| used.resource == 1);
                uses.push(Use { resource: 0, during: [0, STEP] });
                Treatment { days: [0, if position == 0 { 3 } else { 9 }], duration: steps * STEP, uses }
            };
            let treatments = (0..count).map(treatment).collect();
            plan.therapies.push(Therapy {
                id,
                per_week: [2, random.random_range(2..=3)],
                gap: [1, 4],
                treatments,
            });
        }
        plan.into_case()
    });
}
