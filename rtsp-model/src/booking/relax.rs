//! Easier problems: with fewer courses, or without a rule.

use super::order::listed_precedences;
use super::{Chain, Matching, Problem, Queue, Rule};

impl Problem {
    /// The problem of some `courses`, in ascending order. Rules that tie them to others are dropped.
    pub(crate) fn part(&self, courses: &[usize]) -> Self {
        let renumber = |course: &usize| courses.binary_search(course).ok();
        let pairs = listed_precedences(self).filter_map(|pair| pair.iter().map(renumber).collect());
        let queues = pairs.enumerate().map(|(name, pair)| Queue::new(name.to_string(), pair)).collect();
        let courses = courses.iter().map(|&index| {
            let mut course = self.courses[index].clone();
            course.needs.id = Some(self.course_id(index));
            course.needs.follows =
                course.needs.follows.and_then(|chain| Some(Chain { head: renumber(&chain.head)?, ..chain }));
            course
        });
        Self { department: self.department.clone(), courses: courses.collect(), queues }
    }

    /// The same problem with `rule` waived, if that is one that can be.
    pub(super) fn without(&self, rule: Rule) -> Self {
        let mut easier = self.clone();
        for needs in easier.courses.iter_mut().map(|course| &mut course.needs) {
            match rule {
                Rule::QueueOrder => needs.turn = None,
                Rule::Chain => needs.follows = None,
                Rule::Reserve => needs.is_routine = false,
                Rule::Doctor => needs.fractions_with_doctor = 0,
                Rule::WeeklyMinimum => needs.min_per_week = 0,
                Rule::Absence => needs.away.clear(),
                _ => {}
            }
        }
        let linac_days =
            easier.department.agenda.iter_mut().flat_map(|agenda| agenda.linac_days.iter_mut().flatten());
        match rule {
            Rule::QueueOrder => easier.queues.clear(),
            Rule::BeamGroup => easier.department.matching.iter_mut().for_each(|row| row.fill(Matching::Full)),
            Rule::Staffing => linac_days.for_each(|day| day.starts = None),
            _ => {}
        }
        easier
    }
}
