//! The rules for the days of one therapy, which the days model and the whole model share.
//!
//! Each treatment has one variable, its day. Each week has one more, the number of treatments before its
//! Monday, which bounds on the days are tied to. So there are no Booleans.

use fractio_solver::{IntVar, LinearExpr, Model};

use super::reach::{quota, span};
use crate::particle::Visit;
use crate::particle::terms::plan::FINISH;
use crate::particle::therapy::{Calendar, Plan, SATURDAY, Therapy};

/// The variables of one therapy.
pub(super) struct Rhythm {
    /// By treatment.
    pub(super) days: Vec<IntVar>,
    /// By week, from the first that it could use to the one after the last: the treatments before it.
    pub(super) given: Vec<IntVar>,
}

impl Rhythm {
    /// Each treatment falls on one of its `candidates`. The `known` visits are hints.
    pub(super) fn new(
        model: &mut Model,
        calendar: &Calendar,
        therapy: &Therapy,
        candidates: &[Vec<i64>],
        known: &[Visit],
    ) -> Self {
        let day = |candidates: &Vec<i64>| {
            let (first, last) = span(candidates);
            let day = model.int(first..=last);
            model.within(day, candidates.iter().map(|&day| day..=day));
            day
        };
        let days = Vec::from_iter(candidates.iter().map(day));
        days.iter().zip(known).for_each(|(&day, visit)| model.hint(day, visit.day));

        for (pair, candidates) in days.windows(2).zip(candidates) {
            model.lag(pair[0], pair[1], therapy.gap.clone());
            for &saturday in candidates.iter().filter(|&day| day % 7 == SATURDAY) {
                let is_not_then = [pair[0].at_most(saturday - 1), pair[0].at_least(saturday + 1)];
                model.clause(is_not_then.into_iter().chain([pair[1].at_least(saturday + 3)]));
            }
        }

        let all = days.len() as i64;
        let weeks = candidates[0][0] / 7..=span(&candidates[days.len() - 1]).1 / 7 + 1;
        let given = weeks.clone().map(|week| given_before(model, 7 * week, &days, candidates, known));
        let given = Vec::from_iter(given);
        for (week, pair) in weeks.zip(given.windows(2)) {
            let (quota, by_its_end) = (quota(calendar, therapy, week), pair[1]);
            let count = by_its_end - pair[0];
            model.require(count.clone().le(*quota.end()));
            model.require(
                count.ge(*quota.start()).only_if(by_its_end.at_least(1)).only_if(by_its_end.at_most(all - 1)),
            );
        }
        Self { days, given }
    }
}

/// The number of treatments before `monday`.
fn given_before(
    model: &mut Model,
    monday: i64,
    days: &[IntVar],
    candidates: &[Vec<i64>],
    known: &[Visit],
) -> IntVar {
    let fewest = candidates.partition_point(|days| span(days).1 < monday);
    let most = candidates.partition_point(|days| span(days).0 < monday);
    if fewest == most {
        return (most as i64).into();
    }
    let given = model.int(fewest as i64..=most as i64);
    for (position, day) in (fewest as i64..).zip(&days[fewest..most]) {
        let (is_earlier, is_counted) = (day.at_most(monday - 1), given.at_least(position + 1));
        model.clause([!is_earlier, is_counted]);
        model.clause([is_earlier, !is_counted]);
    }
    if !known.is_empty() {
        model.hint(given, known.partition_point(|visit| visit.day < monday) as i64);
    }
    given
}

/// What it costs that `therapy` ends on the last of its `days`.
pub(super) fn finish_cost(therapy: &Therapy, days: &[IntVar]) -> LinearExpr {
    FINISH * (days[days.len() - 1] - ideal_finish(therapy))
}

/// The cost if every therapy began on its first day, and took its least gaps whatever the calendar says.
pub(in crate::particle) fn trivial_bound(plan: &Plan) -> i64 {
    plan.therapies.iter().map(|therapy| FINISH * (unbroken_finish(therapy) - ideal_finish(therapy))).sum()
}

fn unbroken_finish(therapy: &Therapy) -> i64 {
    therapy.series[0].0.days.start() + (therapy.len() as i64 - 1) * therapy.gap.start()
}

fn ideal_finish(therapy: &Therapy) -> i64 {
    let most = *therapy.per_week.end();
    let weekends = if *therapy.gap.start() == 1 { (therapy.len() as i64 - 1) / most } else { 0 };
    unbroken_finish(therapy) + weekends * (7 - most)
}
