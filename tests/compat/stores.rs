//! A store that each release wrote: every kind of record, every kind of change in its history, and
//! every kind of input file, a genome pack among them.

use std::fs;
use std::path::Path;
use std::process::Command;

use copep_engine::Engine;
use copep_model::GenomeId;
use copep_store::Store;
use copep_tests::{Lab, Simulated, run, wrong_splits};

use crate::releases::{Lines, leaves, recording, require_kept};

const ARCHIVE: &str = "store.tar.gz";
const METHODS: [&str; 7] = ["core", "peptides", "qr", "svd", "genes", "mrp", "flattening"];

/// A protein FASTA as coding sequences, so that its segment holds codons.
fn as_genes(proteins: &str) -> String {
    const CODONS: &str = "AGCT CTGT DGAT EGAA FTTT GGGT HCAT IATT KAAA LCTG MATG NAAT PCCG QCAG \
                          RCGT STCT TACC VGTT WTGG YTAT";
    let codon = |residue| CODONS.split(' ').find_map(|it| it.strip_prefix(residue)).unwrap();
    let gene = |record: &str| {
        let (header, residues) = record.split_once('\n').unwrap();
        let codons = String::from_iter(residues.replace('\n', "").chars().map(codon));
        format!(">{header}\nATG{codons}TAA\n")
    };
    proteins.split('>').skip(1).map(gene).collect()
}

fn write_sample(archive: &Path) {
    let genomes = Simulated::new(8, 1).genomes;
    let lab = Lab::with(&genomes[..5]);
    lab.write("genomes/copep.toml", "k = 3\nrank = 12\n[peptides]\nk = 5");
    let trees = || METHODS.map(|method| lab.copep(&format!("tree genomes -m {method}")).ok());
    trees();
    lab.write("genomes/coding.ffn", as_genes(&genomes[5].1));
    lab.write("packed/taxon07.faa", &genomes[6].1);
    lab.copep("encode packed -m qr -k 3 -o genomes/some.pack").ok();
    lab.write("genomes/taxon01.faa", &genomes[7].1);
    lab.write("genomes/bad.faa.gz", b"\x1f\x8b\x08\0\0\0");
    lab.write("genomes/README.md", "# Genomes\n");
    lab.write("genomes/names.tsv", "genome\tname\thost\ntaxon02\trenamed\tbat\n");
    fs::remove_file(lab.path("genomes/taxon03.faa")).unwrap();
    trees();
    for query in ["tree --seed 1", "tree -m qr --rank 5", "motifs", "dimensions", "influence"] {
        lab.copep(&format!("{query} genomes")).ok();
    }
    run(Command::new("tar").arg("-czf").arg(archive).arg("genomes").current_dir(lab.path(""))).ok();
}

/// All that a store holds and that cannot be made again, before any look at its folder.
fn contents(lab: &Lab) -> Lines {
    let mut lines = Lines::new();
    let mut add = |query: &str, keys: &[&str]| {
        let answer = lab.copep(&format!("{query} genomes --json")).json();
        let items = answer.as_array().cloned().unwrap_or_else(|| vec![answer]);
        for (item, number) in items.iter().zip(0..) {
            let field = |key: &&str| {
                leaves(&format!("{query} => {number}.{key}"), &item[key], |it| it.to_string())
            };
            lines.extend(keys.iter().flat_map(field));
        }
    };
    add("verify", &["damage"]);
    add("status --no-wait", &["generation", "genomes", "proteins", "rejected", "skipped"]);
    add(
        "genomes --no-wait",
        &["name", "file", "hash", "source", "proteins", "residues", "metadata"],
    );
    add("history --no-wait", &["time", "added", "removed", "replaced", "renamed", "has_tree"]);
    for (method, generation) in METHODS.iter().flat_map(|method| [(method, 1), (method, 2)]) {
        add(&format!("tree -m {method} --at {generation}"), &["newick", "settings", "notes"]);
    }
    lines
}

#[test]
fn a_released_store_opens_whole_and_goes_on() {
    recording().inspect(|release| write_sample(&release.join(ARCHIVE)));
    require_kept("store.txt", |release| {
        let lab = Lab::default();
        run(Command::new("tar").arg("-xzf").arg(release.join(ARCHIVE)).current_dir(lab.path("")))
            .ok();
        let (folder, store) = (lab.path("genomes"), lab.path("genomes/.copep"));
        if recording().is_some() {
            return contents(&lab);
        }
        let kinds = Store::open(&store).unwrap().kinds();
        let kinds = Lines::from_iter(kinds.iter().map(|it| it.split('/').next().unwrap().into()));
        assert_eq!(kinds.len(), 10, "the sample lacks a kind of record: {kinds:?}");
        // An id is the hash of every section of a segment.
        for genome in &Engine::open(Some(&folder), &store, None).unwrap().snapshot().genomes {
            assert_eq!(GenomeId::of(genome.proteins().unwrap()), genome.id, "{}", genome.name);
        }
        let lines = contents(&lab);

        let history = |lab: &Lab| lab.copep("history genomes --json").json()[0].take();
        let first = history(&lab);
        lab.write("genomes/twin.faa", lab.read("genomes/taxon04.faa").replacen('L', "I", 3));
        for method in METHODS {
            let tree = |store| lab.copep(&format!("tree genomes -m {method} {store}")).ok();
            let (updated, fresh) = (tree(""), tree("--store fresh"));
            assert_eq!((updated.matches(',').count(), wrong_splits(&updated, &fresh)), (6, 0));
        }
        assert_eq!(history(&lab), first);
        lines
    });
}
