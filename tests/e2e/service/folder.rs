//! What a folder may hold besides good genomes.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::process::Stdio;

use copep_tests::{Lab, Simulated, run};
use serde_json::json;

use super::status;

#[test]
fn a_bad_file_is_named_the_rest_go_on_and_it_is_tried_again() {
    let genomes = Simulated::new(5, 1).genomes;
    let lab = Lab::with(&genomes[..4]);
    lab.write("genomes/bad.faa.gz", b"\x1f\x8b\x08\0\0\0");
    lab.write("genomes/README.md", "# My genomes\n\nFrom the freezer.\n");
    lab.write("genomes/.bad.faa.Xk3p9Q", ">half");
    let ran = lab.copep("tree genomes");
    assert!(
        ran.stderr.contains("rejected: bad.faa.gz: ") && !ran.stderr.contains("README"),
        "{ran:?}"
    );
    assert_eq!(ran.ok().matches(',').count(), 3);
    lab.copep("tree genomes --strict").fails_with("1 file rejected");
    let before = status(&lab);
    assert!(before["rejected"][0]["reason"].as_str().unwrap().contains("truncated"), "{before}");
    assert_eq!(before["skipped"].as_array().unwrap().len(), 1);

    lab.write("genomes/bad.faa.gz", &genomes[4].1);
    let after = status(&lab);
    assert_eq!((&after["genomes"], &after["rejected"]), (&json!(5), &json!([])));
}

#[test]
fn fewer_than_three_genomes_is_a_clear_message() {
    let lab = Lab::default();
    for (count, genome) in Simulated::new(3, 2).genomes.iter().enumerate() {
        for query in ["tree", "tree --method qr", "distances"] {
            let cause = format!("at least three genomes, and the folder has {count}");
            lab.copep(&format!("{query} genomes")).fails_with(&cause);
        }
        assert_eq!(status(&lab)["genomes"], count);
        lab.add(genome);
    }
    for method in ["core", "peptides", "qr", "svd", "genes", "mrp", "flattening"] {
        assert_eq!(lab.copep(&format!("tree genomes -m {method}")).ok().matches(',').count(), 2);
    }
    lab.copep("tree nowhere").fails_with("cannot read the folder nowhere");
    assert!(!lab.path("nowhere").exists());
}

#[test]
fn a_file_replaced_under_the_same_size_and_time_is_noticed() {
    let lab = Lab::default();
    let file = lab.path("genomes/a.faa");
    let hash = |text: &str| {
        fs::write(&file, text).unwrap();
        File::open(&file).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        lab.copep("genomes genomes --json").json()[0]["hash"].clone()
    };
    assert_ne!(hash(">p\nMKVLEEWLPQRS\n"), hash(">p\nMKVLEEWLPQRT\n"));
}

#[test]
fn links_pipes_and_odd_names_do_no_harm() {
    let genomes = Simulated::new(4, 3).genomes;
    let lab = Lab::with(&genomes[..2]);
    lab.write("elsewhere.faa", &genomes[2].1);
    lab.write(OsStr::from_bytes(b"genomes/caf\xe9.faa"), &genomes[3].1);
    symlink("../elsewhere.faa", lab.path("genomes/linked.faa")).unwrap();
    symlink("nothing", lab.path("genomes/broken.faa")).unwrap();
    symlink(".", lab.path("genomes/loop")).unwrap();
    run(std::process::Command::new("mkfifo").arg(lab.path("genomes/pipe.faa"))).ok();
    let tree = lab.copep("tree genomes --store genomes/store").ok();
    assert!(
        tree.contains("café") && tree.contains("linked") && tree.matches(',').count() == 3,
        "{tree}"
    );
    let status = status(&lab);
    assert_eq!(
        (&status["rejected"][0]["file"], &status["skipped"]),
        (&json!("broken.faa"), &json!([]))
    );
}

#[test]
fn the_names_table_renames_genomes_and_describes_them() {
    let genomes = Simulated::new(4, 4).genomes;
    let lab = Lab::with(&genomes);
    let before = lab.copep("tree genomes").ok();
    let (first, second) = (&genomes[0].0, &genomes[1].0);
    lab.write(
        "genomes/names.tsv",
        format!("genome\tname\thost\n{first}\tA (first)\tbat\nnobody\tB\t\n"),
    );
    assert_eq!(
        status(&lab)["skipped"][0]["reason"],
        "rows that match no genome: 1, such as `nobody`"
    );
    assert!(lab.copep("tree genomes").ok().contains("'A (first)'"));
    let listed = &lab.copep("genomes genomes --json").json()[0];
    assert_eq!(
        (&listed["name"], &listed["metadata"]),
        (&json!("A (first)"), &json!({"host": "bat"}))
    );

    lab.write("genomes/names.tsv", format!("genome\tname\n{first}\t{second}\n"));
    let ran = lab.copep("tree genomes");
    assert!(
        ran.stderr.contains("names.tsv") && ran.stderr.contains("would both be named"),
        "{ran:?}"
    );
    assert_eq!(ran.ok(), before);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let lab = Lab::with(&Simulated::new(4, 5).genomes);
    for query in ["tree", "distances", "status --json", "genomes"] {
        let (_, writer) = std::io::pipe().unwrap();
        let mut command = lab.command(&format!("{query} genomes"));
        let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8_lossy(&output.stderr)),
            (Some(0), "".into())
        );
    }
}
