//! `--out`, `--stream` and standard output.

use std::fs;

use crate::folder::{BEST, Folder, PROBLEM, Run, assert_transcript};

#[test]
fn each_line_of_the_stream_is_a_valid_improvement_and_the_last_is_the_answer() {
    let folder = Folder::crowded();
    folder.write("log.jsonl", "yesterday\n");
    let run = folder.run("solve problem.json --work-limit 60000000 --stream log.jsonl --out out.csv --json");
    let (answer, lines) = (run.succeeded().json(), folder.json_lines("log.jsonl"));

    for line in &lines {
        let columns = ["course", "fraction", "day", "machine", "window"];
        let rows = line["schedule"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| columns.map(|c| row[c].to_string()).join(",") + "\n");
        folder.write("line.csv", columns.join(",") + "\n" + &rows.collect::<String>());
        assert_eq!(folder.objective_of("line.csv"), line["objective"]);
    }
    assert_eq!(folder.read("line.csv"), folder.read("out.csv"));

    let figures = |line: &serde_json::Value| ["objective", "bound"].map(|key| line[key].as_i64().unwrap());
    let figures_by_line: Vec<_> = lines.iter().map(figures).collect();
    assert!(
        figures_by_line.is_sorted_by(|a, b| a != b && a[0] >= b[0] && a[1] <= b[1]),
        "{figures_by_line:?}"
    );
    assert_eq!(figures_by_line.last(), Some(&figures(&answer)));

    // The first line, one for each tenth of a second, and the last improvement and bound.
    assert!(lines.len() as f64 <= 3.0 + 10.0 * answer["seconds"].as_f64().unwrap());
    assert_eq!(folder.files(), ["line.csv", "log.jsonl", "out.csv", "problem.json"]);
}

#[test]
fn outputs_that_cannot_work_are_refused_before_the_search() {
    let folder = Folder::new();
    folder.write("old.csv", BEST);
    fs::create_dir(folder.path("plans")).unwrap();
    fs::hard_link(folder.path("problem.json"), folder.path("alias.json")).unwrap();
    assert_transcript!(
        folder,
        "solve problem.json --out nowhere/out.csv --stream old.csv",
        "solve problem.json --out nowhere/",
        "solve problem.json --out plans",
        "solve problem.json --out old.csv/out.csv",
        "solve problem.json --out old.csv --stream nowhere/log.jsonl",
        "solve problem.json --out plans/../problem.json",
        "solve problem.json --stream alias.json",
        "solve problem.json --out new.csv --stream ./new.csv",
        "solve problem.json --warm-start old.csv --stream old.csv",
    );
    assert_eq!([folder.read("problem.json"), folder.read("old.csv")], [PROBLEM, BEST]);
    assert_eq!(folder.files(), ["alias.json", "old.csv", "plans", "problem.json"]);
}

#[test]
fn a_dash_puts_the_schedule_alone_on_standard_output() {
    let run = Folder::new().run("solve problem.json --out -").succeeded();
    assert_eq!(run.stdout, BEST);
    assert!(run.stderr.starts_with("Booked 3 courses"), "{run}");
}

#[test]
fn a_closed_pipe_is_an_error_that_costs_no_file() {
    let folder = Folder::new();
    folder.copy("tests/stored/0.1", "");
    for arguments in [
        "solve problem.json --out out.csv --stream - --json",
        "check problem.json out.csv",
        "simulate scenario.toml --days 5 --warm-up 0 --runs 1 --report policies.html",
        "generate --linacs 2",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::new(arguments, folder.command(arguments).stdout(writer).output().unwrap());
        assert!(run.code == Some(2) && run.stderr.contains("its reader has closed the pipe"), "{run}");
    }
    assert_eq!(folder.read("out.csv"), BEST);
    assert!(folder.path("policies.html").exists());
}

#[test]
fn nobody_need_listen_to_standard_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::new();
    let output = folder.command("solve problem.json --out -").stderr(writer).output();
    assert_eq!(Run::new("solve", output.unwrap()).succeeded().stdout, BEST);
}

/// A limit on the size of files stands in for a disk that is full, or fills up.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_output_and_no_draft() {
    let folder = Folder::new();
    folder.write("old.html", "yesterday");
    for (blocks, has_searched) in [(0, false), (1, true)] {
        let script =
            format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" solve problem.json --out old.html");
        let mut shell = std::process::Command::new("sh");
        let output = shell.args(["-c", &script, crate::folder::BINARY]).current_dir(folder.path("")).output();
        let run = Run::new(&script, output.unwrap());
        assert!(run.code == Some(2) && run.stderr.contains("error: old.html: cannot be written"), "{run}");
        assert_eq!(run.stdout.contains("Optimal"), has_searched, "{run}");
        assert_eq!(folder.read("old.html"), "yesterday");
        assert_eq!(folder.files(), ["old.html", "problem.json"]);
    }
}

/// With a list, the mode's bits for the group are only a mask. Alone, they would let the group in.
#[cfg(target_os = "linux")]
#[test]
fn a_replaced_file_keeps_its_access_list() {
    const NAME: &str = "system.posix_acl_access";
    // Version 2, then the tag, rights and id of: the owner, user 4321, the group, the mask and the rest.
    let entries =
        [(0x01, 6, u32::MAX), (0x02, 4, 4321), (0x04, 0, u32::MAX), (0x10, 4, u32::MAX), (0x20, 0, u32::MAX)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | (rights << 16), id]);
    let list: Vec<u8> = [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect();

    let folder = Folder::new();
    folder.write("old.csv", "yesterday");
    let is_supported = xattr::set(folder.path("old.csv"), NAME, &list).is_ok();
    folder.run("solve problem.json --out old.csv").succeeded();
    assert_eq!(folder.read("old.csv"), BEST);
    assert_eq!(xattr::get(folder.path("old.csv"), NAME).ok().flatten(), is_supported.then_some(list));
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.write("old.csv", "yesterday");
    fs::set_permissions(folder.path("old.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    for (link, target) in [("to-old.csv", "old.csv"), ("to-new.csv", "new.csv")] {
        symlink(target, folder.path(link)).unwrap();
        folder.run(&format!("solve problem.json --out {link}")).succeeded();
        assert!(folder.path(link).is_symlink());
        assert_eq!(folder.read(target), BEST);
    }
    assert_eq!([mode("old.csv"), mode("new.csv")], [0o640, mode("problem.json")]);
}

#[cfg(unix)]
#[test]
fn a_named_pipe_gets_the_final_schedule_once_and_is_not_replaced() {
    let folder = Folder::new();
    let pipe = folder.path("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(|| fs::read_to_string(pipe).unwrap());
    folder.run("solve problem.json --out pipe").succeeded();
    assert!(!folder.path("pipe").is_file());
    assert_eq!(reader.join().unwrap(), BEST);
}

#[cfg(target_os = "linux")]
#[test]
fn a_stream_on_a_full_disk_does_not_cost_the_schedule() {
    let folder = Folder::new();
    assert_transcript!(folder, "solve problem.json --stream /dev/full --out out.csv --json");
    assert_eq!(folder.read("out.csv"), BEST);
}

#[test]
fn a_schedule_does_not_replace_a_file_of_another_format() {
    let folder = Folder::crowded();
    folder.write("other.json", "{}");
    assert_transcript!(folder, "solve problem.json --out other.json");
    assert_eq!(folder.read("other.json"), "{}");
}
