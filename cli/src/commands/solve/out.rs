//! `--out`, in the format that its name asks for.

use std::path::Path;
use std::time::{Duration, Instant};

use fractio_rtsp::report::Trace;

use crate::commands::report;
use crate::exit::{Exit, Failure};
use crate::files::{Format, OutFile};
use crate::kinds::{Best, Kind};
use crate::screen;

type Render<'a, K> = Box<dyn Fn(&Best<K>, &Trace) -> Result<Vec<u8>, Failure> + 'a>;

pub(super) struct Out<'a, K: Kind> {
    kind: &'a K,
    file: OutFile,
    render: Render<'a, K>,
    format: Format,
    /// The schedule in the file. A better one may have the same terms.
    saved: Option<K::Schedule>,
    /// How long the last write took.
    pub(super) effort: Duration,
}

impl<'a, K: Kind> Out<'a, K> {
    /// Refuses a format that this kind of problem cannot be written in, and leaves the file as it is.
    pub(super) fn prepare(kind: &'a K, input: &'a Path, path: &Path) -> Result<Self, Failure> {
        let format = Format::of(path).unwrap_or(Format::Csv);
        let render: Render<K> = match format {
            Format::Csv => Box::new(|best, _| Ok(kind.to_file(best.schedule()).into())),
            Format::Xlsx => Box::new(|best, _| Ok(kind.workbook(best.schedule()).to_xlsx()?)),
            Format::ICalendar => {
                let events = kind.events().map_err(|failure| failure.about(input))?;
                Box::new(move |best, _| Ok(events(best.schedule()).to_icalendar().into()))
            }
            Format::Html => Box::new(|best, trace| {
                let page = report::page(kind, input, best.schedule(), best.terms());
                Ok(page.with_objective(best.objective(), trace.clone()).to_html().into())
            }),
            Format::Json | Format::Mps | Format::Reserved => {
                let extension = path.extension().unwrap_or_default().display();
                return Err(Failure::new(
                    Exit::BadInput,
                    format_args!("{}: `solve` does not write a schedule as .{extension}", path.display()),
                    "give --out a name that ends in .csv, .xlsx, .ics or .html",
                ));
            }
        };
        Ok(Self { kind, file: OutFile::prepare(path)?, render, format, saved: None, effort: Duration::ZERO })
    }

    /// Writes `best` if it is new, and if a later one can take its place.
    pub(super) fn update(&mut self, best: &Best<K>, trace: &Trace) -> Result<(), Failure> {
        if self.file.is_replaceable() && !self.holds(best) { self.write(best, trace) } else { Ok(()) }
    }

    /// Leaves the file with the final answer.
    pub(super) fn finish(&mut self, best: &Best<K>, trace: &Trace) -> Result<(), Failure> {
        if self.format == Format::ICalendar {
            self.kind.events()?(best.schedule()).warnings().for_each(screen::warn);
        }
        // A report shows the search too, which has gone on.
        if self.format == Format::Html || !self.holds(best) { self.write(best, trace) } else { Ok(()) }
    }

    fn holds(&self, best: &Best<K>) -> bool {
        self.saved.as_ref() == Some(best.schedule())
    }

    fn write(&mut self, best: &Best<K>, trace: &Trace) -> Result<(), Failure> {
        let began = Instant::now();
        self.file.write((self.render)(best, trace)?)?;
        (self.saved, self.effort) = (Some(best.schedule().clone()), began.elapsed());
        Ok(())
    }
}
