//! Schedules written and read back.

use super::workbooks::{sheet, workbook};
use super::*;
use crate::clinic::{Appointment, Schedule, Standing};

const ODD: &str = r#"booked = [
  { course = "=1+1", patient = "'@x", follows = "a, \"b\"", machine = 210462, start = 2027-01-04T23:48:00, minutes = 12 },
  { course = "-7", patient = "+32", fraction = 2, fractions = 5, protocol = "P;Q", revision = 3, machine = "Linac é", start = 2026-12-31T08:00:00, minutes = 12 },
  { machine = "Linac é", start = 2027-01-05T12:40:00, end = 2027-01-07T09:00:00 },
]"#;

const OUTPUT: &str = "\
course,fraction,day,machine,window,patient,date,start,end,appointment,protocol,fractions,follows,status,revision
007,1,3,0210462,0,0042,2027-01-07,08:00,08:24,007-1,Breast,15,,booked,0
007,2,4,0210462,0,0042,2027-01-08,08:00,08:12,007-2,Breast,15,,moved,1
6680,1,5,Linac é,1,P1,2027-01-11,13:00,13:12,6680-1,Breast,1,007,new,0
";

/// The same, as a spreadsheet saves it on the Continent and in America.
const RESAVED: [&str; 2] = [
    "course;fraction;day;machine;window;patient;date;start;end;appointment;protocol;fractions;follows;status;revision\r
7;1;3;210462;0;42;07/01/2027;8:00;8:24;007-1;Breast;15;;booked;0\r
7;2;4;210462;0;42;08/01/2027;8:00;8:12;007-2;Breast;15;;moved;1\r
6680;1;5;Linac é;1;P1;11/01/2027;13:00;13:12;jan/80;Breast;1;7;new;0\r\n",
    "course,fraction,day,machine,window,patient,date,start,end,appointment,protocol,fractions,follows,status,revision
7,1,3,210462,0,42,1/7/2027,8:00 AM,8:24 AM,7-Jan,Breast,15,,booked,0
7,2,4,210462,0,42,1/8/2027,8:00 AM,8:12 AM,7-Feb,Breast,15,,moved,1
6680,1,5,Linac é,1,P1,1/11/2027,1:00 PM,1:12 PM,Jan-80,Breast,1,7,new,0\n",
];

fn every_form() -> [Vec<u8>; 4] {
    let sheets = [sheet("Linac é", OUTPUT), sheet("Schedule", OUTPUT)];
    [OUTPUT.into(), RESAVED[0].into(), RESAVED[1].into(), workbook(sheets)]
}

#[test]
fn odd_ids_and_times_survive_a_round_trip() {
    let clinic = inline(ODD);
    let schedule = Schedule::new(clinic.booked.clone());
    let csv = schedule.to_csv(&clinic);
    insta::assert_snapshot!(csv, @r#"
    course,fraction,day,machine,window,patient,date,start,end,appointment,protocol,fractions,follows,status,revision
    '=1+1,,0,0210462,1,''@x,2027-01-04,23:48,24:00,'=1+1-1,,,"a, ""b""",booked,0
    '-7,2,-2,Linac é,0,'+32,2026-12-31,08:00,08:12,'-7-2,"P;Q",5,,booked,3
    ,,1,Linac é,1,,2027-01-05,12:40,2027-01-07 09:00,Linac é-20270105T1240,,,,booked,0
    "#);
    assert_eq!(serde_json::to_value(&schedule).unwrap()[2]["end"], "2027-01-07 09:00");
    let folder = Folder::new();
    assert_eq!(Schedule::read(&clinic, folder.write("booked.csv", csv)).unwrap(), schedule);
    assert_eq!(folder.read().booked, clinic.booked);
}

#[test]
fn a_schedule_reads_the_same_after_a_spreadsheet_has_saved_it() {
    let folder = Folder::new();
    let clinic = folder.read();
    for bytes in every_form() {
        assert_eq!(Schedule::read(&clinic, folder.write("out", bytes)).unwrap().to_csv(&clinic), OUTPUT);
    }
}

#[test]
fn yesterdays_output_is_booked_whatever_the_mapping_of_the_export() {
    let mapping = "date_order = 'day-first'
        booked.columns = { course = 'Patient', fraction = 'Fractions', start = 'Date', machine = 'Room' }
        booked.sheet = 'Export'
        booked.values.status.new = 'cancelled'";
    let folder =
        Folder::new().with_settings(mapping).with("booked.csv", "Patient,Fractions,Date,minutes,Room\n");
    let schedule = Schedule::read(&folder.read(), folder.write("out", OUTPUT)).unwrap();
    let expected =
        schedule.appointments.into_iter().map(|new| Appointment { standing: Standing::Booked, ..new });
    let expected: Vec<_> = expected.collect();
    for bytes in every_form() {
        let sources = Sources { booked: vec![folder.write("out", bytes)], ..Sources::default() };
        assert_eq!(folder.read_with(&sources).booked, expected);
    }
}

#[test]
fn a_schedule_is_read_as_it_stands() {
    let folder = Folder::new();
    let row = "C77,1,0,M9,0,P1,2027-01-04,08:00,08:24\n";
    let path =
        folder.write("out", format!("course,fraction,day,machine,window,patient,date,start,end\n{row}{row}"));
    let schedule = Schedule::read(&folder.read(), path).unwrap();
    let rows =
        schedule.appointments().iter().map(|row| (&*row.id, &*row.course, &*row.machine, row.standing));
    assert_eq!(Vec::from_iter(rows), ["C77-1", "C77-2"].map(|id| (id, "C77", "M9", Standing::New)));
}
