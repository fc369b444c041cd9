//! Booked appointments: their times, their ids, and how several sources become one.

use super::*;
use crate::clinic::Appointment;

const EXPORT: &str = "course,fraction,machine,date,start,end,status\n";
const OUTPUT: &str = "course,fraction,machine,date,start,end,appointment,revision\n";

/// Reads tables whose rows leave out the machine and the month: `C0,1,4,08:00,08:12` is on 4 January.
fn merged(tables: &[(&str, &[&str])]) -> Clinic {
    let folder = Folder::new().with("booked.csv", EXPORT);
    let booked = tables.iter().enumerate().map(|(number, (header, rows))| {
        let rows = rows.iter().map(|row| {
            let [course, fraction, rest] = row.splitn(3, ',').collect::<Vec<_>>()[..] else {
                panic!("{row}")
            };
            format!("{course},{fraction},0210462,2027-01-{rest}\n")
        });
        folder.write(&format!("{number}.csv"), format!("{header}{}", rows.collect::<String>()))
    });
    folder.read_with(&Sources { booked: booked.collect(), ..Sources::default() })
}

fn brief(appointments: &[Appointment]) -> Vec<String> {
    let brief = |a: &Appointment| format!("{} r{} {}", a.id, a.revision, a.start.strftime("%-d %H:%M"));
    appointments.iter().map(brief).collect()
}

#[test]
fn times_come_in_three_forms_and_are_widened_to_whole_minutes() {
    let clinic = inline(
        "booked = [
          { machine = 210462, start = 2027-01-04T23:00:00, end = 2027-01-05T00:00:00 },
          { machine = 210462, date = 2027-01-04, start = 23:00:40, end = 23:59:10 },
          { machine = 210462, date = 2027-01-04, start = '11 pm', end = '00:00' },
          { machine = 210462, date = 2027-01-04, start = '1899-12-30 23:00:00', end = '24:00' },
          { machine = 210462, start = 2027-01-04T22:00:00Z, minutes = 60 },
        ]",
    );
    let times = clinic.booked.iter().map(|booked| format!("{} {}", booked.start, booked.end));
    assert_eq!(Vec::from_iter(times), ["2027-01-04T23:00:00 2027-01-05T00:00:00"; 5]);
}

#[test]
fn ids_do_not_depend_on_the_order_of_rows() {
    let mut rows = [
        "C0,3,4,08:00,08:12",
        "C0,3,5,08:00,08:12",
        "C1,,4,09:00,09:12",
        "C1,,5,09:00,09:12",
        ",0,4,16:00,17:00",
    ];
    let expected = [
        "C0-3 r0 4 08:00",
        "C0-3.2 r0 5 08:00",
        "C1-1 r0 4 09:00",
        "C1-2 r0 5 09:00",
        "0210462-20270104T1600 r0 4 16:00",
    ];
    assert_eq!(brief(&merged(&[(EXPORT, &rows)]).booked), expected);
    rows.reverse();
    assert!(brief(&merged(&[(EXPORT, &rows)]).booked).iter().rev().eq(expected));
}

#[test]
fn twins_become_one_appointment_with_all_that_they_say() {
    let clinic = merged(&[(EXPORT, &["C0,7,4,08:00,08:15"]), (OUTPUT, &["C0,,4,08:00,08:12,X,2"])]);
    assert_eq!(brief(&clinic.booked), ["X r2 4 08:00"]);
    assert_eq!((clinic.booked[0].fraction, clinic.booked[0].end.minute()), (Some(7), 15));
    assert_eq!(clinic.notices(), ["booked rows that repeat another, and count once: 1"]);
}

#[test]
fn a_row_that_one_source_has_twice_stays_twice_on_every_evening() {
    let export = ["C0,1,4,08:00,08:12"; 2];
    let expected = ["C0-1 r0 4 08:00", "C0-1.2 r0 4 08:00"];
    assert_eq!(brief(&merged(&[(EXPORT, &export)]).booked), expected);
    let output = ["C0,1,4,08:00,08:12,C0-1,0", "C0,1,4,08:00,08:12,C0-1.2,0"];
    assert_eq!(brief(&merged(&[(EXPORT, &export), (OUTPUT, &output)]).booked), expected);
}

