//! Particle therapy has a lane for the beam, each room and each of the staff. A plan has such a chart for every day,
//! and one more with a lane for each therapy.

use std::collections::BTreeMap;

use crate::particle::department::{Job, Resource, Role};
use crate::particle::{Kind, Problem, Schedule, Summary, Terms, Visit};
use crate::report::Page;
use crate::report::gantt::{Bar, Gantt, GanttDay, Lane};
use crate::report::page::{Figure, Item, Objective};
use crate::wording::count;

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// A task or a treatment, and when it starts.
struct Placed<'a> {
    id: &'a str,
    name: String,
    note: String,
    job: &'a Job,
    start: i64,
}

impl Page {
    /// The page of any particle-therapy problem.
    pub fn of_particle(problem: &Problem, schedule: &Schedule, terms: &Terms) -> Self {
        let (kind, ids, visits) = (problem.kind(), problem.ids(), schedule.visits(problem));
        let mut days: BTreeMap<i64, Vec<Placed>> = BTreeMap::new();
        for (item, (&id, visits)) in ids.iter().zip(&visits).enumerate() {
            for ((number, visit), job) in (1..).zip(visits).zip(problem.jobs(item)) {
                let note = match kind {
                    Kind::Plan => {
                        format!("treatment {number} of {}, nominal start {}", visits.len(), visit.nominal)
                    }
                    _ => String::new(),
                };
                days.entry(visit.day).or_default().push(Placed {
                    id,
                    name: name(kind, id),
                    note,
                    job,
                    start: visit.start,
                });
            }
        }

        let mut page = Self { figures: vec![Figure::count(ids.len(), kind.nouns())], ..Self::default() };
        if kind == Kind::Plan {
            page.figures.push(Figure::count(schedule.placements().len(), ["treatment", "treatments"]));
            page.gantt = Some(overview(&ids, &visits));
            let day = |(&day, placed): (&i64, &Vec<Placed>)| GanttDay {
                name: format!(
                    "Day {day}, {} · {}",
                    WEEKDAYS[day.rem_euclid(7) as usize],
                    count(placed.len(), "treatment")
                ),
                gantt: chart(&problem.resources, day, placed),
            };
            page.gantt_days = days.iter().map(day).collect();
        } else {
            page.gantt = Some(chart(&problem.resources, 0, &days.remove(&0).unwrap_or_default()));
        }
        if kind == Kind::Prize {
            page.figures
                .push(Figure::count(schedule.placements().len(), ["job is chosen", "jobs are chosen"]));
        }

        let skipped = ids.iter().zip(&visits).filter(|(_, visits)| visits.is_empty());
        let skipped = skipped.map(|(id, _)| Item {
            subject: name(kind, id),
            text: "is skipped.".to_owned(),
            ..Item::default()
        });
        let loads = Summary::new(problem, schedule).loads.into_iter();
        let loads = loads.map(|load| [load.resource, load.uses.to_string(), load.time.to_string()]);
        if let [only] = terms.as_slice() {
            page.objective = Objective { name: only.name, ..Objective::default() };
        }
        page.with_notice("Left out", skipped).with_table(
            "Use of the resources",
            ["resource", "uses", "time"],
            loads,
        )
    }
}

/// Such as `Job J1`.
fn name(kind: Kind, id: &str) -> String {
    let (first, rest) = kind.nouns()[0].split_at(1);
    format!("{}{rest} {id}", first.to_uppercase())
}

/// The beam, the rooms, and whoever else has work on that day.
fn chart(resources: &[Resource], day: i64, placed: &[Placed]) -> Gantt {
    let mut bars = vec![Vec::new(); resources.len()];
    for (group, Placed { id, name, note, job, start }) in placed.iter().enumerate() {
        for used in &job.uses {
            bars[used.resource].push(Bar {
                name: name.clone(),
                label: (*id).to_owned(),
                note: note.clone(),
                group: Some(group),
                start: start + used.during.start,
                end: start + used.during.end,
            });
        }
    }
    let mut lanes = Vec::from_iter(resources.iter().zip(bars));
    lanes.retain(|(resource, bars)| resource.role <= Role::Room || !bars.is_empty());
    // The shorter id comes first, so that R2 is above R10.
    lanes.sort_by_key(|&(resource, _)| (resource.role, resource.id.len(), &resource.id));
    let lane = |(resource, bars): (&Resource, Vec<Bar>)| {
        let lane = Lane::new(resource.id.clone(), bars);
        let Some(shift) = resource.shift_on(day) else { return lane.closed_during(Some(0..i64::MAX)) };
        let outside = [0..shift.open.start, shift.open.end..i64::MAX];
        lane.closed_during(shift.closed.iter().cloned().chain(outside))
            .with_overtime(shift.regular_end.max(shift.open.start)..shift.open.end)
    };
    Gantt {
        lanes: lanes.into_iter().map(lane).collect(),
        groups: vec![String::new(); placed.len()],
        profiles: Vec::new(),
    }
}

/// The therapies in order of their first day, with a bar for each run of days.
fn overview(ids: &[&str], visits: &[Vec<Visit>]) -> Gantt {
    let mut therapies = Vec::from_iter(ids.iter().zip(visits));
    therapies.sort_by_key(|(_, visits)| visits.first().map(|visit| visit.day));
    let lane = |(group, (&id, visits)): (usize, (&&str, &Vec<Visit>))| {
        let mut given = 0;
        let bar = |run: &[Visit]| {
            let first = given + 1;
            given += run.len();
            let label = if first == given { first.to_string() } else { format!("{first}-{given}") };
            Bar {
                name: name(Kind::Plan, id),
                note: format!("treatment{} {label}", if first == given { "" } else { "s" }),
                label,
                group: Some(group),
                start: run[0].day,
                end: run[0].day + run.len() as i64,
            }
        };
        Lane::new(id.to_owned(), visits.chunk_by(|a, b| a.day + 1 == b.day).map(bar).collect())
    };
    Gantt {
        lanes: therapies.into_iter().enumerate().map(lane).collect(),
        groups: vec![String::new(); ids.len()],
        profiles: Vec::new(),
    }
}
