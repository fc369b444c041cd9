//! Each phase against trying everything, on problems small enough for that.

use std::collections::{BTreeSet, HashMap};

use fractio_rtsp::Status;
use fractio_rtsp::chum::{
    Appointment, Booked, Course, Department, Phases, Priority, Problem, Solver, WarmStart, check,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{on_one_thread, under_way};

const BLOCKS: u32 = 6;

/// On each linac-day of the first `booked_days`, something is booked at any time of day.
fn draw(seed: u64, linacs: usize, booked_days: usize, new_courses: usize, most_fractions: usize) -> Problem {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut department = Department::new(linacs, BLOCKS);
    department.reserve = random.random_range(0..=2);
    let mut courses = vec![under_way(&department); linacs];
    let mut booked = Vec::new();
    for (day, linac) in (0..booked_days).flat_map(|day| (0..linacs).map(move |linac| (day, linac))) {
        let blocks = random.random_range(1..=BLOCKS);
        booked.push(Booked::new(linac, day, linac, random.random_range(0..=BLOCKS - blocks), blocks));
    }
    for _ in 0..new_courses {
        let (priority, fractions) =
            (Priority::ALL[random.random_range(0..4)], random.random_range(1..=most_fractions));
        let mut course = Course::new(&department, priority, fractions, random.random_range(1..=4));
        let earliest = random.random_range(0..BLOCKS);
        (course.ready, course.due) = (random.random_range(0..2), random.random_range(0..3));
        course.preferred = earliest..=earliest + random.random_range(0..2);
        courses.push(course);
    }
    Problem::new(department, courses, booked).unwrap()
}

/// Tries every start and every linac for each fraction, for as long as that can beat the best.
struct DaySearch<'a> {
    problem: &'a Problem,
    courses: Vec<&'a Course>,
    /// By day and linac: all blocks taken, and those that count against the reserve.
    loads: HashMap<(usize, usize), [u32; 2]>,
    best: i64,
}

impl DaySearch<'_> {
    fn least_cost(problem: &Problem) -> i64 {
        let loads = problem.booked().iter().map(|booked| ((booked.day, booked.linac), [booked.blocks; 2]));
        let courses = problem.new_courses().map(|(_, course)| course).collect();
        let mut search = DaySearch { problem, courses, loads: loads.collect(), best: i64::MAX };
        search.start(0, 0);
        search.best
    }

    fn start(&mut self, position: usize, cost: i64) {
        let Some(&course) = self.courses.get(position) else {
            self.best = cost;
            return;
        };
        for start in course.ready.. {
            let own = (start - course.ready).pow(2) + 1000 * start.saturating_sub(course.due).pow(2);
            if cost + own as i64 >= self.best {
                return;
            }
            self.go_on(position, start, &mut Vec::new(), cost + own as i64);
        }
    }

    fn go_on(&mut self, position: usize, day: usize, linacs: &mut Vec<usize>, cost: i64) {
        let (course, department) = (self.courses[position], self.problem.department());
        let total = cost + BTreeSet::from_iter(linacs.iter()).len() as i64;
        if total + (self.courses.len() - position - 1) as i64 >= self.best {
            return;
        }
        if linacs.len() == course.fractions {
            return self.start(position + 1, total);
        }
        let is_curative = course.priority.is_curative();
        for linac in 0..department.linacs {
            let before = self.loads.get(&(day, linac)).copied().unwrap_or_default();
            let after = [before[0] + course.blocks, before[1] + u32::from(is_curative) * course.blocks];
            if after[0] <= BLOCKS && (!is_curative || after[1] + department.reserve <= BLOCKS) {
                self.loads.insert((day, linac), after);
                linacs.push(linac);
                self.go_on(position, day + 1, linacs, cost);
                linacs.pop();
                self.loads.insert((day, linac), before);
            }
        }
    }
}

