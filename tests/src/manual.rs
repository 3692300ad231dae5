//! Running the commands that the manual shows.

use std::path::{Path, PathBuf};
use std::process::Command;

use copep_model::assembly::{Assembly, Shape};
use copep_simulate::{Settings, Simulation, TreeSettings, random_tree};
use rand::SeedableRng;

use crate::sets::files_in;
use crate::{Lab, back_translate, binary, run};

/// The pages whose commands need public data or another program.
pub const NEED_MORE: [&str; 5] =
    ["README.md", "docs/tutorial.md", "docs/published.md", "docs/likelihood.md", "docs/cluster.md"];

/// The starts of lines that need a download, a build of copep or a desktop.
const NOT_RUN: [&str; 9] =
    ["cargo ", "git ", "pip", "datasets ", "curl ", "xdg-open ", "systemctl ", "tests/", ".ci/"];

fn top() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Every page, by its path in the repository.
pub fn pages() -> Vec<String> {
    let files = files_in(&top().join("docs"));
    let names = files.iter().map(|file| format!("docs/{}", file.file_name().unwrap().display()));
    names.filter(|name| name.ends_with(".md")).chain(["README.md".into()]).collect()
}

/// The text of a page.
pub fn page(file: &str) -> String {
    std::fs::read_to_string(top().join(file)).expect(file)
}

/// The lines of a page's `sh` blocks, and those after a prompt in its `console` blocks.
fn script(file: &str) -> Vec<String> {
    let (page, mut lines) = (page(file), Vec::new());
    for block in page.split("```").skip(1).step_by(2) {
        let (kind, text) = block.split_once('\n').unwrap();
        match kind {
            "sh" => lines.extend(text.lines()),
            "console" => lines.extend(text.lines().filter_map(|line| line.strip_prefix("$ "))),
            _ => assert!(!text.lines().any(|line| line.starts_with("copep ")), "{file}: {text}"),
        }
    }
    lines.retain(|line| !NOT_RUN.iter().any(|start| line.starts_with(start)));
    // A daemon in the foreground would never give the script its next turn.
    let detached = |line: &str| match line.contains("--detach") {
        true => line.to_owned(),
        false => line.replace("copep watch ", "copep watch --detach "),
    };
    lines.into_iter().map(detached).collect()
}

/// Runs a page's commands as one script, which must succeed, and gives what they printed.
pub fn follow(file: &str, lab: &Lab) -> String {
    let (script, others) = (script(file), std::env::var("PATH").unwrap());
    let mut shell = Command::new("bash");
    shell
        .args(["-o", "pipefail", "-exc", &script.join("\n")])
        .current_dir(lab.path(""))
        .env_clear();
    shell.env("PATH", format!("{}:{others}", binary().parent().unwrap().display()));
    let ran = run(shell.env("HOME", lab.path("")).env("XDG_RUNTIME_DIR", lab.path("")));
    for folder in script.iter().filter_map(|line| line.strip_prefix("copep watch ")) {
        let folder = folder.split_whitespace().find(|word| !word.starts_with('-'));
        lab.copep(&format!("stop {}", folder.unwrap_or_default()));
    }
    ran.ok()
}

/// A lab with simulated files under every name that the examples use.
pub fn examples() -> Lab {
    let (lab, truth) = (Lab::default(), random_tree(7, &TreeSettings::default(), 1));
    let (mut table, settings) =
        ("genome,phylum,ward,date,mic_a,mic_b\n".to_owned(), Settings::default());
    for (number, proteome) in Simulation::new(&truth.value, &settings, 1).unwrap().proteomes() {
        let (name, mut text) = (&truth.names[number], Vec::new());
        if number == 6 {
            let (mut dna, mut random) =
                (Assembly::default(), rand_chacha::ChaCha8Rng::seed_from_u64(1));
            dna.push(name, &back_translate(proteome.proteins(), &mut random), Shape::Line);
            copep_formats::write_assembly(&mut text, &dna).unwrap();
            lab.write("new.fna", text);
            continue;
        }
        copep_formats::write_fasta(&mut text, proteome.proteins()).unwrap();
        lab.write(format!("genomes/{name}.faa"), &text);
        table += &format!(
            "{name},Phylum {},{},2025-0{}-01,{number},0.5\n",
            number / 3,
            number % 2,
            number + 1
        );
        let alone = ["myoglobin", "proteome", "all-alpha", "all-beta", "unknown", "cox1"][number];
        lab.write(format!("{alone}.faa"), text);
    }
    lab.write("genomes/names.csv", table);
    lab.copep("simulate alignments --alignments --taxa 6 --genes 3 --length 60").ok();
    lab.copep("simulate dna --alignments --taxa 6 --genes 1 --model jc69").ok();
    for (folder, name) in [("alignments", "cox1.fasta"), ("dna", "dna.fna")] {
        std::fs::copy(&files_in(&lab.path(folder))[0], lab.path(name)).unwrap();
    }
    lab.write("distances.phy", "4\nA\nB 2\nC 4 4\nD 5 5 3\n");
    for trees in ["sources.nwk", "replicates.nwk"] {
        lab.write(trees, "(Chicken,Mouse,(Human,Chimp));\n(Chicken,Human,(Mouse,Chimp));\n");
    }
    lab
}
