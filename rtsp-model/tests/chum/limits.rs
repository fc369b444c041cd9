//! What is too large is refused, and quickly.

use fractio_rtsp::SolveError;
use fractio_rtsp::chum::{Booked, Course, Department, Priority, Problem, Solver};

use crate::{EXAMPLE, on_one_thread, under_way};

#[test]
fn courses_and_fractions_have_limits() {
    let department = Department::new(1, 10);
    let new = |fractions| Course::new(&department, Priority::P3, fractions, 1);
    for (courses, told) in [
        (vec![under_way(&department); 100_001], "100001 courses"),
        (vec![new(1); 20_001], "20001 new courses"),
        (vec![new(200); 2501], "500200 new fractions"),
    ] {
        let error = Problem::new(department.clone(), courses, Vec::new()).unwrap_err();
        assert!(error.to_string().contains(told), "{error}");
    }
    let error = Problem::new(department, Vec::new(), vec![Booked::new(0, 0, 0, 0, 1); 500_001]).unwrap_err();
    assert!(error.to_string().contains("500001 booked appointments"), "{error}");
}

#[test]
fn a_file_is_measured_before_its_rows_are_parsed() {
    let refusal = |text: String| Problem::from_csv(&text).unwrap_err().to_string();
    assert!(refusal("\n".repeat(1_200_000) + EXAMPLE).ends_with("lines, and the limit is 1200000"));
    let rows = "1\n".repeat(100_000) + "fixed appointment";
    assert_eq!(
        refusal(EXAMPLE.replace("fixed appointment", &rows)),
        "line 10: there are 100014 courses, and the limit is 100000"
    );
}

#[test]
fn a_backlog_whose_costs_would_overflow_is_refused() {
    let department = Department::new(1, 1);
    let courses = vec![Course::new(&department, Priority::P3, 200, 1); 2000];
    let problem = Problem::new(department, courses, Vec::new()).unwrap();
    let error = Solver::new(&problem).search(on_one_thread(Some(0))).solve().unwrap_err();
    assert!(matches!(error, SolveError::TooLarge(_)), "{error}");
}
