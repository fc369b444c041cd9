use std::num::NonZeroUsize;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::{Search, Status};

const WEEK: &str = r#"{
  "kind": "week", "format": 1, "days": 3, "linacs": 2, "opens": "08:00", "slots": 12, "slot_minutes": 5,
  "new_per_linac_day": 1, "staffed": [[10, 40], [10, 40], [10, 40]],
  "closed": [{"linac": 2, "day": 3, "from": 20, "until": 30}],
  "patients": [
    {"sessions": 2, "minutes": 15, "current": 1, "window": [0, 5]},
    {"sessions": 9, "minutes": 10, "spacing": 2, "latest_start": 2, "linacs": [2], "needs_doctor": true},
    {"sessions": 1, "minutes": 20, "latest_start": 3, "window": [30, 40]}
  ]
}"#;

const VALID: &str = "patient,day,linac,start\n1,1,1,0\n1,2,1,15\n2,1,2,10\n2,3,2,30\n3,2,2,20\n";

fn one_thread(work_limit: Option<u64>) -> Search {
    Search { threads: NonZeroUsize::new(1), work_limit, ..Search::default() }
}

/// Three patients for three days of four slots.
fn draw(random: &mut impl Rng) -> Problem {
    let mut below = |limit: usize| random.random_range(0..limit);
    let mut patient = || {
        let linacs = [vec![1], vec![2], vec![1, 2]][below(3)].clone();
        let (current, wish) = (Some(linacs[0]).filter(|_| below(3) == 0), 5 * below(4) as i64);
        Patient {
            sessions: 1 + below(2),
            minutes: 5 + 5 * below(3) as i64,
            spacing: 1 + below(2),
            latest_start: if current.is_some() { 1 } else { 1 + below(3) },
            window: wish..=wish + 5 * below(2) as i64,
            needs_doctor: below(3) == 0,
            linacs,
            current,
        }
    };
    let patients = vec![patient(), patient(), patient()];
    let from = 5 * below(4) as i64;
    Problem {
        linacs: 2,
        opening: 0,
        slots: 4,
        slot_minutes: 5,
        new_per_linac_day: 1 + below(2),
        staffed: vec![5..=10, 0..=5, 10..=20],
        closures: vec![Closure { linac: 1 + below(2), day: 1 + below(3), minutes: from..from + 5 }],
        patients,
    }
}

/// The least cost at which the checker accepts the patients from `number` on beside the `placed` ones.
fn least_cost(problem: &Problem, number: usize, placed: &[Session]) -> Option<i64> {
    let report = check(problem, &placed.iter().copied().collect());
    if report.breaches.iter().any(|breach| breach.ids()[0] < number) {
        return None;
    }
    if number > problem.patients.len() {
        return Some(report.terms.minutes_outside);
    }
    let day_sets = [&[1][..], &[2], &[3], &[1, 2], &[1, 3], &[2, 3]];
    let mut costs = Vec::new();
    for (linac, days) in [1, 2].into_iter().flat_map(|linac| day_sets.map(|days| (linac, days))) {
        for code in 0..4_i64.pow(days.len() as u32) {
            let own = days
                .iter()
                .zip([code % 4, code / 4])
                .map(|(&day, slot)| Session::new(number, day, linac, 5 * slot));
            let all: Vec<Session> = placed.iter().copied().chain(own).collect();
            costs.extend(least_cost(problem, number + 1, &all));
            let report = || check(problem, &all.iter().copied().collect());
            // No other times can mend the days or the linac.
            if code == 0
                && report().breaches.iter().any(|own| own.ids()[0] == number && own.rule() <= Rule::OneLinac)
            {
                break;
            }
        }
    }
    costs.into_iter().min()
}

