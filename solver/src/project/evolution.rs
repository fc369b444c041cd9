//! A population of timetables, whose children are improved by local search.
//!
//! A child takes its order of tasks and its modes partly from each of two parents. In a shop it then
//! gets a tabu search; on other resources it is scheduled as a list and justified. When the population
//! has stopped improving, it makes way for a larger one.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::lists::ListScheduler;
use super::tabu::TabuSearch;
use super::{Project, Timetable};
use crate::budget::Budget;
use crate::model::{Model, Values};
use crate::strategy::{Findings, Random, Standing, Strategy};

/// An order of the tasks that obeys the precedences, and a mode for each task.
type Genes = (Vec<usize>, Vec<usize>);

pub(crate) struct Evolution {
    project: Arc<Project>,
    population: Vec<Timetable>,
    /// The size of a full population.
    capacity: usize,
    /// The number of children since the population's best last improved.
    stagnation: usize,
    /// The least makespan that has been reported or taken over.
    record: i64,
    /// For a shop, with whether it is in the middle of a child.
    tabu: Option<(TabuSearch, bool)>,
    lists: ListScheduler,
    random: Random,
}

impl Evolution {
    pub(crate) fn new(project: Arc<Project>, random: Random) -> Self {
        let tabu = project.is_shop().then(|| (TabuSearch::new(), false));
        let capacity = if tabu.is_some() { tune!("TPOP", 6.0) } else { tune!("LPOP", 40.0) } as usize;
        let (population, lists) = Default::default();
        Self { project, population, capacity, stagnation: 0, record: i64::MAX, tabu, lists, random }
    }

