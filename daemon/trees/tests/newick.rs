//! Reading and writing trees.

use copep_trees::{newick, nexus};
use proptest::prelude::*;

fn rewritten(text: &str) -> String {
    let tree = newick::read(text).unwrap();
    newick::write(&tree.value, &tree.names)
}

#[test]
fn every_spelling_of_an_unrooted_tree_is_written_alike() {
    for text in [
        "(A:1,B:2,(C:3,(D:4,E:5)80:0.25)95:0.5);",
        "\u{feff} [&U] (E:5.0, D:4e0,\r\n (C:3 [a [nested] note], (B:2,'A':1)95:.5)80:0.25)root:0;\n",
        "((D:4,E:5)0.8:0.25,C:3,((A:1):0,B:2)0.95:0.5);",
        "(A:1,B:2,(C:3,(D:4,E:5)12.5/80:0.25)99/95:0.5);",
        "(\"A\":1,B:2[7],(C:3,(D:4,E:5):0.25[80]):0.5[95]);",
        "(A[&prob=1]:1,B:2,(C:3,(D:4,E:5)[&prob=8e-1,prob_range={0.7,0.9}]:0.25[&length=1])[&rate=2,posterior=0.95]:0.5);",
        "(A:1,B:2,(C:3,(D:4,E:5)'[q1=0.5;pp1=0.8;pp2=0.1]':0.25)'[pp1=0.95]':0.5);",
        "(A:1,B:2,(C:3,(D:4,E:5)clade:0.25[&&NHX:S=x:B=80])95[&label=3]:0.5);",
    ] {
        assert_eq!(rewritten(text), "(A:1,B:2,(C:3,(D:4,E:5)80:0.25)95:0.5);");
    }
}

#[test]
fn support_of_1_is_certainty_where_most_branches_have_it() {
    assert_eq!(rewritten("(A,B,(C,(D,(E,F)0)1)1);"), "(A,B,(C,(D,(E,F)0)100)100);");
    assert_eq!(rewritten("(A,B,(C,(D,(E,F)2)1)1);"), "(A,B,(C,(D,(E,F)2)1)1);");
}

#[test]
fn trees_have_weights_and_may_number_their_taxa() {
    let text = "#NEXUS\nbegin taxa; taxlabels Ape 1 Cow; end;\nbegin trees;\n\
                tree a [p = 0.7] = [&W 0.75] (Ape,1,3); tree b = [&U][&w 1/4] (3,2,Ape); tree c = (Ape,Cow); end;";
    let mut reader = newick::Reader::new(text.as_bytes());
    let mut next = || (reader.next().unwrap().unwrap().names.join(" "), reader.weight());
    let expected = [("Ape 1 Cow", Some(0.75)), ("Cow 1 Ape", Some(0.25)), ("Ape Cow", None)];
    expected.into_iter().for_each(|(names, weight)| assert_eq!(next(), (names.into(), weight)));
}

#[test]
fn a_root_with_two_children_stays_where_it_is() {
    assert_eq!(rewritten("(D,(C,(B,A)));"), "(((A,B),C),D);");
    assert_eq!(rewritten("(B:-0.000000001,A:100);"), "(A:100,B:0);");
    assert_eq!(rewritten("A;"), "A;");
}

#[test]
fn names_are_quoted_only_where_they_need_it() {
    let text = "('E. coli (K-12)',Homo_sapiens,'O''Brien',Straße-1.2);";
    assert_eq!(
        newick::read(text).unwrap().names[..3],
        ["E. coli (K-12)", "Homo_sapiens", "O'Brien"]
    );
    assert_eq!(rewritten(text), text);
}

#[test]
fn errors_give_the_place_and_the_cause() {
    for (text, message) in [
        (" ", "line 1, column 2: there is no tree"),
        ("(A,B,\n  (C,D);", "line 1, column 1: this `(` is never closed"),
        ("(A,B));", "line 1, column 6: this `)` is outside"),
        ("(A,B)", "line 1, column 6: the tree does not end with `;`"),
        ("(é,\n B,é);", "line 2, column 4: the name `é` is used twice"),
        ("(é:x,B);", "line 1, column 4: `x` is not a branch length"),
        ("(A:nan,B);", "line 1, column 4: `nan` is not a branch length"),
        ("[&W -1] (A,B);", "line 1, column 9: `-1` is not a tree's weight"),
        ("(A,,B);", "line 1, column 4: a leaf has no name"),
        ("(Homo sapiens,B);", "line 1, column 7: unexpected `sapiens`"),
        ("(A,'B);", "line 1, column 4: this `'` is never closed"),
        ("(A,B)[;", "line 1, column 6: this `[` is never closed"),
        ("(A,B);\n(A,B);", "line 2, column 1: a second tree"),
    ] {
        let error = newick::read(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn nexus_trees_are_read_through_their_translation_table() {
    let text = "#NEXUS\nbegin trees;\n translate 1 Ape, 2 'Big cat', 3 Cow;\n\
                tree one=[&U] (1,2,3);\n TREE * two = ((3,1),2);\nend;";
    let trees = newick::Reader::new(text.as_bytes()).map(Result::unwrap);
    let written: Vec<_> = trees.map(|tree| newick::write(&tree.value, &tree.names)).collect();
    assert_eq!(written, ["(Ape,'Big cat',Cow);", "((Ape,Cow),'Big cat');"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_names_survive_newick_and_nexus(names in prop::collection::btree_set("[ -~é\t]{1,6}", 3)) {
        let names = Vec::from_iter(names);
        let star = newick::read("(a,b,c);").unwrap().value;
        prop_assert_eq!(&newick::read(&newick::write(&star, &names)).unwrap().names, &names);
        prop_assert_eq!(&newick::read(&nexus::write(&star, &names)).unwrap().names, &names);
    }

    #[test]
    fn the_size_of_the_buffer_changes_nothing(text in "(\\(|\\)|,|;|:1|'|\"|&W 1|prob=1|\\[|\\]|a|b| |\n|\\(c,d\\)){0,12}") {
        let read = |capacity| {
            let input = std::io::BufReader::with_capacity(capacity, text.as_bytes());
            format!("{:?}", newick::Reader::new(input).collect::<Vec<_>>())
        };
        prop_assert_eq!(read(1), read(1000));
    }
}
