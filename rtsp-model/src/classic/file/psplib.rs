//! PSPLIB's single-mode projects: settings, and then tables with titles, between rules of asterisks.
//!
//! The file calls its tasks jobs, and counts them from 1.

use super::Format;
use super::fields::{Fields, Line, MAX_COUNT, on_line};
use crate::InputError;
use crate::classic::validate::{self, MAX_AMOUNT, MAX_TIME, Part};
use crate::classic::{Mode, Problem, Task};

const PROJECT: &str = "PROJECT INFORMATION";
const PRECEDENCES: &str = "PRECEDENCE RELATIONS";
const REQUESTS: &str = "REQUESTS/DURATIONS";
const AVAILABILITIES: &str = "RESOURCEAVAILABILITIES";

/// Settings with the only value that can be solved, and what another value would bring in.
const FIXED_SETTINGS: [(&str, usize, &str); 3] = [
    ("projects", 1, "several projects"),
    ("nonrenewable", 0, "nonrenewable resources"),
    ("doubly constrained", 0, "doubly constrained resources"),
];

pub(super) fn is_project(lines: &[Line]) -> bool {
    lines.iter().any(|line| begins_with(line, PRECEDENCES))
}

pub(super) fn read(lines: &[Line]) -> Result<Problem, InputError> {
    let precedences = Table::find(lines, PRECEDENCES)?;
    let requests = Table::find(lines, REQUESTS)?;
    let availabilities = Table::find(lines, AVAILABILITIES)?;
    refuse_extensions(lines)?;

    let jobs = setting(lines, "jobs", 1)?.map_or(precedences.rows.len().max(1), |(jobs, _)| jobs);
    precedences.expect_jobs(jobs)?;
    requests.expect_jobs(jobs)?;
    precedences.title.fields().admit(validate::TASKS, jobs)?;
    let capacities =
        read_capacities(&availabilities, setting(lines, "renewable", 0)?.map(|(count, _)| count))?;
    requests.title.fields().admit(validate::REQUESTS, jobs * capacities.len())?;

    let mut links = 0;
    let read_task = |(job, (precedence, request))| {
        let successors = read_successors(begin_row(precedence, job)?, jobs, &mut links)?;
        let (duration, demands) = read_request(begin_row(request, job)?, capacities.len())?;
        Ok(Task { modes: vec![Mode { machine: None, duration }], demands, successors })
    };
    let rows = (1..).zip(precedences.rows.iter().zip(requests.rows));
    let tasks = rows.map(read_task).collect::<Result<_, InputError>>()?;
    Problem::new(Format::Psplib, tasks, capacities).map_err(|flaw| {
        let table = match flaw.part {
            Part::Needs => &requests,
            Part::Successors => &precedences,
        };
        on_line(table.rows[flaw.task].number, flaw.error)
    })
}

/// Refuses what would change the answer if it were ignored.
fn refuse_extensions(lines: &[Line]) -> Result<(), InputError> {
    for (name, only, extension) in FIXED_SETTINGS {
        if let Some((value, line)) = setting(lines, name, only)?.filter(|&(value, _)| value != only) {
            let cause = format!("\"{name}\" is {value}, but {extension} are not supported");
            return Err(line.error(cause, "use a file with one project and renewable resources only"));
        }
    }
    for row in Table::find(lines, PROJECT).map_or(&[][..], |table| table.rows) {
        let mut fields = row.fields();
        fields.nth(1);
        let release = fields.number("the release date", 0..=MAX_TIME)?;
        if release > 0 {
            let cause = format!("the release date is {release}, but projects start at 0");
            return Err(row.error(cause, format!("write 0, and add {release} to the times of the schedule")));
        }
    }
    Ok(())
}

/// The number in a line such as `- renewable : 4 R`, if there is such a line.
fn setting<'a>(
    lines: &[Line<'a>],
    name: &str,
    least: usize,
) -> Result<Option<(usize, Line<'a>)>, InputError> {
    let value = lines.iter().find_map(|line| {
        let (key, text) = line.text.split_once(':')?;
        let without_remark = key.split_once('(').map_or(key, |(key, _)| key);
        letters(without_remark).eq(letters(name)).then_some(Line { text, ..*line })
    });
    value.map(|line| Ok((line.fields().number(&format!("\"{name}\""), least..=MAX_COUNT)?, line))).transpose()
}

