//! Every reader of files, followed by what the commands do with a file that it accepts.
//!
//! One input holds several files, such as a problem and its schedule, with [`SEPARATOR`] between them.

use std::fs::{self, File};
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use fractio_rtsp::clinic::{self, Clinic, Review, Sources};
use fractio_rtsp::export::Exporter;
use fractio_rtsp::report::{Page, Trace};
use fractio_rtsp::simulation::{Scenario, Settings, Simulation};
use fractio_rtsp::{InputError, booking, chum, classic, general, particle, weekly};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const SEPARATOR: u8 = 0x1c;
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/stored/0.1");
const FUZZ: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../fuzz");

/// Whether the files were valid throughout.
type Verdict = Result<bool, InputError>;

pub(crate) struct Reader {
    pub(crate) name: &'static str,
    /// What the files of an input are called.
    files: &'static [&'static str],
    /// Valid inputs, as paths from [`STORED`] or, for small ones that run faster, from `fuzz`. A path into a workbook names one of its parts.
    samples: &'static [&'static [&'static str]],
    run: fn(&[PathBuf]) -> Verdict,
}

/// Reads a problem and a schedule, checks them, and makes the report.
macro_rules! checked {
    ($kind:ident, |$problem:ident, $schedule:ident| $page:expr) => {
        |files| {
            let ($problem, $schedule) = ($kind::Problem::read(&files[0])?, $kind::Schedule::read(&files[1])?);
            let _ = $kind::WarmStart::new(&$problem, &$schedule);
            Ok($kind::check(&$problem, &$schedule).is_valid() && is_shown($page))
        }
    };
}

pub(crate) static READERS: [Reader; 13] = [
    Reader {
        name: "booking",
        files: &["problem.json", "schedule.csv"],
        samples: &[&["booking.json", "booking.schedule.csv"]],
        run: checked!(booking, |problem, schedule| Page::of_booking(&problem, &schedule)),
    },
    Reader {
        name: "chum",
        files: &["problem.csv", "schedule.csv"],
        samples: &[&["chum.csv", "chum.schedule.csv"], &["seeds/chum.csv", "seeds/chum.schedule.csv"]],
        run: checked!(chum, |problem, schedule| Page::of_chum(&problem, &schedule, chum::Phases::default())),
    },
    Reader {
        name: "week",
        files: &["problem.json", "schedule.csv"],
        samples: &[&["week.json", "week.schedule.csv"]],
        run: checked!(weekly, |problem, schedule| Page::of_weekly(&problem, &schedule)),
    },
    Reader {
        name: "shop",
        // Without an extension, the content chooses among the three formats.
        files: &["problem", "schedule.csv"],
        samples: &[&["shop.jss", "shop.schedule.csv"], &["flexible.fjs", "flexible.schedule.csv"]],
        run: checked!(classic, |problem, schedule| Page::of_classic(&problem, &schedule)),
    },
    Reader {
        name: "project",
        files: &["problem.sm", "schedule.csv"],
        samples: &[&["project.sm", "project.schedule.csv"]],
        run: checked!(classic, |problem, schedule| Page::of_classic(&problem, &schedule)),
    },
    Reader {
        name: "particle",
        files: &["problem.json", "schedule.csv"],
        samples: &[
            &["beam-activities.json", "beam-activities.schedule.csv"],
            &["beam-makespan.json", "beam-makespan.schedule.csv"],
            &["beam-plan.json", "beam-plan.schedule.csv"],
            &["beam-prize.json", "beam-prize.schedule.csv"],
            &["beam-repair.json", "beam-repair.schedule.csv"],
        ],
        run: |files| {
            let problem = particle::Problem::read(&files[0])?;
            let schedule = particle::Schedule::read(&problem, &files[1])?;
            let report = particle::check(&problem, &schedule);
            Ok(report.is_valid() && is_shown(Page::of_particle(&problem, &schedule, &report.terms)))
        },
    },
    Reader {
        name: "model",
        files: &["model", "values.csv"],
        samples: &[&["model.toml", "model.schedule.csv"], &["model.json", "model.schedule.csv"]],
        run: |files| {
            let (problem, values) = (general::Problem::read(&files[0])?, general::Values::read(&files[1])?);
            Ok(general::check(&problem, &values).is_valid())
        },
    },
    Reader {
        name: "clinic",
        files: &["clinic.toml", "protocols.csv", "courses.csv", "booked.csv", "schedule.csv"],
        samples: &[
            &["clinic.toml", "protocols.csv", "courses.csv", "booked.csv", "clinic.schedule.csv"],
            &[
                "clinic.toml",
                "protocols.csv",
                "seeds/courses.csv",
                "seeds/booked.csv",
                "seeds/clinic.schedule.csv",
            ],
        ],
        run: |files| check_clinic(&files[0], &files[4]),
    },
    Reader {
        name: "workbook",
        // An archive's checksums would stop any mutation, so the parts are mutated and then packed.
        files: &["workbook.xml", "styles.xml", "sharedStrings.xml", "sheet1.xml"],
        samples: &[&[
            "clinic.schedule.xlsx/xl/workbook.xml",
            "clinic.schedule.xlsx/xl/styles.xml",
            "clinic.schedule.xlsx/xl/sharedStrings.xml",
            "clinic.schedule.xlsx/xl/worksheets/sheet1.xml",
        ]],
        run: |parts| read_workbook(&pack(parts)),
    },
    Reader {
        name: "archive",
        files: &["schedule.xlsx"],
        samples: &[&["clinic.schedule.xlsx"]],
        run: |files| read_workbook(&files[0]),
    },
    Reader {
        name: "settings",
        files: &["scenario.toml", "settings.toml"],
        samples: &[&["scenario.toml", "settings.toml"]],
        run: |files| {
            let settings = booking::GeneratorSettings::read(&files[1]);
            Simulation::of_scenario(Scenario::read(&files[0])?, Settings::default())?;
            settings.map(|_| true)
        },
    },
    Reader {
        name: "solution",
        files: &["answer.sol"],
        samples: &[&["booking.start.sol"], &["booking.start.mst"]],
        run: |files| {
            let problem = booking::Problem::read(stored("booking.json"))?;
            Ok(booking::WarmStart::read(&problem, &files[0])?.faults().is_empty())
        },
    },
    Reader {
        name: "stream",
        files: &["stream.jsonl"],
        samples: &[&["booking.stream.jsonl"]],
        run: |files| Ok(Trace::read(&files[0])?.has_found(7007)),
    },
];

