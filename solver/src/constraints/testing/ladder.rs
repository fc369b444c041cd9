//! The checks that one model goes through.

use fixedbitset::FixedBitSet;
use rand::Rng;
use rand::seq::IteratorRandom;

use super::Random;
use super::oracle::Oracle;
use crate::base::budget::Budget;
use crate::base::variable::{IntVar, Literal};
use crate::constraints::{is_entailed, load};
use crate::kernel::{Bounds, Domains, Engine};
use crate::model::{LinearExpr, Model, Values};
use crate::{Solver, Status};

/// The most solutions to enumerate without and with learning. Random bounds cut larger sets down.
const ENUMERATED: (usize, usize) = (400, 40);

/// What has been checked so far.
#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) feasible: u64,
    pub(super) solutions: usize,
    pub(super) inferences: u64,
    pub(super) conflicts: u64,
    pub(super) lessons: u64,
}

pub(super) fn climb(model: &Model, rng: &mut Random, tally: &mut Tally) {
    let mut satisfaction = model.clone();
    satisfaction.objective = LinearExpr::default();
    let mut oracle = Oracle::new(&satisfaction);
    tally.feasible += u64::from(!oracle.solutions.is_empty());
    tally.solutions += oracle.solutions.len();
    Audit::new(&satisfaction, &mut oracle, rng, tally).enumerate_by_backtracking();
    Audit::new(&satisfaction, &mut oracle, rng, tally).enumerate_by_learning();
    if rng.random_ratio(1, 5) {
        check_optimum(model.clone(), &oracle, rng);
    }
}

/// An engine whose every step is held against the oracle.
struct Audit<'a, 'm> {
    model: &'m Model,
    oracle: &'a mut Oracle<'m>,
    rng: &'a mut Random,
    tally: &'a mut Tally,
    engine: Engine,
    /// The solutions that the engine's constraints and facts allow.
    allowed: FixedBitSet,
    decisions: Vec<Literal>,
}

impl<'a, 'm> Audit<'a, 'm> {
    fn new(model: &'m Model, oracle: &'a mut Oracle<'m>, rng: &'a mut Random, tally: &'a mut Tally) -> Self {
        let (engine, allowed) = (load(model).0, oracle.all());
        Self { model, oracle, rng, tally, engine, allowed, decisions: Vec::new() }
    }

    /// Plain depth-first search finds exactly the solutions, whatever it has backtracked from.
    fn enumerate_by_backtracking(mut self) {
        let is_consistent = self.propagate(0);
        self.explore(is_consistent, self.allowed.clone(), ENUMERATED.0);
    }

    /// Finds the `expected` solutions below this node, or about `quota` of them if there are more.
    fn explore(&mut self, is_consistent: bool, expected: FixedBitSet, quota: usize) {
        if self.rng.random_ratio(1, 16) {
            self.compare_with_fresh_engine(is_consistent);
        }
        if !is_consistent {
            return assert!(expected.is_clear(), "solutions were lost under {:?}", self.decisions);
        }
        self.check_entailment();
        let Some(decision) = self.pick_decision() else {
            return assert!(expected.ones().eq([self.solution()]), "wrong under {:?}", self.decisions);
        };
        let is_sampled = expected.count_ones(..) > quota;
        let branches = if is_sampled && quota <= 1 { &[decision][..] } else { &[decision, !decision] };
        for &branch in branches {
            let (level, position) = (self.decisions.len(), self.engine.domains().trail().len());
            self.decisions.push(branch);
            self.engine.decide(branch);
            let is_consistent = self.propagate(position);
            let expected = &expected & self.oracle.support(branch);
            self.explore(is_consistent, expected, if is_sampled { quota / 2 } else { quota });
            self.engine.backtrack(level);
            self.decisions.pop();
        }
    }

    /// A constraint that the bounds are said to satisfy holds in a corner of them, which differs from node to node.
    fn check_entailment(&self) {
        let (domains, corner) = (self.engine.domains(), &mut self.rng.clone());
        let value = |x| if corner.random() { domains.min(x) } else { domains.max(x) };
        let values: Vec<i64> = self.variables().map(value).collect();
        for constraint in self.model.constraints.iter().filter(|&constraint| is_entailed(constraint, domains))
        {
            assert!(Values(&values).satisfy(constraint), "{constraint:?} is not entailed: {values:?}");
        }
    }

    /// State that is kept across backtracking leads where a fresh start does.
    fn compare_with_fresh_engine(&mut self, is_consistent: bool) {
        let (mut fresh, budget) = (load(self.model).0, &mut Budget::unlimited());
        let mut result = fresh.propagate(budget);
        for &decision in &self.decisions {
            fresh.decide(decision);
            result = fresh.propagate(budget);
        }
        let state = |domains: &Domains| -> Vec<_> {
            let range = |x| (!domains.is_false(domains.presence(x))).then(|| domains.min(x)..=domains.max(x));
            (0..domains.variable_count()).map(IntVar::new).map(range).collect()
        };
        assert_eq!(
            is_consistent.then(|| state(self.engine.domains())),
            result.is_ok().then(|| state(fresh.domains())),
            "a fresh engine disagrees under {:?}",
            self.decisions
        );
    }

