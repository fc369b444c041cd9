//! What is too large is refused before anything is allocated for it.

use fractio_rtsp::booking::{Course, Department, GeneratorSettings, Priority, Problem, Queue};

#[test]
fn each_size_and_each_product_has_a_limit() {
    let refusal = |[courses, fractions, days, windows, queued]: [usize; 5]| {
        let department = Department::new(1, &vec![60; windows], days);
        let mut course = Course::new(&department, Priority::C, vec![10; fractions]);
        course.start_days.clear();
        let queue = Queue::new("lung", vec![0; queued]);
        Problem::new(department, vec![course; courses], vec![queue]).unwrap_err().to_string()
    };
    for (sizes, told) in [
        ([1, 1, 2001, 1, 0], "the number of days is 2001"),
        ([1, 1, 1, 2049, 0], "the number of windows is 2049"),
        ([20_001, 1, 1, 1, 0], "courses: there are 20001 courses, and the limit is 20000"),
        ([501, 2000, 1, 1, 0], "1002000 fractions"),
        ([5001, 1, 2000, 1, 0], "10002000 pairs of a course and a day"),
        ([51, 1000, 2000, 1, 0], "102000000 pairs of a fraction and a day"),
        ([5001, 1, 1, 2000, 0], "10002000 pairs of a course and a linac's window"),
        ([1, 1, 1, 1, 200_001], "queues: there are 200001 places"),
    ] {
        assert!(refusal(sizes).contains(told), "{}", refusal(sizes));
    }
}

#[test]
fn settings_are_short_and_ask_for_a_batch_that_could_be_booked() {
    let refusal = |text: &str| GeneratorSettings::from_toml(&format!("format = 1\n{text}")).unwrap_err();
    assert_eq!(refusal("linacs = 200\narrivals = 1000").remedy(), "choose a value from 0.1 to 400");
    assert!(refusal(&"#".repeat(1 << 20)).to_string().contains("settings has 2 MB, and the limit is 1"));
}
