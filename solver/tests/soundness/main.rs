//! Random whole models, solved through the public API and held against brute force.
//!
//! `FRACTIO_TEST_MODELS` sets how many are tried, and `FRACTIO_TEST_SEED` the seed of the first.

mod case;
mod features;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use fractio_solver::{Literal, Method, Solution, Solver, Status};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::case::{Case, Condition, Function};

const MODELS: u64 = 2000;

/// Of a larger set of solutions, only this many are asked for.
const ENUMERATED: usize = 40;

#[test]
fn random_models_agree_with_brute_force() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect("a number"));
    let (first, count) = (setting("FRACTIO_TEST_SEED", 0), setting("FRACTIO_TEST_MODELS", MODELS));
    let mut feasible = 0;
    for seed in first..first + count {
        let mut trial = Trial::draw(seed);
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| trial.run())) {
            eprintln!("FRACTIO_TEST_SEED={seed} draws {:?}", trial.case.model);
            resume_unwind(panic);
        }
        feasible += u64::from(!trial.solutions.is_empty());
    }
    println!("{count} models agree, of which {feasible} are feasible");
    assert!(feasible >= count / 3, "the models test too little");
}

struct Trial {
    case: Case,
    /// In ascending order.
    solutions: Vec<Vec<i64>>,
    /// The objectives, each with the sign that makes it a cost.
    goals: Vec<(i64, Function<Option<i64>>)>,
    assumptions: Vec<Condition>,
    /// The costs of the solution that the hints describe.
    hinted: Option<Vec<i64>>,
}

impl Trial {
    fn draw(seed: u64) -> Self {
        let mut case = Case::new(seed);
        for _ in 0..case.number(1..=5) {
            features::FEATURES.choose(&mut case.random).unwrap()(&mut case);
        }
        let mut goals = Vec::new();
        for _ in 0..*[0, 1, 1, 1, 2, 3].choose(&mut case.random).unwrap() {
            let ((expr, value), sign) = (features::sum(&mut case, Case::term), 2 * case.number(0..=1) - 1);
            if sign > 0 {
                case.model.then_minimize(expr);
            } else {
                case.model.then_maximize(expr);
            }
            goals.push((sign, value));
        }
        if goals.is_empty() {
            goals.push((1, Rc::new(|_| Some(0))));
        }
        let assumption = |case: &mut Case| {
            let term = case.any_term();
            case.bound_on(term)
        };
        let assumptions = if case.one_in(4) { case.some(4, assumption) } else { Vec::new() };
        Self { solutions: case.brute_force(), case, goals, assumptions, hinted: None }
    }

    fn run(&mut self) {
        self.hint();
        self.check_enumeration();
        let methods = [Method::Ip, Method::CpIp, Method::ColumnGeneration];
        let other = methods.choose(&mut self.case.random).filter(|_| self.case.has_small_values());
        let method = other.filter(|_| self.case.one_in(10)).map_or(Method::Cp, |&method| method);
        let threads = self.case.number(1..=3) as usize;
        self.check_search(method, threads, u64::MAX);
        let work_limit = self.case.number(0..=400) as u64;
        self.check_search(Method::Cp, 1, work_limit);
    }

    /// Gives no hints, those of a solution, or arbitrary ones.
    fn hint(&mut self) {
        let solution = self.solutions.choose(&mut self.case.random).cloned();
        match (self.case.number(0..=2), solution) {
            (0, _) => {}
            (1, Some(values)) => {
                let made =
                    self.case.choices.iter().zip(&values).filter(|(choice, _)| choice.is_made(&values));
                made.for_each(|(choice, &value)| self.case.model.hint(choice.var, value));
                self.hinted = self.is_assumed(&values).then(|| self.costs(&values));
            }
            _ => {
                let choices = self.case.choices.iter().map(|choice| choice.var);
                for var in choices.chain(self.case.terms.iter().map(|term| term.var)).collect::<Vec<_>>() {
                    if !self.case.one_in(4) {
                        let value = self.case.number(-1..=4);
                        self.case.model.hint(var, value);
                    }
                }
            }
        }
    }

    fn is_assumed(&self, values: &[i64]) -> bool {
        self.assumptions.iter().all(|assumption| (assumption.holds)(values))
    }

