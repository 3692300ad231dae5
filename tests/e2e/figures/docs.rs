//! The commands that the README and the tutorial show.

use std::path::Path;
use std::process::Command;

use copep_tests::{Lab, Simulated, binary, run};

/// The starts of lines that need a download, the checkout or a desktop.
const NOT_RUN: [&str; 9] =
    ["cargo ", "git ", "pipx ", "datasets ", "curl ", "xdg-open ", "systemctl ", "tests/", ".ci/"];

fn page(file: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file)).unwrap()
}

/// The commands that `copep --help` lists.
pub fn commands(lab: &Lab) -> Vec<String> {
    let help = lab.copep("--help").ok();
    let list = help.split("Commands:\n").nth(1).unwrap().split("\nOptions").next().unwrap();
    let names = list.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

/// Runs the `sh` blocks of a page as one script, and gives the number of copep commands in it.
fn follow(file: &str, lab: &Lab) -> usize {
    let page = page(file);
    let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let lines = blocks.flat_map(str::lines);
    let lines = lines.filter(|line| !NOT_RUN.iter().any(|start| line.starts_with(start)));
    // A daemon in the foreground would never give the script its next turn.
    let detached = |line: &str| match line.contains("--detach") {
        true => line.to_owned(),
        false => line.replace("copep watch ", "copep watch --detach "),
    };
    let script = lines.map(detached).collect::<Vec<_>>().join("\n");

    let path = format!("{}:/usr/bin:/bin", binary().parent().unwrap().display());
    let mut shell = Command::new("sh");
    shell.args(["-exc", &script]).current_dir(lab.path("")).env_clear().env("PATH", path);
    let ran = run(shell.env("HOME", lab.path("")).env("XDG_RUNTIME_DIR", lab.path("")));
    for folder in script.lines().filter_map(|line| line.strip_prefix("copep watch ")) {
        let folder = folder.split_whitespace().find(|word| !word.starts_with('-'));
        lab.copep(&format!("stop {}", folder.unwrap_or_default()));
    }
    ran.ok();
    script.lines().filter(|line| line.starts_with("copep ")).count()
}

/// Genomes with every column that the examples use.
fn lab_with_metadata() -> Lab {
    let genomes = Simulated::new(6, 1).genomes;
    let lab = Lab::with(&genomes);
    let row = |(number, (name, _)): (usize, &(String, String))| {
        format!(
            "{name},Phylum {},{},2025-0{}-01,{number},0.5\n",
            number / 3,
            number % 2,
            number + 1
        )
    };
    let rows: String = genomes.iter().enumerate().map(row).collect();
    lab.write("genomes/names.csv", format!("genome,phylum,ward,date,mic_a,mic_b\n{rows}"));
    lab
}

#[test]
fn the_commands_of_the_readme_work() {
    assert!(follow("README.md", &lab_with_metadata()) >= 2);
}

#[test]
fn the_commands_of_the_pages_on_figures_and_gene_presence_work() {
    assert!(follow("docs/figures.md", &lab_with_metadata()) >= 6);
    assert!(follow("docs/pangenome.md", &lab_with_metadata()) >= 2);
}

#[test]
fn the_commands_of_the_tutorial_work() {
    let lab = Lab::default();
    std::fs::remove_dir(lab.path("genomes")).unwrap();
    assert!(follow("docs/tutorial.md", &lab) >= 10);
    assert!(lab.read("tree.svg").contains(">Isolate one<"));
    assert!(lab.read("report.html").contains("Isolate one"));
}

#[test]
fn the_reference_has_every_command_and_no_flag_that_copep_lacks() {
    let (lab, reference) = (Lab::default(), page("docs/commands.md"));
    let mut help = String::new();
    for command in commands(&lab) {
        assert!(reference.contains(&format!("| `{command}")), "{command} is missing");
        help += &lab.copep(&format!("{command} --help")).ok();
    }
    let flags = |text: &str| -> Vec<String> {
        let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        words.filter(|it| it.starts_with("--") && !it.ends_with('-')).map(String::from).collect()
    };
    let known = flags(&help);
    for flag in flags(&reference) {
        assert!(known.contains(&flag), "copep has no {flag}");
    }
}
