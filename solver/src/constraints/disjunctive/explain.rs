//! Explanations, found anew from the bounds of the past.
//!
//! Each names the fewest tasks, latest first, that reach the bound asked for, and gives them all the
//! widest window that still does (Vilím, *Computing explanations for the unary resource constraint*,
//! 2005).

use std::cmp::Reverse;

use crate::base::variable::Literal;
use crate::constraints::task::Task;
use crate::kernel::{Bounds, Past};

/// Why a task was delayed.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// It starts after the tasks that must start before it can end.
    Detectable,
    /// It ends after the tasks that must end by the deadline.
    Edge { deadline: i64 },
}

/// A present task that may go into an explanation.
#[derive(Clone, Copy)]
pub(super) struct Member {
    task: usize,
    earliest_start: i64,
    size: i64,
}

impl Rule {
    pub(super) fn explain(
        self,
        tasks: &[Task],
        delayed: usize,
        literal: Literal,
        past: Past<'_>,
        members: &mut Vec<Member>,
        premises: &mut Vec<Literal>,
    ) {
        let own = &tasks[delayed];
        let release = match self {
            Self::Detectable => {
                let goal = own.goal(own.start, literal, past, premises);
                let own_end = past.min(own.end);
                gather(members, tasks, delayed, past, |task| past.max(task.start) < own_end);
                let release = keep_critical(members, goal, goal - 1);
                let starts = members.iter().map(|member| tasks[member.task].start);
                let latest = starts.clone().map(|start| past.max(start)).max().unwrap_or(own_end - 1);
                premises.extend(starts.map(|start| start.at_most(latest)));
                premises.extend([own.end.at_least(latest + 1), own.size.at_least(1)]);
                release
            }
            Self::Edge { deadline } => {
                let goal = own.goal(own.end, literal, past, premises).max(deadline + 1);
                let own_size = past.min(own.size);
                gather(members, tasks, delayed, past, |task| past.max(task.end) < goal);
                let release = keep_critical(members, goal - own_size, past.min(own.start));
                premises.extend(members.iter().map(|member| tasks[member.task].end.at_most(goal - 1)));
                premises.extend([own.start.at_least(release), own.size.at_least(own_size)]);
                release
            }
        };
        for member in members {
            let Task { start, size, presence, .. } = tasks[member.task];
            premises.push(start.at_least(release));
            premises.extend([size.at_least(member.size), presence].into_iter().filter(|l| l.variable() != 0));
        }
    }
}

/// Collects the other tasks that surely occupy some time and are `relevant`, latest first.
fn gather(
    members: &mut Vec<Member>,
    tasks: &[Task],
    own: usize,
    past: Past<'_>,
    is_relevant: impl Fn(&Task) -> bool,
) {
    members.clear();
    for (place, task) in tasks.iter().enumerate() {
        if place != own && is_relevant(task) && past.is_true(task.presence) && past.min(task.size) > 0 {
            members.push(Member {
                task: place,
                earliest_start: past.min(task.start),
                size: past.min(task.size),
            });
        }
    }
    members.sort_unstable_by_key(|member| Reverse(member.earliest_start));
}

/// Keeps the first members that cannot be done before `goal`, and returns the earliest release time
/// for which that is so. It is at most `latest_release`.
fn keep_critical(members: &mut Vec<Member>, goal: i64, latest_release: i64) -> i64 {
    let (mut release, mut start, mut kept) = (goal, latest_release, 0);
    while release > start {
        let member = members.get(kept).expect("the members justified a bound at least as strong");
        (release, start) = (release - member.size, start.min(member.earliest_start));
        kept += 1;
    }
    members.truncate(kept);
    release
}
