//! The course of a search.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::InputError;

const REMEDY: &str = "name the file that `fractio solve --stream` wrote along with this schedule";

/// The best objective and the bound of a search, over time.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Trace(Vec<Point>);

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
struct Point {
    seconds: f64,
    objective: i64,
    bound: i64,
}

impl Trace {
    /// Reads the stream file of the search that found a schedule with this objective.
    ///
    /// A stream without such a schedule is refused, since its bound may belong to another problem.
    pub fn read(path: impl AsRef<Path>, objective: i64) -> Result<Self, InputError> {
        let path = path.as_ref();
        let read = || Self::parse(BufReader::new(File::open(path).map_err(unreadable)?), objective);
        read().map_err(|error| error.in_file(path))
    }

    /// Adds the state of the search at a later time.
    pub fn push(&mut self, seconds: f64, objective: i64, bound: i64) {
        self.0.push(Point { seconds, objective, bound });
    }

    /// Each line holds a whole schedule, so a stream can be too large to read at once.
    fn parse(stream: impl BufRead, objective: i64) -> Result<Self, InputError> {
        let mut points = Vec::new();
        let mut lines = (1..).zip(stream.split(b'\n')).peekable();
        while let Some((number, line)) = lines.next() {
            let line = line.map_err(unreadable)?;
            match serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line)) {
                Ok(point @ Point { seconds: 0.0.., .. }) => points.push(point),
                // A search that is killed, or still running, may leave its last line unfinished.
                Err(error) if error.is_eof() && (lines.peek().is_none() || line.trim_ascii().is_empty()) => {}
                _ => {
                    let cause = "this is not a line of JSON with seconds, objective and bound";
                    return Err(InputError::new(cause, REMEDY).at(format!("line {number}")));
                }
            }
        }
        match points.last() {
            None => Err(InputError::new("the stream holds no schedule", REMEDY)),
            Some(_) if points.iter().any(|point| point.objective == objective) => Ok(Self(points)),
            Some(last) => Err(InputError::new(
                format!("the stream ends on objective {}, but the schedule has {objective}", last.objective),
                format!("{REMEDY}, and give the same --objective"),
            )),
        }
    }
}

fn unreadable(error: std::io::Error) -> InputError {
    InputError::new(format!("cannot be read: {}", error.kind()), REMEDY)
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINES: &str = "\u{feff}{\"seconds\":0,\"objective\":9,\"bound\":1,\"schedule\":[{}]}\r\n\r\n\
                         {\"seconds\":0.5,\"objective\":7,\"bound\":6,\"schedule\":[]}\r\n";

    #[test]
    fn only_the_last_line_may_be_unfinished() {
        let torn = format!("{LINES}{{\"seconds\":0.6,\"objec");
        let Trace(points) = Trace::parse(torn.as_bytes(), 7).unwrap();
        assert_eq!(Vec::from_iter(points.iter().map(|point| point.bound)), [1, 6]);
        let error = Trace::parse(format!("{torn}\n{LINES}").as_bytes(), 7).unwrap_err();
        assert_eq!(error.place(), Some("line 4"));
    }

    #[test]
    fn the_bound_of_another_search_is_not_taken_for_a_proof() {
        let error = Trace::parse(LINES.as_bytes(), 6).unwrap_err();
        assert_eq!(error.to_string(), "the stream ends on objective 7, but the schedule has 6");
    }
}
