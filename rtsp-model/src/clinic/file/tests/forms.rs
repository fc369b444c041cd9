//! Text files as people save them, each against the clean one.

use jiff::civil::{Date, DateTime, date};

use super::*;

/// The three clean tables, each rewritten.
fn rewritten<T: AsRef<[u8]>>(rewrite: impl Fn(&str) -> T) -> Folder {
    let tables = [("protocols.csv", PROTOCOLS), ("courses.csv", COURSES), ("booked.csv", BOOKED)];
    tables.into_iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, rewrite(text)))
}

fn each_line(text: &str, rewrite: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(row, line)| rewrite(row, line) + "\n").collect()
}

/// Rewrites the cells below the header, and joins them with semicolons.
fn each_cell(text: &str, rewrite: impl Fn(&str) -> Option<String>) -> String {
    each_line(text, |row, line| {
        let cells =
            line.split(',').map(|cell| (row > 0).then(|| rewrite(cell)).flatten().unwrap_or(cell.into()));
        cells.collect::<Vec<_>>().join(";")
    })
}

fn with_dates(text: &str, date_format: &str, time_format: &str) -> String {
    each_cell(text, |cell| match cell.len() {
        10 => Some(cell.parse::<Date>().ok()?.strftime(date_format).to_string()),
        _ => Some(
            cell.parse::<DateTime>()
                .ok()
                .filter(|_| cell.contains(':'))?
                .strftime(&format!("{date_format}{time_format}"))
                .to_string(),
        ),
    })
}

#[test]
fn the_clean_files_say_what_they_seem_to() {
    let folder = Folder::new();
    let clinic = folder.read();
    let courses: Vec<_> =
        clinic.courses.iter().map(|c| (&*c.id, &*c.patient, c.first_minutes, c.ready)).collect();
    assert_eq!(
        courses,
        [
            ("007", "0042", 24, date(2027, 1, 7)),
            ("8", "0042", 24, date(2027, 1, 18)),
            ("C9", "P2", 30, date(2027, 2, 3))
        ]
    );
    let booked: Vec<_> = clinic.booked.iter().map(|booked| (&*booked.id, &*booked.machine)).collect();
    assert_eq!(booked, [("007-1", "0210462"), ("C0-9", "Linac é"), ("Linac é-20270201T1600", "Linac é")]);
    assert_eq!(clinic.files().len(), 4);
    assert_eq!(folder.messages(), "");
}

#[test]
fn encodings_do_not_matter() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for (form, folder) in [
        ("UTF-8 with a mark", rewritten(|text| format!("\u{feff}{}", text.replace('\n', "\r\n")))),
        (
            "UTF-16",
            rewritten(|text| utf16(&format!("\u{feff}{}", text.replace(',', "\t")), u16::to_le_bytes)),
        ),
        ("UTF-16, big end first", rewritten(|text| utf16(text, u16::to_be_bytes))),
        ("accents apart from their letters", rewritten(|text| text.replace('é', "e\u{301}"))),
        (
            "pasted settings",
            Folder::new().with("clinic.toml", format!("{SETTINGS}{TABLES}").replace(' ', "\u{a0}")),
        ),
        ("Windows-1252", rewritten(|text| encoding_rs::WINDOWS_1252.encode(text).0.into_owned())),
    ] {
        assert_reads_as_clean(&folder, form);
    }
}

