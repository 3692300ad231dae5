//! A store stays near the size of a fresh one.

use std::fs;

use copep_tests::{Lab, Simulated, binary, eventually, run};

const PACKS: &str = "genomes/.copep/packs";

fn remove(lab: &Lab, genomes: &[(String, String)]) {
    for (name, _) in genomes {
        fs::remove_file(lab.path(format!("genomes/{name}.faa"))).unwrap();
    }
}

#[test]
fn the_space_of_removed_genomes_is_given_back() {
    let genomes = Simulated::new(60, 4).genomes;
    let lab = Lab::with(&genomes);
    let size = || {
        lab.copep("tree genomes --method qr --rank 20").ok();
        lab.size_of(PACKS)
    };
    let full = size();
    remove(&lab, &genomes[4..]);
    let shrunk = size();
    fs::remove_dir_all(lab.path("genomes/.copep")).unwrap();
    let least = size();
    assert!(shrunk < full && shrunk < least + least / 2, "{full}, then {shrunk}; afresh {least}");
}

#[test]
fn a_hundred_one_off_settings_take_the_room_of_one() {
    let lab = Lab::with(&Simulated::new(20, 4).genomes);
    let size_after = |lengths: &[usize]| {
        for (method, k) in lengths.iter().flat_map(|k| [("qr --rank 9", k), ("peptides", k)]) {
            lab.copep(&format!("tree genomes -m {method} -k {k}")).ok();
        }
        lab.size_of(PACKS)
    };
    let (one, all) = (size_after(&[7]), size_after(&[3, 5, 6, 7]));
    assert!(all < one + one / 2, "{one} after one, {all} after all");
}

#[test]
fn a_daemon_that_never_rests_still_tidies() {
    let genomes = Simulated::new(30, 4).genomes;
    let lab = Lab::with(&genomes[1..]);
    lab.write("genomes/copep.toml", "[qr]\nrank = 20");
    let _daemon = lab.watch();
    let (mut largest, mut falls) = (0, 0);
    eventually("the store has shrunk three times", || {
        lab.add(&genomes[0]);
        lab.copep("tree genomes -m qr").ok();
        remove(&lab, &genomes[..1]);
        lab.copep("tree genomes -m qr").ok();
        let size = lab.size_of(PACKS);
        falls += usize::from(size < largest * 3 / 4);
        largest = if size < largest * 3 / 4 { size } else { largest.max(size) };
        falls == 3
    });
}

#[test]
fn a_full_disk_is_cured_by_removing_genomes() {
    let genomes = Simulated::new(60, 4).genomes;
    let lab = Lab::with(&genomes[1..]);
    lab.write("genomes/copep.toml", "[qr]\nrank = 20");
    for method in ["qr", "core"] {
        lab.copep(&format!("tree genomes -m {method}")).ok();
    }
    let room = lab.size_of("genomes/.copep").to_string();
    let on_full_disk = |arguments| {
        let library = binary().with_file_name("examples/libfailing_disk.so");
        run(lab.command(arguments).env("LD_PRELOAD", library).env("DISK_BYTES", &room))
    };
    lab.add(&genomes[0]);
    on_full_disk("tree genomes").fails_with("No space left");
    remove(&lab, &genomes[10..]);
    assert_eq!(on_full_disk("tree genomes").ok(), lab.fresh("tree"));
    assert!(lab.copep("verify genomes").ok().contains("all sound"));
    lab.copep("tree genomes --at 1").ok();
}
