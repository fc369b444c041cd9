//! HiGHS. Its safe bindings have no callbacks, so those alone go through the C API.

use std::ffi::{c_char, c_int, c_void};

use highs::{HighsModelStatus, HighsSolutionStatus, HighsStatus, RowProblem, Sense, SolvedModel};
use highs_sys::{
    Highs_setCallback, Highs_startCallback, HighsCallbackDataIn, HighsCallbackDataOut,
    kHighsCallbackMipImprovingSolution as ON_SOLUTION, kHighsCallbackMipInterrupt as ON_PAUSE,
};

use super::{Failure, IpSolver, Program, Relation, Run, Verdict};

/// [HiGHS](https://highs.dev), on one thread. The default solver when the feature `highs` is on.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Highs;

impl IpSolver for Highs {
    fn solve(&self, program: &Program, run: &Run) -> Result<Verdict, Failure> {
        let solved = load(program, run)
            .and_then(|model| solve_with_callbacks(model, run))
            .map_err(|status| format!("HiGHS returned {status:?}"))?;
        let solution = solved.primal_solution_status();
        if solution == HighsSolutionStatus::Feasible {
            run.report_solution(solved.get_solution().columns().to_vec());
        }
        // Every variable is bounded, so even `UnboundedOrInfeasible` is a numerical failure and no proof.
        match solved.status() {
            HighsModelStatus::Optimal => Ok(Verdict::Optimal(solved.objective_value())),
            HighsModelStatus::Infeasible if solution == HighsSolutionStatus::None => Ok(Verdict::Infeasible),
            // It also says so if it has found solutions, and they all broke its tolerances.
            HighsModelStatus::Infeasible => Err("HiGHS found only solutions outside its tolerances".into()),
            HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => Ok(Verdict::Stopped),
            status => Err(format!("HiGHS ended with {status:?}").into()),
        }
    }
}

fn load(program: &Program, run: &Run) -> Result<highs::Model, HighsStatus> {
    let mut problem = RowProblem::new();
    let columns: Vec<_> =
        program.variables.iter().map(|x| problem.add_integer_column(x.cost as f64, x.min..=x.max)).collect();
    for row in &program.rows {
        let terms = row.terms.iter().map(|&(x, coefficient)| (columns[x], f64::from(coefficient)));
        match row.relation {
            Relation::AtMost => problem.add_row(..=row.limit, terms),
            Relation::Equal => problem.add_row(row.limit..=row.limit, terms),
        }
    }
    let mut model = problem.try_optimise(Sense::Minimise)?;
    model.set_option("threads", 1);
    model.set_option("mip_rel_gap", 0.0);
    // Paths have many equally good options, on which the simplex method stalls at the root.
    model.set_option("mip_lp_solver", "ipx");
    model.set_option("random_seed", (run.seed() % i32::MAX as u64) as i32);
    if let Some(left) = run.time_left() {
        model.set_option("time_limit", left.as_secs_f64());
    }
    if let Some(start) = run.start() {
        // HiGHS 1.16 projects a start through its presolve, and then takes the projection's objective
        // for the start's. That ends in a worse solution being called optimal.
        model.set_option("presolve", "off");
        model.try_set_solution(Some(start), None, None, None)?;
    }
    Ok(model)
}

#[allow(unsafe_code)]
fn solve_with_callbacks(mut model: highs::Model, run: &Run) -> Result<SolvedModel, HighsStatus> {
    let highs = model.as_mut_ptr();
    // SAFETY: `highs` is the live instance that `model` owns. It calls back only while it solves, which
    // is over when this function returns, so `run` outlives every use. `Run` is `Sync` and never written.
    unsafe {
        Highs_setCallback(highs, Some(callback), std::ptr::from_ref(run).cast_mut().cast());
        Highs_startCallback(highs, ON_SOLUTION);
        Highs_startCallback(highs, ON_PAUSE);
    }
    model.try_solve()
}

/// # Safety
///
/// `run` must point to a live [`Run`], and the other arguments must be as HiGHS passes them.
#[allow(unsafe_code)]
unsafe extern "C" fn callback(
    event: c_int,
    _message: *const c_char,
    news: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    run: *mut c_void,
) {
    // SAFETY: the caller vouches for `run`. HiGHS's pointers are null, or ours alone during this call.
    let (run, news, reply) = unsafe { (&*run.cast::<Run>(), news.as_ref(), reply.as_mut()) };
    let Some(news) = news else { return };
    if event == ON_SOLUTION && !news.mip_solution.is_null() {
        // SAFETY: for this event, `mip_solution` points to `mip_solution_size` values.
        let values =
            unsafe { std::slice::from_raw_parts(news.mip_solution, news.mip_solution_size as usize) };
        run.report_solution(values.to_vec());
    }
    if event == ON_PAUSE {
        run.report_bound(news.mip_dual_bound);
    }
    if let Some(reply) = reply {
        // HiGHS may be interrupted only at a pause.
        reply.user_interrupt = (event == ON_PAUSE && run.is_stopped()).into();
    }
}
