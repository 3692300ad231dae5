//! Folders and files that the user may not write, or not read.

use std::fs;
use std::os::unix::process::CommandExt;
use std::process::Command;

use copep_tests::{Lab, Ran, Simulated, binary, run};
use serde_json::json;

/// A lab whose copep is bound by permissions, as root is not.
struct Bound(Lab);

const NOBODY: u32 = 65534;

impl Bound {
    fn new() -> Self {
        let lab = Self(Lab::with(&Simulated::new(6, 1).genomes));
        // The binary may lie where only root can go.
        run(Command::new("cp").arg(binary()).arg(lab.0.path("copep"))).ok();
        if rustix::process::geteuid().is_root() {
            lab.shell(&format!("chown -R {NOBODY}:{NOBODY} ."));
        }
        lab
    }

    fn shell(&self, script: &str) {
        run(Command::new("sh").args(["-c", script]).current_dir(self.0.path(""))).ok();
    }

    fn copep(&self, arguments: &str) -> Ran {
        let mut command = Command::new(self.0.path("copep"));
        command.args(arguments.split(' ')).current_dir(self.0.path("")).env_clear();
        if rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        run(command.env("HOME", self.0.path("")).env("XDG_RUNTIME_DIR", self.0.path("")))
    }
}

impl Drop for Bound {
    fn drop(&mut self) {
        self.shell("chmod -R u+rwX .");
    }
}

#[test]
fn a_read_only_folder_gets_a_hint_of_another_store() {
    let lab = Bound::new();
    lab.shell("chmod -R a-w genomes");
    lab.copep("tree genomes").fails_with("--store");
    lab.copep("tree genomes --store elsewhere").ok();
}

#[test]
fn a_read_only_store_answers_from_what_it_has_published() {
    let lab = Bound::new();
    let (tree, distances) = (lab.copep("tree genomes").ok(), lab.copep("distances genomes").ok());
    lab.shell("rm genomes/taxon01.faa && chmod -R a-w genomes");
    let ran = lab.copep("tree genomes");
    assert!(ran.stderr.contains("the store is read-only"), "{ran:?}");
    assert_eq!((ran.ok(), lab.copep("tree genomes --no-wait").ok()), (tree.clone(), tree));
    assert_eq!(lab.copep("distances genomes").ok(), distances);
    assert!(lab.copep("verify genomes").ok().contains("all sound"));
    for new_work in ["tree genomes --builder nj", "distances genomes -m qr", "watch genomes"] {
        lab.copep(new_work).fails_with("is read-only: for new work, choose another --store");
    }
}

#[test]
fn a_pack_that_cannot_be_opened_is_no_damage() {
    let lab = Bound::new();
    let tree = lab.copep("tree genomes").ok();
    lab.shell("rm genomes/taxon01.faa");
    lab.copep("tree genomes").ok();
    let packs = fs::read_dir(lab.0.path("genomes/.copep/packs")).unwrap();
    for pack in packs.map(|entry| entry.unwrap().path()) {
        lab.shell(&format!("chmod 0 {}", pack.display()));
        let ran = lab.copep("verify genomes --repair");
        assert!(!ran.stderr.contains("damaged"), "{ran:?}");
        ran.fails_with("Permission denied");
        lab.shell(&format!("chmod 644 {}", pack.display()));
    }
    assert_eq!(lab.copep("tree genomes --at 1").ok(), tree);
}

#[test]
fn a_file_that_is_rejected_for_its_permissions_is_not_in_the_tree() {
    let lab = Bound::new();
    lab.shell("cd genomes && mkdir sub && mv taxon02.faa sub && mkdir -m 0 lost+found");
    let tree = lab.copep("tree genomes --strict").ok();
    lab.shell("chmod 0 genomes/taxon01.faa genomes/sub");
    let status = lab.copep("status genomes --json").json();
    let rejected = [0, 1, 2].map(|at| status["rejected"][at]["file"].as_str());
    assert_eq!(
        (rejected, &status["genomes"]),
        ([Some("sub"), Some("taxon01.faa"), None], &json!(4))
    );
    assert_eq!(lab.copep("tree genomes").ok(), lab.copep("tree genomes --store fresh").ok());
    lab.shell("chmod 755 genomes/taxon01.faa genomes/sub");
    assert_eq!(lab.copep("tree genomes").ok(), tree);
}
