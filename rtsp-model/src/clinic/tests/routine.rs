//! Yesterday's output is today's booked table.

use insta::assert_snapshot;

use super::*;

const COURSE: &str = r#"courses = [{ id = "A", protocol = "P", fractions = 5, first_minutes = 45 }]"#;

fn numbered(row: &Appointment) -> String {
    format!("{}={}/{}", row.id, row.fraction.unwrap(), day_and_time(row))
}

#[test]
fn a_booked_course_is_not_booked_twice() {
    let monday = clinic(&[COURSE]);
    let schedule = best(&monday).schedule().clone();
    let tuesday = later(&monday, &schedule, 5);
    assert_eq!(best(&tuesday).schedule().appointments(), []);
    assert_eq!(show(&best(&tuesday).schedule().with_booked(&tuesday), numbered), show(&schedule, numbered));
    assert_eq!(breaches(&monday, &schedule.with_booked(&monday)), "");
}

#[test]
fn a_partly_booked_course_goes_on_at_its_time_and_with_its_beam() {
    let machines = r#"machines = [{ id = "M1" }, { id = "M2" }]"#;
    let begun =
        clinic(&[COURSE, machines, &table(&[booked("A", 2, &["06 M2 08:20-08:50", "07 M2 08:20-08:50"])])]);
    let schedule = best(&begun).schedule().clone();
    assert_snapshot!(show(&schedule, numbered), @"A A-4=4/08/08:20 A-5=5/11/08:20");
    assert_eq!(show(&schedule, day_and_linac), "A 08/M2 11/M2");
    assert_snapshot!(begun.warnings().concat(), @"the remaining fractions will be booked for the partly booked course A (2 of 5 left)");
    assert_snapshot!(breaches(&begun, &Schedule::default()), @"rule 1 (consecutive days): course A is not booked");
}

