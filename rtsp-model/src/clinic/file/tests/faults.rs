//! What a planner is told about files that cannot be used.

use super::*;

fn faults_of(text: &str) -> String {
    told(&Clinic::from_toml(text).unwrap_err())
}

#[test]
fn every_fault_of_the_settings_is_told_at_once() {
    insta::assert_snapshot!(faults_of(
        r#"timezone = "Brussels"
[calendar]
frist_day = 2027-01-04
name = "Riverside"
treatment_days = ["mon", "funday"]
holidays = ["2027-01-06 08:00-12:00", "2027-01-08 to 2027-01-07"]
windows = ["08:00-12:00", "11:00-15:00", "17:00-16:00", "late"]
[objective]
preset = 5
wait = 1000001
[priorities]
A = { weight = -1, start_days = "sun" }
Soon = { weight = 2 }
[[machines]]
id = "M1"
down = ["tomorrow"]
colour = "red"
[[machines]]
id = "m1"
[[protocols]]
id = ["P"]
[[protocols]]
id = "Q"
priority = "B"
preferred = ["M2"]
pattern = "often"
doctor = "first"
gap = "3-1"
[courses]
id = "C1"
[booked]
file = "booked.csv"
columns = { mashine = "Room" }
"#
    ));
}

#[test]
fn a_file_that_cannot_be_parsed_gets_one_fault() {
    let texts = [
        "format = 2\nfuture = true",
        "name = “Riverside”",
        "[booked]\nfile = \"C:\\Users\\x.csv\"",
        "[calendar]\nfirst_day = 04/01/2027",
        "[courses]\nfile = 'a.csv'\n[[courses]]",
    ];
    insta::assert_snapshot!(texts.map(faults_of).concat());
}

#[test]
fn what_is_missing_is_named() {
    insta::assert_snapshot!(
        [faults_of("name = 'x'"), faults_of("calendar = 1\n[machines]\nid = 'M1'")].join("\n")
    );
}

#[test]
fn every_fault_of_every_table_is_told_at_once() {
    let protocols = "\
id,priority,minutes,min_per_week
Breast,C,12,4
Noted,1,12,3 x week (1 day rest)
Bare,,,
Twice,C,12,4
Twice,C,18,4
";
    let courses = "\
id,patient,protocol,fractions,minutes,ready,follows,preferred_site,preferred_window
C1,P1,Brest,0,,2027-02-30,,East,2
C2,P2,Noted,5,,,,,
C3,P3,Bare,5,,,,,
C4,P4,Breast,5,0,2072-01-04,C99,,
C4,P4,Breast,,,13/01/2027,,,
,P5,Twice,5,,01/14/2027,,,
C6,P6,Breast,,,,C7,,
C7,1.23457E+11,Breast,#REF!,,,C6,,
C8,P8,Breast,5,,,,,,1
C9,P9,Breast,5,,,,,
C10,\"P10,Breast,5,,,,,
C11,\"P11,Breast,5,,,,,
C12,\",Breast,5,,,,,
C13,\",Breast,5,,,,,
";
    let booked = "\
course,patient,machine,date,start,end,status
C0,P0,CT1,2027-01-04,08:00,08:12,
C0,P0,CT1,2027-01-05,08:00,08:12,pending
C0,P0,210462,,08:00,,
C0,P0,210462,2027-01-04,08:12,08:00,
C0,P0,210462,2027-01-04,2027-01-04,8.5,
C9,P1,210462,2027-01-04,08:00,08:12,
";
    let folder = Folder::new()
        .with("protocols.csv", protocols)
        .with("courses.csv", courses)
        .with("booked.csv", booked);
    insta::assert_snapshot!(folder.messages());
}

