use copep_tests::{Lab, Ran, binary, run, wrong_splits};

use super::lab;

/// A command that builds a tree, with copep standing in for another program.
fn builder() -> String {
    format!("'{}' tree --alignment {{alignment}}", binary().display())
}

fn with(lab: &Lab, source: &str, command: &str) -> Ran {
    run(lab.command(&format!("tree {source} --run")).arg(command))
}

#[test]
fn a_command_gets_the_alignment_and_its_tree_gets_the_names_back() {
    let (simulated, lab) = lab();
    lab.write(".config/copep/commands.toml", format!("mine = \"{}\"\n", builder()));
    let commands = [
        format!("echo a log; {}; echo the end", builder()),
        format!("grep -q 'gene5 =' {{partitions}} && {} > {{tree}}", builder()),
        format!("{} > {{alignment}}.treefile", builder()),
        "mine".into(),
    ];
    for source in ["genomes", "--genes core/alignments"] {
        for command in &commands {
            let tree = with(&lab, source, command).ok();
            assert!(simulated.genomes.iter().all(|(name, _)| tree.contains(name)));
            assert_eq!(wrong_splits(&tree, &simulated.truth), 0, "{command}");
        }
    }
}

#[test]
fn a_command_that_gives_no_whole_tree_is_an_error() {
    let (_, lab) = lab();
    with(&lab, "genomes", "echo no model {alignment}; exit 3").fails_with("last words: no model");
    with(&lab, "genomes", "true {alignment}").fails_with("gave no tree");
    with(&lab, "genomes", "echo '(t1,t2,t3);' # {alignment}").fails_with("tree lacks");
    with(&lab, "genomes", "unheard-of").fails_with("commands.toml");
}

#[test]
fn no_key_of_the_folders_settings_can_have_a_command_run() {
    let (_, lab) = lab();
    let command = "touch ran # {alignment}";
    for folder in [".config/copep", "genomes", "genomes/.config/copep"] {
        lab.write(format!("{folder}/commands.toml"), format!("mine = '{command}'\n"));
    }
    // Every flag of `tree` is tried as a key, so that a new one is too.
    let help = lab.copep("tree --help").ok();
    let flags = help.lines().filter(|line| line.trim_start().starts_with('-'));
    let flags = flags.filter_map(|line| line.split("--").nth(1)?.split([' ', '=']).next());
    let mut keys = Vec::from_iter(flags.map(|flag| flag.replace('-', "_")));
    assert!(
        ["run", "builder", "start"].iter().all(|key| keys.iter().any(|it| it == key)),
        "{keys:?}"
    );
    keys.extend(
        ["command", "commands.mine", "keep", "names", "option.run", "core.run"].map(String::from),
    );
    for key in keys {
        for value in ["mine", command] {
            lab.write("genomes/copep.toml", format!("{key} = '{value}'\n"));
            lab.copep("tree genomes");
            assert!(!lab.path("ran").exists() && !lab.path("genomes/ran").exists(), "{key}");
        }
    }
    lab.write("genomes/copep.toml", "");
    with(&lab, "genomes", "mine").fails_with("gave no tree");
    assert!(lab.path("ran").exists());
}
