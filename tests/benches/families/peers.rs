//! Trees from other programs.

use std::collections::{BTreeMap, HashMap};
use std::fs;

use copep_tests::sets::Genome;
use copep_tests::{Lab, peer, run};
use rayon::prelude::*;

/// The neighbour-joining tree of Mash's distances between a lab's genomes.
pub fn mash(lab: &Lab, k: usize) -> String {
    let files = fs::read_dir(lab.path("genomes")).unwrap().map(|it| it.unwrap().file_name());
    let mut files = Vec::from_iter(files.filter(|file| file != ".copep"));
    files.sort();
    let mut mash = peer("mash");
    mash.args(format!("triangle -a -k {k} -s 10000 -p 2").split(' ')).args(files);
    lab.write("mash.phy", run(mash.current_dir(lab.path("genomes"))).ok().replace(".faa", ""));
    lab.copep("tree --matrix mash.phy --builder nj").ok()
}

/// FastTree's LG tree of the genes that four or more genomes have, each aligned by MAFFT. The
/// first word of a header names the gene.
pub fn fasttree(genomes: &[Genome]) -> String {
    let lab = Lab::default();
    let mut genes: BTreeMap<&str, BTreeMap<&str, &str>> = BTreeMap::new();
    for (name, proteins) in genomes {
        for (header, sequence) in proteins {
            let gene = header.split_whitespace().next().unwrap();
            genes.entry(gene).or_default().entry(name).or_insert(sequence);
        }
    }
    let genes = Vec::from_iter(genes.into_values().filter(|gene| gene.len() >= 4));
    let align = |(number, gene): (usize, &BTreeMap<&str, &str>)| {
        let records = gene.iter().map(|(name, sequence)| format!(">{name}\n{sequence}\n"));
        lab.write(number.to_string(), records.collect::<String>());
        let mut mafft = peer("mafft");
        mafft.args(["--auto", "--anysymbol", "--quiet"]).arg(lab.path(number.to_string()));
        let aligned = run(&mut mafft).ok();
        let records = aligned.split('>').filter_map(|record| record.split_once('\n'));
        records.map(|(name, row)| (name.to_owned(), row.replace('\n', ""))).collect()
    };
    let alignments: Vec<HashMap<String, String>> =
        genes.par_iter().enumerate().map(align).collect();

    let mut concatenation = String::new();
    for (name, _) in genomes {
        concatenation += &format!(">{name}\n");
        for alignment in &alignments {
            let gaps = || "-".repeat(alignment.values().next().unwrap().len());
            concatenation += &(alignment.get(name).cloned().unwrap_or_else(gaps) + "\n");
        }
    }
    lab.write("all.faa", concatenation);
    run(peer("fasttree").args(["-lg", "-quiet", "-nosupport"]).arg(lab.path("all.faa"))).ok()
}
