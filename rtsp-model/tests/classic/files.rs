//! The three file formats.

use fractio_rtsp::classic::Format::{self, FlexibleJobShop, JobShop, Psplib};
use fractio_rtsp::classic::Problem;

use crate::{EXAMPLES, FLEXIBLE, JOB_SHOP, PROJECT, examples};

/// Each task as `machine:duration ... [demands] -> [successors]`.
fn outline(problem: &Problem) -> Vec<String> {
    let tasks = problem.tasks().iter().map(|task| {
        let modes = task.modes.iter().map(|mode| match mode.machine {
            Some(machine) => format!("{machine}:{} ", mode.duration),
            None => format!("{} ", mode.duration),
        });
        format!("{}{:?} -> {:?}", modes.collect::<String>(), task.demands, task.successors)
    });
    tasks.collect()
}

#[track_caller]
fn edit(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from:?} is not in the example");
    text.replacen(from, to, 1)
}

fn errors(format: Format, texts: &[String]) -> String {
    let errors = texts.iter().map(|text| Problem::parse(text, format).expect_err(text));
    errors.map(|error| format!("{error}\n  {}\n", error.remedy())).collect()
}

#[test]
fn tasks_count_from_zero_and_machines_as_in_the_file() {
    let [job_shop, flexible, project] = examples();
    assert_eq!(outline(&job_shop)[1..4], ["1:3 [] -> [2]", "2:5 [] -> []", "1:6 [] -> [4]"]);
    assert_eq!(outline(&flexible)[..3], ["1:4 2:6 [] -> [1]", "3:3 [] -> [2]", "1:5 2:3 [] -> []"]);
    assert_eq!(outline(&project)[2..4], ["4 [3, 0] -> [4, 5]", "2 [1, 2] -> [6]"]);
    assert_eq!(project.capacities(), [4, 2]);

    let machines = |text, format| Vec::from_iter(Problem::parse(text, format).unwrap().machines());
    assert_eq!(machines("1 2\n2 5 1 0", JobShop), [1, 2]);
    assert_eq!(machines("1 2\n1 2 0 5 1 0", FlexibleJobShop), [0, 1]);
}

#[test]
fn layout_does_not_change_the_problem() {
    for (text, format) in EXAMPLES {
        for variant in [
            text.replace(' ', "\t"),
            text.replace(' ', "\u{a0}"),
            text.replace('\n', " \r\n\r\n"),
            text.replace('\n', " # 1 2 3\n  "),
            text.to_lowercase(),
            text.trim_end().to_owned(),
            format!(" instance w4\n +++++\n Project schedule: week 3\n{text} +++++\n"),
        ] {
            assert_eq!(Problem::parse(&variant, format), Problem::parse(text, format), "{variant}");
        }
    }
    let [job_shop, flexible, _] = examples();
    assert_eq!(Problem::parse(&JOB_SHOP.replace("   ", "\n"), JobShop).unwrap(), job_shop);
    for header in ["3 3", "3 3 2", "3 3 1,75"] {
        assert_eq!(Problem::parse(&edit(FLEXIBLE, "3 3 1.75", header), FlexibleJobShop).unwrap(), flexible);
    }
}

#[test]
fn faults_in_a_job_shop_are_explained() {
    let texts = [
        "# nothing".to_owned(),
        "4".to_owned(),
        "0 3".to_owned(),
        "1000000000 1000000000\n0 1".to_owned(),
        "1000000000 1\n0 1".to_owned(),
        edit(JOB_SHOP, "4 3\n", "3 3\n"),
        edit(JOB_SHOP, "4 3\n", "4 3 7\n"),
        edit(JOB_SHOP, "0 2   2 3", "0 2   2"),
        edit(JOB_SHOP, "0 2   2 3", "0 2   2 3 9"),
        edit(JOB_SHOP, "1 6", "1 -6"),
        edit(JOB_SHOP, "1 6", "1 6.5"),
        edit(JOB_SHOP, "1 6", "7 6"),
        edit(JOB_SHOP, "1 6", "3 6"),
        edit(JOB_SHOP, "1 6", "1 99999999999999999999"),
        edit(JOB_SHOP, "1 6", "1 281474976710650"),
        FLEXIBLE.to_owned(),
        PROJECT.to_owned(),
    ];
    insta::assert_snapshot!(errors(JobShop, &texts));
}

