//! What `status` says is so, and nothing is used that is not whole.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;

use copep_tests::{Lab, Simulated, eventually};
use serde_json::json;

use super::status;

#[test]
fn a_tree_is_called_current_only_if_it_is() {
    let lab = Lab::with(&Simulated::new(5, 1).genomes);
    let mishaps: [(&dyn Fn(), &str); 4] = [
        (&|| lab.write("genomes/copep.toml", "[core]\nseed = 5"), "made with other settings"),
        (&|| lab.write("genomes/.copep/genes.nwk", "(a,b,c);"), "its file was changed or removed"),
        (&|| fs::remove_file(lab.path("genomes/.copep/genes.nwk")).unwrap(), "its file was"),
        (&|| fs::remove_file(lab.path("genomes/taxon01.faa")).unwrap(), "of generation 1"),
    ];
    lab.copep("tree genomes -m genes").ok();
    for (mishap, reason) in mishaps {
        mishap();
        let said = lab.copep("status genomes").ok();
        assert!(said.contains(&format!("genes, {reason}")), "{said}");
        assert_eq!(status(&lab)["outdated"][0]["method"], "genes");
        assert_eq!(lab.copep("tree genomes -m genes").ok(), lab.published("genes"));
        assert!(lab.copep("status genomes").ok().contains("genes, current"));
    }
}

#[test]
fn a_daemon_remakes_a_tree_that_is_outdated_or_missing() {
    let lab = Lab::with(&Simulated::new(64, 2).genomes);
    lab.write("genomes/copep.toml", "keep = ['genes']\n[qr]\nrank = 9");
    let _daemon = lab.watch();
    let old = lab.copep("tree genomes -m genes").ok();
    lab.write("genomes/copep.toml", "keep = ['genes']\n[qr]\nrank = 9\n[core]\nseed = 5");
    let new = lab.fresh("tree -m genes");
    assert_ne!(old, new);
    eventually("the families' seed has reached it", || lab.published("genes") == new);
    fs::remove_file(lab.path("genomes/.copep/genes.nwk")).unwrap();
    status(&lab);
    eventually("its file is back", || lab.published("genes") == new);
}

#[test]
fn a_withdrawn_tree_stays_away() {
    let genomes = Simulated::new(4, 3).genomes;
    let lab = Lab::with(&genomes);
    let tree = lab.copep("tree genomes").ok();
    for (name, _) in &genomes[2..] {
        fs::remove_file(lab.path(format!("genomes/{name}.faa"))).unwrap();
    }
    for _ in ["too few", "enough again"] {
        assert_eq!((&status(&lab)["trees"], lab.published("core")), (&json!([]), String::new()));
        lab.copep("tree genomes --no-wait").fails_with("no `core` tree is published");
        lab.add(&genomes[2]);
    }
    assert_eq!(lab.copep("tree genomes --at 1").ok(), tree);
}

#[test]
fn a_link_whose_target_is_gone_is_a_removed_file_unless_its_disk_is() {
    let genomes = Simulated::new(8, 4).genomes;
    let lab = Lab::with(&genomes[..3]);
    for (name, text) in &genomes[3..] {
        let file = format!("{name}.faa");
        lab.write(format!("disk/{file}"), text);
        symlink(format!("../disk/{file}"), lab.path("genomes").join(file)).unwrap();
    }
    assert_eq!(status(&lab)["genomes"], 8);
    fs::remove_file(lab.path("disk/taxon08.faa")).unwrap();
    let tree = lab.copep("tree genomes").ok();
    assert_eq!((tree.matches(',').count(), &tree), (6, &lab.fresh("tree")));

    fs::rename(lab.path("disk"), lab.path("away")).unwrap();
    for _ in ["no mount point", "a bare one"] {
        let (ran, status) = (lab.copep("tree genomes"), status(&lab));
        assert!(ran.stderr.contains("its disk seems to have gone"), "{ran:?}");
        let count = |list: &str| status[list].as_array().unwrap().len();
        assert_eq!((&ran.ok(), count("unreachable"), count("rejected")), (&tree, 4, 1));
        fs::create_dir_all(lab.path("disk")).unwrap();
    }
    fs::rename(lab.path("away"), lab.path("disk")).unwrap();
    let status = status(&lab);
    assert_eq!((&status["generation"], &status["unreachable"]), (&json!(2), &json!([])));
}

#[test]
fn settings_and_tables_that_are_half_written_are_not_used() {
    for (file, halves) in [
        ("copep.toml", ["[core]\n", "builder = 'upgma'\n"]),
        ("names.tsv", ["genome\tname\n", "taxon01\tfirst\n"]),
    ] {
        let genomes = Simulated::new(6, 5).genomes;
        let lab = Lab::with(&genomes[..5]);
        lab.write(format!("genomes/{file}"), halves.concat());
        lab.write(format!("whole/{file}"), halves.concat());
        genomes.iter().for_each(|(name, text)| lab.write(format!("whole/{name}.faa"), text));
        let (tree, _daemon) = (lab.copep("tree whole").ok(), lab.watch());
        status(&lab);

        let mut writer = File::create(lab.path("genomes").join(file)).unwrap();
        writer.write_all(halves[0].as_bytes()).unwrap();
        lab.add(&genomes[5]);
        let ran = lab.copep("tree genomes");
        assert!(ran.stderr.contains(&format!("{file} is still being written")), "{ran:?}");
        assert_eq!(ran.ok(), tree);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_target_of_a_link_counts_only_once_it_is_whole() {
    let genomes = Simulated::new(4, 6).genomes;
    let lab = Lab::with(&genomes[..3]);
    let _daemon = lab.watch();
    let mut target = File::create(lab.path("target.faa")).unwrap();
    symlink("../target.faa", lab.path("genomes/linked.faa")).unwrap();
    for protein in genomes[3].1.split('>').skip(1) {
        write!(target, ">{protein}").unwrap();
        let status = status(&lab);
        assert_eq!((&status["genomes"], &status["pending"]), (&json!(3), &json!(["linked.faa"])));
    }
    drop(target);
    let tree = lab.fresh("tree");
    eventually("it is read unasked", || lab.published("core") == tree);
}
