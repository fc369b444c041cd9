//! `fractio completions`.

use clap_complete::Shell;

use crate::exit::{Exit, Failure};
use crate::screen;

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio completions bash > fractio.bash   # then `source` it in your .bashrc
  fractio completions zsh > _fractio        # in a folder of your $fpath
  fractio completions powershell > fractio.ps1";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The shell that is to complete commands and flags
    shell: Shell,
}

pub(crate) fn run(arguments: &Arguments, mut program: clap::Command) -> Result<Exit, Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, env!("CARGO_BIN_NAME"), &mut script);
    screen::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}
