//! Recognises a project in a model.

use hashbrown::{HashMap, HashSet};

use super::{Link, Mode, Project, Task};
use crate::base::jagged::Jagged;
use crate::base::variable::{IntVar, Interval};
use crate::model::{Constraint, Model};

/// A project whose tasks are not yet in order.
struct Draft<'a> {
    model: &'a Model,
    tasks: Vec<Task>,
    /// By variable: its task.
    owner: Vec<Option<usize>>,
    /// Each interval's task, and its mode unless it stands for them all.
    place: HashMap<Interval, (usize, Option<usize>)>,
    /// Each with the task that it leads to.
    links: Vec<(usize, Link)>,
    capacities: Vec<i64>,
    makespan: IntVar,
}

impl Project {
    /// `None` if the model has anything that a project has not.
    pub(crate) fn find(model: &Model) -> Option<Self> {
        let [(1.., makespan)] = model.objective.terms[..] else { return None };
        let mut draft = Draft::new(model, makespan)?;
        model.constraints.iter().try_for_each(|constraint| draft.add(constraint))?;
        draft.finish()
    }
}

impl<'a> Draft<'a> {
    fn new(model: &'a Model, makespan: IntVar) -> Option<Self> {
        let options_of: HashMap<Interval, &[Interval]> = model.alternatives().collect();
        (options_of.len() == model.alternatives().count()).then_some(())?;
        let is_option: HashSet<_> = options_of.values().copied().flatten().collect();
        let (owner, place) = (vec![None; model.domains.len()], HashMap::new());
        let mut draft = Self {
            model,
            tasks: Vec::new(),
            owner,
            place,
            links: Vec::new(),
            capacities: Vec::new(),
            makespan,
        };
        for interval in model.intervals.iter().filter(|interval| !is_option.contains(interval)) {
            draft.add_task(*interval, options_of.get(interval).copied().unwrap_or(&[*interval]))?;
        }
        let mut unowned = (1..model.domains.len()).filter(|&variable| draft.owner[variable].is_none());
        (unowned.next() == Some(makespan.variable()) && unowned.next().is_none()).then_some(draft)
    }

    fn add_task(&mut self, interval: Interval, options: &[Interval]) -> Option<()> {
        let index = self.tasks.len();
        let mut modes = Vec::new();
        for &option in options.iter().filter(|option| option.presence.0.as_constant() != Some(0)) {
            self.place.insert(option, (index, Some(modes.len())));
            modes.push(Mode { interval: option, size: option.size.as_constant()?, demands: Vec::new() });
        }
        self.place.insert(interval, (index, None));
        for own in modes.iter().map(|mode| mode.interval).chain([interval]) {
            for x in [own.start, own.size, own.end, own.presence.0]
                .into_iter()
                .filter(|x| x.as_constant().is_none())
            {
                (*self.owner[x.variable()].get_or_insert(index) == index).then_some(())?;
            }
        }
        (interval.presence.0.as_constant() == Some(1) && !modes.is_empty()).then_some(())?;
        self.tasks.push(Task { interval, modes, release: self.model.min_of(interval.start), delivery: None });
        Some(())
    }

    fn add(&mut self, constraint: &Constraint) -> Option<()> {
        let mut owners = constraint.variables().into_iter().map(|variable| self.owner[variable]);
        let first = owners.next().flatten();
        match constraint {
            Constraint::Disjunctive(tasks) => {
                self.add_resource(tasks.iter().map(|&task| (task, 1.into())), 1)
            }
            Constraint::Cumulative { tasks, capacity } => {
                self.add_resource(tasks.iter().copied(), capacity.as_constant()?)
            }
            // What ties one task's own variables together is left to the check of each solution.
            _ if first.is_some() && owners.all(|owner| owner == first) => Some(()),
            Constraint::Precedence { before, after, conditions } if conditions.is_empty() => {
                self.add_precedence(*before, *after)
            }
            Constraint::Maximum { target, operands } if target.signed == self.makespan.signed => {
                let mut open = operands.iter().filter(|operand| operand.as_constant().is_none());
                open.try_for_each(|&operand| self.add_precedence(operand, *target))
            }
            _ => None,
        }
    }

    fn add_resource(
        &mut self,
        demands: impl Iterator<Item = (Interval, IntVar)>,
        capacity: i64,
    ) -> Option<()> {
        let resource = self.capacities.len();
        self.capacities.push(capacity);
        for (interval, demand) in demands.filter(|(interval, _)| interval.presence.0.as_constant() != Some(0))
        {
            let (&(task, only), amount) = (self.place.get(&interval)?, demand.as_constant()?);
            for (index, mode) in self.tasks[task].modes.iter_mut().enumerate() {
                if only.is_none_or(|only| only == index) && mode.size > 0 && amount > 0 {
                    (amount <= capacity && mode.demands.iter().all(|&(other, _)| other != resource))
                        .then_some(())?;
                    mode.demands.push((resource, amount));
                }
            }
        }
        Some(())
    }

    /// Only an end before a start, or before the makespan, with a lag that is not negative.
    fn add_precedence(&mut self, before: IntVar, after: IntVar) -> Option<()> {
        let task = self.owner[before.variable()]?;
        let shift =
            |view: IntVar, time: IntVar| (view.signed == time.signed).then_some(view.offset - time.offset);
        let since_end = shift(before, self.tasks[task].interval.end)?;
        let next = self.owner[after.variable()];
        let lag =
            since_end - shift(after, next.map_or(self.makespan, |next| self.tasks[next].interval.start))?;
        match next {
            Some(next) => self.links.push((next, Link { task, lag })),
            None => self.tasks[task].delivery = self.tasks[task].delivery.max(Some(lag)),
        }
        (lag >= 0).then_some(())
    }

    /// Puts the tasks in topological order, if they have one.
    fn finish(self) -> Option<Project> {
        let count = self.tasks.len();
        let later = Jagged::new(count, self.links.iter().map(|&(next, link)| (link.task, next)));
        let order = later.topological_order();
        (order.len() == count && count > 1).then_some(())?;
        let mut number = vec![0; count];
        order.iter().enumerate().for_each(|(position, &task)| number[task] = position);
        let links = self.links.iter().map(|&(next, Link { task, lag })| (number[task], number[next], lag));
        let mut tasks: Vec<_> = number.iter().zip(self.tasks).collect();
        tasks.sort_by_key(|&(number, _)| number);
        let is_sink = |&task: &usize| later[order[task]].is_empty() || tasks[task].1.delivery.is_some();
        Some(Project {
            sinks: (0..count).filter(is_sink).collect(),
            tasks: tasks.into_iter().map(|(_, task)| task).collect(),
            predecessors: Jagged::new(
                count,
                links.clone().map(|(task, next, lag)| (next, Link { task, lag })),
            ),
            successors: Jagged::new(count, links.map(|(previous, task, lag)| (previous, Link { task, lag }))),
            capacities: self.capacities,
            makespan: self.makespan,
        })
    }
}
