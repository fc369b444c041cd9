//! Which intervals are tasks, and which are only their parts or their masters.

use hashbrown::{HashMap, HashSet};

use super::{Draft, Source, is_absent, is_fixed, is_present};
use crate::base::variable::{IntVar, Interval, Literal};
use crate::model::Constraint;
use crate::views::sequencing::Task;
use crate::views::sequencing::curve::Curve;

impl Draft<'_> {
    pub(super) fn find_tasks(&mut self) -> Option<()> {
        let (mut alternatives, mut candidates) = (Vec::new(), Vec::new());
        for constraint in &self.model.constraints {
            match constraint {
                Constraint::Alternative { task, options } => {
                    candidates.extend(options);
                    alternatives.push((*task, options));
                }
                Constraint::Disjunctive(tasks) => {
                    candidates.extend(tasks.iter().filter(|task| !is_fixed(task)));
                }
                _ => {}
            }
        }
        (!candidates.is_empty()).then_some(())?;
        candidates.extend(self.model.intervals.iter().filter(|own| own.size.as_constant() > Some(0)));

        let chosen = alternatives.iter().flat_map(|(master, options)| options.iter().chain([master]));
        for &whole in chosen.chain(&self.model.intervals).chain(candidates.iter().copied()) {
            if let Some(identity) = identity(&whole) {
                self.wholes.entry(identity).or_insert(whole);
            }
        }
        let candidates: Vec<Interval> = candidates.into_iter().map(|own| self.whole_of(own)).collect();
        let mut is_seen: HashSet<Interval> = alternatives.iter().map(|&(master, _)| master).collect();
        for interval in candidates.into_iter().filter(|&own| !is_absent(&own) && is_seen.insert(own)) {
            let size = interval.size.as_constant().filter(|&size| size > 0)?;
            self.add_interval(interval, vec![self.tasks.len()])?;
            let cost = Curve::default();
            self.tasks.push(Task { interval, master: None, size, track: 0, cost, series: None, job: None });
        }
        self.masters.resize(self.tasks.len(), None);
        for (master, options) in alternatives {
            let options = options.iter().filter(|option| !is_absent(option));
            let options: Vec<usize> =
                options.map(|own| self.numbers.get(own).copied()).collect::<Option<_>>()?;
            for &option in &options {
                self.masters.get_mut(option)?.replace(self.intervals.len()).is_none().then_some(())?;
                self.tasks[option].master = Some(master);
            }
            self.add_interval(master, options)?;
        }
        Some(())
    }

    /// The size of an absent task is free, and the view does not choose it.
    pub(super) fn has_idle_size_that_matters(&self) -> bool {
        let masters = self.intervals[self.tasks.len()..].iter().filter(|master| !is_present(master));
        let presences: HashMap<usize, Literal> =
            masters.map(|own| (own.size.variable(), own.presence.into())).collect();
        let ignores = |constraint: &Constraint, presence: &Literal| match constraint {
            Constraint::Linear { conditions, .. } | Constraint::Precedence { conditions, .. } => {
                conditions.contains(presence)
            }
            other => matches!(other, Constraint::Alternative { .. } | Constraint::Disjunctive(_)),
        };
        let mut constraints = self.model.constraints.iter().zip(&self.variables);
        presences.keys().any(|&size| self.weights[size] != 0)
            || constraints.any(|(own, variables)| {
                variables.iter().filter_map(|x| presences.get(x)).any(|presence| !ignores(own, presence))
            })
    }

    pub(super) fn whole_of(&self, part: &Interval) -> Interval {
        identity(part).map_or(*part, |identity| self.wholes[&identity])
    }

    /// No two intervals may share a variable, and the times of an absent one must mean nothing.
    fn add_interval(&mut self, interval: Interval, options: Vec<usize>) -> Option<()> {
        for time in [interval.start, interval.end].map(IntVar::variable).into_iter().filter(|&x| x != 0) {
            (self.model.domains[time].presence.variable() == interval.presence.0.variable()).then_some(())?;
        }
        let source = Source::Interval(self.intervals.len());
        for variable in own_variables(interval) {
            (*self.sources[variable].get_or_insert(source) == source).then_some(())?;
        }
        self.numbers.insert(interval, self.intervals.len());
        self.intervals.push(interval);
        self.options.push(options);
        Some(())
    }
}

/// The variable that an interval shares with its parts.
fn identity(interval: &Interval) -> Option<usize> {
    let variables = [interval.start, interval.presence.0].map(IntVar::variable);
    variables.into_iter().find(|&variable| variable != 0 && !is_absent(interval))
}

fn own_variables(interval: Interval) -> impl Iterator<Item = usize> {
    let views = [interval.start, interval.size, interval.end, interval.presence.0];
    views.into_iter().map(IntVar::variable).filter(|&variable| variable != 0)
}
