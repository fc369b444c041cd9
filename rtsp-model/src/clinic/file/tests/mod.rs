//! Tests of the reader as a whole, from files to a [`Clinic`].

mod booked;
mod faults;
mod forms;
mod limits;
mod schedule;
mod settings;
mod workbooks;

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use crate::InputError;
use crate::clinic::{Clinic, Sources};

/// Settings to which a test adds its tables.
const SETTINGS: &str = r#"timezone = "Europe/Brussels"
calendar = { first_day = 2027-01-04, windows = ["08:00-12:00", "13:00-17:00"] }
machines = [{ id = "Linac é", site = "North" }, { id = "0210462", site = "South" }]
"#;

const TABLES: &str = r#"protocols.file = "protocols.csv"
courses.file = "courses.csv"
booked.file = "booked.csv"
"#;

const PROTOCOLS: &str = "\
id,priority,first_minutes,minutes,preparation_days,0210462,Linac é
Breast,C,24,12,2,1,0
Sacré,A,30,18,0,-1,1
";

const COURSES: &str = "\
id,patient,protocol,fractions,requested,follows
007,0042,Breast,15,2027-01-05,
8,0042,Breast,4,2027-01-14,007
C9,P2,Sacré,1,2027-02-03,
";

const BOOKED: &str = "\
course,patient,fraction,machine,start,end
007,0042,1,0210462,2027-01-07 08:00,2027-01-07 08:24
C0,P0,9,Linac é,2027-01-13 13:30,2027-01-13 13:42
,,,Linac é,2027-02-01 16:00,2027-02-01 17:00
";

struct Folder(TempDir);

impl Folder {
    /// A folder with the clean files above.
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("protocols.csv", PROTOCOLS);
        folder.write("courses.csv", COURSES);
        folder.write("booked.csv", BOOKED);
        folder.with_settings("")
    }

    /// Adds lines to the clean clinic file.
    fn with_settings(self, more: &str) -> Self {
        self.write("clinic.toml", format!("{SETTINGS}{TABLES}{more}"));
        self
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, contents).unwrap();
        path
    }

    fn try_read(&self, sources: &Sources) -> Result<Clinic, InputError> {
        Clinic::read(self.0.path().join("clinic.toml"), sources)
    }

    #[track_caller]
    fn read_with(&self, sources: &Sources) -> Clinic {
        self.try_read(sources).unwrap_or_else(|error| panic!("{error}"))
    }

    #[track_caller]
    fn read(&self) -> Clinic {
        self.read_with(&Sources::default())
    }

    /// The notices, or else the faults with their remedies, without the folder's path.
    fn messages(&self) -> String {
        let text = match self.try_read(&Sources::default()) {
            Ok(clinic) => clinic.notices().iter().map(|notice| format!("notice: {notice}\n")).collect(),
            Err(error) => told(&error),
        };
        text.replace(&format!("{}{}", self.0.path().display(), std::path::MAIN_SEPARATOR), "")
    }
}

fn told(error: &InputError) -> String {
    error
        .faults()
        .iter()
        .map(|fault| format!("{fault}\n  {}\n", fault.remedy().replace('\n', "\n  ")))
        .collect()
}

/// Asserts that a folder gives the same clinic as the clean files.
#[track_caller]
fn assert_reads_as_clean(folder: &Folder, form: &str) {
    let clinic = folder.try_read(&Sources::default()).unwrap_or_else(|error| panic!("{form}: {error}"));
    let clean = Folder::new().read();
    assert_eq!(clinic.protocols, clean.protocols, "{form}");
    assert_eq!(clinic.courses, clean.courses, "{form}");
    assert_eq!(clinic.booked, clean.booked, "{form}");
}

/// A clinic with the common settings and inline tables.
#[track_caller]
fn inline(tables: &str) -> Clinic {
    Clinic::from_toml(&format!("{SETTINGS}{tables}")).unwrap_or_else(|error| panic!("{error}"))
}
