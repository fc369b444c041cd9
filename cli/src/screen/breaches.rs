//! Lists of broken rules.

use std::fmt::Display;

use serde::Serialize;

/// A fault in a schedule.
pub(crate) trait Breach: Display + Serialize {
    /// Long lists are cut short rule by rule.
    fn rule(&self) -> impl Display + PartialEq;
}

impl<Rule: Copy + Display + PartialEq, Id> Breach for fractio_rtsp::Breach<Rule, Id>
where
    Self: Serialize,
{
    fn rule(&self) -> impl Display + PartialEq {
        fractio_rtsp::Breach::rule(self)
    }
}

impl Breach for fractio_rtsp::general::Breach {
    fn rule(&self) -> impl Display + PartialEq {
        "the model"
    }
}

/// One line per breach, with at most `per_rule` for each rule so that one kind cannot hide the others.
pub(crate) fn breaches(breaches: &[impl Breach], per_rule: usize) -> String {
    let mut lines = Vec::new();
    for alike in breaches.chunk_by(|a, b| a.rule() == b.rule()) {
        lines.extend(alike.iter().take(per_rule).map(|breach| format!("  {breach}\n")));
        if alike.len() > per_rule {
            lines.push(format!("  {}: and {} more\n", alike[0].rule(), alike.len() - per_rule));
        }
    }
    lines.concat()
}