#[test]
fn layouts_do_not_matter() {
    type Rewrite = fn(&str) -> String;
    let forms: [(&str, Rewrite); 17] = [
        ("semicolons", |text| text.replace(',', ";")),
        ("tabs", |text| text.replace(',', "\t")),
        ("bars", |text| text.replace(',', " | ")),
        ("a sep line", |text| format!("sep=;\n{}", text.replace(',', ";"))),
        ("titles", |text| format!("Planning, week 1\nExported by the system,,\n\n,,,\n{text}")),
        ("empty rows", |text| text.replace('\n', "\n\n,,,\n")),
        ("trailing delimiters", |text| text.replace('\n', ",,\n")),
        ("no last line break", |text| text.trim_end().to_owned()),
        ("loud headings", |text| {
            each_line(
                text,
                |row, line| if row == 0 { line.to_uppercase().replace('_', " ") } else { line.into() },
            )
        }),
        ("columns reversed", |text| {
            each_line(text, |_, line| line.rsplit(',').collect::<Vec<_>>().join(","))
        }),
        ("an index column", |text| {
            each_line(text, |row, line| if row == 0 { format!(",{line}") } else { format!("{row},{line}") })
        }),
        ("quotes and spaces", |text| {
            each_line(text, |_, line| format!("\"{}\"", line.replace(',', "\", \"")))
        }),
        ("non-breaking spaces", |text| text.replace(' ', "\u{a0}").replace(',', "\u{a0},")),
        ("notes of several lines", |text| {
            let note =
                "\"first, \"\"second\"\", third,\nfourth, fifth, sixth, seventh, eighth, ninth, tenth\"";
            each_line(text, |row, line| format!("{line},{}", if row == 0 { "note" } else { note }))
        }),
        ("a header on each page", |text| {
            let header = text.lines().next().unwrap();
            format!(
                "Plan\n{}",
                each_line(text, |row, line| if row == 2 {
                    format!("Plan\n\u{feff}{header}\n{line}")
                } else {
                    line.into()
                })
            )
        }),
        ("a total", |text| format!("{text}Total,,,20\n")),
        ("a database's listing", |text| {
            format!("{}\n(3 rows affected)\n", text.replacen('\n', "\n--,---,--\n", 1))
        }),
    ];
    for (form, rewrite) in forms {
        assert_reads_as_clean(&rewritten(rewrite), form);
    }
}

#[test]
fn spellings_of_values_do_not_matter() {
    type Rewrite = fn(&str) -> Option<String>;
    fn number(cell: &str) -> Option<i32> {
        cell.parse().ok().filter(|_| cell == "0" || !cell.starts_with('0'))
    }
    let forms: [(&str, Rewrite); 7] = [
        ("1.0", |cell| Some(format!("{}.0", number(cell)?))),
        ("1,00", |cell| Some(format!("{},00", number(cell)?))),
        ("a true minus sign", |cell| (cell == "-1").then(|| "\u{2212}1".to_owned())),
        ("NULL", |cell| cell.is_empty().then(|| "NULL".to_owned())),
        ("dashes", |cell| cell.is_empty().then(|| "-".to_owned())),
        ("ids as formulas", |cell| cell.starts_with("00").then(|| format!("=\"{cell}\""))),
        ("ids after an apostrophe", |cell| cell.starts_with("00").then(|| format!("'{cell}"))),
    ];
    for (form, rewrite) in forms {
        assert_reads_as_clean(&rewritten(|text| each_cell(text, rewrite)), form);
    }
    let casual = COURSES.replace("Breast", "breast ").replace(",007", ",7");
    assert_reads_as_clean(&Folder::new().with("courses.csv", casual), "references in another spelling");
    let with_units = PROTOCOLS.replace("24,12,2", "24 min,0:12,2 days");
    assert_reads_as_clean(&Folder::new().with("protocols.csv", with_units), "units");
}

#[test]
fn ids_that_lost_their_zeros_are_recognised() {
    let folder = Folder::new().with("booked.csv", BOOKED.replace("007,0042,1,0210462", "7,42,1,210462"));
    assert_reads_as_clean(&folder, "saved by a spreadsheet");
    assert!(folder.messages().contains("such as \"7\" and \"007\""));
}

