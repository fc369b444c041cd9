//! Warm starts, progress, conflicts and extreme numbers.

use std::time::Duration;

use fractio_rtsp::Status;
use fractio_rtsp::particle::{Recipe, Schedule, Solver, WarmStart, check, generate};

use crate::{ACTIVITIES, BEAM_DAY, PLAN, PRIZES, REPAIR, on_one_thread, problem, schedule, solve};

#[test]
fn a_valid_warm_start_is_never_lost_and_a_faulty_one_is_repaired() {
    for (json, valid, faulty, kept) in [
        (BEAM_DAY, "J1,100 J2,4 J3,7", "J1,0 J2,3 J3,8", 2),
        (PRIZES, "J3,2", "J1,0 J3,2", 1),
        (REPAIR, "T1,40 T2,25", "T1,8", 1),
        (ACTIVITIES, "A1,700 A2,1100", "A1,0 A2,900", 1),
        (PLAN, "T1,1,0,280,0 T1,2,5,40,0 T1,3,8,200,150 T1,4,10,110,150", "T1,1,0,0,0", 0),
    ] {
        let problem = problem(json);
        let [valid, faulty] = [valid, faulty].map(|rows| schedule(&problem, rows));
        let mut no_time = on_one_thread();
        no_time.time_limit = Some(Duration::ZERO);
        let at_once =
            Solver::from_warm_start(WarmStart::new(&problem, &valid)).search(no_time).solve().unwrap();
        assert_eq!(at_once.best.unwrap().terms(), &check(&problem, &valid).terms);

        assert_eq!(WarmStart::new(&problem, &faulty).kept(), kept);
        for earlier in [valid, faulty] {
            let outcome = Solver::from_warm_start(WarmStart::new(&problem, &earlier)).solve().unwrap();
            assert_eq!((outcome.status, outcome.bound), (Status::Optimal, solve(&problem).bound));
        }
    }
}

#[test]
fn a_warm_start_does_not_cost_a_plan_its_bound() {
    let plan = generate(Recipe::plan(6), 1).unwrap();
    let mut search = on_one_thread();
    search.work_limit = Some(3_000_000);
    let cold = Solver::new(&plan).search(search.clone()).solve().unwrap();
    let start = WarmStart::new(&plan, cold.best.as_ref().unwrap().schedule());
    assert_eq!(Solver::from_warm_start(start).search(search).solve().unwrap().bound, cold.bound);
}

#[test]
fn a_resource_that_opens_after_its_regular_hours_has_overtime_only_if_it_is_used() {
    let overtime = |json: &str| solve(&problem(json)).best.unwrap().objective();
    let repair = r#"{"format": 1, "kind": "beam-repair",
        "resources": [{"id": "B", "open": [110, 200], "regular_end": 100}, {"id": "C", "open": [150, 200], "regular_end": 0}],
        "tasks": [{"id": "T", "planned": 110, "duration": 5, "uses": [{"resource": "B"}]}]}"#;
    assert_eq!(overtime(repair), 1000 * 15);
    let plan = r#"{"format": 1, "kind": "beam-plan", "days": 7,
        "resources": [{"id": "B", "open": [110, 200], "regular_end": 100}],
        "therapies": [{"id": "T", "per_week": [1, 5], "gap": [1, 1], "treatments": [{"duration": 5, "uses": [{"resource": "B"}]}]}]}"#;
    assert_eq!(overtime(plan), 10 * 15);
}

#[test]
fn a_room_column_is_checked_like_a_machine_column() {
    let day = problem(PRIZES);
    let faults = |room: &str| {
        let rows = Schedule::from_csv(&day, &format!("task,room,start\nJ3,{room},2\n")).unwrap();
        check(&day, &rows).breaches.len()
    };
    assert_eq!(["R1", "R9"].map(faults), [0, 1]);
}

#[test]
fn prizes_rise_and_their_bound_falls() {
    let day = generate(Recipe::prize(15, 2, true), 1).unwrap();
    let mut heard = Vec::new();
    let solver = Solver::from_warm_start(WarmStart::new(&day, &schedule(&day, "")));
    solver.solve_with(|progress| heard.push((progress.best.objective(), progress.bound))).unwrap();
    let (first, last) = (heard[0], heard[heard.len() - 1]);
    assert!(heard.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1), "{heard:?}");
    assert!(first.0 == 0 && last.0 > 0 && last.0 == last.1 && first.1 > last.1, "{heard:?}");
}

#[test]
fn a_conflict_names_only_what_is_in_it() {
    let rival = r#""therapies": [
        {"id": "T2", "per_week": [1, 5], "gap": [1, 1], "treatments": [{"days": [8, 8], "duration": 200, "uses": [{"resource": "R1"}]}]},
        {"id": "T3", "per_week": [1, 5], "gap": [1, 1], "treatments": [{"days": [8, 8], "duration": 90, "uses": [{"resource": "R1"}]}]},"#;
    let cases = [
        REPAIR.replace("[10, 60]", "[10, 30]").replace("[20, 25]", "[19, 26]"),
        REPAIR.replace("[5, 60]", "[45, 60]"),
        ACTIVITIES.replace("\"duration\": 200", "\"duration\": 1901"),
        ACTIVITIES.replace("\"lags\": [", r#""lags": [{"from": "A2", "to": "A1"},"#),
        PLAN.replace("[0, 7]", "[2, 6]"),
        PLAN.replace("\"duration\": 20", "\"duration\": 601"),
        // The day has minutes enough for both, but a break splits them badly.
        PLAN.replace("\"therapies\": [", rival).replace("210}", "210, \"closed\": [[450, 455]]}"),
    ];
    let messages = cases.map(|json| solve(&problem(&json)).conflict.expect(&json).message);
    assert_eq!(
        messages,
        [
            "there is no time for tasks T1 and T2 together on beam",
            "there is no time for task T1 on R1",
            "activity A2 is too long for its window",
            "no times keep the windows and lags of activities A1 and A2",
            "no working days keep the start weekdays, ranges, gaps and weekly limits of therapy T1",
            "there is no time for therapy T1 on R1",
            "there is no time for therapies T2 and T3 together on R1",
        ]
    );
}

#[test]
fn the_largest_numbers_are_solved_exactly() {
    let day = BEAM_DAY.replace("\"beam\": 3", "\"beam\": 1e9").replace("\"beam\": 2", "\"beam\": 1e9");
    assert_eq!(solve(&problem(&day)).best.unwrap().objective(), 2_000_000_002);

    let repair = r#"{"format": 1, "kind": "beam-repair", "resources": [{"id": "B", "regular_end": 0, "idle_weight": 1000}],
        "tasks": [{"id": "T", "planned": 0, "earliest": 999999999, "duration": 1, "uses": [{"resource": "B"}]}]}"#;
    assert_eq!(solve(&problem(repair)).best.unwrap().objective(), 1000 * 1_000_000_000 + 1100 * 999_999_999);
}
