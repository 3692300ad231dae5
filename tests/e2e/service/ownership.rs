//! A daemon that loses its store or its socket, and waits for a process that is stuck.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use copep_tests::{Lab, Simulated, Watching, eventually, run};
use rustix::process::Signal;

use super::status;

#[test]
fn a_daemon_whose_store_is_gone_ends_and_leaves_the_next_one_alone() {
    for mishap in [
        "rm -r genomes/.copep",
        "rm -r genomes/.copep/*",
        "cp -a genomes/.copep copy && rm -r genomes/.copep && mv copy genomes/.copep",
    ] {
        let genomes = Simulated::new(6, 1).genomes;
        let lab = Lab::with(&genomes[1..]);
        let old = lab.watch();
        lab.copep("tree genomes -m qr").ok();
        // It sleeps through the making of the new store, and wakes with work to do.
        old.signal(Signal::STOP);
        run(Command::new("sh").args(["-c", mishap]).current_dir(lab.path(""))).ok();
        let _ = fs::remove_file(lab.path("genomes/.copep/socket"));
        lab.add(&genomes[0]);
        let log = fs::File::open(lab.path("daemon.log")).unwrap();
        fs::remove_file(lab.path("daemon.log")).unwrap();
        let new = lab.watch();
        let tree = lab.copep("tree genomes").ok();

        assert_eq!(old.end_by(Signal::CONT).code(), Some(1), "{mishap}");
        assert!(std::io::read_to_string(log).unwrap().contains("was deleted, moved or replaced"));
        assert_eq!(status(&lab)["daemon"], new.0.id());
        assert!(lab.copep("verify genomes").ok().contains("all sound"));
        assert_eq!([lab.published("core"), lab.fresh("tree")], [tree.clone(), tree]);
    }
}

#[test]
fn a_daemon_whose_folder_is_renamed_lets_go_of_it() {
    let lab = Lab::with(&Simulated::new(5, 2).genomes);
    let daemon = lab.watch();
    let tree = lab.copep("tree genomes").ok();
    fs::rename(lab.path("genomes"), lab.path("renamed")).unwrap();
    assert_eq!(lab.copep("tree renamed").ok(), tree);
    assert_eq!(daemon.end().code(), Some(1));
    assert!(!lab.path("genomes").exists());
}

#[test]
fn a_daemon_whose_socket_is_gone_makes_it_again() {
    let lab = Lab::with(&Simulated::new(5, 3).genomes);
    let daemon = lab.watch();
    let signpost = lab.path("genomes/.copep/socket");
    let runtime = PathBuf::from(lab.read(&signpost).trim()).parent().unwrap().to_owned();
    fs::remove_dir_all(&runtime).unwrap();
    assert_eq!(status(&lab)["daemon"], daemon.0.id());
    fs::remove_file(signpost).unwrap();
    assert_eq!(status(&lab)["daemon"], daemon.0.id());
    fs::remove_dir_all(&runtime).unwrap();
    lab.copep("stop genomes").ok();
    assert!(daemon.end().success());
}

#[test]
fn a_suspended_daemon_is_named_and_can_be_stopped() {
    let lab = Lab::with(&Simulated::new(5, 4).genomes);
    let daemon = lab.watch();
    daemon.signal(Signal::STOP);
    let pid = daemon.0.id();
    lab.copep("status genomes").fails_with(&format!("(process {pid}) does not answer"));
    assert_eq!(lab.copep("stop genomes --json").json()["stopped"], pid);
    assert!(daemon.end().success());
}

#[test]
fn a_client_that_has_the_store_is_named_and_can_be_stopped() {
    let lab = Lab::with(&Simulated::new(5, 5).genomes);
    let tree = lab.copep("tree genomes").ok();
    let start = |arguments: &str, log: &str| {
        let log = fs::File::create(lab.path(log)).unwrap();
        Watching(lab.command(arguments).stdout(Stdio::null()).stderr(log).spawn().unwrap())
    };
    let holder = start("tree genomes --support 1000000 -v", "holder.log");
    eventually("it is at work", || lab.read("holder.log").contains("resampling"));
    holder.signal(Signal::STOP);

    let waiter = start("tree genomes -o tree.nwk", "waiter.log");
    let name = format!("in use by process {}", holder.0.id());
    eventually("the next one says for whom it waits", || lab.read("waiter.log").contains(&name));
    assert_eq!(lab.copep("stop genomes --json").json()["stopped"], holder.0.id());
    assert!(waiter.end().success());
    assert_eq!(lab.read("tree.nwk"), tree);
}
