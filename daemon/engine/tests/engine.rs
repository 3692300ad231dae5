//! Updates that look at one file, and the memory budget.

use std::fs;
use std::path::Path;

use copep_engine::{Engine, Error, Scope};
use copep_host::Registry;
use copep_model::{Options, Progress, Silent};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Files, and folders that hold them. `via` may be another name of `sub`.
const PATHS: [&str; 8] =
    ["a.faa", "a.fa", "b.faa", "sub", "sub/a.faa", "via/c.faa", "new/d.faa", "copep.toml"];

const TEXTS: [&str; 4] = [
    ">p\nMKVLAAGIEEFLQPWHRSTEELIKQF\n",
    ">p\nMKVLAAGIEEFLQPWHRSTEELIKQW\n",
    "",
    "split = 'record'",
];

/// Writes a file, or with no text removes what is there.
fn change(path: &Path, text: Option<&str>) {
    let _ = fs::create_dir_all(path.parent().unwrap());
    let _ = match text {
        Some(text) => fs::write(path, text),
        None => fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)),
    };
}

fn view(engine: &Engine, scope: &Scope) -> String {
    let snapshot = engine.catch_up(scope, &Silent).unwrap().snapshot;
    let genomes = Vec::from_iter(snapshot.genomes.iter().map(|it| (&it.name, &it.file, it.id)));
    format!("{genomes:?} {:?} {:?}", snapshot.rejected, snapshot.skipped)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_look_at_the_changed_file_gives_what_a_scan_gives(
        changes in prop::collection::vec(
            (prop::sample::select(&PATHS[..]), prop::option::of(prop::sample::select(&TEXTS[..]))),
            12,
        ),
        is_linked in prop::bool::weighted(0.3),
    ) {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("genomes");
        change(&folder.join("sub/a.faa"), Some(TEXTS[0]));
        let open = |store| Engine::open(Some(&folder), &scratch.path().join(store), None).unwrap();
        let (glancing, scanning) = (open("one"), open("other"));
        if is_linked {
            std::os::unix::fs::symlink("sub", folder.join("via")).unwrap();
        }
        prop_assert_eq!(view(&glancing, &Scope::default()), view(&scanning, &Scope::default()));
        for (path, text) in changes {
            let path = glancing.folder().join(path);
            change(&path, text);
            let scope = Scope { only: Some(path), ..Scope::default() };
            prop_assert_eq!(view(&glancing, &scope), view(&scanning, &Scope::default()));
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn work_that_outgrows_its_budget_is_stopped() {
    const BUDGET: usize = 200_000_000;
    let folder = tempfile::tempdir().unwrap();
    let store = folder.path().join(".copep");
    let engine = Engine::open(Some(folder.path()), &store, Some(BUDGET as u64)).unwrap();
    let (snapshot, plugins) = (engine.snapshot(), Registry::built_in());
    let holding = |bytes| {
        let job = engine.job(&snapshot, &Options::default(), &plugins, &Silent);
        let _held = std::hint::black_box(vec![1u8; bytes]);
        job.within_budget(|| Ok(job.advance(0)?))
    };
    assert!(holding(BUDGET / 10).is_ok());
    assert!(matches!(holding(BUDGET), Err(Error::Outgrown { .. })));
}
