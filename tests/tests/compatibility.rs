//! Every test that `docs/compatibility.md` names exists.

use std::path::{Path, PathBuf};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let wanted = paths.filter(|path| !path.ends_with("target") && !path.ends_with(".git"));
    let files = wanted.flat_map(|path| {
        if path.is_dir() {
            sources(&path)
        } else {
            vec![path]
        }
    });
    files
        .filter(|path| path.extension().is_some_and(|end| end == "rs"))
        .collect()
}

#[test]
fn the_tests_named_exist() {
    let sources = sources(Path::new(ROOT));
    let exists = |(file, test): &(&str, &str)| {
        let mut candidates = sources
            .iter()
            .filter(|path| path.file_stem().unwrap() == *file);
        candidates.any(|path| {
            std::fs::read_to_string(path)
                .unwrap()
                .contains(&format!("fn {test}("))
        })
    };
    let page = std::fs::read_to_string(format!("{ROOT}/docs/compatibility.md")).unwrap();
    let (_, table) = page.split_once("| feature |").unwrap();
    let named = table
        .split('`')
        .skip(1)
        .step_by(2)
        .filter_map(|name| name.split_once("::"));
    let (found, missing): (Vec<_>, Vec<_>) = named.partition(exists);
    assert!(
        !found.is_empty() && missing.is_empty(),
        "missing: {missing:?}"
    );
}
