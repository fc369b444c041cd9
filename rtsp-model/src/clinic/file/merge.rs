//! Makes one list of the booked appointments of all sources.
//!
//! The sources overlap: yesterday's output repeats the hospital's export, and a re-planned schedule corrects
//! it. Rows are *twins* if they have the same course, linac and start, and stand in different sources.
//!
//! 1. A row without an id takes that of its twin, or else gets one that depends only on its own source.
//! 2. A row is superseded by one with the same course and id and a higher revision. If those two are twins,
//!    a cancellation passes on.
//! 3. The twins that remain become one appointment, which is cancelled if one of them is.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::booked::Entry;
use crate::clinic::Appointment;
use crate::input::Findings;

struct Row {
    appointment: Appointment,
    is_cancelled: bool,
    source: usize,
    /// Whether its id stands in its file.
    is_named: bool,
    is_dropped: bool,
}

/// The appointments, in the order of their sources.
pub(super) struct Merged {
    pub(super) booked: Vec<Appointment>,
    pub(super) cancelled: Vec<Appointment>,
    /// The ids that two live rows of one course had.
    pub(super) doubled: Vec<String>,
}

pub(super) fn merge(entries: Vec<Entry>, findings: &Findings) -> Merged {
    let rows = entries.into_iter().map(|Entry { appointment, is_cancelled, source, .. }| Row {
        is_named: !appointment.id.is_empty(),
        appointment,
        is_cancelled,
        source,
        is_dropped: false,
    });
    let mut rows: Vec<_> = rows.collect();

    rows.chunk_by_mut(|a, b| a.source == b.source).for_each(name_rows);
    let twins = find_twins(&rows);
    twins.iter().for_each(|twins| share_id(&mut rows, twins));
    twins.iter().for_each(|twins| share_cancellation(&mut rows, twins));
    let superseded = supersede(&mut rows);
    let repeated: usize = twins.iter().map(|twins| unite(&mut rows, twins)).sum();
    restore_numbers(&mut rows, &superseded);
    rows.retain(|row| !row.is_dropped);
    let doubled = make_ids_unique(&mut rows);

    let cancelled: Vec<_> = rows.extract_if(.., |row| row.is_cancelled).collect();
    for (count, what) in [
        (repeated, "booked rows that repeat another, and count once"),
        (superseded.len(), "booked rows that a later revision replaces"),
        (cancelled.len(), "cancelled or missed appointments, which hold no time"),
    ] {
        if count > 0 {
            findings.notice(format!("{what}: {count}"));
        }
    }
    let appointments = |rows: Vec<Row>| rows.into_iter().map(|row| row.appointment).collect();
    Merged { booked: appointments(rows), cancelled: appointments(cancelled), doubled }
}

/// Gives an id to each row of one source that has none. The order of the rows does not matter.
fn name_rows(rows: &mut [Row]) {
    let mut unnamed: Vec<_> = (0..rows.len()).filter(|&row| !rows[row].is_named).collect();
    if unnamed.is_empty() {
        return;
    }
    unnamed.sort_by_key(|&row| {
        (rows[row].appointment.start, &rows[row].appointment.machine, rows[row].is_cancelled)
    });
    let mut ids = Ids::default();
    ids.taken.extend(rows.iter().filter(|row| row.is_named).map(|row| row.appointment.id.clone()));
    let mut ranks = HashMap::<String, u32>::new();
    for row in unnamed {
        let Appointment { course, fraction, machine, start, .. } = &rows[row].appointment;
        let id = if course.is_empty() {
            format!("{machine}-{}", start.strftime("%Y%m%dT%H%M"))
        } else {
            let rank = ranks.entry_ref(course.as_str()).or_default();
            *rank += 1;
            format!("{course}-{}", fraction.unwrap_or(*rank))
        };
        rows[row].appointment.id = ids.claim(id);
    }
}

#[derive(Default)]
struct Ids {
    taken: HashSet<String>,
    /// The last suffix that each id has had.
    suffixes: HashMap<String, u32>,
}

