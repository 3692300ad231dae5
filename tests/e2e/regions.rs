//! Collections too large for one matrix, made small by small regions.

use std::fs;

use copep_model::options::Method;
use copep_simulate::Settings;
use copep_tests::{Lab, Simulated, wrong_splits};

fn in_regions(genomes: usize) -> (Lab, Simulated) {
    let simulated = Simulated::with(genomes, &Settings { genes: 5, ..Settings::default() }, 1);
    let lab = Lab::with(&simulated.genomes);
    lab.write("genomes/copep.toml", "[core]\nregion_size = 40");
    (lab, simulated)
}

#[test]
fn regions_give_the_true_tree_with_support_and_say_so() {
    let (lab, simulated) = in_regions(200);
    let answer = lab.copep("tree genomes --support 10 --json").json();
    let tree = answer["newick"].as_str().unwrap();
    assert!(wrong_splits(tree, &simulated.truth) <= 4);
    assert!(tree.matches(")100:").count() > 170, "{tree}");
    assert_eq!(answer["settings"]["region_size"], "40");
}

#[test]
fn streamed_rows_are_those_of_the_matrix() {
    let (lab, _) = in_regions(150);
    for format in ["phylip", "pairs", "tsv", "csv", "strict-phylip"] {
        let query = format!("distances genomes --format {format}");
        assert_eq!(lab.copep(&query).ok(), lab.copep(&format!("{query} --region-size 0")).ok());
    }
}

#[test]
fn shards_of_rows_and_regions_leave_the_last_job_nothing_to_align() {
    let (lab, _) = in_regions(150);
    lab.write("packs/copep.toml", lab.read("genomes/copep.toml"));
    for work in ["genomes", "rows", "regions"] {
        let source = if work == "genomes" { "genomes" } else { "packs" };
        for shard in 1..=2 {
            lab.copep(&format!(
                "encode {source} --work {work} --shard {shard}/2 -o {work}{shard}.pack"
            ))
            .ok();
        }
        for pack in [1, 2].map(|shard| format!("{work}{shard}.pack")) {
            fs::rename(lab.path(&pack), lab.path("packs").join(&pack)).unwrap();
        }
    }
    let [gathered, alone] =
        ["packs", "genomes"].map(|it| lab.copep(&format!("tree {it} --verbose")));
    assert!(
        alone.stderr.contains("aligning") && !gathered.stderr.contains("aligning"),
        "{gathered:?}"
    );
    assert_eq!(gathered.ok(), alone.ok());
}

#[test]
fn a_lineage_in_regions_has_its_true_tree_and_one_representative_a_cluster() {
    let lab = Lab::default();
    lab.copep("simulate genomes --outbreak --bases 60000 --taxa 120").ok();
    let whole = lab.copep("tree genomes").ok();
    assert!(wrong_splits(&lab.copep("tree genomes --region-size 40").ok(), &whole) <= 2);

    let clusters = lab.copep("clusters genomes --snps 8 --json").json();
    let few = lab.copep("clusters genomes --snps 8 --representatives").ok();
    let clusters = clusters["clusters"].as_array().unwrap();
    assert!((4..100).contains(&clusters.len()));
    for members in clusters.iter().map(|it| it["members"].as_array().unwrap()) {
        assert_eq!(few.lines().filter(|&name| members.contains(&name.into())).count(), 1);
    }
    lab.write("few.txt", &few);
    assert_eq!(
        lab.copep("tree genomes --include few.txt").ok().matches("isolate").count(),
        clusters.len()
    );
}

#[test]
fn the_most_complete_genome_represents_its_cluster() {
    let lab = Lab::default();
    lab.copep("simulate genomes --outbreak --bases 60000 --taxa 4").ok();
    for name in ["01", "02", "04"].map(|it| format!("genomes/isolate{it}.fna")) {
        lab.write(&name, &lab.read(&name)[..45_000]);
    }
    assert_eq!(lab.copep("clusters genomes --ani 99 --representatives").ok(), "isolate03\n");
}

#[test]
fn a_provisional_tree_has_the_newcomer_in_its_place_in_regions_and_under_svd() {
    for (method, genomes, most_wrong) in [(Method::Core, 200, 2), (Method::Svd, 16, 4)] {
        let (lab, simulated) = in_regions(genomes);
        let newcomer = &simulated.genomes[7];
        fs::remove_file(lab.path(format!("genomes/{}.faa", newcomer.0))).unwrap();
        lab.write(
            "genomes/copep.toml",
            "keep_qr = false\n[core]\nregion_size = 40\n[svd]\nrank = 30",
        );
        let _daemon = lab.watch();
        lab.copep(&format!("tree genomes -m {method}")).ok();
        let trees = lab.trees_after(method, || lab.add(newcomer));
        let [(_, first), (_, exact)] = &trees[..] else { panic!("{method}: {trees:?}") };
        assert!(
            first.contains(&newcomer.0) && wrong_splits(first, exact) <= most_wrong,
            "{trees:?}"
        );
    }
}
