//! `copep watch`, `stop`, `events` and `demo`.

use std::fs::{self, File};
use std::io::Write;
use std::process::Stdio;

use copep_tests::{Lab, Simulated, eventually, wrong_splits};
use rustix::process::Signal;
use serde_json::{Value, json};

use super::{Events, status};

#[test]
fn each_change_to_the_folder_is_one_generation_that_reads_no_other_file() {
    let genomes = Simulated::new(7, 1).genomes;
    let lab = Lab::with(&genomes[..5]);
    let _daemon = lab.watch();
    assert_eq!(status(&lab)["genomes"], 5);
    let mut events = Events::follow(&lab);
    let mut expect = |change: &str, names: Value, files_read: usize| {
        let event = events.next("generation");
        assert_eq!((&event[change], &event["files_read"]), (&names, &json!(files_read)), "{event}");
    };
    lab.write("genomes/new.faa", &genomes[5].1);
    expect("added", json!(["new"]), 1);
    lab.write("genomes/new.faa", &genomes[6].1);
    expect("replaced", json!(["new"]), 1);
    fs::create_dir(lab.path("genomes/sub")).unwrap();
    fs::rename(lab.path("genomes/new.faa"), lab.path("genomes/sub/moved.faa")).unwrap();
    expect("renamed", json!([["new", "moved"]]), 0);
    fs::remove_file(lab.path("genomes/sub/moved.faa")).unwrap();
    expect("removed", json!(["moved"]), 0);
    assert!(
        lab.read("daemon.log")
            .contains("generation 4: renamed new to moved; 6 genomes, 0 files read")
    );
}

#[test]
fn the_tree_files_follow_the_folder_unasked() {
    let genomes = Simulated::new(6, 2).genomes;
    let lab = Lab::with(&genomes[..5]);
    lab.write("genomes/copep.toml", "keep = ['peptides']");
    let _daemon = lab.watch();
    lab.copep("tree genomes --method genes").ok();
    lab.add(&genomes[5]);
    for method in ["core", "qr", "peptides", "genes"] {
        let expected = lab.copep(&format!("tree genomes --store other --method {method}")).ok();
        let file = lab.path(format!("genomes/.copep/{method}.nwk"));
        eventually(method, || fs::read_to_string(&file).is_ok_and(|tree| tree == expected));
    }
    let published = lab.copep("tree genomes --no-wait --json").json();
    assert_eq!((&published["generation"], &published["provisional"]), (&json!(2), &json!(false)));
}

#[test]
fn a_file_copied_in_pieces_is_counted_once_and_whole() {
    let genomes = Simulated::new(4, 3).genomes;
    let lab = Lab::with(&genomes[..3]);
    let _daemon = lab.watch();
    assert_eq!(status(&lab)["generation"], 1);
    let mut file = File::create(lab.path("genomes/slow.faa")).unwrap();
    for piece in genomes[3].1.as_bytes().chunks(200) {
        file.write_all(piece).unwrap();
        let status = status(&lab);
        assert_eq!((&status["genomes"], &status["pending"]), (&json!(3), &json!(["slow.faa"])));
    }
    drop(file);
    let status = status(&lab);
    assert_eq!((&status["genomes"], &status["generation"]), (&json!(4), &json!(2)));
    assert_eq!(lab.copep("tree genomes").ok(), lab.copep("tree genomes --store other").ok());
}

#[test]
fn a_file_that_is_closed_between_its_pieces_ends_up_whole() {
    let genomes = Simulated::new(4, 3).genomes;
    let lab = Lab::with(&genomes[..3]);
    let _daemon = lab.watch();
    for piece in genomes[3].1.as_bytes().chunks(200) {
        let file = File::options().create(true).append(true).open(lab.path("genomes/slow.faa"));
        file.unwrap().write_all(piece).unwrap();
        status(&lab);
    }
    assert_eq!(lab.copep("genomes genomes").ok(), lab.copep("genomes genomes --store other").ok());
}

#[test]
fn a_signal_or_a_request_stops_it_cleanly() {
    let lab = Lab::with(&Simulated::new(5, 4).genomes);
    for signal in [Some(Signal::INT), Some(Signal::TERM), None] {
        let mut daemon = lab.watch();
        assert_eq!(status(&lab)["daemon"], daemon.0.id());
        let mut events = Events::follow(&lab);
        let ended = match signal {
            Some(signal) => daemon.end_by(signal),
            None => {
                assert_eq!(lab.copep("stop genomes --json").json()["stopped"], daemon.0.id());
                daemon.0.wait().unwrap()
            }
        };
        assert!(ended.success());
        events.next("stopped");
        assert!(events.0.wait().unwrap().success());
        assert!(!lab.path("genomes/.copep/socket").exists());
        assert_eq!(status(&lab)["daemon"], Value::Null);
    }
    lab.copep("stop genomes").fails_with("no daemon is running");
}

