//! Lineages in pictures, and among a genome's neighbours.

use copep_tests::Lab;
use serde_json::{Value, json};

use super::{add, virus, with_snps};

/// Four isolates along one line of descent, 0, 1, 6 and 7 SNPs from its start, and two other viruses.
fn lab() -> Lab {
    let lab = Lab::default();
    lab.write("genomes/copep.toml", "cluster_snps = 2");
    for (name, snps) in [("d", 0), ("c", 1), ("b", 6), ("a", 7)] {
        add(&lab, name, &with_snps(virus(0), (1..=snps).map(|it| 400 * it)));
    }
    add(&lab, "far", &virus(1));
    add(&lab, "further", &virus(2));
    lab
}

#[test]
fn a_lineage_is_drawn_in_snps_with_its_clusters() {
    let lab = lab();
    let whole = lab.copep("tree genomes --collapse lineage --format svg").ok();
    assert!(
        whole.contains(">lineage1 (4)<") && whole.contains(" substitutions per site<"),
        "{whole}"
    );
    let part =
        lab.copep("tree genomes --subtree lineage=lineage1 --strips cluster --format svg").ok();
    for text in [">cluster1<", ">cluster2<", " SNP"] {
        assert!(part.contains(text) && !part.contains(">far<"), "{part}");
    }
}

#[test]
fn neighbours_come_with_their_snps_and_the_distance_behind_the_tree() {
    let lab = lab();
    let column = |by: &str, key: &str| {
        let answer = lab.copep(&format!("nearest d genomes --by {by} --json")).json();
        assert_eq!(answer["ranked_by"], by);
        Value::from_iter(answer["neighbours"].as_array().unwrap().iter().map(|it| it[key].clone()))
    };
    assert_eq!(
        [column("snps", "name"), column("snps", "snps")],
        [json!(["c", "b", "a"]), json!([1, 6, 7])]
    );
    assert_eq!(column("peptides", "snps")[4], Value::Null);

    let matrix = lab.copep("distances genomes --json").json();
    let mut row: Vec<f64> = serde_json::from_value(matrix["distances"][3].clone()).unwrap();
    row.sort_by(f64::total_cmp);
    assert_eq!(column("tree", "tree_distance"), json!(row[1..]));
    lab.copep("nearest far genomes --by snps").fails_with("needs a member of a lineage");
}

#[test]
fn half_a_virus_is_a_fragment_and_no_outsider() {
    let lab = Lab::default();
    (1..5).for_each(|it| {
        super::add(&lab, &format!("v{it}"), &super::with_snps(super::virus(0), [300 * it]))
    });
    super::add(&lab, "half", &super::virus(0)[..4500]);
    assert_eq!(lab.genomes()["half"]["flags"], serde_json::json!(["fragment"]));
}

#[test]
fn a_polyprotein_is_one_gene_under_the_standard_code() {
    let lab = Lab::default();
    (0..40).for_each(|strain| super::add(&lab, &format!("v{strain}"), &super::virus(strain)));
    for genome in lab.genomes().values() {
        assert!(genome["residues"] == 3001 && genome["genetic_code"] == 1, "{genome}");
    }
}
