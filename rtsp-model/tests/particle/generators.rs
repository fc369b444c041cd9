//! Generated problems are repeatable, valid, and of the size and shape that was asked for.

use fractio_rtsp::particle::{Problem, Recipe, Solver, generate};
use serde_json::Value;

use crate::on_one_thread;

fn document(recipe: Recipe, seed: u64) -> Value {
    serde_json::from_str(&generate(recipe, seed).unwrap().to_json()).unwrap()
}

fn number(value: &Value) -> i64 {
    value.as_i64().unwrap()
}

#[test]
fn a_seed_gives_one_problem_which_its_file_holds_whole() {
    let mut recipes = Vec::new();
    for flag in [false, true] {
        for (jobs, rooms) in [(1, 1), (3, 100), (50, 3)] {
            recipes.push((jobs, Recipe::makespan(jobs, rooms, flag)));
            recipes.push((jobs, Recipe::prize(jobs, rooms, flag)));
        }
        recipes
            .extend([5, 20, 100, 200].map(|activities| (activities, Recipe::activities(activities, flag))));
    }
    recipes.extend((1..=8).flat_map(|set| [1, 70].map(|tasks| (tasks, Recipe::repair(tasks, Some(set))))));
    recipes.extend([1, 99, 100].map(|therapies| (therapies, Recipe::plan(therapies))));
    for (size, recipe) in recipes {
        let [problem, again, other] = [1, 1, 2].map(|seed| generate(recipe, seed).unwrap());
        assert!(problem == again && problem != other, "{recipe:?}");
        assert_eq!(problem.ids().len(), size, "{recipe:?}");
        let json = problem.to_json();
        assert_eq!(Problem::from_json(&json).unwrap().to_json(), json, "{recipe:?}");
    }
}

#[test]
fn those_that_could_be_impossible_have_a_schedule() {
    for seed in 1..=8 {
        let is_hard = seed % 2 == 0;
        let recipes = [Recipe::activities(30, is_hard), Recipe::repair(20, None), Recipe::plan(2)];
        for recipe in recipes {
            let (problem, search) = (generate(recipe, seed).unwrap(), on_one_thread());
            let found = search.cancellation.clone();
            let outcome = Solver::new(&problem).search(search).solve_with(|_| found.cancel()).unwrap();
            assert!(outcome.best.is_some(), "{recipe:?}, seed {seed}");
        }
    }
}

#[test]
fn a_skewed_day_gives_one_room_half_of_the_jobs() {
    let (jobs, rooms, is_skewed) = (1000, 3, true);
    for (recipe, room) in
        [(Recipe::makespan(jobs, rooms, is_skewed), "R1"), (Recipe::prize(jobs, rooms, is_skewed), "R3")]
    {
        let day = document(recipe, 1);
        let share = day["jobs"].as_array().unwrap().iter().filter(|job| job["room"] == room).count();
        assert!((450..550).contains(&share), "{share}");
    }
}

#[test]
fn a_disrupted_day_was_planned_densely_and_its_set_follows_the_seed() {
    for seed in 1..=8 {
        let day = document(Recipe::repair(50, None), seed);
        assert_eq!(day, document(Recipe::repair(50, Some(seed as usize)), seed));
        let resources = day["resources"].as_array().unwrap();
        let blocked = resources.iter().position(|resource| resource["closed"].as_array().unwrap().len() == 2);
        assert!(matches!((seed, blocked), (1..=4, None) | (5 | 6, Some(0)) | (7 | 8, Some(1..=3))), "{seed}");

        let pending = &day["tasks"].as_array().unwrap()[10..];
        let beam =
            |task: &Value| number(&task["uses"][0]["during"][1]) - number(&task["uses"][0]["during"][0]);
        let span = number(&pending[39]["planned"]) - number(&pending[0]["planned"]);
        assert!(100 * pending.iter().map(beam).sum::<i64>() > 80 * span, "{seed}");
    }
}

#[test]
fn activities_have_the_reported_horizons() {
    for (activities, horizon) in [(20, 105_000), (60, 221_000), (100, 317_000)] {
        assert_eq!(document(Recipe::activities(activities, true), 1)["resources"][0]["open"][1], horizon);
    }
}
