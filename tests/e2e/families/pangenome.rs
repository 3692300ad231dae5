//! Which genomes have which genes.

use copep_tests::{Lab, Simulated};

const TOXIN: &str = ">tox1 a \"toxin\", of sorts\nMKWVTFISLLFLFSSAYSRGVFRRDAHKSEVAHRFKDLGEENFKALVLIAFAQYLQQCPFEDHVKLVNE\n";

/// Five copies of one genome of six genes. `a` and `b` have a toxin too, `b` twice, and both lack the
/// first gene.
fn lab() -> Lab {
    let (_, whole) = Simulated::new(3, 1).genomes.remove(0);
    let rest = &whole[whole.find("\n>").unwrap() + 1..];
    let second = TOXIN.replace("tox1", "tox2").replace("KSEV", "KTEV");
    let texts = [
        format!("{rest}{TOXIN}"),
        format!("{rest}{TOXIN}{second}"),
        whole.clone(),
        whole.clone(),
        whole.clone(),
    ];
    Lab::with(&Vec::from_iter(["a", "b", "c", "d", "e"].map(String::from).into_iter().zip(texts)))
}

#[test]
fn presence_is_written_in_both_layouts_of_roary() {
    let lab = lab();
    let table = lab.copep("families genomes --presence").ok();
    assert!(table.lines().next().unwrap().ends_with(r#""Avg group size nuc","a","b","c","d","e""#));
    let toxin = r#""group_7","","a ""toxin"", of sorts","2","3","1.5","","","","","","210","210","210","tox1","tox1	tox2","","","""#;
    assert_eq!(table.lines().last(), Some(toxin));
    lab.copep("families genomes --presence -o genes.Rtab").ok();
    assert!(
        lab.read("genes.Rtab")
            .ends_with("group_5\t1\t1\t1\t1\t1\ngroup_6\t0\t0\t1\t1\t1\ngroup_7\t1\t1\t0\t0\t0\n")
    );
    assert_eq!(lab.copep("families genomes --presence --identity 100").ok().lines().count(), 1 + 8);
}

#[test]
fn a_group_is_marked_by_what_it_alone_has_or_lacks() {
    let lab = lab();
    lab.write("genomes/names.csv", "genome,ward\na,ICU\nb,ICU\nc,day\n");
    lab.write("names.txt", "b\r\na\r\n\r\n");
    let markers = |arguments: &str| {
        let table = lab.copep(&format!("families genomes --special-to {arguments}")).ok();
        Vec::from_iter(
            table.lines().skip(1).map(|row| Vec::from_iter(row.split('\t').take(4)).join(" ")),
        )
    };
    for group in ["a,b", "Ward=ICU", "names.txt"] {
        assert_eq!(markers(group), ["group_7 present 2 0", "group_6 absent 0 3"]);
    }
    assert!(markers("a,b,c").is_empty());
    assert_eq!(markers("a,b,c --leeway 34"), ["group_7 present 2 0", "group_6 absent 1 2"]);
    lab.copep("families genomes --special-to ward=none").fails_with("no genome is in the group");
}
