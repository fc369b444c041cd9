//! Writing the JSON form, with a line for each resource and each task.

use std::fmt::Display;
use std::ops::{Range, RangeInclusive};

use serde_json::json;

use super::department::ROLES;
use super::{ACTIVITIES, BEAM_DAY, FORMAT, PLAN, REPAIR};
use crate::particle::department::{Job, Resource, Shift, Use};
use crate::particle::problem::{Day, Lag, Task, Work};
use crate::particle::therapy::{Plan, Therapy, Treatment};
use crate::particle::{Kind, Problem};

/// The entries of an object, in the order in which they were added.
#[derive(Default)]
struct Object(Vec<String>);

impl Object {
    fn with(mut self, key: &str, value: impl Display) -> Self {
        self.0.push(format!("\"{key}\": {value}"));
        self
    }

    fn with_if(self, is_wanted: bool, key: &str, value: impl Display) -> Self {
        if is_wanted { self.with(key, value) } else { self }
    }

    fn with_id(id: &str) -> Self {
        Self::default().with("id", json!(id))
    }

    fn line(self) -> String {
        format!("{{{}}}", self.0.join(", "))
    }
}

impl Problem {
    /// The JSON form.
    pub fn to_json(&self) -> String {
        let kind = match self.kind {
            Kind::Makespan | Kind::Prize => BEAM_DAY,
            Kind::Repair => REPAIR,
            Kind::Activities => ACTIVITIES,
            Kind::Plan => PLAN,
        };
        let head = Object::default().with("format", FORMAT).with("kind", json!(kind));
        let document = match &self.work {
            Work::Plan(plan) => self.write_plan(head, plan),
            Work::Day(day) if kind == BEAM_DAY => self.write_beam_day(head, day),
            Work::Day(day) if kind == REPAIR => self.write_repair(head, day),
            Work::Day(day) => self.write_activities(head, day),
        };
        format!("{{\n  {}\n}}\n", document.0.join(",\n  "))
    }

    fn write_beam_day(&self, head: Object, day: &Day) -> Object {
        let has_prizes = self.kind == Kind::Prize;
        let job = |Task { id, job, windows, prize, .. }: &Task| {
            let (beam, room) = (&job.uses[0].during, &self.resources[job.uses[1].resource]);
            Object::with_id(id)
                .with("room", json!(room.id))
                .with("before", beam.start)
                .with("beam", beam.end - beam.start)
                .with("after", job.duration - beam.end)
                .with_if(has_prizes, "prize", prize)
                .with_if(has_prizes, "windows", list(windows.iter().map(period)))
        };
        head.with("objective", json!(if has_prizes { "prize" } else { "makespan" }))
            .with("jobs", lines(day.tasks.iter().map(job)))
    }

    fn write_repair(&self, head: Object, day: &Day) -> Object {
        let task = |Task { id, job, windows, planned, .. }: &Task| {
            let task = Object::with_id(id).with("planned", planned).with("earliest", windows[0].start);
            self.with_job(task.with("latest", windows[0].end - job.duration), job)
        };
        self.with_resources(head).with("tasks", lines(day.tasks.iter().map(task)))
    }

    fn write_activities(&self, head: Object, day: &Day) -> Object {
        let activity = |Task { id, job, windows, .. }: &Task| {
            self.with_job(
                Object::with_id(id).with("release", windows[0].start).with("deadline", windows[0].end),
                job,
            )
        };
        let lag = |&Lag { from, to, min, max }: &Lag| {
            let ends =
                Object::default().with("from", json!(day.tasks[from].id)).with("to", json!(day.tasks[to].id));
            ends.with("min", min).with_if(max.is_some(), "max", json!(max))
        };
        self.with_resources(head)
            .with("activities", lines(day.tasks.iter().map(activity)))
            .with("lags", lines(day.lags.iter().map(lag)))
    }

    fn write_plan(&self, head: Object, Plan { calendar, therapies }: &Plan) -> Object {
        let treatments = |(Treatment { days, job }, count): &(Treatment, usize)| {
            let is_limited = *days != (0..=calendar.days - 1);
            self.with_job(Object::default().with("count", count).with_if(is_limited, "days", pair(days)), job)
                .line()
        };
        let therapy = |Therapy { id, per_week, gap, series }: &Therapy| {
            let series = Vec::from_iter(series.iter().map(treatments)).join(",\n      ");
            let therapy = Object::with_id(id).with("per_week", pair(per_week)).with("gap", pair(gap));
            therapy.with("treatments", format!("[\n      {series}]"))
        };
        let head = head
            .with("days", calendar.days)
            .with("holidays", list(&calendar.holidays))
            .with("saturdays", list(&calendar.saturdays))
            .with("start_weekdays", list(&calendar.start_weekdays));
        self.with_resources(head).with("therapies", lines(therapies.iter().map(therapy)))
    }

    fn with_resources(&self, document: Object) -> Object {
        let with_shift = |object: Object, shift: &Shift| {
            object
                .with("open", period(&shift.open))
                .with_if(self.kind != Kind::Activities, "regular_end", shift.regular_end)
                .with("closed", list(shift.closed.iter().map(period)))
        };
        let resource = |Resource { id, role, usual, exceptions, idle_weight }: &Resource| {
            let role = ROLES.iter().find(|(_, own)| own == role).map(|(name, _)| name);
            let days_off =
                Vec::from_iter(exceptions.iter().filter(|(_, shift)| shift.is_none()).map(|(day, _)| day));
            let special_days = exceptions.iter().filter_map(|(day, shift)| {
                Some(with_shift(Object::default().with("day", day), shift.as_ref()?).line())
            });
            with_shift(Object::with_id(id).with("role", json!(role)), usual)
                .with_if(*idle_weight > 0, "idle_weight", idle_weight)
                .with_if(!days_off.is_empty(), "days_off", list(&days_off))
                .with_if(days_off.len() < exceptions.len(), "special_days", list(special_days))
        };
        document.with("resources", lines(self.resources.iter().map(resource)))
    }

    fn with_job(&self, task: Object, job: &Job) -> Object {
        let used = |Use { resource, during }: &Use| {
            let used = Object::default().with("resource", json!(self.resources[*resource].id));
            used.with_if(*during != (0..job.duration), "during", period(during)).line()
        };
        task.with("duration", job.duration).with("uses", list(job.uses.iter().map(used)))
    }
}

fn period(period: &Range<i64>) -> String {
    list([period.start, period.end])
}

fn pair(pair: &RangeInclusive<i64>) -> String {
    list([pair.start(), pair.end()])
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", "))
}

fn lines(objects: impl Iterator<Item = Object>) -> String {
    let lines = Vec::from_iter(objects.map(Object::line));
    if lines.is_empty() { "[]".to_owned() } else { format!("[\n    {}\n  ]", lines.join(",\n    ")) }
}
