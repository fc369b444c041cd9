//! The order of the layers, and the test that imports keep to it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom. Each module may use those before it.
const LAYERS: [&str; 13] = [
    "base",
    "kernel",
    "graph",
    "model",
    "error",
    "constraints",
    "strategy",
    "views",
    "relaxation",
    "search",
    "ip",
    "solve",
    "file",
];

/// The source files at or below `path`, apart from those that only tests use.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name == "tests" || name == "testing") {
        return Vec::new();
    }
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path).filter(|path| path.extension().is_some_and(|own| own == "rs"))),
    }
}

/// The paths after `crate::`, outside comments and tests.
fn imports(source: &str) -> impl Iterator<Item = &str> {
    let lines = source.lines().take_while(|line| !line.starts_with("mod tests {"));
    lines.filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| line.split("crate::").skip(1))
}

#[test]
fn imports_point_down() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let rank = |module: &str| LAYERS.iter().position(|&layer| layer == module);
    let mut checked = 0;
    for file in sources(root.clone()) {
        let own = file.strip_prefix(&root).unwrap().with_extension("");
        let own: Vec<&str> = own.iter().map(|name| name.to_str().unwrap()).collect();
        if matches!(own[..], ["lib" | "layers"]) {
            continue;
        }
        for import in imports(&fs::read_to_string(&file).unwrap()) {
            let used: Vec<&str> = import.split([':', ';', ')']).filter(|name| !name.is_empty()).collect();
            let is_below = rank(used[0]).is_some() && rank(used[0]) <= rank(own[0]);
            let crosses_views = [own[0], used[0]] == ["views"; 2] && own[1] != used[1];
            assert!(is_below && !crosses_views, "{} uses {import}", file.display());
            checked += 1;
        }
    }
    assert!(checked > 300, "only {checked} imports were found");
}
