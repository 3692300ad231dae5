//! Trees, counts and exports of simulated close relatives.

use std::fs;

use copep_simulate::{Outbreak, OutbreakSettings, Settings, Simulation, TreeSettings};
use copep_tests::{Lab, Simulated, wrong_splits};
use copep_trees::newick;
use rand::{Rng, SeedableRng};

use super::{add, virus, with_snps};

const OUTBREAK: &str =
    "simulate genomes --outbreak --taxa 10 --bases 400000 --snps 4 --imports 3 --seed 1";

#[test]
fn an_outbreak_keeps_its_tree_and_its_counts_among_strangers() {
    let lab = Lab::default();
    let truth = lab.copep(OUTBREAK).ok();
    let alone = lab.copep("tree genomes --json").json();
    assert_eq!(wrong_splits(alone["newick"].as_str().unwrap(), &truth), 0);
    assert!(alone["lineages"][0]["tracts"].as_u64().unwrap() >= 3, "{alone}");
    assert!(lab.size_of("genomes/.copep/packs") < 10 * 200_000, "no gene was needed");

    let mut settings = OutbreakSettings::default();
    (settings.isolates, settings.bases, settings.snps, settings.imports) = (10, 400_000, 4.0, 3);
    let outbreak = Outbreak::new(&settings, 1).unwrap();
    let number = |name: &str| outbreak.truth().names.iter().position(|it| it == name).unwrap();
    let counts = lab.pairs("--measure snps");
    assert_eq!(counts.len(), 45);
    for (a, b, snps) in &counts {
        let truth = outbreak.snps(number(a), number(b)) as f64;
        assert!((truth - 4.0..=truth).contains(snps), "{a} {b}: {snps} for {truth}");
    }
    let unmasked = lab.pairs("--measure snps --no-masking");
    assert!(unmasked.iter().zip(&counts).any(|(all, masked)| all.2 > masked.2 + 30.0));

    Simulated::new(4, 1).genomes.iter().for_each(|genome| lab.add(genome));
    let among = lab.copep("tree genomes --json --support 20").json();
    assert_eq!(wrong_splits(among["newick"].as_str().unwrap(), &truth), 0);
    assert!(among["notes"].to_string().contains("proteins alone"), "{among}");
    assert_eq!(lab.pairs("--measure snps"), counts);
    let depths = lab.copep("genomes genomes --json").json();
    assert_eq!([&depths[0]["depth"], &depths[13]["depth"]], ["lineage", "collection"]);
}

#[test]
fn packs_and_shards_give_the_tree_of_the_files() {
    let lab = Lab::default();
    lab.copep(OUTBREAK).ok();
    (1..4).for_each(|strain| add(&lab, &format!("virus{strain}"), &virus(strain)));
    let whole = lab.copep("tree genomes --support 6").ok();
    fs::create_dir(lab.path("packed")).unwrap();
    lab.copep("encode genomes -o packed/all.pack").ok();
    assert_eq!(lab.copep("tree packed --support 6").ok(), whole);

    lab.copep("tree genomes -o plain.nwk").ok();
    for part in 1..=2 {
        lab.copep(&format!("tree genomes --support 6 --shard {part}/2 -o {part}.shard")).ok();
    }
    assert_eq!(lab.copep("support plain.nwk 1.shard 2.shard").ok(), whole);
}

#[test]
fn a_clade_of_proteomes_gets_a_tree_of_its_own() {
    let truth = "(((a:1,b:1):1,(c:1,d:1):1):1,e:3,(x:200,y:200):200);";
    let mut tree = newick::read(truth).unwrap();
    for node in 0..tree.value.nodes().len() {
        tree.value.set_length(node, tree.value.nodes()[node].length.map(|it| it / 1000.0));
    }
    let simulation =
        Simulation::new(&tree.value, &Settings { genes: 350, ..Settings::default() }, 1);
    let lab = Lab::default();
    for (taxon, proteome) in simulation.unwrap().proteomes() {
        let mut text = Vec::new();
        copep_formats::write_fasta(&mut text, proteome.proteins()).unwrap();
        lab.write(format!("genomes/{}.faa", tree.names[taxon]), text);
    }
    let answer = lab.copep("tree genomes --json --support 10").json();
    assert_eq!(answer["settings"]["clades"], "1");
    assert_eq!(wrong_splits(answer["newick"].as_str().unwrap(), truth), 0);
    assert!(lab.copep("tree genomes --json --flat").json()["settings"]["clades"].is_null());
    let near = lab.pairs("--measure aai --within 99.7");
    assert_eq!(Vec::from_iter(near.iter().map(|(a, b, _)| format!("{a}{b}"))), ["ab", "cd"]);
}

