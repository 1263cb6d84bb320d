//! `docs/compatibility.md` covers every register of both chips, and the tests that it names exist.

use std::path::{Path, PathBuf};

use c6k_regmap::{Page, Personality};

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

fn table() -> &'static str {
    let page = include_str!("../../../docs/compatibility.md");
    page.split_once("| feature |").unwrap().1
}

/// The cells of each feature's row.
fn rows() -> impl Iterator<Item = [&'static str; 5]> {
    let lines = table().lines().skip(2);
    lines.filter(|line| !line.starts_with("| **")).map(|line| {
        let cells: Vec<_> = line.split_terminator('|').skip(1).map(str::trim).collect();
        cells.try_into().expect(line)
    })
}

/// The addresses in a cell such as `40 bit 3, 07-09, aux 04-0F, 47`. All after `aux` are auxiliary.
fn addresses(cell: &str) -> Vec<(Page, u16)> {
    let (main, auxiliary) = cell.split_once("aux").unwrap_or((cell, ""));
    let mut addresses = Vec::new();
    for (page, list) in [(Page::Main, main), (Page::Auxiliary, auxiliary)] {
        for span in list
            .split(',')
            .filter_map(|item| item.split_whitespace().next())
        {
            let (first, last) = span.split_once('-').unwrap_or((span, span));
            let [first, last] = [first, last].map(|hex| u16::from_str_radix(hex, 16).expect(cell));
            addresses.extend((first..=last).map(|address| (page, address)));
        }
    }
    addresses
}

#[test]
fn no_row_is_open() {
    for [feature, _, c6000, c5000, notes] in rows() {
        for status in [c6000, c5000] {
            let is_settled = match status {
                "works" => notes.contains("::"),
                "differs" | "stored only" => !notes.is_empty(),
                _ => status == "-" && c6000 != c5000,
            };
            assert!(is_settled, "{feature}: {status}");
        }
    }
}

#[test]
fn every_register_of_either_chip_has_a_row() {
    for (column, chip) in (2..).zip(Personality::ALL) {
        let its_rows = rows().filter(|row| row[column] != "-");
        let covered: Vec<_> = its_rows.flat_map(|row| addresses(row[1])).collect();
        let left_out: Vec<_> = (chip.registers())
            .filter(|register| register.page != Page::Own)
            .filter(|register| !covered.contains(&(register.page, register.address)))
            .map(|register| register.name)
            .collect();
        assert!(left_out.is_empty(), "{chip}: {left_out:?}");
    }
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
    let named = table()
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
