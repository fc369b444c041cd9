//! The benchmark format: what is tolerated, and what each fault is told as.

use fractio_rtsp::booking::{Course, Department, Priority, Problem, Queue, Schedule, check};
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::match_linacs;

fn problem() -> Problem {
    let mut department = Department::new(3, &[120, 90], 3);
    match_linacs(&mut department, &[(0, 0), (1, 0), (0, 1)]);
    let mut courses =
        [Priority::A, Priority::C].map(|priority| Course::new(&department, priority, vec![24, 12]));
    (courses[1].target, courses[1].preferred_window) = (-2, Some(1));
    Problem::new(department, courses.into(), vec![Queue::new("say \"lung\"", vec![1, 0])]).unwrap()
}

/// The problem's file, with the value at a JSON pointer replaced.
fn with(pointer: &str, value: Value) -> String {
    let mut document: Value = serde_json::from_str(&problem().to_json()).unwrap();
    *document.pointer_mut(pointer).unwrap() = value;
    document.to_string()
}

fn pointers(value: &Value, pointer: String) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect()
        }
        Value::Object(entries) => entries.iter().map(|(key, item)| (key.clone(), item)).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, child)| pointers(child, format!("{pointer}/{key}")));
    below.chain([pointer.clone()]).collect()
}

#[test]
fn a_written_problem_reads_back_the_same() {
    assert_eq!(Problem::from_json(&problem().to_json()), Ok(problem()));
}

#[test]
fn harmless_differences_are_tolerated() {
    for text in [
        with("/machinesCapacity/0/0", json!(120.0)),
        with("/patientInfo/0/allowedDays/0", json!(true)),
        with("/daysQty", json!(1)),
        problem().to_json().replacen('{', "{\"comment\": [],", 1),
    ] {
        assert_eq!(Problem::from_json(&text), Ok(problem()), "{text}");
    }
}

#[test]
fn each_fault_is_told_with_its_place_value_and_remedy() {
    let text = problem().to_json();
    let faulty = [
        text[..200].to_owned(),
        text.replacen("3,", "3", 1),
        text.replacen("\"dMin\"", "\"dmin\"", 1),
        "[1, 2]".to_owned(),
        with("/patientsQty", json!(3)),
        with("/timeWindowsQty", json!(0)),
        with("/timeWindowsQty", json!(3)),
        with("/machinesCapacity", json!([])),
        with("/machinesCapacity/1", json!([120])),
        with("/machinesCapacity/1/2", json!(-5)),
        with("/machinesCapacity/1/2", json!(1200)),
        with("/machinesMaxCapacity/4", json!(1_u64 << 40)),
        with("/machineBeamMatching/1/1", json!(0)),
        with("/machineBeamMatching/0/2", json!(2)),
        with("/machineBeamMatching", json!([[2, 1, 0], [1, 2, 1], [0, 1, 2]])),
        with("/machineBeamMatching", json!([[2, 1, 1], [1, 2, 0], [1, 0, 2]])),
        with("/machineEligibility/1", json!([2, 2])),
        with("/machineEligibility/1/0", json!(3)),
        with("/patientInfo/1", json!(7)),
        with("/patientInfo/1/cost", json!(1_000_000)),
        with("/patientInfo/1/dMin", json!("Monday")),
        with("/patientInfo/1/dTarget", json!(2.5)),
        with("/patientInfo/1/priority", json!(0)),
        with("/patientInfo/1/numFractions", json!(4_000_000_000_u64)),
        with("/patientInfo/1/fractionsDuration/1", json!(1441)),
        with("/patientInfo/1/twPref", json!(2)),
        with("/patientsGroupedByProtocol", json!({"lung": [0, 2]})),
    ];
    let errors = faulty.map(|text| Problem::from_json(&text).unwrap_err());
    assert_snapshot!(errors.map(|error| format!("{error}\n  {}\n", error.remedy())).concat());
}

#[test]
fn any_value_anywhere_gives_a_usable_problem_or_an_error_with_a_place() {
    let wild = json!([null, -1, 0, 1, 2000, i64::MAX, i64::MIN, u64::MAX, 1e300, "", [], [[]], {}]);
    let document = serde_json::from_str(&problem().to_json()).unwrap();
    for pointer in pointers(&document, String::new()) {
        for value in wild.as_array().unwrap() {
            match Problem::from_json(&with(&pointer, value.clone())) {
                Ok(problem) => assert_eq!(check(&problem, &Schedule::default()).breaches.len(), 2),
                Err(error) => assert!(
                    error.place().is_some() || error.to_string().contains("not a booking file"),
                    "{pointer} = {value}: {error}"
                ),
            }
        }
    }
}

#[test]
fn a_problem_built_in_rust_is_faulted_in_its_own_terms() {
    let department = Department::new(1, &[60], 5);
    let course = Course::new(&department, Priority::A, Vec::new());
    let error = Problem::new(department.clone(), vec![course], Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), "courses[0].minutes: the number of fractions is 0");

    let error = Problem::new(department, Vec::new(), vec![Queue::new("lung", Vec::new()); 2]).unwrap_err();
    assert_eq!(error.to_string(), "queues[1].protocol: lung has two queues");
}
