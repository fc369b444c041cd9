//! The pure-Rust solver.

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions};

use super::{Failure, IpSolver, Program, Relation, Run, Verdict};

/// Beyond this, microlp seldom finds any solution of a program of paths within ten seconds.
const MAX_VARIABLES: usize = 12_000;

/// microlp has no callbacks, so it is paused this often to be asked for news.
const SLICE: Duration = Duration::from_millis(200);

/// The solver that every build has: [microlp](https://docs.rs/microlp), a plain branch and bound.
///
/// It suits small programs, and refuses large ones.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Embedded;

impl IpSolver for Embedded {
    fn solve(&self, program: &Program, run: &Run) -> Result<Verdict, Failure> {
        match solve_in_slices(program, run) {
            Err(microlp::Error::Infeasible) => Ok(Verdict::Infeasible),
            result => Ok(result?),
        }
    }

    fn max_variables(&self) -> usize {
        MAX_VARIABLES
    }
}

fn solve_in_slices(program: &Program, run: &Run) -> Result<Verdict, microlp::Error> {
    let slice = || Some(run.time_left().map_or(SLICE, |left| left.min(SLICE)));
    let (problem, variables) = translate(program);
    let mut options = SolveOptions::default();
    options.time_limit = slice();
    options.warm_start = run.start().map(|start| variables.iter().copied().zip(start.to_vec()).collect());

    let mut outcome = problem.solve_with(options)?;
    let mut best = f64::INFINITY;
    loop {
        if let Some(solution) = outcome.solution().filter(|solution| solution.objective() < best) {
            best = solution.objective();
            run.report_solution(variables.iter().map(|&variable| solution.var_value(variable)).collect());
        }
        if let Some(bound) = outcome.stats().best_bound {
            run.report_bound(bound);
        }
        if outcome.is_optimal() {
            return Ok(Verdict::Optimal(best));
        }
        if run.is_stopped() {
            return Ok(Verdict::Stopped);
        }
        let mut options = ResumeOptions::default();
        options.time_limit = slice();
        outcome = outcome.resume_with(options)?;
    }
}

fn translate(program: &Program) -> (Problem, Vec<microlp::Variable>) {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<_> =
        program.variables.iter().map(|x| problem.add_integer_var(x.cost as f64, (x.min, x.max))).collect();
    for row in &program.rows {
        let terms = row.terms.iter().map(|&(x, coefficient)| (variables[x], f64::from(coefficient)));
        let relation = match row.relation {
            Relation::AtMost => ComparisonOp::Le,
            Relation::Equal => ComparisonOp::Eq,
        };
        problem.add_constraint(terms, relation, row.limit.into());
    }
    (problem, variables)
}
