//! What keeps a course from starting on a day, while everything else stays where it is.

mod wording;

use hashbrown::HashMap;

use super::order::precedences;
use super::timings::{Timing, Timings};
use super::{Appointment, Chain, Course, Eligibility, Matching, Outage, Problem, Room, Rule, Schedule, Zone};

#[derive(Clone, Debug, PartialEq, Eq)]
enum Obstacle {
    StartDay,
    Absence,
    /// The course, which would skip some days, has no way to do so.
    Skips,
    Queue {
        ahead: usize,
    },
    Head {
        head: usize,
    },
    Follower {
        follower: usize,
    },
    /// On `day`, none of these matched linacs takes the fraction at `step`.
    Shortage {
        lack: Lack,
        step: usize,
        day: usize,
        linacs: Vec<usize>,
    },
    None,
}

/// Why a linac does not take a fraction. The later ones come nearer to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Lack {
    Downtime,
    Minutes,
    Doctor,
    Rest,
    Reserve,
    Staff,
}

pub(crate) struct Obstacles<'a> {
    problem: &'a Problem,
    schedule: &'a Schedule,
    /// By course: those just ahead of it in its queue.
    ahead: Vec<Vec<usize>>,
    /// By course: those that follow it in a chain.
    followers: Vec<Vec<usize>>,
    /// By day and linac.
    taken: HashMap<(usize, usize), Vec<&'a Appointment>>,
}

impl<'a> Obstacles<'a> {
    /// `schedule` must name only what the problem has.
    pub(crate) fn new(problem: &'a Problem, schedule: &'a Schedule) -> Self {
        let mut taken: HashMap<_, Vec<_>> = HashMap::new();
        schedule.appointments().iter().for_each(|a| taken.entry((a.day, a.linac)).or_default().push(a));
        let mut ahead = vec![Vec::new(); problem.courses().len()];
        precedences(problem).into_iter().for_each(|[first, second]| ahead[second].push(first));
        let mut followers = vec![Vec::new(); problem.courses().len()];
        for (index, course) in problem.courses().iter().enumerate() {
            course.needs.follows.into_iter().for_each(|chain| followers[chain.head].push(index));
        }
        Self { problem, schedule, ahead, followers, taken }
    }

    /// What blocks a start on the days from the ready day to just before `until`, in a sentence for each run.
    pub(crate) fn before(&self, course: usize, until: usize) -> Vec<String> {
        let days = self.problem.courses()[course].ready..until.min(self.problem.department().days());
        let obstacles: Vec<_> = days.map(|day| (day, self.against_start(course, day))).collect();
        // A weekday on which no course may start would cut every longer run in two.
        let is_weekday = |obstacle: &Obstacle| *obstacle == Obstacle::StartDay;
        let (weekdays, others): (Vec<_>, Vec<_>) =
            obstacles.into_iter().partition(|(_, obstacle)| is_weekday(obstacle));
        let runs = others.chunk_by(|a, b| a.1.is_like(&b.1)).map(|run| {
            let [first, last] = [run[0].0, run[run.len() - 1].0].map(|day| self.problem.name_day(day));
            let days = if run.len() == 1 { first } else { format!("{first} to {last}") };
            let names_days = run.iter().any(|(start, obstacle)| obstacle.comes_after(*start));
            let obstacles = run.iter().map(|(_, obstacle)| obstacle);
            format!("{days}: {}", self.describe(course, obstacles, names_days))
        });
        let weekdays = (!weekdays.is_empty()).then(|| {
            let days = self.name_days(weekdays.iter().map(|&(day, _)| day));
            format!("{days}: {}", self.describe(course, [&Obstacle::StartDay], false))
        });
        runs.chain(weekdays).collect()
    }

