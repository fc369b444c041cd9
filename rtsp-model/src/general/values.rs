//! Named values, and their CSV form.

use std::path::Path;

use serde::{Serialize, Serializer};

use crate::input::table;
use crate::{InputError, rows};

const COLUMNS: [&str; 2] = ["variable", "value"];

/// The values of a model's variables or objectives, by name. It serialises as a map.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Values(Vec<(String, i64)>);

impl Values {
    /// Reads a CSV file in any common encoding, or an XLSX file. See [`from_csv`](Self::from_csv).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        table::parse_file(path.as_ref(), Self::from_csv)
    }

    /// Parses a table with the columns `variable,value`. A row with an empty value is left out.
    pub fn from_csv(text: &str) -> Result<Self, InputError> {
        let rows = table::read_rows(text, COLUMNS, &[], |[variable, value]| {
            value.unless_empty(|value| Ok((variable.as_str().to_owned(), value.integer()?)))
        })?;
        Ok(Self(rows.into_iter().flatten().collect()))
    }

    /// The CSV form: a header, and one row per value. The names of variables need no quotes.
    pub fn to_csv(&self) -> String {
        rows::to_csv(&COLUMNS, self.iter().map(|(name, value)| format!("{name},{value}")))
    }

    /// The names and values, in their order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, i64)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The first value, or 0. Of a model's objectives, this is the one that counts most.
    pub fn first(&self) -> i64 {
        self.iter().next().map_or(0, |(_, value)| value)
    }
}

impl<'a> FromIterator<(&'a str, i64)> for Values {
    fn from_iter<I: IntoIterator<Item = (&'a str, i64)>>(values: I) -> Self {
        Self(values.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}
