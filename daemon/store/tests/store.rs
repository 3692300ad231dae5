//! The store against a plain map, and against damage.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use copep_model::Digest;
use copep_store::{Batch, Error, Record, Slot, Store};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn slot(number: u8) -> Slot {
    Slot::of_collection(&number.to_string())
}

fn batch<'a>(store: &'a Store, records: &[(u8, Vec<u32>)]) -> Batch<'a> {
    let batch = store.batch();
    for (number, numbers) in records {
        let record = Record::default().value(number).array(&numbers[..]);
        batch.add(slot(*number), Digest::of([*number]), &record).unwrap();
    }
    batch
}

fn put(store: &Store, records: &[(u8, Vec<u32>)]) {
    batch(store, records).commit().unwrap();
}

fn packs(store: &Path) -> Vec<PathBuf> {
    fs::read_dir(store.join("packs")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[derive(Clone, Debug)]
enum Step {
    Put(Vec<(u8, Vec<u32>)>),
    PutSoon(Vec<(u8, Vec<u32>)>),
    Drop(u8),
    Reopen,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let record = (0..6u8, prop::collection::vec(any::<u32>(), 0..200));
    let records = prop::collection::vec(record, 1..4);
    let (put, soon) = (records.clone().prop_map(Step::Put), records.prop_map(Step::PutSoon));
    prop::collection::vec(
        prop_oneof![put, soon, (0..6u8).prop_map(Step::Drop), Just(Step::Reopen)],
        1..12,
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_store_holds_what_a_map_would(steps in steps()) {
        let folder = tempfile::tempdir().unwrap();
        let mut store = Store::open(folder.path()).unwrap();
        let mut expected = BTreeMap::new();
        for step in steps {
            match step {
                Step::Put(records) => {
                    put(&store, &records);
                    expected.extend(records);
                }
                Step::PutSoon(records) => {
                    batch(&store, &records).commit_soon().unwrap();
                    expected.extend(records);
                }
                Step::Drop(number) => {
                    store.tidy(|kept| *kept != slot(number)).unwrap();
                    expected.remove(&number);
                }
                Step::Reopen => {
                    drop(store);
                    store = Store::open(folder.path()).unwrap();
                }
            }
            let found = store.records().into_iter().map(|(_, stored)| {
                let record = stored.open().unwrap();
                (record.value::<u8>(0).unwrap(), record.array::<u32>(1).to_vec())
            });
            prop_assert_eq!(&found.collect::<BTreeMap<_, _>>(), &expected);
        }
    }
}

#[test]
fn a_record_stays_readable_after_its_space_is_given_back() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    put(&store, &[(0, vec![7; 10_000]), (1, vec![8; 10])]);
    let held = store.get(&slot(0)).unwrap();
    store.tidy(|kept| *kept == slot(1)).unwrap();
    let size: u64 = packs(folder.path()).iter().map(|pack| pack.metadata().unwrap().len()).sum();
    assert_eq!(size, 4 * 64);
    assert_eq!(held.open().unwrap().array::<u32>(1), [7; 10_000]);
}

#[test]
fn any_changed_or_missing_byte_of_a_pack_is_noticed() {
    let folder = tempfile::tempdir().unwrap();
    put(&Store::open(folder.path()).unwrap(), &[(0, vec![1, 2, 3])]);
    let pack = packs(folder.path()).remove(0);
    let sound = fs::read(&pack).unwrap();
    let flipped = (0..sound.len()).step_by(3).map(|at| {
        let mut bytes = sound.clone();
        bytes[at] ^= 4;
        bytes
    });
    for bytes in flipped.chain([vec![], sound[..sound.len() - 1].to_vec()]) {
        fs::write(&pack, bytes).unwrap();
        let stored = Store::open(folder.path()).unwrap().get(&slot(0)).unwrap();
        assert!(matches!(stored.open(), Err(Error::Damaged { .. })));
    }
}

#[test]
fn a_store_admits_one_opener() {
    let folder = tempfile::tempdir().unwrap();
    let _first = Store::open(folder.path()).unwrap();
    assert!(matches!(Store::open(folder.path()), Err(Error::Busy(_))));
}

#[test]
fn a_newer_store_is_refused_untouched() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("format"), "copep store 2\n").unwrap();
    assert!(matches!(Store::open(folder.path()), Err(Error::Newer { found: 2, .. })));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
