//! The help, the hints and the JSON of the command as a whole.

use copep_tests::{Lab, Simulated};
use serde_json::Value;

#[test]
fn the_help_leads_with_five_commands_and_lists_them_all() {
    let lab = Lab::default();
    let listed = super::docs::commands(&lab);
    assert_eq!(listed[..5], ["tree", "watch", "report", "draw", "demo"]);
    lab.copep("man --into man1").ok();
    assert_eq!(std::fs::read_dir(lab.path("man1")).unwrap().count(), listed.len() + 1);
}

#[test]
fn with_json_an_error_is_json_too() {
    let lab = Lab::default();
    for (arguments, status, cause) in [
        ("tree absent --json", 1, "absent"),
        ("--json tree --no-such-flag", 2, "unexpected argument '--no-such-flag'"),
        ("tree genomes --italics --json", 2, "--italics needs a picture"),
    ] {
        let ran = lab.copep(arguments);
        let answer: Value = serde_json::from_str(&ran.stdout).unwrap();
        assert!(answer["error"].as_str().unwrap().contains(cause) && ran.stderr.contains(cause));
        assert_eq!((ran.code, &answer["status"]), (Some(status), &status.into()));
    }
}

#[test]
fn settings_are_also_given_with_their_types() {
    let lab = Lab::with(&Simulated::new(5, 1).genomes);
    let tree = lab.copep("tree genomes --support 7 --json").json();
    assert_eq!(
        (&tree["settings"]["support"], &tree["typed_settings"]["support"]),
        (&"7".into(), &7.into())
    );
    assert_eq!(tree["typed_settings"]["builder"], "bme");
}

#[test]
fn a_hint_names_only_flags_of_the_command_that_gives_it() {
    let lab = Lab::with(&Simulated::new(5, 1).genomes);
    lab.write("genomes/copep.toml", "[qr]\nrank = 12\ntolerance = 0.001");
    let said = |command: &str| lab.copep(&format!("{command} genomes -m qr")).stderr;
    assert!(said("tree").contains("before the tolerance: raise --rank\n"));
    let protein =
        lab.copep("families genomes --members --json").json()["families"][0]["members"][0].take();
    let [genome, header] = ["genome", "protein"].map(|key| protein[key].as_str().unwrap());
    let nearest =
        said(&format!("nearest --protein {genome}|{}", header.split(' ').next().unwrap()));
    assert!(nearest.contains("before the tolerance\n"), "{nearest}");
}
