//! The JSON form of all five problems.

mod day;
mod department;
mod plan;
mod values;
mod write;

use std::path::Path;

use super::Problem;
use crate::input::json::{self, Node};
use crate::input::limits::Limit;
use crate::input::versioned;
use crate::{InputError, InputFile};

const FORMAT: i64 = 1;

const BEAM_DAY: &str = "beam-day";
const REPAIR: &str = "beam-repair";
const ACTIVITIES: &str = "beam-activities";
const PLAN: &str = "beam-plan";

/// Each is a constraint. The limit also keeps the weighted idle time within the engine's sums.
const DETAILS: Limit = Limit::overall(
    500_000,
    "windows, uses of a resource, and closed periods that a use must avoid",
    "join closed periods or windows, or split the problem",
);

impl Problem {
    /// Whether the file says that its `kind` begins with `beam`, even if it has faults of syntax.
    pub fn is_in(file: &InputFile) -> bool {
        let is_ours = |value: &str| value.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("\"beam"));
        versioned::json_kinds(file.text()).any(is_ours)
    }

    /// Reads a file in any common encoding. See [`from_json`](Self::from_json).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        InputFile::read(path)?.parse(Self::from_json)
    }

    /// Parses and validates the JSON form of any kind.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        let document = json::parse(text)?;
        let root = Node::root(&document);
        versioned::expect_json_format(&root, FORMAT)?;
        type Reader = fn(&Node) -> Result<Problem, InputError>;
        let readers: [(&str, Reader); 4] = [
            (BEAM_DAY, day::beam_day),
            (REPAIR, day::repair),
            (ACTIVITIES, day::activities),
            (PLAN, plan::read),
        ];
        let problem = values::word(&root.field("kind")?, &readers)?(&root)?;
        DETAILS.check(problem.details().iter().sum())?;
        Ok(problem)
    }
}
