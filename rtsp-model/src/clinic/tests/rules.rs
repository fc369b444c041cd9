//! Each rule changes the answer, and the checker objects to the answer without it.

use insta::assert_snapshot;

use super::*;

const ONE: &str = r#"courses = [{ id = "A", protocol = "P", fractions = 3 }]"#;
const TWO: &str = r#"courses = [{ id = "A", protocol = "P", fractions = 2 }, { id = "B", protocol = "P", fractions = 2, priority = "A" }]"#;
const TWINS: &str =
    r#"machines = [{ id = "M1", beam = "T", site = "N" }, { id = "M2", beam = "T", site = "S" }]"#;
const LONG_DAY: &str = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-12:00", "13:00-17:00"] }"#;

fn protocol(keys: &str) -> String {
    format!(r#"protocols = [{{ id = "P", priority = "C", minutes = 30, {keys} }}]"#)
}

/// The answers without and with the `rule`, and what the checker says of the first under the rule.
fn compare(base: &[&str], rule: &[&str], describe: fn(&Appointment) -> String) -> String {
    let (lax, strict) = (clinic(base), clinic(&[base, rule].concat()));
    let (without, with) = (best(&lax), best(&strict));
    let faults = breaches(&strict, without.schedule());
    format!(
        "without: {}\nwith:    {}\n{faults}",
        show(without.schedule(), describe),
        show(with.schedule(), describe)
    )
}

#[test]
fn holidays_and_weekends_are_skipped() {
    let calendar =
        r#"calendar = { first_day = 2027-01-04, windows = ["08:00-09:00"], holidays = [2027-01-05] }"#;
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 5 }]"#;
    assert_snapshot!(compare(&[course], &[calendar], day), @r"
    without: A 04 05 06 07 08
    with:    A 04 06 07 08 11
    rule 1 (consecutive days): course A, fraction 2: not booked
    rule 1 (consecutive days): course A, fraction 2, on Tue 2027-01-05 08:00: that is no treatment day
    ");
}

