//! Stages 2 and 3: the minutes of the day, with the days fixed or free.
//!
//! A treatment with one day is an interval on that day's timeline. One with several has an optional interval on
//! each. The costs of unsteadiness are only bounded from below, so a solution may claim more than its schedule costs.

use std::collections::BTreeMap;

use fractio_solver::{IntVar, LinearExpr, Model, Solution};

use super::day_rules::{Rhythm, finish_cost};
use super::reach::{Reach, span};
use crate::particle::Visit;
use crate::particle::department::{Job, Resource};
use crate::particle::model::Timeline;
use crate::particle::schedule::Visits;
use crate::particle::terms::plan::{OVERTIME, UNSTEADINESS};
use crate::particle::therapy::{
    MINUTES_PER_DAY, Plan, TOLERANCE_BETWEEN_WEEKS, TOLERANCE_WITHIN_WEEK, Therapy,
};

pub(super) struct TimesModel {
    model: Model,
    /// By therapy and treatment.
    treatments: Vec<Vec<TreatmentVars>>,
}

#[derive(Clone, Copy)]
struct TreatmentVars {
    day: IntVar,
    start: Hinted,
    nominal: Hinted,
}

/// A minute of the day, and the value that is suggested for it.
#[derive(Clone, Copy)]
struct Hinted(IntVar, Option<i64>);

impl TimesModel {
    /// The best times for these `days`, which keep the day rules.
    pub(super) fn on_days(
        resources: &[Resource],
        plan: &Plan,
        days: &[Vec<i64>],
        known: &[Vec<Visit>],
    ) -> Self {
        Self::new(resources, plan, &Reach::only(days), known, |_, _, candidates, _| {
            candidates.iter().map(|days| days[0].into()).collect()
        })
    }

    /// The whole problem.
    pub(super) fn whole(resources: &[Resource], plan: &Plan, reach: &Reach, known: &[Vec<Visit>]) -> Self {
        Self::new(resources, plan, reach, known, |model, therapy, candidates, known| {
            Rhythm::new(model, &plan.calendar, therapy, candidates, known).days
        })
    }

    fn new(
        resources: &[Resource],
        plan: &Plan,
        reach: &Reach,
        known: &[Vec<Visit>],
        days_of: impl Fn(&mut Model, &Therapy, &[Vec<i64>], &[Visit]) -> Vec<IntVar>,
    ) -> Self {
        let mut builder =
            Builder { model: Model::new(), resources, timelines: BTreeMap::new(), cost: 0.into() };
        let mut treatments = Vec::new();
        for (item, (therapy, candidates)) in plan.therapies.iter().zip(&reach.0).enumerate() {
            let known = known.get(item).map_or(&[][..], Vec::as_slice);
            let days = days_of(&mut builder.model, therapy, candidates, known);
            treatments.push(builder.therapy(therapy, &days, candidates, known));
        }

        let Builder { mut model, timelines, mut cost, .. } = builder;
        for timeline in timelines.values() {
            timeline.keep_apart(&mut model);
            timeline.endings(&mut model).iter().for_each(|ending| cost += OVERTIME * ending.overtime);
        }
        model.minimize(cost);
        Self { model, treatments }
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    pub(super) fn decode(&self, solution: &Solution) -> Visits {
        let visit = |vars: &TreatmentVars| Visit {
            day: solution.value(vars.day),
            start: solution.value(vars.start.0),
            nominal: solution.value(vars.nominal.0),
        };
        self.treatments.iter().map(|treatments| treatments.iter().map(visit).collect()).collect()
    }
}

struct Builder<'a> {
    model: Model,
    resources: &'a [Resource],
    /// By day.
    timelines: BTreeMap<i64, Timeline<'a>>,
    cost: LinearExpr,
}

