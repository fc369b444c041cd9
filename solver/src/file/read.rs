//! From a tree of values to a document.

use std::cell::Cell;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::document::{
    Condition, Costs, Declaration, Document, Exception, Objective, Operand, Placed, Route, Rule, Slots, Sum,
    Task,
};
use super::error::{Fault, quoted};
use super::formula;
use super::tree::{Node, Read, Table};
use super::value::Value;
use crate::model::MAX_VALUE;

/// The newest version of the format.
const FORMAT: i64 = 1;

/// The most steps of a path. A count is one number in the file, and must not exhaust the memory.
const MAX_STEPS: usize = 10_000;

/// The most characters of a name. Each value of a variable repeats it.
const MAX_NAME: usize = 100;

/// The most steps, setups, values in groups and forbidden periods of tasks, all together.
const MAX_IMPLIED: usize = 1_000_000;

const VARIABLE_TYPES: &str = "int, bool, interval, max, min, element, piecewise, time_or or path";

const CONSTRAINT_TYPES: &str = "clause, linear, precedence, lag, within, forbid, alternative, span, disjunctive, \
                                cumulative, all_different, table or bin_packing";

pub(super) fn document(tree: &Value) -> Read<Document> {
    Node::root(tree).table(|file| {
        let (kind, format) = (file.get("kind")?, file.get("format")?);
        if kind.text()? != "model" {
            return Err(kind.unexpected("\"model\""));
        }
        if format.integer()? != FORMAT {
            return Err(format.unexpected(&format!("{FORMAT}, or read the file with a newer Fractio")));
        }
        file.optional("comment").map(Node::text).transpose()?;
        let mut reader = Reader::default();
        if let Some(transitions) = file.optional("transitions") {
            transitions.entries(|name, matrix| reader.add_transitions(name, matrix))?;
        }
        let declarations = file.list("variables", |node| placed(node, |table| reader.declare(table)))?;
        let rules = file.list("constraints", |node| placed(node, |table| reader.rule(table)))?;
        let mut names = HashSet::new();
        let objectives =
            file.list("objectives", |node| node.table(|table| reader.objective(table, &mut names)))?;
        let hint = |name: &str, node: Node<'_>| {
            let slot = formula::slot(name, &reader.slots).map_err(|fault| fault.at(node))?;
            Ok((slot, if let Value::Bool(value) = *node.value { value.into() } else { node.integer()? }))
        };
        let hints = file.optional("hints").map_or(Ok(Vec::new()), |hints| hints.entries(hint))?;
        let groups = file.list("groups", |group| reader.group(group))?;
        let Reader { slots, transitions, .. } = reader;
        Ok(Document { slots, transitions, declarations, rules, objectives, hints, groups })
    })
}

fn placed<T>(node: Node<'_>, read: impl FnOnce(&Table<'_>) -> Read<T>) -> Read<Placed<T>> {
    Ok(Placed { item: node.table(read)?, place: node.to_string() })
}

#[derive(Default)]
struct Reader {
    slots: Slots,
    /// The slots of each declared variable.
    variables: HashMap<String, Range<usize>>,
    transitions: Vec<Costs>,
    transition_names: HashMap<String, usize>,
    implied: Cell<usize>,
}

impl Reader {
    /// Counts items that take far more memory in the model than in the file, before any is made.
    fn imply(&self, count: usize, items: &str, node: Node<'_>) -> Read<()> {
        self.implied.set(self.implied.get().saturating_add(count));
        if self.implied.get() > MAX_IMPLIED {
            let cause = format!("with these {count} {items}, the file implies more than {MAX_IMPLIED} items");
            return Err(Fault::new(cause, "split the model, or state it through the library").at(node));
        }
        Ok(())
    }
}

/// Variables.
impl Reader {
    fn declare(&mut self, table: &Table<'_>) -> Read<Declaration> {
        let node = table.get("name")?;
        let name = node.text()?;
        if !formula::is_name(name) {
            return Err(node.unexpected("letters, digits and underscores, with no digit first"));
        }
        if name.chars().count() > MAX_NAME {
            return Err(node.unexpected(&format!("a name of at most {MAX_NAME} characters")));
        }
        if self.variables.contains_key(name) {
            return Err(Fault::new("an earlier variable has this name", "rename one of them").at(table.node));
        }
        let (declaration, first) = (self.declaration(table)?, self.slots.len());
        match &declaration {
            Declaration::Interval { is_optional, .. } => {
                for part in Task::PARTS {
                    let is_time = matches!(part, "start" | "end");
                    self.slots.add(format!("{name}.{part}"), (*is_optional && is_time).then_some(first));
                }
            }
            Declaration::Path(route) => {
                (0..route.steps()).for_each(|step| self.slots.add(format!("{name}.nodes[{step}]"), None));
                Route::PARTS.into_iter().for_each(|part| self.slots.add(format!("{name}.{part}"), None));
            }
            _ => self.slots.add(name.to_owned(), None),
        }
        self.variables.insert(name.to_owned(), first..self.slots.len());
        Ok(declaration)
    }

