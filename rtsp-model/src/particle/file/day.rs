//! Reading the four problems on one line of time.

use hashbrown::HashMap;

use super::department::Department;
use super::values::{Ids, MAX_PERIODS, id, items, optional, period, some_items, within, word};
use crate::InputError;
use crate::input::json::Node;
use crate::input::names::fold;
use crate::particle::department::{Job, MAX_TASKS, MAX_TIME, NEVER};
use crate::particle::problem::{BEAM, Day, Lag, Task, Work};
use crate::particle::{Kind, Problem};

const MAX_LAGS: usize = 10 * MAX_TASKS;

pub(super) fn beam_day(root: &Node) -> Result<Problem, InputError> {
    root.allow_only(&["format", "kind", "objective", "jobs"])?;
    let kind = word(&root.field("objective")?, &[("makespan", Kind::Makespan), ("prize", Kind::Prize)])?;
    let (mut ids, mut rooms) = (Ids::new("job"), Rooms::default());
    let tasks = some_items(&root.field("jobs")?, MAX_TASKS, |node| {
        node.allow_only(&["id", "room", "before", "beam", "after", "prize", "windows"])?;
        let (id, room) = (ids.declare(node)?, rooms.resource(&node.field("room")?)?);
        let time = |key: &str, least| within(&node.field(key)?, least..=MAX_TIME);
        let job = Job::irradiation(room, [time("before", 0)?, time("beam", 1)?, time("after", 0)?]);
        if kind == Kind::Prize {
            let windows =
                some_items(&node.field("windows")?, MAX_PERIODS, |window| period(window, MAX_TIME))?;
            return Ok(Task { id, job, windows, prize: time("prize", 0)?, planned: 0 });
        }
        match node.optional("prize").or_else(|| node.optional("windows")) {
            Some(stray) => Err(stray.error(
                "the objective \"makespan\" takes no prizes or windows",
                "leave them out, or make the objective \"prize\"",
            )),
            None => Ok(Task::new(id, job, 0..NEVER)),
        }
    })?;
    Ok(Problem::beam_day(kind, rooms.ids, tasks))
}

pub(super) fn repair(root: &Node) -> Result<Problem, InputError> {
    root.allow_only(&["format", "kind", "resources", "tasks"])?;
    let (department, mut ids) =
        (Department::read(root, &["regular_end", "idle_weight"], None)?, Ids::new("task"));
    let tasks = some_items(&root.field("tasks")?, MAX_TASKS, |node| {
        node.allow_only(&["id", "planned", "earliest", "latest", "duration", "uses"])?;
        let (id, job) = (ids.declare(node)?, department.job(node)?);
        let earliest = optional(node, "earliest", 0..=MAX_TIME)?.unwrap_or(0);
        let last_end = optional(node, "latest", earliest..=MAX_TIME)?.unwrap_or(MAX_TIME) + job.duration;
        Ok(Task {
            planned: within(&node.field("planned")?, 0..=MAX_TIME)?,
            ..Task::new(id, job, earliest..last_end)
        })
    })?;
    Ok(Problem {
        kind: Kind::Repair,
        resources: department.resources,
        work: Work::Day(Day { tasks, lags: Vec::new() }),
    })
}

pub(super) fn activities(root: &Node) -> Result<Problem, InputError> {
    root.allow_only(&["format", "kind", "resources", "activities", "lags"])?;
    let (department, mut ids) = (Department::read(root, &[], None)?, Ids::new("activity"));
    let tasks = some_items(&root.field("activities")?, MAX_TASKS, |node| {
        node.allow_only(&["id", "release", "deadline", "duration", "uses"])?;
        let (id, release) = (ids.declare(node)?, optional(node, "release", 0..=MAX_TIME)?.unwrap_or(0));
        let deadline = within(&node.field("deadline")?, release..=MAX_TIME)?;
        Ok(Task::new(id, department.job(node)?, release..deadline))
    })?;
    let lags = root.optional("lags").map(|lags| items(&lags, MAX_LAGS, |node| lag(node, &ids)));
    let day = Day { tasks, lags: lags.transpose()?.unwrap_or_default() };
    Ok(Problem { kind: Kind::Activities, resources: department.resources, work: Work::Day(day) })
}

fn lag(node: &Node, activities: &Ids) -> Result<Lag, InputError> {
    node.allow_only(&["from", "to", "min", "max"])?;
    let (from, to) = (activities.find(&node.field("from")?)?, activities.find(&node.field("to")?)?);
    if from == to {
        return Err(node.field("to")?.unexpected("another activity than in \"from\""));
    }
    let min = optional(node, "min", 0..=MAX_TIME)?.unwrap_or(0);
    Ok(Lag { from, to, min, max: optional(node, "max", min..=MAX_TIME)? })
}

/// The rooms of a beam day, which exist by being named.
#[derive(Default)]
struct Rooms {
    ids: Vec<String>,
    /// By folded id.
    positions: HashMap<String, usize>,
}

impl Rooms {
    /// The room's position among the resources, of which the beam is the first.
    fn resource(&mut self, node: &Node) -> Result<usize, InputError> {
        let id = id(node)?;
        let folded = fold(&id);
        if folded == BEAM {
            return Err(
                node.error(format!("\"{id}\" is what the beam is called"), "give the room another name")
            );
        }
        let position = *self.positions.entry(folded).or_insert(self.ids.len());
        match self.ids.get(position) {
            None => self.ids.push(id),
            // Taking a slip for another room would put two patients in one.
            Some(earlier) if *earlier != id => {
                let cause =
                    format!("\"{id}\" differs from \"{earlier}\" only in case, spaces or leading zeros");
                return Err(node.error(cause, "spell one room alike throughout, and two rooms further apart"));
            }
            Some(_) => {}
        }
        Ok(position + 1)
    }
}