    /// Search that learns, and blocks each solution, finds them all: no lesson excludes one.
    fn enumerate_by_learning(mut self) {
        while self.allowed.count_ones(..) > ENUMERATED.1 {
            let Some(fact) = self.pick_decision() else { break };
            self.allowed.intersect_with(self.oracle.support(fact));
            self.engine.add_fact(fact);
        }
        let mut position = 0;
        loop {
            let is_consistent = self.propagate(position);
            position = self.engine.domains().trail().len();
            if !is_consistent {
                let Some((lesson, _)) = self.engine.analyse(&mut Budget::unlimited()) else { break };
                let nogood: Vec<Literal> = lesson.clause.iter().map(|&literal| !literal).collect();
                self.assert_implies(&nogood, Literal::FALSE, "a lesson");
                self.tally.lessons += 1;
                self.engine.backjump();
                position = self.engine.domains().trail().len() - 1;
            } else if let Some(decision) = self.pick_decision() {
                self.engine.decide(decision);
            } else {
                self.block_solution();
                position = self.engine.domains().trail().len();
            }
        }
        assert!(self.allowed.is_clear(), "learning lost solutions");
    }

    fn block_solution(&mut self) {
        let place = self.solution();
        assert!(self.allowed.contains(place), "a blocked solution came again");
        self.allowed.remove(place);
        let domains = self.engine.domains();
        let present = self.variables().filter(|&x| domains.is_true(domains.presence(x)));
        let clause: Vec<_> =
            present.flat_map(|x| [!domains.min_literal(x), !domains.max_literal(x)]).collect();
        self.engine.backtrack(0);
        self.engine.add_clause(clause);
    }

    /// Propagates, checks the explanations of the events from `start` on, and tells whether all is well.
    fn propagate(&mut self, start: usize) -> bool {
        let is_consistent = self.engine.propagate(&mut Budget::unlimited()).is_ok();
        for position in start..self.engine.domains().trail().len() {
            let event = self.engine.domains().trail()[position];
            let (strongest, weakest) = (event.literal.bound, event.previous_bound - 1);
            let mut bounds = vec![strongest, self.rng.random_range(strongest..=weakest), weakest];
            bounds.dedup();
            for literal in bounds.into_iter().map(|bound| event.literal.signed.at_most(bound)) {
                if let Some(premises) = self.engine.premises_of(literal) {
                    self.check_explanation(&premises, literal, position);
                    self.tally.inferences += 1;
                }
            }
        }
        if !is_consistent && self.engine.domains().level() > 0 {
            let premises = self.engine.premises_of_conflict();
            self.check_explanation(&premises, Literal::FALSE, self.engine.domains().trail().len());
            self.tally.conflicts += 1;
        }
        is_consistent
    }

    fn check_explanation(&mut self, premises: &[Literal], conclusion: Literal, position: usize) {
        let past = self.engine.domains().before(position);
        for &premise in premises {
            assert!(past.is_true(premise), "{premise:?} of {premises:?} did not hold before {conclusion:?}");
        }
        self.assert_implies(premises, conclusion, "an explanation");
    }

    fn assert_implies(&mut self, premises: &[Literal], conclusion: Literal, what: &str) {
        if let Some(values) = self.oracle.counterexample(&self.allowed, premises, conclusion) {
            panic!("{what} is wrong: {premises:?} do not imply {conclusion:?} in the solution {values:?}");
        }
    }

    fn variables(&self) -> impl Iterator<Item = IntVar> + use<> {
        (0..self.model.domains.len()).map(IntVar::new)
    }

    /// A random split of a variable that is known to be present.
    fn pick_decision(&mut self) -> Option<Literal> {
        let domains = self.engine.domains();
        let open =
            self.variables().filter(|&x| !domains.is_settled(x) && domains.is_true(domains.presence(x)));
        let x = open.choose(self.rng)?;
        let x = if self.rng.random() { x } else { -x };
        Some(x.at_most(self.rng.random_range(domains.min(x)..domains.max(x))))
    }

    /// The oracle's number for the solution at which the engine has arrived.
    fn solution(&self) -> usize {
        let domains = self.engine.domains();
        let value =
            |x| if domains.is_true(domains.presence(x)) { domains.min(x) } else { self.model.min_of(x) };
        let values: Vec<i64> = self.variables().map(value).collect();
        self.oracle.solutions.binary_search(&values).unwrap_or_else(|_| panic!("{values:?} is no solution"))
    }
}

/// The solver proves the true optimum, of a random objective if the model has none.
fn check_optimum(mut model: Model, oracle: &Oracle<'_>, rng: &mut Random) {
    if model.objective.terms.is_empty() {
        let ordinary = (0..model.domains.len()).filter(|&x| !model.domains[x].is_optional());
        model.minimize(ordinary.map(|x| rng.random_range(-2..=2) * IntVar::new(x)).sum::<LinearExpr>());
    }
    let optimum = oracle.solutions.iter().map(|values| Values(values).sum(&model.objective)).min();
    let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
    for threads in [1, 1, 2] {
        let seed = rng.random();
        let outcome = Solver::new(&model).threads(threads).seed(seed).solve().unwrap();
        assert_eq!(
            (outcome.status(), outcome.solution().map(|solution| solution.objective())),
            (status, optimum),
            "minimising {:?} with seed {seed} on {threads} threads",
            model.objective
        );
    }
}
