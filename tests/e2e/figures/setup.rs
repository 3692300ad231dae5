//! `init`, `completions`, `man` and `systemd`.

use copep_tests::{Lab, Simulated, run};

#[test]
fn every_setting_that_init_suggests_is_accepted() {
    let lab = Lab::with(&Simulated::new(5, 1).genomes);
    let before = lab.copep("tree genomes").ok();
    lab.copep("init genomes").ok();
    assert_eq!(lab.copep("tree genomes").ok(), before);

    let settings = lab.read("genomes/copep.toml");
    let in_force = settings.replace("# ", "## ").replace("\n#", "\n").replace("## ", "# ");
    assert!(in_force.contains("\nsupport = 100\n"));
    lab.write("genomes/copep.toml", &in_force);
    lab.write("genomes/names.tsv", "genome\thost\n");
    lab.write("genomes/paper.nwk", before);
    assert_eq!(lab.copep("tree genomes --json").json()["settings"]["support"], "100");

    lab.copep("init genomes").fails_with("exists");
    assert_eq!(lab.read("genomes/copep.toml"), in_force);
}

#[test]
fn bash_completes_a_flag() {
    let lab = Lab::default();
    let script = lab.copep("completions bash").ok()
        + "\nCOMP_WORDS=(copep tree --outg) COMP_CWORD=2; _copep copep --outg tree; echo $COMPREPLY";
    lab.write("try.bash", script);
    assert_eq!(
        run(std::process::Command::new("bash").arg(lab.path("try.bash"))).ok(),
        "--outgroup\n"
    );
}

#[test]
fn each_command_has_a_man_page_with_examples() {
    let lab = Lab::default();
    lab.copep("man --into man1").ok();
    assert_eq!(lab.read("man1/copep.1"), lab.copep("man").ok());
    for command in super::docs::commands(&lab) {
        assert!(lab.read(format!("man1/copep-{command}.1")).contains(".SH EXAMPLES"), "{command}");
    }
}

#[test]
fn a_unit_names_its_folder_whatever_that_is_called() {
    let lab = Lab::default();
    lab.write("100% \"$HOME\"/README", "");
    let unit = run(lab.command("systemd --web").arg("100% \"$HOME\"")).ok();
    let start = unit.lines().find(|line| line.starts_with("ExecStart=\"/")).unwrap();
    assert!(start.ends_with(r#"/100%% \"$$HOME\"" --web"#), "{start}");
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let lab = Lab::with(&Simulated::new(4, 1).genomes);
    for command in ["completions zsh", "man", "tree genomes", "report genomes --compare core"] {
        let (_, writer) = std::io::pipe().unwrap();
        let ended = lab.command(command).stdout(writer).output().unwrap();
        let said = String::from_utf8_lossy(&ended.stderr);
        assert!(ended.status.success() && !said.contains("pipe"), "{command}: {said}");
    }
}
