//! Search.

use crate::budget::Stop;
use crate::model::{Model, Solution};
use crate::solver::Error;

pub(crate) struct Settings {
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) work_limit: u64,
}

pub(crate) fn run(
    _model: &Model,
    _settings: &Settings,
    _stop: Stop,
    _report: &mut dyn FnMut(Option<&Solution>, bool, i64),
) -> Result<(Option<Solution>, Option<i64>, u64), Error> {
    Err(Error::Internal("no search is available".to_owned()))
}
