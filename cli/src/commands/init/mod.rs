//! `fractio init`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::exit::{Exit, Failure};
use crate::{files, screen};

pub(crate) const EXAMPLES: &str = "\
Examples:
  fractio init
  fractio solve --out schedule.csv";

const STARTER: [(&str, &str); 4] = [
    ("clinic.toml", include_str!("clinic.toml")),
    ("protocols.csv", include_str!("protocols.csv")),
    ("courses.csv", include_str!("courses.csv")),
    ("booked.csv", include_str!("booked.csv")),
];

pub(crate) fn run() -> Result<Exit, Failure> {
    let names = STARTER.map(|(name, _)| name);
    // A link counts as a file, even if it leads nowhere.
    let taken: Vec<_> = names.into_iter().filter(|name| fs::symlink_metadata(name).is_ok()).collect();
    if !taken.is_empty() {
        return Err(Failure::new(
            Exit::BadInput,
            format_args!("this folder already has {}, so nothing was written", taken.join(", ")),
            "run `fractio init` in an empty folder",
        ));
    }
    for (written, (name, text)) in STARTER.into_iter().enumerate() {
        if let Err(error) = create(name, text) {
            // Half a starter would block the next attempt.
            names[..written].iter().for_each(|name| _ = fs::remove_file(name));
            return Err(files::unwritable(Path::new(name), &error));
        }
    }
    screen::note(format_args!(
        "Wrote {}.\nBook its courses with: fractio solve clinic.toml --out schedule.csv",
        names.join(", ")
    ));
    Ok(Exit::Success)
}

fn create(name: &str, text: &str) -> io::Result<()> {
    File::create_new(name)?.write_all(text.as_bytes()).inspect_err(|_| _ = fs::remove_file(name))
}
