//! Keeps `--out` and `--stream` up to date.
//!
//! A failed write does not stop the search: the other file may be fine, and a full disk may clear.

use std::mem;
use std::time::{Duration, Instant};

use fractio_rtsp::report::Trace;
use serde::Serialize;

use super::Arguments;
use super::out::Out;
use super::verdict::seconds;
use crate::exit::Failure;
use crate::files::Stream;
use crate::kinds::{Answer, Best, Kind};

pub(super) struct Recorder<'a, K: Kind> {
    started: Instant,
    out: Option<Out<'a, K>>,
    stream: Option<Stream>,
    trace: Trace,
    /// The schedule and the bound on the last line of `stream`.
    streamed: Option<(K::Schedule, i64)>,
    narrowed_by: Option<String>,
    has_failed: bool,
}

#[derive(Serialize)]
struct Line<'a, Schedule> {
    seconds: f64,
    objective: i64,
    bound: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    narrowed_by: Option<&'a str>,
    schedule: &'a Schedule,
}

impl<'a, K: Kind> Recorder<'a, K> {
    pub(super) fn open(kind: &'a K, arguments: &'a Arguments, started: Instant) -> Result<Self, Failure> {
        let Arguments { problem, out, stream, .. } = arguments;
        // Creating the stream empties it, so it is the last thing that may fail.
        let out = out.as_deref().map(|path| Out::prepare(kind, &problem.input, path)).transpose()?;
        let stream = stream.as_deref().map(Stream::create).transpose()?;
        Ok(Self {
            started,
            out,
            stream,
            trace: Trace::default(),
            streamed: None,
            narrowed_by: kind.narrowed_by(),
            has_failed: false,
        })
    }

    /// Writes `best` if it is new. Returns the run's first failure to write, and no later one.
    pub(super) fn record(&mut self, best: &Best<K>, bound: i64) -> Option<Failure> {
        self.trace.push(seconds(self.started.elapsed()), best.objective(), bound);
        // `--out` goes first, so that whoever sees a line can rely on the file.
        let saved = self.out.as_mut().map_or(Ok(()), |out| out.update(best, &self.trace));
        if self.streamed.as_ref().is_none_or(|(schedule, _)| schedule != best.schedule()) {
            self.stream(best, bound);
        }
        let failure = saved.and(self.stream_health()).err();
        failure.filter(|_| !mem::replace(&mut self.has_failed, true))
    }

    /// Makes sure that both files end on the final answer.
    pub(super) fn finish(mut self, outcome: &Answer<K>) -> Result<(), Failure> {
        let (Some(best), Some(bound)) = (&outcome.best, outcome.bound) else { return Ok(()) };
        self.trace.push(seconds(self.started.elapsed()), best.objective(), bound);
        let saved = self.out.as_mut().map_or(Ok(()), |out| out.finish(best, &self.trace));
        if self.streamed.as_ref().is_none_or(|(schedule, last)| (schedule, *last) != (best.schedule(), bound))
        {
            self.stream(best, bound);
        }
        saved.and(self.stream_health())
    }

    /// How long it last took to write `--out`.
    pub(super) fn effort(&self) -> Duration {
        self.out.as_ref().map_or(Duration::ZERO, |out| out.effort)
    }

    fn stream(&mut self, best: &Best<K>, bound: i64) {
        if let Some(stream) = &mut self.stream {
            let (objective, schedule) = (best.objective(), best.schedule());
            let (seconds, narrowed_by) = (seconds(self.started.elapsed()), self.narrowed_by.as_deref());
            stream.append(&Line { seconds, objective, bound, narrowed_by, schedule });
            self.streamed = Some((schedule.clone(), bound));
        }
    }

    fn stream_health(&self) -> Result<(), Failure> {
        self.stream.as_ref().map_or(Ok(()), Stream::health)
    }
}