    fn declaration(&self, table: &Table<'_>) -> Read<Declaration> {
        let kind = table.get("type")?;
        let (operand, operands) = (|key| self.operand(table.get(key)?), |key| self.operands(table.get(key)?));
        Ok(match kind.text()? {
            "int" => Declaration::Int(table.get("range")?.integers()?),
            "bool" => Declaration::Int([0, 1]),
            "interval" => Declaration::Interval {
                window: table.get("window")?.integers()?,
                size: operand("size")?,
                is_optional: table.optional("optional").map_or(Ok(false), Node::boolean)?,
            },
            "max" => Declaration::Max(operands("of")?),
            "min" => Declaration::Min(operands("of")?),
            "element" => Declaration::Element { index: operand("index")?, array: operands("array")? },
            "piecewise" => {
                Declaration::Piecewise { of: operand("of")?, pieces: tuples(table.get("pieces")?)? }
            }
            "time_or" => {
                Declaration::TimeOr { time: operand("time")?, absent: table.get("absent")?.integer()? }
            }
            "path" => Declaration::Path(self.route(table)?),
            _ => return Err(kind.unexpected(VARIABLE_TYPES)),
        })
    }

    fn add_transitions(&mut self, name: &str, matrix: Node<'_>) -> Read<()> {
        let options = matrix.list(|_| Ok(()))?.len();
        self.transition_names.insert(name.to_owned(), self.transitions.len());
        self.transitions.push(matrix.list(|row| row.list_of(options, cost))?);
        Ok(())
    }

    fn route(&self, table: &Table<'_>) -> Read<Route> {
        let (name, steps) = (table.get("transitions")?, table.get("steps")?);
        let Some(&transitions) = self.transition_names.get(name.text()?) else {
            return Err(name.unexpected("a key of the file's \"transitions\""));
        };
        let costs =
            |table: &Table<'_>| table.get("costs")?.list_of(self.transitions[transitions].len(), cost);
        let run = |run: &Table<'_>| Ok((run.optional("count").map_or(Ok(1), Node::natural)?, costs(run)?));
        let exception = |table: &Table<'_>| {
            let steps = table.get("steps")?.list(|step| step.natural())?;
            Ok(Exception { steps, period: table.get("period")?.natural()?, costs: costs(table)? })
        };
        let route = Route {
            transitions,
            runs: steps.list(|node| node.table(run))?,
            exceptions: table.list("exceptions", |node| node.table(exception))?,
            timings: Vec::new(),
        };
        if route.steps() > MAX_STEPS {
            return Err(Fault::new("there are too many steps", format!("give at most {MAX_STEPS}")).at(steps));
        }
        self.imply(route.steps(), "steps", steps)?;
        let timing = |timing: &Table<'_>| {
            let cost = timing.optional("cost").map_or(Ok(0), Node::integer)?;
            Ok((cost, timing.get("periods")?.list_of(route.steps(), |period| period.natural())?))
        };
        // A timing lists every step, so the file is as long as its counts claim.
        let timings = table.get("timings")?;
        match timings.list(|node| node.table(timing))? {
            none if none.is_empty() => Err(timings.unexpected("at least one timing")),
            timings => Ok(Route { timings, ..route }),
        }
    }
}

