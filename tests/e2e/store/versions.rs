//! No stored result outlives the code that made it.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use copep_tests::{Lab, Simulated, binary, run};

/// The same program with another build id, as any change to it would give.
fn other_build() -> Vec<u8> {
    let mut program = fs::read(binary()).unwrap();
    let note = program.windows(8).position(|bytes| bytes == b"\x03\0\0\0GNU\0").unwrap();
    program[note + 8] ^= 1;
    program
}

#[test]
#[cfg(target_os = "linux")]
fn another_build_reads_and_computes_everything_again_and_keeps_the_history() {
    let lab = Lab::with(&Simulated::new(6, 1).genomes);
    lab.write("other", other_build());
    fs::set_permissions(lab.path("other"), fs::Permissions::from_mode(0o755)).unwrap();
    // A copy that a child of ours makes cannot still be open for writing in another child.
    let other = |arguments: &str| {
        let mut shell = std::process::Command::new("sh");
        let script = format!("cp other copy && exec ./copy {arguments}");
        run(shell.args(["-c", &script]).current_dir(lab.path("")).env("HOME", lab.path("")))
    };
    let stages = ["reading genomes", "aligning genomes", "counting peptides"];
    let work = |copep: &dyn Fn(&str) -> copep_tests::Ran| {
        let log = copep("tree genomes -v").stderr + &copep("tree genomes -m qr -v").stderr;
        stages.map(|stage| log.contains(stage))
    };
    assert_eq!(work(&|arguments| lab.copep(arguments)), [true; 3]);
    assert_eq!(work(&|arguments| lab.copep(arguments)), [false; 3]);
    let history = lab.copep("history genomes").ok();

    assert!(other("status genomes --no-wait").ok().contains("core, made by another copep"));
    assert_eq!(work(&other), [true; 3]);
    assert!(other("status genomes").ok().contains("core, current"));
    assert_eq!(other("history genomes").ok(), history);
}
