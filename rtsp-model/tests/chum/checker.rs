//! The checker, on a schedule that is small enough to score by hand.

use fractio_rtsp::chum::{
    Appointment, Booked, Course, Department, Priority, Problem, Schedule, Summary, check,
};
use serde_json::json;

use crate::under_way;

const VALID: &str = "\
course,fraction,day,machine,block
0,1,4,0,1
1,1,4,0,5
2,1,4,1,0
2,2,5,0,7
3,1,6,1,0
";

/// Two linacs of 10 blocks. Course 0 is booked, 1 is palliative, and 2 and 3 are curative.
fn problem() -> Problem {
    let department = Department::new(2, 10);
    let mut palliative = Course::new(&department, Priority::P2, 1, 5);
    (palliative.due, palliative.preferred) = (2, 0..=0);
    let mut curative = Course::new(&department, Priority::P3, 2, 3);
    (curative.ready, curative.due, curative.preferred) = (1, 9, 2..=4);
    let mut later = Course::new(&department, Priority::P3, 1, 7);
    (later.admitted, later.ready, later.due) = (Some(4), 6, 6);
    let courses = vec![under_way(&department), palliative, curative, later];
    Problem::new(department, courses, vec![Booked::new(0, 4, 0, 3, 4)]).unwrap()
}

fn breaches(problem: &Problem, csv: &str) -> Vec<String> {
    check(problem, &Schedule::from_csv(csv).unwrap()).breaches.iter().map(ToString::to_string).collect()
}

#[test]
fn a_valid_schedule_is_scored_term_by_term() {
    let report = check(&problem(), &Schedule::from_csv(VALID).unwrap());
    assert_eq!(report.breaches, []);
    let terms = json!({
        "day_cost": 4029, "squared_wait": 16 + 9, "squared_lateness": 4, "linacs_used": 4,
        "time_cost": 132, "outside": 2 + 3, "spread": 7, "moved": 2, "unscheduled": 0,
    });
    assert_eq!(json!(report.terms), terms);
}

#[test]
fn waiting_counts_the_weekend() {
    let waiting = Summary::new(&problem(), &Schedule::from_csv(VALID).unwrap()).waiting;
    let figures: Vec<_> = waiting.iter().map(|w| (w.priority, w.mean_wait, w.most_days_late)).collect();
    assert_eq!(figures, [(Some(Priority::P2), 4.0, 2), (Some(Priority::P3), 4.0, 0), (None, 4.0, 2)]);
}

#[test]
fn each_fault_is_named() {
    for (row, changed, breach) in [
        ("3,1,6,1,0", "", "1 (consecutive days): course 3 is not booked"),
        ("2,2,5,0,7", "", "1 (consecutive days): course 2 has the wrong number of fractions: 1, not 2"),
        (
            "2,2,5,0,7",
            "2,3,5,0,7",
            "1 (consecutive days): course 2 does not number its fractions from 1 to 2",
        ),
        ("2,2,5,0,7", "2,2,7,0,7", "1 (consecutive days): course 2 goes from day 4 to day 7"),
        ("3,1,6,1,0", "3,1,6,2,0", "1 (consecutive days): course 3 is on linac 2, which does not exist"),
        ("3,1,6,1,0", "3,1,6,1,0\n9,1,0,0,0", "1 (consecutive days): there is no course 9"),
        ("3,1,6,1,0", "3,1,5,1,0", "2 (ready day): course 3 starts on day 5, but is ready on day 6"),
        ("0,1,4,0,1", "", "5 (booked appointments): course 0 has lost its appointment on day 4"),
        (
            "0,1,4,0,1",
            "0,1,4,1,5",
            "5 (booked appointments): course 0 moves from linac 0 to linac 1 on day 4",
        ),
        (
            "0,1,4,0,1",
            "0,1,4,0,1\n0,2,5,0,1",
            "5 (booked appointments): course 0 had no appointment on day 5",
        ),
        ("0,1,4,0,1", "0,1,4,0,1\n0,2,4,1,5", "5 (booked appointments): course 0 is listed twice on day 4"),
        ("2,2,5,0,7", "2,2,5,0,8", "6 (opening hours): course 2 ends at 11 on day 5, which closes at 10"),
        ("2,2,5,0,7", "2,2,5,0,", "6 (opening hours): course 2 has no block on day 5"),
        ("0,1,4,0,1", "0,1,4,0,2", "7 (no overlap): courses 0 and 1 share block 5 of linac 0 on day 4"),
    ] {
        assert_eq!(breaches(&problem(), &VALID.replace(row, changed)), [format!("rule {breach}")]);
    }
}

#[test]
fn only_curative_courses_must_leave_the_reserve() {
    assert!(breaches(&problem().with_reserve(3), VALID).is_empty());
    let breach = "rule 4 (reserve): with course 3, linac 1 keeps 3 of 4 blocks free on day 6";
    assert_eq!(breaches(&problem().with_reserve(4), VALID), [breach]);
}

#[test]
fn a_simulation_may_leave_out_times_booked_appointments_and_later_arrivals() {
    let simulated = "course,day,machine\n2,5,0\n1,4,0\n2,4,1\n";
    let report = check(&problem(), &Schedule::from_csv(simulated).unwrap());
    assert_eq!((report.breaches.len(), report.terms.unscheduled, report.terms.times), (0, 1, None));

    let overfull = "rule 3 (capacity): linac 0 holds 12 blocks on day 4, but has 10";
    assert_eq!(breaches(&problem(), &simulated.replace("2,4,1", "2,4,0")), [overfull]);
    let skipped = "rule 1 (consecutive days): course 1 is not booked";
    assert_eq!(breaches(&problem(), &simulated.replace("1,4,0", "")), [skipped]);
}

#[test]
fn absurd_numbers_do_not_overflow() {
    let absurd = VALID.replace("3,1,6,1,0", "3,1,4294967295,1,4294967295");
    assert_eq!(check(&problem(), &Schedule::from_csv(&absurd).unwrap()).terms.days.day_cost, i64::MAX);
    let farthest =
        [1, 2].map(|course| Appointment::new(course, 1, usize::MAX, 0, None)).into_iter().collect();
    assert!(Summary::new(&problem(), &farthest).waiting[2].mean_wait > 1e9);
}