/// Tries every block for the appointments from `next` on, and lets the checker judge.
fn least_time_cost(problem: &Problem, appointments: &mut [Appointment], next: usize) -> Option<i64> {
    if next == appointments.len() {
        let report = check(problem, &appointments.iter().copied().collect());
        return report.breaches.is_empty().then(|| report.terms.times.unwrap().time_cost);
    }
    let Appointment { course, day, .. } = appointments[next];
    let blocks =
        problem.booked_on(course, day).map_or(problem.courses()[course].blocks, |booked| booked.blocks);
    let costs = (0..=BLOCKS - blocks).filter_map(|block| {
        appointments[next].block = Some(block);
        least_time_cost(problem, appointments, next + 1)
    });
    costs.min()
}

#[test]
fn the_day_cost_is_the_least_of_all_schedules() {
    let mut with_switches = 0;
    for seed in 0..60 {
        let problem = draw(seed, 1 + seed as usize % 4, 5, 2 + seed as usize % 3 / 2, 4);
        let outcome = Solver::new(&problem).phases(Phases::Days).search(on_one_thread(None)).solve().unwrap();
        let (best, least) = (outcome.best.unwrap(), DaySearch::least_cost(&problem));
        assert_eq!(
            (outcome.status, best.objective(), outcome.bound),
            (Status::Optimal, least, Some(least)),
            "{seed}"
        );
        with_switches += usize::from(best.terms().days.linacs_used > problem.new_courses().count() as i64);
    }
    assert!(with_switches > 15, "only {with_switches} optima use several linacs for a course");
}

#[test]
fn the_time_cost_is_the_least_for_the_days_and_linacs() {
    let mut with_moves = 0;
    for seed in 0..40 {
        let problem = draw(seed, 1, 2, 2, 2);
        let outcome = Solver::new(&problem).search(on_one_thread(None)).solve().unwrap();
        let best = outcome.best.unwrap();
        let times = best.terms().times.unwrap();
        let least = least_time_cost(&problem, &mut best.schedule().appointments().to_vec(), 0);
        assert_eq!((outcome.status, Some(times.time_cost)), (Status::Optimal, least), "{seed}");
        with_moves += usize::from(times.moved > 0);
    }
    assert!(with_moves > 2, "only {with_moves} optima move a booked appointment");
}

#[test]
fn a_course_pays_once_for_each_linac_however_often_it_returns() {
    for (open_linacs, linacs_used) in
        [([0, 1, 0, 1, 0, 1], 2), ([0, 1, 2, 0, 1, 2], 3), ([0, 1, 2, 3, 0, 4], 5)]
    {
        let department = Department::new(5, BLOCKS);
        let mut courses = vec![under_way(&department); 5];
        courses.push(Course::new(&department, Priority::P1, 6, 1));
        let closed = open_linacs.iter().enumerate().flat_map(|(day, &open)| {
            (0..5)
                .filter(move |&linac| linac != open)
                .map(move |linac| Booked::new(linac, day, linac, 0, BLOCKS))
        });
        let problem = Problem::new(department, courses, closed.collect()).unwrap();
        let outcome = Solver::new(&problem).search(on_one_thread(None)).solve().unwrap();
        assert_eq!((outcome.status, outcome.bound), (Status::Optimal, Some(linacs_used)));
    }
}

#[test]
fn whatever_a_warm_start_holds_the_optimum_is_the_same() {
    for seed in 0..20 {
        let [problem, other] = [seed, seed + 100].map(|seed| draw(seed, 2, 3, 2, 2));
        let foreign = Solver::new(&other).search(on_one_thread(Some(0))).solve().unwrap().best.unwrap();
        let warm_start = WarmStart::new(&problem, foreign.schedule());
        assert!(!warm_start.faults().is_empty(), "{seed}");
        let outcome = Solver::from_warm_start(warm_start).search(on_one_thread(None)).solve().unwrap();
        assert_eq!(outcome.best.unwrap().objective(), DaySearch::least_cost(&problem), "{seed}");
    }
}