#[test]
fn faults_of_a_header_show_the_mapping_that_would_help() {
    let without_zone = format!("{}{TABLES}", SETTINGS.split_once('\n').unwrap().1);
    let messages = [
        Folder::new().with("courses.csv", "a,b\n1,2\n"),
        Folder::new().with("courses.csv", "Course no.,Protokol,fractions,Fractions\n"),
        Folder::new()
            .with("courses.csv", "Nr,protocol,Created\n")
            .with_settings("courses.columns = { id = 'Nr', requested = 'Create' }"),
        Folder::new().with("courses.csv", "id,protocol\nC1,Breast\nC2,Breast\n"),
        Folder::new().with("booked.csv", "Course no.,machine,start\n"),
        Folder::new()
            .with("booked.csv", BOOKED.replace(":00,", ":00:00Z,"))
            .with("clinic.toml", without_zone),
        Folder::new()
            .with("clinic.toml", format!("{SETTINGS}protocols = 'gone.csv'\ncourses = 'courses.csv'")),
    ];
    insta::assert_snapshot!(messages.map(|folder| folder.messages()).join("\n"));
}

#[test]
fn the_lines_that_an_error_prints_put_it_right() {
    let folder =
        Folder::new().with("protocols.csv", PROTOCOLS.replace(",12,", ",\"a \"\"short\"\" one\\\","));
    let error = folder.try_read(&Sources::default()).unwrap_err();
    let (_, lines) = error.remedy().split_once('\n').unwrap();
    assert_reads_as_clean(&folder.with_settings(&lines.replace("...", "12")), lines);
}

#[test]
fn a_column_that_is_wrong_throughout_does_not_hide_the_others() {
    let rows: String = (0..500).map(|row| format!("C{row},Breast,x{row},soon\n")).collect();
    let folder =
        Folder::new().with("courses.csv", format!("id,protocol,fractions,ready\n{rows}D,Brest,1,\n"));
    let error = folder.try_read(&Sources::default()).unwrap_err();
    assert_eq!((error.faults().len(), error.unlisted()), (22, 480));
    assert!(error.faults()[1].to_string().ends_with("13, 14 and 487 more)"), "{error}");
    assert!(error.faults()[21].to_string().contains("no protocol \"Brest\""), "{error}");
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    use rand::{Rng, SeedableRng};

    const DEBRIS: [&str; 14] =
        ["", ",", "\"", "\n", "é", "-", ":", "9999999999", "0", "[", "'", " ", "T", "."];
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let clinic = format!("{SETTINGS}{TABLES}");
    let files = [
        ("clinic.toml", &*clinic),
        ("protocols.csv", PROTOCOLS),
        ("courses.csv", COURSES),
        ("booked.csv", BOOKED),
    ];
    let (folder, mut refused) = (Folder::new(), 0);
    for (name, clean) in files.into_iter().cycle().take(200) {
        let mut pieces: Vec<_> = clean.split_inclusive(|_| true).collect();
        for _ in 0..2 {
            let at = random.random_range(0..pieces.len());
            pieces[at] = DEBRIS[random.random_range(0..DEBRIS.len())];
        }
        folder.write(name, pieces.concat());
        match folder.try_read(&Sources::default()) {
            Ok(clinic) => assert!(clinic.booked.iter().all(|booked| booked.start < booked.end)),
            Err(_) => refused += 1,
        }
        folder.write(name, clean);
    }
    assert!((100..200).contains(&refused), "{refused}");
}

#[test]
fn what_could_be_misread_is_refused() {
    let told = |file, text| Folder::new().with(file, text).messages();
    let courses = |rows| told("courses.csv", format!("id,protocol,fractions,ready,due\n{rows}"));
    assert!(courses("C1,Breast,5,,\nC2,Breast,5,,2027-01-25,").contains("line 3: the line has more cells"));
    assert!(!courses("C1,Breast,5,,,\nC2,Breast,5,2027-01-25,,").contains("more cells"));
    for id in ["1.23457e+11,Breast,5", "1E+11,Breast,5"] {
        assert!(courses(id).contains("has rounded"), "{id}");
    }
    let booked = "machine,date,start,minutes\n210462,2027-01-05,2027-01-04 08:00,10".to_owned();
    assert!(told("booked.csv", booked).contains("is not the day of the start, 2027-01-04"));
    let doctors = Folder::new().with_settings("staffing.doctor_hours = ['mon-fri 1:00-5:00 PM']").messages();
    assert!(doctors.contains("1:00-5:00 PM"), "{doctors}");
}
