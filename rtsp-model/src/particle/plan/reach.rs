//! The days on which each treatment could fall, which settles how large the models are.

use std::ops::RangeInclusive;

use crate::particle::department::Resource;
use crate::particle::model::opening;
use crate::particle::therapy::{Calendar, MINUTES_PER_DAY, Plan, SATURDAY, Therapy, Treatment};
use crate::{InputError, SolveError};

/// The most pairs of a treatment and a day, which bounds the memory of the days model.
const MAX_CANDIDATES: usize = 2_000_000;

/// By therapy and treatment, the days that are not ruled out.
///
/// No list is empty. Each ascends, and so do the first and the last days of a therapy's lists.
pub(super) struct Reach(pub(super) Vec<Vec<Vec<i64>>>);

impl Reach {
    /// Nothing if some treatment has no day.
    pub(super) fn of(resources: &[Resource], plan: &Plan) -> Result<Option<Self>, SolveError> {
        let (mut therapies, mut size) = (Vec::new(), 0);
        for therapy in &plan.therapies {
            let Some(days) = candidates(resources, &plan.calendar, therapy) else { return Ok(None) };
            size += days.iter().map(Vec::len).sum::<usize>();
            if size > MAX_CANDIDATES {
                let cause =
                    format!("the treatments have more than {MAX_CANDIDATES} possible days between them");
                let remedy = "narrow the days of the first treatments, or plan fewer therapies at once";
                return Err(SolveError::TooLarge(InputError::new(cause, remedy)));
            }
            therapies.push(days);
        }
        Ok(Some(Self(therapies)))
    }

    /// Just these days, by therapy and treatment.
    pub(super) fn only(days: &[Vec<i64>]) -> Self {
        Self(days.iter().map(|days| days.iter().map(|&day| vec![day]).collect()).collect())
    }

    /// The number of pairs of a treatment and a day.
    pub(super) fn size(&self) -> usize {
        self.0.iter().flatten().map(Vec::len).sum()
    }
}

pub(super) fn is_working(calendar: &Calendar, day: i64) -> bool {
    let is_worked = day % 7 < SATURDAY || calendar.saturdays.contains(&day);
    day < calendar.days && is_worked && !calendar.holidays.contains(&day)
}

/// How many treatments a week has, unless it is the therapy's last.
pub(super) fn quota(calendar: &Calendar, therapy: &Therapy, week: i64) -> RangeInclusive<i64> {
    let working_days = (7 * week..7 * week + 7).filter(|&day| is_working(calendar, day)).count() as i64;
    working_days.min(*therapy.per_week.start())..=*therapy.per_week.end()
}

/// The first and the last of a treatment's days.
pub(super) fn span(days: &[i64]) -> (i64, i64) {
    (days[0], days[days.len() - 1])
}

fn candidates(resources: &[Resource], calendar: &Calendar, therapy: &Therapy) -> Option<Vec<Vec<i64>>> {
    let suits = |treatment: &Treatment, day: i64| {
        treatment.days.contains(&day) && is_working(calendar, day) && {
            let minutes = opening(resources, day, &treatment.job, 0..MINUTES_PER_DAY);
            minutes.end - minutes.start >= treatment.job.duration
        }
    };
    let mut treatments = therapy.treatments();
    let first = treatments.next()?;
    let starts =
        first.days.clone().filter(|&day| calendar.start_weekdays.contains(&(day % 7)) && suits(first, day));
    let mut all = vec![Vec::from_iter(starts)];

    // However late the therapy begins, `due` of its treatments are given by the end of `week`.
    let mut week = all[0].last()? / 7;
    let mut due = *quota(calendar, therapy, week).start();
    for (position, treatment) in (1..).zip(treatments) {
        while due <= position && 7 * week < calendar.days {
            week += 1;
            due += quota(calendar, therapy, week).start();
        }
        let (earliest, latest) = span(all.last()?);
        // A week cannot also hold the treatment that is a whole week's worth before this one.
        let full_week = usize::try_from(position - therapy.per_week.end()).ok();
        let next_monday = full_week.map_or(0, |before| all[before][0] / 7 * 7 + 7);
        let days = (earliest + therapy.gap.start()).max(next_monday)
            ..=(latest + therapy.gap.end()).min(7 * week + 6);
        let days = Vec::from_iter(days.filter(|&day| suits(treatment, day)));
        all.push(Some(days).filter(|days| !days.is_empty())?);
    }

    let mut limit = calendar.days;
    for days in all.iter_mut().rev() {
        days.retain(|&day| day <= limit);
        limit = days.last()? - therapy.gap.start();
    }
    Some(all)
}
