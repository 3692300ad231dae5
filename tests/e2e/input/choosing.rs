//! Files, lists, patterns and an ignore file, in place of a whole folder.

use std::fs;

use copep_tests::{Lab, Simulated, eventually};

use super::sorted_names;

#[test]
fn files_folders_and_lists_give_the_tree_of_a_folder_that_holds_them() {
    let genomes = Simulated::new(5, 1).genomes;
    let (lab, tree) = (Lab::with(&genomes[..3]), Lab::with(&genomes).copep("tree genomes").ok());
    lab.write("taxon04.faa", &genomes[3].1);
    lab.write(".hidden/taxon05/contigs.faa", &genomes[4].1);
    let others = "taxon04.faa .hidden/taxon05/contigs.faa";
    assert_eq!(lab.copep(&format!("tree genomes {others} genomes/taxon01.faa")).ok(), tree);
    lab.write("list.txt", format!("# all\ngenomes/\n{}", others.replace(' ', "\r\n")));
    assert_eq!(lab.copep("tree --list list.txt").ok(), tree);
    assert!(!lab.path("genomes/.copep").exists());
    lab.copep("tree list.txt").fails_with("give it with --list");

    lab.write("genomes/named.txt", "one\ttaxon01.faa\ntwo\ttaxon02.faa\ntaxon04.faa\n");
    assert_eq!(
        sorted_names(&lab.copep("tree --list genomes/named.txt").ok()),
        ["one", "taxon04", "two"]
    );
    lab.write("list.txt", "taxon04.faa\n\ntaxon09.faa\n");
    lab.copep("distances --list list.txt")
        .fails_with("list.txt: line 3: there is no file `taxon09.faa`");

    let records = genomes.iter().map(|(name, text)| super::genbank(name, text));
    lab.write("all.gb", String::from_iter(records));
    lab.copep("tree all.gb").fails_with("--split");
    assert_eq!(sorted_names(&lab.copep("tree all.gb --split organism").ok()).len(), 5);
}

#[test]
fn a_choice_gives_the_tree_of_those_genomes_and_leaves_the_published_one() {
    let genomes = Simulated::new(7, 2).genomes;
    let (lab, tree) = (Lab::with(&genomes), Lab::with(&genomes[..4]).copep("tree genomes").ok());
    lab.write("genomes/metadata.tsv", "genome\thost\ntaxon05\tcow\ntaxon06\tcow\n");
    lab.write("wanted.txt", "taxon01\ntaxon02.faa\ngenomes/taxon03.faa\ntaxon04\n");
    for has_daemon in [false, true] {
        let _daemon = has_daemon.then(|| lab.watch());
        let whole = lab.copep("tree genomes").ok();
        for choice in [
            "--include wanted.txt",
            "--include taxon01,taxon02 --include *3,tax?n04",
            "--exclude host=cow --exclude genomes/taxon07.faa",
        ] {
            assert_eq!(lab.copep(&format!("tree genomes {choice}")).ok(), tree, "{choice}");
        }
        assert_eq!(lab.copep("tree genomes --no-wait").ok(), whole);
        lab.copep("tree genomes --include taxon1").fails_with("no genome to include fits taxon1");
        assert!(
            lab.copep("tree genomes --exclude x*").stderr.contains("no genome to exclude fits x*")
        );
    }
}

#[test]
fn a_daemon_follows_the_ignore_file_and_the_sample_sheet() {
    let lab = Lab::with(&Simulated::new(6, 3).genomes);
    let _daemon = lab.watch();
    let publishes = |names: &str| {
        eventually(names, || {
            Some(lab.published("core"))
                .is_some_and(|it| !it.is_empty() && sorted_names(&it).join(" ") == names)
        });
    };
    lab.write("genomes/.copepignore", "taxon0?.faa\n!*1.faa\n!*2.faa\n!*3.faa\n!*4.faa\n");
    publishes("taxon01 taxon02 taxon03 taxon04");
    assert!(lab.copep("status genomes").ok().contains("taxon05.faa: left out by .copepignore"));
    lab.write(
        "genomes/samples.csv",
        "sample,file\nboth,taxon01.faa\nboth,taxon02.faa\nlate,x.faa\n",
    );
    publishes("both taxon03 taxon04");
    assert!(
        lab.copep("status genomes").ok().contains("the sample sheet, whose x.faa the folder lacks")
    );

    lab.write("outside.faa", &Simulated::new(3, 4).genomes[0].1);
    lab.write("genomes/samples.csv", "sample,file\nout,../outside.faa\n");
    fs::remove_file(lab.path("genomes/.copepignore")).unwrap();
    let ran = lab.copep("tree genomes");
    assert!(ran.stderr.contains("samples.csv: line 2: `../outside.faa` is outside"), "{ran:?}");
    assert_eq!(sorted_names(&ran.ok()).len(), 6);
}
