//! The policies on a small clinic that gets more requests than it can treat.

use super::*;
use crate::clinic::Review;
use crate::simulation::effort::Effort;
use crate::simulation::timetable::LONGEST_HOLD;

/// An hour a day. Each of eight days brings an urgent course and a routine one, and the second has a boost.
fn clinic() -> Clinic {
    let days = ["01", "04", "05", "06", "07", "08", "11", "12"];
    let courses = days.map(|day| {
        format!(
            r#"{{ id = "R{day}", protocol = "Routine", fractions = 3, requested = 2027-01-{day} }},
               {{ id = "U{day}", protocol = "Urgent", fractions = 1, requested = 2027-01-{day} }},"#
        )
    });
    let text = format!(
        r#"
        format = 1
        calendar = {{ first_day = 2027-01-04, windows = ["08:00-09:00"] }}
        machines = [{{ id = "M1" }}]
        protocols = [
            {{ id = "Urgent", priority = "A", minutes = 20 }},
            {{ id = "Routine", priority = "C", minutes = 20, preparation_days = 4 }},
        ]
        courses = [{}
            {{ id = "Boost", protocol = "Routine", fractions = 1, requested = 2027-01-01, follows = "R04" }}]
        "#,
        courses.concat()
    );
    Clinic::from_toml(&text).unwrap()
}

fn trial(name: &str, days: usize) -> Trial<'static> {
    let effort = Effort { seed: 0, work_limit: Some(20_000) };
    Trial { policy: name.parse().unwrap(), measured: 0..days, effort, keeps_schedule: true, passed: &|_| {} }
}

#[test]
fn removing_later_arrivals_leaves_the_earlier_bookings_unchanged() {
    const CUT: usize = 4;
    let study = ClinicStudy::new(&clinic(), &Settings::default()).unwrap();
    for name in ["first-fit", "twice-weekly-delayed", "rolling", "recommended"] {
        let [whole, cut] = [8, CUT].map(|days| study.play(&trial(name, days)).unwrap());
        let (requests, entries) = &whole;
        assert_eq!((requests.len(), cut.0.len()), (17, 9));
        results::checked(
            &study.clinic,
            entries.iter().map(|entry| (&requests[entry.request], &entry.booking)),
        )
        .unwrap();
        if name == "recommended" {
            assert!(
                entries
                    .iter()
                    .all(|entry| entry.booked_on <= requests[entry.request].admitted + LONGEST_HOLD)
            );
        }
        let [whole, cut] = [whole, cut]
            .map(|(_, entries)| Vec::from_iter(entries.into_iter().filter(|entry| entry.booked_on < CUT)));
        assert!(cut.len() >= CUT && whole == cut, "{name}");
    }
}

#[test]
fn what_if_changes_the_linacs_the_hours_and_the_demand() {
    let figures = |settings: Settings| {
        let outcome = ClinicStudy::new(&clinic(), &settings).unwrap().run(&trial("first-fit", 2)).unwrap();
        let total = crate::simulation::tally::Sums::total(outcome.tally.periods(None));
        (total.started(), total.capacity)
    };
    assert_eq!(figures(Settings::default()), (5, 120));
    assert_eq!(
        figures(Settings { linacs: Some(3), hours: Some(0.5), demand: Some(2.0), ..Settings::default() }),
        (10, 180)
    );
}

#[test]
fn tonight_a_weekly_policy_holds_the_routine_courses_unless_it_is_friday() {
    let held = |first_day| {
        let mut clinic = clinic().allowing_partial(true);
        clinic.courses.truncate(4);
        clinic.calendar.first_day = jiff::civil::date(2027, 1, first_day);
        let search = Search { work_limit: Some(20_000), ..Search::default() };
        let best =
            Tonight::new("weekly".parse().unwrap()).unwrap().solve(&clinic, search).unwrap().best.unwrap();
        Vec::from_iter(Review::new(&clinic, best.schedule()).left_out.into_iter().map(|held| held.course))
    };
    assert_eq!(held(7), ["R01", "R04"]);
    assert!(held(11).is_empty());
}

