//! Obstacles in words.

use super::{Lack, Obstacle, Obstacles};
use crate::wording::join;

/// How many days or courses a sentence names.
const NAMED: usize = 3;

impl Obstacles<'_> {
    /// One phrase for obstacles that are all alike.
    pub(super) fn describe<'o>(
        &self,
        index: usize,
        run: impl IntoIterator<Item = &'o Obstacle>,
        names_days: bool,
    ) -> String {
        let (problem, run): (_, Vec<_>) = (self.problem, run.into_iter().collect());
        let (lack, linacs) = match *run[0] {
            Obstacle::StartDay => return "its protocol allows no start".to_owned(),
            Obstacle::Absence => return "the patient cannot come".to_owned(),
            Obstacle::Skips => {
                return "downtime or an absence would leave a week with too few fractions".to_owned();
            }
            Obstacle::Queue { ahead } => {
                return format!(
                    "{} has an earlier target in the same protocol, and must start first",
                    problem.name_courses(&[ahead])
                );
            }
            Obstacle::Head { head } => {
                return format!("{}, which it follows, ends too late", problem.name_courses(&[head]));
            }
            Obstacle::Follower { follower } => {
                return format!(
                    "it would end too long before {}, which follows it",
                    problem.name_courses(&[follower])
                );
            }
            Obstacle::None => {
                return "there is room, but other costs or room for later arrivals counted for more"
                    .to_owned();
            }
            Obstacle::Shortage { lack, ref linacs, .. } => (lack, linacs),
        };
        let (mut days, mut minutes) = (Vec::new(), u32::MAX);
        for obstacle in run {
            if let Obstacle::Shortage { step, day, .. } = *obstacle {
                days.push(day);
                minutes = minutes.min(problem.courses()[index].minutes[step]);
            }
        }
        days.sort_unstable();
        days.dedup();
        let on_linacs = |&day: &usize| linacs.iter().flat_map(move |&linac| self.others(index, day, linac));
        let mut rivals: Vec<usize> = days.iter().flat_map(on_linacs).map(|a| a.course).collect();
        rivals.sort_unstable();
        rivals.dedup();
        let rivals = match rivals.len() {
            _ if lack == Lack::Downtime => String::new(),
            0 => String::new(),
            1..=NAMED => format!(", beside {}", problem.name_courses(&rivals)),
            many => format!(", beside {many} other new courses"),
        };
        let lack = match lack {
            Lack::Downtime => "there is downtime".to_owned(),
            Lack::Minutes => format!("no {minutes} minutes are free"),
            Lack::Doctor => format!("no {minutes} minutes are free while a doctor is present"),
            Lack::Rest => "no two times six hours apart are free".to_owned(),
            Lack::Reserve => "only the reserve is free".to_owned(),
            Lack::Staff => "no more first fractions can be staffed".to_owned(),
        };
        let when = if names_days { format!(" on {}", self.name_days(days)) } else { String::new() };
        format!("{lack} on {}{when}{rivals}", problem.name_linacs(linacs))
    }

    pub(super) fn name_days(&self, days: impl IntoIterator<Item = usize>) -> String {
        join(&days.into_iter().map(|day| self.problem.name_day(day)).collect::<Vec<_>>(), NAMED)
    }
}
