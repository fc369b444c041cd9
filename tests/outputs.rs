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
fn a_closed_pipe_is_not_an_error() {
    let folder = Folder::new();
    for arguments in
        ["solve problem.json --out out.csv --stream - --json", "check problem.json out.csv", "generate"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).output();
        Run::new(arguments, output.unwrap()).succeeded();
    }
    assert_eq!(folder.read("out.csv"), BEST);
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