#[test]
fn every_other_day_leaves_a_day_of_rest() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 4 }]"#;
    assert_snapshot!(compare(&[course], &[&protocol(r#"pattern = "every other day""#)], day), @r"
    without: A 04 05 06 07
    with:    A 04 06 08 11
    rule 1 (consecutive days): course A, fraction 2: on Tue 2027-01-05, with no day of rest after Mon 2027-01-04
    rule 1 (consecutive days): course A, fraction 3: on Wed 2027-01-06, with no day of rest after Tue 2027-01-05
    rule 1 (consecutive days): course A, fraction 4: on Thu 2027-01-07, with no day of rest after Wed 2027-01-06
    ");
}

#[test]
fn weekly_fractions_are_seven_days_apart() {
    assert_snapshot!(compare(&[ONE], &[&protocol(r#"pattern = "weekly""#)], day), @r"
    without: A 04 05 06
    with:    A 04 11 18
    rule 1 (consecutive days): course A, fraction 2: on Tue 2027-01-05, less than a week after Mon 2027-01-04
    rule 1 (consecutive days): course A, fraction 3: on Wed 2027-01-06, less than a week after Tue 2027-01-05
    ");
}

#[test]
fn twice_a_day_is_two_on_each_day() {
    assert_snapshot!(compare(&[ONE, LONG_DAY], &[&protocol(r#"pattern = "twice daily""#)], day), @r"
    without: A 04 05 06
    with:    A 04 04 05
    rule 1 (consecutive days): course A, fraction 1: its pattern has 2 a day, but Mon 2027-01-04 has 1
    rule 1 (consecutive days): course A, fraction 2: its pattern has 2 a day, but Tue 2027-01-05 has 1
    ");
}

#[test]
fn twice_a_day_is_six_hours_apart() {
    let busy = table(&[booked("Z", 2, &["04 M1 08:00-10:30"])]);
    let clinic = clinic(&[ONE, LONG_DAY, &protocol(r#"pattern = "twice daily""#), &busy]);
    let mut schedule = best(&clinic).schedule().clone();
    assert_eq!(show(&schedule, day), "A 05 05 06");

    let (first, second) = (schedule.appointments[0].end, &mut schedule.appointments[1]);
    assert!(first.duration_until(second.start).as_mins() >= 360);
    (second.start, second.end) = (first.date().at(13, 0, 0, 0), first.date().at(13, 30, 0, 0));
    assert!(breaches(&clinic, &schedule).contains("less than six hours"));
}

#[test]
fn a_course_skips_a_day_on_which_its_linacs_are_down() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 8, due = 2027-01-04, latest_start = 2027-01-04 }]"#;
    assert_snapshot!(compare(&[course], &[r#"machines = [{ id = "M1", down = ["2027-01-12"] }]"#], day), @r"
    without: A 04 05 06 07 08 11 12 13
    with:    A 04 05 06 07 08 11 13 14
    rule 5 (free minutes): Tue 2027-01-12, linac M1, window 0: 30 minutes are booked for course A, but 0 are free
    rule 14 (clock times): course A, fraction 7, on Tue 2027-01-12 08:00: linac M1 is down then
    ");
}

#[test]
fn a_course_skips_no_day_on_which_a_linac_of_its_own_is_up() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 3, latest_start = 2027-01-04 }]"#;
    let down = r#"machines = [{ id = "M1", beam = "T", down = ["2027-01-05"] }, { id = "M2", beam = "T" }]"#;
    let rule = protocol(r#"preferred = ["M1"], allowed = ["M2"]"#);
    assert_snapshot!(compare(&[course, down, &protocol(r#"preferred = ["M1"]"#)], &[&rule], day_and_linac), @r"
    without: A 04/M1 06/M1 07/M1
    with:    A 04/M1 05/M2 06/M1
    rule 1 (consecutive days): course A, fraction 2: on Wed 2027-01-06, but it is due on Tue 2027-01-05 and may not skip that day
    ");
}

#[test]
fn a_course_may_choose_to_skip_only_the_first_five_days_with_downtime() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 7, latest_start = 2027-01-04 }]"#;
    let down = |days: &[u8], hours: &str| {
        let spells: Vec<_> = days.iter().map(|day| format!("2027-01-{day:02}{hours}")).collect();
        let machines = format!(r#"machines = [{{ id = "M1", down = {spells:?} }}]"#);
        clinic(&[course, &machines, &protocol("min_per_week = 1")])
    };
    let may_skip = |skipped: &[u8], partly_down: &[u8]| {
        let schedule = best(&down(skipped, "")).schedule().clone();
        !breaches(&down(partly_down, " 08:45-09:00"), &schedule).contains("may not skip")
    };
    let (five, six) = ([5, 6, 7, 8, 11], [5, 6, 7, 8, 11, 12]);
    assert!(may_skip(&five, &five));
    assert!(!may_skip(&six, &six));
    // A day counts whether the course skips it or not.
    assert!(may_skip(&[11], &six));
    assert!(!may_skip(&[12], &six));
}

#[test]
fn a_full_week_keeps_its_minimum() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 10 }]"#;
    let down = r#"machines = [{ id = "M1", down = ["2027-01-13"] }]"#;
    assert_snapshot!(compare(&[course, down], &[&protocol("min_per_week = 5")], day), @r"
    without: A 04 05 06 07 08 11 12 14 15 18
    with:    A 14 15 18 19 20 21 22 25 26 27
    rule 7 (weekly minimum): course A, fraction 8: the week of Mon 2027-01-11 has 4 fractions, and the minimum is 5
    ");
}

#[test]
fn no_fraction_falls_on_an_absence() {
    let away = r#"courses = [{ id = "A", protocol = "P", fractions = 3, unavailable = [2027-01-05] }]"#;
    assert_snapshot!(compare(&[ONE], &[away], day), @r"
    without: A 04 05 06
    with:    A 06 07 08
    rule 8 (absences): course A, fraction 2: the patient cannot come on Tue 2027-01-05
    ");
}

#[test]
fn a_boost_starts_after_its_course() {
    let free = r#"courses = [{ id = "A", protocol = "P", fractions = 3 }, { id = "B", protocol = "P", fractions = 2 }]"#;
    assert_snapshot!(compare(&[free], &[&free.replace("fractions = 2", r#"fractions = 2, follows = "A""#)], day), @r"
    without: A 04 05 06; B 04 05
    with:    A 04 05 06; B 07 08
    rule 2 (start day): course B, fraction 1: on Mon 2027-01-04, but it is not ready before Thu 2027-01-07
    rule 9 (chains): course B starts on Mon 2027-01-04, but must start at least 1 treatment day after course A ends on Wed 2027-01-06
    ");
}

#[test]
fn a_course_waits_so_that_its_boost_can_follow_in_time() {
    let free = r#"courses = [{ id = "A", protocol = "P", fractions = 2 }, { id = "B", protocol = "P", fractions = 1, ready = 2027-01-14 }]"#;
    assert_snapshot!(compare(&[free], &[&free.replace("fractions = 1", r#"fractions = 1, follows = "A""#)], day), @r"
    without: A 04 05; B 14
    with:    A 08 11; B 14
    rule 9 (chains): course B starts on Thu 2027-01-14, but must start at most 3 treatment days after course A ends on Tue 2027-01-05
    ");
}

#[test]
fn a_boost_of_a_booked_course_goes_before_urgent_ones_or_else_as_soon_as_it_can() {
    let courses = r#"courses = [{ id = "B", protocol = "P", fractions = 1, follows = "A", minutes = 60, gap = "1-1" }, { id = "U", protocol = "P", priority = "A", fractions = 1, ready = 2027-01-05 }]"#;
    let head = booked("A", 1, &["04 M1 08:00-08:30"]);
    assert_eq!(
        show(best(&clinic(&[courses, &table(std::slice::from_ref(&head))])).schedule(), day),
        "B 05; U 06"
    );

    let blocked = clinic(&[courses, &table(&[head, booked("Z", 2, &["05 M1 08:00-08:30"])])]);
    assert_eq!(show(best(&blocked).schedule(), day), "B 06; U 05");
    assert_snapshot!(review(&blocked).warnings.concat(), @"course B starts on Wed 2027-01-06 and course A ends on Mon 2027-01-04: the gap is 2, and should be 1 to 1 treatment days");
}

#[test]
fn preparation_gives_the_ready_day() {
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 1, requested = 2027-01-04 }]"#;
    assert_snapshot!(compare(&[course], &[&protocol("preparation_days = 6")], day), @r"
    without: A 04
    with:    A 12
    rule 2 (start day): course A, fraction 1: on Mon 2027-01-04, but it is not ready before Tue 2027-01-12
    ");
}

#[test]
fn a_course_starts_on_a_day_that_its_protocol_allows() {
    assert_snapshot!(compare(&[ONE], &[&protocol(r#"start_days = ["wed"]"#)], day), @r"
    without: A 04 05 06
    with:    A 06 07 08
    rule 2 (start day): course A, fraction 1: its protocol allows no start on Mon 2027-01-04
    ");
}

#[test]
fn a_latest_start_overrules_priority() {
    let (whole_days, two) = (
        protocol("first_minutes = 60"),
        r#"courses = [{ id = "A", protocol = "P", fractions = 1, due = 2027-01-06 }, { id = "B", protocol = "P", fractions = 1, priority = "A" }]"#,
    );
    assert_snapshot!(compare(&[two, &whole_days], &[&two.replace("due =", "latest_start = 2027-01-04, due =")], day), @r"
    without: A 05; B 04
    with:    A 04; B 05
    rule 2 (start day): course A, fraction 1: on Tue 2027-01-05, after its latest start
    ");
}

#[test]
fn the_earlier_target_goes_first_and_ties_are_free() {
    let (whole_days, tied) = (
        protocol("first_minutes = 60"),
        r#"courses = [{ id = "A", protocol = "P", fractions = 1, due = 2027-01-06 }, { id = "B", protocol = "P", fractions = 1, priority = "A" }]"#,
    );
    assert_snapshot!(compare(&[tied, &whole_days], &[&tied.replace("01-06", "01-05")], day), @r"
    without: A 05; B 04
    with:    A 04; B 05
    rule 6 (queue order): course B starts on Mon 2027-01-04, but course A is ahead of it and starts on Tue 2027-01-05
    ");
}

#[test]
fn a_course_stays_with_one_beam() {
    let busy = table(&[
        booked("Y", 2, &["04 M2 08:00-09:00", "05 M2 08:00-09:00"]),
        booked("Z", 2, &["06 M1 08:00-09:00", "07 M1 08:00-09:00"]),
    ]);
    let answers =
        compare(&[ONE, TWINS, &busy], &[r#"machines = [{ id = "M1" }, { id = "M2" }]"#], day_and_linac);
    assert_snapshot!(answers, @r"
    without: A 04/M1 05/M1 06/M2
    with:    A 06/M2 07/M2 08/M2
    rule 4 (one beam group): course A, fraction 3: linac M2 is not beam-matched with linac M1
    ");
}

#[test]
fn staffing_limits_the_starts_on_a_linac_day() {
    assert_snapshot!(compare(&[&TWO.replace("fractions = 2 }", "fractions = 2, due = 2027-01-06 }")], &["staffing = { max_starts_per_day = 1 }"], day), @r"
    without: A 04 05; B 04 05
    with:    A 05 06; B 04 05
    rule 10 (starts per day): Mon 2027-01-04, linac M1: staffing leaves 1 start, too few for courses A and B
    ");
}

#[test]
fn a_booked_start_counts_against_staffing() {
    let starting = table(&[booked("Z", 1, &["04 M1 08:00-08:30"])]);
    assert_snapshot!(compare(&[ONE, &starting], &["staffing = { max_starts_per_day = 1 }"], day), @r"
    without: A 04 05 06
    with:    A 05 06 07
    rule 10 (starts per day): Mon 2027-01-04, linac M1: staffing leaves 0 starts, too few for course A
    ");
}

#[test]
fn a_first_fraction_waits_for_the_doctor() {
    let rule = [r#"staffing = { doctor_hours = ["tue 08:15-08:45"] }"#, &protocol(r#"doctor = "first""#)];
    assert_snapshot!(compare(&[ONE], &rule, day), @r"
    without: A 04 05 06
    with:    A 05 06 07
    rule 11 (doctor present): course A, fraction 1, on Mon 2027-01-04 08:00: no doctor is present for all of it
    ");
    assert_eq!(
        show(best(&clinic(&[&[ONE], &rule[..]].concat())).schedule(), day_and_time),
        "A 05/08:15 06/08:15 07/08:15"
    );
}

#[test]
fn routine_courses_leave_the_reserve() {
    let busy = table(&[booked("Z", 2, &["04 M1 08:00-08:30"])]);
    let reserve = "urgent = { reserve_minutes = 20 }";
    assert_snapshot!(compare(&[ONE, &busy], &[reserve], day), @r"
    without: A 04 05 06
    with:    A 05 06 07
    rule 12 (reserve): Mon 2027-01-04, linac M1: 30 minutes are booked for course A, but the reserve leaves 10
    ");
    for exempt in
        [reserve.replace('}', ", release_days = 1 }"), reserve.replace('}', r#", priorities = ["C"] }"#)]
    {
        assert_eq!(show(best(&clinic(&[ONE, &busy, &exempt])).schedule(), day), "A 04 05 06");
    }
}

#[test]
fn placeholders_keep_room_and_stay_out_of_the_schedule() {
    let protocols = r#"protocols = [{ id = "P", priority = "C", minutes = 60 }, { id = "U", priority = "A", minutes = 60 }]"#;
    let expected = r#"urgent = { expected = [{ protocol = "U", per_week = 5, weeks = 1, fractions = 1 }] }"#;
    assert_snapshot!(compare(&[ONE, protocols], &[expected], day), @r"
    without: A 04 05 06
    with:    A 12 13 14
    ");
}

#[test]
fn a_placeholder_that_must_wait_adds_to_the_objective() {
    let protocols = r#"protocols = [{ id = "P", priority = "C", minutes = 60 }, { id = "U", priority = "A", minutes = 60 }]"#;
    let expected = r#"urgent = { expected = [{ protocol = "U", per_week = 5, weeks = 1, fractions = 1 }] }"#;
    let pressed = ONE.replace("fractions = 3", "fractions = 3, latest_start = 2027-01-04");
    let clinic = clinic(&[&pressed, protocols, expected]);
    let solution = best(&clinic);
    let (terms, weights) = (solution.terms(), clinic.weights());
    assert!(terms.objective(weights) > terms.booking.objective(weights));
    assert_eq!(terms.objective(weights), solution.objective());
}

#[test]
fn a_preferred_site_window_or_time_is_followed_and_its_loss_is_counted() {
    let wish = |keys: &str| {
        clinic(&[TWINS, LONG_DAY, &ONE.replace("fractions = 3", &format!("fractions = 2, {keys}"))])
    };
    let (north, south) = (
        wish(r#"preferred_site = "N", preferred_window = 0"#),
        wish(r#"preferred_site = "S", preferred_times = "16:30-17:00""#),
    );
    let describe =
        |row: &Appointment| format!("{}/{}", row.machine, row.start.time() < jiff::civil::time(12, 0, 0, 0));
    assert_eq!(show(best(&north).schedule(), describe), "A M1/true M1/true");
    assert_eq!(show(best(&south).schedule(), day_and_linac), "A 04/M2 05/M2");
    assert_eq!(show(best(&south).schedule(), day_and_time), "A 04/16:30 05/16:30");

    let report = check(&south, best(&north).schedule());
    assert_eq!((report.terms.objective(south.weights()), report.is_valid()), (1 + 2 * 10 + 2 * 5, true));
    assert!(report.terms.minutes_outside >= 2 * 300);
}

#[test]
fn free_minutes_in_pieces_too_short_are_no_room() {
    let at = |times: &str| table(&[booked("Z", 2, &[&format!("04 M1 {times}")])]);
    assert_snapshot!(compare(&[ONE, &at("08:00-08:20")], &[&at("08:20-08:40")], day), @r"
    without: A 04 05 06
    with:    A 05 06 07
    rule 14 (clock times): course A, fraction 1, on Mon 2027-01-04 08:20: linac M1 is booked then for course Z, fraction 2
    ");
}

#[test]
fn a_course_keeps_its_time_of_day_where_it_can() {
    let busy = table(&[booked("Y", 2, &["05 M1 08:00-08:10"]), booked("Z", 2, &["06 M1 08:40-09:00"])]);
    assert_eq!(show(best(&clinic(&[ONE, &busy])).schedule(), day_and_time), "A 04/08:10 05/08:10 06/08:10");
}

#[test]
fn a_patient_with_two_courses_is_never_in_two_places() {
    let courses = r#"courses = [{ id = "A", patient = "X", protocol = "P", fractions = 1, preferred_site = "N", preferred_times = "08:00-08:05" }, { id = "B", patient = "X", protocol = "P", fractions = 1, preferred_site = "S" }]"#;
    let clinic = clinic(&[TWINS, courses]);
    let mut schedule = best(&clinic).schedule().clone();
    assert_eq!(show(&schedule, day_and_time), "A 04/08:00; B 04/08:30");

    (schedule.appointments[1].start, schedule.appointments[1].end) =
        (schedule.appointments[0].start, schedule.appointments[0].end);
    assert_snapshot!(Review::new(&clinic, &schedule).warnings.concat(), @"patient X is due for both course A and course B on Mon 2027-01-04 08:00");
}

#[test]
fn the_checker_reads_every_row_on_the_clock() {
    let clinic = clinic(&[&TWO.replace("= 2", "= 1"), &table(&[booked("Z", 1, &["08 M1 08:00-08:30"])])]);
    let mut valid = best(&clinic).schedule().clone();
    let minutes = |minutes: i64| jiff::SignedDuration::from_mins(minutes);
    for (row, start) in valid.appointments.iter_mut().zip([0, 30]) {
        row.start = row.start.date().at(8, start, 0, 0);
        row.end = row.start + minutes(30);
    }
    let shift = |by: i64| {
        move |row: &mut Appointment| (row.start, row.end) = (row.start + minutes(by), row.end + minutes(by))
    };
    let spoilers: [&dyn Fn(&mut Appointment); 11] = [
        &shift(-1),
        &shift(1),
        &shift(-24 * 60),
        &shift(4 * 24 * 60),
        &shift(5 * 24 * 60),
        &|row| row.end -= minutes(1),
        &|row| row.machine = "M7".to_owned(),
        &|row| row.course = "Q".to_owned(),
        &|row| row.course = "Z".to_owned(),
        &|row| row.fraction = Some(2),
        &|row| row.id = "Z-1".to_owned(),
    ];
    let faults = spoilers.map(|spoil| {
        let mut schedule = valid.clone();
        spoil(&mut schedule.appointments[0]);
        breaches(&clinic, &schedule)
    });
    assert_eq!(breaches(&clinic, &valid), "");
    assert_snapshot!(faults.join("--\n"), @r"
    rule 14 (clock times): course A, fraction 1, on Mon 2027-01-04 07:59: it does not lie inside one window
    --
    rule 14 (clock times): course B, fraction 1, on Mon 2027-01-04 08:30: on linac M1 it overlaps course A, fraction 1
    --
    rule 1 (consecutive days): course A is not booked
    rule 2 (start day): course A, fraction 1, on Sun 2027-01-03 08:00: that is before the first day that can be booked
    --
    rule 14 (clock times): course A, fraction 1, on Fri 2027-01-08 08:00: linac M1 is booked then for course Z, fraction 1
    --
    rule 1 (consecutive days): course A is not booked
    rule 1 (consecutive days): course A, fraction 1, on Sat 2027-01-09 08:00: that is no treatment day
    --
    rule 14 (clock times): course A, fraction 1, on Mon 2027-01-04 08:00: it lasts 29 minutes, but needs 30
    --
    rule 1 (consecutive days): course A is not booked
    rule 3 (allowed linacs): course A, fraction 1, on Mon 2027-01-04 08:00: there is no linac M7
    --
    rule 1 (consecutive days): course A is not booked
    rule 1 (consecutive days): course Q, fraction 1, on Mon 2027-01-04 08:00: there is no such course to book
    --
    rule 1 (consecutive days): course A is not booked
    rule 1 (consecutive days): course Z, fraction 1, on Mon 2027-01-04 08:00: the course has no fractions left to book
    --
    rule 1 (consecutive days): course A, fraction 2, on Mon 2027-01-04 08:00: by its date it is fraction 1
    --
    rule 1 (consecutive days): course A is not booked
    rule 13 (promises): course A, fraction 1, on Mon 2027-01-04 08:00: it was promised for Fri 2027-01-08 08:00 on M1, and nothing forces it to move
    ");
}

#[test]
fn preferred_times_choose_a_window_in_which_they_can_be_met_or_are_warned_of() {
    let wish = |times: &str| {
        clinic(&[
            LONG_DAY,
            &ONE.replace("fractions = 3", &format!(r#"fractions = 1, preferred_times = "{times}""#)),
        ])
    };
    let hour = |times| best(&wish(times)).schedule().appointments()[0].start.hour();
    assert!(hour("after 12:00") >= 13 && hour("before 13:00") < 12);
    assert_eq!(
        review(&wish("12:10-12:50")).warnings,
        ["course A has 1 appointment outside its preferred times, by up to 10 minutes"]
    );
}