    /// If no timing of the course has room, the rule and the reason.
    pub(crate) fn against_all(&self, index: usize) -> Option<(Rule, String)> {
        let course = &self.problem.courses()[index];
        let timings = Timings::new(course, self.problem.department());
        if course.needs.past.is_some() {
            let obstacle =
                Some(self.against_timings(index, timings.from(0))).filter(|o| *o != Obstacle::None)?;
            return Some((
                obstacle.rule(),
                format!("cannot go on: {}", self.describe(index, [&obstacle], true)),
            ));
        }
        let mut last = None;
        for day in timings.start_days() {
            match self.against_start(index, day) {
                Obstacle::None => return None,
                Obstacle::Skips => last = last.or(Some(Obstacle::Skips)),
                shortage => last = Some(shortage),
            }
        }
        let rule = last.as_ref().map_or(Rule::StartDay, Obstacle::rule);
        Some(match (course.needs.latest_start, last) {
            (Some(latest), _) if latest < course.ready as i64 => (
                rule,
                format!(
                    "cannot start before {}, which is after its latest start",
                    self.problem.name_day(course.ready)
                ),
            ),
            (Some(latest), _) => {
                let reasons = self.before(index, latest as usize + 1).join("; ");
                (
                    rule,
                    format!(
                        "cannot start by {}, its latest start ({reasons})",
                        self.problem.name_day(latest as usize)
                    ),
                )
            }
            (None, Some(last)) => (
                rule,
                format!("cannot start on any day; for example, {}", self.describe(index, [&last], true)),
            ),
            (None, None) => (rule, "may start on no treatment day".to_owned()),
        })
    }

    fn against_start(&self, index: usize, day: usize) -> Obstacle {
        let course = &self.problem.courses()[index];
        let start = |other: usize| self.schedule.course(other).first().map(|first| first.day);
        let ahead = self.ahead[index].iter().copied();
        let ends_too_late = |chain: &Chain| {
            self.schedule.course(chain.head).last().is_some_and(|last| last.day + chain.least > day)
        };
        let timings = Timings::new(course, self.problem.department());
        let may_start = timings.may_start(day);
        if !may_start && course.start_days.get(day) != Some(&true) {
            return Obstacle::StartDay;
        } else if course.needs.away.contains(&day) {
            return Obstacle::Absence;
        } else if let Some(Chain { head, .. }) = course.needs.follows.filter(ends_too_late) {
            return Obstacle::Head { head };
        }
        let timings = if may_start {
            timings.from(day)
        } else {
            let linacs =
                (0..course.eligibility.len()).filter(|&l| course.eligibility[l] != Eligibility::Forbidden);
            return Obstacle::Shortage { lack: Lack::Downtime, step: 0, day, linacs: linacs.collect() };
        };
        let end = timings.iter().filter_map(|timing| timing.days.last().copied()).max().unwrap_or(day);
        let is_too_far = |&other: &usize| {
            let chain = self.problem.courses()[other].needs.follows;
            chain.and_then(|chain| chain.most).is_some_and(|most| start(other) > Some(end + most))
        };
        match (self.against_timings(index, timings), ahead.max_by_key(|&other| start(other))) {
            (Obstacle::None, Some(ahead)) if start(ahead) > Some(day) => Obstacle::Queue { ahead },
            (Obstacle::None, _) => self.followers[index]
                .iter()
                .copied()
                .find(is_too_far)
                .map_or(Obstacle::None, |follower| Obstacle::Follower { follower }),
            (obstacle, _) => obstacle,
        }
    }

    /// The shortage that stops the timing and beam group that get furthest.
    fn against_timings(&self, index: usize, timings: Vec<Timing>) -> Obstacle {
        let (course, matching) = (&self.problem.courses()[index], &self.problem.department().matching);
        let mut allowed: Vec<_> =
            (0..matching.len()).filter(|&l| course.eligibility[l] != Eligibility::Forbidden).collect();
        let mut furthest = None;
        while let Some(&first) = allowed.first() {
            let linacs: Vec<_> =
                allowed.extract_if(.., |&mut other| matching[first][other] != Matching::Unmatched).collect();
            for timing in &timings {
                let shortage = timing.days.iter().enumerate().find_map(|(step, &day)| {
                    let lacks = linacs.iter().map(|&linac| self.lack(index, step, day, linac));
                    Some((step, lacks.collect::<Option<Vec<_>>>()?.into_iter().max()?, day))
                });
                let Some(shortage) = shortage else { return Obstacle::None };
                if furthest.as_ref().is_none_or(|(known, _)| shortage > *known) {
                    furthest = Some((shortage, linacs.clone()));
                }
            }
        }
        furthest.map_or(Obstacle::Skips, |((step, lack, day), linacs)| Obstacle::Shortage {
            lack,
            step,
            day,
            linacs,
        })
    }

