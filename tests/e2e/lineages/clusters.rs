//! Clusters as they grow and merge.

use copep_tests::{Lab, eventually};
use serde_json::json;

use super::{add, virus, with_snps};

#[test]
fn a_cluster_keeps_its_name_and_the_daemon_says_who_joins_it() {
    let lab = Lab::default();
    lab.write("genomes/copep.toml", "cluster_snps = 2");
    let isolate =
        |name, snps: usize| add(&lab, name, &with_snps(virus(0), (1..=snps).map(|it| 400 * it)));
    for (name, snps) in [("a", 0), ("b", 1), ("c", 6)] {
        isolate(name, snps);
    }
    let clusters = |options: &str| {
        let answer = lab.copep(&format!("clusters genomes --json {options}")).json();
        let clusters = answer["clusters"].as_array().unwrap().iter();
        json!(Vec::from_iter(clusters.map(|it| [&it["name"], &it["members"]])))
    };
    let _daemon = lab.watch();
    assert_eq!(clusters(""), json!([["cluster1", ["a", "b"]], ["cluster2", ["c"]]]));

    isolate("d", 5);
    let joined = "d joined cluster2, 1 SNP from c";
    eventually("the daemon tells of it", || lab.read("daemon.log").contains(joined));
    isolate("e", 3);
    assert_eq!(clusters(""), json!([["cluster1", ["a", "b", "c", "d", "e"]]]));
    let history = lab.copep("history genomes").ok();
    assert!(
        history.contains(joined) && history.contains("cluster2 merged into cluster1"),
        "{history}"
    );

    assert_eq!(clusters("--snps 1").as_array().unwrap().len(), 3);
    add(&lab, "far", &virus(1));
    assert_eq!(clusters("--ani 99")[1][1], json!(["far"]));
    assert_eq!(clusters("--ani 80").as_array().unwrap().len(), 1);
}
