//! Writing a program and its start for other solvers.

use std::io::{self, BufWriter, Write};

use super::{Formulation, Relation};

/// The layout of a file of start values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartFormat {
    /// MIPLIB's list of names and values, for HiGHS, SCIP and Gurobi. They expect the extension `.sol`.
    Plain,
    /// XML for CPLEX, which expects the extension `.mst`.
    Cplex,
}

impl Formulation {
    /// Writes the program as free-format MPS.
    ///
    /// It avoids what readers disagree on: the objective has no constant, and each upper bound is stated.
    pub fn write_mps(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let rows = &self.program.rows;
        let mut entries = vec![Vec::new(); self.labels.len()];
        writeln!(out, "NAME fractio\nROWS\n N cost")?;
        for (index, row) in rows.iter().enumerate() {
            let relation = match row.relation {
                Relation::AtMost => 'L',
                Relation::Equal => 'E',
            };
            writeln!(out, " {relation} r{index}")?;
            row.terms.iter().for_each(|&(x, coefficient)| entries[x].push((index, coefficient)));
        }

        let variables = || self.labels.iter().map(ToString::to_string).zip(&self.program.variables);
        writeln!(out, "COLUMNS\n begin 'MARKER' 'INTORG'")?;
        for ((name, variable), entries) in variables().zip(entries) {
            // A variable exists only if it is listed here.
            if variable.cost != 0 || entries.is_empty() {
                writeln!(out, " {name} cost {}", variable.cost)?;
            }
            for (row, coefficient) in entries {
                writeln!(out, " {name} r{row} {coefficient}")?;
            }
        }
        writeln!(out, " end 'MARKER' 'INTEND'\nRHS")?;
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.limit != 0) {
            writeln!(out, " right_hand_side r{index} {}", row.limit)?;
        }

        writeln!(out, "BOUNDS")?;
        for (name, variable) in variables() {
            match (variable.min, variable.max) {
                (min, max) if min == max => writeln!(out, " FX bound {name} {min}")?,
                (0, max) => writeln!(out, " UP bound {name} {max}")?,
                (min, max) => writeln!(out, " LO bound {name} {min}\n UP bound {name} {max}")?,
            }
        }
        writeln!(out, "ENDATA")?;
        out.flush()
    }

    /// Writes the incumbent as a value for every variable. Fails if there is no incumbent.
    pub fn write_start(&self, format: StartFormat, out: impl Write) -> io::Result<()> {
        let Some(start) = &self.start else {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the program has no incumbent"));
        };
        let mut out = BufWriter::new(out);
        let values = self.labels.iter().zip(&start.values);
        match format {
            StartFormat::Plain => {
                writeln!(out, "=obj= {}", start.objective)?;
                for (name, value) in values {
                    writeln!(out, "{name} {value}")?;
                }
            }
            StartFormat::Cplex => {
                writeln!(out, r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#)?;
                writeln!(out, r#"<CPLEXSolution version="1.2">"#)?;
                writeln!(out, r#" <header problemName="fractio" solutionName="start"/>"#)?;
                writeln!(out, " <variables>")?;
                for (index, (name, value)) in values.enumerate() {
                    writeln!(out, r#"  <variable name="{name}" index="{index}" value="{value}"/>"#)?;
                }
                writeln!(out, " </variables>\n</CPLEXSolution>")?;
            }
        }
        out.flush()
    }
}
