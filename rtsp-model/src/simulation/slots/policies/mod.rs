//! The policies for departments of slots, a module for each source.

mod forecast;
mod legrain;
mod patrick;
mod pham;
mod recommended;
mod rolling;
mod saure;

use super::data::{Booking, Class, DAYS_PER_WEEK, Place, Request, Sessions, Setting};
use super::diary::Diary;
use crate::SolveError;
use crate::input::limits::Limit;
use crate::simulation::Policy as Named;
use crate::simulation::catalogue::Rule;
use crate::simulation::day_loop::{self, Policy};
use crate::simulation::effort::Effort;
use crate::simulation::timetable::Rhythm;

type Evening<'e, 'd> = day_loop::Evening<'e, Diary<'d>>;
type Decisions = Vec<(usize, Booking)>;

/// The engine's costs are whole numbers of these parts of a scenario's own unit.
const CENTS: f64 = 100.0;

/// A steep discount over a long wait gives costs beyond any integer. All above this count alike.
const MOST_CENTS: i64 = 1 << 39;

const MENU_ENTRIES: Limit = Limit::overall(
    2_000_000,
    "pairs of a waiting request and a start day",
    "lower the demand or the horizon, or simulate fewer days",
);

/// `foresight` holds all arrivals for a reference that sees ahead, and nothing for any other policy.
pub(super) fn build<'d>(
    policy: Named,
    setting: &Setting,
    foresight: Vec<Request>,
    effort: Effort,
) -> Box<dyn Policy<Diary<'d>>> {
    match policy.rule {
        Rule::Recommended => Box::new(recommended::Recommended::new(effort)),
        Rule::Timetabled(timetable) => Box::new(pham::Timetabled { timetable, effort }),
        Rule::Rolling => Box::new(rolling::Rolling::new(effort)),
        Rule::Overtime => Box::new(patrick::ByRule::overtime(setting)),
        Rule::BookingLimits => Box::new(patrick::ByRule::booking_limits(setting)),
        Rule::Rejection => Box::new(patrick::ByValue::new(setting, effort)),
        Rule::ValueFunction => Box::new(saure::ByValue::new(setting, effort)),
        Rule::Myopic => Box::new(saure::ByValue::myopic(setting, effort)),
        Rule::Baseline => Box::new(legrain::Baseline),
        Rule::Stochastic => Box::new(legrain::Stochastic::new(effort)),
        Rule::Clairvoyant => Box::new(legrain::Stochastic::new(effort).knowing(foresight)),
        Rule::Dosimetry => Box::new(legrain::Stochastic::new(effort).minding_dosimetry()),
        Rule::Offline => Box::new(legrain::Offline::new(foresight, effort)),
    }
}

/// What a setting lacks for a policy, as in "it needs ...".
pub(super) fn lacks(policy: Named, setting: &Setting) -> Option<&'static str> {
    let (facility, overtime) = (&setting.facility, setting.facility.overtime);
    let all = |test: fn(&Class) -> bool| setting.classes.iter().all(test);
    let rates = (setting.has_rates, "a scenario file, with rates and costs");
    let any_time =
        (!facility.keeps_time_of_day, "a department whose courses need not keep their time of day");
    let pooled = (facility.linacs == 1, "one linac, or `pooled = true`");
    let from_tomorrow = (
        facility.notice == 1
            && !facility.counts_calendar_days
            && all(|class| class.ready <= 1 && class.target > 0),
        "`notice = 1`, targets of at least one working day, and classes that are ready by the next day",
    );
    let visits = (
        all(|class| class.sessions.longest() == 1 && class.sessions.largest() == 1),
        "requests for a single slot",
    );
    let fixed = (
        all(|class| matches!(class.sessions, Sessions::Fixed(_))),
        "`sessions` that are fixed for each class",
    );
    let any_overtime = (
        !overtime.is_for_urgent_only && overtime.weekly == overtime.daily * DAYS_PER_WEEK as u32,
        "overtime with no limit but the daily one",
    );
    let needs: &[(bool, &str)] = match policy.rule {
        Rule::Timetabled(timetable) if timetable.rhythm == Rhythm::OnArrival => &[],
        Rule::Recommended | Rule::Timetabled(_) | Rule::Rolling => &[any_time],
        Rule::Overtime | Rule::BookingLimits | Rule::Rejection => {
            &[rates, any_time, pooled, visits, from_tomorrow]
        }
        Rule::ValueFunction | Rule::Myopic => &[rates, any_time, pooled, fixed, from_tomorrow, any_overtime],
        Rule::Baseline | Rule::Stochastic | Rule::Clairvoyant | Rule::Offline => &[rates],
        Rule::Dosimetry => &[rates, (facility.dosimetry.is_some(), "a scenario with a table [dosimetry]")],
    };
    needs.iter().find(|(is_met, _)| !is_met).map(|&(_, need)| need)
}

impl<'e> Evening<'e, '_> {
    /// The requests that wait, class by class.
    fn queue_by_class(&self) -> Vec<(usize, &'e Request)> {
        let mut queue: Vec<_> = self.queue().collect();
        queue.sort_by_key(|(_, request)| request.class);
        queue
    }

    /// The same, for a policy that offers each every day of the horizon.
    fn queue_for_menus(&self) -> Result<Vec<(usize, &'e Request)>, SolveError> {
        let entries = self.waiting.len() * self.department.setting.parameters.horizon;
        MENU_ENTRIES.check(entries).map_err(SolveError::TooLarge)?;
        Ok(self.queue_by_class())
    }

    /// The requests of the last `days`, today included.
    fn recent(&self, days: usize) -> &'e [Request] {
        &self.requests[self.requests.partition_point(|request| request.admitted + days <= self.today)..]
    }
}

/// A start on the `n`th day from today, in a department with one linac.
fn pooled_start(evening: &Evening, n: usize) -> Booking {
    Booking::Start(Place::new(evening.today + n, 0))
}

/// Tonight's cost of starting on each day from today to `horizon`: the discounted penalties until then.
fn discounted_penalties(class: &Class, horizon: usize, discount: f64) -> Vec<f64> {
    let mut total = 0.0;
    let until = |day: usize| {
        total += discount.powi(day as i32 - 1) * class.penalty_on(day);
        total
    };
    (0..=horizon).map(until).collect()
}

fn cents(cost: f64) -> i64 {
    ((CENTS * cost).round() as i64).clamp(-MOST_CENTS, MOST_CENTS)
}
