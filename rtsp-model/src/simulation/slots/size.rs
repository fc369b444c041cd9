//! How large a run may be. It keeps all its requests and bookings, to check them.

use super::SlotStudy;
use super::arrivals::Source;
use super::data::Request;
use crate::InputError;
use crate::input::limits::Limit;

const SHORTER: &str = "simulate fewer days, in more runs";

const REQUESTS: Limit = Limit::overall(2_000_000, "requests in a run", SHORTER);
const SESSIONS: Limit = Limit::overall(10_000_000, "sessions in a run", SHORTER);
const DAILY_SESSIONS: Limit = Limit::overall(20_000, "sessions asked for each day", "lower the rates");
const BACKLOG: Limit = Limit::overall(
    10_000,
    "days of work left over at the end of a run",
    "lower the demand, add linacs, or simulate fewer days",
);

/// What is asked for on the mean day.
#[derive(Default)]
struct Demand {
    requests: f64,
    sessions: f64,
    slots: f64,
}

impl Demand {
    /// With `rate` more requests, each of so many sessions and slots.
    fn and(self, (rate, sessions, slots): (f64, f64, f64)) -> Self {
        Self {
            requests: self.requests + rate,
            sessions: self.sessions + rate * sessions,
            slots: self.slots + rate * slots,
        }
    }

    fn of_each(requests: &[Request], rate: f64) -> Self {
        let each =
            requests.iter().map(|request| (rate, request.sessions.len() as f64, request.work().into()));
        each.fold(Self::default(), Self::and)
    }
}

/// Refuses a run of so many `days` that is expected to be too large.
pub(super) fn admit(study: &SlotStudy, days: usize) -> Result<(), InputError> {
    let (recorded, facility) = (study.protocol.days, &study.setting.facility);
    let daily = match &study.source {
        Source::Rates => {
            let each = study.setting.classes.iter().map(|class| {
                let rate = class.max_arrivals.map_or(class.rate, |most| class.rate.min(most as f64));
                (rate, class.sessions.mean_count(), class.sessions.mean_work())
            });
            each.fold(Demand::default(), Demand::and)
        }
        Source::Replayed { requests, demand } => Demand::of_each(requests, demand / recorded as f64),
        Source::Resampled { requests, rate } => Demand::of_each(requests, rate / requests.len() as f64),
    };
    let days = if study.protocol.is_recorded { days.min(recorded) } else { days } as f64;
    let load = daily.slots / (facility.linacs as f64 * f64::from(facility.slots));
    REQUESTS.check((daily.requests * days) as usize)?;
    SESSIONS.check((daily.sessions * days) as usize)?;
    DAILY_SESSIONS.check(daily.sessions as usize)?;
    BACKLOG.check(((load - 1.0) * days) as usize)
}
