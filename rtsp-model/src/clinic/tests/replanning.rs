//! After a breakdown or a cancellation, as little moves as can.

use insta::assert_snapshot;

use super::*;

const WEEK: [&str; 5] =
    ["04 M1 08:00-08:30", "05 M1 08:00-08:30", "06 M1 08:00-08:30", "07 M1 08:00-08:30", "08 M1 08:00-08:30"];
const ALONE: &str = r#"machines = [{ id = "M1", down = ["2027-01-05"] }]"#;
const TWINS: &str =
    r#"machines = [{ id = "M1", beam = "T", down = ["2027-01-05"] }, { id = "M2", beam = "T" }]"#;

/// The changes, old beside new, and the proved minimum.
fn changes(lines: &[&str]) -> String {
    let review = review(&clinic(lines).replanning(true));
    let slot =
        |row: &Appointment| format!("{}-{} {}", day_and_time(row), row.end.strftime("%H:%M"), row.machine);
    let changes = review
        .changes
        .iter()
        .map(|change| format!("{}: {} -> {}\n", change.new.id, slot(&change.old), slot(&change.new)));
    format!(
        "{}fewest: {:?}\n{}",
        changes.collect::<String>(),
        review.fewest_changes,
        review.warnings.join("\n")
    )
}

#[test]
fn a_lost_appointment_goes_to_a_matched_linac_at_its_own_time() {
    assert_snapshot!(changes(&[TWINS, &table(&[booked("A", 3, &WEEK)])]), @r"
    A-4: 05/08:00-08:30 M1 -> 05/08:00-08:30 M2
    fewest: Some(1)
    ");
}

#[test]
fn without_room_that_day_it_goes_to_the_end_and_no_bystander_moves() {
    let full = booked("Z", 1, &["05 M2 08:00-09:00"]);
    assert_snapshot!(changes(&[TWINS, &table(&[booked("A", 3, &WEEK), full])]), @r"
    A-4: 05/08:00-08:30 M1 -> 11/08:00-08:30 M1
    fewest: Some(1)
    ");
}

#[test]
fn a_moved_appointment_keeps_its_id_and_the_fractions_are_numbered_anew() {
    let clinic = clinic(&[ALONE, &table(&[booked("A", 3, &WEEK)])]).replanning(true);
    let all = best(&clinic).schedule().with_booked(&clinic);
    assert_snapshot!(show(&all, |row| format!("{}r{}={}", row.id, row.revision, row.fraction.unwrap())), @"A A-3r0=3 A-5r1=4 A-6r1=5 A-7r1=6 A-4r1=7");
    assert_eq!(breaches(&clinic.clone().replanning(false), &all), "");
    assert_eq!(best(&later(&clinic, &all, 4)).schedule().appointments(), []);
}

#[test]
fn a_lost_first_fraction_takes_its_length_to_the_next_day() {
    let rows = booked("A", 1, &["05 M1 08:00-08:40", "06 M1 08:00-08:15", "07 M1 08:00-08:15"]);
    assert_snapshot!(changes(&[ALONE, &table(&[rows])]), @r"
    A-1: 05/08:00-08:40 M1 -> 08/08:00-08:15 M1
    A-2: 06/08:00-08:15 M1 -> 06/08:00-08:40 M1
    fewest: Some(2)
    ");
}

#[test]
fn a_boost_makes_way_when_its_course_ends_later() {
    let boost = booked("B", 1, &["11 M1 08:00-08:30", "12 M1 08:00-08:30"])
        .replace("fraction =", r#"follows = "A", fraction ="#);
    assert_snapshot!(changes(&[ALONE, &table(&[booked("A", 3, &WEEK), boost])]), @r"
    A-4: 05/08:00-08:30 M1 -> 11/08:30-09:00 M1
    B-1: 11/08:00-08:30 M1 -> 13/08:00-08:30 M1
    fewest: Some(2)
    ");
}

#[test]
fn a_pattern_is_read_off_the_appointments_and_kept() {
    let rows = booked("A", 2, &["05 M1 08:00-08:30", "07 M1 08:00-08:30", "11 M1 08:00-08:30"]);
    assert_snapshot!(changes(&[ALONE, &table(&[rows])]), @r"
    A-2: 05/08:00-08:30 M1 -> 13/08:00-08:30 M1
    fewest: Some(1)
    ");
}

#[test]
fn a_short_week_that_nothing_can_help_is_a_warning() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 7, min_per_week = 5 }]"#;
    assert_snapshot!(changes(&[ALONE, course, &table(&[booked("A", 3, &WEEK)])]), @r"
    A-4: 05/08:00-08:30 M1 -> 11/08:00-08:30 M1
    fewest: Some(1)
    course A: the week of Mon 2027-01-04 has 4 fractions, and the minimum is 5
    ");
}

#[test]
fn a_week_falls_short_only_if_the_matched_linac_is_full() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 7, min_per_week = 5 }]"#;
    assert_snapshot!(changes(&[TWINS, course, &table(&[booked("A", 3, &WEEK)])]), @r"
    A-4: 05/08:00-08:30 M1 -> 05/08:00-08:30 M2
    fewest: Some(1)
    ");
    let full = booked("Z", 1, &["05 M2 08:00-09:00"]);
    let clinic = clinic(&[TWINS, course, &table(&[booked("A", 3, &WEEK), full])]).replanning(true);
    let review = review(&clinic);
    assert_eq!(Vec::from_iter(review.changes.iter().map(|change| change.new.start.day())), [11]);
    assert_eq!(
        review.warnings,
        ["course A: the week of Mon 2027-01-04 has 4 fractions, and the minimum is 5"]
    );
}

#[test]
fn an_absence_or_a_cancelled_row_is_made_up_for() {
    let away = r#"courses = [{ id = "A", protocol = "P", fractions = 7, unavailable = [2027-01-06] }]"#;
    let cancelled = booked("A", 3, &WEEK).replace("fraction = 5,", r#"fraction = 5, status = "cancelled","#);
    let made_up = changes(&[away, &table(&[booked("A", 3, &WEEK)])]);
    assert_snapshot!(made_up, @r"
    A-5: 06/08:00-08:30 M1 -> 11/08:00-08:30 M1
    fewest: Some(1)
    ");
    assert_eq!(changes(&[&table(&[cancelled])]), made_up);
}

#[test]
fn the_checker_objects_to_a_needless_move_and_to_a_missing_one() {
    let clinic = clinic(&[ALONE, &table(&[booked("A", 3, &WEEK), booked("Z", 1, &["06 M1 08:30-08:45"])])])
        .replanning(true);
    assert_snapshot!(breaches(&clinic, &Schedule::default()), @"rule 13 (promises): course A, fraction 4: the appointment on Tue 2027-01-05 cannot take place, and must be moved");

    let mut schedule = best(&clinic).schedule().clone();
    let bystander = clinic.booked.iter().find(|row| row.course == "Z").unwrap();
    let [start, end] = [(8, 45), (9, 0)].map(|(hour, minute)| bystander.start.date().at(hour, minute, 0, 0));
    schedule.appointments.push(Appointment { start, end, ..bystander.clone() });
    assert_snapshot!(breaches(&clinic, &schedule), @"rule 13 (promises): course Z, fraction 1, on Wed 2027-01-06 08:45: it was promised for Wed 2027-01-06 08:30 on M1, and nothing forces it to move");
}

#[test]
fn an_appointment_may_use_its_own_old_time() {
    let tight = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-08:40"] }"#;
    let rows = booked("A", 1, &["05 M1 08:00-08:40", "06 M1 08:10-08:25", "07 M1 08:00-08:15"]);
    assert_snapshot!(changes(&[tight, ALONE, &table(&[rows])]), @r"
    A-1: 05/08:00-08:40 M1 -> 08/08:00-08:15 M1
    A-2: 06/08:10-08:25 M1 -> 06/08:00-08:40 M1
    fewest: Some(2)
    ");

    let late_opening = r#"machines = [{ id = "M1", down = ["2027-01-05 08:00-08:10"] }]"#;
    assert_snapshot!(changes(&[tight, late_opening, &table(&[booked("A", 3, &WEEK)])]), @r"
    A-4: 05/08:00-08:30 M1 -> 05/08:10-08:40 M1
    fewest: Some(1)
    ");
}

#[test]
fn of_a_days_two_fractions_only_the_lost_one_moves() {
    let long = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-12:00", "13:00-17:00"] }"#;
    let rows =
        booked("A", 3, &["04 M1 08:00-08:30", "04 M1 15:00-15:30", "05 M1 08:00-08:30", "05 M1 16:00-16:30"]);
    let down = r#"machines = [{ id = "M1", down = ["2027-01-05 08:00-09:00"] }]"#;
    assert_snapshot!(changes(&[long, down, &table(&[rows])]), @r"
    A-5: 05/08:00-08:30 M1 -> 05/09:00-09:30 M1
    fewest: Some(1)
    ");
}

#[test]
fn rows_without_ids_are_matched_with_what_they_move() {
    let rows = booked("A", 1, &["05 M1 08:00-08:40", "06 M1 08:00-08:15", "07 M1 08:00-08:15"]);
    let clinic = clinic(&[ALONE, &table(&[rows])]).replanning(true);
    let found = best(&clinic).schedule().clone();
    for schedule in [found.with_booked(&clinic), found] {
        let mut rows = schedule.appointments.clone();
        rows.iter_mut().for_each(|row| row.id.clear());
        crate::clinic::issue::identify(&clinic, &mut rows);
        assert_eq!(show(&Schedule::new(rows), |row| row.id.clone()), show(&schedule, |row| row.id.clone()));
    }
}

#[test]
fn a_boost_that_is_under_way_no_longer_waits_for_its_course() {
    let boost = r#"courses = [{ id = "B", protocol = "P", fractions = 3, follows = "A" }]"#;
    let rows =
        [booked("A", 1, &["04 M1 08:00-08:30"]), booked("B", 1, &["08 M1 08:00-08:30", "11 M1 08:00-08:30"])];
    let clinic = later(&clinic(&[boost, &table(&rows)]), &Schedule::default(), 11);
    assert_eq!((show(best(&clinic).schedule(), day), best(&clinic).objective()), ("B 12".to_owned(), 1));
}

/// The number and the day of all that a course A of eight fractions has after a re-planning.
fn numbered(rows: String) -> String {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 8 }]"#;
    let clinic = clinic(&[course, &table(&[rows])]).replanning(true);
    let all = best(&clinic).schedule().with_booked(&clinic);
    assert_eq!(breaches(&clinic, &all), "");
    show(&all, |row| format!("{}/{}", row.fraction.unwrap(), day(row)))
}

fn cancel(rows: String, fraction: u32) -> String {
    rows.replace(
        &format!("fraction = {fraction},"),
        &format!(r#"fraction = {fraction}, status = "cancelled","#),
    )
}

#[test]
fn a_cancelled_row_still_says_how_many_fractions_were_given() {
    assert_eq!(numbered(cancel(booked("A", 6, &WEEK[..3]), 6)), "A 6/05 7/06 8/07");
    assert_eq!(numbered(cancel(booked("A", 8, &WEEK[..1]), 8)), "A 8/05");
}

#[test]
fn rows_without_a_number_come_before_the_lowest_and_count_once() {
    let rows = booked("A", 4, &WEEK).replace("fraction = 4,", "").replace("fraction = 5,", "");
    assert_eq!(numbered(cancel(rows, 7)), "A 4/04 5/05 6/06 7/08 8/11");
}

#[test]
fn an_unlisted_course_that_is_cancelled_whole_is_warned_of() {
    let warnings = clinic(&[&table(&[cancel(booked("A", 8, &WEEK[..1]), 8)])]).warnings();
    assert_eq!(warnings, ["every appointment is cancelled for course A; only a listed course is continued"]);
}

fn saved(text: &str) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

#[test]
fn a_row_that_was_moved_by_hand_or_makes_up_for_another_is_a_later_revision() {
    let clinic = clinic(&[&table(&[cancel(booked("A", 1, &WEEK[..3]), 3)])]);
    let rows =
        "A-1,A,M1,2027-01-04,08:00,08:30\nA-2,A,M1,2027-01-05,08:30,09:00\nA-3,A,M1,2027-01-07,08:00,08:30";
    let schedule =
        Schedule::read(&clinic, saved(&format!("appointment,course,machine,date,start,end\n{rows}")));
    assert_eq!(show(&schedule.unwrap(), |row| row.revision.to_string()), "A 0 1 1");
}

#[test]
fn a_later_revision_undoes_a_cancellation_only_if_it_moves_the_appointment() {
    let header = "appointment,course,machine,date,start,end,status,revision";
    let cancelled = |day| {
        let hospital = saved(&format!("{header}\na1,A,M1,2027-01-04,08:00,08:30,missed,0"));
        let ours = saved(&format!("{header}\na1,A,M1,2027-01-{day},08:00,08:30,booked,1"));
        let file = saved(&[CALENDAR, MACHINES, PROTOCOLS].join("\n"));
        let booked = vec![hospital.path().to_owned(), ours.path().to_owned()];
        let clinic = Clinic::read(&file, &crate::clinic::Sources { booked, ..Default::default() }).unwrap();
        (clinic.cancelled.len(), clinic.booked.len())
    };
    assert_eq!([cancelled("04"), cancelled("05")], [(1, 0), (0, 1)]);
}

#[test]
fn a_latest_start_holds_in_a_replanning_too() {
    let first_day = |latest: &str| {
        let course = format!(
            r#"courses = [{{ id = "A", protocol = "P", fractions = 1, latest_start = 2027-01-{latest} }}]"#
        );
        let outcome =
            outcome(&clinic(&[ALONE, &course, &table(&[booked("A", 1, &WEEK[1..2])])]).replanning(true));
        outcome
            .best
            .map(|best| show(best.schedule(), day))
            .ok_or_else(|| outcome.conflict.unwrap().ids().join(" "))
    };
    assert_eq!([first_day("06"), first_day("05")], [Ok("A 06".to_owned()), Err("A".to_owned())]);
}

#[test]
fn an_unlisted_course_is_owed_no_fraction_that_has_been_booked_again() {
    let rows = cancel(booked("A", 1, &WEEK[..2]), 2) + &booked("A", 2, &WEEK[2..3]);
    let numbered = clinic(&[&table(std::slice::from_ref(&rows))]).replanning(true);
    assert_eq!((best(&numbered).schedule().appointments(), numbered.warnings()), (&[][..], vec![]));

    let unnumbered = clinic(&[&table(&[rows.replace("fraction = 2,", "")])]).replanning(true);
    assert!(unnumbered.warnings().concat().contains("delete those that are booked again already"));
}

#[test]
fn the_time_of_a_cancelled_row_is_not_booked_again_for_its_course() {
    let calendar = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-09:00", "16:00-16:30"] }"#;
    let protocols = r#"protocols = [{ id = "P", priority = "C", minutes = 30, pattern = "twice daily" }]"#;
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 2 }]"#;
    let rows = cancel(booked("A", 1, &["04 M1 08:00-08:30", "04 M1 16:00-16:30"]), 1);
    let clinic = clinic(&[calendar, protocols, course, &table(&[rows])]).replanning(true);
    let mut schedule = best(&clinic).schedule().clone();
    assert_eq!(show(&schedule, day_and_time), "A 04/08:30");
    schedule.appointments.clone_from(&clinic.cancelled);
    assert!(!check(&clinic, &schedule).is_valid());
}

#[test]
fn a_course_with_only_cancelled_rows_keeps_its_beam_and_comes_no_sooner() {
    let machines = r#"machines = [{ id = "M1", beam = "X" }, { id = "M2", beam = "Y" }]"#;
    let protocols =
        r#"protocols = [{ id = "P", priority = "C", minutes = 30, preferred = ["M2"], allowed = ["M1"] }]"#;
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 5 }]"#;
    let clinic = clinic(&[machines, protocols, course, &table(&[cancel(booked("A", 5, &WEEK[3..4]), 5)])]);
    assert_eq!(show(best(&clinic).schedule(), day_and_linac), "A 08/M1");
}

#[test]
fn a_boost_can_follow_a_course_that_was_ended_early() {
    let courses = r#"courses = [
        { id = "A", protocol = "P", fractions = 10 },
        { id = "B", protocol = "P", fractions = 1, follows = "A" },
    ]"#;
    let clinic = clinic(&[courses, &table(&[cancel(booked("A", 11, &WEEK[..1]), 11)])]);
    assert_eq!(show(best(&clinic).schedule(), day), "B 04");
}

#[test]
fn an_unlisted_course_is_made_up_for_once_and_also_after_its_last_day() {
    let rows = cancel(booked("A", 1, &WEEK[..3]), 2);
    assert_eq!(evening(6, &[&table(std::slice::from_ref(&rows))]).0, "A 07");
    assert_eq!(evening(7, &[&table(&[rows, booked("A", 3, &WEEK[3..4])])]).0, "");
    assert_eq!(evening(7, &[&table(&[cancel(booked("A", 1, &WEEK[..3]), 3)])]).0, "A 07");

    let of = |all: u32, rows: String| rows.replace("machine =", &format!("fractions = {all}, machine ="));
    let extended = [of(2, booked("A", 1, &WEEK[..2])), of(4, cancel(booked("A", 3, &WEEK[2..4]), 3))];
    assert_eq!(evening(6, &[&table(&extended)]).0, "A 08");
}

#[test]
fn a_course_that_was_brought_forward_is_not_owed_its_cancelled_rows() {
    let rows = table(&[booked("A", 2, &WEEK[1..2]), cancel(cancel(booked("A", 1, &WEEK[3..]), 1), 2)]);
    assert_eq!(evening(5, &[&rows]).0, "");
    let (added, warnings) =
        evening(5, &[r#"courses = [{ id = "A", protocol = "P", fractions = 2 }]"#, &rows]);
    assert!(added.is_empty() && warnings.contains("no fraction is lacking"), "{added}{warnings}");
}

#[test]
fn a_breakdown_on_the_day_that_has_just_ended_is_warned_of() {
    let is_told = |first_day| {
        evening(first_day, &[ALONE, &table(&[booked("A", 1, &WEEK)])]).1.contains("count as given")
    };
    assert_eq!([5, 6, 7].map(is_told), [false, true, false]);
}
