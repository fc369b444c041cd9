//! The JSON form of all five problems.

mod day;
mod department;
mod plan;
mod values;
mod write;

use super::Problem;
use crate::input::json::{self, Node};
use crate::{InputError, InputFile};

const FORMAT: i64 = 1;

const BEAM_DAY: &str = "beam-day";
const REPAIR: &str = "beam-repair";
const ACTIVITIES: &str = "beam-activities";
const PLAN: &str = "beam-plan";

impl Problem {
    /// Whether the file says that its `kind` begins with `beam`, even if it has faults of syntax.
    pub fn is_in(file: &InputFile) -> bool {
        let mut values =
            file.text().split("\"kind\"").skip(1).filter_map(|rest| rest.trim_start().strip_prefix(':'));
        values.any(|value| {
            value.trim_start().get(..5).is_some_and(|start| start.eq_ignore_ascii_case("\"beam"))
        })
    }

    /// Parses and validates the JSON form of any kind.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        let document = json::parse(text)?;
        let root = Node::root(&document);
        // The version comes first: a newer file's keys would otherwise be reported as mistakes.
        let format = root.field("format")?;
        if format.integer()? != FORMAT {
            let remedy = format!("this version of Fractio reads format {FORMAT}");
            return Err(format.error(format!("format {} is unknown", format.integer()?), remedy));
        }
        type Reader = fn(&Node) -> Result<Problem, InputError>;
        let readers: [(&str, Reader); 4] = [
            (BEAM_DAY, day::beam_day),
            (REPAIR, day::repair),
            (ACTIVITIES, day::activities),
            (PLAN, plan::read),
        ];
        values::word(&root.field("kind")?, &readers)?(&root)
    }
}
