//! Tells a clinic file from the other kinds of TOML, without parsing it.

/// The keys that no other kind of file has.
const TELLTALES: [&str; 8] =
    ["calendar", "first_day", "timezone", "priorities", "machines", "protocols", "courses", "booked"];

/// A clinic file has such a key far sooner, and a large file of another kind is not worth reading to its end.
const LINES_READ: usize = 10_000;

pub(super) fn is_clinic_file(text: &str) -> bool {
    let lines = || text.lines().take(LINES_READ).map(str::trim);
    // Other kinds name themselves, above their first section.
    let names_its_kind =
        lines().take_while(|line| !line.starts_with('[')).any(|line| key(line) == Some("kind"));
    let is_telltale = |key: &str| {
        key.len() < 20 && TELLTALES.iter().any(|known| strsim::osa_distance(&key.to_lowercase(), known) <= 1)
    };
    // The generator's settings count things: `machines = 10` is a slip there.
    let is_count =
        |line: &&str| line.split_once('=').is_some_and(|(_, value)| value.trim().parse::<u32>().is_ok());
    !text.trim_start().starts_with('{')
        && !names_its_kind
        && lines().filter(|line| !is_count(line)).filter_map(key).any(is_telltale)
}

/// The first part of the key that a line sets, or of the section that it opens.
fn key(line: &str) -> Option<&str> {
    let whole = if line.starts_with('[') { line.trim_start_matches('[') } else { line.split_once('=')?.0 };
    Some(whole.split(['.', ']']).next()?.trim().trim_matches(['"', '\'']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typos_and_broken_syntax_do_not_hide_a_clinic_file() {
        for text in ["[calender\nfirst_day = 4/1", "[[Machine]]\nkind = 1", "courses.file = 'a.csv'"] {
            assert!(is_clinic_file(text), "{text}");
        }
    }

    #[test]
    fn other_kinds_are_not_taken_for_one() {
        for text in [
            "format = 1\nlinacs = 3\nmachines = 3\nmax_courses = 12\n# courses = []",
            "kind = \"model\"\n[machines]",
            "{\n\"calendar\" = 1}",
            "courses,machines\n1,2",
        ] {
            assert!(!is_clinic_file(text), "{text}");
        }
    }
}
