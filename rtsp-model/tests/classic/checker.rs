//! The checker, and the schedule files that it is given.

use fractio_rtsp::classic::{Format, Placement, Problem, Schedule, check};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{examples, random};

#[test]
fn it_agrees_with_a_look_at_every_point_in_time() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut valid = 0;
    for seed in 0..6000 {
        let problem = random::problem(seed, 1);
        let mut placements = random::placements(&problem, &mut rng);
        let report = check(&problem, &placements.iter().copied().collect());
        assert_eq!(report.is_valid(), random::fit_together(&problem, &placements), "seed {seed}");
        assert_eq!(Some(report.terms.makespan), placements.iter().map(|p| random::end(&problem, p)).max());
        valid += usize::from(report.is_valid());

        placements.retain(|placement| report.breaches.iter().all(|breach| breach.ids()[0] != placement.task));
        assert!(random::fit_together(&problem, &placements), "seed {seed}: a task at fault was not named");
    }
    assert!(valid > 100, "only {valid} schedules were valid");
}

#[test]
fn each_breach_names_its_tasks_and_times() {
    let list = |problem: &Problem, rows: &str| {
        let schedule =
            Schedule::from_csv(&format!("task,machine,start,end\n{}", rows.replace(' ', "\n"))).unwrap();
        check(problem, &schedule).breaches.iter().map(|breach| format!("{breach}\n")).collect::<String>()
    };
    let [_, flexible, project] = examples();
    let shop = list(&flexible, "0,1,-1 1,3,2,9 2,3,9 3,3,4 4,,20 5,1,30 5,1,40 7,1,50 8,1,60");
    let project = list(&project, "0,,0 1,,0 2,,9 3,,0 4,,13 5,,1 6,,14 7,1,30");
    insta::assert_snapshot!(format!("{shop}\n{project}"));
}

#[test]
fn a_breach_lists_only_some_of_the_many_tasks_in_its_way() {
    let rows = |rest: &str| String::from_iter((1..=100).map(|job| format!("{job} 1 {rest}\n")));
    let text = format!(
        "PRECEDENCE RELATIONS\n{}REQUESTS/DURATIONS\n{}RESOURCEAVAILABILITIES\n50",
        rows("0"),
        rows("1 1")
    );
    let problem = Problem::parse(&text, Format::Psplib).unwrap();
    let breaches = check(&problem, &(0..100).map(|task| Placement::new(task, None, 0)).collect()).breaches;
    assert_eq!((breaches.len(), breaches[0].ids().len()), (50, 21));
    assert!(breaches[0].message().ends_with("held by 50 tasks"), "{}", breaches[0]);
}

#[test]
fn the_extremes_of_time_do_not_overflow() {
    let [_, _, project] = examples();
    for start in [i64::MIN, i64::MAX] {
        let schedule = (0..8).map(|task| Placement::new(task, None, start)).collect();
        assert!(!check(&project, &schedule).is_valid());
    }
}

#[test]
fn a_schedule_needs_only_tasks_and_starts_and_survives_a_round_trip() {
    let bare = Schedule::from_csv("Start;Task\n5000000000000;1\n0;0\n").unwrap();
    assert_eq!(bare.placements(), [Placement::new(0, None, 0), Placement::new(1, None, 5_000_000_000_000)]);
    assert_eq!(Schedule::from_csv(&bare.to_csv()).unwrap(), bare);

    let full = "task,machine,start,end\n0,2,0,4\n";
    assert_eq!(Schedule::from_csv(full).unwrap().to_csv(), full);
    let error = Schedule::from_csv("task,machine,end\n").unwrap_err();
    assert_eq!(error.to_string(), "line 1: the column \"start\" is missing");
}
