//! What happened in one run, added up by period and priority.

use std::ops::Range;

use super::day_loop::Day;

/// The measured days are cut into this many periods, whose spread gives a single run its intervals.
const PERIODS: usize = 10;

/// What became of one request.
pub(super) struct Case {
    pub(super) priority: usize,
    pub(super) admitted: Day,
    pub(super) booked_on: Day,
    /// The days until its start, and those past its target. Nothing if it was not given a start.
    pub(super) start: Option<(u64, u64)>,
    pub(super) is_cancelled: bool,
    pub(super) cost: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sums {
    pub(super) courses: u64,
    pub(super) late_courses: u64,
    pub(super) days_late: u64,
    pub(super) most_days_late: u64,
    pub(super) longest_hold: u64,
    pub(super) cancelled: u64,
    pub(super) cost: f64,
    /// By the days waited: how many started.
    pub(super) waits: Vec<u64>,
    pub(super) regular: u64,
    pub(super) overtime: u64,
    pub(super) capacity: u64,
    pub(super) days: u64,
}

impl Sums {
    pub(super) fn started(&self) -> u64 {
        self.waits.iter().sum()
    }

    pub(super) fn started_within(&self, days: usize) -> u64 {
        self.waits.iter().take(days.saturating_add(1)).sum()
    }

    pub(super) fn days_waited(&self) -> u64 {
        (0..).zip(&self.waits).map(|(days, count)| days * count).sum()
    }

    pub(super) fn total<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut total = Self::default();
        for part in parts {
            total.courses += part.courses;
            total.late_courses += part.late_courses;
            total.days_late += part.days_late;
            total.most_days_late = total.most_days_late.max(part.most_days_late);
            total.longest_hold = total.longest_hold.max(part.longest_hold);
            total.cancelled += part.cancelled;
            total.cost += part.cost;
            part.waits.iter().enumerate().for_each(|(days, &count)| total.count_wait(days, count));
            total.regular += part.regular;
            total.overtime += part.overtime;
            total.capacity += part.capacity;
            total.days += part.days;
        }
        total
    }

    fn count_wait(&mut self, days: usize, count: u64) {
        self.waits.resize(self.waits.len().max(days + 1), 0);
        self.waits[days] += count;
    }
}

pub(super) struct Tally {
    /// Requests count by the day of their admission, and linac time by its own.
    measured: Range<Day>,
    /// By period: the sums of all priorities together, and then those of each.
    periods: Vec<Vec<Sums>>,
}

impl Tally {
    /// `capacity` gives the regular linac time of a day.
    pub(super) fn new(measured: Range<Day>, priorities: usize, capacity: impl Fn(Day) -> u64) -> Self {
        let periods = vec![vec![Sums::default(); 1 + priorities]; measured.len().clamp(1, PERIODS)];
        let mut tally = Self { measured: measured.clone(), periods };
        for day in measured {
            let capacity = capacity(day);
            for sums in tally.period(day) {
                sums.capacity += capacity;
                sums.days += 1;
            }
        }
        tally
    }

    pub(super) fn count(&mut self, case: &Case) {
        for sums in self.sums(case.admitted, Some(case.priority)) {
            sums.courses += 1;
            sums.longest_hold = sums.longest_hold.max((case.booked_on - case.admitted) as u64);
            sums.cancelled += u64::from(case.is_cancelled);
            sums.cost += case.cost;
            if let Some((wait, late)) = case.start {
                sums.count_wait(wait as usize, 1);
                sums.late_courses += u64::from(late > 0);
                sums.days_late += late;
                sums.most_days_late = sums.most_days_late.max(late);
            }
        }
    }

    /// Linac time that is used. What was booked before the simulation has no priority.
    pub(super) fn occupy(&mut self, day: Day, priority: Option<usize>, regular: u64, overtime: u64) {
        for sums in self.sums(day, priority) {
            sums.regular += regular;
            sums.overtime += overtime;
        }
    }

    /// Period by period, for one priority or for all together.
    pub(super) fn periods(&self, priority: Option<usize>) -> impl Iterator<Item = &Sums> {
        self.periods.iter().map(move |period| &period[priority.map_or(0, |priority| 1 + priority)])
    }

    fn sums(&mut self, day: Day, priority: Option<usize>) -> impl Iterator<Item = &mut Sums> {
        let is_concerned = move |position: usize| position == 0 || Some(position - 1) == priority;
        let all = self.period(day).iter_mut().enumerate();
        all.filter_map(move |(position, sums)| is_concerned(position).then_some(sums))
    }

    fn period(&mut self, day: Day) -> &mut [Sums] {
        if !self.measured.contains(&day) {
            return &mut [];
        }
        let period = (day - self.measured.start) * self.periods.len() / self.measured.len();
        &mut self.periods[period]
    }
}