    /// The tasks by a key that is no larger for a task than for its successors.
    fn sorted<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.project.tasks.len()).collect();
        order.sort_by_cached_key(|&task| key(task));
        order
    }

    /// Short modes, and tasks with much work after them first, both with some chance.
    fn founder(&mut self) -> Genes {
        let Project { tasks, successors, .. } = &*self.project;
        let random = &mut self.random;
        let mut draw_mode = |task: &super::Task| {
            let drawn = [(); 2].map(|()| random.random_range(0..task.modes.len()));
            drawn.into_iter().min_by_key(|&mode| task.modes[mode].size).unwrap_or(0)
        };
        let modes: Vec<usize> = tasks.iter().map(&mut draw_mode).collect();
        let mut reach = vec![0; tasks.len()];
        for task in (0..tasks.len()).rev() {
            let later = successors[task].iter().map(|link| reach[link.task] + link.lag).max().unwrap_or(0);
            reach[task] = later + random.random_range(0..=2 * tasks[task].modes[modes[task]].size);
        }
        (self.sorted(|task| -reach[task]), modes)
    }

    fn child(&mut self) -> Genes {
        let random = &mut self.random;
        let mut parent = || {
            let drawn = self.population.choose_multiple(random, tune!("TOUR", 1.0) as usize);
            drawn.min_by_key(|timetable| timetable.makespan).expect("the population is full")
        };
        let (father, mother) = (parent(), parent());
        let tasks = 0..self.project.tasks.len();
        let mut times = [(); 2].map(|()| father.starts[random.random_range(tasks.clone())]);
        times.sort_unstable();
        let is_blend =
            random.random_bool(if self.tabu.is_some() { tune!("TBLEND", 0.8) } else { tune!("LBLEND", 0.1) });
        let side = |task: usize| {
            usize::from(father.starts[task] >= times[0]) + usize::from(father.starts[task] > times[1])
        };
        let source = |task: usize| if side(task) == 1 { mother } else { father };
        let mut modes: Vec<usize> = tasks
            .clone()
            .map(|task| {
                (if is_blend { [father, mother][random.random_range(0..2)] } else { source(task) }).modes
                    [task]
            })
            .collect();
        let mut order = match is_blend {
            true => self.sorted(|task| father.starts[task] + mother.starts[task]),
            false => self.sorted(|task| (side(task), source(task).starts[task])),
        };
        for _ in 0..self.random.random_range(
            0..=if self.tabu.is_some() { tune!("TMUT", 4.0) } else { tune!("LMUT", 4.0) } as usize,
        ) {
            self.mutate(&mut order, &mut modes);
        }
        (order, modes)
    }

    /// Moves one task to anywhere between its predecessors and its successors, in any mode.
    fn mutate(&mut self, order: &mut Vec<usize>, modes: &mut [usize]) {
        let Project { tasks, predecessors, successors, .. } = &*self.project;
        let task = order.remove(self.random.random_range(0..order.len()));
        let first = order.iter().rposition(|&other| predecessors[task].iter().any(|link| link.task == other));
        let last = order.iter().position(|&other| successors[task].iter().any(|link| link.task == other));
        order.insert(
            self.random.random_range(first.map_or(0, |at| at + 1)..=last.unwrap_or(order.len())),
            task,
        );
        modes[task] = self.random.random_range(0..tasks[task].modes.len());
    }

    /// The next finished timetable, unless the budget runs out first.
    fn breed(&mut self, goal: i64, budget: &mut Budget) -> Option<Timetable> {
        if !matches!(self.tabu, Some((_, true))) {
            let is_founder = self.population.len() < self.capacity;
            let (mut order, mut modes) = if is_founder { self.founder() } else { self.child() };
            budget.spend(8 * order.len() as u64);
            if is_founder || self.tabu.is_none() {
                let timetable = self.lists.justify(&self.project, &order, modes);
                budget.spend(self.lists.take_work());
                if self.tabu.is_none() {
                    return Some(timetable);
                }
                (order, modes) = (self.sorted(|task| timetable.starts[task]), timetable.modes);
            }
            self.tabu.as_mut()?.0.restart(&self.project, order, modes);
        }
        let (search, is_running) = self.tabu.as_mut()?;
        let patience = (self.capacity as f64 * tune!("PAT", 200.0)) as u64;
        *is_running = !search.run(&self.project, patience, goal, &mut self.random, budget);
        (!*is_running).then(|| search.best.clone())
    }

    /// A newcomer takes the place of a near twin if it has one, and otherwise of the worst.
    fn admit(&mut self, timetable: Timetable) {
        let is_best = self.population.iter().all(|other| timetable.makespan < other.makespan);
        self.stagnation = if is_best { 0 } else { self.stagnation + 1 };
        if self.population.len() < self.capacity {
            return self.population.push(timetable);
        }
        let sizes = self.project.tasks.iter().map(|task| task.modes[0].size as f64);
        let nearness = (tune!("NEAR", 0.2) * sizes.sum::<f64>()) as i64;
        let is_twin = |other: &Timetable| {
            let mut distance = 0;
            other.starts.iter().zip(&timetable.starts).all(|(a, b)| {
                distance += (a - b).abs();
                distance <= nearness
            })
        };
        let worst = (0..self.capacity).max_by_key(|&member| self.population[member].makespan);
        if worst.is_some_and(|worst| timetable.makespan <= self.population[worst].makespan)
            && let Some(rival) = self.population.iter().position(is_twin).or(worst)
            && timetable.makespan <= self.population[rival].makespan
        {
            self.population.remove(rival);
            self.population.insert(0, timetable);
        }
        if self.stagnation
            > self.capacity
                * if self.tabu.is_some() { tune!("TSTAG", 5.0) } else { tune!("LSTAG", 60.0) } as usize
        {
            self.population.clear();
            (self.capacity, self.stagnation) = ((self.capacity as f64 * tune!("PGROW", 1.5)) as usize, 0);
        }
    }
}

impl Strategy for Evolution {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let project = Arc::clone(&self.project);
        if let Some(best) =
            standing.best.as_ref().filter(|best| Values(&best.values).of(project.makespan) < self.record)
        {
            let timetable = project.timetable(Values(&best.values));
            self.record = timetable.makespan;
            self.admit(timetable);
        }
        let goal = (standing.bound - model.objective.constant) / model.objective.terms[0].0;
        let mut solution = None;
        let mut report = |timetable: &Timetable, record: &mut i64| {
            if timetable.makespan < *record {
                let values = project.values(timetable, model);
                if model.accepts(&values) {
                    (*record, solution) = (timetable.makespan, Some(values));
                }
            }
        };
        while !budget.is_exhausted() && self.record > goal {
            match self.breed(goal, budget) {
                Some(timetable) => {
                    report(&timetable, &mut self.record);
                    budget.spend(self.capacity as u64);
                    self.admit(timetable);
                }
                None => self.tabu.iter().for_each(|(search, _)| report(&search.best, &mut self.record)),
            }
            // The first solution is what everything else is waiting for.
            if standing.best.is_none() && self.record < i64::MAX {
                break;
            }
        }
        Findings { solution, ..Findings::default() }
    }
}
