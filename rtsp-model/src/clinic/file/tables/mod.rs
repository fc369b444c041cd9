//! Finds the rows of a table, wherever they stand: inline, in the clinic's own files, or in those of one run.

mod layout;
mod mapped;
mod schema;
mod sheets;

use std::path::{Path, PathBuf};

use self::layout::Layout;
pub(super) use self::mapped::Mapped;
pub(super) use self::schema::{Field, Schema};
use super::record::{Origin, Record, check_keys};
use crate::InputError;
use crate::clinic::limits;
use crate::input::dates::{Dates, Evidence};
use crate::input::table::Table;
use crate::input::toml::Node;
use crate::input::{Cell, Findings};

/// The sources of one table, in order.
pub(super) struct Tables<'a> {
    sources: Vec<Source<'a>>,
    files: Vec<PathBuf>,
    /// The table's section in the clinic file.
    pub(super) settings: Record<'a>,
    is_complete: bool,
}

/// The rows from one place.
pub(super) struct Source<'a> {
    body: Body<'a>,
    pub(super) dates: Dates,
    pub(super) evidence: Evidence,
}

enum Body<'a> {
    Inline(Vec<&'a Node<'a>>),
    File(Box<Mapped<'a>>),
}

pub(super) struct Finder<'a> {
    pub(super) root: Record<'a>,
    /// There is none for a text that did not come from a file.
    pub(super) clinic_file: Option<&'a Path>,
    pub(super) dates: &'a Dates,
}

impl<'a> Finder<'a> {
    /// Opens a table, whose rows may also have a field for each of `machines`.
    pub(super) fn find(
        &self,
        schema: &'static Schema,
        machines: &'a [String],
        replacement: Option<&Path>,
        additions: &[PathBuf],
    ) -> Tables<'a> {
        let findings = self.root.findings();
        let earlier_errors = findings.errors();
        let machines = machines.iter().map(|id| Field::new(id).such_as("1"));
        let fields: Vec<_> = schema.fields.iter().copied().chain(machines).collect();

        let node = self.root.node(schema.name);
        let is_section = |node: &&Node| node.entries().is_some();
        let settings = match node.filter(is_section) {
            Some(node) => self.settings(node, schema),
            None => Record::new(Origin::Absent(schema.name), findings),
        };
        let opener = Opener {
            schema,
            fields: &fields,
            layout: &Layout::read(settings, &fields),
            dates: self.dates,
            findings,
        };
        let mut tables = Tables { sources: Vec::new(), files: Vec::new(), settings, is_complete: true };

        let own = node.filter(|node| !is_section(node)).or(settings.node("file"));
        let mut own = own.map_or(&[][..], |node| node.items().unwrap_or(std::slice::from_ref(node)));
        if replacement.is_some() {
            let names = std::mem::take(&mut own).iter().filter(|node| node.is_scalar());
            tables.files.extend(names.filter_map(|name| self.path_of(name.cell()).ok()));
        }
        let (names, rows): (Vec<_>, Vec<_>) = own.iter().partition(|node| node.is_scalar());
        let mut used = Used::default();
        if !rows.is_empty() {
            tables.sources.extend(opener.inline(rows, &mut used));
        }
        if let Err(error) = limits::FILES.check(names.len() + additions.len()) {
            self.root.refuse(schema.name, error);
            return Tables { is_complete: false, ..tables };
        }
        let own_files = names.into_iter().filter_map(|name| findings.keep(self.path_of(name.cell())));
        let other_files = replacement.into_iter().map(Path::to_owned).chain(additions.iter().cloned());
        for (path, is_from_elsewhere) in
            own_files.map(|path| (path, false)).chain(other_files.map(|path| (path, true)))
        {
            if used.rows > schema.rows.most || used.bytes > limits::TABLE.most {
                break;
            }
            tables.sources.extend(opener.open(&path, is_from_elsewhere, &mut used));
            tables.files.push(path);
        }
        tables.is_complete = findings.errors() == earlier_errors;
        tables
    }

    fn settings(&self, node: &'a Node<'a>, schema: &Schema) -> Record<'a> {
        let findings = self.root.findings();
        if schema.fields.iter().any(|field| field.is_required && node.get(field.name).is_some()) {
            let remedy = format!("start each row with a line [[{}]], in double brackets", schema.name);
            findings.fault(node.locate(InputError::new("this section holds a row, not settings", remedy)));
            return Record::new(Origin::Absent(schema.name), findings);
        }
        Record::in_toml(node, &[layout::KEYS, schema.settings].concat(), findings)
    }

    fn path_of(&self, name: Cell) -> Result<PathBuf, InputError> {
        let Some(clinic_file) = self.clinic_file else {
            let remedy = "put the rows inline, or read the clinic from a file";
            return Err(name.refuse("has no folder to be found in", remedy));
        };
        if name.as_str().is_empty() {
            return Err(name.empty());
        }
        // A clinic file from Windows should work everywhere, and Windows takes either slash.
        Ok(clinic_file.with_file_name(name.as_str().replace('\\', "/")))
    }
}

