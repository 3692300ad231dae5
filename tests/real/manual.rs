//! The pages of the manual that need public data or another program. Downloads are stood in for.

use std::os::unix::fs::symlink;

use copep_formats::read_text;
use copep_tests::manual::{examples, follow};
use copep_tests::sets::files_in;
use copep_tests::{Lab, data};

fn joined(set: &str, files: usize) -> String {
    files_in(&data(set).join("genomes"))
        .iter()
        .take(files)
        .map(|it| read_text(it).unwrap())
        .collect()
}

/// Lays the Zika genomes out as Nextstrain does, which names them as their headers do.
fn add_zika(lab: &Lab) {
    let (fasta, table) = (joined("zika34", 34), read_text(&data("zika34/metadata.tsv")).unwrap());
    let names = fasta.lines().filter_map(|line| line.strip_prefix('>'));
    let table = names.fold(table, |table, name| table.replace(&name.replace('/', "_"), name));
    lab.write("zika-tutorial/data/metadata.tsv", table.replacen("name", "strain", 1));
    lab.write("zika-tutorial/data/sequences.fasta", fasta);
}

#[test]
fn the_readme_leads_to_its_three_figures() {
    let lab = examples();
    add_zika(&lab);
    lab.write("mito.gb", joined("animals76-genbank", 6));
    follow("README.md", &lab);
    assert!(["tree", "circle", "outbreak"].iter().all(|it| lab.path(format!("{it}.pdf")).exists()));
}

#[test]
fn the_tutorial_shows_what_it_says() {
    let lab = Lab::default();
    add_zika(&lab);
    let printed = follow("docs/tutorial.md", &lab);
    let has_line =
        |start, part| printed.lines().any(|it| it.starts_with(start) && it.contains(part));
    assert!(
        has_line("Brazil/2015/ZBRC303\t", "\t57%\t") && has_line("SG_074\t", "\t8"),
        "{printed}"
    );
    assert!(printed.contains("newcomer joined cluster"), "{printed}");
    assert!(lab.read("zika.svg").contains(">Singapore<"));
}

#[test]
fn the_published_analyses_run() {
    let lab = Lab::default();
    for (folder, set) in [
        ("vertebrates", "vertebrates64/genomes"),
        ("plants", "plastids17/genomes"),
        ("animals", "animals8/genes"),
    ] {
        std::fs::create_dir(lab.path(folder)).unwrap();
        for file in files_in(&data(set)) {
            symlink(&file, lab.path(folder).join(file.file_name().unwrap())).unwrap();
        }
    }
    assert!(follow("docs/published.md", &lab).contains("Caenorhabditis"));
}

#[test]
fn other_programs_run_as_shown() {
    assert!(follow("docs/likelihood.md", &examples()).contains("taxon06"));
    let lab = examples();
    symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/../client"), lab.path("client")).unwrap();
    follow("docs/cluster.md", &lab);
    assert!(lab.read("results/supported.nwk").contains("taxon06"));
}
