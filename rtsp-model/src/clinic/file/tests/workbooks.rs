//! XLSX workbooks, each against the clean text files.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::*;

/// A sheet as a spreadsheet makes it from a table: numbers, dates and times get cells of their own kind.
pub(super) fn sheet(name: &str, table: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    for (row, line) in (0..).zip(table.lines()) {
        for (column, text) in (0..).zip(line.split(',')).filter(|(_, text)| !text.is_empty()) {
            let format =
                Format::new().set_num_format(if text.len() == 5 { "hh:mm" } else { "dd/mm/yyyy hh:mm" });
            let is_moment = text.contains(':') || (text.len() == 10 && text.starts_with("20"));
            match (text.parse::<f64>(), ExcelDateTime::parse_from_str(text)) {
                (Ok(number), _) if text == "0" || !text.starts_with('0') => sheet.write(row, column, number),
                (_, Ok(moment)) if is_moment => {
                    sheet.write_datetime_with_format(row, column, moment, &format)
                }
                _ => sheet.write(row, column, text),
            }
            .unwrap();
        }
    }
    sheet
}

pub(super) fn workbook(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer().unwrap()
}

/// The clean folder with a workbook in place of one table. Its content tells its format, not its name.
fn replacing(name: &str, sheets: impl IntoIterator<Item = Worksheet>) -> Folder {
    Folder::new().with(name, workbook(sheets))
}

#[test]
fn one_workbook_holds_all_three_tables() {
    let sheets = [
        sheet("Read me", "Ask the planners"),
        sheet("Week 1", &format!("Appointments\n\n{BOOKED}")),
        sheet("Requests", COURSES),
        sheet("Protocols", PROTOCOLS),
    ];
    let tables =
        "protocols = 'all.xlsx'\ncourses = 'all.xlsx'\nbooked = { file = 'all.xlsx', sheet = 'week 1' }";
    let folder =
        Folder::new().with("all.xlsx", workbook(sheets)).with("clinic.toml", format!("{SETTINGS}{tables}"));
    assert_reads_as_clean(&folder, "sheets");
}

#[test]
fn dates_and_times_may_have_cells_of_their_own() {
    let booked = "course,patient,fraction,machine,date,start,end\n\
        007,0042,1,210462,2027-01-07,08:00,08:24\n\
        C0,P0,9,Linac é,2027-01-13,13:30,13:42\n\
        ,,,Linac é,46419,16:00,17:00";
    assert_reads_as_clean(&replacing("booked.csv", [sheet("Sheet1", booked)]), "time cells");
}

#[test]
fn old_mac_workbooks_count_days_from_1904() {
    use std::io::{Cursor, Read, Write};

    let mut courses = sheet("Sheet1", COURSES);
    for (row, day) in [(1, 44930), (2, 44939)] {
        courses.write_with_format(row, 4, day, &Format::new().set_num_format("d mmm yy")).unwrap();
    }
    courses.write(3, 4, 44959).unwrap();

    let mut original = zip::ZipArchive::new(Cursor::new(workbook([courses]))).unwrap();
    let mut copy = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..original.len() {
        let (mut part, mut text) = (original.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        copy.start_file(
            part.enclosed_name().unwrap().to_str().unwrap(),
            zip::write::SimpleFileOptions::default(),
        )
        .unwrap();
        copy.write_all(text.replace("<workbookPr ", "<workbookPr date1904=\"1\" ").as_bytes()).unwrap();
    }
    assert_reads_as_clean(&Folder::new().with("courses.csv", copy.finish().unwrap().into_inner()), "1904");
}

#[test]
fn formulas_give_their_results_and_merged_cells_speak_for_each_row() {
    let mut courses = sheet("Sheet1", &COURSES.replace(",0042,", ",,"));
    courses.write(1, 3, Formula::new("=3*5").set_result("15.000000000000002")).unwrap();
    courses.merge_range(1, 1, 2, 1, "0042", &Format::new()).unwrap();
    assert_reads_as_clean(&replacing("courses.csv", [courses]), "formulas");
}

#[test]
fn a_hidden_sheet_is_no_candidate() {
    let mut old = sheet("Old", "id,protocol\nC1,Gone");
    old.set_hidden(true);
    assert_reads_as_clean(&replacing("courses.csv", [sheet("New", COURSES), old]), "hidden");
}

#[test]
fn faults_name_the_sheet_and_the_row() {
    let mut broken = sheet("Requests", &format!("Title\n\n{COURSES}"));
    broken.write(3, 1, Formula::new("=VLOOKUP(A4,B1:C2,2)").set_result("#N/A")).unwrap();
    broken.write(5, 3, 1.5).unwrap();
    let whole = workbook([sheet("Requests", COURSES)]);
    let messages = [
        replacing("courses.csv", [broken]),
        replacing("courses.csv", [sheet("May", COURSES), sheet("June", COURSES)]),
        replacing("courses.csv", [sheet("Old", COURSES), sheet("Courses", COURSES)]),
        replacing("courses.csv", [sheet("May", COURSES)]).with_settings("courses.sheet = 'June'"),
        replacing("courses.csv", [sheet("Empty", "")]),
        Folder::new().with("courses.csv", &whole[..whole.len() / 2]),
        Folder::new().with("courses.csv", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
    ];
    insta::assert_snapshot!(messages.map(|folder| folder.messages()).join("\n"));
}

#[test]
fn the_schedules_of_other_kinds_are_read_from_workbooks_too() {
    use crate::booking::Schedule;

    let table = "Plan\n\ncourse,fraction,day,machine,window\n0,1,4,3,1\n";
    let folder = Folder::new();
    let read = |table: &str| Schedule::read(folder.write("out.xlsx", workbook([sheet("Schedule", table)])));
    assert_eq!(read(table), Schedule::from_csv(table));
    assert_eq!(read(&table.replace('4', "x")).unwrap_err().place(), Some("line 4, column day"));
}
