//! The `fractio` command line.

mod commands;
mod exit;
mod files;
mod kinds;
mod screen;
mod values;

use std::process::ExitCode;
use std::time::Instant;

use clap::{Parser, Subcommand};

use crate::commands::{check, export, generate, init, report, simulate, solve};

/// Checked, near-optimal radiotherapy schedules in seconds
#[derive(Parser)]
#[command(version, after_help = exit::LEGEND)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a starter clinic file and sample tables into the current folder
    Init,
    /// Book a batch of courses, schedule a shop or a project, or solve a model file
    #[command(after_help = exit::LEGEND)]
    Solve(solve::Arguments),
    /// Check a schedule against every rule, and score it
    #[command(after_help = exit::LEGEND)]
    Check(check::Arguments),
    /// Compare booking policies on recorded or random arrivals
    #[command(after_long_help = simulate::policies())]
    Simulate(simulate::Arguments),
    /// Show a schedule as one web page that works offline
    Report(report::Arguments),
    /// Write a schedule as XLSX, iCalendar or FHIR, or the problem as an integer program
    Export(export::Arguments),
    /// Make up a batch of courses, a week or a problem of particle therapy
    Generate(generate::Arguments),
}

fn main() -> ExitCode {
    let started = Instant::now();
    let result = match Arguments::parse().command {
        Command::Init => init::run(),
        Command::Solve(arguments) => solve::run(&arguments, started),
        Command::Check(arguments) => check::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
    };
    result.unwrap_or_else(|failure| failure.report()).into()
}