impl Builder<'_> {
    fn therapy(
        &mut self,
        therapy: &Therapy,
        days: &[IntVar],
        candidates: &[Vec<i64>],
        known: &[Visit],
    ) -> Vec<TreatmentVars> {
        self.cost += finish_cost(therapy, days);
        let mut all: Vec<TreatmentVars> = Vec::new();
        for (position, (treatment, &day)) in therapy.treatments().zip(days).enumerate() {
            let (own, known) = (&candidates[position], known.get(position));
            let start = self.start(&treatment.job, day, own, known.filter(|visit| own.contains(&visit.day)));
            let nominal = match all.last() {
                None => self.nominal(known),
                Some(previous) => {
                    let nominal = self.next_nominal(previous, day, [&candidates[position - 1], own], known);
                    self.charge_distance(start, nominal, TOLERANCE_WITHIN_WEEK);
                    nominal
                }
            };
            all.push(TreatmentVars { day, start, nominal });
        }
        all
    }

    /// Puts a treatment on the timeline of its `day`, which is one of the `candidates`.
    fn start(&mut self, job: &Job, day: IntVar, candidates: &[i64], known: Option<&Visit>) -> Hinted {
        let Self { model, resources, timelines, .. } = self;
        let mut options = Vec::new();
        for &candidate in candidates {
            let timeline = timelines.entry(candidate).or_insert_with(|| Timeline::new(resources, candidate));
            let option = timeline.add(model, job, 0..MINUTES_PER_DAY, candidates.len() > 1);
            if let Some(visit) = known {
                model.hint(option.presence(), i64::from(visit.day == candidate));
                model.hint(option.start(), visit.start);
            }
            options.push(option);
        }
        let hint = known.map(|visit| visit.start);
        if let [only] = options[..] {
            return Hinted(only.start(), hint);
        }

        let treatment = model.interval(0..=MINUTES_PER_DAY, job.duration);
        hint.into_iter().for_each(|start| model.hint(treatment.start(), start));
        for (option, &candidate) in options.iter().zip(candidates) {
            model.require(day.equals(candidate).only_if(option.presence()));
            model.clause([day.at_most(candidate - 1), day.at_least(candidate + 1), option.presence().into()]);
        }
        model.alternative(treatment, options);
        Hinted(treatment.start(), hint)
    }

    fn nominal(&mut self, known: Option<&Visit>) -> Hinted {
        let nominal = self.model.int(0..=MINUTES_PER_DAY);
        known.into_iter().for_each(|visit| self.model.hint(nominal, visit.nominal));
        Hinted(nominal, known.map(|visit| visit.nominal))
    }

    /// The nominal start of the treatment on `day`, which is that of the `previous` one if they share a week.
    fn next_nominal(
        &mut self,
        previous: &TreatmentVars,
        day: IntVar,
        candidates: [&[i64]; 2],
        known: Option<&Visit>,
    ) -> Hinted {
        let [before, own] = candidates.map(|days| (span(days).0 / 7, span(days).1 / 7));
        if before.0 == own.1 {
            return previous.nominal;
        }
        let nominal = self.nominal(known);
        for week in own.0..=before.1 {
            let are_equal = nominal.0.equals(previous.nominal.0);
            self.model.require(
                are_equal.only_if(previous.day.at_least(7 * week)).only_if(day.at_most(7 * week + 6)),
            );
        }
        self.charge_distance(nominal, previous.nominal, TOLERANCE_BETWEEN_WEEKS);
        nominal
    }

    /// Charges for each minute by which the two are more than `tolerance` apart.
    fn charge_distance(&mut self, Hinted(a, a_hint): Hinted, Hinted(b, b_hint): Hinted, tolerance: i64) {
        let excess = self.model.int(0..=MINUTES_PER_DAY);
        self.model.require(excess.ge(a - b - tolerance));
        self.model.require(excess.ge(b - a - tolerance));
        if let Some((a, b)) = a_hint.zip(b_hint) {
            self.model.hint(excess, ((a - b).abs() - tolerance).max(0));
        }
        self.cost += UNSTEADINESS * excess;
    }
}
