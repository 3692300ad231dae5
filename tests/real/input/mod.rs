//! Annotation and the gene finder, against public records.

mod contamination;
mod exports;

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use copep_formats::{Content, Genome, ReadOptions, file_stem, read_genomes};
use copep_tests::{Lab, data};
use copep_trees::newick;

use crate::are_sisters;

fn read(path: &Path) -> Genome {
    match read_genomes(path, &ReadOptions::default()).unwrap() {
        Content::Genomes(mut genomes) => genomes.remove(0),
        Content::Other(what) => panic!("{} is {what}", path.display()),
    }
}

fn read_text(text: &str) -> Genome {
    let lab = Lab::default();
    lab.write("genome", text);
    read(&lab.path("genome"))
}

/// The name and the text of each GenBank record.
fn animals() -> Vec<(String, String)> {
    let files = fs::read_dir(data("animals76-genbank/genomes")).unwrap().map(Result::unwrap);
    let files = files.filter(|file| file.path().is_file());
    let record = |file: fs::DirEntry| {
        (
            file_stem(file.file_name().to_str().unwrap()).into(),
            fs::read_to_string(file.path()).unwrap(),
        )
    };
    let mut records: Vec<(String, String)> = files.map(record).collect();
    records.sort();
    assert_eq!(records.len(), 76);
    records
}

fn bare_dna(record: &str) -> String {
    format!(">bare\n{}", record.split_once("\nORIGIN").unwrap().1.replace("//", ""))
}

/// The length of each annotated protein, and whether the finder has a third of its 12-residue peptides.
fn recovered(annotated: &Genome, found: &Genome) -> Vec<(usize, bool)> {
    let peptides: HashSet<&[u8]> =
        found.proteome.proteins().iter().flat_map(|it| it.windows(12)).collect();
    let check = |protein: &[u8]| {
        let shared = protein.windows(12).filter(|peptide| peptides.contains(peptide)).count();
        (protein.len(), 3 * shared >= protein.len())
    };
    annotated.proteome.proteins().iter().map(check).collect()
}

/// Prints how many annotated proteins were found, and gives the share among those of 100 residues or more.
fn share_of_long(what: &str, proteins: &[(usize, bool)]) -> f64 {
    let count = |shortest| {
        let long = proteins.iter().filter(|(length, _)| *length >= shortest);
        (long.clone().filter(|(_, is_found)| *is_found).count(), long.count())
    };
    let ((found, all), (long_found, long)) = (count(0), count(100));
    println!("{what}: {found} of {all} proteins, {long_found} of {long} long ones");
    long_found as f64 / long as f64
}

#[test]
fn coordinates_give_the_translations_but_for_two_frameshifted_genes() {
    let mut differing = Vec::new();
    for (name, record) in animals() {
        let [theirs, ours] =
            [&record, &record.replace("/translation=", "/note=")].map(|text| read_text(text));
        let (theirs, ours) = (theirs.proteome.proteins(), ours.proteome.proteins());
        assert_eq!(theirs.len(), ours.len(), "{name}");
        let unequal = (0..ours.len()).filter(|&at| ours.get(at) != theirs.get(at));
        differing.extend(
            unequal.map(|at| format!("{name} {}", ours.header(at).split(' ').nth(1).unwrap())),
        );
    }
    assert_eq!(differing, ["Pelomedusa_subrufa [gene=ND3]", "Pelomedusa_subrufa [gene=ND4L]"]);
}

#[test]
fn the_finder_recovers_mitochondrial_genes_and_codes() {
    let (mut proteins, mut wrong_codes) = (Vec::new(), Vec::new());
    for (name, record) in animals() {
        let (annotated, found) = (read_text(&record), read_text(&bare_dna(&record)));
        proteins.extend(recovered(&annotated, &found));
        wrong_codes.extend((annotated.genetic_code != found.genetic_code).then_some(name));
    }
    assert!(share_of_long("mitochondria", &proteins) >= 0.98);
    // It never uses AAA, the codon that best tells its code from the common one.
    assert_eq!(wrong_codes, ["Balanoglossus_carnosus"]);
}

#[test]
fn the_finder_recovers_the_genes_of_e_coli() {
    let found = read(&data("ecoli14-dna/genomes/MG1655.fna.gz"));
    let annotated = read(&data("ecoli23/genomes/E_coli_K_12_substr_MG1655.faa.gz"));
    assert!(share_of_long("E. coli", &recovered(&annotated, &found)) >= 0.98);
    assert!(found.proteome.proteins().len() <= annotated.proteome.proteins().len());
    assert_eq!((found.genetic_code, found.warnings), (Some(11), Vec::new()));
}

#[test]
fn each_record_and_its_bare_dna_are_sisters() {
    let (lab, animals) = (Lab::default(), animals());
    for (name, record) in &animals {
        lab.write(format!("genomes/{name}.gb"), record);
        lab.write(format!("genomes/bare-{name}.fna"), bare_dna(record));
    }
    let tree = newick::read(&lab.copep("tree genomes --strict").ok()).unwrap();
    let names = animals.iter().map(|(name, _)| name);
    let apart: Vec<_> =
        names.filter(|name| !are_sisters(&tree, [name, &format!("bare-{name}")])).collect();
    assert!(apart.is_empty(), "{apart:?}");
}
