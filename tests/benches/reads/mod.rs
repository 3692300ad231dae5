//! Raw reads: beside SKA, and against the truth of an outbreak.

use std::fs;

use copep_formats::{Content, ReadOptions, read_genomes};
use copep_model::assembly::{Assembly, Shape};
use copep_simulate::{Outbreak, OutbreakSettings};
use copep_tests::sets::{files_in, original};
use copep_tests::timing::{Benchmark, Length, report, seconds_and_heap};
use copep_tests::{Lab, Sequencer, art, back_translate, data, peer, wrong_splits};
use copep_trees::{newick, paths_from};
use rand::SeedableRng;

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("reads", Length::Long, beside_ska),
    Benchmark("reads-outbreak", Length::Long, outbreak),
    Benchmark("reads-phyla", Length::Long, phyla),
];

fn beside_ska() {
    let (lab, strains) = (Lab::default(), files_in(&data("ecoli14-dna/genomes")));
    let genomes = strains.iter().map(|file| copep_formats::read_text(file).unwrap());
    lab.write("own.fna", genomes.min_by_key(|text| text.len().abs_diff(4_660_000)).unwrap());
    art(&lab, "own.fna", 50, "genomes/a");
    let ours = || seconds_and_heap(&mut lab.command("status genomes --threads 2"));
    let (seconds, heap) = ours();
    lab.write("list", "a\tgenomes/a_1.fq\tgenomes/a_2.fq\n");
    let arguments = "build -f list -o a -k 31 --threads 2".split(' ');
    let (theirs, their_heap) =
        seconds_and_heap(peer("ska").args(arguments).current_dir(lab.path("")));
    report(
        &format!("4.6 Mb at 50×, {heap:.0} MB"),
        seconds,
        (&format!("ska build, {their_heap:.0} MB"), theirs),
        1.0,
    );

    for lane in 1..10 {
        art(&lab, "own.fna", 50, &format!("genomes/a_L00{lane}"));
    }
    let (seconds, deep) = ours();
    println!(
        "at 500×: {seconds:.1} s, {deep:.0} MB, which is {:.2} times that at 50×",
        deep / heap
    );
}

fn outbreak() {
    let (lab, mut settings) = (Lab::default(), OutbreakSettings::default());
    settings.bases = 1_000_000;
    let outbreak = Outbreak::new(&settings, 1).unwrap();
    let names = &outbreak.truth().names;
    let (mut own, mut over) = (Vec::new(), f64::MIN);
    for (isolate, name) in names.iter().enumerate() {
        lab.add_dna(name, &outbreak.draft(isolate));
        if isolate % 2 == 0 {
            art(&lab, &format!("genomes/{name}.fna"), 30, &format!("genomes/{name}"));
            fs::rename(
                lab.path(format!("genomes/{name}.fna")),
                lab.path(format!("genomes/own-{name}.fna")),
            )
            .unwrap();
            lab.write(
                format!("genomes/long-{name}.fq"),
                Sequencer::new(&outbreak.draft(isolate), 1).long(50.0),
            );
        }
    }
    let tree = lab.copep("tree genomes --exclude own-*,long-*").ok();
    let wrong = wrong_splits(&tree, &newick::write(&outbreak.truth().value, names));
    let number = |name: &str| names.iter().position(|it| name.ends_with(it)).unwrap();
    for (a, b, snps) in lab.pairs("--measure snps") {
        over = over.max(snps - outbreak.snps(number(&a), number(&b)) as f64);
        own.extend((number(&a) == number(&b) && b.starts_with("own")).then_some(snps));
    }
    println!("{wrong} splits wrong; a pair is at most {over} SNPs over the truth");
    println!("short reads, then long ones, from their own assembly: {own:?}");
}

/// The first proteome of each of four phyla becomes a chromosome, and that becomes reads.
fn phyla() {
    let (lab, mut random) = (original("prokaryotes110"), rand_chacha::ChaCha8Rng::seed_from_u64(1));
    for file in files_in(&data("ecoli14-dna/genomes")) {
        fs::copy(&file, lab.path("genomes").join(file.file_name().unwrap())).unwrap();
    }
    let table = fs::read_to_string(data("prokaryotes110/lineage.tsv")).unwrap();
    let rows = table.lines().filter_map(|line| line.split_once("\tBacteria;"));
    let by_phylum = std::collections::BTreeMap::from_iter(
        rows.rev().map(|(name, ranks)| (ranks.split(';').next(), name)),
    );
    let chosen = Vec::from_iter(by_phylum.into_values().take(4));
    for name in &chosen {
        let file = files_in(&lab.path("genomes"))
            .into_iter()
            .find(|it| it.to_string_lossy().contains(&format!("/{name}.")));
        let Content::Genomes(read) = read_genomes(&file.unwrap(), &ReadOptions::default()).unwrap()
        else {
            panic!("{name} is no genome")
        };
        let mut dna = Assembly::default();
        dna.push(name, &back_translate(read[0].proteome.proteins(), &mut random), Shape::Line);
        lab.add_dna(&format!("own-{name}"), &dna);
        art(&lab, &format!("genomes/own-{name}.fna"), 30, &format!("genomes/reads-{name}"));
    }
    let tree = newick::read(&lab.copep("tree genomes").ok()).unwrap();
    for name in chosen {
        let leaf = tree.names.iter().position(|it| *it == format!("reads-{name}")).unwrap();
        let (paths, mut leaves) =
            (paths_from(&tree.value, leaf), Vec::from_iter(0..tree.names.len()));
        leaves.retain(|&other| other != leaf);
        leaves.sort_by(|&a, &b| paths[a].total_cmp(&paths[b]));
        println!(
            "nearest to the reads of {name}: {}, then {}",
            tree.names[leaves[0]], tree.names[leaves[1]]
        );
    }
}