/// Opens a file that the clinic file says nothing about.
pub(super) fn open_alone(
    path: &Path,
    schema: &'static Schema,
    dates: &Dates,
    findings: &Findings,
) -> Option<Source<'static>> {
    Opener { schema, fields: schema.fields, layout: &Layout::default(), dates, findings }.open(
        path,
        true,
        &mut Used::default(),
    )
}

/// What the sources of one table hold so far.
#[derive(Default)]
struct Used {
    rows: usize,
    bytes: usize,
}

impl Used {
    /// Takes in one more file, unless that passes a limit.
    fn add(&mut self, table: &Table, schema: &Schema) -> Result<(), InputError> {
        self.bytes += table.size();
        limits::TABLE.check_so_far(self.bytes)?;
        table.rows().try_for_each(|row| {
            self.rows += 1;
            schema.rows.check_so_far(self.rows).map_err(|error| row.locate(error, None))
        })
    }
}

struct Opener<'o, 'a> {
    schema: &'static Schema,
    fields: &'o [Field<'a>],
    layout: &'o Layout<'a>,
    dates: &'o Dates,
    findings: &'o Findings,
}

impl<'a> Opener<'_, 'a> {
    fn inline(&self, rows: Vec<&'a Node<'a>>, used: &mut Used) -> Option<Source<'a>> {
        used.rows += rows.len();
        self.findings.keep(
            self.schema.rows.check(rows.len()).map_err(|error| rows[self.schema.rows.most].locate(error)),
        )?;
        let keys: Vec<_> = self.fields.iter().map(|field| field.name).collect();
        rows.iter().for_each(|row| check_keys(row, &keys, self.findings));
        Some(self.source(Body::Inline(rows), false))
    }

    fn open(&self, path: &Path, is_from_elsewhere: bool, used: &mut Used) -> Option<Source<'a>> {
        let standard = self.fields.iter().flat_map(|field| field.headings());
        let wanted: Vec<_> = self.layout.mapped_headings().chain(standard).collect();
        let table = Table::open(path, &wanted).and_then(|sheets| self.choose(sheets, is_from_elsewhere));
        let table = table.and_then(|table| used.add(&table, self.schema).map(|()| table));
        let table = self.findings.keep(table.map_err(|error| error.in_file(path)))?;
        let is_1904 = table.sheet().is_some_and(|sheet| sheet.is_1904);
        let mapped =
            Mapped::new(table, self.schema, self.fields, self.layout, is_from_elsewhere, self.findings)?;
        Some(self.source(Body::File(Box::new(mapped)), is_1904))
    }

    fn source(&self, body: Body<'a>, is_1904: bool) -> Source<'a> {
        let mut source =
            Source { body, dates: Dates { is_1904, ..self.dates.clone() }, evidence: Evidence::Needless };
        let dated: Vec<_> = self.fields.iter().filter(|field| field.has_dates).collect();
        let cells = source
            .records(self.findings)
            .flat_map(|record| dated.iter().filter_map(move |field| record.cell(field.name)));
        source.evidence = Evidence::gather(cells);

        let setting = self.layout.date_order.or(self.dates.order);
        source.dates.order = match source.evidence {
            // The setting is for the hospital's exports. Our own files get their order from a spreadsheet.
            Evidence::For(order) if setting.is_none() || source.file().is_some_and(Mapped::is_own) => {
                Some(order)
            }
            _ => setting,
        };
        source
    }
}

impl<'a> Tables<'a> {
    pub(super) fn iter(&self) -> impl Iterator<Item = &Source<'a>> {
        self.sources.iter()
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Source<'a>> {
        self.sources.iter_mut()
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// Whether all its rows could be reached. If not, an id that is not among them proves nothing.
    pub(super) fn is_complete(&self) -> bool {
        self.is_complete
    }
}

impl<'a> Source<'a> {
    pub(super) fn file(&self) -> Option<&Mapped<'a>> {
        if let Body::File(mapped) = &self.body { Some(mapped) } else { None }
    }

    pub(super) fn len(&self) -> usize {
        match &self.body {
            Body::Inline(rows) => rows.len(),
            Body::File(table) => table.rows().len(),
        }
    }

    pub(super) fn records(&'a self, findings: &'a Findings) -> Box<dyn Iterator<Item = Record<'a>> + 'a> {
        match &self.body {
            Body::Inline(rows) => Box::new(rows.iter().map(|&row| Record::new(Origin::Toml(row), findings))),
            Body::File(table) => {
                Box::new(table.rows().map(|row| Record::new(Origin::Row(table, row), findings)))
            }
        }
    }
}