fn read_capacities(table: &Table, resources: Option<usize>) -> Result<Vec<i64>, InputError> {
    let mut fields = Line { text: "", ..table.title }.fields().followed_by(table.rows);
    let resources = resources.unwrap_or_else(|| fields.clone().count());
    let capacities =
        read_amounts(&mut fields, "the availability of", resources.min(validate::RESOURCES.most))?;
    fields.admit(validate::RESOURCES, resources)?;
    fields.finish(
        "the last resource's availability",
        "delete it, or correct the number of renewable resources",
    )?;
    Ok(capacities)
}

/// The fields of a job's row that follow its number and its mode.
fn begin_row<'a>(row: &Line<'a>, job: usize) -> Result<Fields<'a>, InputError> {
    let mut fields = row.fields();
    let number = fields.number("a job's number", 0..=MAX_COUNT)?;
    if number != job {
        let cause = format!("job {number} stands where job {job} should");
        return Err(row.error(cause, "list the jobs in order, from 1"));
    }
    match fields.number("the mode", 1..=MAX_COUNT)? {
        1 => Ok(fields),
        modes => Err(row.error(
            format!("job {job} has {modes} modes, but only single-mode projects are supported"),
            "keep one mode for each job",
        )),
    }
}

/// `links` counts the successors of all rows.
fn read_successors(mut fields: Fields, jobs: usize, links: &mut usize) -> Result<Vec<usize>, InputError> {
    let count = fields.number("the number of successors", 0..=MAX_COUNT)?;
    *links = links.saturating_add(count);
    fields.admit(validate::SUCCESSORS, *links)?;
    let successors = (0..count).map(|_| fields.number("a successor", 1..=jobs).map(|job| job - 1));
    let successors = successors.collect::<Result<_, _>>()?;
    fields.finish("the successors that the row counts", "delete it, or correct the number of successors")?;
    Ok(successors)
}

fn read_request(mut fields: Fields, resources: usize) -> Result<(i64, Vec<i64>), InputError> {
    let duration = fields.number("a duration", 0..=MAX_TIME)?;
    let demands = read_amounts(&mut fields, "the request for", resources)?;
    fields.finish("the request for the last resource", "delete it, or give each resource an availability")?;
    Ok((duration, demands))
}

fn read_amounts(fields: &mut Fields, what: &str, resources: usize) -> Result<Vec<i64>, InputError> {
    (1..=resources)
        .map(|resource| fields.number(&format!("{what} resource {resource}"), 0..=MAX_AMOUNT))
        .collect()
}

struct Table<'a> {
    name: &'static str,
    title: Line<'a>,
    rows: &'a [Line<'a>],
}

impl<'a> Table<'a> {
    /// The rows run from the first number below the title to the next rule or title.
    fn find(lines: &'a [Line<'a>], name: &'static str) -> Result<Self, InputError> {
        let mut titles = (0..lines.len()).filter(|&index| begins_with(&lines[index], name));
        let index = titles.next().ok_or_else(|| {
            InputError::new(
                format!("the table {name} is missing"),
                "add it; if the file was cut short, copy it again",
            )
        })?;
        if let Some(second) = titles.next() {
            return Err(lines[second]
                .error(format!("the table {name} appears again"), "give each project its own file"));
        }
        let is_boundary = |line: &Line| {
            line.text.starts_with('*')
                || [PROJECT, PRECEDENCES, REQUESTS, AVAILABILITIES].iter().any(|name| begins_with(line, name))
        };
        let section = lines[index + 1..].split(is_boundary).next().unwrap_or_default();
        let headings = section.iter().take_while(|line| !line.is_data()).count();
        Ok(Self { name, title: lines[index], rows: &section[headings..] })
    }

    fn expect_jobs(&self, jobs: usize) -> Result<(), InputError> {
        if self.rows.len() == jobs {
            return Ok(());
        }
        // A row that is out of place says more than a count.
        (1..).zip(self.rows).try_for_each(|(job, row)| begin_row(row, job).map(drop))?;
        Err(self.title.error(
            format!("the table {} has {} rows for {jobs} jobs", self.name, self.rows.len()),
            "give each job one row, or correct the number of jobs",
        ))
    }
}

fn begins_with(line: &Line, name: &str) -> bool {
    letters(line.text).take(letters(name).count()).eq(letters(name))
}

/// What is left of a name when its case, spacing and punctuation do not matter.
fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(u8::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase())
}