    fn lack(&self, index: usize, step: usize, day: usize, linac: usize) -> Option<Lack> {
        let (department, course) = (self.problem.department(), &self.problem.courses()[index]);
        if course.offer(department, step, day).is_some_and(|offer| offer.linac == linac) {
            return None;
        }
        let minutes = course.minutes[step];
        let used = |counts: &dyn Fn(&Appointment, &Course) -> bool| -> u32 {
            let others = self.others(index, day, linac).map(|a| (a, &self.problem.courses()[a.course]));
            others
                .filter(|(a, course)| counts(a, course))
                .map(|(a, course)| course.minutes[a.fraction - 1])
                .sum()
        };
        let has_room = |window, room| {
            used(&|a, _| (a.window, a.room) == (window, room)) + minutes
                <= department.minutes_of(day, linac, window, room)
        };
        let Some(agenda) = &department.agenda else {
            return (!(0..department.windows).any(|window| has_room(window, Room::Window)))
                .then_some(Lack::Minutes);
        };

        let own = &agenda.linac_days[day][linac];
        let gaps = own
            .gaps
            .iter()
            .enumerate()
            .flat_map(|(window, gaps)| gaps.iter().enumerate().map(move |gap| (window, gap)));
        let mut gaps: Vec<_> = gaps.filter(|&(window, (gap, _))| has_room(window, Room::Gap(gap))).collect();
        if gaps.is_empty() {
            return Some(if own.outage == Outage::AllDay { Lack::Downtime } else { Lack::Minutes });
        }
        for zone in Zone::ALL.into_iter().filter(|&zone| course.is_confined_to(zone, step)) {
            gaps.retain(|&(window, (position, gap))| {
                let is_there = |a: &Appointment| (a.window, a.room) == (window, Room::Gap(position));
                used(&|a, other| is_there(a) && other.is_confined_to(zone, a.fraction - 1)) + minutes
                    <= gap.minutes_in(zone)
            });
            if gaps.is_empty() {
                return Some(if zone == Zone::Doctor { Lack::Doctor } else { Lack::Rest });
            }
        }
        let starts = self
            .others(index, day, linac)
            .filter(|a| self.problem.courses()[a.course].is_first(a.fraction - 1));
        if course.needs.is_routine
            && own.routine_minutes.is_some_and(|most| used(&|_, c| c.needs.is_routine) + minutes > most)
        {
            Some(Lack::Reserve)
        } else {
            (course.is_first(step) && own.starts.is_some_and(|most| starts.count() >= most as usize))
                .then_some(Lack::Staff)
        }
    }

    fn others(&self, course: usize, day: usize, linac: usize) -> impl Iterator<Item = &'a Appointment> {
        self.taken.get(&(day, linac)).into_iter().flatten().copied().filter(move |a| a.course != course)
    }
}

impl Obstacle {
    /// Whether it stops a later fraction than the one on `start`.
    fn comes_after(&self, start: usize) -> bool {
        matches!(self, Self::Shortage { day, .. } if *day != start)
    }

    fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Shortage { lack, linacs, .. }, Self::Shortage { lack: other, linacs: others, .. }) => {
                (lack, linacs) == (other, others)
            }
            _ => self == other,
        }
    }

    fn rule(&self) -> Rule {
        match self {
            Self::Shortage { lack: Lack::Downtime | Lack::Minutes, .. } => Rule::Capacity,
            Self::Shortage { lack: Lack::Doctor, .. } => Rule::Doctor,
            Self::Shortage { lack: Lack::Rest, .. } => Rule::ClockTime,
            Self::Shortage { lack: Lack::Reserve, .. } => Rule::Reserve,
            Self::Shortage { lack: Lack::Staff, .. } => Rule::Staffing,
            Self::Skips => Rule::WeeklyMinimum,
            Self::Absence => Rule::Absence,
            Self::Queue { .. } => Rule::QueueOrder,
            Self::Head { .. } | Self::Follower { .. } => Rule::Chain,
            Self::StartDay | Self::None => Rule::StartDay,
        }
    }
}
