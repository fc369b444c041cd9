//! The keys of a scenario file, and the values that each may have.

use std::ops::RangeInclusive;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::sessions::{self, MAX_SESSIONS, MAX_SLOTS};
use crate::InputError;
use crate::input::excerpt;
use crate::input::limits::{Limit, within};
use crate::simulation::Policy;
use crate::simulation::experiment::Protocol;
use crate::simulation::settings::{DAYS, LINACS, POLICIES, RESERVE, RUNS};
use crate::simulation::slots::SlotStudy;
use crate::simulation::slots::arrivals::Source;
use crate::simulation::slots::data::{
    Class, DAYS_PER_WEEK, Dosimetry, Facility, Overtime, Parameters, Planning, Sessions, Setting,
};

const COSTS: RangeInclusive<f64> = 0.0..=100_000.0;
const WAITS: RangeInclusive<usize> = 0..=365;

const CLASSES: Limit = Limit::overall(100, "classes", "join those that are alike");
const PENALTIES: Limit = Limit::overall(100, "steps", "list only the days on which the cost changes");
const SHOWN_WAITS: Limit = Limit::overall(20, "waits", "list fewer; the JSON results count every wait");

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "kind")]
    _kind: IgnoredAny,
    #[serde(default)]
    name: String,
    days: usize,
    #[serde(default)]
    warm_up: usize,
    runs: Option<usize>,
    policies: Option<Vec<String>>,
    #[serde(default)]
    within: Vec<usize>,
    department: DepartmentTable,
    overtime: Option<OvertimeTable>,
    dosimetry: Option<DosimetryTable>,
    #[serde(default)]
    parameters: ParametersTable,
    classes: Vec<ClassTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DepartmentTable {
    linacs: usize,
    slots: u32,
    slot_minutes: f64,
    #[serde(default)]
    pooled: bool,
    #[serde(default)]
    diversions: u32,
    #[serde(default)]
    notice: usize,
    #[serde(default)]
    same_time_of_day: bool,
    #[serde(default)]
    calendar_days: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OvertimeTable {
    daily: u32,
    weekly: Option<u32>,
    cost: f64,
    #[serde(default)]
    urgent_only: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DosimetryTable {
    staff: usize,
    hours: usize,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct ParametersTable {
    reserve: Option<f64>,
    horizon: Option<usize>,
    discount: Option<f64>,
    spare_slots: Option<u32>,
    tolerance: Option<usize>,
    futures: Option<usize>,
    fresh_futures: Option<usize>,
    confidence: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ClassTable {
    name: String,
    #[serde(default)]
    urgent: bool,
    rate: f64,
    max_arrivals: Option<usize>,
    #[serde(default)]
    ready: usize,
    target: usize,
    sessions: Option<String>,
    fractions: Option<[usize; 2]>,
    #[serde(default)]
    penalties: Vec<(usize, f64)>,
    #[serde(default)]
    diversion_cost: f64,
    limit: Option<u32>,
    #[serde(default)]
    known_ahead: bool,
    planning: Option<PlanningTable>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanningTable {
    #[serde(default)]
    delay: usize,
    prepare: usize,
    verify: usize,
}

impl Document {
    pub(super) fn study(self) -> Result<SlotStudy, InputError> {
        CLASSES.check_at("classes", self.classes.len())?;
        POLICIES.check_at("policies", self.policies.as_ref().map_or(0, Vec::len))?;
        SHOWN_WAITS.check_at("within", self.within.len())?;
        let facility = self.facility()?;
        if self.classes.is_empty() {
            return Err(InputError::new("nobody arrives", "add a table under [[classes]]").at("classes"));
        }
        let classes = self.classes.iter().map(|class| class.class(&facility)).collect::<Result<_, _>>()?;
        let parameters = self.parameters.parameters()?;
        let named = self.policies.iter().flatten().map(|name| name.parse::<Policy>());
        let policies = named.collect::<Result<Vec<_>, _>>().map_err(|error| error.at("policies"))?;
        let days = within("days", self.days, DAYS)?;
        Ok(SlotStudy {
            protocol: Protocol {
                name: self.name,
                policies: if policies.is_empty() { Policy::usual() } else { policies },
                days,
                is_recorded: false,
                warm_up: within("warm_up", self.warm_up, 0..=days - 1)?,
                runs: within("runs", self.runs.unwrap_or(1), RUNS)?,
            },
            setting: Setting { facility, classes, has_rates: true, parameters },
            source: Source::Rates,
            taken: Vec::new(),
            is_pooled: self.department.pooled,
            within: self.within,
        })
    }

    fn facility(&self) -> Result<Facility, InputError> {
        let department = &self.department;
        Ok(Facility {
            linacs: within("department.linacs", department.linacs, LINACS)?,
            slots: within("department.slots", department.slots, 1..=MAX_SLOTS)?,
            slot_minutes: within("department.slot_minutes", department.slot_minutes, 1.0..=1440.0)?,
            overtime: self.overtime.as_ref().map(OvertimeTable::overtime).transpose()?.unwrap_or_default(),
            diversions: within("department.diversions", department.diversions, 0..=MAX_SLOTS)?,
            notice: within("department.notice", department.notice, WAITS)?,
            keeps_time_of_day: department.same_time_of_day,
            counts_calendar_days: department.calendar_days,
            dosimetry: self.dosimetry.as_ref().map(DosimetryTable::dosimetry).transpose()?,
        })
    }
}

impl OvertimeTable {
    fn overtime(&self) -> Result<Overtime, InputError> {
        let daily = within("overtime.daily", self.daily, 0..=MAX_SLOTS)?;
        let unlimited = daily * DAYS_PER_WEEK as u32;
        Ok(Overtime {
            daily,
            weekly: self.weekly.unwrap_or(unlimited).min(unlimited),
            is_for_urgent_only: self.urgent_only,
            cost: within("overtime.cost", self.cost, COSTS)?,
        })
    }
}

impl DosimetryTable {
    fn dosimetry(&self) -> Result<Dosimetry, InputError> {
        Ok(Dosimetry {
            staff: within("dosimetry.staff", self.staff, 2..=50)?,
            hours: within("dosimetry.hours", self.hours, 1..=24)?,
        })
    }
}

impl ParametersTable {
    fn parameters(&self) -> Result<Parameters, InputError> {
        let usual = Parameters::default();
        let futures = within("parameters.futures", self.futures.unwrap_or(usual.futures), 1..=1000)?;
        Ok(Parameters {
            reserve: within("parameters.reserve", self.reserve.unwrap_or(usual.reserve), RESERVE)?,
            horizon: within("parameters.horizon", self.horizon.unwrap_or(usual.horizon), 1..=*WAITS.end())?,
            discount: within("parameters.discount", self.discount.unwrap_or(usual.discount), 0.5..=1.0)?,
            spare_slots: self.spare_slots.unwrap_or(usual.spare_slots),
            tolerance: within("parameters.tolerance", self.tolerance.unwrap_or(usual.tolerance), WAITS)?,
            futures,
            fresh_futures: within(
                "parameters.fresh_futures",
                self.fresh_futures.unwrap_or(futures),
                1..=futures,
            )?,
            confidence: within(
                "parameters.confidence",
                self.confidence.unwrap_or(usual.confidence),
                0.0..=1.0,
            )?,
        })
    }
}

impl ClassTable {
    fn place(&self, key: &str) -> String {
        format!("class `{}`, {key}", excerpt(&self.name))
    }

    fn class(&self, facility: &Facility) -> Result<Class, InputError> {
        Ok(Class {
            name: self.name.clone(),
            is_urgent: self.urgent,
            rate: within(self.place("rate"), self.rate, 0.0..=1000.0)?,
            max_arrivals: self.max_arrivals,
            ready: within(self.place("ready"), self.ready, WAITS)?,
            target: within(self.place("target"), self.target, WAITS)?,
            sessions: self.sessions(facility)?,
            penalties: self.penalties()?,
            diversion_cost: within(self.place("diversion_cost"), self.diversion_cost, COSTS)?,
            limit: within(self.place("limit"), self.limit.unwrap_or(1), 1..=MAX_SLOTS)?,
            is_known_ahead: self.known_ahead,
            planning: self.planning.map(|table| self.planning(table, facility)).transpose()?,
        })
    }

    fn sessions(&self, facility: &Facility) -> Result<Sessions, InputError> {
        let fault = |cause, remedy| Err(InputError::new(cause, remedy).at(self.place("sessions")));
        let sessions = match (&self.sessions, self.fractions) {
            (Some(_), Some(_)) => return fault("the class has `fractions` as well", "keep one of the two"),
            (Some(text), None) => {
                Sessions::Fixed(sessions::parse(text).map_err(|error| error.at(self.place("sessions")))?)
            }
            (None, Some([least, most])) => {
                let least = within(self.place("fractions"), least, 1..=MAX_SESSIONS)?;
                Sessions::Uniform(least..=within(self.place("fractions"), most, least..=MAX_SESSIONS)?)
            }
            (None, None) => Sessions::default(),
        };
        if facility.keeps_time_of_day && sessions.largest() > 1 {
            return fault("a session takes several slots", "give each one slot, or drop `same_time_of_day`");
        }
        Ok(sessions)
    }

    fn penalties(&self) -> Result<Vec<(usize, f64)>, InputError> {
        PENALTIES.check_at(self.place("penalties"), self.penalties.len())?;
        let mut earlier = 0;
        for &(from, cost) in &self.penalties {
            if from <= std::mem::replace(&mut earlier, from) {
                let remedy = "list [day, cost] by rising day from 1, as in [[1, 5], [8, 20]]";
                return Err(InputError::new(format!("day {from} is out of order"), remedy)
                    .at(self.place("penalties")));
            }
            within(self.place("penalties"), cost, COSTS)?;
        }
        Ok(self.penalties.clone())
    }

    fn planning(&self, table: PlanningTable, facility: &Facility) -> Result<Planning, InputError> {
        if facility.dosimetry.is_none() {
            let remedy = "add a table [dosimetry] with `staff` and `hours`";
            return Err(InputError::new("nobody makes the plans", remedy).at(self.place("planning")));
        }
        let hours = |key, hours| within(self.place(key), hours, 1..=200);
        Ok(Planning {
            delay: within(self.place("planning.delay"), table.delay, WAITS)?,
            hours: [hours("planning.prepare", table.prepare)?, hours("planning.verify", table.verify)?],
        })
    }
}
