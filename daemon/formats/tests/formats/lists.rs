use std::collections::BTreeSet;

use copep_formats::{Plan, Portable, Sampling, Sheet, read_list};
use proptest::prelude::*;

use crate::{refused, through};

pub const SHEET: &str =
    "Sample,fasta,fastq_1,fastq_2\none,./x/a.fa,a.fq,NA\none,x\\b.fa,,\ntwo,,c.fq,d.fq\n";

#[test]
fn a_sheet_overrides_what_names_show_and_prefers_an_assembly() {
    let sheet = through("samples.csv", SHEET, Sheet::read).unwrap();
    let files = ["a.fq", "c.fq", "d.fq", "e.fa", "x/a.fa", "x/b.fa"].map(|file| (file, 1));
    let Plan { samples, passed_over } = Plan::of(files, Sampling::Auto, &sheet);
    let samples =
        samples.iter().map(|(first, it)| format!("{} = {first} {}", it.named_as, it.companions[0]));
    assert_eq!(Vec::from_iter(samples), ["two = c.fq d.fq", "one = x/a.fa x/b.fa"]);
    assert_eq!(passed_over[0], ("a.fq".into(), "the same genome as x/a.fa, which is used".into()));
}

#[test]
fn a_sheet_names_only_files_within_the_folder_and_each_for_one_sample() {
    for (rows, cause) in [
        ("a,../a.fa", "line 2: `../a.fa` is outside"),
        ("a,a.fa\nb,/data/b.fa", "line 3: `/data/b.fa` is outside"),
        ("a,C:\\a.fa", "outside"),
        ("a,a.fa\nb,./a.fa", "line 3: `./a.fa` is a file of `a` too"),
        (",a.fa", "has no sample"),
        ("Øresund_sø,a.fa\nÏðîáà,b.fa", "line 3: `Ïðîáà` seems to be in another code page"),
    ] {
        refused(through("samples.csv", format!("sample,file\n{rows}\n"), Sheet::read), cause);
    }
    assert_eq!(through("samples.csv", "sample,host\na,cow\n", Sheet::read), Ok(Sheet::default()));
}

#[test]
fn a_list_is_read_past_comments_blanks_and_quotes() {
    let text = "\u{feff}# May\r\n\r\n\"a b.fa\" \r\nc\tc_1.fq\t\tc_2.fq";
    let lines = through("list.txt", text, read_list).unwrap();
    let lines = Vec::from_iter(lines.iter().map(|it| (it.line, it.cells.join("|"))));
    assert_eq!(lines, [(3, "a b.fa".into()), (4, "c|c_1.fq|c_2.fq".into())]);
}

proptest! {
    #![proptest_config(crate::no_panics::seeded(300))]

    #[test]
    fn portable_names_are_distinct_plain_and_kept_where_they_can_be(
        names in prop::collection::btree_set("(E coli|E_coli|é|\\(|_1|K-12){1,3}", 1..20)
    ) {
        let names = Vec::from_iter(names);
        for (portable, most) in [(Portable::of(&names), 99), (Portable::for_phylip(&names), 10)] {
            prop_assert_eq!(BTreeSet::from_iter(&portable.names).len(), names.len());
            for (old, new) in names.iter().zip(&portable.names) {
                let is_fit = |name: &str| name.len() <= most && !name.contains([' ', 'é', '(']);
                let is_listed = portable.changes.iter().any(|it| it.contains(&format!("\n{new}\t{old}\n")));
                prop_assert!(is_fit(new) && (old == new) == is_fit(old) && (old == new) != is_listed);
            }
        }
    }
}
