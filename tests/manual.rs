//! The commands that the README, the docs and `--help` show.

use std::fs;
use std::path::{Path, PathBuf};

use crate::folder::{Folder, ROOT, Run};

const COMMANDS: [&str; 8] =
    ["init", "solve", "check", "simulate", "report", "export", "generate", "completions"];

/// A reader, who types what a page shows in a copy of the repository.
struct Reader {
    folder: Folder,
    /// Where `cd` has led.
    place: PathBuf,
    commands_run: usize,
}

impl Reader {
    /// Pages that do not show `fractio init` may take its files for granted.
    fn of(lines: &[&str]) -> Self {
        let folder = Folder::new();
        folder.copy("instances", "instances");
        if !lines.iter().any(|line| line.trim_start().starts_with("fractio init")) {
            folder.run("init").succeeded();
        }
        Self { place: folder.path(""), folder, commands_run: 0 }
    }

    /// Runs a line if it calls Fractio. Builds, tests and benchmarks have their own checks.
    fn follow(&mut self, line: &str) {
        let line = line.split(['#', '>']).next().unwrap().trim();
        if let Some(place) = line.strip_prefix("cd ") {
            self.place.push(place);
        }
        let Some(arguments) = line.strip_prefix("fractio ").or(line.strip_prefix("cargo run --release -- "))
        else {
            return;
        };
        let arguments = format!("{arguments} {}", shortening(arguments));
        let output = self.folder.command(&arguments).current_dir(&self.place).output();
        Run::new(&arguments, output.unwrap()).succeeded();
        self.commands_run += 1;
        if arguments.contains("booking.mps") {
            // Stands in for the answer of the reader's own IP solver.
            fs::copy(self.place.join("booking.start.sol"), self.place.join("answer.sol")).unwrap();
        }
    }
}

/// The flags that keep a command brief.
fn shortening(arguments: &str) -> &'static str {
    match arguments.split(' ').next() {
        Some("solve") if !arguments.contains("--work-limit") => "--work-limit 3000000",
        Some("simulate") if !arguments.contains("--days") => "--days 3 --warm-up 0 --runs 1",
        _ => "",
    }
}

fn shell_lines(page: &str) -> Vec<&str> {
    let blocks = page.split("```sh").skip(1).map(|rest| rest.split("```").next().unwrap());
    blocks.flat_map(str::lines).collect()
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([Path::new(ROOT).join("README.md")]).collect()
}

#[test]
fn every_command_in_the_docs_succeeds() {
    let mut commands_run = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let lines = shell_lines(&text);
        let mut reader = Reader::of(&lines);
        lines.iter().for_each(|line| reader.follow(line));
        commands_run += reader.commands_run;
    }
    assert!(commands_run > 40, "only {commands_run} commands were found");
}

#[test]
fn every_command_has_examples_in_its_help_and_they_succeed() {
    for command in COMMANDS.into_iter().chain([""]) {
        let help = Folder::new().run(&format!("{command} --help")).succeeded().stdout;
        let examples = help.split("Examples:\n").nth(1).unwrap().lines();
        let lines: Vec<_> = examples.take_while(|line| !line.is_empty()).collect();
        let mut reader = Reader::of(&lines);
        reader.folder.write("batch.json", reader.folder.read("problem.json"));
        if lines.iter().any(|line| line.contains("clinic.toml schedule.csv")) && !command.is_empty() {
            reader.follow("fractio solve --out schedule.csv");
        }
        let before = reader.commands_run;
        lines.iter().for_each(|line| reader.follow(line));
        assert_eq!(reader.commands_run - before, lines.len(), "{help}");
    }
}

#[test]
fn every_link_between_the_pages_leads_somewhere() {
    let anchor_of = |heading: &str| {
        let kept = heading.trim_start_matches('#').trim().chars();
        let kept: String = kept.filter(|c| c.is_alphanumeric() || " -_".contains(*c)).collect();
        kept.to_lowercase().replace(' ', "-")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2);
        let links =
            prose.flat_map(|part| part.split("](").skip(1)).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor_of(line) == anchor)
            };
            assert!(target.exists() && (anchor.is_empty() || has_anchor()), "{}: {link}", page.display());
        }
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Folder::new().run(&format!("completions {shell}")).succeeded().stdout;
        assert!(COMMANDS.iter().chain(&["warm-start"]).all(|word| script.contains(word)), "{shell}");
    }
}
