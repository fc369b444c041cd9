//! Job shops and flexible job shops: a header with the numbers of jobs and machines, and then the jobs.

use std::collections::BTreeSet;

use super::Format;
use super::fields::{Fields, Line, MAX_COUNT, on_line};
use crate::InputError;
use crate::classic::validate::{MAX_TIME, MODES, TASKS};
use crate::classic::{Mode, Problem, Task};

/// The kind of shop in a file whose name does not say. Only a flexible one has a third number in its header.
pub(super) fn recognise(lines: &[Line]) -> Option<Format> {
    let (header, _) = split(lines)?;
    let is_flexible =
        || read(lines, Format::JobShop).is_err() && read(lines, Format::FlexibleJobShop).is_ok();
    match header
        .fields()
        .take(4)
        .map(|field| is_decimal(field).then_some(()))
        .collect::<Option<Vec<_>>>()?
        .len()
    {
        2 if !is_flexible() => Some(Format::JobShop),
        2 | 3 => Some(Format::FlexibleJobShop),
        _ => None,
    }
}

pub(super) fn read(lines: &[Line], format: Format) -> Result<Problem, InputError> {
    let (header, body) = split(lines).ok_or_else(|| {
        InputError::new("there is no header", "begin with a line that has the numbers of jobs and machines")
    })?;
    let mut shop = Shop::new(header, format)?;
    if body.len() == shop.jobs {
        shop.read_a_job_per_line(body)?;
    } else {
        shop.read_across_lines(Line { text: "", ..*header }.fields().followed_by(body))?;
    }
    Problem::new(format, shop.tasks, Vec::new()).map_err(|flaw| on_line(shop.lines[flaw.task], flaw.error))
}

/// The header and the jobs, without the titles and rules that a collection puts around an instance.
fn split<'a>(lines: &'a [Line<'a>]) -> Option<(&'a Line<'a>, &'a [Line<'a>])> {
    let first = lines.iter().position(Line::is_data)?;
    let last = lines.iter().rposition(|line| line.text.contains(char::is_alphanumeric))?;
    lines[first..=last].split_first()
}

fn is_decimal(field: &str) -> bool {
    field.replace(',', ".").parse::<f64>().is_ok()
}

struct Shop {
    is_flexible: bool,
    jobs: usize,
    machines: usize,
    /// Machine 0 or the machine with the highest number, whichever came first, and its line.
    numbering: Option<(usize, usize)>,
    tasks: Vec<Task>,
    /// Those of all tasks together.
    modes: usize,
    /// By task.
    lines: Vec<usize>,
}

impl Shop {
    fn new(header: &Line, format: Format) -> Result<Self, InputError> {
        let is_flexible = format == Format::FlexibleJobShop;
        let mut fields = header.fields();
        let jobs = fields.number("the number of jobs", 1..=MAX_COUNT)?;
        let machines = fields.number("the number of machines", 1..=MAX_COUNT)?;
        // The average number of machines per operation says nothing that the jobs do not.
        if is_flexible && fields.clone().next().is_some_and(is_decimal) {
            fields.next();
        }
        fields.finish("the header", "begin with a line that has just the numbers of jobs and machines")?;
        Ok(Self {
            is_flexible,
            jobs,
            machines,
            numbering: None,
            tasks: Vec::new(),
            modes: 0,
            lines: Vec::new(),
        })
    }

    /// The usual layout, in which a number too many or too few is caught on its own line.
    fn read_a_job_per_line(&mut self, lines: &[Line]) -> Result<(), InputError> {
        lines.iter().try_for_each(|line| {
            let mut fields = line.fields();
            self.read_job(&mut fields)?;
            fields.finish("the job's last operation", "delete it, or correct the counts that come before it")
        })
    }

    fn read_across_lines(&mut self, mut fields: Fields) -> Result<(), InputError> {
        for job in 0..self.jobs {
            if fields.is_at_end() {
                return Err(fields.error(
                    format!("the file ends after {job} of its {} jobs", self.jobs),
                    "correct the number of jobs in the header; if the file was cut short, copy it again",
                ));
            }
            self.read_job(&mut fields)?;
        }
        fields.finish(
            "the last job that the header counts",
            "correct the number of jobs in the header, or begin a comment with #",
        )
    }

    fn read_job(&mut self, fields: &mut Fields) -> Result<(), InputError> {
        let operations =
            self.read_count(fields, "the number of operations", MAX_COUNT)?.unwrap_or(self.machines);
        for operation in 1..=operations {
            if fields.is_at_end() {
                let cause = format!("the job ends after {} of its {operations} operations", operation - 1);
                return Err(fields.error(
                    cause,
                    "add the rest, or correct the count; if the file was cut short, copy it again",
                ));
            }
            let modes = self.read_modes(fields)?;
            let successors = Vec::from_iter((operation < operations).then_some(self.tasks.len() + 1));
            self.tasks.push(Task { modes, demands: Vec::new(), successors });
            self.lines.push(fields.line());
            fields.admit(TASKS, self.tasks.len())?;
        }
        Ok(())
    }

    fn read_modes(&mut self, fields: &mut Fields) -> Result<Vec<Mode>, InputError> {
        let choices =
            self.read_count(fields, "an operation's number of machines", self.machines)?.unwrap_or(1);
        let mut seen = BTreeSet::new();
        let read_mode = |_| {
            let machine = self.read_machine(fields)?;
            self.modes += 1;
            fields.admit(MODES, self.modes)?;
            if !seen.insert(machine) {
                let cause = format!("an operation lists machine {machine} twice");
                return Err(fields.error(cause, "give it one duration for each machine"));
            }
            Ok(Mode { machine: Some(machine), duration: fields.number("a duration", 0..=MAX_TIME)? })
        };
        (0..choices).map(read_mode).collect()
    }

    /// A count that only a flexible shop states.
    fn read_count(&self, fields: &mut Fields, what: &str, most: usize) -> Result<Option<usize>, InputError> {
        self.is_flexible.then(|| fields.number(what, 1..=most)).transpose()
    }

    /// Machines may count from 0 or from 1, but not both.
    fn read_machine(&mut self, fields: &mut Fields) -> Result<usize, InputError> {
        let machines = self.machines;
        let machine = fields.number("a machine", 0..=machines)?;
        if machine == 0 || machine == machines {
            let (other, line) = *self.numbering.get_or_insert((machine, fields.line()));
            if other != machine {
                return Err(fields.error(
                    format!("machine {machine} and machine {other} (line {line}) cannot both be among {machines} machines"),
                    format!("number them from 0 to {} or from 1 to {machines}, or correct the header", machines - 1),
                ));
            }
        }
        Ok(machine)
    }
}
