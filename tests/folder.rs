//! A scratch folder in which to run the binary.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A problem with exactly one best schedule, so that no output depends on how the search breaks ties.
pub(crate) const PROBLEM: &str = include_str!("data/three-courses.json");

/// That schedule. Its objective is 527.
pub(crate) const BEST: &str = include_str!("data/three-courses.csv");

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_fractio");

/// The top of the repository.
pub(crate) const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

pub(crate) struct Folder(TempDir);

impl Folder {
    /// A folder that holds `problem.json`.
    pub(crate) fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("problem.json", PROBLEM);
        folder
    }

    /// A folder whose `problem.json` is so overfull that no search ends by itself.
    pub(crate) fn crowded() -> Self {
        let folder = Self::new();
        folder.run("generate --linacs 6 --arrivals 17 --out problem.json").succeeded();
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Copies a folder of the repository to `name`.
    pub(crate) fn copy(&self, source: impl AsRef<Path>, name: impl AsRef<Path>) {
        let (source, name) = (Path::new(ROOT).join(source), name.as_ref());
        fs::create_dir_all(self.0.path().join(name)).unwrap();
        for entry in fs::read_dir(source).unwrap().map(Result::unwrap) {
            let copy = name.join(entry.file_name());
            if entry.path().is_dir() {
                self.copy(entry.path(), copy);
            } else {
                fs::copy(entry.path(), self.0.path().join(copy)).unwrap();
            }
        }
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn json_lines(&self, name: &str) -> Vec<Value> {
        self.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The data that a report's scripts draw.
    pub(crate) fn page(&self, name: &str) -> Value {
        let html = self.read(name);
        serde_json::from_str(html.split(r#"id="data">"#).nth(1).unwrap().split('<').next().unwrap()).unwrap()
    }

    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::new(arguments, self.command(arguments).output().unwrap())
    }

    /// The objective of a schedule of `problem.json`, which must be valid.
    pub(crate) fn objective_of(&self, schedule: &str) -> Value {
        self.run(&format!("check problem.json {schedule} --json")).succeeded().json()["objective"].clone()
    }
}

/// A finished run. It displays as a transcript.
pub(crate) struct Run {
    arguments: String,
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn new(arguments: &str, output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { arguments: arguments.to_owned(), code: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub(crate) fn succeeded(self) -> Self {
        assert_eq!(self.code, Some(0), "{self}");
        self
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "$ fractio {}", self.arguments)?;
        self.stderr.lines().try_for_each(|line| writeln!(f, "{}", format!("! {line}").trim_end()))?;
        writeln!(f, "{}[exit {}]", self.stdout, self.code.unwrap_or(-1))
    }
}

/// Compares the transcript of some command lines with a snapshot. Lines of standard error start with `!`.
macro_rules! assert_transcript {
    ($folder:expr, $($arguments:expr),+ $(,)?) => {
        let transcript = [$($folder.run($arguments).to_string()),+].join("\n");
        let filters = vec![(r"\d+\.\d\d s\b", "[time] s"), (r#""seconds":[\d.]+"#, r#""seconds":[time]"#)];
        insta::with_settings!({ filters => filters, omit_expression => true }, {
            insta::assert_snapshot!(transcript);
        });
    };
}

pub(crate) use assert_transcript;