#[test]
fn viruses_with_the_same_proteins_differ_by_their_snps() {
    let lab = Lab::default();
    // Changes between purines, or between pyrimidines, in a third base are nearly all silent.
    let sites: [&[usize]; 4] = [&[], &[500], &[1500, 2500], &[1500]];
    for (name, codons) in ["a", "b", "c", "d"].into_iter().zip(sites) {
        add(&lab, name, &with_snps(virus(0), codons.iter().copied()));
    }
    add(&lab, "far", &virus(1));
    let answer = lab.copep("tree genomes --json").json();
    let lineage = &answer["lineages"][0];
    assert_eq!(lineage["outgroup"], "far");
    let tree = newick::read(lineage["newick"].as_str().unwrap()).unwrap().value;
    assert_eq!(tree.nodes().len(), 6, "a and b share no SNP, so they share no branch: {lineage}");
    assert!(!lab.copep("genomes genomes").ok().contains("duplicate"));
    let counts = |options| Vec::from_iter(lab.pairs(options).iter().map(|pair| pair.2));
    assert_eq!(counts("--measure snps"), [1.0, 2.0, 1.0, 3.0, 2.0, 1.0]);

    let differing = virus(0).iter().zip(virus(1)).filter(|(a, b)| **a != *b).count();
    let ani = lab.pairs("--measure ani").into_iter().find(|it| (&*it.0, &*it.1) == ("a", "far"));
    let (ani, truth) = (ani.unwrap().2, 100.0 * (1.0 - differing as f64 / virus(0).len() as f64));
    assert!((ani - truth).abs() < 0.5, "{ani} for {truth}");

    lab.write("mask.bed", "# the first SNP\nc\t1500\t1520\n");
    assert_eq!(counts("--measure snps --mask mask.bed"), [0.0, 2.0, 1.0, 2.0, 1.0, 1.0]);
    lab.write("mask.bed", "c\t20\n");
    lab.copep("tree genomes --mask mask.bed").fails_with("mask.bed, line 1: a line of BED is");

    lab.copep("export genomes --what snps -o out").ok();
    let vcf = lab.read("out/lineage1/snps.vcf");
    let variants = vcf.lines().filter(|line| !line.starts_with('#'));
    assert_eq!(
        Vec::from_iter(variants.map(|line| line.split('\t').nth(1).unwrap())),
        ["1518", "4518", "7518"]
    );
    let constant = lab.read("out/lineage1/constant-sites.txt");
    let constant = constant.trim().split(',').map(|count| count.parse::<usize>().unwrap());
    assert_eq!(constant.sum::<usize>() + 3, virus(0).len());
    lab.copep("families genomes --export core").ok();
    let dna = lab.read("core/dna/concatenation.fna").replace('\n', "");
    assert!(dna.contains(str::from_utf8(&virus(1)[3000..3300]).unwrap()));
}

#[test]
fn segments_in_any_order_and_partial_genomes_join_their_lineage() {
    let lab = Lab::default();
    for (number, name) in ["a", "b", "c"].into_iter().enumerate() {
        let bases = with_snps(virus(0), (0..number).map(|it| 500 + 2000 * it));
        let mut segments =
            Vec::from_iter(bases.chunks(3010).map(|it| [b">segment\n", it, b"\n"].concat()));
        segments.rotate_left(number);
        lab.write(format!("genomes/{name}.fna"), segments.concat());
    }
    add(&lab, "part", &with_snps(virus(0), [500])[..2900]);
    let counts = Vec::from_iter(lab.pairs("--measure snps").iter().map(|pair| pair.2));
    assert_eq!(counts, [1.0, 2.0, 1.0, 1.0, 0.0, 0.0]);
    let said = lab.copep("tree genomes").stderr;
    assert!(said.contains("part: it has only 31% of its lineage's bases"), "{said}");
}

#[test]
fn proteomes_that_belong_among_genomes_with_dna_are_not_kept_outside_them() {
    let truth = copep_simulate::random_tree(
        8,
        &TreeSettings { branch_length: 0.006, ..TreeSettings::default() },
        1,
    );
    let settings = Settings { genes: 40, indels: 0.0, ..Settings::default() };
    let lab = Lab::default();
    for (taxon, proteome) in Simulation::new(&truth.value, &settings, 1).unwrap().proteomes() {
        let mut text = Vec::new();
        copep_formats::write_fasta(&mut text, proteome.proteins()).unwrap();
        let (name, text) = (&truth.names[taxon], String::from_utf8(text).unwrap());
        match taxon % 2 {
            0 => lab.write(format!("genomes/{name}.gb"), crate::input::genbank(name, &text)),
            _ => lab.write(format!("genomes/{name}.faa"), text),
        }
    }
    assert!(!lab.pairs("--measure snps").is_empty(), "the DNA makes a lineage");
    let truth = newick::write(&truth.value, &truth.names);
    assert_eq!(wrong_splits(&lab.copep("tree genomes").ok(), &truth), 0);
}

#[test]
fn a_fast_relative_is_not_shut_out_of_a_loose_lineage() {
    // a and b are 3% apart, and c, which is a's sister, over 5% from both.
    let (lab, mut random) = (Lab::default(), rand_chacha::ChaCha8Rng::seed_from_u64(1));
    let mut changed = |bases: &[u8], share: f64| {
        let mut bases = bases.to_vec();
        for base in bases[16..9000].iter_mut().step_by(3).filter(|_| random.random_bool(share)) {
            *base = if *base == b'A' { b'C' } else { b'A' };
        }
        bases
    };
    let root = super::virus(0);
    let inner = changed(&root, 0.03);
    for (name, from, share) in [("a", &inner, 0.03), ("b", &root, 0.03), ("c", &inner, 0.17)] {
        super::add(&lab, name, &changed(from, share));
    }
    super::add(&lab, "x", &super::virus(1));
    assert_eq!(lab.pairs("--measure snps").len(), 1);
    assert_eq!(wrong_splits(&lab.copep("tree genomes").ok(), "((a,c),b,x);"), 0);
}
