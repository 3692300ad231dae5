//! Options that do not fit the method.

use copep_tests::{Lab, Simulated};

#[test]
fn an_option_that_the_method_has_no_use_for_is_named() {
    let lab = Lab::with(&Simulated::new(5, 1).genomes);
    let said = |arguments: &str| {
        let ran = lab.copep(arguments);
        assert_eq!(ran.code, Some(0), "{ran:?}");
        ran.stderr
    };
    for (arguments, warning) in [
        ("tree genomes --rank 5", "`core` does not use --rank, which is for `qr`, `svd`"),
        ("distances genomes -k 5", "`core` does not use -k"),
        ("tree genomes -m mrp --support 5", "`mrp` does not use --support"),
        ("tree genomes -m peptides --combiner svd", "`peptides` does not use --combiner"),
        ("motifs genomes --tolerance 0.5", "`svd` does not use --tolerance"),
    ] {
        // The second answer comes from the store.
        assert!(
            said(arguments).contains(warning) && said(arguments).contains(warning),
            "{arguments}"
        );
    }

    lab.write("genomes/copep.toml", "rank = 5\n[peptides]\ndims = '2-3'");
    assert_eq!(said("tree genomes"), "");
    assert!(said("tree genomes -m peptides").contains("does not use --dims"));
}

#[test]
fn a_plugin_that_does_not_exist_is_an_error_even_if_it_is_not_needed() {
    let lab = Lab::with(&Simulated::new(5, 1).genomes);
    lab.copep("tree genomes --combiner nonsense").fails_with("no combiner called `nonsense`");
    lab.copep("distances genomes --builder nonsense").fails_with("no builder called `nonsense`");
}