    fn allowed(&self) -> impl Iterator<Item = &Vec<i64>> {
        self.solutions.iter().filter(|values| self.is_assumed(values))
    }

    fn costs(&self, values: &[i64]) -> Vec<i64> {
        self.goals.iter().map(|(sign, value)| sign * value(values).unwrap()).collect()
    }

    fn as_costs(&self, objectives: &[i64]) -> Vec<i64> {
        objectives.iter().zip(&self.goals).map(|(objective, (sign, _))| sign * objective).collect()
    }

    fn solver(&self) -> Solver<'_> {
        Solver::new(&self.case.model).assuming(self.assumptions.iter().map(|assumption| assumption.literal))
    }

    fn verified(&self, solution: &Solution) -> Vec<i64> {
        let values = self.case.read(solution);
        assert!(
            self.solutions.binary_search(&values).is_ok() && self.is_assumed(&values),
            "{values:?} is wrong"
        );
        assert_eq!(self.as_costs(&[solution.objective()])[0], self.costs(&values)[0]);
        values
    }

    fn check_enumeration(&self) {
        let (mut solutions, mut seen) = (self.solver().solutions().unwrap(), BTreeSet::new());
        for solution in solutions.by_ref().take(ENUMERATED) {
            assert!(seen.insert(self.verified(&solution.unwrap())), "a solution came twice");
        }
        assert_eq!(seen.len(), self.allowed().take(ENUMERATED).count(), "solutions were lost");
        assert_eq!(solutions.is_complete(), seen.len() < ENUMERATED);
    }

    fn check_search(&mut self, method: Method, threads: usize, work_limit: u64) {
        let seed = self.case.random.random();
        let optimum = self.allowed().map(|values| self.costs(values)).min();
        let (mut best, mut bounds): (Option<Vec<i64>>, Vec<i64>) = (None, Vec::new());
        let mut first = None;
        let solver = self.solver().method(method).threads(threads).seed(seed).work_limit(work_limit);
        let solver = solver.on_progress(|progress| {
            let costs = progress.solution.map(|solution| self.costs(&self.verified(solution)));
            assert_eq!(costs.clone().unwrap_or_default(), self.as_costs(progress.objectives));
            assert_eq!(progress.is_new_solution, costs != best);
            assert!(best.is_none() || (costs.is_some() && costs <= best), "the solution got worse");
            assert!(self.as_costs(progress.bounds) >= bounds, "the bounds got worse");
            first = first.take().or(costs.clone());
            (best, bounds) = (costs, self.as_costs(progress.bounds));
            if let (Some(optimum), Some((last, proved))) = (&optimum, bounds.split_last()) {
                assert!(
                    optimum.starts_with(proved) && *last <= optimum[proved.len()],
                    "{bounds:?} are wrong"
                );
            }
        });
        let outcome = solver.solve().unwrap_or_else(|error| panic!("{method:?}: {error}"));

        let is_unlimited = work_limit == u64::MAX;
        assert_eq!(outcome.solution().map(|solution| self.costs(&self.verified(solution))), best);
        match outcome.status() {
            Status::Optimal => assert_eq!(best, optimum, "{method:?} proved a wrong optimum"),
            Status::Infeasible => assert_eq!(optimum, None, "{method:?} refuted a feasible model"),
            status => assert!(!is_unlimited, "{method:?} ended as {status:?}"),
        }
        if outcome.status() == Status::Infeasible {
            self.check_conflict(outcome.conflict(), is_unlimited);
        } else {
            assert_eq!(self.as_costs(outcome.bounds()), bounds);
        }
        if self.hinted.is_some() {
            assert!(first.is_some() && first <= self.hinted, "the first solution is worse than the hints");
        }
    }

    fn check_conflict(&self, conflict: &[Literal], must_be_minimal: bool) {
        let condition =
            |literal| self.assumptions.iter().find(|assumption| assumption.literal == literal).unwrap();
        let is_met_without = |spared: usize| {
            let kept = conflict.iter().enumerate().filter(|&(at, _)| at != spared);
            self.solutions
                .iter()
                .any(|values| kept.clone().all(|(_, &literal)| (condition(literal).holds)(values)))
        };
        assert!(!is_met_without(conflict.len()), "{conflict:?} is no conflict");
        assert!(!must_be_minimal || (0..conflict.len()).all(is_met_without), "{conflict:?} is not minimal");
    }
}
