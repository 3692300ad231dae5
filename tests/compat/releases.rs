//! What is on record of each release, in `releases/COMMIT`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub type Lines = BTreeSet<String>;

pub fn here(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("compat").join(file)
}

/// The folder of the release that is being recorded, if one is.
pub fn recording() -> Option<PathBuf> {
    std::env::var_os("COPEP_RECORD").map(PathBuf::from)
}

/// The source of the copep under test.
pub fn checkout() -> PathBuf {
    std::env::var_os("COPEP_CHECKOUT").map_or_else(|| here("../.."), PathBuf::from)
}

/// Requires all lines in each release's file of this name to be among those that `lines` gives for
/// that release's folder.
pub fn require_kept(file: &str, lines: impl Fn(&Path) -> Lines) {
    if let Some(release) = recording() {
        let text = String::from_iter(lines(&release).into_iter().map(|line| line + "\n"));
        return fs::write(release.join(file), text).unwrap();
    }
    let releases =
        Vec::from_iter(fs::read_dir(here("releases")).unwrap().map(|it| it.unwrap().path()));
    assert!(!releases.is_empty());
    for release in releases {
        let (recorded, now) = (fs::read_to_string(release.join(file)).unwrap(), lines(&release));
        let broken = Vec::from_iter(recorded.lines().filter(|&line| !now.contains(line)));
        assert!(!recorded.is_empty());
        assert!(broken.is_empty(), "{} had these:\n{}", release.display(), broken.join("\n"));
    }
}

/// A line for each scalar in a JSON value: its path, then what `describe` says of it. The items of an
/// array share one path. Null promises nothing but its key.
pub fn leaves(
    path: &str,
    value: &serde_json::Value,
    describe: fn(&serde_json::Value) -> String,
) -> Lines {
    use serde_json::Value::{Array, Null, Object};
    let below = |step: &str, value| leaves(&format!("{path}{step}"), value, describe);
    match value {
        Null => Lines::new(),
        Array(items) => items.iter().flat_map(|item| below("[]", item)).collect(),
        Object(fields) => {
            let field = |(key, value): (&String, _)| {
                let (step, mut lines) = (format!(".{key}"), Lines::new());
                lines.extend(below(&step, value));
                lines.insert(format!("{path}{step}"));
                lines
            };
            fields.iter().flat_map(field).collect()
        }
        scalar => [format!("{path}: {}", describe(scalar))].into(),
    }
}
