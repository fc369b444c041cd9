//! Measures JSON or TOML by its punctuation, since a parsed tree can be hundreds of times as large as its text.

use super::InputError;
use super::limits::{self, Limit};
use super::text::line_at;

/// What a sign outside any string does.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Open,
    Close,
    /// Opens a table that lasts to the end of the entry.
    Dot,
    Assign,
    Comma,
    LineEnd,
}

/// Refuses a text that nests too deeply or holds too much. Each mark comes with its offset.
pub(super) fn check(
    text: &str,
    mut marks: impl Iterator<Item = (usize, Mark)>,
    most_values: Limit,
    most_containers: Limit,
) -> Result<(), InputError> {
    let (mut values, mut containers, mut depth) = (0, 0, 0);
    // The depth just inside each open bracket.
    let mut brackets = Vec::new();
    marks.try_for_each(|(offset, mark)| {
        match mark {
            Mark::Open => brackets.push(depth + 1),
            Mark::Close => _ = brackets.pop(),
            _ => {}
        }
        depth = match mark {
            Mark::Dot => depth + 1,
            Mark::Assign => depth,
            _ => brackets.last().copied().unwrap_or(0),
        };
        values += usize::from(matches!(mark, Mark::Assign | Mark::Comma));
        containers += usize::from(matches!(mark, Mark::Open | Mark::Dot));
        (limits::NESTING.check_so_far(depth))
            .and_then(|()| most_values.check_so_far(values))
            .and_then(|()| most_containers.check_so_far(containers))
            .map_err(|error| error.at(format!("line {}", line_at(text, offset))))
    })
}

#[cfg(test)]
mod tests {
    use crate::input::{json, toml};

    fn refusal(text: &str, is_json: bool) -> Option<String> {
        let result = if is_json { json::parse(text).map(drop) } else { toml::parse(text).map(drop) };
        result.err().map(|error| error.to_string())
    }

    #[test]
    fn brackets_and_dotted_keys_nest_together() {
        let lists = |depth| format!("{}{}", "[".repeat(depth), "]".repeat(depth));
        let too_deep = Some("line 2: the file has more than 16 levels of nesting".to_owned());
        assert_eq!(refusal(&lists(16), true), None);
        assert_eq!(refusal(&format!("\n{}", lists(17)), true), too_deep);
        assert_eq!(refusal(&format!("x = {}\ny = {}", lists(16), lists(16)), false), None);
        assert_eq!(refusal(&format!("\nx = {}", "{a.a.a.a = ".repeat(5)), false), too_deep);
    }

    #[test]
    fn strings_and_comments_hold_no_marks() {
        let signs = "[{.".repeat(40);
        assert_eq!(refusal(&format!(r#"["\\", "\"{signs}"]"#), true), None);
        assert_eq!(refusal(&format!("a = '{signs}' # {signs}\nb = \"\"\"\n{signs}\"\"\""), false), None);
    }

    #[test]
    fn too_much_is_refused_before_it_is_parsed() {
        for (text, is_json, message) in [
            ("{}".repeat(500_001), true, "line 1: the file has more than 500000 lists and objects"),
            (",".repeat(4_000_001), true, "line 1: the file has more than 4000000 keys and values"),
            ("{}".repeat(200_001), false, "line 1: the file has more than 200000 lists and tables"),
            (",".repeat(500_001), false, "line 1: the file has more than 500000 values"),
            ("\n".repeat(9 << 20), false, "the TOML file has 9 MB, and the limit is 8"),
        ] {
            assert_eq!(refusal(&text, is_json).unwrap(), message);
        }
    }
}
