//! What a course is owed, as far as its cancelled rows tell.

use insta::assert_snapshot;

use super::*;

/// Rows of course A at 08:00. `c2@5/3` is fraction 2 of 3, on 5 January and cancelled.
fn rows(entries: &str) -> String {
    let row = |entry: &str| {
        let (entry, all) = entry.split_once('/').unwrap_or((entry, ""));
        let (number, day) = entry.trim_start_matches('c').split_once('@').unwrap();
        let status = if entry.starts_with('c') { "cancelled" } else { "booked" };
        let keys =
            [("fraction", number), ("fractions", all)].into_iter().filter(|(_, value)| !value.is_empty());
        let keys: String = keys.map(|(key, value)| format!("{key} = {value}, ")).collect();
        let start = format!("2027-01-{day:0>2}T08:00:00");
        format!(
            r#"{{ {keys}course = "A", machine = "M1", start = {start}, minutes = 30, status = "{status}" }},"#
        )
    };
    table(&Vec::from_iter(entries.split(' ').map(row)))
}

fn listed(fractions: u32) -> String {
    format!(r#"courses = [{{ id = "A", protocol = "P", fractions = {fractions} }}]"#)
}

fn added(first_day: u32, entries: &str) -> String {
    evening(first_day, &[&rows(entries)]).0
}

#[test]
fn a_fraction_that_took_the_place_of_a_cancelled_one_has_been_brought_forward() {
    assert_eq!(added(5, "c1@5 c2@6 2@5"), "");
    assert_eq!(added(6, "c1@6 c2@7 c3@8 c4@11 c5@12 3@6 4@7 5@8"), "");
}

#[test]
fn a_fraction_that_was_cancelled_twice_leaves_the_pattern_as_it_is() {
    assert_eq!(added(12, "1@4 2@11 c3@18 c3@19"), "A 20");
}

#[test]
fn an_unlisted_course_gains_only_what_was_cancelled_whatever_total_its_rows_give() {
    let shortened = "1@4/3 c2@5/5 2@6/3 3@7/3";
    let stopping_short = "1@4/5 c2@5/5 2@6/5 3@7/5";
    let counted_too_soon = "1@4/3 2@6/3 3@7/3 c4@8 5@11";
    assert_eq!(
        [shortened, stopping_short, counted_too_soon].map(|entries| added(6, entries)),
        ["", "", "A 12"]
    );
}

#[test]
fn rows_that_can_be_read_in_two_ways_are_warned_of() {
    let is_doubted = |entries| {
        [String::new(), listed(3)]
            .map(|courses| evening(5, &[&courses, &rows(entries)]).1.contains("after all"))
    };
    for entries in ["c1@5 2@6 c2@7", "2@5 3@6 c1@7", "2@5 c1@6 3@7", "c3@6 c1@11 c2@12 c3@13"] {
        assert_eq!(is_doubted(entries), [true, true], "{entries}");
    }
    for entries in ["c1@5 2@6 3@7", "1@4 c2@5 3@6", "c1@5 1@6 2@7 3@8"] {
        assert_eq!(is_doubted(entries), [false, false], "{entries}");
    }
    assert!(evening(6, &[&rows("1@4 c2@5 3@6 @7")]).1.contains("booked again already"));
}

#[test]
fn a_week_that_cancellations_leave_short_is_warned_of_once() {
    let warnings =
        |entries| review(&clinic(&[&listed(7), &rows(entries)]).replanning(true)).warnings.join("\n");
    assert_eq!(warnings("1@4 c2@5 3@6 4@7 5@8 6@11 7@12"), "");
    assert_snapshot!(warnings("1@4 c2@5 c3@6 4@7 5@8 6@11 7@12"), @"course A: the week of Mon 2027-01-04 has 3 fractions, and the minimum is 4");
    assert_eq!(warnings("1@4 2@5 3@6 4@7 5@8 c6@11 c7@12"), "");
    assert_snapshot!(warnings("3@8 c4@11 c5@12 c6@13 c7@14"), @"course A: the week of Mon 2027-01-11 has 1 fraction, and the minimum is 4");
}

#[test]
fn a_short_week_counts_though_the_rows_begin_with_its_cancelled_day() {
    let clinic = clinic(&[&listed(7), &rows("c3@4 c4@5 5@6 6@7 7@8")]).replanning(true);
    assert!(review(&clinic).warnings.concat().contains("has 3 fractions"));
}

#[test]
fn an_unlisted_course_that_ended_short_is_warned_of_for_two_weeks() {
    let is_told = |first_day, entries| evening(first_day, &[&rows(entries)]).1.contains("outstanding");
    assert_eq!([7, 20, 21].map(|first_day| is_told(first_day, "1@4 c2@5 3@6")), [true, true, false]);
    assert!(is_told(8, "1@4 2@5 c3@6") && !is_told(8, "1@4 c2@5 2@6"));
}

#[test]
fn a_fraction_that_makes_up_for_an_unlisted_course_passes_a_plain_check() {
    let clinic = clinic(&[&rows("1@4 c2@5 3@6")]);
    let replanned = best(&clinic.clone().replanning(true));
    assert_eq!(
        (show(replanned.schedule(), day), breaches(&clinic, replanned.schedule())),
        ("A 07".into(), "".into())
    );
}

#[test]
fn a_first_fraction_that_was_moved_to_the_end_needs_a_new_number_and_is_no_surplus() {
    assert_snapshot!(evening(4, &[&listed(3), &rows("2@5 3@6 1@7")]).1, @"the first row has a higher fraction number than a later one for course A; number the rows by date");
}