#[test]
fn a_detached_daemon_answers_and_logs_to_its_store() {
    let lab = Lab::with(&Simulated::new(4, 5).genomes);
    lab.copep("watch missing --detach").fails_with("cannot read the folder missing");
    let started = lab.copep("watch genomes --detach --json").json();
    let status = status(&lab);
    lab.copep("stop genomes").ok();
    assert_eq!((&status["daemon"], &status["genomes"]), (&started["pid"], &json!(4)));
    assert!(lab.read("genomes/.copep/daemon.log").contains(r#""event":"generation""#));
}

#[test]
fn a_store_has_one_daemon_and_one_folder() {
    let lab = Lab::with(&Simulated::new(4, 6).genomes);
    let _daemon = lab.watch();
    lab.copep("watch genomes").fails_with("already running");
    lab.write("other/notes.txt", "");
    lab.copep("status other --store genomes/.copep").fails_with("choose another --store");
}

#[test]
fn clients_without_a_daemon_take_turns() {
    let lab = Lab::with(&Simulated::new(12, 7).genomes);
    let start = |_| lab.command("tree genomes").stdout(Stdio::piped()).spawn().unwrap();
    let expected = lab.copep("tree genomes --store other").ok();
    for client in (0..6).map(start).collect::<Vec<_>>() {
        assert_eq!(client.wait_with_output().unwrap().stdout, expected.as_bytes());
    }
}

#[test]
fn bad_settings_leave_a_daemon_with_its_last_good_ones() {
    let lab = Lab::with(&Simulated::new(5, 8).genomes);
    lab.write("genomes/copep.toml", "method = 'peptides'");
    let daemon = lab.watch();
    assert_eq!(lab.copep("tree genomes --json").json()["method"], "peptides");
    lab.write("genomes/copep.toml", "\nmetod = 'qr'");
    let cause = "copep.toml: line 2: unknown key `metod`; did you mean `method`?";
    let ran = lab.copep("tree genomes --json");
    assert!(ran.stderr.contains(cause), "{ran:?}");
    assert_eq!(ran.json()["method"], "peptides");
    drop(daemon);
    lab.copep("tree genomes").fails_with(cause);
    lab.copep("watch genomes").fails_with(cause);
}

#[test]
fn a_folder_that_vanishes_is_an_error_and_removes_nothing() {
    let lab = Lab::with(&Simulated::new(5, 9).genomes);
    let _daemon = lab.watch_with(&mut lab.command("watch genomes --store store"), "store");
    let tree = lab.copep("tree --store store").ok();
    fs::rename(lab.path("genomes"), lab.path("away")).unwrap();
    lab.copep("tree --store store").fails_with("cannot read the folder");
    // This is what a mount point looks like without its disk.
    fs::create_dir(lab.path("genomes")).unwrap();
    lab.copep("tree --store store").fails_with("is its disk mounted?");
    assert_eq!(lab.copep("tree --store store --no-wait").ok(), tree);

    fs::rename(lab.path("away"), lab.path("genomes")).unwrap();
    assert_eq!(lab.copep("status --store store --json").json()["generation"], 1);
    lab.write("genomes/late.faa", &Simulated::new(6, 9).genomes[0].1);
    eventually("it watches again", || lab.read("store/core.nwk").contains("late"));
}

#[test]
fn the_demo_grows_a_tree_that_is_close_to_the_truth() {
    let output = Lab::default().copep("demo --json").ok();
    let frames: Vec<Value> = output.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(
        Vec::from_iter(frames.iter().map(|it| it["genomes"].as_u64().unwrap())),
        Vec::from_iter(3..=12)
    );
    let last = frames.last().unwrap();
    let wrong = wrong_splits(last["newick"].as_str().unwrap(), &Simulated::new(12, 0).truth);
    assert!(wrong <= 2);
    assert_eq!((&last["recovered"], &last["true_splits"]), (&json!(9 - wrong / 2), &json!(9)));
}

#[test]
#[cfg(target_os = "linux")]
fn all_threads_of_a_daemon_share_as_many_cores_as_it_is_given() {
    let lab = Lab::with(&Simulated::new(5, 10).genomes);
    let daemon = lab.watch_with(&mut lab.command("watch genomes --threads 1"), "genomes/.copep");
    lab.copep("tree genomes --method qr").ok();
    let threads = fs::read_dir(format!("/proc/{}/task", daemon.0.id())).unwrap();
    // A thread may end while the others are looked at.
    let statuses = threads.filter_map(|it| fs::read_to_string(it.ok()?.path().join("status")).ok());
    let allowed = |status: String| {
        status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).map(str::to_owned)
    };
    let cores = Vec::from_iter(statuses.filter_map(allowed));
    assert!(cores.len() > 3 && cores.iter().all(|it| *it == cores[0]), "{cores:?}");
    assert!(cores[0].trim().parse::<usize>().is_ok(), "one core, not {}", cores[0]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_restart_on_an_unchanged_folder_opens_no_genome() {
    use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

    let lab = Lab::with(&Simulated::new(5, 11).genomes);
    let watcher = inotify::init(CreateFlags::NONBLOCK).unwrap();
    inotify::add_watch(&watcher, lab.path("genomes"), WatchFlags::OPEN).unwrap();
    let opens_a_genome = || {
        let daemon = lab.watch();
        lab.copep("tree genomes").ok();
        lab.copep("tree genomes --method qr").ok();
        daemon.end_by(Signal::TERM);
        let mut events = [0; 1 << 16];
        let length = rustix::io::read(&watcher, &mut events).unwrap();
        events[..length].windows(4).any(|text| text == b".faa")
    };
    assert_eq!([opens_a_genome(), opens_a_genome()], [true, false]);
}
