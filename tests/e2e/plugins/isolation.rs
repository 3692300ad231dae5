//! A plugin, or its client, holds up nothing else in a daemon, and leaves nothing behind.

use std::fs;
use std::process::Stdio;

use copep_tests::{Lab, Simulated, Watching, eventually, run};
use rustix::process::Signal;

use super::{FAULTY, compile, lab};

/// Asks for a builder that does not return, and gives the client and the process that is stuck.
fn start(lab: &Lab, builder: &str) -> (Watching, String) {
    compile(lab, FAULTY, "faulty.so", &[]);
    let mut command = lab.command(&format!("tree genomes --plugin faulty.so --builder {builder}"));
    let client = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mark = || fs::read_to_string(lab.path("started")).unwrap_or_default();
    eventually("the plugin is at work", || mark().ends_with('\n'));
    (Watching(client), mark().trim().to_owned())
}

fn has_ended(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).map_or(true, |it| it.contains(") Z "))
}

#[test]
fn a_plugin_is_cancelled_when_its_client_goes_away() {
    for builder in ["endless", "hangs"] {
        let lab = lab();
        let mut watch = lab.command("watch genomes");
        let _daemon = lab.watch_with(watch.env("COPEP_PLUGIN_TIMEOUT", "1000"), "genomes/.copep");
        let (client, worker) = start(&lab, builder);
        lab.copep("tree genomes").ok();
        drop(client);
        eventually("the plugin stops", || match builder {
            "endless" => lab.path("cancelled").exists(),
            _ => has_ended(&worker),
        });
    }
}

#[test]
fn a_hanging_worker_does_not_outlive_a_killed_daemon() {
    let lab = lab();
    let daemon = lab.watch();
    let (client, worker) = start(&lab, "hangs");
    assert!(!has_ended(&worker));
    daemon.end_by(Signal::KILL);
    eventually("the worker ends", || has_ended(&worker));
    assert_eq!(client.end().code(), Some(1));
}

#[test]
fn what_a_plugin_has_started_ends_with_it() {
    for (builder, seconds, cause) in
        [("forks", "2", "it hung"), ("forks-and-crashes", "1000", "crashed")]
    {
        let lab = lab();
        compile(&lab, FAULTY, "faulty.so", &[]);
        let mut command =
            lab.command(&format!("tree genomes --plugin faulty.so --builder {builder}"));
        // This reads standard error to its end, which a child that lived on would put off for ever.
        run(command.env("COPEP_PLUGIN_TIMEOUT", seconds)).fails_with(cause);
        assert!(lab.path("started").exists());
    }
    let lab = lab();
    let (client, child) = start(&lab, "forks");
    client.end_by(Signal::KILL);
    eventually("the child of a killed host's plugin ends", || has_ended(&child));
}

#[test]
fn a_plugin_that_hangs_on_every_thread_holds_up_no_scan_and_no_other_query() {
    let lab = lab();
    let mut watch = lab.command("watch genomes --threads 1");
    let _daemon = lab.watch_with(watch.env("COPEP_PLUGIN_TIMEOUT", "1000"), "genomes/.copep");
    let (_client, worker) = start(&lab, "hangs-later --support 20");
    Simulated::new(9, 1).genomes[6..].iter().for_each(|genome| lab.add(genome));
    assert_eq!(lab.copep("tree genomes --builder nj").ok(), lab.fresh("tree --builder nj"));
    assert!(!has_ended(&worker));
}

#[test]
fn a_suspended_client_holds_up_no_query_that_needs_its_work() {
    let lab = lab();
    let _daemon = lab.watch();
    let (client, _) = start(&lab, "floods --verbose");
    client.signal(Signal::STOP);
    lab.write("go", "");
    let mut same = lab.command("tree genomes --plugin faulty.so --builder floods");
    assert!(Watching(same.stdout(Stdio::null()).spawn().unwrap()).end().success());
    assert!(client.end_by(Signal::CONT).success());
}

#[test]
fn a_daemon_runs_the_library_that_it_was_given_as_it_is_now() {
    let lab = lab();
    compile(&lab, FAULTY, "faulty.so", &["PLUGINS=BUILDER(\"nj\")"]);
    let mut watch = lab.command("watch genomes --plugin faulty.so");
    let _daemon = lab.watch_with(&mut watch, "genomes/.copep");
    assert!(lab.copep("tree genomes --builder nj").ok().contains(":1,"));
    compile(&lab, FAULTY, "faulty.so", &["PLUGINS=BUILDER(\"nj\")", "LENGTH=7"]);
    assert!(lab.copep("tree genomes --builder nj").ok().contains(":7,"));
    fs::remove_file(lab.path("faulty.so")).unwrap();
    lab.copep("tree genomes --builder nj").fails_with("cannot load the plugin library");
    lab.copep("tree genomes").ok();
}

#[test]
fn a_tree_that_failed_is_made_once_the_cause_has_gone() {
    let lab = lab();
    lab.write("genomes/copep.toml", "[core]\nbuilder = 'moody'");
    lab.write("sulk", "");
    let _daemon = lab.watch();
    let fails_with = |cause: &str| {
        let says = |line: &str| line.starts_with("failed     core: ") && line.contains(cause);
        eventually(cause, || lab.copep("status genomes").ok().lines().any(says));
    };
    fails_with("no builder called `moody`");
    compile(&lab, FAULTY, ".local/share/copep/plugins/faulty.so", &[]);
    fails_with("not now");
    // Nothing that the daemon can see has changed, and nobody asks.
    fs::remove_file(lab.path("sulk")).unwrap();
    eventually("it tries again", || lab.published("core").contains(":1,"));
    assert_eq!(lab.read("daemon.log").matches("not now").count(), 1);
}

#[test]
fn what_a_plugin_prints_reaches_the_log_of_a_detached_daemon() {
    let lab = lab();
    compile(&lab, FAULTY, "faulty.so", &[]);
    lab.copep("watch genomes --detach").ok();
    let ran = lab.copep("tree genomes --plugin faulty.so --builder chatty");
    lab.copep("stop genomes").ok();
    ran.ok();
    assert!(lab.read("genomes/.copep/daemon.log").contains("a plugin printed: chatter"));
}
