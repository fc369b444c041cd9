//! `fractio init`.

use crate::folder::{Folder, assert_transcript};

#[test]
fn nothing_is_written_if_one_name_is_taken() {
    let folder = Folder::new();
    folder.write("booked.csv", "mine");
    assert_transcript!(folder, "init");
    assert_eq!(folder.files(), ["booked.csv", "problem.json"]);
    assert_eq!(folder.read("booked.csv"), "mine");
}

#[test]
fn every_setting_that_the_starter_shows_in_a_comment_can_be_switched_on() {
    use fractio_rtsp::clinic::{Clinic, Sources};

    let folder = Folder::new();
    folder.run("init").succeeded();
    let read = || Clinic::read(folder.path("clinic.toml"), &Sources::default()).unwrap();
    assert_eq!(read().notices(), [""; 0]);

    let starter = folder.read("clinic.toml");
    let is_setting = |line: &&str| line.starts_with('[') || line.split(' ').nth(1) == Some("=");
    let lines = starter.lines().map(|line| line.strip_prefix("# ").filter(is_setting).unwrap_or(line));
    folder.write("clinic.toml", lines.collect::<Vec<_>>().join("\n"));
    assert_eq!(read().booked().len(), 8);
}