/// Constraints, objectives and groups.
impl Reader {
    fn rule(&self, table: &Table<'_>) -> Read<Rule> {
        table.optional("name").map(Node::text).transpose()?;
        let kind = table.get("type")?;
        let (operand, operands) = (|key| self.operand(table.get(key)?), |key| self.operands(table.get(key)?));
        let (task, tasks) =
            (|key| self.task(table.get(key)?), |key| table.get(key)?.list(|task| self.task(task)));
        let limit = |key| table.optional(key).map(Node::integer).transpose();
        Ok(match kind.text()? {
            "clause" => Rule::Clause(table.get("any")?.list(|node| self.condition(node))?),
            "linear" => {
                let (excess, relation) = self.parse(table.get("holds")?, formula::comparison)?;
                Rule::Linear {
                    excess,
                    relation,
                    conditions: table.list("only_if", |node| self.condition(node))?,
                }
            }
            "precedence" => Rule::Precedence { before: task("before")?, after: task("after")? },
            "lag" => Rule::Lag {
                from: operand("from")?,
                to: operand("to")?,
                min: limit("min")?,
                max: limit("max")?,
            },
            "within" => Rule::Within { value: operand("value")?, ranges: tuples(table.get("ranges")?)? },
            "forbid" => {
                let (tasks, periods) = (tasks("tasks")?, tuples(table.get("periods")?)?);
                self.imply(
                    tasks.len().saturating_mul(periods.len()),
                    "pairs of a task and a period",
                    table.node,
                )?;
                Rule::Forbid { tasks, periods }
            }
            "alternative" => Rule::Alternative { task: task("task")?, options: tasks("options")? },
            "span" => Rule::Span { task: task("task")?, parts: tasks("parts")? },
            "disjunctive" => {
                let tasks = tasks("tasks")?;
                let matrix = |rows: Node<'_>| {
                    self.imply(tasks.len().saturating_mul(tasks.len()), "setups", rows)?;
                    rows.list_of(tasks.len(), |row| integers(row, tasks.len()))
                };
                Rule::Disjunctive { setups: table.optional("setups").map(matrix).transpose()?, tasks }
            }
            "cumulative" => {
                let tasks = tasks("tasks")?;
                let demands = table.get("demands")?.list_of(tasks.len(), |demand| self.operand(demand))?;
                Rule::Cumulative { tasks, demands, capacity: operand("capacity")? }
            }
            "all_different" => Rule::AllDifferent(operands("values")?),
            "table" => {
                let values = operands("values")?;
                Rule::Table { rows: table.get("rows")?.list(|row| integers(row, values.len()))?, values }
            }
            "bin_packing" => {
                let bins = operands("bins")?;
                let width = |node: Node<'_>| {
                    u32::try_from(node.natural()?).map_err(|_| node.unexpected("a smaller width"))
                };
                Rule::BinPacking {
                    width: table.optional("width").map_or(Ok(1), width)?,
                    sizes: integers(table.get("sizes")?, bins.len())?,
                    limits: operands("limits")?,
                    bins,
                }
            }
            _ => return Err(kind.unexpected(CONSTRAINT_TYPES)),
        })
    }

    /// `names` are those of the objectives so far.
    fn objective(&self, table: &Table<'_>, names: &mut HashSet<String>) -> Read<Objective> {
        let name = table.optional("name").map(Node::text).transpose()?;
        let name = name.map_or_else(|| format!("objective {}", names.len()), str::to_owned);
        if !names.insert(name.clone()) {
            return Err(Fault::new("an earlier objective has this name", "rename one of them").at(table.node));
        }
        let (formula, is_maximized) = match (table.optional("minimize"), table.optional("maximize")) {
            (Some(formula), None) => (formula, false),
            (None, Some(formula)) => (formula, true),
            _ => {
                let remedy = "give either \"minimize\" or \"maximize\"";
                return Err(Fault::new("the objective has no single direction", remedy).at(table.node));
            }
        };
        let sum = self.number_or(formula, formula::sum)?;
        // The model would let `end - start` pass as the task's size, whether it is present or not.
        if let Some(time) =
            sum.terms.iter().map(|&(_, slot)| &self.slots[slot]).find(|slot| slot.presence.is_some())
        {
            let cause = format!("{} is a time of an optional interval", quoted(&time.name));
            return Err(Fault::new(cause, "use `time_or` to say what it counts as if absent").at(formula));
        }
        Ok(Objective { place: table.node.to_string(), name, sum, is_maximized })
    }

    fn group(&self, group: Node<'_>) -> Read<Vec<usize>> {
        let members = group.list(|member| match self.variables.get(member.text()?) {
            Some(slots) => Ok(slots.clone()),
            None => self.parse(member, formula::slot).map(|slot| slot..slot + 1),
        })?;
        self.imply(members.iter().map(Range::len).sum(), "values", group)?;
        Ok(members.into_iter().flatten().collect())
    }
}

/// References.
impl Reader {
    fn parse<T>(&self, node: Node<'_>, parse: fn(&str, &Slots) -> Result<T, Fault>) -> Read<T> {
        parse(node.text()?, &self.slots).map_err(|fault| fault.at(node))
    }

    fn number_or(&self, node: Node<'_>, parse: fn(&str, &Slots) -> Result<Sum, Fault>) -> Read<Sum> {
        match *node.value {
            Value::Integer(constant) => Ok(Sum { terms: Vec::new(), constant }),
            Value::Text(_) => self.parse(node, parse),
            _ => Err(node.unexpected("a whole number, or a variable's name in quotes")),
        }
    }

    fn operand(&self, node: Node<'_>) -> Read<Operand> {
        self.number_or(node, formula::operand)
    }

    fn operands(&self, node: Node<'_>) -> Read<Vec<Operand>> {
        node.list(|item| self.operand(item))
    }

    fn condition(&self, node: Node<'_>) -> Read<Condition> {
        self.parse(node, formula::condition)
    }

    fn task(&self, node: Node<'_>) -> Read<Task> {
        let name = node.text()?;
        self.slots.find(&format!("{name}.{}", Task::PARTS[0])).map(Task).ok_or_else(|| {
            let cause = format!("there is no interval called {}", quoted(name));
            Fault::new(cause, "check its spelling and its type").at(node)
        })
    }
}

fn integers(node: Node<'_>, count: usize) -> Read<Vec<i64>> {
    node.list_of(count, |item| item.integer())
}

fn tuples<const N: usize>(node: Node<'_>) -> Read<Vec<[i64; N]>> {
    node.list(|item| item.integers())
}

fn cost(node: Node<'_>) -> Read<Option<i64>> {
    match node.value {
        Value::Integer(cost) if cost.unsigned_abs() <= MAX_VALUE.unsigned_abs() => Ok(Some(*cost)),
        Value::Integer(_) => Err(node.unexpected("a smaller cost")),
        Value::Text(text) if text == "forbidden" => Ok(None),
        _ => Err(node.unexpected("a whole number or \"forbidden\"")),
    }
}