impl Ids {
    /// `id` if it is free, or else the first of `id.2`, `id.3` and so on that is.
    fn claim(&mut self, id: String) -> String {
        let mut free = id.clone();
        while !self.taken.insert(free.clone()) {
            let suffix = self.suffixes.entry_ref(id.as_str()).or_insert(1);
            *suffix += 1;
            free = format!("{id}.{suffix}");
        }
        free
    }
}

/// The sets of two or more twins, each in the order of their sources.
///
/// If a source has one course, linac and start twice, those are two appointments unless it gives them one id.
fn find_twins(rows: &[Row]) -> Vec<Vec<usize>> {
    let slot = |row: usize| {
        let Appointment { start, machine, course, .. } = &rows[row].appointment;
        (start, machine, course)
    };
    let mut firsts = HashMap::with_capacity(rows.len());
    let mut shared = BTreeMap::new();
    for row in 0..rows.len() {
        let first = *firsts.entry(slot(row)).or_insert(row);
        if first != row {
            shared.entry(first).or_insert_with(|| vec![first]).push(row);
        }
    }

    let mut twins = Vec::new();
    for same in shared.values() {
        let mut sets = Vec::<Vec<usize>>::new();
        for own in same.chunk_by(|&a, &b| rows[a].source == rows[b].source) {
            // A source that has both a live and a cancelled row has booked the time anew.
            let is_rebooked = own.iter().any(|&row| !rows[row].is_cancelled);
            let mut places = HashMap::new();
            for &row in own.iter().filter(|&&row| !(is_rebooked && rows[row].is_cancelled)) {
                let next = places.len();
                let place = *places.entry(&rows[row].appointment.id).or_insert(next);
                sets.resize(sets.len().max(place + 1), Vec::new());
                sets[place].push(row);
            }
        }
        twins.extend(sets.into_iter().filter(|set| set.len() > 1));
    }
    twins
}

/// Lets the twins without an id of their own share the fate of the oldest revision that has one.
fn share_id(rows: &mut [Row], twins: &[usize]) {
    let named = twins.iter().map(|&row| &rows[row]).filter(|row| row.is_named).map(|row| &row.appointment);
    let Some(oldest) = named.min_by_key(|appointment| appointment.revision) else { return };
    let (id, revision) = (oldest.id.clone(), oldest.revision);
    for &row in twins {
        if !rows[row].is_named {
            rows[row].appointment.id.clone_from(&id);
            rows[row].appointment.revision = revision;
        }
    }
}

/// A revision that only renumbers an appointment must not undo its cancellation.
fn share_cancellation(rows: &mut [Row], twins: &[usize]) {
    let cancelled = twins.iter().map(|&row| &rows[row]).filter(|row| row.is_cancelled);
    let ids: HashSet<String> = cancelled.map(|row| row.appointment.id.clone()).collect();
    for &row in twins {
        rows[row].is_cancelled |= ids.contains(&rows[row].appointment.id);
    }
}

/// Drops the rows of which there is a higher revision, and returns them.
fn supersede(rows: &mut [Row]) -> Vec<usize> {
    let mut latest = HashMap::new();
    for Row { appointment, .. } in rows.iter().filter(|row| row.is_named && row.appointment.revision > 0) {
        let revision = latest.entry((&appointment.course, &appointment.id)).or_insert(0);
        *revision = appointment.revision.max(*revision);
    }
    let is_stale = |&row: &usize| {
        let Appointment { course, id, revision, .. } = &rows[row].appointment;
        latest.get(&(course, id)).is_some_and(|latest| latest > revision)
    };
    let stale: Vec<_> = (0..rows.len()).filter(is_stale).collect();
    drop(latest);
    stale.iter().for_each(|&row| rows[row].is_dropped = true);
    stale
}