#[test]
fn spellings_of_dates_do_not_matter() {
    for (date, time) in [
        ("%Y-%m-%d", "T%H:%M:%S.000"),
        ("%d/%m/%Y", " %H:%M"),
        ("%-m/%-d/%y", " %-I:%M %p"),
        ("%d.%m.%Y", " %H.%M"),
        ("%d-%b-%y", " %H:%M:%S"),
        ("%A, %B %-d, %Y", " %-I:%M:%S %p"),
        ("%Y%m%d", "T%H%M%S"),
        ("%Y-%m-%d", "T%H:%M:%S+01:00"),
    ] {
        assert_reads_as_clean(&rewritten(|text| with_dates(text, date, time)), date);
    }
    let with_times = with_dates(COURSES, "%Y-%m-%d 00:00:00", "");
    assert_reads_as_clean(&Folder::new().with("courses.csv", with_times), "days with a time");
    let serials = BOOKED.replace("2027-01-07 08:00", "46394.3333").replace("2027-01-07 08:24", "46394.35");
    let folder =
        Folder::new().with("booked.csv", serials).with("courses.csv", COURSES.replace("2027-01-05", "46392"));
    assert_reads_as_clean(&folder, "day numbers");
    let in_utc = BOOKED.replace("2027-01-07 08:00", "2027-01-07T07:00:00Z");
    assert_reads_as_clean(&Folder::new().with("booked.csv", in_utc), "UTC");
}

#[test]
fn a_date_with_two_meanings_needs_the_setting() {
    let courses = "id,protocol,fractions,ready\nC1,Breast,5,03/04/2027\nC2,Breast,5,04/04/2027\n";
    let folder = |setting| Folder::new().with("courses.csv", courses).with_settings(setting);
    insta::assert_snapshot!(folder("").messages(), @r#"
    courses.csv: line 2, column ready: "03/04/2027" could be 3 April or 4 March
      add date_order = "day-first" or date_order = "month-first" at the top of the clinic file
    "#);
    assert_eq!(folder("date_order = 'day-first'").read().courses[0].ready, date(2027, 4, 3));
    let overridden = folder("date_order = 'day-first'\ncourses.date_order = 'month-first'");
    assert_eq!(overridden.read().courses[0].ready, date(2027, 3, 4));
}

#[test]
fn a_mapping_reads_an_exports_own_headings_codes_and_notes() {
    let protocols = "\
        Name;Prio;First (min);Later (min);Lead;Per week;Linac é;210462\n\
        Breast;3;24;12;2;min 4 -  preferably 5x;maybe;1\n\
        Sacré;1.0;30;18;0;4;1;-1\n";
    let mapping = r#"
        protocols.columns = { id = "name", priority = "Prio", first_minutes = "First (min)", minutes = "Later (min)", preparation_days = "Lead", min_per_week = "Per week" }
        protocols.values.priority = { 1 = "A", 3 = "C" }
        protocols.values.machines = { maybe = "allowed" }
        protocols.values.min_per_week = { "min 4 - preferably 5x" = 4, "3 x week" = { min_per_week = 3, pattern = "alternate days" } }
    "#;
    let folder = Folder::new().with_settings(mapping).with("protocols.csv", protocols);
    assert_reads_as_clean(&folder, "mapped");
    assert_reads_as_clean(&Folder::new().with_settings(mapping), "standard names under a mapping");

    let noted = folder.with("protocols.csv", protocols.replace(";0;4;", ";0;3 X week;")).read();
    assert_eq!(
        (noted.protocols[1].min_per_week, noted.protocols[1].pattern),
        (3, crate::booking::Pattern::EveryOtherDay)
    );
}

#[test]
fn whatever_is_passed_over_gets_a_notice() {
    let folder = Folder::new()
        .with_settings("courses.ignore_columns = ['Room']")
        .with("protocols.csv", "id,priority,minutes,0210462\nBreast,C,12,1\nOld,C,-,0\nOlder,D,12,0\n")
        .with("courses.csv", "C0,Breast,5,2027-01-05,,\nid,protocol,fractions,Redy,Room,Comment\nC1,Breast,5,2027-01-05,,\nSum,,5,,,\nC2,Breast,1");
    insta::assert_snapshot!(folder.messages());
}
