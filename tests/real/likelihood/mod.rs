//! `ml` beside IQ-TREE.

use copep_formats::{AlignmentFormat, read_alignment, write_alignment};
use copep_model::{Alignment, Named};
use copep_tests::sets::{complete, files_in};
use copep_tests::{Lab, data, iqtree, run};

const MATRICES: [&str; 9] =
    ["LG", "WAG", "JTT", "JTTDCMut", "cpREV", "mtREV", "mtVer", "mtZOA", "mtInv"];

/// Fits each model to one topology, with both programs. A tenth of the alignment is made gaps.
fn agree(Named { names, value }: Named<Alignment>, models: impl IntoIterator<Item = String>) {
    let (lab, mut text) = (Lab::default(), Vec::new());
    let states = value.rows().flat_map(|row| &row[..row.len().min(1500)]).enumerate();
    let states = states.map(|(at, &state)| if at % 311 < 31 { Alignment::MISSING } else { state });
    let gapped = Alignment::new(value.alphabet(), value.taxa(), states.collect());
    write_alignment(&mut text, &names, &gapped, AlignmentFormat::Fasta).unwrap();
    lab.write("rows.fasta", text);
    lab.write("start.nwk", lab.copep("tree --alignment rows.fasta").ok());
    let query = "tree --alignment rows.fasta --builder ml --start start.nwk --option search=none";
    let gaps = Vec::from_iter(models.into_iter().map(|model| {
        let ours = lab.copep(&format!("{query} --option model={model} --json")).json();
        let theirs =
            iqtree::log_likelihood(&lab, &format!("-s rows.fasta -te start.nwk -m {model}"));
        (ours["log_likelihood"].as_f64().unwrap() - theirs, model)
    }));
    println!("{gaps:.3?}");
    assert!(gaps.iter().all(|(gap, _)| gap.abs() < 0.1));
}

#[test]
fn every_model_of_proteins_has_the_likelihood_that_iqtree_gives_it() {
    let genes =
        files_in(&data("animals8/genes")).into_iter().map(|it| read_alignment(&it).unwrap());
    let longest = genes.max_by_key(|gene| gene.value.columns()).unwrap();
    let variants = |matrix| ["", "+F", "+G4", "+F+G4"].map(|more| format!("{matrix}{more}"));
    agree(longest, MATRICES.into_iter().flat_map(variants));
}

#[test]
fn every_model_of_dna_has_the_likelihood_that_iqtree_gives_it() {
    let models = ["JC", "JC+G4", "HKY+F", "HKY+F+G4", "GTR+F", "GTR+F+G4"];
    agree(read_alignment(&data("mammals20/alignment.fna")).unwrap(), models.map(String::from));
}

#[test]
fn the_tree_of_the_fishes_is_as_likely_as_that_of_iqtree_run_through_copep() {
    let lab = complete("fish25");
    lab.copep("families genomes --export core").ok();
    let command = "iqtree2 -s {alignment} -m mtVer+F+G4 -fast -nt 1 -seed 1";
    let trees = [
        lab.copep("tree genomes --builder ml"),
        run(lab.command("tree genomes --run").arg(command)),
    ];
    let [ours, theirs] = trees.map(|tree| {
        lab.write("tree.nwk", tree.ok());
        iqtree::log_likelihood(&lab, "-s core/concatenation.faa -te tree.nwk -m mtVer+F+G4")
    });
    assert!(ours > theirs - 1.0, "{ours} against {theirs}");
}
