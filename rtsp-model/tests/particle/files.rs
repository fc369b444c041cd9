//! Reading and writing problems and schedules.

use fractio_rtsp::particle::{Problem, Schedule, check};

use crate::{ACTIVITIES, BEAM_DAY, PLAN, PRIZES, REPAIR, problem, solve};

#[test]
fn problems_and_schedules_read_back_as_they_were_written() {
    let odd_ids = BEAM_DAY
        .replace("J1", r#"=a,\"b\"; c"#)
        .replace("J2", "1.0")
        .replace("\"J3\"", "7")
        .replace("R2", "-é");
    for json in [BEAM_DAY, PRIZES, REPAIR, ACTIVITIES, PLAN, &odd_ids] {
        let problem = problem(json);
        assert_eq!(Problem::from_json(&problem.to_json()).as_ref(), Ok(&problem));
        let best = solve(&problem).best.unwrap();
        assert_eq!(Schedule::from_csv(&problem, &best.schedule().to_csv()).as_ref(), Ok(best.schedule()));
    }
}

#[test]
fn a_schedule_may_come_from_a_spreadsheet() {
    let problem = problem(&BEAM_DAY.replace("J3", "007"));
    let text = "Tuesday\n\nStart;Note;Task;Machine\n0,0;;j1; r1\n4;x;J2;\n7;;7;R1\n";
    assert_eq!(check(&problem, &Schedule::from_csv(&problem, text).unwrap()).breaches, []);
}

#[test]
fn each_fault_is_told_with_its_place_value_and_remedy() {
    let cases = [
        (BEAM_DAY, "\"format\": 1", "\"format\": 2"),
        (BEAM_DAY, "beam-day", "beam-week"),
        (BEAM_DAY, "makespan", "length"),
        (BEAM_DAY, "\"after\"", "\"afterwards\""),
        (BEAM_DAY, "J2", "J1"),
        (BEAM_DAY, "\"J2\"", "\" \""),
        (BEAM_DAY, "R2", "r 1"),
        (BEAM_DAY, "\"beam\": 3", "\"beam\": 0"),
        (BEAM_DAY, "\"before\": 2", "\"before\": 1e30"),
        (BEAM_DAY, "\"after\": 0", "\"after\": 0, \"prize\": 1"),
        (PRIZES, "[[0, 5]]", "[]"),
        (PRIZES, "[[0, 5]]", "[0, 5]"),
        (PRIZES, "[2, 9]", "[9, 2]"),
        (REPAIR, "\"regular_end\": 30", "\"regular_end\": 61"),
        (REPAIR, "\"room\"", "\"bunker\""),
        (REPAIR, "\"latest\": 40", "\"latest\": 3"),
        (REPAIR, "[2, 7]", "[2, 11]"),
        (REPAIR, "[2, 7]", "[2, 2]"),
        (REPAIR, "{\"resource\": \"R1\"}", "{\"resource\": \"beam\"}"),
        (REPAIR, "{\"resource\": \"beam\"}", "{\"resource\": \"baem\"}"),
        (ACTIVITIES, "\"to\": \"A2\"", "\"to\": \"A1\""),
        (ACTIVITIES, "\"to\": \"A2\"", "\"to\": \"X\""),
        (ACTIVITIES, "\"max\": 100", "\"max\": 10"),
        (PLAN, "\"days\": 21", "\"days\": 9000000000000000000"),
        (PLAN, "\"count\": 3", "\"count\": 4000000000"),
        (PLAN, "[5]", "[6]"),
        (PLAN, "[11]", "[8]"),
        (PLAN, "[2, 3]", "[2]"),
    ];
    let faults = cases.map(|(json, good, bad)| {
        let error = Problem::from_json(&json.replace(good, bad)).expect_err(bad);
        format!("{error}\n  {}\n", error.remedy())
    });
    insta::assert_snapshot!(faults.concat());
}

#[test]
fn a_short_file_cannot_ask_for_countless_treatments() {
    let many = vec![r#"{"count": 1100, "duration": 1, "uses": []},"#; 50].concat();
    let error = Problem::from_json(&PLAN.replace("\"treatments\": [", &format!("\"treatments\": [{many}")))
        .unwrap_err();
    assert_eq!(error.to_string(), "therapies: there are 55004 treatments, and the limit is 50000");
}

#[test]
fn a_short_file_cannot_ask_for_countless_constraints() {
    let closed = format!("\"closed\": [{}], \"days_off\"", vec!["[0, 1]"; 1000].join(","));
    let json = PLAN.replace("\"days_off\"", &closed).replace("\"count\": 3", "\"count\": 500");
    let error = Problem::from_json(&json).unwrap_err();
    assert!(error.to_string().starts_with("there are 502002 windows, uses"), "{error}");
}

#[test]
fn a_room_cannot_be_mistaken_for_the_beam() {
    let error = Problem::from_json(&BEAM_DAY.replace("R2", "Beam")).unwrap_err();
    assert_eq!(error.to_string(), "jobs[1].room: \"Beam\" is what the beam is called");
}

#[test]
fn a_job_that_fits_no_window_gets_a_warning() {
    assert!(problem(PRIZES).warnings().is_empty());
    assert_eq!(
        problem(&PRIZES.replace("[[0, 5]]", "[[0, 4], [4, 8]]")).warnings(),
        ["job J2 is longer than each of its windows, so it is always skipped"]
    );
}
