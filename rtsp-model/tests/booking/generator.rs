//! Generated problems are feasible, realistically full, and the same everywhere.

use std::path::Path;

use fractio_rtsp::booking::{Eligibility, GeneratorSettings, Priority, Problem, Solver, generate};
use insta::assert_snapshot;

use crate::on_threads;

const INSTANCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../instances");

fn instance(name: &str) -> Problem {
    generate(&GeneratorSettings::read(Path::new(INSTANCES).join(format!("{name}.toml"))).unwrap()).unwrap()
}

fn share_taken_on_day_zero(problem: &Problem) -> f64 {
    let department = problem.department();
    let slots = (0..department.linacs())
        .flat_map(|linac| (0..department.windows()).map(move |window| (linac, window)));
    let free: u32 = slots.clone().map(|(linac, window)| department.free(0, linac, window)).sum();
    let open: u32 = slots.map(|(linac, window)| department.open(linac, window)).sum();
    1.0 - f64::from(free) / f64::from(open)
}

#[test]
fn the_committed_instances_are_what_their_settings_generate() {
    for name in ["tiny", "typical", "ten-linacs"] {
        let committed = Problem::read(Path::new(INSTANCES).join(format!("{name}.json"))).unwrap();
        let remedy = format!("fractio generate instances/{name}.toml --out instances/{name}.json");
        assert!(committed == instance(name), "{name}.json is out of date: run `{remedy}`");
    }
}

#[test]
fn the_default_batch_has_the_size_and_fullness_of_the_published_ones() {
    let mut settings = GeneratorSettings::default();
    let mut batches = Vec::new();
    for seed in 0..5 {
        settings.seed = seed;
        let problem = generate(&settings).unwrap();
        let urgent = problem.courses().iter().filter(|course| course.priority == Priority::A).count();
        assert!((220..=290).contains(&problem.courses().len()), "seed {seed}");
        assert!((2_500..=3_600).contains(&problem.fractions()), "seed {seed}");
        assert!((130..=200).contains(&urgent), "seed {seed}");
        assert!((0.6..=0.85).contains(&share_taken_on_day_zero(&problem)), "seed {seed}");
        assert!(!batches.contains(&problem), "seed {seed}");
        batches.push(problem);
    }
}

#[test]
fn a_hundred_linacs_are_one_department_as_full_as_ten() {
    let (small, large) = (instance("ten-linacs"), instance("hundred-linacs"));
    assert!((9.0..=11.0).contains(&(large.courses().len() as f64 / small.courses().len() as f64)));
    assert!((share_taken_on_day_zero(&large) - share_taken_on_day_zero(&small)).abs() < 0.08);

    // Every linac can be reached from the first through courses that may use both.
    let mut reached = vec![0];
    for visited in 0..large.department().linacs() {
        let linac = *reached.get(visited).expect("the department falls apart");
        for course in large.courses().iter().filter(|c| c.eligibility[linac] != Eligibility::Forbidden) {
            for other in
                (0..course.eligibility.len()).filter(|&l| course.eligibility[l] != Eligibility::Forbidden)
            {
                if !reached.contains(&other) {
                    reached.push(other);
                }
            }
        }
    }
}

#[test]
fn problems_of_every_shape_have_a_schedule() {
    for (seed, shape) in [
        "linacs = 1\nwindows = 1",
        "linacs = 1\nwindows = 8\narrivals = 3",
        "linacs = 2\nwindows = 3\narrivals = 0.1\nspare_days = 0",
        "linacs = 3\nmax_courses = 0",
        "linacs = 3\nmax_courses = 8\nspare_days = 0",
        "linacs = 11\nwindows = 2\nplaceholder_days = 0",
    ]
    .into_iter()
    .enumerate()
    {
        let settings = GeneratorSettings::from_toml(&format!("format = 1\nseed = {seed}\n{shape}")).unwrap();
        let problem = generate(&settings).unwrap();
        let search = on_threads(1);
        let cancellation = search.cancellation.clone();
        let outcome = Solver::new(&problem).search(search).solve_with(|_| cancellation.cancel()).unwrap();
        assert!(outcome.best.is_some(), "{shape}");
    }
}

#[test]
fn faulty_settings_are_explained() {
    let texts = [
        "linacs = 4",
        "format = 2\nrooms = 4",
        "format = 1\nlinac = 4",
        "format = 1\n\nlinacs = \"four\"",
        "format = 1\nlinacs 4",
        "format = 1\nwindows = 9",
        "format = 1\narrivals = nan",
    ];
    let errors = texts.map(|text| GeneratorSettings::from_toml(text).unwrap_err());
    assert_snapshot!(errors.map(|error| format!("{error}\n  {}\n", error.remedy())).concat());
}