#[test]
fn a_course_under_way_waits_for_room_only_if_it_must() {
    let own = booked("A", 4, &["04 M1 08:00-08:30"]);
    let rival = COURSE
        .replace("}]", r#"}, { id = "U", protocol = "P", priority = "A", fractions = 1, minutes = 60 }]"#);
    assert_eq!(
        show(best(&clinic(&[&rival, &table(std::slice::from_ref(&own))])).schedule(), day),
        "A 05; U 06"
    );

    let blocked = clinic(&[COURSE, &table(&[own, booked("Z", 2, &["05 M1 08:00-09:00"])])]);
    assert_eq!(show(best(&blocked).schedule(), day), "A 06");
    assert_snapshot!(review(&blocked).warnings.concat(), @"course A: it is held up until Wed 2027-01-06, for lack of room");
}

#[test]
fn a_deleted_row_is_made_up_for_at_the_end_under_its_own_id() {
    let rows = [
        booked("A", 1, &["04 M1 08:00-08:45"]),
        booked("A", 3, &["06 M1 08:00-08:30", "07 M1 08:00-08:30", "08 M1 08:00-08:30"]),
    ];
    let clinic = clinic(&[COURSE, &table(&rows)]);
    assert_snapshot!(show(&best(&clinic).schedule().with_booked(&clinic), numbered), @"A A-1=1/04/08:00 A-3=2/06/08:00 A-4=3/07/08:00 A-5=4/08/08:00 A-2=5/11/08:00");
}

#[test]
fn odd_bookings_are_warned_of_and_stay() {
    let short = booked("Z", 1, &["04 M1 08:00-08:20", "05 M1 08:00-08:20"])
        .replace("fraction =", "fractions = 9, fraction =");
    let rows = table(&[short, booked("Y", 1, &["04 M1 08:10-08:30"])]);
    let clinic = clinic(&[r#"machines = [{ id = "M1", down = ["2027-01-05"] }]"#, &rows]);
    assert_snapshot!(clinic.warnings().join("\n"), @r"
    an earlier appointment on the same linac overlaps 1 booked appointment (course Y, fraction 1 on M1, Mon 2027-01-04 08:10); they stay as they are
    downtime or an absence falls on 1 booked appointment (course Z, fraction 2 on M1, Tue 2027-01-05 08:00); only --replan moves them
    the appointments stop before the last fraction for course Z; only a listed course is continued
    ");
    assert_eq!(best(&clinic).schedule().appointments(), []);
}

#[test]
fn a_change_of_protocol_after_booking_is_warned_of() {
    let protocols = PROTOCOLS.replace("}]", r#"}, { id = "Q", priority = "C", minutes = 15 }]"#);
    let monday = clinic(&[&protocols, COURSE]);
    let changed = clinic(&[&protocols, &COURSE.replace(r#""P""#, r#""Q""#)]);
    let mut schedule = best(&monday).schedule().clone();
    assert_eq!(later(&monday, &schedule, 5).warnings(), [""; 0]);
    schedule.appointments[4].protocol = "Q".to_owned();
    assert_snapshot!(later(&changed, &schedule, 5).warnings().concat(), @"appointments are booked under another protocol for course A; they stay until their rows are deleted");
}

#[test]
fn the_horizon_grows_until_a_course_fits() {
    let closed = clinic(&[COURSE, r#"machines = [{ id = "M1", down = ["2027-01-04 to 2028-02-29"] }]"#]);
    assert_eq!(best(&closed).schedule().appointments()[0].start.date().to_string(), "2028-03-01");
}

#[test]
fn a_warm_start_is_the_first_schedule() {
    let (wary, eager) =
        (clinic(&[&COURSE.replace("fractions", "ready = 2027-01-12, fractions")]), clinic(&[COURSE]));
    let (late, mut heard) = (best(&wary), Vec::new());
    let solver = Solver::new(&eager).warm_start(late.schedule());
    solver.solve_with(|progress| heard.push(day(&progress.best.schedule().appointments()[0]))).unwrap();
    heard.dedup();
    assert_eq!((heard[0].as_str(), heard[heard.len() - 1].as_str()), ("12", "04"));
}

#[test]
fn a_warm_start_counts_the_courses_that_it_keeps() {
    let (eager, wary) =
        (clinic(&[COURSE]), clinic(&[&COURSE.replace("fractions", "ready = 2027-01-12, fractions")]));
    let early = best(&eager);
    let [valid, faulty] =
        [&eager, &wary].map(|clinic| crate::clinic::WarmStart::new(clinic, early.schedule()));
    assert_eq!((valid.kept(), valid.faults().len()), (1, 0));
    assert_eq!((faulty.kept(), faulty.faults().len()), (0, 1));
}

#[test]
fn an_id_in_another_case_is_the_same_course() {
    let clinic = clinic(&[COURSE, &table(&[booked("a", 5, &["04 M1 08:00-08:30"])])]);
    assert_eq!(best(&clinic).schedule().appointments(), []);
    assert!(clinic.notices().concat().contains("in case"));
}

#[test]
fn whatever_could_cost_or_add_a_fraction_unnoticed_is_warned_of() {
    let cancelled =
        booked("Z", 2, &["05 M1 08:00-08:30"]).replace("fraction =", r#"status = "cancelled", fraction ="#);
    let ends = || [booked("Z", 1, &["04 M1 08:00-08:30"]), booked("Z", 3, &["06 M1 08:00-08:30"])].concat();
    let course = |keys: &str| format!(r#"courses = [{{ id = "Z", protocol = "P", {keys} }}]"#);
    let next_week = r#"calendar = { first_day = 2027-01-11, windows = ["08:00-09:00"] }"#;
    let cases = [
        clinic(&[&table(&[ends(), cancelled])]),
        clinic(&[&table(&[ends()])]),
        clinic(&[&table(&[booked("Z", 1, &["04 M1 01:00-05:00", "09 M1 08:00-08:30"])])]),
        clinic(&[&course("fractions = 1, ready = 2027-01-05"), &table(&[ends()])]),
        clinic(&[
            &course("fractions = 2"),
            &table(&[booked("Z", 1, &["04 M1 08:00-08:10", "04 M1 08:10-08:30"])]),
        ]),
        clinic(&[next_week, &course("fractions = 3"), &table(&[ends()])]),
        clinic(&[&course(r#"fractions = 1, preferred_times = "after 2:00""#)]),
    ];
    assert_snapshot!(cases.map(|clinic| clinic.warnings().join("\n")).join("\n--\n"), @r"
    a cancelled fraction is not made up for in course Z; add --replan now, since no output keeps cancelled rows
    --
    a fraction in the middle has no appointment for course Z; only a listed course is continued
    --
    the department is closed during 2 booked appointments (course Z, fraction 1 on M1, Mon 2027-01-04 01:00 and course Z, fraction 2 on M1, Sat 2027-01-09 08:00); they stay as they are, so check for times without AM and PM, or have --replan move them by adding the day to the linac's down list
    --
    appointments are booked before the ready day for course Z; they stay until their rows are deleted
    more appointments are booked than there are fractions for course Z; they stay until their rows are deleted
    --
    one day has more rows than its pattern has fractions for course Z; each row counts as a fraction
    --
    the remaining fractions will be booked for the partly booked course Z (1 of 3 left)
    treatment resumes after a break for course Z (last treated on Wed 2027-01-06); take a course off the list if it has ended
    --
    the preferred times begin while the department is closed for course Z; times count from 00:00 to 24:00
    ");
}

#[test]
fn the_horizon_allows_for_a_linac_that_is_open_on_one_day_of_the_week() {
    let fridays = r#"machines = [{ id = "M1", down = ["mon", "tue", "wed", "thu"] }]"#;
    let course = r#"courses = [{ id = "A", protocol = "P", fractions = 20, min_per_week = 1 }]"#;
    assert_eq!(best(&clinic(&[fridays, course])).schedule().appointments().len(), 20);
}

#[test]
fn a_valid_warm_start_stands_where_the_cautious_model_cannot_hold_it() {
    let calendar = r#"calendar = { first_day = 2027-01-04, windows = ["08:00-17:00"] }"#;
    let machines =
        r#"machines = [{ id = "M1", down = ["08:20-10:00", "10:20-14:20", "14:40-16:20", "16:40-17:00"] }]"#;
    let protocols = r#"protocols = [{ id = "P", priority = "A", minutes = 20, pattern = "twice daily" }]"#;
    let courses = r#"courses = [{ id = "A", protocol = "P", fractions = 2 }, { id = "B", protocol = "P", fractions = 2 }]"#;
    let clinic = clinic(&[calendar, machines, protocols, courses]);
    let unaided = best(&clinic);
    let mut by_hand = unaided.schedule().clone();
    for (row, (hour, minute)) in by_hand.appointments.iter_mut().zip([(8, 0), (14, 20), (10, 0), (16, 20)]) {
        [row.start, row.end] =
            [0, 20].map(|later| jiff::civil::date(2027, 1, 4).at(hour, minute + later, 0, 0));
    }
    let mut stale = by_hand.clone();
    stale.appointments.iter_mut().for_each(|row| (row.patient, row.fractions) = ("other".to_owned(), None));
    assert!(unaided.objective() > 1);
    for work in [0, 3_000_000] {
        let search = Search { work_limit: Some(work), ..Search::default() };
        let found = Solver::new(&clinic).search(search).warm_start(&stale).solve().unwrap().best.unwrap();
        assert_eq!((found.objective(), found.schedule().appointments()), (1, by_hand.appointments()));
    }
}
