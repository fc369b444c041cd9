//! What each key means, and what holds when it is left out.

use std::path::Path;

use jiff::civil::{Weekday, date, time};

use super::*;
use crate::booking::Eligibility::{Allowed, Forbidden, Preferred};
use crate::booking::{Pattern, Term, Weights};
use crate::clinic::calendar::Weekdays;
use crate::clinic::data::{Chain, Doctor, Downtime, Expected};

const EVERY_KEY: &str = r#"
format = 1
name = "Riverside"
timezone = "Europe/Brussels"

[calendar]
first_day = 2027-01-04
treatment_days = ["mon", "tue", "wed", "thu", "fri", "sat"]
holidays = [2027-01-06, "2027-12-24 to 2027-12-26"]
windows = ["08:00-12:00", "13:00-24:00"]
preparation_in = "calendar days"

[objective]
preset = 2
wait = 7

[priorities]
C = { weight = 1, target_days = 28, start_days = "mon-thu" }
A = { weight = 10, target_days = 2 }

[[machines]]
id = "M1"
site = "North"
beam = "T1"
down = ["2027-01-12 08:00-12:00", 2027-01-13, "Mon, Wed 8-10"]
reserve_minutes = 0

[[machines]]
id = 2
site = "north"
max_starts_per_day = 1

[staffing]
max_starts_per_day = 3
doctor_hours = ["08:30-17:00", "fri-sat 09:00-12:00"]

[chains]
gap = [2, 5]

[urgent]
reserve_minutes = 30
release_days = 2

[[urgent.expected]]
protocol = "Bone"
per_week = 2.5

[[protocols]]
id = "Breast"
priority = "C"
first_minutes = 24
minutes = 12
preferred = ["M1"]
allowed = []
preparation_days = 5
doctor = true

[[protocols]]
id = "Bone"
priority = "a"
fractions = 5
minutes = 18
preparation_days = 7
pattern = "Twice a day"
gap = 1

[[courses]]
id = "C1"
patient = "P1"
protocol = "Breast"
fractions = 15
requested = 2027-01-05
due = 2027-01-20
latest_start = 2027-02-01
follows = "C0"
preferred_site = "NORTH"
preferred_window = "13:00-24:00"
preferred_times = "after 2 pm"
unavailable = [2027-01-11, "2027-02-01..2027-02-03"]

[[courses]]
id = "C2"
protocol = "Bone"
priority = "C"
follows = "C1"
first_minutes = 40
min_per_week = 2

[[booked]]
course = "C0"
machine = "M1"
start = 2027-01-04T08:00:00
end = 2027-01-04T08:12:00
"#;

fn days(first: Weekday, count: usize) -> Weekdays {
    first.cycle_forward().take(count).collect()
}

#[test]
fn the_department_is_read() {
    let clinic = Clinic::from_toml(EVERY_KEY).unwrap();
    assert_eq!(clinic.calendar.treatment_days, days(Weekday::Monday, 6));
    assert_eq!(clinic.calendar.holidays.len(), 4);
    assert_eq!(clinic.calendar.windows, [480..720, 780..1440]);
    assert_eq!(clinic.weights, Weights::preset(2).unwrap().with(Term::Wait, 7));
    assert_eq!(Vec::from_iter(clinic.priorities.iter().map(|priority| &priority.name)), ["A", "C"]);
    assert_eq!(clinic.doctor_hours, [(Weekdays::ALL, 510..1020), (days(Weekday::Friday, 2), 540..720)]);

    let machines =
        clinic.machines.iter().map(|m| (&*m.id, m.site.as_deref(), m.max_starts_per_day, m.reserve_minutes));
    assert_eq!(
        Vec::from_iter(machines),
        [("M1", Some("North"), Some(3), 0), ("2", Some("North"), Some(1), 30)]
    );
    let january = |day, hour| date(2027, 1, day).at(hour, 0, 0, 0);
    assert_eq!(
        clinic.machines[0].down,
        [
            Downtime::Once { from: january(12, 8), until: january(12, 12) },
            Downtime::Once { from: january(13, 0), until: january(14, 0) },
            Downtime::Weekly([Weekday::Monday, Weekday::Wednesday].into_iter().collect(), 480..600),
        ]
    );
    assert_eq!((&clinic.urgent.priorities[..], clinic.urgent.release_days), (&[0][..], 2));
    assert_eq!(
        clinic.urgent.expected,
        [Expected {
            protocol: 1,
            per_week: 2.5,
            weeks: 4,
            preparation_days: 6,
            fractions: 5,
            first_minutes: 18,
            minutes: 18
        }]
    );
}

