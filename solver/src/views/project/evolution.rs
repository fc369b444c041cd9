//! A population of timetables, whose children are improved by local search.
//!
//! A child takes its order of tasks and its modes partly from each of two parents. In a shop it then
//! gets a tabu search; on other resources it is scheduled as a list and justified. When the population
//! has stopped improving, it makes way for a larger one.

use std::sync::Arc;

use rand::Rng;

use super::genes::Genes;
use super::lists::ListScheduler;
use super::tabu::TabuSearch;
use super::{Project, Timetable};
use crate::base::budget::Budget;
use crate::model::{Model, Values};
use crate::strategy::{Findings, Random, Standing, Strategy};

/// The steps without a gain that end a tabu search, for each member of a full population.
const TABU_PATIENCE: u64 = 300;

/// Two timetables are twins if their starts differ by less than this share of the tasks' sizes.
const TWIN_DISTANCE: f64 = 0.2;

/// After this many timetables that would be records but break a deadline, the search gives up.
const MAX_REJECTIONS: u32 = 200;

/// How a population is kept.
struct Husbandry {
    capacity: usize,
    /// The children without a new best, for each member, after which it is replaced.
    endurance: usize,
    /// How often a child is a blend of its parents, rather than a splice.
    blending: f64,
}

/// Tabu search makes few children, and good ones.
const FOR_SHOPS: Husbandry = Husbandry { capacity: 6, endurance: 5, blending: 0.8 };
const FOR_LISTS: Husbandry = Husbandry { capacity: 60, endurance: 60, blending: 0.1 };

pub(crate) struct Evolution {
    project: Arc<Project>,
    husbandry: Husbandry,
    population: Vec<Timetable>,
    /// The number of children since the population's best last improved.
    stagnation: usize,
    /// The least makespan that has been reported or taken over.
    record: i64,
    rejections: u32,
    /// For a shop, with whether it is in the middle of a child.
    tabu: Option<(TabuSearch, bool)>,
    lists: ListScheduler,
    random: Random,
}

impl Evolution {
    pub(crate) fn new(project: Arc<Project>, random: Random) -> Self {
        let tabu = project.is_shop().then(|| (TabuSearch::new(), false));
        let husbandry = if tabu.is_some() { FOR_SHOPS } else { FOR_LISTS };
        let (population, lists) = Default::default();
        Self {
            project,
            husbandry,
            population,
            stagnation: 0,
            record: i64::MAX,
            rejections: 0,
            tabu,
            lists,
            random,
        }
    }

    fn conceive(&mut self) -> Genes {
        let (project, random) = (&*self.project, &mut self.random);
        if self.population.len() < self.husbandry.capacity {
            let founder = Genes::random(project, random);
            return Genes::of(&self.lists.justify(project, founder));
        }
        let parents = [(); 2].map(|()| &self.population[random.random_range(0..self.population.len())]);
        let mut genes = if random.random_bool(self.husbandry.blending) {
            Genes::blend(parents, random)
        } else {
            Genes::splice(parents, random)
        };
        (0..random.random_range(0..=4)).for_each(|_| genes.mutate(project, random));
        genes
    }

    /// The best that the current child has come to, and whether it is finished.
    fn breed(&mut self, goal: i64, budget: &mut Budget) -> (Timetable, bool) {
        let genes = (!matches!(self.tabu, Some((_, true)))).then(|| self.conceive());
        budget.spend(8 * self.project.tasks.len() as u64 + self.lists.take_work());
        let Some((search, is_running)) = &mut self.tabu else {
            return (self.lists.justify(&self.project, genes.expect("no child is under way")), true);
        };
        genes.into_iter().for_each(|genes| search.restart(&self.project, genes));
        let patience = TABU_PATIENCE * self.husbandry.capacity as u64;
        *is_running = !search.run(&self.project, patience, goal, &mut self.random, budget);
        (search.best.clone(), !*is_running)
    }

    fn admit(&mut self, timetable: Timetable) {
        let is_best = self.population.iter().all(|other| timetable.makespan < other.makespan);
        self.stagnation = if is_best { 0 } else { self.stagnation + 1 };
        let Husbandry { capacity, endurance, .. } = self.husbandry;
        if self.population.len() < capacity {
            self.population.push(timetable);
        } else if self.stagnation > capacity * endurance {
            self.population.clear();
            (self.husbandry.capacity, self.stagnation) = (capacity + capacity / 2, 0);
        } else if let Some(rival) = self.rival(&timetable) {
            // Of equally bad members the last is dropped, which this makes the oldest.
            self.population.remove(rival);
            self.population.insert(0, timetable);
        }
    }

    /// The member that a newcomer replaces, if that is no better: its twin, or else the worst.
    fn rival(&self, newcomer: &Timetable) -> Option<usize> {
        let is_no_better = |&member: &usize| self.population[member].makespan >= newcomer.makespan;
        let worst = (0..self.population.len())
            .max_by_key(|&member| self.population[member].makespan)
            .filter(is_no_better)?;
        let near =
            TWIN_DISTANCE * self.project.tasks.iter().map(|task| task.modes[0].size as f64).sum::<f64>();
        let is_twin = |other: &Timetable| {
            let mut distances = other.starts.iter().zip(&newcomer.starts).map(|(a, b)| (a - b).abs() as f64);
            distances
                .try_fold(0.0, |total, distance| Some(total + distance).filter(|&total| total <= near))
                .is_some()
        };
        Some(self.population.iter().position(is_twin).unwrap_or(worst)).filter(is_no_better)
    }
}

impl Strategy for Evolution {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let best = standing.best.as_ref().map(|best| Values(&best.values));
        if let Some(best) = best.filter(|best| best.of(self.project.makespan) < self.record) {
            self.record = best.of(self.project.makespan);
            self.admit(self.project.timetable(best));
        }
        let goal = (standing.bound - model.objective.constant) / model.objective.terms[0].0;
        let mut solution = None;
        // The first solution is what everything else is waiting for.
        while !budget.is_exhausted() && self.record > goal && (best.is_some() || solution.is_none()) {
            let (timetable, is_finished) = self.breed(goal, budget);
            if timetable.makespan < self.record {
                budget.spend(4 * model.domains.len() as u64);
                match model.solution(self.project.values(&timetable, model)) {
                    Some(found) => (self.record, solution) = (timetable.makespan, Some(found.values)),
                    None => self.rejections += 1,
                }
            }
            if is_finished {
                budget.spend(self.population.len() as u64);
                self.admit(timetable);
            }
        }
        Findings { solution, is_last: self.rejections >= MAX_REJECTIONS, ..Findings::default() }
    }
}
