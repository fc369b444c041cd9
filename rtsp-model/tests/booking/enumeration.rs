//! The solver agrees with trying every schedule, on problems small enough for that.

use fractio_rtsp::Status;
use fractio_rtsp::booking::{
    Appointment, Course, Department, Eligibility, Priority, Problem, Queue, Solver, Terms, Weights, check,
};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{match_linacs, on_threads};

/// Problems with more combinations of plans than this are passed over.
const MAX_COMBINATIONS: usize = 20_000;

type Plan = Vec<Appointment>;

fn random_problem(seed: u64) -> Problem {
    use Eligibility::{Allowed, Forbidden, Preferred};

    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let (linacs, windows, days) = (rng.random_range(1..=3), rng.random_range(1..=3), rng.random_range(4..=6));
    let mut department = Department::new(linacs, &vec![40; windows], days);
    let kinds: Vec<_> = (0..linacs).map(|_| (rng.random_range(0..2), rng.random_range(0..2))).collect();
    match_linacs(&mut department, &kinds);
    for day in 0..days {
        for slot in 0..linacs * windows {
            department.set_free(
                day,
                slot / windows,
                slot % windows,
                *[0, 0, 10, 20, 25, 30, 40].choose(rng).unwrap(),
            );
        }
    }

    let mut courses = Vec::new();
    for _ in 0..rng.random_range(1..=4) {
        let priority = *[Priority::A, Priority::B, Priority::C].choose(rng).unwrap();
        let minutes = (0..rng.random_range(1..=3)).map(|_| *[0, 10, 15, 15, 20, 25].choose(rng).unwrap());
        let mut course = Course::new(&department, priority, minutes.collect());
        course.ready = rng.random_range(0..=1);
        course.target = rng.random_range(-1..=2);
        course.start_days =
            (0..rng.random_range(days - 1..=days + 1)).map(|_| rng.random_bool(0.85)).collect();
        course
            .eligibility
            .fill_with(|| *[Preferred, Preferred, Allowed, Allowed, Forbidden].choose(rng).unwrap());
        course.preferred_window = rng.random_bool(0.6).then(|| rng.random_range(0..windows));
        courses.push(course);
    }

    let mut queue: Vec<usize> = (0..courses.len()).filter(|_| rng.random_bool(0.8)).collect();
    queue.shuffle(rng);
    Problem::new(department, courses, vec![Queue::new("only", queue)]).unwrap()
}

/// The costs of these appointments, if their only fault is that other courses are not booked.
fn terms_if_sound(problem: &Problem, appointments: &[Appointment]) -> Option<Terms> {
    let schedule = appointments.iter().copied().collect();
    let report = check(problem, &schedule);
    let is_unbooked = |course: &usize| schedule.course(*course).is_empty();
    report.breaches.iter().all(|breach| breach.ids().iter().all(is_unbooked)).then_some(report.terms)
}

/// Every way to book one course, were it alone.
fn plans(problem: &Problem, course: usize) -> Vec<Plan> {
    let department = problem.department();
    let (windows, slots) = (department.windows(), department.linacs() * department.windows());
    let fractions = problem.courses()[course].minutes.len();
    let plan = move |start: usize, digits: usize| {
        let slots = (0..fractions).map(|n| (n, digits / slots.pow(n as u32) % slots));
        slots
            .map(|(n, slot)| Appointment::new(course, n + 1, start + n, slot / windows, slot % windows))
            .collect()
    };
    let all = (0..department.days())
        .flat_map(|start| (0..slots.pow(fractions as u32)).map(move |i| plan(start, i)));
    all.filter(|plan: &Plan| terms_if_sound(problem, plan).is_some()).collect()
}

/// The costs of every sound way to add one plan of each remaining course to `booked`.
fn all_costs(problem: &Problem, booked: &[Appointment], remaining: &[&[Plan]]) -> Vec<Terms> {
    match (terms_if_sound(problem, booked), remaining) {
        (None, _) => Vec::new(),
        (Some(terms), []) => vec![terms],
        (Some(_), [next, rest @ ..]) => {
            next.iter().flat_map(|plan| all_costs(problem, &[booked, plan].concat(), rest)).collect()
        }
    }
}

#[test]
fn optima_and_conflicts_are_those_of_exhaustive_enumeration() {
    let (mut feasible, mut entangled) = (0, 0);
    for seed in 0..500 {
        let problem = random_problem(seed);
        let everyone: Vec<usize> = (0..problem.courses().len()).collect();
        let plans: Vec<_> = everyone.iter().map(|&course| plans(&problem, course)).collect();
        if plans.iter().map(|plans| plans.len().max(1)).product::<usize>() > MAX_COMBINATIONS {
            continue;
        }
        let costs_of = |courses: &[usize]| {
            all_costs(&problem, &[], &courses.iter().map(|&course| &plans[course][..]).collect::<Vec<_>>())
        };
        let costs = costs_of(&everyone);

        for preset in 1..=4 {
            let context = format!("seed {seed}, preset {preset}\n{}", problem.to_json());
            let weights = Weights::preset(preset).unwrap();
            let solver =
                Solver::new(&problem).weights(weights).search(on_threads(1 + usize::from(preset % 2)));
            let outcome = solver.solve().unwrap_or_else(|error| panic!("{error}: {context}"));

            let optimum = costs.iter().map(|terms| terms.objective(&weights)).min();
            let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
            let objective = outcome.best.map(|best| best.objective());
            assert_eq!((outcome.status, objective, outcome.bound), (status, optimum, optimum), "{context}");
            feasible += usize::from(optimum.is_some());

            assert_eq!(outcome.conflict.is_some(), optimum.is_none(), "{context}");
            let Some(conflict) = outcome.conflict else { continue };
            assert!(costs_of(conflict.ids()).is_empty(), "false conflict, {conflict}: {context}");
            for spared in conflict.ids() {
                let rest: Vec<usize> = conflict.ids().iter().copied().filter(|c| c != spared).collect();
                assert!(!costs_of(&rest).is_empty(), "course {spared} has no part in {conflict}: {context}");
            }
            entangled += usize::from(conflict.ids().len() > 1);
        }
    }
    assert!(feasible > 500 && entangled > 40, "too little was tested: {feasible} and {entangled} cases");
}