/// Puts all that the twins say into the first, drops the others and counts them.
fn unite(rows: &mut [Row], twins: &[usize]) -> usize {
    let mut twins: Vec<_> = twins.iter().copied().filter(|&row| !rows[row].is_dropped).collect();
    let Some(&first) = twins.first() else { return 0 };
    // The first source is read again on every evening, so a later revision must be able to name its id.
    let namer = twins.iter().copied().find(|&row| rows[row].is_named).unwrap_or(first);
    twins.sort_by_key(|&row| Reverse((rows[row].appointment.revision, rows[row].is_named, row)));

    let mut united =
        Appointment { id: rows[namer].appointment.id.clone(), ..rows[twins[0]].appointment.clone() };
    for other in twins[1..].iter().map(|&row| &rows[row].appointment) {
        let texts = [
            (&mut united.patient, &other.patient),
            (&mut united.protocol, &other.protocol),
            (&mut united.follows, &other.follows),
        ];
        texts.into_iter().filter(|(own, _)| own.is_empty()).for_each(|(own, other)| own.clone_from(other));
        united.fraction = united.fraction.or(other.fraction);
        united.fractions = united.fractions.or(other.fractions);
        united.end = united.end.max(other.end);
    }
    let is_cancelled = twins.iter().any(|&row| rows[row].is_cancelled);
    twins.iter().for_each(|&row| rows[row].is_dropped = true);
    rows[first] = Row { appointment: united, is_cancelled, is_dropped: false, ..rows[namer] };
    twins.len() - 1
}

/// Numbers a course anew if its lowest fractions have moved to its end, and the others have kept their old numbers.
///
/// That is what a re-planning leaves if only its changes are added. The moved fractions would count as given, too.
fn restore_numbers(rows: &mut [Row], superseded: &[usize]) {
    let mut courses = HashMap::<String, (Vec<u32>, Vec<usize>)>::new();
    for Appointment { course, fraction, .. } in superseded.iter().map(|&row| &rows[row].appointment) {
        courses.entry_ref(course.as_str()).or_default().0.extend(*fraction);
    }
    for (position, row) in rows.iter().enumerate().filter(|(_, row)| !row.is_dropped) {
        if let Some((_, own)) = courses.get_mut(&row.appointment.course) {
            own.push(position);
        }
    }
    for (mut old_numbers, mut own) in courses.into_values() {
        let numbers = own.iter().filter_map(|&row| rows[row].appointment.fraction);
        let Some((lowest, highest)) = numbers.clone().min().zip(numbers.clone().max()) else { continue };
        let repeated = numbers.count().saturating_sub((highest - lowest) as usize + 1);
        old_numbers.sort_unstable();
        old_numbers.dedup();
        let moved = old_numbers.partition_point(|&number| number < lowest).min(repeated) as u32;
        if moved > 0 {
            own.sort_by_key(|&row| rows[row].appointment.start);
            for (row, number) in own.into_iter().zip(lowest - moved..) {
                rows[row].appointment.fraction = Some(number);
            }
        }
    }
}

/// Renames the rows whose id another has. Returns the ids that two live rows of one course had.
fn make_ids_unique(rows: &mut [Row]) -> Vec<String> {
    let mut order: Vec<_> = (0..rows.len()).collect();
    order.sort_by_key(|&row| (rows[row].is_cancelled, !rows[row].is_named));
    let mut holders = HashMap::with_capacity(rows.len());
    let holder_of = |row: usize| (row, *holders.entry(rows[row].appointment.id.as_str()).or_insert(row));
    let repeats: Vec<_> = order.into_iter().map(holder_of).filter(|(row, holder)| row != holder).collect();
    let mut ids = Ids::default();
    if !repeats.is_empty() {
        ids.taken.extend(holders.keys().map(|&id| id.to_owned()));
    }
    drop(holders);

    let mut clashes = Vec::new();
    for (row, holder) in repeats {
        let id = std::mem::take(&mut rows[row].appointment.id);
        if !rows[row].is_cancelled && rows[row].appointment.course == rows[holder].appointment.course {
            clashes.push(id.clone());
        }
        rows[row].appointment.id = ids.claim(id);
    }
    clashes
}
