//! `copep verify`, and other formats.

use std::fs;
use std::path::PathBuf;

use copep_tests::{Lab, Simulated};

fn lab_with_tree() -> (Lab, String) {
    let lab = Lab::with(&Simulated::new(8, 3).genomes);
    let tree = lab.copep("tree genomes").ok();
    (lab, tree)
}

fn packs(lab: &Lab) -> Vec<PathBuf> {
    let entries = fs::read_dir(lab.path("genomes/.copep/packs")).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn damage_to_any_pack_is_found_and_repaired() {
    let harms: [fn(&PathBuf); 3] = [
        |pack| {
            let mut bytes = fs::read(pack).unwrap();
            let middle = bytes.len() / 2;
            bytes[middle] ^= 1;
            fs::write(pack, bytes).unwrap();
        },
        |pack| fs::write(pack, &fs::read(pack).unwrap()[..100]).unwrap(),
        |pack| fs::remove_file(pack).unwrap(),
    ];
    let (lab, tree) = lab_with_tree();
    assert!(lab.copep("verify genomes").ok().contains("all sound"));
    super::copy_folder(&lab.path("genomes/.copep"), &lab.path("sound"));
    for (pack, harm) in packs(&lab).iter().flat_map(|pack| harms.map(|harm| (pack, harm))) {
        super::copy_folder(&lab.path("sound"), &lab.path("genomes/.copep"));
        harm(pack);
        let verdict = lab.copep("verify genomes");
        assert!(
            verdict.stdout.contains(pack.file_name().unwrap().to_str().unwrap()),
            "{verdict:?}"
        );
        verdict.fails_with("--repair");
        assert_eq!(lab.copep("verify genomes --repair --json").json()["repaired"], true);
        assert!(lab.copep("verify genomes").ok().contains("all sound"));
        assert_eq!(lab.copep("tree genomes").ok(), tree);
    }
}

#[test]
fn a_damaged_catalogue_is_named_and_rebuilt() {
    let harms: [fn(&mut Vec<u8>); 4] = [
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes[..512].fill(7),
        |bytes| bytes[4096..].fill(7),
        Vec::clear,
    ];
    for harm in harms {
        let (lab, tree) = lab_with_tree();
        let mut bytes = fs::read(lab.path("genomes/.copep/catalogue.redb")).unwrap();
        harm(&mut bytes);
        lab.write("genomes/.copep/catalogue.redb", bytes);
        lab.copep("tree genomes").fails_with("catalogue.redb is damaged");
        lab.copep("verify genomes").fails_with("--repair");
        assert!(lab.copep("verify genomes --repair").ok().contains("now repaired"));
        assert_eq!(lab.copep("tree genomes").ok(), tree);
    }
}

#[test]
fn a_newer_store_is_refused_untouched() {
    let (lab, _) = lab_with_tree();
    lab.write("genomes/.copep/format", "copep store 2\n");
    let contents = || {
        let files = packs(&lab).into_iter().chain([lab.path("genomes/.copep/catalogue.redb")]);
        files.map(|file| fs::read(file).unwrap()).collect::<Vec<_>>()
    };
    let before = contents();
    for command in ["tree genomes", "watch genomes", "verify genomes --repair"] {
        lab.copep(command).fails_with("upgrade copep");
    }
    assert!(before == contents());
}

#[test]
fn a_daemon_verifies_the_disk_and_not_its_own_mappings() {
    let (lab, tree) = lab_with_tree();
    let before = packs(&lab);
    let _daemon = lab.watch();
    lab.copep("tree genomes").ok();
    before.iter().for_each(|pack| fs::remove_file(pack).unwrap());
    lab.copep("verify genomes").fails_with("--repair");
    lab.copep("verify genomes --repair").ok();
    lab.copep("stop genomes").ok();
    assert!(lab.copep("verify genomes").ok().contains("all sound"));
    assert_eq!(lab.copep("tree genomes").ok(), tree);
}