#[test]
fn a_course_takes_what_it_leaves_unsaid_from_its_protocol() {
    let clinic = Clinic::from_toml(EVERY_KEY).unwrap();
    let ([breast, bone], [first, second]) = (&clinic.protocols[..], &clinic.courses[..]) else { panic!() };
    assert_eq!(
        (breast.start_days, breast.min_per_week, breast.doctor),
        (days(Weekday::Monday, 4), 4, Doctor::Always)
    );
    assert_eq!((bone.start_days, bone.min_per_week, bone.pattern), (Weekdays::ALL, 0, Pattern::TwiceDaily));

    assert_eq!((first.priority, first.first_minutes, first.minutes, first.min_per_week), (1, 24, 12, 4));
    assert_eq!(
        (first.ready, first.due, first.latest_start),
        (date(2027, 1, 10), Some(date(2027, 1, 20)), Some(date(2027, 2, 1)))
    );
    assert_eq!(first.follows, Some(Chain { course: "C0".into(), gap: 2..=5 }));
    assert_eq!((first.preferred_site.as_deref(), first.preferred_window), (Some("North"), Some(1)));
    assert_eq!(first.preferred_times, Some(time(14, 0, 0, 0)..=time(23, 59, 0, 0)));
    assert_eq!(
        first.unavailable,
        [date(2027, 1, 11)..=date(2027, 1, 11), date(2027, 2, 1)..=date(2027, 2, 3)]
    );

    assert_eq!(
        (second.priority, second.fractions, second.first_minutes, second.minutes, second.min_per_week),
        (1, 5, 40, 18, 2)
    );
    assert_eq!((second.ready, second.follows.clone().unwrap().gap), (date(2027, 1, 4), 1..=1));
}

#[test]
fn a_short_file_gets_the_usual_settings() {
    let clinic = inline(
        "protocols = [{ id = 'P', priority = 'B', first_minutes = 20, minutes = 0 }]
         courses = [{ id = 'C', protocol = 'P', fractions = 1, follows = 'C' }]",
    );
    let priorities =
        clinic.priorities.iter().map(|priority| (&*priority.name, priority.weight, priority.target_days));
    assert_eq!(Vec::from_iter(priorities), [("A", 10, 2), ("B", 3, 14), ("C", 1, 28)]);
    assert_eq!(
        (clinic.weights, clinic.calendar.treatment_days),
        (Weights::default(), Weekdays::MONDAY_TO_FRIDAY)
    );
    assert_eq!((clinic.courses[0].minutes, &clinic.courses[0].follows), (20, &None));
}

#[test]
fn eligibility_comes_from_lists_or_columns() {
    for (keys, expected) in [
        ("", [Preferred, Preferred]),
        (", preferred = []", [Forbidden, Forbidden]),
        (", preferred = 'none', allowed = '210462'", [Forbidden, Allowed]),
        (", preferred = 'linac é', allowed = 'all'", [Preferred, Allowed]),
        (", preferred = \"['Linac é', '0210462']\"", [Preferred, Preferred]),
        (", 0210462 = 0", [Forbidden, Allowed]),
    ] {
        assert_eq!(
            inline(&format!("protocols = [{{ id = 'P'{keys} }}]")).protocols[0].eligibility,
            expected,
            "{keys}"
        );
    }
}

#[test]
fn a_run_can_replace_tables_and_settings() {
    let folder = Folder::new().with_settings("courses.columns.id = 'No.'");
    let sources = Sources {
        courses: Some(folder.write("today.csv", "No.,protocol,fractions\nC5,Skin,6\n")),
        protocols: Some(folder.write("new.csv", "id,priority,minutes\nSkin,B,9\n")),
        booked: vec![folder.write("checks.csv", "machine,start,minutes\n210462,2027-01-08 08:00,30\n")],
        first_day: Some(date(2027, 2, 1)),
        weights: Weights::preset(1),
        ..Sources::default()
    };
    let clinic = folder.read_with(&sources);
    assert_eq!(
        (&*clinic.courses[0].id, clinic.courses[0].minutes, clinic.courses[0].ready),
        ("C5", 9, date(2027, 2, 1))
    );
    assert_eq!((clinic.booked.len(), Some(clinic.weights)), (4, Weights::preset(1)));
    let files = clinic.files().iter().map(|path| path.file_name().unwrap());
    assert_eq!(
        Vec::from_iter(files),
        ["clinic.toml", "protocols.csv", "new.csv", "courses.csv", "today.csv", "booked.csv", "checks.csv"]
    );
}

#[test]
fn later_requests_are_held_back_with_their_followers() {
    let courses =
        format!("{COURSES}C10,P2,Breast,5,2027-01-04,C11\nC11,P2,Breast,5,,C9\nC12,P3,Breast,5,,\n");
    let sources = Sources { requested_by: Some(date(2027, 1, 14)), ..Sources::default() };
    let clinic = Folder::new().with("courses.csv", courses).read_with(&sources);
    assert_eq!(Vec::from_iter(clinic.courses.iter().map(|course| &course.id)), ["007", "8", "C12"]);
    assert_eq!(
        clinic.notices(),
        ["3 courses are held back, as they were requested after 2027-01-14 or follow one that was"]
    );
}

fn read_in_repository(path: &str) -> Clinic {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
    Clinic::read(path, &Sources::default()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn the_example_clinic_reads_without_a_notice() {
    let clinic = read_in_repository("instances/clinic/clinic.toml");
    assert_eq!((clinic.machines.len(), clinic.protocols.len(), clinic.notices()), (4, 12, &[][..]));
}

#[test]
#[ignore = "needs the Iridium exports"]
fn the_iridium_exports_read_unedited() {
    let clinic = read_in_repository("benchmarks/iridium/clinic.toml");
    assert_eq!((clinic.courses.len(), clinic.booked.len()), (4900, 6458));
    assert_eq!(clinic.courses.iter().filter(|course| course.follows.is_some()).count(), 673);
    assert!(
        clinic.booked.iter().all(|booked| clinic.protocols.iter().any(|known| known.id == booked.protocol))
    );
    assert_eq!(clinic.notices().len(), 1, "{:?}", clinic.notices());
}