#[test]
fn the_optimum_is_the_cheapest_timetable_that_the_checker_accepts() {
    let mut seen = [0; 3];
    for seed in 0..40 {
        let problem = draw(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let least = least_cost(&problem, 1, &[]);
        let outcome = Solver::new(&problem).search(one_thread(None)).solve().unwrap();
        assert_eq!(outcome.best.map(|best| best.objective()), least, "seed {seed}");
        assert_eq!(outcome.status, if least.is_some() { Status::Optimal } else { Status::Infeasible });
        seen[least.map_or(0, |cost| 1 + usize::from(cost > 0))] += 1;
    }
    assert!(seen.iter().all(|&count| count >= 3), "{seen:?}");
}

#[test]
fn each_rule_is_checked() {
    let problem = Problem::from_json(WEEK).unwrap();
    let report = check(&problem, &Schedule::from_csv(VALID).unwrap());
    assert_eq!(
        (report.breaches, report.terms),
        (vec![], Terms { minutes_outside: 20, sessions: 5, sessions_outside: 2 })
    );

    let mut messages = Vec::new();
    for (old, new) in [
        ("3,2,2,20\n", "4,2,2,20\n"),
        ("2,1,2,10\n", ""),
        ("1,2,1,15", "1,3,1,15"),
        ("1,2,1,15", "1,2,2,0"),
        ("1,1,1,0\n1,2,1,15", "1,1,2,45\n1,2,2,0"),
        ("3,2,2,20", "3,2,9,20"),
        ("3,2,2,20", "3,2,2,45"),
        ("3,2,2,20", "3,2,2,21"),
        ("start\n1,1,1,0", "start,end\n1,1,1,0,10"),
        ("2,3,2,30", "2,3,2,15"),
        ("3,2,2,20", "3,2,1,25"),
        ("3,2,2,20", "3,1,2,20"),
        ("2,1,2,10", "2,1,2,5"),
    ] {
        let report = check(&problem, &Schedule::from_csv(&VALID.replace(old, new)).unwrap());
        messages.push(Vec::from_iter(report.breaches.iter().map(Breach::to_string)).join("; "));
    }
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn each_fault_of_a_file_is_told_with_its_place_and_remedy() {
    let faults = [
        ("\"format\": 1", "\"format\": 2"),
        ("\"closed\"", "\"close\""),
        ("\"days\": 3", "\"days\": 4"),
        ("08:00", "8 am"),
        ("\"slots\": 12", "\"slots\": 500"),
        ("\"until\": 30", "\"until\": 20"),
        ("\"minutes\": 15", "\"minutes\": 12"),
        ("\"sessions\": 2, ", ""),
        ("\"current\": 1", "\"current\": 1, \"latest_start\": 2"),
        ("\"current\": 1", "\"current\": 1, \"linacs\": [2]"),
        ("[2]", "[]"),
        ("[2]", "[3]"),
        ("[30, 40]", "[40, 30]"),
        ("true", "\"yes\""),
        ("\"spacing\"", "\"spaceing\""),
    ];
    let errors = faults.map(|(old, new)| Problem::from_json(&WEEK.replace(old, new)).unwrap_err());
    insta::assert_snapshot!(errors.map(|error| format!("{error} | {}", error.remedy())).join("\n"));
}

#[test]
fn a_week_reads_back_as_it_was_written() {
    for problem in [Problem::from_json(WEEK).unwrap(), generate(&GeneratorSettings::default()).unwrap()] {
        assert_eq!(Problem::from_json(&problem.to_json()).unwrap(), problem);
    }
}

#[test]
fn generated_patients_have_the_published_shares() {
    let weeks =
        (0..40).map(|seed| generate(&GeneratorSettings { seed, ..GeneratorSettings::default() }).unwrap());
    let (week, patients) =
        (Problem::from_json(WEEK).unwrap(), Vec::from_iter(weeks.flat_map(|week| week.patients)));
    let is_near = |percent: f64, has: fn(&Patient) -> bool| {
        let share =
            100.0 * patients.iter().filter(|patient| has(patient)).count() as f64 / patients.len() as f64;
        assert!((share - percent).abs() < 1.5, "{share} for {percent}");
    };
    is_near(35.0, |patient| patient.current.is_none());
    is_near(60.5, |patient| patient.minutes == 15);
    is_near(19.9, |patient| patient.minutes >= 20);
    is_near(21.0, |patient| patient.needs_doctor);
    is_near(6.0, |patient| patient.spacing == 2);
    is_near(25.0, |patient| patient.window == (0..=90));
    is_near(25.0, |patient| patient.window == (510..=600));
    is_near(54.8, |patient| patient.linacs.len() == 8);
    let five_days = Problem { staffed: vec![0..=0; 5], ..week };
    let load = patients.iter().map(|patient| five_days.volume(patient)).sum::<i64>() / (40 * 8);
    assert!((2005..=2085).contains(&load), "{load}");
}

#[test]
fn pre_assignment_takes_the_least_loaded_linac_and_opens_its_cluster() {
    let mut problem = Problem::from_json(WEEK).unwrap();
    let linacs =
        |week: Problem| Vec::from_iter(week.patients.into_iter().skip(1).map(|patient| patient.linacs));
    // Linac 1 has 30 minutes, and linac 2 gets the 20 of patient 2.
    assert_eq!(linacs(problem.preassigned(&[]).unwrap()), [vec![2], vec![2]]);
    assert_eq!(linacs(problem.preassigned(&[vec![1, 2]]).unwrap()), [vec![2], vec![1, 2]]);
    problem.closures.extend((1..=3).map(|day| Closure { linac: 2, day, minutes: 10..60 }));
    assert_eq!(linacs(problem.preassigned(&[]).unwrap()), [vec![2], vec![1]]);
    assert!(problem.preassigned(&[vec![0]]).is_err() && problem.preassigned(&[vec![1], vec![1]]).is_err());
}

#[test]
fn a_patient_without_any_open_time_is_named() {
    let problem = Problem::from_json(&WEEK.replace("\"minutes\": 10", "\"minutes\": 55")).unwrap();
    assert_eq!(Solver::new(&problem).solve().unwrap().conflict.unwrap().patients, [2]);
}

#[test]
fn a_valid_warm_start_survives_a_search_that_cannot_run() {
    let (problem, schedule) = (Problem::from_json(WEEK).unwrap(), Schedule::from_csv(VALID).unwrap());
    let outcome = Solver::new(&problem).warm_start(&schedule).search(one_thread(Some(0))).solve().unwrap();
    assert_eq!(outcome.best.unwrap().objective(), 20);
}

#[test]
fn a_whole_department_is_near_its_windows_after_little_work() {
    let problem = generate(&GeneratorSettings::default()).unwrap();
    let best = Solver::new(&problem).search(one_thread(Some(10_000_000))).solve().unwrap().best.unwrap();
    assert!(10 * best.terms().sessions_outside < best.terms().sessions, "{:?}", best.terms());
}

#[test]
fn a_faulty_warm_start_is_told_and_loses_only_the_patients_at_fault() {
    let problem = Problem::from_json(WEEK).unwrap();
    let start =
        WarmStart::new(&problem, &Schedule::from_csv(&VALID.replace("3,2,2,20", "3,2,1,25")).unwrap());
    assert_eq!(start.kept(), 2);
    assert_eq!(serde_json::json!(start.faults())[0]["patients"][0], 3);
    let [warm, cold] = [Solver::from_warm_start(start), Solver::new(&problem)]
        .map(|solver| solver.search(one_thread(None)).solve().unwrap());
    assert_eq!((warm.status, warm.bound), (Status::Optimal, cold.bound));
}

#[test]
fn the_farthest_day_does_not_overflow() {
    let schedule = [Session::new(1, usize::MAX, 1, i64::MAX)].into_iter().collect();
    assert!(!check(&Problem::from_json(WEEK).unwrap(), &schedule).is_valid());
}

#[test]
fn what_is_too_large_is_refused() {
    let refusal = |list: &str, item: &str, times: usize| {
        let list = format!("\"{list}\": [");
        let text = WEEK.replace(&list, &(list.clone() + &item.repeat(times)));
        Problem::from_json(&text.replace("\"linacs\": 2", "\"linacs\": 50")).unwrap_err().to_string()
    };
    assert_eq!(refusal("patients", "0,", 2500), "patients: there are 2503 patients, and the limit is 2500");
    assert_eq!(refusal("closed", "0,", 2000), "closed: there are 2001 closures, and the limit is 2000");
    assert!(refusal("patients", r#"{"sessions": 3, "minutes": 5},"#, 2000).contains("300155 linac-days"));
}
