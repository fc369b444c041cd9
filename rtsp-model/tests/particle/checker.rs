//! Each rule and each term, on schedules that are worked out by hand.

use fractio_rtsp::particle::{Rule, check};

use crate::{ACTIVITIES, BEAM_DAY, PLAN, PRIZES, REPAIR, problem, schedule};

#[test]
fn valid_schedules_get_their_terms() {
    for (json, rows, amounts, objective) in [
        (BEAM_DAY, "J1,0,R1,6 J2,4 J3,7", &[9][..], 9),
        (PRIZES, "J2,0 J1,6", &[9], 9),
        (PRIZES, "", &[0], 0),
        // The beam works from 10 to 15 and from 25 to 33.
        (REPAIR, "T1,8 T2,25", &[3, 2, 20], 3220),
        (ACTIVITIES, "A1,500 A2,900", &[1100], 1100),
        // The first treatment is free to be far from its nominal start. The estimated finish is day 7.
        (PLAN, "T1,1,0,280,0 T1,2,5,40,0 T1,3,8,200,150 T1,4,10,110,150", &[20, 3, 40, 30], 288),
    ] {
        let problem = problem(json);
        let report = check(&problem, &schedule(&problem, rows));
        assert_eq!(report.breaches, [], "{rows}");
        assert_eq!(Vec::from_iter(report.terms.as_slice().iter().map(|term| term.amount)), amounts, "{rows}");
        assert_eq!(report.terms.objective(), objective);
    }
}

#[test]
fn each_rule_is_checked() {
    let cases = [
        (BEAM_DAY, "J1,0 J1,9 J2,4 J9,0"),
        (BEAM_DAY, "J1,0,R2 J2,4,R2,8 J3,7"),
        (BEAM_DAY, "J1,-1 J2,4 J3,7"),
        (BEAM_DAY, "J1,0 J2,3 J3,8"),
        (BEAM_DAY, "J1,0 J2,6 J3,5"),
        (PRIZES, "J1,1"),
        (REPAIR, "T1,41 T2,25"),
        (REPAIR, "T1,7 T2,53"),
        (REPAIR, "T1,14 T2,25"),
        (ACTIVITIES, "A1,551 A2,900"),
        (ACTIVITIES, "A1,499 A2,900"),
        (PLAN, "T1,1,0,0,0 T1,3,2,0,0 T1,5,3,0,0"),
        (PLAN, "T1,1,8,200,0 T1,2,9,0,0 T1,3,11,0,0 T1,4,19,0,0"),
        (PLAN, "T1,1,2,0,0 T1,2,5,0,0 T1,3,7,0,0 T1,4,8,199,0"),
        (PLAN, "T1,1,0,0,0 T1,2,1,0,0 T1,3,2,0,0 T1,4,3,1430,0"),
        (PLAN, "T1,1,1,0,1441 T1,2,7,0,0 T1,3,10,0,5 T1,4,14,0,0"),
    ];
    let faults = |(json, rows): (&str, &str)| {
        let problem = problem(json);
        let breaches = check(&problem, &schedule(&problem, rows)).breaches;
        assert!(!breaches.is_empty(), "{rows}");
        breaches.iter().fold(format!("{rows}\n"), |text, breach| format!("{text}  {breach}\n"))
    };
    insta::assert_snapshot!(cases.map(faults).concat());
}

#[test]
fn absurd_times_are_faults_and_overflow_nothing() {
    let far = (1_i64 << 53) - 1;
    for (json, rows) in [
        (REPAIR, format!("T1,{far},R1,-{far} T2,{far}")),
        (PLAN, format!("T1,1,-{far},{far},-{far} T1,2,0,-{far},{far} T1,3,1,0,0 T1,4,{far},{far},-{far}")),
    ] {
        let problem = problem(json);
        let report = check(&problem, &schedule(&problem, &rows));
        assert!(!report.is_valid() && report.terms.objective() > far);
    }
}

#[test]
fn rows_that_are_years_apart_are_not_faulted_for_every_week() {
    let problem = problem(&PLAN.replace("\"days\": 21", "\"days\": 1000"));
    let report = check(&problem, &schedule(&problem, "T1,1,0,0,0 T1,2,1,0,0 T1,3,2,0,0 T1,4,994,0,0"));
    assert_eq!(report.breaches.iter().filter(|breach| breach.rule() == Rule::PerWeek).count(), 5);
}
