//! Workbooks that no spreadsheet would write, and so are put together by hand.

use std::io::Write;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::archive::Census;
use super::*;
use crate::input::limits;

/// Styles 1 and 2 are a date with a time, and a duration.
const STYLES: &str =
    r#"<styleSheet><cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;

fn relationships(kind: &str, target: &str) -> String {
    let link = format!(r#"<Relationship Id="a" Type="/relationships/{kind}" Target="{target}"/>"#);
    format!("<Relationships>{link}</Relationships>")
}

fn listing(settings: &str, sheets: usize) -> String {
    format!("<workbook>{settings}{}</workbook>", r#"<sheet name="S" id="a"/>"#.repeat(sheets))
}

/// One sheet with these rows, and `parts` beside or in place of the usual ones.
fn workbook(rows: &str, parts: &[(&str, &str)]) -> Vec<u8> {
    let usual = [
        ("_rels/.rels", relationships("officeDocument", "workbook.xml")),
        ("_rels/workbook.xml.rels", relationships("worksheet", "sheet.xml")),
        ("workbook.xml", listing("", 1)),
        ("styles.xml", STYLES.to_owned()),
        ("sheet.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ];
    let usual = usual.iter().map(|(name, text)| (*name, text.as_str()));
    let kept = usual.filter(|(name, _)| parts.iter().all(|(other, _)| other != name));
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in kept.chain(parts.iter().copied()) {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        archive.start_file(name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The first sheet's rows, each after its number, or else the refusal.
fn outcome(bytes: &[u8]) -> String {
    match read(bytes, &Wanted::new(&[])).as_deref() {
        Ok([Table { grid, .. }, ..]) => {
            let row = |row| format!("{}: {}", grid.number(row), Vec::from_iter(grid.row(row)).join(","));
            Vec::from_iter((0..grid.len()).map(row)).join("; ")
        }
        Ok([]) => String::new(),
        Err(error) => error.to_string(),
    }
}

/// The same archive, whose directory gives this size for its last part.
fn declaring(mut bytes: Vec<u8>, size: u32) -> Vec<u8> {
    let entry = bytes.windows(4).rposition(|signature| signature == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
    bytes
}

#[test]
fn a_part_is_held_to_the_size_that_it_declares() {
    let bytes = workbook(&"<row/>".repeat(100), &[]);
    let huge = outcome(&declaring(bytes.clone(), 4_000 << 20));
    assert_eq!(huge, "the unpacked workbook has 4001 MB, and the limit is 128");
    let understated = outcome(&declaring(bytes, 10));
    assert!(understated.contains("damaged"), "{understated}");
}

#[test]
fn counts_and_extents_that_are_only_claimed_cost_nothing() {
    let texts = r#"<sst count="4000000000" uniqueCount="4000000000"><si><t>x</t></si></sst>"#;
    let sheet = r#"<worksheet><dimension ref="A1:XFD1048576"/>
        <sheetData><row><c r="XFD1048576" t="s"><v>0</v></c></row></sheetData>
        <mergeCells count="4000000000"><mergeCell ref="A1:XFD1048576"/></mergeCells></worksheet>"#;
    let bytes = workbook("", &[("sharedStrings.xml", texts), ("sheet.xml", sheet)]);
    assert_eq!(outcome(&bytes), format!("1048576: {}x", ",".repeat(16_383)));
}

#[test]
fn what_opening_would_load_is_counted_first() {
    let sheets = outcome(&workbook("", &[("workbook.xml", &listing("", 257))]));
    assert_eq!(sheets, "the workbook has more than 256 sheets");

    let long = |tag: &str, length| format!("<{tag} a=\"{}\"/>", "x".repeat(length));
    for (part, message) in [
        ("<c/>".to_owned(), "the file has more than 16000000 cells"),
        ("<x:si></x:si>".to_owned(), "the workbook has more than 2000000 different texts"),
        ("<xf/>".to_owned(), "the workbook has more than 250000 formats, names and links"),
        (long("numFmt", 1_000), "a format of the workbook has 1011 bytes, and the limit is 1000"),
        (long("Relationship", 65_000), "a link of the workbook has 65017 bytes, and the limit is 65000"),
    ] {
        let (cells, texts, formats) = (limits::CELLS.most, limits::SHARED_TEXTS.most, limits::FORMATS.most);
        let error = Census { cells, texts, formats, sheets: 0 }.take(part.as_bytes()).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn an_archive_of_too_many_parts_is_refused() {
    let names = Vec::from_iter((0..10_000).map(|number| number.to_string()));
    let parts = Vec::from_iter(names.iter().map(|name| (name.as_str(), "")));
    assert_eq!(outcome(&workbook("", &parts)), "the workbook has 10005 parts, and the limit is 10000");
}

#[test]
fn cells_come_in_any_order_but_not_beyond_the_last_column() {
    let cells = r#"<row><c r="C2"><v>3</v></c><c r="A2"><v>1</v></c><c r="B1"><v>2</v></c></row>"#;
    assert_eq!(outcome(&workbook(cells, &[])), "1: ,2; 2: 1,,3");
    let beyond = r#"<row><c r="XFD1"/><c><v>1</v></c></row>"#;
    assert_eq!(outcome(&workbook(beyond, &[])), "sheet \"S\": the row has more than 16384 columns");
}

#[test]
fn numbers_read_as_a_spreadsheet_shows_them() {
    for (style, value, is_1904, text) in [
        (1, "46391.333333333336", false, "2027-01-04 08:00:00"),
        (1, "44929.333333333336", true, "2027-01-04 08:00:00"),
        (1, "46390.999999", false, "2027-01-04"),
        (1, "0.5", true, "12:00:00"),
        (1, "1", false, "24:00:00"),
        (1, "59", false, "1900-02-28"),
        (1, "60", false, "60"),
        (1, "61", false, "1900-03-01"),
        (1, "-1", true, "-1"),
        (1, "NaN", false, "NaN"),
        (1, "1e300", false, "1.00000000000000E+300"),
        (2, "1.5", true, "36:00:00"),
        (0, "123456789012345", false, "123456789012345"),
        (0, "1234567890123450", false, "1.23456789012345E+15"),
    ] {
        let listing = listing(&format!(r#"<workbookPr date1904="{is_1904}"/>"#), 1);
        let row = format!(r#"<row><c s="{style}"><v>{value}</v></c></row>"#);
        assert_eq!(outcome(&workbook(&row, &[("workbook.xml", &listing)])), format!("1: {text}"));
    }
}

/// The reader counts a format's brackets in one byte.
#[test]
#[cfg(debug_assertions)]
fn a_panic_of_the_reader_is_an_error() {
    let format = format!(r#"<numFmts><numFmt numFmtId="22" formatCode="{}"/></numFmts>"#, "[".repeat(300));
    let styles = STYLES.replace("<cellXfs>", &(format + "<cellXfs>"));
    let message = outcome(&workbook("", &[("styles.xml", &styles)]));
    assert_eq!(message, "the file is damaged, and cannot be read as XLSX");
}
