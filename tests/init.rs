//! `fractio init`.

use fractio_rtsp::clinic::{Clinic, Sources};

use crate::folder::Folder;

#[test]
fn the_starter_is_booked_at_once_and_without_a_warning() {
    let folder = Folder::new();
    assert!(folder.run("solve").stderr.contains("start with `fractio init`"));
    folder.run("init").succeeded();
    let run = folder.run("solve --time-limit 5 --out schedule.csv").succeeded();
    assert!(!run.stderr.contains("warning"), "{run}");
    assert_eq!(folder.read("schedule.csv").lines().count(), 1 + 80);
    folder.run("check clinic.toml schedule.csv").succeeded();
}

#[test]
fn nothing_is_written_if_one_name_is_taken() {
    let folder = Folder::new();
    folder.write("booked.csv", "mine");
    let run = folder.run("init");
    assert_eq!(run.code, Some(2));
    assert!(run.stderr.contains("already has booked.csv, so nothing was written"), "{run}");
    assert_eq!(folder.files(), ["booked.csv", "problem.json"]);
    assert_eq!(folder.read("booked.csv"), "mine");
}

#[test]
fn every_setting_that_the_starter_shows_in_a_comment_can_be_switched_on() {
    let folder = Folder::new();
    folder.run("init").succeeded();

    let starter = folder.read("clinic.toml");
    let is_setting = |line: &&str| line.starts_with('[') || line.split(' ').nth(1) == Some("=");
    let lines = starter.lines().map(|line| line.strip_prefix("# ").filter(is_setting).unwrap_or(line));
    folder.write("clinic.toml", lines.collect::<Vec<_>>().join("\n"));
    let clinic = Clinic::read(folder.path("clinic.toml"), &Sources::default()).unwrap();
    assert_eq!(clinic.booked().len(), 8);
}