impl Reader {
    pub(crate) fn seeds(&self) -> impl Iterator<Item = Vec<u8>> {
        self.samples
            .iter()
            .map(|files| Vec::from_iter(files.iter().map(|file| sample(file))).join(&SEPARATOR))
    }

    /// Writes the files of `input` into `folder`, and reads them.
    pub(crate) fn read(&self, input: &[u8], folder: &Path) -> Verdict {
        let mut contents = input.splitn(self.files.len(), |&byte| byte == SEPARATOR);
        let files = Vec::from_iter(self.files.iter().map(|name| folder.join(name)));
        for file in &files {
            fs::write(file, contents.next().unwrap_or_default()).unwrap();
        }
        (self.run)(&files)
    }
}

fn is_shown(page: Page) -> bool {
    !page.to_html().is_empty()
}

fn check_clinic(clinic: &Path, schedule: &Path) -> Verdict {
    let clinic = Clinic::read(clinic, &Sources::default())?;
    clinic.warnings();
    let schedule = clinic::Schedule::read(&clinic, schedule)?;
    if !clinic::check(&clinic, &schedule).breaches.is_empty() {
        return Ok(false);
    }
    let events = Exporter::new(&clinic)?.including_booked(true).events(&schedule);
    let _ = (events.to_icalendar(), events.to_fhir());
    Ok(is_shown(Page::of_clinic(&clinic, &schedule, &Review::new(&clinic, &schedule))))
}

/// What follows the reading is the same as for CSV.
fn read_workbook(schedule: &Path) -> Verdict {
    static CLINIC: LazyLock<Clinic> =
        LazyLock::new(|| Clinic::read(stored("clinic.toml"), &Sources::default()).unwrap());
    Ok(!clinic::Schedule::read(&CLINIC, schedule)?.appointments().is_empty())
}

fn stored(name: &str) -> PathBuf {
    Path::new(if name.starts_with("seeds/") { FUZZ } else { STORED }).join(name)
}

fn stored_workbook() -> ZipArchive<File> {
    ZipArchive::new(File::open(stored("clinic.schedule.xlsx")).unwrap()).unwrap()
}

fn sample(path: &str) -> Vec<u8> {
    let Some((_, part)) = path.split_once(".xlsx/") else { return fs::read(stored(path)).unwrap() };
    let mut text = String::new();
    stored_workbook().by_name(part).unwrap().read_to_string(&mut text).unwrap();
    // Further rows would only take time.
    if let Some((first, end)) = text.find(r#"<row r="4""#).zip(text.find("</sheetData>")) {
        text.replace_range(first..end, "");
    }
    text.into_bytes()
}

/// Writes the stored workbook beside `parts`, with those in place of its own.
fn pack(parts: &[PathBuf]) -> PathBuf {
    let (mut original, mut packed) = (stored_workbook(), ZipWriter::new(Cursor::new(Vec::new())));
    let uncompressed = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for index in 0..original.len() {
        let entry = original.by_index_raw(index).unwrap();
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        match parts.iter().find(|part| part.file_name() == Path::new(&name).file_name()) {
            Some(part) => {
                packed.start_file(name, uncompressed).unwrap();
                packed.write_all(&fs::read(part).unwrap()).unwrap();
            }
            None => packed.raw_copy_file(entry).unwrap(),
        }
    }
    let path = parts[0].with_file_name("schedule.xlsx");
    fs::write(&path, packed.finish().unwrap().into_inner()).unwrap();
    path
}
