//! Keeps `--out` and `--stream` up to date.
//!
//! A failed write does not stop the search: the other file may be fine, and a full disk may clear.

use std::mem;
use std::path::Path;
use std::time::Instant;

use serde::Serialize;

use super::verdict::seconds;
use crate::exit::Failure;
use crate::files::{OutFile, Stream};
use crate::kinds::{Answer, Best, Kind};

pub(super) struct Recorder<'a, K: Kind> {
    kind: &'a K,
    started: Instant,
    out: Option<OutFile>,
    stream: Option<Stream>,
    /// The terms of the schedule in `out`. A better one has others, though its first objective may be the same.
    saved: Option<K::Terms>,
    /// The terms and bound on the last line of `stream`.
    streamed: Option<(K::Terms, i64)>,
    has_failed: bool,
}

#[derive(Serialize)]
struct Line<'a, Schedule> {
    seconds: f64,
    objective: i64,
    bound: i64,
    schedule: &'a Schedule,
}

impl<'a, K: Kind> Recorder<'a, K> {
    pub(super) fn open(
        kind: &'a K,
        out: Option<&Path>,
        stream: Option<&Path>,
        started: Instant,
    ) -> Result<Self, Failure> {
        // Creating the stream empties it, so it is the last thing that may fail.
        let out = out.map(OutFile::prepare).transpose()?;
        let stream = stream.map(Stream::create).transpose()?;
        Ok(Self { kind, started, out, stream, saved: None, streamed: None, has_failed: false })
    }

    /// Writes `best` if it is new. Returns the run's first failure to write, and no later one.
    pub(super) fn record(&mut self, best: &Best<K>, bound: i64) -> Option<Failure> {
        // `--out` goes first, so that whoever sees a line can rely on the file.
        let saved =
            if self.out.as_ref().is_some_and(OutFile::is_replaceable) { self.save(best) } else { Ok(()) };
        if self.streamed.as_ref().is_none_or(|(terms, _)| terms != best.terms()) {
            self.stream(best, bound);
        }
        let failure = saved.and(self.stream_health()).err();
        failure.filter(|_| !mem::replace(&mut self.has_failed, true))
    }

    /// Makes sure that both files end on the final answer.
    pub(super) fn finish(mut self, outcome: &Answer<K>) -> Result<(), Failure> {
        let (Some(best), Some(bound)) = (&outcome.best, outcome.bound) else { return Ok(()) };
        let saved = self.save(best);
        if self.streamed != Some((best.terms().clone(), bound)) {
            self.stream(best, bound);
        }
        saved.and(self.stream_health())
    }

    fn save(&mut self, best: &Best<K>) -> Result<(), Failure> {
        if let Some(out) = &self.out
            && self.saved.as_ref() != Some(best.terms())
        {
            out.write(&self.kind.to_file(best.schedule()))?;
            self.saved = Some(best.terms().clone());
        }
        Ok(())
    }

    fn stream(&mut self, best: &Best<K>, bound: i64) {
        if let Some(stream) = &mut self.stream {
            let (objective, schedule) = (best.objective(), best.schedule());
            stream.append(&Line { seconds: seconds(self.started.elapsed()), objective, bound, schedule });
            self.streamed = Some((best.terms().clone(), bound));
        }
    }

    fn stream_health(&self) -> Result<(), Failure> {
        self.stream.as_ref().map_or(Ok(()), Stream::health)
    }
}