#[test]
fn faults_in_a_flexible_job_shop_are_explained() {
    let texts = [
        "1 1000000000\n1000000000 1000000000 1 1".to_owned(),
        edit(FLEXIBLE, "3 3 1.75", "3 3 some"),
        edit(FLEXIBLE, "1 3 3 ", "0 "),
        edit(FLEXIBLE, "2 1 4 2 6", "2 1 4 1 6"),
        edit(FLEXIBLE, "2   2 2 5", "3   2 2 5"),
        edit(FLEXIBLE, "2   2 2 5", "1   2 2 5"),
        JOB_SHOP.to_owned(),
    ];
    insta::assert_snapshot!(errors(FlexibleJobShop, &texts));
}

#[test]
fn faults_in_a_project_are_explained() {
    let chain: String = (1..=30).map(|job| format!("{job} 1 1 {}\n", job % 30 + 1)).collect();
    let requests: String = (1..=30).map(|job| format!("{job} 1 1\n")).collect();
    let texts = [
        PROJECT[..PROJECT.find("REQUESTS").unwrap()].to_owned(),
        PROJECT.repeat(2),
        edit(PROJECT, "):  8", "):  1000000000"),
        edit(PROJECT, ":  2   R", ":  1000000000   R"),
        edit(PROJECT, ":  0   N", ":  2   N"),
        edit(PROJECT, "6      0 ", "6      5 "),
        edit(PROJECT, "   4        1          1           7\n", ""),
        edit(PROJECT, "   4        1 ", "   4        3 "),
        edit(PROJECT, "2           5   6", "2           5   9"),
        edit(PROJECT, "2           5   6", "1           5   6"),
        edit(PROJECT, "2           5   6", "2           5   3"),
        edit(PROJECT, "7        1          1           8", "7 1 2 8 3"),
        format!("PRECEDENCE RELATIONS\n{chain}REQUESTS/DURATIONS\n{requests}RESOURCEAVAILABILITIES"),
        edit(PROJECT, "4       3    0", "4       5    0"),
        edit(PROJECT, "4       3    0", "4       3"),
        edit(PROJECT, "    4    2\n", "    4    2   1\n"),
    ];
    insta::assert_snapshot!(errors(Psplib, &texts));
}

#[test]
fn a_task_that_takes_no_time_may_ask_for_anything() {
    let project = Problem::parse(&edit(PROJECT, "0       0    0", "0       9    9"), Psplib).unwrap();
    assert_eq!(project.tasks()[0].demands, [9, 9]);
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_reads_the_same() {
    for (text, format) in EXAMPLES {
        let whole = Problem::parse(text, format).unwrap();
        for length in 0..text.len() {
            let cut = Problem::parse(&text[..length], format);
            assert!(cut.ok().is_none_or(|problem| problem == whole), "{}", &text[..length]);
        }
    }
}

#[test]
fn what_is_too_large_is_refused_where_it_passes_the_limit() {
    let project = |jobs: usize, successors: usize, resources: usize| {
        let rows: String = (1..=jobs).map(|job| format!("{job} 1 {successors}\n")).collect();
        let amounts = "1 ".repeat(resources);
        format!("PRECEDENCE RELATIONS\n{rows}REQUESTS/DURATIONS\n{rows}RESOURCEAVAILABILITIES\n{amounts}")
    };
    for (text, format, told) in [
        (format!("1 999999\n{}", "1 1 ".repeat(200_001)), JobShop, "line 2: there are 200001 tasks"),
        (project(1, 0, 1001), Psplib, "line 6: there are 1001 resources"),
        (project(1001, 0, 1000), Psplib, "line 1003: there are 1001000 pairs of a task and a resource"),
        (project(1, 1_000_000_000, 0), Psplib, "line 2: there are 1000000000 successors"),
    ] {
        let error = Problem::parse(&text, format).unwrap_err();
        assert!(error.to_string().starts_with(told), "{error}");
    }
}
