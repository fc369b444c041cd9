//! The course of a search.

use std::io::{BufRead, BufReader};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::InputError;
use crate::input::{limits, text};

const REMEDY: &str = "name the file that `fractio solve --stream` wrote along with this schedule";

/// The best objective and the bound of a search, over time.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    pub(super) points: Vec<Point>,
    narrowed_by: Option<String>,
}

#[derive(Deserialize)]
struct Line {
    seconds: f64,
    objective: i64,
    bound: i64,
    narrowed_by: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Point {
    seconds: f64,
    objective: i64,
    bound: i64,
}

impl Trace {
    /// Reads a stream file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let read = || Self::parse(BufReader::new(text::open(path, limits::STREAM)?));
        read().map_err(|error| error.in_file(path))
    }

    /// Whether the search came upon a schedule with this objective. If not, it may have been about another
    /// problem, and its bound says nothing.
    pub fn has_found(&self, objective: i64) -> bool {
        self.points.iter().any(|point| point.objective == objective)
    }

    /// The flags that made the search's problem narrower than its file. The bound holds only with those.
    pub fn narrowed_by(&self) -> Option<&str> {
        self.narrowed_by.as_deref()
    }

    pub(super) fn last_bound(&self) -> Option<i64> {
        self.points.last().map(|point| point.bound)
    }

    /// Adds the state of the search at a later time.
    pub fn push(&mut self, seconds: f64, objective: i64, bound: i64) {
        self.points.push(Point { seconds, objective, bound });
    }

    /// Each line holds a whole schedule, so a stream can be too large to read at once.
    fn parse(stream: impl BufRead) -> Result<Self, InputError> {
        let (mut trace, mut bytes) = (Self::default(), 0);
        let mut lines = (1..).zip(stream.split(b'\n')).peekable();
        while let Some((number, line)) = lines.next() {
            let line = line.map_err(text::unreadable)?;
            bytes += line.len() + 1;
            limits::STREAM.check_so_far(bytes)?;
            limits::STREAM_LINES.check_so_far(number)?;
            let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii_end();
            if line.is_empty() {
                continue;
            }
            match serde_json::from_slice(line) {
                Ok(Line { seconds: seconds @ 0.0.., objective, bound, narrowed_by }) => {
                    trace.push(seconds, objective, bound);
                    trace.narrowed_by = narrowed_by;
                }
                // A search that is killed, or still running, may leave its last line unfinished.
                Err(error) if error.is_eof() && lines.peek().is_none() => {}
                _ => {
                    let cause = "this is not a line of JSON with seconds, objective and bound";
                    return Err(InputError::new(cause, REMEDY).at(format!("line {number}")));
                }
            }
        }
        if trace.points.is_empty() {
            return Err(InputError::new("the stream holds no schedule", REMEDY));
        }
        Ok(trace)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::Page;

    const LINES: &str = "\u{feff}{\"seconds\":0,\"objective\":9,\"bound\":1,\"schedule\":[{}]}\r\n\r\n\
                         {\"seconds\":0.5,\"objective\":7,\"bound\":6,\"schedule\":[]}\r\n";

    #[test]
    fn only_the_last_line_may_be_unfinished() {
        let torn = format!("{LINES}{{\"seconds\":0.6,\"objec");
        let Trace { points, .. } = Trace::parse(torn.as_bytes()).unwrap();
        assert_eq!(Vec::from_iter(points.iter().map(|point| point.bound)), [1, 6]);
        let error = Trace::parse(format!("{torn}\n{LINES}").as_bytes()).unwrap_err();
        assert_eq!(error.place(), Some("line 4"));
    }

    #[test]
    fn a_stream_is_limited_in_its_size_and_its_lines() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(257 << 20).unwrap();
        let error = Trace::read(file.path()).unwrap_err().to_string();
        assert!(error.ends_with("the stream has 257 MB, and the limit is 256"), "{error}");
        let error = Trace::parse(BufReader::new(std::io::repeat(b'\n'))).unwrap_err();
        assert_eq!(error.to_string(), "the stream has more than 1048576 lines");
    }

    #[test]
    fn the_bound_of_another_search_is_not_taken_for_a_proof() {
        let trace = Trace::parse(LINES.as_bytes()).unwrap();
        let bound = |objective| Page::default().with_objective(objective, trace.clone()).objective.bound;
        assert_eq!([9, 7, 6].map(bound), [Some(6), Some(6), None]);
    }
}
