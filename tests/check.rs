//! `fractio check`.

use crate::folder::{BEST, Folder, PROBLEM, assert_transcript};

#[test]
fn a_valid_schedule_is_scored() {
    let folder = Folder::new();
    folder.write("best.csv", BEST);
    assert_transcript!(
        folder,
        "check problem.json best.csv",
        "check problem.json best.csv --objective 2 --json"
    );
}

#[test]
fn every_broken_rule_is_listed() {
    let folder = Folder::new();
    folder.write("broken.csv", BEST.replace("0,3,2,0,1", "0,3,3,1,1").replace("2,1,3,0,0", "2,1,0,0,0"));
    assert_transcript!(folder, "check problem.json broken.csv", "check problem.json broken.csv --json");
}

#[test]
fn a_long_list_of_breaches_is_cut_short_for_people_only() {
    let folder = Folder::crowded();
    folder.write("none.csv", "course,fraction,day,machine,window\n");
    let all = folder.run("check problem.json none.csv --json").json()["breaches"].as_array().unwrap().len();
    let text = folder.run("check problem.json none.csv").stdout;
    assert!(text.ends_with(&format!("rule 1 (consecutive days): and {} more\n", all - 20)), "{text}");
}

#[test]
fn an_unreadable_schedule_is_bad_input() {
    let folder = Folder::new();
    folder.write("renamed.csv", BEST.replace("machine", "unit"));
    folder.write("cut.csv", &BEST[..BEST.len() - 5]);
    assert_transcript!(
        folder,
        "check problem.json missing.csv",
        "check problem.json renamed.csv",
        "check problem.json cut.csv",
        "check problem.json problem.json",
        "check cut.csv problem.json",
    );
}

#[test]
fn files_saved_on_windows_read_the_same() {
    let utf16 = |text: String| -> Vec<u8> {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = Folder::new();
    folder.write("problem.json", utf16(PROBLEM.to_owned()));
    folder.write(
        "best.csv",
        utf16(format!("sep=;\nWeek 3\n\n{};;;;\n", BEST.replace(',', "; ").to_uppercase())),
    );
    assert_eq!(folder.objective_of("best.csv"), 527);
}
