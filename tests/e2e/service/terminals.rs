//! A log that nobody reads, and a terminal that closes.

use std::process::{Command, Stdio};

use copep_protocol::socket::Connection;
use copep_tests::{Lab, Simulated, Watching, binary, eventually};
use rustix::process::Signal;

use super::status;

fn start(lab: &Lab, command: &mut Command) -> Watching {
    let daemon = Watching(command.spawn().unwrap());
    eventually("it listens", || Connection::open(&lab.path("genomes/.copep")).is_some());
    daemon
}

#[test]
fn a_log_that_is_not_read_holds_up_neither_queries_nor_the_end() {
    for arguments in ["watch genomes", "watch genomes --json"] {
        let genomes = Simulated::new(5, 1).genomes;
        let lab = Lab::with(&genomes[1..]);
        // Their lines are more than a pipe holds.
        (0..400).for_each(|number| lab.write(format!("genomes/{number:0200}.faa"), "<html>"));
        let daemon =
            start(&lab, lab.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()));
        assert_eq!(status(&lab)["rejected"].as_array().unwrap().len(), 400);
        lab.add(&genomes[0]);
        assert_eq!(lab.copep("tree genomes").ok(), lab.fresh("tree"));
        assert!(daemon.end_by(Signal::TERM).success());
    }
}

#[test]
fn a_hangup_ends_a_daemon_cleanly_unless_it_is_ignored() {
    let lab = Lab::with(&Simulated::new(5, 2).genomes);
    let under = |policy: &str| {
        let mut command = Command::new("env");
        command.arg(policy).arg(binary()).args(["watch", "genomes"]).stderr(Stdio::null());
        start(&lab, command.current_dir(lab.path("")).env("XDG_RUNTIME_DIR", lab.path("")))
    };
    assert!(under("--default-signal=HUP").end_by(Signal::HUP).success());
    assert!(!lab.path("genomes/.copep/socket").exists());

    let daemon = under("--ignore-signal=HUP");
    daemon.signal(Signal::HUP);
    lab.copep("tree genomes").ok();
    assert_eq!(status(&lab)["daemon"], daemon.0.id());
}

#[test]
fn a_detached_daemon_sets_a_full_log_aside() {
    let lab = Lab::with(&Simulated::new(5, 3).genomes);
    lab.write("genomes/.copep/daemon.log", "old\n".repeat(3 << 20));
    lab.copep("watch genomes --detach").ok();
    lab.copep("stop genomes").ok();
    assert!(lab.read("genomes/.copep/daemon.log.old").starts_with("old"));
    let log = lab.read("genomes/.copep/daemon.log");
    assert!(log.ends_with("stopped\n") && !log.contains("old\n"), "{log:.200}");
}
