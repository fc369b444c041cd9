//! `fractio check`.

use std::path::PathBuf;

use fractio_rtsp::booking::{self, Breach, Problem, Report, Schedule, Terms, Weights};
use serde::Serialize;

use crate::exit::{Exit, Failure};
use crate::{screen, values};

const BREACHES_SHOWN_PER_RULE: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The problem: a booking file (JSON)
    input: PathBuf,

    /// The schedule: a CSV file with the columns course,fraction,day,machine,window
    schedule: PathBuf,

    /// The preset that weighs the costs
    #[arg(long, value_name = "1-4", default_value = "4", value_parser = values::preset)]
    objective: Weights,

    /// Print one JSON object, which lists every breach
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    valid: bool,
    objective: Option<i64>,
    terms: &'a Terms,
    breaches: &'a [Breach],
}

pub(crate) fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let problem = Problem::read(&arguments.input)?;
    let schedule = Schedule::read(&arguments.schedule)?;
    let report = booking::check(&problem, &schedule);
    if arguments.json {
        print_json(&report, &arguments.objective)?;
    } else if report.is_valid() {
        let size = screen::booking::size(&problem);
        let figures = screen::booking::figures(&problem, &schedule, &report.terms, &arguments.objective);
        screen::print(&format!("Valid: {size}, and every rule is kept.\n\n{figures}"))?;
    } else {
        let faults = screen::count(report.breaches.len(), "fault");
        let list = screen::booking::breaches(&report.breaches, BREACHES_SHOWN_PER_RULE);
        screen::print(&format!("Not valid: {faults}.\n{list}"))?;
    }
    Ok(if report.is_valid() { Exit::Success } else { Exit::RulesBroken })
}

fn print_json(report: &Report, weights: &Weights) -> Result<(), Failure> {
    let valid = report.is_valid();
    let objective = valid.then(|| report.terms.objective(weights));
    screen::print_json(&Json { valid, objective, terms: &report.terms, breaches: &report.breaches })
}
