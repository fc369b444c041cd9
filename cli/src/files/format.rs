//! What the name of an output says about its contents.

use std::path::Path;

use crate::exit::{Exit, Failure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Csv,
    Xlsx,
    ICalendar,
    Html,
    Json,
    Mps,
    /// That of a problem, a stream or a document. Writing a schedule there is likely a slip.
    Reserved,
}

impl Format {
    /// Nothing for a name that promises no format that we know, such as `-` or `plan.txt`.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_ascii_lowercase().to_str()? {
            "csv" => Self::Csv,
            "xlsx" => Self::Xlsx,
            "ics" => Self::ICalendar,
            "html" | "htm" => Self::Html,
            "json" => Self::Json,
            "mps" => Self::Mps,
            "jsonl" | "toml" | "jss" | "fjs" | "sm" | "pdf" | "xls" | "ods" | "docx" | "xml" => {
                Self::Reserved
            }
            _ => return None,
        })
    }

    /// Refuses a name that promises another format, since that is likely a slip which would destroy a file.
    pub(crate) fn insist(self, path: &Path, cause: &str, remedy: &'static str) -> Result<(), Failure> {
        if Self::of(path).is_some_and(|format| format != self) {
            return Err(Failure::new(Exit::BadInput, format_args!("{}: {cause}", path.display()), remedy));
        }
        Ok(())
    }
}
