//! Guards the order of the modules: each uses only those of earlier layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const LAYERS: [&[&str]; 8] = [
    &["checking", "dates", "rows", "times", "wording"],
    &["input"],
    &["search"],
    &["booking", "chum", "classic", "general", "particle", "weekly"],
    &["clinic"],
    &["export", "simulation"],
    &["report"],
    &["architecture", "lib"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// The code of a file, or of all in a folder, without its comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return String::new();
    }
    let text = fs::read_to_string(path).unwrap();
    Vec::from_iter(text.lines().filter(|line| !line.trim_start().starts_with("//"))).join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// What `code` takes from the crate's root: modules, and names that the root exports.
fn imports(code: &str) -> BTreeSet<&str> {
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap_or_default().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| words(path).next()).collect()
}

#[test]
fn imports_point_one_way() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code(&source.join("lib.rs"));
    let mut homes = BTreeMap::new();
    for export in root.split("pub use ").skip(1) {
        let mut names = words(export.split(';').next().unwrap());
        let home = names.next().unwrap();
        homes.extend(names.map(|name| (name, home)));
    }

    let mut edges = 0;
    for entry in fs::read_dir(&source).unwrap() {
        let path = entry.unwrap().path();
        let (module, code) = (path.file_stem().unwrap().to_str().unwrap(), code(&path));
        if code.is_empty() {
            continue;
        }
        let own = layer(module).unwrap_or_else(|| panic!("give {module} a layer"));
        for name in imports(&code) {
            let used = homes.get(name).copied().unwrap_or(name);
            if let Some(other) = layer(used).filter(|_| used != module) {
                assert!(other < own, "{module} uses {name} of {used}, which is not below it");
                edges += 1;
            }
        }
    }
    assert!(edges > 30, "only {edges} imports were found");
}
