//! What users stored with a release opens, whole, in every later one.
//!
//! `stored/` has a folder of samples for each release that added or changed a format. They are never edited
//! or written again: if one of these tests fails, the code is wrong.

use crate::folder::Folder;

fn release_0_1() -> Folder {
    let folder = Folder::new();
    folder.copy("tests/stored/0.1", "");
    folder
}

#[test]
fn every_problem_and_its_schedule_keep_their_objective() {
    let folder = release_0_1();
    for (files, objective) in [
        ("clinic.toml clinic.schedule.csv", 301),
        ("clinic.toml clinic.schedule.xlsx", 301),
        ("booking.json booking.schedule.csv", 7007),
        ("week.json week.schedule.csv", 0),
        ("chum.csv chum.schedule.csv", 8),
        ("shop.jss shop.schedule.csv", 19),
        ("flexible.fjs flexible.schedule.csv", 14),
        ("project.sm project.schedule.csv", 19),
        ("beam-activities.json beam-activities.schedule.csv", 85934),
        ("beam-makespan.json beam-makespan.schedule.csv", 9605),
        ("beam-plan.json beam-plan.schedule.csv", 54),
        ("beam-prize.json beam-prize.schedule.csv", 54),
        ("beam-repair.json beam-repair.schedule.csv", 68567),
        ("model.toml model.schedule.csv", 22),
        ("model.json model.schedule.csv", 22),
    ] {
        let verdict = folder.run(&format!("check {files} --json")).succeeded().json();
        assert_eq!(verdict["objective"], objective, "{files}");
    }
}

#[test]
fn a_clinics_schedule_is_a_booked_table() {
    let folder = release_0_1();
    for schedule in ["clinic.schedule.csv", "clinic.schedule.xlsx"] {
        folder
            .run(&format!("solve clinic.toml --booked {schedule} --include-booked --out all.csv"))
            .succeeded();
        let rows = folder.read("all.csv");
        assert_eq!((rows.matches(",booked").count(), rows.lines().count()), (88, 1 + 88), "{schedule}");
    }
}

#[test]
fn an_ip_solvers_files_give_the_same_schedule() {
    let folder = release_0_1();
    for start in ["booking.start.sol", "booking.start.mst"] {
        let run = folder.run(&format!("solve booking.json --warm-start {start} --time-limit 0 --out -"));
        assert_eq!(run.succeeded().stdout, folder.read("booking.schedule.csv"), "{start}");
    }
}

#[test]
fn a_stream_gives_its_bound_to_a_report() {
    let folder = release_0_1();
    folder
        .run("report booking.json booking.schedule.csv --stream booking.stream.jsonl --out r.html")
        .succeeded();
    assert_eq!(folder.page("r.html")["objective"]["bound"], 7007);
}

#[test]
fn settings_generate_the_same_file() {
    let folder = release_0_1();
    assert_eq!(folder.run("generate settings.toml").succeeded().stdout, folder.read("booking.json"));
}

#[test]
fn a_scenario_draws_the_same_arrivals() {
    let run = release_0_1().run("simulate scenario.toml --days 50 --warm-up 0 --runs 1 --json");
    let first = run.succeeded().json()["policies"][0].take();
    assert_eq!(first["policy"], "overtime-rule");
    assert_eq!([&first["all"]["courses"]["mean"], &first["all"]["utilisation"]["mean"]], [526.0, 90.6]);
}