/// The patient of the earlier target is away on the first day, and the later one is listed first.
const QUEUE: &str = r#"
    format = 1
    calendar = { first_day = 2027-01-04, windows = ["08:00-09:00"] }
    machines = [{ id = "M1" }, { id = "M2" }]
    protocols = [{ id = "P", priority = "C", minutes = 20 }]
    courses = [
        { id = "later", protocol = "P", fractions = 1, requested = 2026-12-22 },
        { id = "earlier", protocol = "P", fractions = 1, requested = 2026-12-21, unavailable = ["2027-01-04"] },
    ]"#;

#[test]
fn first_fit_keeps_the_queue_order_and_books_tonight_as_it_does_in_a_simulation() {
    let clinic = Clinic::from_toml(QUEUE).unwrap();
    let outcome =
        Tonight::new("first-fit".parse().unwrap()).unwrap().solve(&clinic, Search::default()).unwrap();
    let best = outcome.best.unwrap();
    let starts = Vec::from_iter(best.schedule().appointments().iter().map(|row| row.start.date().day()));
    assert_eq!(starts, [5, 5]);

    let study = ClinicStudy::new(&clinic, &Settings::default()).unwrap();
    let simulated = study.run(&trial("first-fit", 1)).unwrap().schedule;
    assert_eq!(simulated, Some(best.schedule().to_csv(&clinic)));
}

#[test]
fn a_backlog_a_lost_linac_and_its_unbookable_courses_are_named() {
    let clinic =
        Clinic::from_toml(&QUEUE.replace("minutes = 20", r#"minutes = 20, preferred = ["M2"]"#)).unwrap();
    let study = ClinicStudy::new(&clinic, &Settings { linacs: Some(1), ..Settings::default() }).unwrap();
    let [backlog, lost] = study.remarks().try_into().unwrap();
    assert!(backlog.contains("2 requests") && lost.contains("linac M2"));
    let unbookable = study.run(&trial("first-fit", 1)).unwrap().unbookable;
    assert!(unbookable.len() == 2 && unbookable[0].contains("earlier"), "{unbookable:?}");
}

#[test]
fn appointments_outside_a_shortened_day_are_overtime() {
    let mut clinic = Clinic::from_toml(QUEUE).unwrap();
    let best =
        Tonight::new("first-fit".parse().unwrap()).unwrap().solve(&clinic, Search::default()).unwrap().best;
    let (start, end) = [20, 50].map(|minute| jiff::civil::date(2027, 1, 4).at(8, minute, 0, 0)).into();
    let row = best.unwrap().schedule().appointments()[0].clone();
    let standing = crate::clinic::Standing::Booked;
    clinic.booked.push(crate::clinic::Appointment {
        course: "old".to_owned(),
        id: "old-1".to_owned(),
        start,
        end,
        standing,
        ..row
    });

    let study = ClinicStudy::new(&clinic, &Settings { hours: Some(0.5), ..Settings::default() }).unwrap();
    let total =
        crate::simulation::tally::Sums::total(study.run(&trial("first-fit", 1)).unwrap().tally.periods(None));
    assert_eq!((total.regular, total.overtime), (10, 20));
}

#[test]
fn no_policy_holds_the_rest_of_a_course_that_is_under_way() {
    let text = r#"
        calendar = { first_day = 2027-01-06, windows = ["08:00-09:00"] }
        machines = [{ id = "M1" }]
        protocols = [{ id = "P", priority = "C", minutes = 20, pattern = "weekly" }]
        courses = [{ id = "A", protocol = "P", fractions = 3 }]
        booked = [
            { course = "A", fraction = 1, machine = "M1", start = 2027-01-05T08:00:00, minutes = 20 },
            { course = "A", fraction = 2, machine = "M1", start = 2027-01-12T08:00:00, minutes = 20 },
        ]"#;
    let clinic = Clinic::from_toml(text).unwrap();
    for policy in ["weekly", "rolling", "recommended"] {
        let search = Search { work_limit: Some(200_000), ..Search::default() };
        let best =
            Tonight::new(policy.parse().unwrap()).unwrap().solve(&clinic, search).unwrap().best.unwrap();
        let days = Vec::from_iter(best.schedule().appointments().iter().map(|row| row.start.date().day()));
        assert_eq!(days, [19], "{policy}");
    }
}
