//! The Snakemake workflow, run on this machine.

use copep_tests::{Lab, Simulated, binary, peer, run};

#[test]
fn the_workflow_gives_the_tree_of_a_single_process() {
    let genomes = Simulated::new(70, 1).genomes;
    let lab = Lab::with(&genomes[1..]);
    lab.write("genomes/more/it's a name.faa", &genomes[0].1);
    lab.write("genomes/README.md", "Simulated.");
    lab.write("genomes/copep.toml", "builder = 'bionj'\n[core]\nregion_size = 32");
    lab.write("genomes/names.tsv", format!("genome\tname\n{}\tRenamed\n", genomes[1].0));
    let expected = lab.copep("tree genomes --support 20").ok();

    let mut snakemake = peer("snakemake");
    snakemake.current_dir(lab.path("")).env("XDG_CACHE_HOME", lab.path("cache"));
    snakemake.args([
        "--snakefile",
        concat!(env!("CARGO_MANIFEST_DIR"), "/../client/workflow/Snakefile"),
    ]);
    snakemake.args("--cores 2 --config genomes=genomes support=20 shards=3 batch=40".split(' '));
    run(snakemake.arg(format!("copep={}", binary().display()))).ok();
    assert!(lab.path("results/packs/2.pack").exists() && lab.path("results/shards/3.nwk").exists());
    assert_eq!(lab.read("results/supported.nwk"), expected);
}