#[test]
fn a_replanned_course_replaces_the_old_one_even_where_they_share_a_time() {
    let export = (EXPORT, &["C0,3,5,09:00,09:12", "C0,4,6,09:00,09:12"][..]);
    let before = (OUTPUT, &["C0,3,5,09:00,09:12,C0-3,0", "C0,4,6,09:00,09:12,C0-4,0"][..]);
    let after = (OUTPUT, &["C0,3,6,09:00,09:12,C0-3,1", "C0,4,7,09:00,09:12,C0-4,1"][..]);
    for tables in [&[export, after][..], &[after, export], &[before, after], &[export, after, before]] {
        let clinic = merged(tables);
        assert_eq!(brief(&clinic.booked), ["C0-3 r1 6 09:00", "C0-4 r1 7 09:00"]);
        assert_eq!(clinic.booked[0].fraction, Some(3));
    }
}

#[test]
fn a_revision_replaces_nothing_in_another_course() {
    let clinic = merged(&[(OUTPUT, &["C0,1,4,08:00,08:12,1,0"]), (OUTPUT, &["C1,1,5,08:00,08:12,1,3"])]);
    assert_eq!(brief(&clinic.booked), ["1 r0 4 08:00", "1.2 r3 5 08:00"]);
}

#[test]
fn sources_that_disagree_are_both_kept_with_a_warning() {
    let clinic = merged(&[(EXPORT, &["C0,1,4,08:00,08:12"]), (OUTPUT, &["C0,1,4,10:00,10:12,C0-1,0"])]);
    assert_eq!(brief(&clinic.booked), ["C0-1.2 r0 4 08:00", "C0-1 r0 4 10:00"]);
    assert!(clinic.warnings()[0].starts_with("the tables give two times or linacs for appointment C0-1;"));
}

#[test]
fn a_cancellation_reaches_its_twin_unless_the_time_was_booked_anew() {
    let output = (OUTPUT, &["C0,1,4,08:00,08:12,C0-1,1", "C0,2,5,08:00,08:12,C0-2,0"][..]);
    let export = ["C0,1,4,08:00,08:12,No Show", "C0,2,5,08:00,08:12,Cancelled", "C0,2,5,08:00,08:12,Open"];
    let clinic = merged(&[(EXPORT, &export), output]);
    assert_eq!(brief(&clinic.booked), ["C0-2 r0 5 08:00"]);
    assert_eq!(brief(&clinic.cancelled), ["C0-1 r1 4 08:00", "C0-2.2 r0 5 08:00"]);
}

#[test]
fn ignored_machines_and_stripped_cancellations_are_counted() {
    let rows = "C0,1,CT 1,2027-01-04,08:00,08:30,\nC0,4,,,,,void\nC0,3,210462,2027-01-04,08:00,08:12,\n";
    let folder = Folder::new()
        .with("booked.csv", format!("{EXPORT}{rows}"))
        .with_settings("booked.ignore_machines = ['ct1']\nbooked.values.status.void = 'cancelled'");
    assert_eq!(brief(&folder.read().booked), ["C0-3 r0 4 08:00"]);
    insta::assert_snapshot!(folder.messages(), @r"
    notice: booked rows on ignored machines are left out: 1 on ct1
    notice: cancelled rows that cannot be read are left out: 1 (the first fault: booked.csv: line 3, column machine: the cell is empty)
    ");
}

#[test]
fn a_cancelled_row_is_not_left_out_if_its_fraction_would_then_count_as_given() {
    let rows = "C0,1,,,,,missed\nC0,2,210462,2027-01-04,08:00,08:12,\n";
    let messages = Folder::new().with("booked.csv", format!("{EXPORT}{rows}")).messages();
    assert!(
        messages.contains(r#"line 2, column fraction: "1" is cancelled, and would count as given"#),
        "{messages}"
    );
}

#[test]
fn a_first_fraction_that_has_moved_to_the_end_does_not_count_as_given() {
    let before = ["C0,1,04,08:00,08:12,a,0", "C0,2,05,08:00,08:12,b,0", "C0,3,06,08:00,08:12,c,0"];
    let clinic = merged(&[(OUTPUT, &before), (OUTPUT, &["C0,3,07,08:00,08:12,a,1"])]);
    assert_eq!(
        Vec::from_iter(clinic.booked.iter().map(|row| (&*row.id, row.fraction.unwrap()))),
        [("b", 1), ("c", 2), ("a", 3)]
    );
}
