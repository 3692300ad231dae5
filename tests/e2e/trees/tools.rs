//! `copep consensus` and `copep compare`.

use copep_tests::Lab;
use serde_json::json;

#[test]
fn consensus_pools_files_and_roots_with_support_in_place() {
    let lab = Lab::default();
    lab.write("a.nwk", "((A,B),C,(D,E));\n(E,D,(C,(B,A)));\n");
    lab.write("b.nex", "#NEXUS begin trees; translate 1 A; tree t = ((1,C),B,(D,E)); end;");
    assert_eq!(lab.copep("consensus a.nwk b.nex").ok(), "(A,B,(C,(D,E)100)66.7);\n");
    assert_eq!(lab.copep("consensus a.nwk b.nex --rule strict").ok(), "(A,B,C,(D,E)100);\n");
    let rooted = lab.copep("consensus a.nwk b.nex --outgroup E --json").json();
    assert_eq!(rooted["newick"], "((((A,B)66.7,C)100,D),E);");
    assert_eq!(rooted["trees"], 3);
}

#[test]
fn a_lone_tree_is_rooted_with_its_own_support() {
    let lab = Lab::default();
    lab.write("tree.nwk", "(A:1,B:1,(C:1,D:9)80:2);");
    assert_eq!(lab.copep("consensus tree.nwk --midpoint").ok(), "(((A:1,B:1)80:2,C:1):3,D:6);\n");
}

#[test]
fn a_bad_file_of_trees_is_named_with_the_place_and_the_cause() {
    let lab = Lab::default();
    for (text, cause) in [
        ("", "trees.nwk: there is no tree"),
        ("(A,B,C);\n(A,B,A);", "trees.nwk: line 2, column 6: the name `A` is used twice"),
        ("(A,B,C,D);(A,B,C);", "trees.nwk: tree 2: it lacks D"),
        ("(A,B,C);(A,B,C,D);", "trees.nwk: tree 2: the first tree lacks D"),
    ] {
        lab.write("trees.nwk", text);
        lab.copep("consensus trees.nwk").fails_with(cause);
    }
}

#[test]
fn trees_are_compared_on_the_taxa_that_they_share() {
    let lab = Lab::default();
    lab.write("a.nwk", "((A,B),(C,X),(D,E));");
    lab.write("b.nwk", "((A,C),B,(D,(E,Y)));");
    // Of the five quartets, the three that hold both D and E agree.
    let found = lab.copep("compare a.nwk b.nwk --splits --json").json();
    assert_eq!(found["robinson_foulds"], 2);
    assert_eq!([&found["normalised"], &found["quartet_similarity"]], [0.5, 0.6]);
    assert_eq!(found["only_first"], json!({"taxa": ["X"], "splits": 1, "groups": [["A", "B"]]}));

    lab.write("b.nwk", "(A,B,C,D,E);(A,B,(C,(D,E)));");
    let table = lab.copep("compare a.nwk b.nwk").ok();
    assert!(table.ends_with("1\t5\t0\t2\t1.0000\t0.0000\n2\t5\t2\t0\t0.0000\t1.0000\n"), "{table}");
    lab.write("b.nwk", "(a,b,c,d);");
    lab.copep("compare a.nwk b.nwk").fails_with("fewer than three taxa");
}

#[test]
fn a_caterpillar_of_fifty_thousand_leaves_is_read_rooted_written_and_compared() {
    let lab = Lab::default();
    let rungs: String = (1..50_000).map(|taxon| format!(",t{taxon}:1):1")).collect();
    lab.write("deep.nwk", format!("{}t0:1{rungs};", "(".repeat(49_999)));
    lab.copep("consensus deep.nwk --midpoint -o rooted.nwk").ok();
    let found = lab.copep("compare deep.nwk rooted.nwk --json").json();
    assert_eq!([&found["shared_splits"], &found["robinson_foulds"]], [49_997, 0]);
}

#[test]
fn a_consensus_heeds_the_weights_of_trees_and_other_commands_say_that_they_do_not() {
    let lab = Lab::default();
    lab.write(
        "run.trprobs",
        "[&W 0.7] ((a,b),c,d);\n[&W 0.2] ((a,c),b,d);\n[&W 0.1] ((a,c),b,d);\n",
    );
    assert_eq!(lab.copep("consensus run.trprobs --rule majority").ok(), "(a,b,(c,d)70);\n");
    assert!(lab.copep("mrp run.trprobs").stderr.contains("its trees have weights"));
}
