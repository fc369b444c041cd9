//! The `fractio` command line.

mod commands;
mod exit;
mod files;
mod kinds;
mod panics;
mod screen;
mod values;

use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{check, completions, export, generate, init, report, simulate, solve};

const EXAMPLES: &str = "\
Examples:
  fractio init                                                # in an empty folder
  fractio solve --out schedule.csv                            # book its courses
  fractio report clinic.toml schedule.csv --out report.html   # look at the result";

/// Checked, near-optimal radiotherapy schedules in seconds
#[derive(Parser)]
#[command(version, after_help = exit::with_legend(EXAMPLES))]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a starter clinic file and sample tables into the current folder
    #[command(after_help = init::EXAMPLES)]
    Init,
    /// Book a batch of courses, schedule a shop or a project, or solve a model file
    #[command(after_help = exit::with_legend(solve::EXAMPLES))]
    Solve(solve::Arguments),
    /// Check a schedule against every rule, and score it
    #[command(after_help = exit::with_legend(check::EXAMPLES))]
    Check(check::Arguments),
    /// Compare booking policies on recorded or random arrivals
    #[command(after_help = simulate::EXAMPLES, after_long_help = simulate::long_help())]
    Simulate(simulate::Arguments),
    /// Show a schedule as one web page that works offline
    #[command(after_help = report::EXAMPLES)]
    Report(report::Arguments),
    /// Write a schedule as XLSX, iCalendar or FHIR, or the problem as an integer program
    #[command(after_help = export::EXAMPLES)]
    Export(export::Arguments),
    /// Make up a batch of courses, a week or a problem of particle therapy
    #[command(after_help = generate::EXAMPLES)]
    Generate(generate::Arguments),
    /// Print a script with which a shell completes commands and flags
    #[command(after_help = completions::EXAMPLES)]
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    let started = Instant::now();
    let command = Arguments::parse().command;
    panics::silence();
    let result = panics::catch(|| match command {
        Command::Init => init::run(),
        Command::Solve(arguments) => solve::run(&arguments, started),
        Command::Check(arguments) => check::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments, Arguments::command()),
    });
    result.unwrap_or_else(|failure| failure.report()).into()
}
