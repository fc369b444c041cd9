//! `fractio generate`.

use crate::folder::{Folder, assert_transcript};

const TINY_SETTINGS: &str = include_str!("../instances/tiny.toml");

#[test]
fn a_settings_file_gives_the_committed_instance() {
    let folder = Folder::new();
    folder.write("tiny.toml", TINY_SETTINGS);
    let committed = include_str!("../instances/tiny.json").replace("\r\n", "\n");
    assert_eq!(folder.run("generate tiny.toml").succeeded().stdout, committed);
}

#[test]
fn every_flag_overrides_its_setting() {
    let folder = Folder::new();
    let settings = "seed = 9\nlinacs = 2\nwindows = 3\narrivals = 4\nplaceholder_days = 1\nmax_courses = 15\nspare_days = 2";
    folder.write("tiny.toml", TINY_SETTINGS);
    folder.write("other.toml", format!("format = 1\n{settings}"));
    let flags: String =
        settings.lines().map(|line| format!(" --{}", line.replace('_', "-").replace('=', ""))).collect();
    folder.run(&format!("generate tiny.toml --out other.json {flags}")).succeeded();
    assert_eq!(folder.read("other.json"), folder.run("generate other.toml").succeeded().stdout);
}

#[test]
fn bad_settings_are_explained_and_touch_no_output() {
    let folder = Folder::new();
    folder.write("typo.toml", "format = 1\nlinacs = 4.5\n");
    folder.write("tiny.toml", TINY_SETTINGS);
    assert_transcript!(
        folder,
        "generate --linacs 0 --out new.json",
        "generate --linacs 2 --arrivals 50 --out new.json",
        "generate typo.toml --out new.json",
        "generate tiny.toml --out tiny.toml",
        "generate --out tiny.toml",
    );
    assert_eq!(folder.files(), ["problem.json", "tiny.toml", "typo.toml"]);
    assert_eq!(folder.read("tiny.toml"), TINY_SETTINGS);
}
