//! What all five problems share: beam, rooms and staff with their calendars, and the jobs that use them.

use std::collections::BTreeMap;
use std::ops::Range;

/// The latest time that a file may name. With [`MAX_TASKS`], it keeps every sum within the engine's range.
pub(super) const MAX_TIME: i64 = 1_000_000_000;

/// The most tasks or treatments of a problem, and the most resources.
pub(super) const MAX_TASKS: usize = 50_000;

/// Later than the end of any schedule.
pub(super) const NEVER: i64 = 1 << 60;

/// Something that serves one job at a time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Resource {
    pub(crate) id: String,
    pub(crate) role: Role,
    pub(super) usual: Shift,
    /// The days of a plan with other hours, or with none.
    pub(super) exceptions: BTreeMap<i64, Option<Shift>>,
    pub(super) idle_weight: i64,
}

/// In the order in which charts show them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Beam,
    Room,
    Staff,
    Other,
}

/// A resource's hours on one day.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shift {
    pub(crate) open: Range<i64>,
    /// Overtime begins here. It lies within `open`, or at its end.
    pub(crate) regular_end: i64,
    /// In any order, and they may overlap.
    pub(crate) closed: Vec<Range<i64>>,
}

/// Work whose parts follow each other at fixed distances, so that its start settles them all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Job {
    pub(crate) duration: i64,
    /// At most one for each resource.
    pub(crate) uses: Vec<Use>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Use {
    pub(crate) resource: usize,
    /// From the job's start. It is not empty, and lies within the job.
    pub(crate) during: Range<i64>,
}

impl Resource {
    pub(super) fn new(id: impl Into<String>, role: Role, usual: Shift) -> Self {
        Self { id: id.into(), role, usual, exceptions: BTreeMap::new(), idle_weight: 0 }
    }

    /// Its hours on a working day, unless it is off. A problem without days has only day 0.
    pub(crate) fn shift_on(&self, day: i64) -> Option<&Shift> {
        self.exceptions.get(&day).map_or(Some(&self.usual), Option::as_ref)
    }
}

impl Shift {
    /// Without breaks or overtime.
    pub(super) fn throughout(open: Range<i64>) -> Self {
        Self { regular_end: open.end, open, closed: Vec::new() }
    }
}

impl Job {
    /// A visit to a room, in the middle of which the beam is on. The beam is the first resource.
    pub(super) fn irradiation(room: usize, [before, beam, after]: [i64; 3]) -> Self {
        let duration = before + beam + after;
        let uses = vec![
            Use { resource: 0, during: before..before + beam },
            Use { resource: room, during: 0..duration },
        ];
        Self { duration, uses }
    }

    /// The first room that it uses.
    pub(super) fn room<'a>(&self, resources: &'a [Resource]) -> Option<&'a Resource> {
        self.uses.iter().map(|used| &resources[used.resource]).find(|resource| resource.role == Role::Room)
    }
}
