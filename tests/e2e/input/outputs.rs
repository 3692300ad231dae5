//! What the ending of an output asks for.

use copep_tests::{Lab, Simulated};

#[test]
fn an_ending_is_honoured_or_refused() {
    let lab = Lab::with(&Simulated::new(4, 1).genomes);
    lab.write("genomes/names.tsv", "genome\tname\ntaxon01\tOne, the first\n");
    let tree = |matrix: &str| {
        lab.copep(&format!("distances genomes -o {matrix}")).ok();
        lab.copep(&format!("tree --matrix {matrix}")).ok()
    };
    assert_eq!(tree("d.csv"), tree("d.phy"));
    assert!(lab.read("d.csv").starts_with(",\"One, the first\",taxon02,"));
    lab.copep("genomes genomes -o genomes.csv").ok();
    assert!(lab.read("genomes.csv").starts_with("genome,proteins,"));
    for refused in
        ["report genomes -o r.pdf", "distances genomes -o d.xlsx", "tree genomes -o t.nwk.gz"]
    {
        assert_eq!(lab.copep(refused).code, Some(2), "{refused}");
        assert!(!lab.path(refused.rsplit(' ').next().unwrap()).exists());
    }
    assert!(lab.copep("distances genomes --support 5").stderr.contains("--support shapes a tree"));
}
