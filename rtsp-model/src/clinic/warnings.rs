//! What is odd about the booked appointments. They are facts, so none of it stops a run.

use std::collections::HashSet;

use super::caseload::Caseload;
use super::{Appointment, Clinic};
use crate::dates::name_moment;
use crate::wording::{count, join, name_all};

/// How many examples a sentence gives.
const EXAMPLES: usize = 2;

impl Clinic {
    /// What a planner should know before anything is booked, in a sentence each. The past is left alone.
    pub fn warnings(&self) -> Vec<String> {
        let caseload = Caseload::new(self, false);
        let mut ahead: Vec<_> =
            self.booked.iter().filter(|row| row.start.date() >= self.calendar.first_day).collect();
        ahead.sort_by_key(|row| (&row.machine, row.start));
        let warnings =
            [overlaps(&ahead), self.lost(&ahead), self.stopping_short(&caseload), continued(&caseload)];
        warnings.into_iter().flatten().collect()
    }

    fn lost(&self, ahead: &[&Appointment]) -> Option<String> {
        let with_absences: Vec<_> =
            self.courses.iter().filter(|course| !course.unavailable.is_empty()).collect();
        let is_away = |row: &Appointment| {
            with_absences.iter().any(|course| course.id == row.course && course.is_away(row.start.date()))
        };
        let lost =
            ahead.iter().filter(|row| !row.course.is_empty() && (self.is_in_downtime(row) || is_away(row)));
        let lost: Vec<_> = lost.map(|row| format!("{} on {}", row.name(), name_moment(row.start))).collect();
        (!lost.is_empty() && !self.replans).then(|| {
            let (how_many, examples) = (count(lost.len(), "booked appointment"), join(&lost, EXAMPLES));
            format!("downtime or an absence falls on {how_many} ({examples}); only --replan moves them")
        })
    }

    fn stopping_short(&self, caseload: &Caseload<'_>) -> Option<String> {
        let listed: HashSet<&str> = self.courses.iter().map(|course| course.id.as_str()).collect();
        let stops_short = |rows: &[&Appointment]| {
            let last = rows[rows.len() - 1];
            let highest = rows.iter().filter_map(|row| row.fraction).max();
            last.start.date() >= self.calendar.first_day
                && highest.zip(last.fractions).is_some_and(|(highest, all)| highest < all)
        };
        let short = caseload.booked.iter().filter(|(id, rows)| !listed.contains(*id) && stops_short(rows));
        let short: Vec<_> = short.map(|(id, _)| id).collect();
        (!short.is_empty()).then(|| {
            format!(
                "the appointments stop before the last fraction for {}; only a listed course is continued",
                name_all("course", &short)
            )
        })
    }
}

/// `ahead` is in order of linac and time.
fn overlaps(ahead: &[&Appointment]) -> Option<String> {
    let mut overlapping = Vec::new();
    for rows in ahead.chunk_by(|a, b| a.machine == b.machine) {
        let mut busy_until = rows[0].start;
        for row in rows {
            if row.start < busy_until {
                overlapping.push(format!("{} on {}, {}", row.name(), row.machine, name_moment(row.start)));
            }
            busy_until = busy_until.max(row.end);
        }
    }
    (!overlapping.is_empty()).then(|| {
        let (how_many, examples) =
            (count(overlapping.len(), "booked appointment"), join(&overlapping, EXAMPLES));
        format!(
            "an earlier appointment on the same linac overlaps {how_many} ({examples}); they stay as they are"
        )
    })
}

fn continued(caseload: &Caseload<'_>) -> Option<String> {
    let partly = caseload.cases.iter().filter(|case| !case.is_new());
    let partly: Vec<_> = partly
        .map(|case| format!("{} ({} of {})", case.course.id, case.minutes.len(), case.course.fractions))
        .collect();
    (!partly.is_empty()).then(|| {
        format!(
            "the remaining fractions will be booked for the partly booked {}",
            name_all("course", &partly)
        )
    })
}
