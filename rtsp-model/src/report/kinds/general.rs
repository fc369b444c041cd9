//! A model file's intervals have a lane each, and its other values a table.

use hashbrown::HashMap;

use crate::general::Values;
use crate::report::Page;
use crate::report::gantt::{Bar, Gantt, Lane};
use crate::report::page::{Figure, Objective};

impl Page {
    /// The page of a model file's solution.
    pub fn of_general(values: &Values, objectives: &Values) -> Self {
        let by_name: HashMap<&str, i64> = values.iter().collect();
        let interval = |name: &str| {
            let [start, end] = ["start", "end"].map(|part| by_name.get(format!("{name}.{part}").as_str()));
            Some(Bar { name: name.to_owned(), start: *start?, end: *end?, ..Bar::default() })
        };
        let mut bars =
            Vec::from_iter(values.iter().filter_map(|(name, _)| interval(name.strip_suffix(".start")?)));
        bars.sort_by_key(|bar| (bar.start, bar.end));
        let lanes = Vec::from_iter(bars.into_iter().map(|bar| Lane::new(bar.name.clone(), vec![bar])));
        let is_drawn = |name: &str| name.rsplit_once('.').and_then(|(owner, _)| interval(owner)).is_some();

        // A bound speaks of the first objective alone.
        let name = if objectives.iter().len() > 1 { "first objective" } else { "objective" };
        let page = Self {
            objective: Objective { name, ..Objective::default() },
            figures: vec![Figure::count(lanes.len(), ["interval is present", "intervals are present"])],
            gantt: (!lanes.is_empty()).then(|| Gantt { lanes, ..Gantt::default() }),
            ..Self::default()
        };
        let row = |(name, value): (&str, i64)| [name.to_owned(), value.to_string()];
        let others = values.iter().filter(|(name, _)| !is_drawn(name));
        page.with_table("Objectives", ["objective", "value"], objectives.iter().map(row)).with_table(
            "Values",
            ["variable", "value"],
            others.map(row),
        )
    }
}
