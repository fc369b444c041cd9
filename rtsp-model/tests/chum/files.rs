//! The CHUM file: what is tolerated, and what each fault is told as.

use fractio_rtsp::chum::{Problem, Schedule};
use insta::assert_snapshot;

use crate::{EXAMPLE, example};

/// The example as a spreadsheet saves it, with every row as wide as the widest.
fn padded(delimiter: &str, quote: impl Fn(&str) -> String) -> String {
    let row = |line: &str| {
        let cells = line.split(';').chain(std::iter::repeat("")).take(12);
        cells.map(&quote).collect::<Vec<_>>().join(delimiter) + "\n"
    };
    EXAMPLE.lines().map(row).collect()
}

#[test]
fn a_problem_is_written_as_it_was_read() {
    assert_eq!(example().to_csv(), EXAMPLE);

    let mut courses = example().courses().to_vec();
    courses[0].care_plan = "\"Boost\"; électrons".to_owned();
    let problem = Problem::new(example().department().clone(), courses, Vec::new()).unwrap();
    assert_eq!(Problem::from_csv(&problem.to_csv()), Ok(problem));
}

#[test]
fn spreadsheet_habits_do_not_change_the_problem() {
    let if_needed = |cell: &str| if cell.contains(',') { format!("\"{cell}\"") } else { cell.to_owned() };
    let mut lines: Vec<&str> = EXAMPLE.lines().collect();
    lines[10..24].reverse();
    lines[26..].reverse();
    for text in [
        padded(";", str::to_owned),
        padded(",", if_needed),
        padded("\t", str::to_owned),
        padded(",", |cell| format!("\"{cell}\"")),
        lines.join("\n"),
        format!("sep=;\nExport of week 3\n\n{EXAMPLE}\n;;;\n"),
        EXAMPLE.replace('\n', "\n\n"),
        EXAMPLE.replace('\n', ",\n"),
        EXAMPLE.replace(';', " ; "),
        EXAMPLE.replace("-1.0", "-1,0").replace("S;36", "s;36,00").replace(";P3;", ";3.0;"),
        EXAMPLE.replace("day;linac;patientid;appointmenttime;\n", ""),
    ] {
        assert_eq!(Problem::from_csv(&text), Ok(example()), "{text}");
    }
}

#[test]
fn each_fault_is_told_with_its_place_value_and_remedy() {
    let faults = [
        ("K;2\n", ""),
        ("K;2", "K;0"),
        ("S;36", "S;many"),
        ("no patients;14", "no patients;15"),
        (
            "index;treatmentID;patID;careplan;priority;noSections;admissionDay;releaseDay;dueDay;duration;TWMin;TWMax",
            "",
        ),
        (";dueDay", ";due"),
        ("13;T114", "12;T114"),
        ("13;T114", "20;T114"),
        ("cord;P1;1;0;0;1;9", "cord;P5;1;0;0;1;9"),
        ("cord;P1;1;0;0;1;9", "cord;P1;0;0;0;1;9"),
        ("cord;P1;1;0;0;1;9", "cord;P1;1;-2;0;1;9"),
        ("cord;P1;1;0;0;1;9", "cord;P1;1;3;0;1;9"),
        ("cord;P1;1;0;0;1;9", "cord;P1;1;0;0;1;4.5"),
        ("5;9;24", "5;24;9"),
        ("fixed appointment;36", ""),
        ("7;0;0;0;7\n", ""),
        ("7;0;0;0;7", "7;2;0;0;7"),
        ("7;0;0;0;7", "7;0;14;0;7"),
        ("7;0;0;0;7", "7;0;8;0;7"),
        ("7;0;0;0;7", "6;0;0;0;7"),
        ("7;0;0;0;7", "7;0;0;7;0"),
        ("7;0;0;0;7", "7;0;0;0"),
        ("7;0;0;0;7", "7;0;0;0;4294967295"),
    ];
    let explain = |(good, bad): (&str, &str)| {
        let error = Problem::from_csv(&EXAMPLE.replace(good, bad)).expect_err(good);
        format!("{error}\n  {}\n", error.remedy())
    };
    assert_snapshot!(faults.map(explain).concat());
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let lines: Vec<&str> = EXAMPLE.lines().collect();
    for length in 0..lines.len() {
        assert!(Problem::from_csv(&lines[..length].join("\n")).is_err(), "{length} lines");
    }
}

#[test]
fn a_schedule_keeps_its_columns_with_or_without_times() {
    for csv in ["course,fraction,day,machine,block\n0,1,4,3,17\n", "course,fraction,day,machine\n0,1,4,3\n"] {
        assert_eq!(Schedule::from_csv(csv).unwrap().to_csv(), csv);
    }
}
